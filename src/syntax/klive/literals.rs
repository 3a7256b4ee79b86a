//! The Klive dialect's strings, and the functions that are settled while parsing.

use crate::diagnostic::{Diagnostic, Warning};
use crate::source::Span;
use crate::syntax::builder::{Builder, Fault, fault};
use crate::syntax::{Expr, Mode, Name, NodeId};
use crate::z80::{Operand, Register};

fn escaped(letter: u8) -> Option<u8> {
    Some(match letter {
        b'i' => 0x10,
        b'p' => 0x11,
        b'f' => 0x12,
        b'b' => 0x13,
        b'I' => 0x14,
        b'o' => 0x15,
        b'a' => 0x16,
        b't' => 0x17,
        b'P' => 0x60,
        b'C' => 0x7F,
        b'0' => 0,
        b'\\' | b'\'' | b'"' => letter,
        _ => return None,
    })
}

/// The test that `isreg8` or one of its kin makes, given the name in lower case.
pub fn operand_test(name: &[u8]) -> Option<impl Fn(Option<Operand>) -> bool + use<>> {
    use Register::*;
    enum Test {
        Any(fn(Operand) -> bool),
        OneOf(&'static [Register]),
        Exactly(Register),
    }
    let test = match name {
        b"def" => Test::Any(|_| true),
        b"isexpr" => Test::Any(|operand| matches!(operand, Operand::Immediate(_))),
        b"iscondition" => Test::Any(|operand| operand.condition().is_some()),
        b"iscport" => Test::Any(|operand| operand == Operand::Indirect(C)),
        b"isindexedaddr" => Test::Any(Operand::is_indexed),
        b"isregindirect" => Test::Any(|operand| matches!(operand, Operand::Indirect(Bc | De | Hl | Sp))),
        b"isreg8" => Test::OneOf(&[A, B, C, D, E, H, L, I, R, Ixh, Ixl, Iyh, Iyl]),
        b"isreg8std" => Test::OneOf(&[A, B, C, D, E, H, L]),
        b"isreg8spec" => Test::OneOf(&[I, R]),
        b"isreg8idx" => Test::OneOf(&[Ixh, Ixl, Iyh, Iyl]),
        b"isreg16" => Test::OneOf(&[Af, AfShadow, Bc, De, Hl, Sp, Ix, Iy]),
        b"isreg16std" => Test::OneOf(&[Bc, De, Hl, Sp]),
        b"isreg16idx" => Test::OneOf(&[Ix, Iy]),
        _ => Test::Exactly(Register::named(name.strip_prefix(b"isreg")?)?),
    };
    Some(move |operand: Option<Operand>| match (&test, operand) {
        (Test::Any(accepts), Some(operand)) => accepts(operand),
        (Test::OneOf(registers), Some(Operand::Register(register))) => registers.contains(&register),
        (Test::Exactly(wanted), Some(Operand::Register(register))) => *wanted == register,
        _ => false,
    })
}

impl Builder {
    /// The bytes of the string or character literal at `span`.
    pub(super) fn unescape(&mut self, text: &[u8], span: Span) -> Vec<u8> {
        let (mut at, end) = (span.start as usize + 1, span.end as usize - 1);
        let mut bytes = Vec::with_capacity(end - at);
        while at < end {
            let (byte, length) = match text[at..end] {
                [b'\\', b'x', ref rest @ ..] if rest.first().is_some_and(u8::is_ascii_hexdigit) => {
                    let digits = rest.iter().take(2).map_while(|&digit| char::from(digit).to_digit(16));
                    digits.fold((0, 2), |(value, length), digit| (value << 4 | digit as u8, length + 1))
                }
                [b'\\', letter, ..] if letter.is_ascii() => (self.escape(letter, Span::new(at, at + 2)), 2),
                [0x80..=0xFF, ..] if self.mode.has(Mode::UTF8) => self.wide_character(text, at),
                _ => (text[at], 1),
            };
            bytes.push(byte);
            at += length;
        }
        bytes
    }

    fn escape(&mut self, letter: u8, span: Span) -> u8 {
        escaped(letter).unwrap_or_else(|| {
            let shown = char::from(letter);
            self.remark(Warning::UnknownEscape, || {
                Diagnostic::error(format!("`\\{shown}` is not an escape, so it is just `{shown}`"))
                    .at(span)
                    .help("write a control code as `\\x0D`, and a backslash as `\\\\`")
            });
            letter
        })
    }

    /// One byte, the low one of its code point, as in the Klive IDE.
    fn wide_character(&mut self, text: &[u8], at: usize) -> (u8, usize) {
        let first = text[at..text.len().min(at + 4)]
            .utf8_chunks()
            .next()
            .and_then(|chunk| chunk.valid().chars().next());
        let Some(character) = first else { return (text[at], 1) };
        let byte = u32::from(character) as u8;
        self.remark(Warning::NonAscii, || {
            let help = match character {
                '£' => "the Spectrum's pound sign is `\\P`".into(),
                '©' => "the Spectrum's copyright sign is `\\C`".into(),
                _ => format!("write the byte that you want as an escape, such as `\\x{byte:02X}`"),
            };
            Diagnostic::error(format!(
                "`{character}` becomes the byte ${byte:02X}, which a Spectrum shows as something else"
            ))
            .at(Span::new(at, at + character.len_utf8()))
            .help(help)
        });
        (byte, character.len_utf8())
    }

    /// Settles `def(...)`, `isreg8(...)` and their kin. An argument left as `{{name}}` is a number.
    pub fn test_operand(
        &mut self,
        test: Name,
        argument: NodeId,
        start: u32,
        end: u32,
    ) -> Result<NodeId, Fault> {
        let name = self.tree[test].to_ascii_lowercase();
        let operand = match self.tree[argument].expr {
            Expr::Placeholder(_) => Some(Operand::Immediate(argument)),
            _ if !self.mode.has(Mode::EXPANDED) => {
                let message = format!(
                    "`{}` takes a macro argument, such as `{{{{name}}}}`",
                    String::from_utf8_lossy(&name)
                );
                return Err(fault(Span { start, end }, message));
            }
            Expr::Omitted => None,
            Expr::Operand(operand) => Some(operand),
            _ => Some(Operand::Immediate(argument)),
        };
        let holds = operand_test(&name).is_some_and(|test| test(operand));
        Ok(self.node(Expr::Boolean(holds), start, end))
    }
}
