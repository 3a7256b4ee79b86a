//! Writing numbers and users' text into a report, without the cost of `format!`.

use crate::limits;

#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

pub trait Text {
    /// With at least `digits` digits.
    fn hex(&mut self, number: u32, digits: usize);
    fn decimal(&mut self, number: i64);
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
        self.extend(
            (0..digits).rev().map(|place| b"0123456789ABCDEF"[(number >> (4 * place) & 15) as usize]),
        );
    }

    #[inline]
    fn decimal(&mut self, number: i64) {
        if number < 0 {
            self.push(b'-');
        }
        let (start, mut rest) = (self.len(), number.unsigned_abs());
        while rest > 0 || self.len() == start {
            self.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self[start..].reverse();
    }

    #[inline]
    fn pad_to(&mut self, end: usize) {
        self.resize(self.len().max(end), b' ');
    }

    fn escaped(&mut self, text: &[u8], reserved: &[u8]) {
        for &byte in text {
            if byte.is_ascii_control() || reserved.iter().any(|&other| other == byte) {
                self.push(b'%');
                self.hex(byte.into(), 2);
            } else {
                self.push(byte);
            }
        }
    }

    #[inline]
    fn plain(&mut self, text: &[u8]) {
        self.extend(
            text.iter().map(|&byte| if byte.is_ascii_control() && byte != b'\t' { b' ' } else { byte }),
        );
    }

    #[inline]
    fn check_size(&self) -> Result<(), TooLarge> {
        if self.len() > limits::FILE_SIZE { Err(TooLarge) } else { Ok(()) }
    }
}
