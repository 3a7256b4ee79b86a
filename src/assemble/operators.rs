//! The operators: on 32-bit integers, and on values of any type.

use std::cmp::Ordering;

use crate::program::Value::{self, Boolean, Integer, Real, Text};
use crate::syntax::{BinaryOp, UnaryOp};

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
        UnaryOp::Plus | UnaryOp::Unrelocated => operand,
        UnaryOp::Negate => operand.wrapping_neg(),
        UnaryOp::Complement => !operand,
        UnaryOp::Not => -i32::from(operand == 0),
        UnaryOp::Low => operand & 0xFF,
        UnaryOp::High => operand >> 8 & 0xFF,
        UnaryOp::Word => operand & 0xFFFF,
        UnaryOp::Abs => operand.wrapping_abs(),
    }
}

/// True is -1. `None` for a division by zero.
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

/// Division is exact, and the bit operators work on 32 bits.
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

/// [`binary`] on two integers, where the result is one too.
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
