//! Writing numbers and users' text into a report, without the cost of `format!`.

use crate::limits;
use crate::syntax::scan::push_start;

#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

pub trait Text {
    /// With at least `digits` digits, from 1 to 8.
    fn hex(&mut self, number: u32, digits: usize);
    /// For a number of up to 32 bits, with or without a sign.
    fn decimal(&mut self, number: i64);
    /// With spaces before it, up to `width` characters.
    fn column(&mut self, number: u32, width: usize);
    /// Spaces up to the length `end`.
    fn pad_to(&mut self, end: usize);
    /// With `%XX` for each control character and each byte of `reserved`.
    fn escaped(&mut self, text: &[u8], reserved: &[u8]);
    /// With a space for each control character but the tab.
    fn plain(&mut self, text: &[u8]);
    fn check_size(&self) -> Result<(), TooLarge>;
}

impl Text for Vec<u8> {
    #[inline]
    fn hex(&mut self, number: u32, digits: usize) {
        let digits = digits.max(8 - number.leading_zeros() as usize / 4);
        let aligned = number << (32 - 4 * digits);
        let all =
            std::array::from_fn(|place| b"0123456789ABCDEF"[(aligned >> (28 - 4 * place) & 15) as usize]);
        push_start::<8>(self, all, digits);
    }

    #[inline]
    fn decimal(&mut self, number: i64) {
        if number < 0 {
            self.push(b'-');
        }
        self.column(number.unsigned_abs() as u32, 0);
    }

    #[inline]
    fn column(&mut self, mut number: u32, width: usize) {
        let digits = number.checked_ilog10().unwrap_or(0) as usize + 1;
        let (mut all, length) = ([b' '; 16], digits.max(width));
        for digit in all[length - digits..length].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
        }
        push_start(self, all, length);
    }

    #[inline]
    fn pad_to(&mut self, end: usize) {
        while self.len() < end {
            push_start(self, [b' '; 48], (end - self.len()).min(48));
        }
    }

    fn escaped(&mut self, text: &[u8], reserved: &[u8]) {
        for &byte in text {
            if byte.is_ascii_control() || reserved.contains(&byte) {
                self.push(b'%');
                self.hex(byte.into(), 2);
            } else {
                self.push(byte);
            }
        }
    }

    #[inline]
    fn plain(&mut self, text: &[u8]) {
        let is_control = |byte: u8| (byte < b' ') & (byte != b'\t') | (byte == 0x7F);
        let start = self.len();
        self.extend_from_slice(text);
        // With no early exit, this is done many bytes at a time.
        if text.iter().fold(false, |found, &byte| found | is_control(byte)) {
            self[start..].iter_mut().filter(|byte| is_control(**byte)).for_each(|byte| *byte = b' ');
        }
    }

    #[inline]
    fn check_size(&self) -> Result<(), TooLarge> {
        if self.len() > limits::FILE_SIZE { Err(TooLarge) } else { Ok(()) }
    }
}

pub fn xml_escaped(text: &str) -> String {
    crate::diagnostic::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
