//! The token filter: settles what each lexeme after the head of a statement means.

use logos::Logos;

use super::lexer::Lexeme;
use super::literals::operand_test;
use crate::diagnostic::{Diagnostic, Warning, quote};
use crate::source::Span;
use crate::syntax::builder::{Builder, Fault, fault, stray_character};
use crate::syntax::number::parse_integer;
use crate::syntax::operands::{MemoryBrackets, mark_operands, operand_end};
use crate::syntax::token::{Folded, Spanned, Token, run_end, without_inequality};
use crate::syntax::{BinaryOp, Expr, Mode, Name, Reach, Reference, Statement, UnaryOp};
use crate::z80::{Condition, Register};

/// The lexeme at or after `from`, or `None` at a comment or the end.
#[inline]
pub fn lexeme_at(text: &[u8], from: usize) -> Result<Option<(Lexeme, Span)>, Fault> {
    let mut lexer = Lexeme::lexer(&text[from..]);
    let Some(lexeme) = lexer.next() else { return Ok(None) };
    let span = Span::new(from + lexer.span().start, from + lexer.span().end);
    match lexeme {
        Ok(Lexeme::Comment) => Ok(None),
        Ok(Lexeme::Word) => Ok(Some((
            Lexeme::Word,
            Span::new(span.start as usize, without_inequality(text, span.end as usize)),
        ))),
        Ok(Lexeme::OpenComment) => Err(open_comment(span)),
        Ok(lexeme) => Ok(Some((lexeme, span))),
        Err(()) if text[span.start as usize..].starts_with(b"/*") => Err(open_comment(span)),
        Err(()) => Err(stray_character(text, span)),
    }
}

fn open_comment(span: Span) -> Fault {
    Box::new(
        Diagnostic::error("this comment is not closed on its line").at(span).help("start each line with `;`"),
    )
}

pub fn number(text: &[u8], span: Span) -> Result<Expr, Fault> {
    match parse_integer(&text[span.range()]) {
        Ok(value) => Ok(i64::try_from(value).map_or(Expr::Real(value as f64), Expr::Integer)),
        Err(reason) => Err(fault(span, format!("{} is not a number: {reason}", quote(&text[span.range()])))),
    }
}

impl Builder {
    pub(super) fn klive_reference(&mut self, word: &[u8], is_definition: bool) -> Reference {
        let (word, reach) = match word {
            [b':', b':', rest @ ..] => (rest, Reach::Outermost),
            [b'`', ..] => (word, Reach::Transient),
            _ => (word, Reach::Lexical),
        };
        Reference {
            name: if is_definition { self.tree.defining_name(word) } else { self.tree.name(word) },
            reach,
        }
    }

