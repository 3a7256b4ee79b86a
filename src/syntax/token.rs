//! What the grammars read: a lexer's output once the token filter has settled its context.

use super::scan::{letters_from, packed};
use super::{Aspect, BinaryOp, Directive, Expr, Name, Reference, UnaryOp};
use crate::source::Span;
use crate::z80::{Condition, Mnemonic, Register};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// Only inside the filter, which decides what each word is.
    Word,
    Mnemonic(Mnemonic),
    Directive(Directive),
    Callee(Reference),
    Register(Register),
    Condition(Condition),
    /// A number, name, string or other expression with no parts.
    Leaf(Expr),
    Function(Name),
    /// `def` or `isreg8` and its kin, which take an operand.
    OperandTest(Name),
    About(Aspect),
    Binary(BinaryOp),
    Unary(UnaryOp),
    Plus,
    Minus,
    Pair,
    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    LeftBrace,
    /// `{b`
    PeekByte,
    RightBrace,
    /// Brackets around a whole operand.
    OpenMemory,
    CloseMemory,
    /// Braces around a struct's initial values.
    OpenGroup,
    CloseGroup,
    Comma,
    DoubleComma,
    Question,
    Colon,
    Assign,
    Arrow,
    To,
    Step,
}

#[derive(Clone, Copy, Debug)]
pub struct Spanned {
    pub token: Token,
    pub span: Span,
}

impl Token {
    #[inline]
    pub fn at(self, span: Span) -> Spanned {
        Spanned { token: self, span }
    }

    /// +1 for an opening bracket of any kind, -1 for a closing one.
    #[inline]
    pub fn nesting(self) -> i32 {
        use Token::*;
        match self {
            LeftParen | LeftBracket | LeftBrace | PeekByte | OpenMemory | OpenGroup => 1,
            RightParen | RightBracket | RightBrace | CloseMemory | CloseGroup => -1,
            _ => 0,
        }
    }

    /// Whether an operator, and not a value, is what can follow.
    #[inline]
    pub fn ends_value(self) -> bool {
        matches!(self, Token::Word | Token::Leaf(_) | Token::Register(_)) || self.nesting() < 0
    }
}

/// The longest keyword of either dialect.
const LONGEST_KEYWORD: usize = 20;

/// A word in lower case, to look up among the keywords.
pub struct Folded {
    bytes: [[u8; 8]; 3],
    len: usize,
    pub is_mixed_case: bool,
}

/// The first eight bytes in lower case, and whether they had a capital and a small letter.
#[inline(always)]
fn fold_eight(word: &[u8]) -> ([u8; 8], bool, bool) {
    let eight = packed(word);
    let capitals = letters_from(b'A', eight);
    ((eight | capitals >> 2).to_le_bytes(), capitals != 0, letters_from(b'a', eight) != 0)
}

impl Folded {
    #[inline(always)]
    pub fn new(word: &[u8]) -> Folded {
        if word.len() > 8 {
            return Folded::long(word);
        }
        let (first, upper, lower) = fold_eight(word);
        Folded { bytes: [first, [0; 8], [0; 8]], len: word.len(), is_mixed_case: upper & lower }
    }

    fn long(word: &[u8]) -> Folded {
        let word = if word.len() <= LONGEST_KEYWORD { word } else { &[] };
        let (mut bytes, mut has_upper, mut has_lower) = ([[0; 8]; 3], false, false);
        for index in 0..word.len().div_ceil(8) {
            let (eight, upper, lower) = fold_eight(&word[8 * index..]);
            (bytes[index], has_upper, has_lower) = (eight, has_upper | upper, has_lower | lower);
        }
        Folded { bytes, len: word.len(), is_mixed_case: has_upper & has_lower }
    }

    /// Empty for a word too long to be a keyword.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.bytes.as_flattened()[..self.len]
    }

    #[inline]
    pub fn without_dot(&self) -> &[u8] {
        self.text().strip_prefix(b".").unwrap_or(self.text())
    }
}

/// Whether a byte can be part of a name, after its first character.
#[inline]
pub fn is_name_byte(byte: u8) -> bool {
    static NAME_BYTES: [bool; 256] =
        byte_set(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_.!?#@");
    NAME_BYTES[usize::from(byte)]
}

/// Where the run of bytes that `belongs` accepts, from `start` on, ends.
#[inline]
pub fn run_end(text: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    text[start..].iter().position(|&byte| !belongs(byte)).map_or(text.len(), |length| start + length)
}

#[inline]
pub fn is_blank(byte: u8) -> bool {
    static BLANKS: [bool; 256] = byte_set(b" \t\r\x0B\x0C");
    BLANKS[usize::from(byte)]
}

/// A name may end in `!`, but `x!=1` is a comparison.
#[inline]
pub fn without_inequality(text: &[u8], end: usize) -> usize {
    end - usize::from(text[end - 1] == b'!' && text.get(end) == Some(&b'='))
}

/// A table for scanning many bytes at one look-up each.
pub const fn byte_set(members: &[u8]) -> [bool; 256] {
    let (mut set, mut index) = ([false; 256], 0);
    while index < members.len() {
        set[members[index] as usize] = true;
        index += 1;
    }
    set
}
