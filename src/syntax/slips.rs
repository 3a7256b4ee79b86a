//! Habits from other assemblers and languages, told from the text of a statement that has already failed.

use super::token::{is_name_byte, run_end};
use crate::diagnostic::{Diagnostic, quote};

/// The names in a text, up to its comment.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let code = text.split(|&byte| byte == b';').next().unwrap_or_default();
    code.split(|&byte| !is_name_byte(byte)).filter(|word| !word.is_empty())
}

fn is_hexadecimal(digits: &[u8]) -> bool {
    (1..=8).contains(&digits.len()) && digits.iter().all(u8::is_ascii_hexdigit)
}

/// Improves a syntax error, whose span is within `text`.
pub fn explain_syntax(error: Diagnostic, text: &[u8]) -> Diagnostic {
    let Some((before, rest)) = error.span.and_then(|span| text.split_at_checked(span.start as usize)) else {
        return error;
    };
    match habit(before.trim_ascii_end(), rest) {
        Some(help) => Diagnostic { notes: Vec::new(), ..error }.help(help),
        None => error,
    }
}

/// `rest` starts where the statement stopped making sense.
fn habit(before: &[u8], rest: &[u8]) -> Option<String> {
    let word_at = |start: usize| &rest[start..run_end(rest, start, |byte| byte.is_ascii_alphanumeric())];
    let hexadecimal = |digits: &[u8]| format!("in hexadecimal, write {}", quote(&[b"$", digits].concat()));
    let help = match rest {
        [b'&', b'h' | b'H', ..] if is_hexadecimal(word_at(2)) => return Some(hexadecimal(word_at(2))),
        [b'&', ..] if is_hexadecimal(word_at(1)) => return Some(hexadecimal(word_at(1))),
        [b'$' | b'#', ..] if matches!(word_at(1), [digits @ .., b'h' | b'H'] if is_hexadecimal(digits)) => {
            "a number takes a prefix or `h`, not both"
        }
        [b'0'..=b'9', ..] if is_hexadecimal(word_at(0)) && word_at(0).iter().any(u8::is_ascii_alphabetic) => {
            return Some(hexadecimal(word_at(0)));
        }
        [b'\\', b'0'..=b'9', ..] => "a macro's arguments have names, which its first line lists",
        [b'\\', b'@', ..] => "a macro's local labels need no suffix; each call has its own",
        [b'*', after @ ..] if before.is_empty() && after.trim_ascii_start().starts_with(b"=") => {
            "`org ADDRESS` says where code goes"
        }
        [b'#', b' ', ..] | [b'*' | b'\'', ..] | [b'-', b'-', ..] if before.is_empty() => {
            "a comment starts with `;`"
        }
        [b'#', b' ', ..] => "a comment starts with `;`",
        [b'#', ..] if !before.is_empty() => "a value needs no `#`, which starts a hexadecimal number",
        [b'>', ..] if before.ends_with(b"<") => "\"not equal\" is written `!=`",
        [b'<' | b'>', ..] if before.ends_with(b",") || words(before).count() == 1 => {
            "the low byte is `VALUE & 255`, and the high byte `VALUE >> 8`"
        }
        [b'=', ..] if before.ends_with(b":") || before.ends_with(b"+") || before.ends_with(b"-") => {
            "a variable is set by `NAME = VALUE`"
        }
        [b'(', ..] if matches!(&word_at(1).to_ascii_lowercase()[..], b"ix" | b"iy") => {
            "the offset goes inside the parentheses, and they must be closed: `(ix+5)`"
        }
        [b'-', next, ..]
            if next.is_ascii_alphabetic()
                && !before.is_empty()
                && before.iter().all(|&byte| is_name_byte(byte)) =>
        {
            "a name cannot hold `-`; write `_`"
        }
        [b','] => "remove the comma, or add the value",
        _ => match &word_at(0).to_ascii_lowercase()[..] {
            b"eq" | b"ne" | b"lt" | b"le" | b"gt" | b"ge" => {
                "comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`"
            }
            b"dup" if words(before).count() > 1 => "`ds COUNT, BYTE` repeats a byte",
            b"then" => "a condition needs no `then`",
            _ => return None,
        },
    };
    Some(help.into())
}

/// Help for a name that is not defined because it was never meant as a name.
pub fn mistaken_for_name(name: &[u8]) -> Option<String> {
    let (lower, shown) = (name.to_ascii_lowercase(), String::from_utf8_lossy(name));
    Some(match &lower[..] {
        b"hl" | b"de" | b"bc" | b"sp" => {
            format!(
                "`{shown}` is a register, and cannot be part of a calculation; only `ix` and `iy` take an offset"
            )
        }
        b"ix" | b"iy" => format!("`{shown}` is a register; with an offset, it is written `({shown}+5)`"),
        b"a" | b"b" | b"c" | b"d" | b"e" | b"h" | b"l" | b"af" => {
            format!("`{shown}` is a register, but this place takes a value that is known while assembling")
        }
        b"nz" | b"z" | b"nc" | b"po" | b"pe" => {
            format!("`{shown}` is a condition, which comes first: `jp {shown},LABEL`")
        }
        b"pc" | b"asmpc" => "the current address is `$`".into(),
        [digits @ .., b'h'] if digits.len() % 2 == 0 && is_hexadecimal(digits) => {
            format!("a number starts with a digit: write `0{shown}`")
        }
        digits
            if matches!(digits.len(), 2 | 4)
                && is_hexadecimal(digits)
                && !name.iter().any(u8::is_ascii_lowercase) =>
        {
            format!("in hexadecimal, write `${shown}`")
        }
        _ => return None,
    })
}
