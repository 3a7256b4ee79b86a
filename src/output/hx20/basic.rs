//! The frame of a tokenised BASIC program. The tokens themselves are not judged.

use std::fmt;

pub(super) const MARK: u8 = 0xFF;
const FIRST_LINE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicError {
    NoHeader,
    UnfinishedLine { offset: usize },
    NoEnd { offset: usize },
    WrongLength { stated: usize, found: usize },
    AfterEnd { offset: usize },
}

impl BasicError {
    /// Where in the program the fault is.
    pub fn offset(self) -> usize {
        match self {
            Self::NoHeader => 0,
            Self::WrongLength { .. } => 1,
            Self::UnfinishedLine { offset } | Self::NoEnd { offset } | Self::AfterEnd { offset } => offset,
        }
    }
}

impl fmt::Display for BasicError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the tokenised BASIC is malformed at its byte {}: ", self.offset())?;
        match self {
            Self::NoHeader => write!(f, "it must start with $FF and a two-byte length"),
            Self::UnfinishedLine { .. } => write!(f, "the line there has no closing zero"),
            Self::NoEnd { .. } => write!(f, "the two zeros that end a program are missing"),
            Self::WrongLength { stated, found } => {
                write!(f, "its length is given as {stated}, but the program has {found} bytes")
            }
            Self::AfterEnd { .. } => write!(f, "more bytes follow the two zeros that end the program"),
        }
    }
}

/// Walks the program and counts its lines.
pub(super) fn count_lines(program: &[u8]) -> Result<usize, BasicError> {
    let &[MARK, high, low, ..] = program else { return Err(BasicError::NoHeader) };
    let (mut offset, mut lines) = (FIRST_LINE, 0);
    loop {
        match &program[offset..] {
            [0, 0, ..] => break,
            [] | [0] => return Err(BasicError::NoEnd { offset }),
            line => {
                // The link and the line number come first, and may hold zeros.
                let tokens = line.iter().skip(4).position(|&byte| byte == 0);
                offset += 4 + tokens.ok_or(BasicError::UnfinishedLine { offset })? + 1;
                lines += 1;
            }
        }
    }
    let end = offset + 2;
    // Tapes and disks pad a file to a whole block.
    if let Some(extra) = program[end..].iter().position(|byte| !matches!(byte, 0 | 0x1A)) {
        return Err(BasicError::AfterEnd { offset: end + extra });
    }
    let (stated, found) = (usize::from(u16::from_be_bytes([high, low])), end - FIRST_LINE);
    if !(found..=program.len() - FIRST_LINE).contains(&stated) {
        return Err(BasicError::WrongLength { stated, found });
    }
    Ok(lines)
}
