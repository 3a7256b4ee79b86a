//! Text that sjasmplus cuts up without parsing it: strings, and the arguments of macros and arrays.

use std::borrow::Cow;

use crate::syntax::token::{is_blank, run_end};

/// If a string starts at `start`, where it ends: after its closing quote, or with its line.
///
/// A quote straight after a letter or digit starts none, which covers `af'` and `1'000`.
#[inline]
pub fn string_end(text: &[u8], start: usize) -> Option<usize> {
    let quote = text[start];
    if !matches!(quote, b'"' | b'\'')
        || start > 0 && text[start - 1].is_ascii_alphanumeric() && quote == b'\''
    {
        return None;
    }
    let mut at = start + 1;
    while at < text.len() && text[at] != b'\n' {
        match text[at] {
            byte if byte == quote => return Some(at + 1),
            b'\\' if quote == b'"' && text.get(at + 1).is_some_and(|&next| next != b'\n') => at += 2,
            _ => at += 1,
        }
    }
    Some(at)
}

/// A name, if it has one, and a text.
type Argument<'a> = (Option<&'a [u8]>, Cow<'a, [u8]>);

/// The comma-separated arguments in `text`, each with the name before its `=` if `is_name` accepts that.
///
/// `<...>` keeps commas in one argument; inside it, `!>` is `>` and `!!` is `!`.
pub fn split_arguments(text: &[u8], is_name: impl Fn(&[u8]) -> bool) -> Vec<Argument<'_>> {
    let (mut arguments, mut at) = (Vec::with_capacity(8), 0);
    loop {
        at = run_end(text, at, is_blank);
        let name_end = run_end(text, at, |byte| byte != b'!' && crate::syntax::is_name_byte(byte));
        let equals = run_end(text, name_end, is_blank);
        let is_named = text[equals..].starts_with(b"=")
            && !text[equals..].starts_with(b"==")
            && is_name(&text[at..name_end]);
        let name = is_named.then(|| &text[at..name_end]);
        if is_named {
            at = run_end(text, equals + 1, is_blank);
        }
        let (value, end) =
            bracketed(text, at).map(|(value, end)| (value.into(), end)).unwrap_or_else(|| plain(text, at));
        arguments.push((name, value));
        if end >= text.len() {
            return arguments;
        }
        at = end + 1;
    }
}

fn plain(text: &[u8], start: usize) -> (Cow<'_, [u8]>, usize) {
    let mut at = start;
    while at < text.len() && text[at] != b',' {
        at = string_end(text, at).unwrap_or(at + 1);
    }
    (text[start..at].trim_ascii_end().into(), at)
}

fn bracketed(text: &[u8], start: usize) -> Option<(Vec<u8>, usize)> {
    if text.get(start) != Some(&b'<') {
        return None;
    }
    let (mut value, mut at, mut in_string_until) = (Vec::new(), start + 1, 0);
    loop {
        if at >= in_string_until && at < text.len() {
            in_string_until = string_end(text, at).unwrap_or(0);
        }
        match *text.get(at..)? {
            [b'!', escaped @ (b'!' | b'>'), ..] => {
                value.push(escaped);
                at += 1;
            }
            [b'>', ..] if at >= in_string_until => break,
            [byte, ..] => value.push(byte),
            [] => return None,
        }
        at += 1;
    }
    let end = run_end(text, at + 1, is_blank);
    matches!(text.get(end), None | Some(b',')).then_some((value, end))
}
