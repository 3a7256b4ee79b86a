//! The 128-byte header that +3DOS and NextZXOS put before a file's contents.

const HEADER_SIZE: usize = 128;
const SIGNATURE: &[u8] = b"PLUS3DOS\x1A";
const ISSUE_AND_VERSION: [u8; 2] = [1, 0];

/// What BASIC takes the contents for. Tape headers use the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    Program = 0,
    NumberArray = 1,
    CharacterArray = 2,
    Code = 3,
}

impl FileType {
    pub fn from_number(number: i64) -> Option<Self> {
        [Self::Program, Self::NumberArray, Self::CharacterArray, Self::Code]
            .into_iter()
            .find(|&file_type| file_type as i64 == number)
    }
}

/// The file that `SAVE3DOS` writes for `contents` taken from `address`.
///
/// `second_word` is a program's first line or code's load address, and `third_word` a program's length
/// without its variables. `None` (in a source, also -1) gives sjasmplus's default.
pub fn write(
    contents: &[u8],
    address: u16,
    file_type: FileType,
    second_word: Option<u16>,
    third_word: Option<u16>,
) -> Vec<u8> {
    let size = contents.len() as u16;
    let second_word = second_word.unwrap_or(match file_type {
        FileType::Program => 0x8000,
        FileType::NumberArray | FileType::CharacterArray => 0xFFFF,
        FileType::Code => address,
    });
    let mut file = [
        SIGNATURE,
        &ISSUE_AND_VERSION,
        &((HEADER_SIZE + contents.len()) as u32).to_le_bytes(),
        &[file_type as u8],
        &size.to_le_bytes(),
        &second_word.to_le_bytes(),
        &third_word.unwrap_or(size).to_le_bytes(),
    ]
    .concat();
    file.resize(HEADER_SIZE - 1, 0);
    file.push(file.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte)));
    file.extend_from_slice(contents);
    file
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_loads_where_it_came_from() {
        let file = write(&[1, 2, 3], 0x8000, FileType::Code, None, None);
        assert_eq!(&file[..22], b"PLUS3DOS\x1A\x01\x00\x83\0\0\0\x03\x03\x00\x00\x80\x03\x00");
        assert_eq!(file[127..], [0x84, 1, 2, 3]);
    }

    #[test]
    fn the_second_word_defaults_by_type() {
        let words = |file_type, second| write(&[0], 0x1234, file_type, second, Some(7))[18..22].to_vec();
        assert_eq!(words(FileType::Program, None), [0, 0x80, 7, 0]);
        assert_eq!(words(FileType::Program, Some(30)), [30, 0, 7, 0]);
        assert_eq!(words(FileType::NumberArray, None), [0xFF, 0xFF, 7, 0]);
    }
}
