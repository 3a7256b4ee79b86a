//! Spectrum tape images. A TAP file is its blocks end to end, so each function returns bytes to append.
//!
//! `SAVETAP` takes a length of 0, or one that runs past $FFFF, to mean "up to the end of memory".

use std::fmt;

use super::plus3dos::FileType;

/// The flag of a data block, and the default of `TAPOUT` and `SAVETAP HEADLESS`.
pub const DATA_FLAG: u8 = 0xFF;
const HEADER_FLAG: u8 = 0;
/// A block's 16-bit length counts its flag and its parity byte too.
pub const MAX_BLOCK: usize = 0xFFFF - 2;
/// As a first line: do not run. The ROM also leaves it in a header's unused word.
const UNUSED: u16 = 0x8000;

/// What a header says of the block after it. `None` (in a source, any negative number) is the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// By default it does not run, and has no variables.
    Basic {
        first_line: Option<u16>,
        size_without_variables: Option<u16>,
    },
    /// The variable is a letter in either case, or 1 to 26; A by default.
    Numbers {
        variable: Option<u8>,
    },
    Characters {
        variable: Option<u8>,
    },
    Code {
        load_address: u16,
        third_word: Option<u16>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TapError {
    TooLong(usize),
    FirstLine(u16),
    Variable(u8),
}

impl fmt::Display for TapError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooLong(size) => {
                write!(f, "a tape block holds {MAX_BLOCK} bytes; {size} are {} too many", size - MAX_BLOCK)
            }
            Self::FirstLine(line) => write!(f, "BASIC cannot start at line {line}: the highest is 16383"),
            Self::Variable(code) => {
                write!(f, "an array is named by a letter from A to Z, and {code} is none")
            }
        }
    }
}

/// One block with no header: `TAPOUT` … `TAPEND`, or `SAVETAP HEADLESS`.
pub fn block(flag: u8, bytes: &[u8]) -> Result<Vec<u8>, TapError> {
    if bytes.len() > MAX_BLOCK {
        return Err(TapError::TooLong(bytes.len()));
    }
    let parity = bytes.iter().fold(flag, |parity, byte| parity ^ byte);
    Ok([&(bytes.len() as u16 + 2).to_le_bytes(), [flag].as_slice(), bytes, &[parity]].concat())
}

/// A header block and its data block. The name is cut or padded to ten bytes.
pub fn file(name: &[u8], header: Header, bytes: &[u8]) -> Result<Vec<u8>, TapError> {
    let data = block(DATA_FLAG, bytes)?;
    let size = bytes.len() as u16;
    let (file_type, second_word, third_word) = match header {
        Header::Basic { first_line: Some(line @ 0x4000..), .. } if line != UNUSED => {
            return Err(TapError::FirstLine(line));
        }
        Header::Basic { first_line, size_without_variables } => {
            (FileType::Program, first_line.unwrap_or(UNUSED), size_without_variables.unwrap_or(size))
        }
        Header::Numbers { variable } => (FileType::NumberArray, array_name(0x80, variable)?, UNUSED),
        Header::Characters { variable } => (FileType::CharacterArray, array_name(0xC0, variable)?, UNUSED),
        Header::Code { load_address, third_word } => {
            (FileType::Code, load_address, third_word.unwrap_or(UNUSED))
        }
    };
    let mut fields = vec![file_type as u8];
    fields.extend(name.iter().chain(&[b' '; 10]).take(10));
    fields.extend([size, second_word, third_word].into_iter().flat_map(u16::to_le_bytes));
    Ok([block(HEADER_FLAG, &fields)?, data].concat())
}

/// BASIC names a variable by its kind in the top three bits and its letter in the low five.
fn array_name(kind: u8, variable: Option<u8>) -> Result<u16, TapError> {
    let code = variable.unwrap_or(1).max(1);
    match code & 0x1F {
        letter @ 1..=26 => Ok(u16::from(kind | letter) << 8),
        _ => Err(TapError::Variable(code)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_has_a_header_and_a_data_block() {
        let tape = file(b"ROM", Header::Code { load_address: 0, third_word: None }, &[0xF3, 0xAF]).unwrap();
        assert_eq!(tape, b"\x13\0\0\x03ROM       \x02\0\0\0\0\x80\xF1\x04\0\xFF\xF3\xAF\xA3");
    }

    #[test]
    fn header_words_follow_the_type() {
        let words = |header| file(b"a long name, cut", header, &[0; 5]).map(|tape| tape[16..20].to_vec());
        let basic = |first_line| Header::Basic { first_line, size_without_variables: None };
        assert_eq!(words(basic(None)).unwrap(), [0, 0x80, 5, 0]);
        assert_eq!(words(basic(Some(10))).unwrap(), [10, 0, 5, 0]);
        assert_eq!(words(basic(Some(16384))), Err(TapError::FirstLine(16384)));
        assert_eq!(words(Header::Numbers { variable: None }).unwrap(), [0, 0x81, 0, 0x80]);
        assert_eq!(words(Header::Characters { variable: Some(b'm') }).unwrap(), [0, 0xCD, 0, 0x80]);
        assert_eq!(words(Header::Numbers { variable: Some(b'[') }), Err(TapError::Variable(b'[')));
    }

    #[test]
    fn a_block_cannot_outgrow_its_length_field() {
        assert_eq!(block(0, &[0; MAX_BLOCK]).unwrap()[..2], [0xFF, 0xFF]);
        assert_eq!(block(0, &[0; MAX_BLOCK + 1]), Err(TapError::TooLong(65534)));
    }
}
