//! From a file's bytes to text that the lexers can read: UTF-8 or an 8-bit code page, with LF or CR LF.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

pub struct Text {
    pub bytes: SharedText,
    /// False for an 8-bit code page, whose bytes are kept as they are.
    pub is_utf8: bool,
}

/// The start of a file's bytes, which those who have read the file share.
pub struct SharedText {
    whole: Arc<Vec<u8>>,
    length: usize,
}

impl Deref for SharedText {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.whole[..self.length]
    }
}

/// The file is not a source. Displays as the reason.
#[derive(Debug)]
pub struct NotText(&'static str);

impl fmt::Display for NotText {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "it is not a text file: {}", self.0)
    }
}

const CTRL_Z: u8 = 0x1A;
const SIGNATURES: [(&[u8], &str); 6] = [
    (b"\x89PNG\r\n", "it is a PNG picture"),
    (b"NextV1.", "it is a NEX file, which `nexasm inspect` reads"),
    (b"PLUS3DOS\x1A", "it has a +3DOS header"),
    (b"PK\x03\x04", "it is a ZIP archive or an office document"),
    (b"%PDF-", "it is a PDF document"),
    (b"{\\rtf", "it is rich text; save it as plain text"),
];

pub fn decode(bytes: impl Into<Arc<Vec<u8>>>) -> Result<Text, NotText> {
    let mut bytes = bytes.into();
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(NotText(what));
    }
    if let Some(wide) = decode_wide(&bytes) {
        bytes = Arc::new(wide.into_bytes());
    }
    if bytes.starts_with("\u{FEFF}".as_bytes()) {
        Arc::make_mut(&mut bytes).drain(..3);
    }
    // CP/M pads its last sector with Ctrl-Z or zeros.
    let is_padding = |byte: &&u8| matches!(**byte, CTRL_Z | 0 | b'\n' | b'\r');
    let padding = bytes.iter().rev().take_while(is_padding).count();
    let length = bytes.len() - padding;
    if length == 0 && padding > 256 || looks_binary(&bytes[..length]) {
        return Err(NotText("it holds zero bytes and control characters"));
    }
    let is_lone_return = |byte: u8, next: u8| (byte == b'\r') & (next != b'\n');
    let pairs = bytes.iter().zip(bytes.get(1..length).unwrap_or_default());
    if memchr::memchr(b'\r', &bytes).is_some()
        && pairs.fold(false, |found, (&byte, &next)| found | is_lone_return(byte, next))
    {
        let bytes = Arc::make_mut(&mut bytes);
        for at in 1..length {
            if is_lone_return(bytes[at - 1], bytes[at]) {
                bytes[at - 1] = b'\n';
            }
        }
    }
    let bytes = SharedText { whole: bytes, length };
    Ok(Text { is_utf8: str::from_utf8(&bytes).is_ok(), bytes })
}

/// A stray zero in a comment is not enough; old sources have those.
fn looks_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(1024)];
    let odd = start.iter().filter(|&&byte| byte < 8 || (14..26).contains(&byte) || (28..32).contains(&byte));
    memchr::memchr(0, start).is_some() && odd.count() * 25 > start.len()
}

/// UTF-16 or UTF-32, known by its mark; UTF-16 also by the zero beside each of its first characters.
fn decode_wide(bytes: &[u8]) -> Option<String> {
    let zeros_from = |first: usize| {
        let mut pairs = bytes.chunks_exact(2).take(4);
        bytes.len() >= 6 && pairs.all(|pair| pair[first] == 0 && matches!(pair[1 - first], 9..=13 | 32..127))
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let characters = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
        characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let unit = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => return Some(utf32(u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, ..] => return Some(utf32(u32::from_be_bytes)),
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ if zeros_from(1) => u16::from_le_bytes,
        _ if zeros_from(0) => u16::from_be_bytes,
        _ => return None,
    };
    let characters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)));
    Some(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}