    /// Appends the tokens from `from` to the end. Words stay undecided.
    pub(super) fn lex_klive(
        &mut self,
        text: &[u8],
        mut from: usize,
        statement: &mut Statement,
    ) -> Result<(), Fault> {
        loop {
            from = self.take_separator(text, from);
            if from == text.len() {
                break;
            }
            let Some((lexeme, mut span)) = lexeme_at(text, from)? else { break };
            let source = &text[span.range()];
            let after_value = || self.tokens.last().is_some_and(|last| ends_operand(text, *last));
            let token = match lexeme {
                Lexeme::Word => Token::Word,
                Lexeme::Punctuation(token) => token,
                Lexeme::Star if after_value() => Token::Binary(BinaryOp::Multiply),
                Lexeme::Percent if after_value() => Token::Binary(BinaryOp::Modulo),
                Lexeme::Percent => {
                    span.end = run_end(text, span.end as usize, |b| {
                        b.is_ascii_alphanumeric() || b == b'_' || b == b'\''
                    }) as u32;
                    Token::Leaf(number(text, span)?)
                }
                Lexeme::Star | Lexeme::Dot => Token::Leaf(Expr::Here),
                Lexeme::Dollar if source.len() == 1 => Token::Leaf(Expr::Here),
                Lexeme::Dollar if source.eq_ignore_ascii_case(b"$cnt") => Token::Leaf(Expr::Counter),
                Lexeme::Hash if !source[1].is_ascii_hexdigit() => Token::Word,
                // The cycle lengths of `.dma`.
                Lexeme::Integer if matches!(source, [b'0'..=b'9', b't' | b'T']) => Token::Word,
                Lexeme::Dollar | Lexeme::Hash | Lexeme::Integer => Token::Leaf(number(text, span)?),
                Lexeme::Real => {
                    Token::Leaf(Expr::Real(String::from_utf8_lossy(source).parse().unwrap_or(f64::NAN)))
                }
                Lexeme::String => {
                    let bytes = self.unescape(text, span);
                    Token::Leaf(Expr::Text(self.text(bytes)))
                }
                Lexeme::Character => match self.unescape(text, span)[..] {
                    [only] => Token::Leaf(Expr::Integer(only.into())),
                    _ => {
                        return Err(fault(
                            span,
                            "single quotes hold one character; a string takes double quotes",
                        ));
                    }
                },
                Lexeme::Placeholder => {
                    statement.has_placeholder = true;
                    Token::Leaf(Expr::Placeholder(self.tree.name(source[2..source.len() - 2].trim_ascii())))
                }
                Lexeme::Comment | Lexeme::OpenComment => break,
            };
            self.tokens.push(token.at(span));
            from = span.end as usize;
            if matches!(token, Token::RightParen) {
                self.fold_text_function(text);
            }
        }
        Ok(())
    }

    /// Replaces a just-closed `hreg(bc)`, `lreg(bc)`, `textof(ld)` or `ltextof(ld)` by its result.
    fn fold_text_function(&mut self, text: &[u8]) {
        use Token::{LeftParen as Open, RightParen as Close, Word};
        let is = |each: &Spanned, token| each.token == token;
        let (function, inside, length) = match &self.tokens[..] {
            [.., name, open, only, _] if is(name, Word) && is(open, Open) && is(only, Word) => {
                (name.span, only.span, 4)
            }
            [.., name, open, first, only, last, _]
                if is(name, Word)
                    && is(open, Open)
                    && is(first, Open)
                    && is(only, Word)
                    && is(last, Close) =>
            {
                (name.span, first.span.to(last.span), 6)
            }
            _ => return,
        };
        let word: Vec<u8> = text[inside.range()]
            .iter()
            .filter(|byte| !byte.is_ascii_whitespace())
            .map(u8::to_ascii_lowercase)
            .collect();
        let halves = Register::named(&word).and_then(Register::halves);
        let token = match (Folded::new(&text[function.range()]).text(), halves) {
            (b"hreg", Some((high, _))) => Token::Register(high),
            (b"lreg", Some((_, low))) => Token::Register(low),
            (b"textof", _) => Token::Leaf(Expr::Text(self.text(word.to_ascii_uppercase()))),
            (b"ltextof", _) => Token::Leaf(Expr::Text(self.text(word))),
            _ => return,
        };
        let span = function.to(self.tokens[self.tokens.len() - 1].span);
        self.tokens.truncate(self.tokens.len() - length);
        self.tokens.push(token.at(span));
    }

    /// Marks the registers, conditions and memory brackets from token `first` on. A word in mixed case
    /// stays a name, and goes to `ambiguous`.
    pub(super) fn mark_klive_operands(&mut self, text: &[u8], first: usize, ambiguous: &mut Name) {
        let (any_case, tree) = (self.mode.has(Mode::ANY_CASE), &mut self.tree);
        mark_operands(&mut self.tokens[first..], MemoryBrackets { round: true, square: false }, |word, _| {
            let source = &text[word.span.range()];
            if source.len() > 3 {
                return None;
            }
            let folded = Folded::new(source);
            let register = Register::named(folded.text()).map(Token::Register);
            let token = register.or_else(|| Condition::named(folded.text()).map(Token::Condition))?;
            if folded.is_mixed_case && !any_case && !matches!(source, b"IXh" | b"IXl" | b"IYh" | b"IYl") {
                *ambiguous = tree.name(source);
                return None;
            }
            Some(token)
        });
    }

