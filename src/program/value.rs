//! What an expression can be worth.

use std::sync::Arc;

use crate::limits;

#[derive(Clone, Debug)]
pub enum Value {
    Integer(i64),
    /// Never a whole number that an `Integer` could hold.
    Real(f64),
    Boolean(bool),
    Text(Arc<Vec<u8>>),
}

use Value::{Boolean, Integer, Real, Text};

/// Reals compare by their bits, so that a value that is not a number does not look as if it moved.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Integer(left), Integer(right)) => left == right,
            (Real(left), Real(right)) => left.to_bits() == right.to_bits(),
            (Boolean(left), Boolean(right)) => left == right,
            (Text(left), Text(right)) => left == right,
            _ => false,
        }
    }
}

impl Value {
    /// As in Klive, a real with no fraction is an integer.
    pub fn number(real: f64) -> Value {
        if real.fract() == 0.0 && real.abs() < 9e18 { Integer(real as i64) } else { Real(real) }
    }

    pub fn text(bytes: Vec<u8>) -> Result<Value, String> {
        check_length(bytes.len())?;
        Ok(Text(Arc::new(bytes)))
    }

    /// The value if it is whole.
    pub fn whole(&self) -> Option<i64> {
        match *self {
            Integer(integer) => Some(integer),
            Boolean(truth) => Some(truth.into()),
            Real(_) | Text(_) => None,
        }
    }

    pub fn real(&self) -> Option<f64> {
        match *self {
            Real(real) => Some(real),
            _ => self.whole().map(|whole| whole as f64),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Integer(_) => "an integer",
            Real(_) => "a real number",
            Boolean(_) => "a Boolean",
            Text(_) => "a string",
        }
    }

    /// As `str()` gives it, which for a number is also how a source writes it.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Integer(integer) => integer.to_string().into(),
            Real(real) if real.abs() < 1e-6 => format!("{real:e}").into(),
            Real(real) if real.abs() >= 1e21 => format!("{real:e}").replace('e', "e+").into(),
            Real(real) => real.to_string().into(),
            Boolean(truth) => truth.to_string().into(),
            Text(bytes) => bytes.to_vec(),
        }
    }
}

pub fn check_length(length: usize) -> Result<(), String> {
    if length > limits::STRING_LENGTH {
        return Err(format!("this string is longer than the limit of {} bytes", limits::STRING_LENGTH));
    }
    Ok(())
}
