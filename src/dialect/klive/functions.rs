//! The Klive dialect's functions of values.

use std::f64::consts;

use crate::program::Value::{self, Integer};
use crate::program::check_length;

/// `None` if the arguments are of the wrong number or types.
type Answer = Option<Result<Value, String>>;

#[derive(Clone, Copy)]
enum Body {
    Constant(f64),
    Real(fn(f64) -> f64),
    Reals(fn(f64, f64) -> f64),
    Whole(fn(i64) -> i64),
    /// With the arguments that it takes, for a message.
    Any(&'static str, fn(&[Value]) -> Answer),
}

use Body::*;

/// In alphabetical order.
const FUNCTIONS: &[(&str, Body)] = &[
    ("abs", Real(f64::abs)),
    ("acos", Real(f64::acos)),
    ("asin", Real(f64::asin)),
    ("atan", Real(f64::atan)),
    ("atan2", Reals(f64::atan2)),
    ("attr", Any("INK, PAPER[, BRIGHT[, FLASH]]", attribute)),
    ("attraddr", Any("LINE, COLUMN", |args| on_screen(args, |y, x| 0x5800 + (y >> 3 << 5) + (x >> 3)))),
    ("bright", Whole(|on| if on != 0 { 0x40 } else { 0 })),
    ("ceiling", Real(f64::ceil)),
    ("cos", Real(f64::cos)),
    ("cosh", Real(f64::cosh)),
    ("exp", Real(f64::exp)),
    ("fill", Any("STRING, COUNT", fill)),
    ("flash", Whole(|on| if on != 0 { 0x80 } else { 0 })),
    ("floor", Real(f64::floor)),
    ("frac", Real(|x| x - x.floor())),
    ("high", Whole(|word| word >> 8 & 0xFF)),
    ("ink", Whole(|colour| colour & 7)),
    ("int", Real(f64::floor)),
    ("lcase", Any("STRING", |args| change_text(args, <[u8]>::to_ascii_lowercase))),
    ("left", Any("STRING, COUNT", |args| cut(args, |_, count| (0, count)))),
    ("len", Any("STRING", length)),
    ("length", Any("STRING", length)),
    ("log", Any("NUMBER[, BASE]", logarithm)),
    ("log10", Real(f64::log10)),
    ("low", Whole(|word| word & 0xFF)),
    ("lowercase", Any("STRING", |args| change_text(args, <[u8]>::to_ascii_lowercase))),
    ("max", Reals(f64::max)),
    ("min", Reals(f64::min)),
    ("nat", Constant(consts::E)),
    ("paper", Whole(|colour| (colour & 7) << 3)),
    ("pi", Constant(consts::PI)),
    ("pow", Reals(f64::powf)),
    ("right", Any("STRING, COUNT", |args| cut(args, |length, count| (length.saturating_sub(count), count)))),
    ("round", Any("NUMBER[, DIGITS]", round)),
    ("scraddr", Any("LINE, COLUMN", |args| on_screen(args, pixel_address))),
    ("sign", Real(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("sin", Real(f64::sin)),
    ("sinh", Real(f64::sinh)),
    ("sqrt", Real(f64::sqrt)),
    ("str", Any("VALUE", |args| if let [only] = args { Some(Value::text(only.to_bytes())) } else { None })),
    ("substr", Any("STRING, START, COUNT", substring)),
    ("tan", Real(f64::tan)),
    ("tanh", Real(f64::tanh)),
    ("truncate", Real(f64::trunc)),
    ("ucase", Any("STRING", |args| change_text(args, <[u8]>::to_ascii_uppercase))),
    ("uppercase", Any("STRING", |args| change_text(args, <[u8]>::to_ascii_uppercase))),
    ("word", Whole(|value| value & 0xFFFF)),
    ("zeusmmu", Whole(|page| page.wrapping_mul(0x2000).wrapping_add(0x10000))),
    ("zeuspage", Whole(|bank| bank.wrapping_mul(0x4000).wrapping_add(0x10000))),
];

pub fn names<'a>() -> impl Iterator<Item = &'a [u8]> {
    FUNCTIONS.iter().map(|(name, _)| name.as_bytes())
}

/// Calls the function with this lower-case name; `None` if there is none.
pub fn call(name: &[u8], args: &[Value]) -> Option<Result<Value, String>> {
    let (name, body) = FUNCTIONS[FUNCTIONS.binary_search_by_key(&name, |(name, _)| name.as_bytes()).ok()?];
    let number = |real: Option<f64>| real.map(|real| Ok(Value::number(real)));
    let (usage, answer) = match body {
        Constant(constant) => ("", number(args.is_empty().then_some(constant))),
        Real(function) => ("NUMBER", number(all(args, Value::real).map(|[x]| function(x)))),
        Reals(function) => ("NUMBER, NUMBER", number(all(args, Value::real).map(|[x, y]| function(x, y)))),
        Whole(function) => ("INTEGER", all(args, Value::whole).map(|[x]| Ok(Integer(function(x))))),
        Any(usage, function) => (usage, function(args)),
    };
    Some(answer.unwrap_or_else(|| {
        let given: Vec<&str> = args.iter().take(5).map(Value::kind).collect();
        let given = if given.is_empty() { "nothing".into() } else { given.join(" and ") };
        Err(format!("`{name}({usage})` cannot take {given}"))
    }))
}

/// Exactly `N` arguments, each of one type.
fn all<T, const N: usize>(args: &[Value], convert: fn(&Value) -> Option<T>) -> Option<[T; N]> {
    args.iter().map(convert).collect::<Option<Vec<T>>>()?.try_into().ok()
}

fn attribute(args: &[Value]) -> Answer {
    let parts = args
        .iter()
        .map(Value::whole)
        .collect::<Option<Vec<i64>>>()
        .filter(|parts| (2..=4).contains(&parts.len()))?;
    let flag = |index: usize, bit: i64| if parts.get(index).is_some_and(|&on| on != 0) { bit } else { 0 };
    Some(Ok(Integer(parts[0] & 7 | (parts[1] & 7) << 3 | flag(2, 0x40) | flag(3, 0x80))))
}

fn pixel_address(y: i64, x: i64) -> i64 {
    0x4000 | (y & 0xC0) << 5 | (y & 7) << 8 | (y & 0x38) << 2 | x >> 3
}

fn on_screen(args: &[Value], address: fn(i64, i64) -> i64) -> Answer {
    let [y, x] = all(args, Value::whole)?;
    let is_on_screen = (0..192).contains(&y) && (0..256).contains(&x);
    let outside =
        || format!("line {y}, column {x} is off the screen, which has lines 0 to 191 and columns 0 to 255");
    Some(is_on_screen.then(|| Integer(address(y, x))).ok_or_else(outside))
}

fn logarithm(args: &[Value]) -> Answer {
    let with_base = || all(args, Value::real).map(|[x, base]| x.ln() / base.ln());
    Some(Ok(Value::number(all(args, Value::real).map(|[x]| x.ln()).or_else(with_base)?)))
}

/// Halves round up, as in Klive.
fn round(args: &[Value]) -> Answer {
    let [x, digits] = all(args, Value::real).map(|[x]| [x, 0.0]).or_else(|| all(args, Value::real))?;
    let scale = 10f64.powf(digits);
    Some(Ok(Value::number((x * scale + 0.5).floor() / scale)))
}

fn length(args: &[Value]) -> Answer {
    let [Value::Text(text)] = args else { return None };
    Some(Ok(Integer(text.len() as i64)))
}

fn change_text(args: &[Value], change: fn(&[u8]) -> Vec<u8>) -> Answer {
    let [Value::Text(text)] = args else { return None };
    Some(Value::text(change(text)))
}

fn size(value: &Value) -> Option<usize> {
    value.whole().map(|whole| whole.try_into().unwrap_or(0))
}

fn fill(args: &[Value]) -> Answer {
    let [Value::Text(text), count] = args else { return None };
    let count = size(count)?;
    Some(check_length(text.len().saturating_mul(count)).and_then(|()| Value::text(text.repeat(count))))
}

fn part_of(text: &[u8], (start, count): (usize, usize)) -> Answer {
    Some(Value::text(text.iter().skip(start).take(count).copied().collect()))
}

fn cut(args: &[Value], bounds: fn(usize, usize) -> (usize, usize)) -> Answer {
    let [Value::Text(text), count] = args else { return None };
    part_of(text, bounds(text.len(), size(count)?))
}

fn substring(args: &[Value]) -> Answer {
    let [Value::Text(text), start, count] = args else { return None };
    part_of(text, (size(start)?, size(count)?))
}

/// SplitMix64, written out because a seed has to give the same bytes in every release.
#[derive(Default)]
pub struct Random(pub u64);

impl Random {
    /// `rnd()`, and `rnd(LOW, HIGH)`, which never gives `HIGH`.
    pub fn draw(&mut self, args: &[Value]) -> Result<Value, String> {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        let bits = (mixed ^ mixed >> 31) >> 32;
        match all(args, Value::whole) {
            None if args.is_empty() => Ok(Integer(bits as i64)),
            Some([low, high]) if low <= high => {
                Ok(Integer(low.wrapping_add((bits % high.abs_diff(low).max(1)) as i64)))
            }
            _ => Err("`rnd` takes nothing, or two integers with the lower first".into()),
        }
    }
}