    /// Turns each word that is left into a name, a function or a Boolean.
    pub(super) fn settle_klive_words(&mut self, text: &[u8], ambiguous: &mut Name) {
        for index in 1..self.tokens.len() {
            let Spanned { token: Token::Word, span } = self.tokens[index] else { continue };
            let word = &text[span.range()];
            let is_called = self.tokens.get(index + 1).is_some_and(|next| next.token == Token::LeftParen);
            self.tokens[index].token = if !is_called {
                Token::Leaf(self.word_value(word, ambiguous))
            } else if operand_test(Folded::new(word).text()).is_some() {
                self.mark_klive_operands(text, index + 2, ambiguous);
                Token::OperandTest(self.tree.name(word))
            } else {
                Token::Function(self.tree.name(word))
            };
        }
    }

    fn word_value(&mut self, word: &[u8], ambiguous: &mut Name) -> Expr {
        if matches!(word.len(), 4..=6) {
            let folded = Folded::new(word);
            let constant = match folded.text() {
                b"true" | b".true" => Some(Expr::Boolean(true)),
                b"false" | b".false" => Some(Expr::Boolean(false)),
                b".cnt" => Some(Expr::Counter),
                _ => None,
            };
            match constant {
                Some(_) if folded.is_mixed_case && !self.mode.has(Mode::ANY_CASE) => {
                    *ambiguous = self.tree.name(word)
                }
                Some(constant) => return constant,
                None => {}
            }
        }
        Expr::Symbol(self.klive_reference(word, false))
    }

    /// The Klive IDE lets a prefix operator take all that follows it, against its own manual.
    pub(super) fn remark_on_prefix_operators(&mut self, text: &[u8]) {
        let is_prefix = |pair: &[Spanned]| match pair[1].token {
            Token::Minus => !pair[0].token.ends_value() || matches!(pair[0].token, Token::Register(_)),
            token => matches!(token, Token::Unary(_)),
        };
        let differs = |index: usize| {
            let (operator, rest) =
                (self.tokens[index].token, &self.tokens[index + 1..operand_end(&self.tokens, index)]);
            let mut depth = 0;
            let outermost = rest.windows(2).enumerate().filter(|(_, pair)| {
                depth += pair[0].token.nesting();
                depth == 0 && pair[0].token.ends_value()
            });
            let mut later = outermost
                .take_while(|(_, pair)| !matches!(pair[1].token, Token::Colon | Token::To | Token::Step));
            let harmless = |at: usize, token| match (operator, token) {
                (Token::Minus, Token::Binary(BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo)) => {
                    true
                }
                (Token::Unary(UnaryOp::Complement), Token::Binary(BinaryOp::And)) => {
                    matches!(
                        rest[at + 2..],
                        [Spanned { token: Token::Leaf(Expr::Integer(0xFF | 0xFFFF)), .. }]
                    )
                }
                _ => token == Token::Comma,
            };
            let last = rest.last()?;
            later
                .any(|(at, pair)| !harmless(at, pair[1].token))
                .then(|| self.tokens[index].span.to(last.span))
        };
        let found = self
            .tokens
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| is_prefix(pair))
            .find_map(|(at, _)| differs(at + 1));
        if let Some(span) = found {
            let (operator, rest) = text[span.range()].split_at(1);
            let swallowed = quote(&[operator, b"(", rest.trim_ascii(), b")"].concat());
            self.remark(Warning::UnaryPrecedence, || {
                Diagnostic::error(format!("the Klive IDE would compute this as {swallowed}"))
                    .at(span)
                    .note("nexasm follows Klive's manual: a prefix operator applies only to the value right after it")
                    .help("add brackets, or put this value last, so that both agree")
            });
        }
    }
}

/// `to` and `step` are words, but a value follows them.
fn ends_operand(text: &[u8], last: Spanned) -> bool {
    let is_keyword = || matches!(Folded::new(&text[last.span.range()]).without_dot(), b"to");
    last.token.ends_value() && !(last.token == Token::Word && is_keyword())
}
