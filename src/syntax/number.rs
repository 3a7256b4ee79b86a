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
    let (mut value, mut has_digits) = (0u64, false);
    for &digit in digits {
        let worth = DIGITS[usize::from(digit)];
        if worth < radix {
            let Some(more) = value.checked_mul(radix.into()).and_then(|high| high.checked_add(worth.into()))
            else {
                return Err("it is too large".into());
            };
            (value, has_digits) = (more, true);
        } else if digit != b'_' && digit != b'\'' {
            return Err(not_a_digit(digit, radix));
        }
    }
    if has_digits { Ok(value) } else { Err("it has no digits".into()) }
}

#[cold]
fn not_a_digit(digit: u8, radix: u8) -> String {
    format!("`{}` is not a digit in base {radix}", char::from(digit))
}

/// What each byte is worth as a digit.
static DIGITS: [u8; 256] = {
    let (mut digits, mut byte) = ([u8::MAX; 256], 0);
    while byte < 256 {
        if let Some(worth) = (byte as u8 as char).to_digit(16) {
            digits[byte] = worth as u8;
        }
        byte += 1;
    }
    digits
};
