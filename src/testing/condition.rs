//! The expressions in `ASSERTION`, `WPMEM` and `LOGPOINT` comments: DeZog's, with C's precedence.

use super::inputs::{Input, State, accessor};
use crate::diagnostic::quote;
use crate::syntax::{parse_integer, run_end};

/// Parts of an expression, which bounds the depth of computing it.
const MOST_PARTS: usize = 200;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["===", "!==", "==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>>", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub enum Condition {
    Number(i64),
    Input(Input),
    Read(fn(State, usize) -> i64, Box<Condition>),
    Unary(u8, Box<Condition>),
    /// With the text of each side.
    Binary(&'static str, Box<[(Condition, String); 2]>),
    Choice(Box<[Condition; 3]>),
}

impl Condition {
    /// `label` gives the value of a name.
    pub fn parse(text: &[u8], label: &dyn Fn(&[u8]) -> Option<i64>) -> Result<Condition, String> {
        let mut parser = Parser { text, at: 0, parts: 0, label };
        let condition = parser.choice()?;
        match parser.rest() {
            [] => Ok(condition),
            rest => Err(format!("{} is unexpected", quote(rest))),
        }
    }

    /// A division by zero gives 0.
    pub fn value(&self, state: State) -> i64 {
        match self {
            Condition::Number(number) => *number,
            Condition::Input(input) => input.read(state),
            Condition::Read(read, at) => read(state, at.value(state) as usize),
            Condition::Unary(b'!', operand) => (operand.value(state) == 0).into(),
            Condition::Unary(b'~', operand) => !operand.value(state),
            Condition::Unary(b'-', operand) => operand.value(state).wrapping_neg(),
            Condition::Unary(_, operand) => operand.value(state),
            Condition::Binary(operator, sides) => {
                apply(operator, sides[0].0.value(state), sides[1].0.value(state))
            }
            Condition::Choice(parts) => parts[if parts[0].value(state) != 0 { 1 } else { 2 }].value(state),
        }
    }

    /// Its value, if the machine has no part in it.
    pub fn constant(&self) -> Option<i64> {
        match self {
            Condition::Number(number) => Some(*number),
            Condition::Binary(operator, sides) => {
                Some(apply(operator, sides[0].0.constant()?, sides[1].0.constant()?))
            }
            _ => None,
        }
    }

    /// For one that does not hold, what each side that matters is.
    pub fn sides(&self, state: State) -> Vec<String> {
        let Condition::Binary(operator, sides) = self else { return Vec::new() };
        let describe = |(side, text): &(Condition, String)| {
            let value = side.value(state);
            match (*operator, side) {
                ("&&", _) if value != 0 => Vec::new(),
                ("&&" | "||", Condition::Binary(..)) => side.sides(state),
                (_, Condition::Number(_))
                    if text.starts_with(|first: char| first.is_ascii_digit() || first == '$') =>
                {
                    Vec::new()
                }
                _ if value > 9 => vec![format!("`{text}` is {value} (${value:02X})")],
                _ => vec![format!("`{text}` is {value}")],
            }
        };
        sides.iter().flat_map(describe).collect()
    }
}

fn apply(operator: &str, left: i64, right: i64) -> i64 {
    match operator {
        "||" => (left != 0 || right != 0).into(),
        "&&" => (left != 0 && right != 0).into(),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" | "===" => (left == right).into(),
        "!=" | "!==" => (left != right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        ">>>" => (left as u32).wrapping_shr(right as u32).into(),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right).unwrap_or(0),
        _ => left.checked_rem(right).unwrap_or(0),
    }
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    parts: usize,
    label: &'a dyn Fn(&[u8]) -> Option<i64>,
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a [u8] {
        self.at = run_end(self.text, self.at, |byte| byte.is_ascii_whitespace());
        &self.text[self.at..]
    }

    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.rest().first() == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, byte: u8) -> Result<(), String> {
        if self.takes(byte) { Ok(()) } else { Err(format!("a `{}` is missing", char::from(byte))) }
    }

    fn choice(&mut self) -> Result<Condition, String> {
        let test = self.chain(0)?;
        if !self.takes(b'?') {
            return Ok(test);
        }
        let yes = self.choice()?;
        self.expect(b':')?;
        Ok(Condition::Choice(Box::new([test, yes, self.choice()?])))
    }

    /// Terms between operators of `level` or tighter.
    fn chain(&mut self, level: usize) -> Result<Condition, String> {
        let (start, text) = (self.at, self.text);
        let written = |start, end| String::from_utf8_lossy(text[start..end].trim_ascii()).into_owned();
        let mut left = self.term()?;
        loop {
            let (rest, middle) = (self.rest(), self.at);
            let known = OPERATORS
                .iter()
                .enumerate()
                .flat_map(|(level, operators)| operators.iter().map(move |&operator| (level, operator)));
            let longest = known
                .filter(|(_, operator)| rest.starts_with(operator.as_bytes()))
                .max_by_key(|(_, operator)| operator.len());
            let Some((own_level, operator)) = longest.filter(|&(own_level, _)| own_level >= level) else {
                return Ok(left);
            };
            self.at += operator.len();
            let right = self.chain(own_level + 1)?;
            left = Condition::Binary(
                operator,
                Box::new([
                    (left, written(start, middle)),
                    (right, written(middle + operator.len(), self.at)),
                ]),
            );
        }
    }

    fn enclosed(&mut self) -> Result<Condition, String> {
        self.expect(b'(')?;
        let inside = self.choice()?;
        self.expect(b')').map(|()| inside)
    }

    fn term(&mut self) -> Result<Condition, String> {
        self.parts += 1;
        let rest = self.rest();
        let length =
            run_end(rest, rest.len().min(1), |byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte));
        match *rest {
            _ if self.parts > MOST_PARTS => Err(format!("it has more than {MOST_PARTS} parts")),
            [] => Err("a value is missing at its end".into()),
            [b'(', ..] => self.enclosed(),
            [operator @ (b'!' | b'~' | b'-' | b'+'), ..] => {
                self.at += 1;
                Ok(Condition::Unary(operator, Box::new(self.term()?)))
            }
            [b'\'', character, b'\'', ..] | [b'"', character, b'"', ..] => {
                self.at += 3;
                Ok(Condition::Number(character.into()))
            }
            [b'0'..=b'9' | b'$' | b'#' | b'%', ..] => {
                self.at += length;
                let number = parse_integer(&rest[..length])
                    .map_err(|_| format!("{} is not a number", quote(&rest[..length])))?;
                Ok(Condition::Number(number as i64))
            }
            _ => self.name(rest, length),
        }
    }

    fn name(&mut self, rest: &[u8], length: usize) -> Result<Condition, String> {
        let length = length + usize::from(rest.get(length) == Some(&b'\''));
        let (name, upper) = (&rest[..length], String::from_utf8_lossy(&rest[..length]).to_ascii_uppercase());
        self.at += length;
        if let Some(read) = accessor(&upper).filter(|_| self.takes(b'@')) {
            return Ok(Condition::Read(read, Box::new(self.enclosed()?)));
        }
        let label = || (self.label)(name).map(Condition::Number);
        let known = Input::register(&upper)
            .map(Condition::Input)
            .or_else(label)
            .or_else(|| Input::other(&upper).map(Condition::Input));
        known.ok_or_else(|| format!("{} is no register or label", quote(name)))
    }
}
