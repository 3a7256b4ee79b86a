//! Values, and each dialect's operators on them.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::limits;
use crate::syntax::{BinaryOp, UnaryOp};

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

fn compares(operator: BinaryOp, order: Option<Ordering>) -> Option<bool> {
    use BinaryOp::*;
    Some(match operator {
        Less => order.is_some_and(Ordering::is_lt),
        LessOrEqual => order.is_some_and(Ordering::is_le),
        Greater => order.is_some_and(Ordering::is_gt),
        GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        Equal | Alike => order.is_some_and(Ordering::is_eq),
        NotEqual | NotAlike => !order.is_some_and(Ordering::is_eq),
        _ => return None,
    })
}

pub const DIVISION_BY_ZERO: &str = "division by zero";

pub fn unary_32(operator: UnaryOp, operand: i32) -> i32 {
    match operator {
        UnaryOp::Plus => operand,
        UnaryOp::Negate => operand.wrapping_neg(),
        UnaryOp::Complement => !operand,
        UnaryOp::Not => -i32::from(operand == 0),
        UnaryOp::Low => operand & 0xFF,
        UnaryOp::High => operand >> 8 & 0xFF,
        UnaryOp::Word => operand & 0xFFFF,
        UnaryOp::Abs => operand.wrapping_abs(),
    }
}

/// sjasmplus's arithmetic. `None` for a division by zero.
#[inline]
pub fn binary_32(operator: BinaryOp, left: i32, right: i32) -> Option<i32> {
    use BinaryOp::*;
    Some(match operator {
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide | Modulo if right == 0 => return None,
        Divide => left.wrapping_div(right),
        Modulo => left.wrapping_rem(right),
        ShiftLeft => left.wrapping_shl(right as u32),
        ShiftRight => left.wrapping_shr(right as u32),
        ShiftRightUnsigned => (left as u32).wrapping_shr(right as u32) as i32,
        Min => left.min(right),
        Max => left.max(right),
        And => left & right,
        Xor => left ^ right,
        Or => left | right,
        LogicalAnd => -i32::from(left != 0 && right != 0),
        LogicalOr => -i32::from(left != 0 || right != 0),
        Pair => (left & 0xFF) << 8 | right & 0xFF,
        _ => -i32::from(compares(operator, Some(left.cmp(&right)))?),
    })
}

pub fn unary(operator: UnaryOp, operand: Value) -> Result<Value, String> {
    Ok(match (operator, operand.whole(), &operand) {
        (UnaryOp::Plus, ..) => operand,
        (UnaryOp::Negate, Some(whole), _) => Integer(whole.wrapping_neg()),
        (UnaryOp::Negate, _, &Real(real)) => Real(-real),
        (UnaryOp::Not, Some(whole), _) => Boolean(whole == 0),
        (_, Some(whole), _) => Integer(unary_32(operator, whole as i32).into()),
        _ => return Err(format!("this operator cannot take {}", operand.kind())),
    })
}

/// Klive's arithmetic: division is exact, and the bit operators work on 32 bits.
#[inline]
pub fn binary(operator: BinaryOp, left: &Value, right: &Value) -> Result<Value, String> {
    use BinaryOp::*;
    let (Some(a), Some(b)) = (left.whole(), right.whole()) else {
        return binary_of_others(operator, left, right);
    };
    match (operator, compares(operator, Some(a.cmp(&b)))) {
        (_, Some(truth)) => Ok(Boolean(truth)),
        (LogicalAnd, _) => Ok(Boolean(a != 0 && b != 0)),
        (LogicalOr, _) => Ok(Boolean(a != 0 || b != 0)),
        (Modulo, _) if b == 0 => Err(DIVISION_BY_ZERO.into()),
        _ => whole_result(operator, a, b)
            .map_or_else(|| binary_of_others(operator, left, right), |whole| Ok(Integer(whole))),
    }
}

/// Klive's operators on two integers, where the result is one too.
#[inline]
pub fn whole_result(operator: BinaryOp, a: i64, b: i64) -> Option<i64> {
    use BinaryOp::*;
    match operator {
        Add => a.checked_add(b),
        Subtract => a.checked_sub(b),
        Multiply => a.checked_mul(b),
        Divide => a.checked_div(b).filter(|quotient| quotient * b == a),
        Modulo => (b != 0).then(|| a.wrapping_rem(b)),
        Min => Some(a.min(b)),
        Max => Some(a.max(b)),
        ShiftLeft | ShiftRight | ShiftRightUnsigned | And | Xor | Or | Pair => {
            binary_32(operator, a as i32, b as i32).map(i64::from)
        }
        _ => None,
    }
}

#[cold]
fn binary_of_others(operator: BinaryOp, left: &Value, right: &Value) -> Result<Value, String> {
    use BinaryOp::*;
    let mismatch = || format!("this operator cannot take {} and {}", left.kind(), right.kind());
    if let (Text(left), Text(right)) = (left, right) {
        let order = match operator {
            Add => return Value::text([&left[..], right].concat()),
            And => return Value::text([&left[..], b"\r\n", right].concat()),
            Alike | NotAlike => left.to_ascii_lowercase().cmp(&right.to_ascii_lowercase()),
            _ => left.cmp(right),
        };
        return compares(operator, Some(order)).map(Boolean).ok_or_else(mismatch);
    }
    let (a, b) = left.real().zip(right.real()).ok_or_else(mismatch)?;
    Ok(Value::number(match operator {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide if b == 0.0 => return Err(DIVISION_BY_ZERO.into()),
        Divide => a / b,
        Min => a.min(b),
        Max => a.max(b),
        _ => {
            let hint = || format!("{}; `/` is exact, and `int()` drops a fraction", mismatch());
            return compares(operator, a.partial_cmp(&b)).map(Boolean).ok_or_else(hint);
        }
    }))
}
