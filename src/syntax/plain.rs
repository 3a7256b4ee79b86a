//! Statements with no operator in them, which are most. Both grammars would build the same, with more work.

use super::builder::Builder;
use super::token::{Spanned, Token};
use super::tree::List;
use crate::z80::Operand;

fn is_comma(each: &Spanned) -> bool {
    matches!(each.token, Token::Comma)
}

/// The one token of an operand, and whether it stands in memory brackets.
#[inline]
fn lone_token(operand: &[Spanned]) -> Option<(&Spanned, bool)> {
    match operand {
        [only @ Spanned { token: Token::Register(_) | Token::Condition(_) | Token::Leaf(_), .. }] => {
            Some((only, false))
        }
        [
            Spanned { token: Token::OpenMemory, .. },
            only @ Spanned { token: Token::Register(_) | Token::Leaf(_), .. },
            Spanned { token: Token::CloseMemory, .. },
        ] => Some((only, true)),
        _ => None,
    }
}

impl Builder {
    /// As a grammar does, this gives a directive's arguments and leaves an instruction's operands with the builder.
    /// `None`, with nothing built, if the tokens need the grammar.
    pub(super) fn take_plain_statement(&mut self) -> Option<List> {
        let tokens = std::mem::take(&mut self.tokens);
        let arguments = match tokens.split_first() {
            Some((Spanned { token: Token::Mnemonic(_), .. }, rest)) => self.plain_operands(rest),
            Some((Spanned { token: Token::Directive(_), .. }, rest)) => self.plain_arguments(rest),
            _ => None,
        };
        self.tokens = tokens;
        arguments
    }

    #[inline]
    fn plain_operands(&mut self, tokens: &[Spanned]) -> Option<List> {
        let (first, second) = match tokens.iter().position(is_comma) {
            Some(comma) => (&tokens[..comma], Some(&tokens[comma + 1..])),
            None => (tokens, None),
        };
        let lone = lone_token(first)?;
        let lone_second = match second {
            Some(second) => Some((second, lone_token(second)?)),
            None => None,
        };
        self.add_lone_operand(first, lone);
        if let Some((second, lone)) = lone_second {
            self.add_lone_operand(second, lone);
        }
        Some(List::default())
    }

    fn add_lone_operand(&mut self, written: &[Spanned], (only, is_memory): (&Spanned, bool)) {
        let operand = match only.token {
            Token::Register(register) if is_memory => Operand::Indirect(register),
            Token::Register(register) => Operand::Register(register),
            Token::Condition(condition) => Operand::Condition(condition),
            Token::Leaf(expr) => {
                let value = self.leaf(expr, only.span);
                if is_memory { Operand::Memory(value) } else { Operand::Immediate(value) }
            }
            _ => return,
        };
        self.add_operand(operand, written[0].span.start, written[written.len() - 1].span.end, false);
    }

    #[inline]
    fn plain_arguments(&mut self, tokens: &[Spanned]) -> Option<List> {
        let is_leaf = |each: &Spanned| matches!(each.token, Token::Leaf(_));
        let (pairs, [last]) = tokens.as_chunks() else { return None };
        if !is_leaf(last) || !pairs.iter().all(|[value, comma]| is_leaf(value) && is_comma(comma)) {
            return None;
        }
        let start = self.tree.lists.len() as u32;
        for each in tokens.iter().step_by(2) {
            if let Token::Leaf(expr) = each.token {
                let value = self.leaf(expr, each.span);
                self.tree.lists.push(value);
            }
        }
        Some(List { start, end: self.tree.lists.len() as u32 })
    }
}
