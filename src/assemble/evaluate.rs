//! Computing expressions, and reading a directive's arguments.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::operators::{self, DIVISION_BY_ZERO};
use super::{Assembler, Outcome};
use crate::diagnostic::{Diagnostic, count, nearest};
use crate::program::Value;
use crate::syntax::{Aspect, Expr, List, NodeId, Reference};

impl Assembler<'_> {
    pub(super) fn value(&mut self, node: NodeId) -> Outcome<Value> {
        // Checked with the next statement.
        self.work.spend(1);
        Ok(match self.tree()[node].expr {
            Expr::Integer(integer) => Value::Integer(integer),
            Expr::Symbol(reference) => self.symbol_value(reference, node)?,
            Expr::Here => Value::Integer(self.here()),
            Expr::Unary32(operator, operand) => {
                Value::Integer(operators::unary_32(operator, self.integer(operand)? as i32).into())
            }
            Expr::Binary32(operator, left, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                let result = operators::binary_32(operator, left? as i32, right? as i32);
                Value::Integer(result.ok_or_else(|| self.error_at(node, DIVISION_BY_ZERO))?.into())
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                if let (&Ok(Value::Integer(a)), &Ok(Value::Integer(b))) = (&left, &right)
                    && let Some(whole) = operators::whole_result(operator, a, b)
                {
                    return Ok(Value::Integer(whole));
                }
                let result = operators::binary(operator, &left?, &right?);
                self.checked(result, node)?
            }
            Expr::Placeholder(name) => self.macro_argument(name, node)?,
            Expr::Counter => Value::Integer(self.loop_counter(node)?),
            _ => self.rarer_value(node)?,
        })
    }

    /// Kept apart so that the common expressions need only a small stack frame.
    #[inline(never)]
    fn rarer_value(&mut self, node: NodeId) -> Outcome<Value> {
        Ok(match self.tree()[node].expr {
            Expr::Real(real) => Value::number(real),
            Expr::Boolean(truth) => Value::Boolean(truth),
            Expr::Text(text) => Value::Text(self.tree()[text].clone()),
            // Of more than four characters, the last four count.
            Expr::Characters { text, .. } => Value::Integer(
                self.tree()[text].iter().fold(0, |high: i32, &low| high << 8 | i32::from(low)).into(),
            ),
            Expr::Unary(operator, operand) => {
                let result = operators::unary(operator, self.value(operand)?);
                self.checked(result, node)?
            }
            Expr::Conditional(test, yes, no) => {
                let holds = match self.value(test)? {
                    Value::Text(text) => !text.is_empty(),
                    number => number.real() != Some(0.0),
                };
                self.value(if holds { yes } else { no })?
            }
            Expr::Call(name, arguments) => self.call_function(name, arguments, node)?,
            Expr::Position(Aspect::Page) => Value::Integer(self.page_here().into()),
            Expr::Position(Aspect::PhysicalPage) => Value::Integer(self.physical_page().into()),
            Expr::Position(_) => Value::Integer(self.memory.address()),
            Expr::About(aspect, reference) => Value::Integer(self.ask_about(aspect, reference, node)?),
            Expr::Peek { address, width } => {
                let address = self.integer(address)?;
                Value::Integer(self.peek(address, width)?)
            }
            Expr::Omitted => return Err(self.error_at(node, "a value is missing here")),
            _ => return Err(self.error_at(node, "this is not a value")),
        })
    }

    #[inline]
    pub(super) fn checked(&mut self, result: Result<Value, String>, node: NodeId) -> Outcome<Value> {
        if let Ok(Value::Text(text)) = &result {
            self.charge(8 + text.len() / 4)?;
        }
        result.map_err(|message| self.error_at(node, message))
    }

    /// A real is rounded down.
    #[inline]
    pub(super) fn integer(&mut self, node: NodeId) -> Outcome<i64> {
        if let Expr::Integer(integer) = self.tree()[node].expr {
            return Ok(integer);
        }
        match self.value(node)? {
            Value::Integer(integer) => Ok(integer),
            other => self.integer_from(&other, node),
        }
    }

    pub(super) fn integer_from(&mut self, value: &Value, node: NodeId) -> Outcome<i64> {
        match (value.whole(), value) {
            (Some(whole), _) => Ok(whole),
            (_, Value::Real(real)) if real.is_finite() => Ok(real.floor() as i64),
            (_, Value::Real(_)) => Err(self.error_at(node, "this is not a finite number")),
            _ => {
                let error = Diagnostic::error("expected a number, found a string").at(self.tree()[node].span);
                Err(self.report(error.help("`.defm` emits a string, and 'c' in single quotes is a number")))
            }
        }
    }

    /// Whether a directive's first argument is true.
    pub(super) fn holds(&mut self, arguments: List) -> Outcome<bool> {
        let condition = self.required(arguments, 0)?;
        match self.value(condition)? {
            Value::Real(_) => Ok(true),
            other => Ok(self.integer_from(&other, condition)? != 0),
        }
    }

    pub(super) fn string(&mut self, node: NodeId) -> Outcome<Arc<Vec<u8>>> {
        if let Expr::Characters { text, .. } = self.tree()[node].expr {
            return Ok(self.tree()[text].clone());
        }
        match self.value(node)? {
            Value::Text(text) => self.charge(text.len() / 16).map(|()| text),
            other => Err(self.error_at(node, format!("expected a string, found {}", other.kind()))),
        }
    }

    /// `what` names the value in the error, as in "a bank number".
    pub(super) fn integer_within(
        &mut self,
        node: NodeId,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Outcome<i64> {
        let value = self.integer(node)?;
        if !range.contains(&value) {
            let (low, high) = range.into_inner();
            let bounds = if high > 9999 && low >= 0 {
                format!("${low:X} to ${high:X}")
            } else {
                format!("{low} to {high}")
            };
            return Err(self.error_at(node, format!("{what} is from {bounds}, but this is {value}")));
        }
        Ok(value)
    }

    /// The argument at `index`, which has to be there.
    pub(super) fn required(&mut self, arguments: List, index: usize) -> Outcome<NodeId> {
        self.tree().argument(arguments, index).ok_or_else(|| self.error("an argument is missing"))
    }

    pub(super) fn required_integer(&mut self, arguments: List, index: usize) -> Outcome<i64> {
        let node = self.required(arguments, index)?;
        self.integer(node)
    }

    pub(super) fn required_string(&mut self, arguments: List, index: usize) -> Outcome<Arc<Vec<u8>>> {
        let node = self.required(arguments, index)?;
        self.string(node)
    }

    pub(super) fn required_within(
        &mut self,
        arguments: List,
        index: usize,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Outcome<i64> {
        let node = self.required(arguments, index)?;
        self.integer_within(node, range, what)
    }

    pub(super) fn optional_integer(&mut self, arguments: List, index: usize) -> Outcome<Option<i64>> {
        self.tree().argument(arguments, index).map(|node| self.integer(node)).transpose()
    }

    pub(super) fn optional_within(
        &mut self,
        arguments: List,
        index: usize,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Outcome<Option<i64>> {
        self.tree().argument(arguments, index).map(|node| self.integer_within(node, range, what)).transpose()
    }

    /// Refuses more than `most` arguments after a directive's command word.
    pub(super) fn at_most(&mut self, arguments: List, most: usize) -> Outcome {
        match self.tree()[arguments].get(most) {
            Some(&extra) => Err(self.error_at(extra, format!("this takes at most {}", count(most, "value")))),
            None => Ok(()),
        }
    }

    pub(super) fn label_argument(&mut self, arguments: List, index: usize) -> Outcome<Reference> {
        let node = self.required(arguments, index)?;
        match self.tree()[node].expr {
            Expr::Symbol(reference) => Ok(reference),
            _ => Err(self.error_at(node, "expected a name")),
        }
    }

    /// An argument that is a bare word or a string literal, in lower case.
    pub(super) fn word(&self, node: NodeId) -> Option<String> {
        let bytes = match self.tree()[node].expr {
            Expr::Word(name) | Expr::Symbol(Reference { name, .. }) => &self.tree()[name],
            Expr::Text(text) => &self.tree()[text][..],
            _ => return None,
        };
        Some(String::from_utf8_lossy(bytes).to_lowercase())
    }

    /// The meaning of the word at `index`, which has to be one of `choices`.
    pub(super) fn choose<T: Copy>(
        &mut self,
        arguments: List,
        index: usize,
        choices: &[(&str, T)],
    ) -> Outcome<T> {
        let node = self.tree().argument(arguments, index);
        let word = node.and_then(|node| self.word(node)).unwrap_or_default();
        self.choose_word(node, &word, choices)
    }

    pub(super) fn choose_word<T: Copy>(
        &mut self,
        node: Option<NodeId>,
        word: &str,
        choices: &[(&str, T)],
    ) -> Outcome<T> {
        self.charge(8)?;
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word))
            .map(|&(_, meaning)| meaning)
            .ok_or_else(|| {
                let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
                let (span, message) = (
                    node.map(|node| self.tree()[node].span),
                    format!("expected one of: {}", names.join(", ")),
                );
                let near = nearest(word.as_bytes(), names.iter().map(|name| name.as_bytes()));
                self.report(Diagnostic { span, ..Diagnostic::error(message) }.suggest(near))
            })
    }
}
