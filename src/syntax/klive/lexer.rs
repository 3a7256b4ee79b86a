//! The Klive dialect's words, literals and operators, with no regard to context.

use logos::Logos;

use crate::syntax::token::Token;
use crate::syntax::{BinaryOp as B, UnaryOp as U};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip(br"([ \t\r\x0B\x0C\xA0]|\xC2\xA0)+"))]
#[logos(skip(br"/\*([^*]|\*+[^*/])*\*+/"))]
pub enum Lexeme {
    #[regex(br"(::)?([A-Za-z_@`]|\.[A-Za-z_])[A-Za-z0-9_@!?#.]*")]
    #[regex(br"[Aa][Ff]'")]
    Word,
    /// Hexadecimal, a preprocessor directive, or a name.
    #[regex(br"#[A-Za-z0-9_]+")]
    Hash,
    /// Hexadecimal, `$` or `$cnt`.
    #[regex(br"\$[A-Za-z0-9_]*")]
    Dollar,
    #[regex(br"[0-9]([A-Za-z0-9_]|'[0-9])*")]
    Integer,
    #[regex(br"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?")]
    #[regex(br"[0-9]+[eE][+-]?[0-9]+", priority = 20)]
    Real,
    #[regex(br#""([^"\\]|\\[\x00-\xFF])*""#)]
    String,
    #[regex(br"'([^'\\]|\\[\x00-\xFF])+'")]
    Character,
    #[regex(br"\{\{ *[A-Za-z_@][A-Za-z0-9_@!?#.]* *\}\}")]
    Placeholder,
    #[token(b";")]
    #[token(b"//")]
    Comment,
    #[token(b"/*")]
    OpenComment,
    /// Binary digits follow, or it is the remainder.
    #[token(b"%")]
    Percent,
    /// The current address, or a product.
    #[token(b"*")]
    Star,
    #[token(b".")]
    Dot,

    #[token(b"+", |_| Token::Plus)]
    #[token(b"-", |_| Token::Minus)]
    #[token(b"/", |_| Token::Binary(B::Divide))]
    #[token(b"<<", |_| Token::Binary(B::ShiftLeft))]
    #[token(b">>", |_| Token::Binary(B::ShiftRight))]
    #[token(b"<?", |_| Token::Binary(B::Min))]
    #[token(b">?", |_| Token::Binary(B::Max))]
    #[token(b"<", |_| Token::Binary(B::Less))]
    #[token(b"<=", |_| Token::Binary(B::LessOrEqual))]
    #[token(b">", |_| Token::Binary(B::Greater))]
    #[token(b">=", |_| Token::Binary(B::GreaterOrEqual))]
    #[token(b"==", |_| Token::Binary(B::Equal))]
    #[token(b"!=", |_| Token::Binary(B::NotEqual))]
    #[token(b"===", |_| Token::Binary(B::Alike))]
    #[token(b"!==", |_| Token::Binary(B::NotAlike))]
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
    #[token(b",", |_| Token::Comma)]
    #[token(b"?", |_| Token::Question)]
    #[token(b":", |_| Token::Colon)]
    #[token(b"=", |_| Token::Assign)]
    #[token(b":=", |_| Token::Assign)]
    #[token(b"->", |_| Token::Arrow)]
    Punctuation(Token),
}
