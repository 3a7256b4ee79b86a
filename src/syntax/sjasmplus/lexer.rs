//! The sjasmplus dialect's words, literals and operators, with no regard to context.

use logos::Logos;

use crate::syntax::token::Token;
use crate::syntax::{BinaryOp as B, UnaryOp as U};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip(br"[ \t\r\x0B\x0C]+"))]
pub enum Lexeme {
    #[regex(br"(@?\.?[A-Za-z_]|@?\.[0-9])[A-Za-z0-9_@!?#.]*")]
    #[regex(br"[Aa][Ff]'")]
    Word,
    #[regex(br"[0-9]([A-Za-z0-9_]|'[A-Za-z0-9])*")]
    #[regex(br"[$#][A-Za-z0-9]([A-Za-z0-9_]|'[A-Za-z0-9])*")]
    Integer,
    #[regex(br"[0-9]+\.[0-9]+")]
    Decimal,
    #[regex(br"\$+")]
    Dollars,
    #[regex(br#""([^"\\\n]|\\[^\n])*""#)]
    #[regex(br"('[^'\n]*')+")]
    String,
    /// Binary digits follow, or it is the remainder.
    #[token(b"%")]
    Percent,
    #[token(b"..")]
    Join,
    /// Only between the braces of a struct's values.
    #[token(b"\n")]
    Newline,
    /// Only in text that a define or a script supplied.
    #[token(b";")]
    #[token(b"//")]
    Comment,

    #[token(b"+", |_| Token::Plus)]
    #[token(b"-", |_| Token::Minus)]
    #[token(b"*", |_| Token::Binary(B::Multiply))]
    #[token(b"/", |_| Token::Binary(B::Divide))]
    #[token(b"<<", |_| Token::Binary(B::ShiftLeft))]
    #[token(b">>", |_| Token::Binary(B::ShiftRight))]
    #[token(b">>>", |_| Token::Binary(B::ShiftRightUnsigned))]
    #[token(b"<?", |_| Token::Binary(B::Min))]
    #[token(b">?", |_| Token::Binary(B::Max))]
    #[token(b"<", |_| Token::Binary(B::Less))]
    #[token(b"<=", |_| Token::Binary(B::LessOrEqual))]
    #[token(b">", |_| Token::Binary(B::Greater))]
    #[token(b">=", |_| Token::Binary(B::GreaterOrEqual))]
    #[token(b"=", |_| Token::Binary(B::Equal))]
    #[token(b"==", |_| Token::Binary(B::Equal))]
    #[token(b"!=", |_| Token::Binary(B::NotEqual))]
    #[token(b"&", |_| Token::Binary(B::And))]
    #[token(b"^", |_| Token::Binary(B::Xor))]
    #[token(b"|", |_| Token::Binary(B::Or))]
    #[token(b"&&", |_| Token::Binary(B::LogicalAnd))]
    #[token(b"||", |_| Token::Binary(B::LogicalOr))]
    #[token(b"~", |_| Token::Unary(U::Complement))]
    #[token(b"!", |_| Token::Unary(U::Not))]
    #[token(b"(", |_| Token::LeftParen)]
    #[token(b")", |_| Token::RightParen)]
    #[token(b"[", |_| Token::LeftBracket)]
    #[token(b"]", |_| Token::RightBracket)]
    #[token(b"{", |_| Token::LeftBrace)]
    #[token(b"}", |_| Token::RightBrace)]
    #[token(b",", |_| Token::Comma)]
    #[token(b"?", |_| Token::Question)]
    Punctuation(Token),
}
