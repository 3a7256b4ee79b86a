//! Integer literals, in every notation of either dialect.

/// `Err` holds the reason, for a message.
pub fn parse_integer(text: &[u8]) -> Result<u64, String> {
    let is_binary = |digits: &[u8]| digits.iter().all(|digit| matches!(digit, b'0' | b'1' | b'_' | b'\''));
    let (radix, digits) = match text {
        [b'$' | b'#', digits @ ..] | [b'0', b'x' | b'X', digits @ ..] | [digits @ .., b'h' | b'H'] => {
            (16, digits)
        }
        [b'%', digits @ ..] => (2, digits),
        [b'0', b'b' | b'B', digits @ ..] if !digits.is_empty() && is_binary(digits) => (2, digits),
        [b'0', b'q' | b'Q', digits @ ..] if !digits.is_empty() => (8, digits),
        [digits @ .., b'b' | b'B'] => (2, digits),
        [digits @ .., b'q' | b'Q' | b'o' | b'O'] => (8, digits),
        [digits @ .., b'd' | b'D'] | digits => (10, digits),
    };
    let mut value = None;
    for &digit in digits.iter().filter(|&&digit| digit != b'_' && digit != b'\'') {
        let Some(digit) = char::from(digit).to_digit(radix) else {
            return Err(format!("`{}` is not a digit in base {radix}", char::from(digit)));
        };
        let shifted = value.unwrap_or(0u64).checked_mul(radix.into());
        value = Some(shifted.and_then(|high| high.checked_add(digit.into())).ok_or("it is too large")?);
    }
    value.ok_or_else(|| "it has no digits".into())
}
