//! The load file of Atari 8-bit computers.

#[cfg(test)]
mod tests;

use std::fmt;

use crate::limits::XEX_SEGMENTS;

pub const MARKER: [u8; 2] = [0xFF, 0xFF];
/// What Atari DOS 1 has in place of the marker.
pub const DOS_1_SIGNATURE: [u8; 2] = [0x84, 0x09];
/// DOS jumps through this vector once the file is loaded.
pub const RUN_VECTOR: u16 = 0x02E0;
/// DOS calls through this vector after any segment that sets it.
pub const INIT_VECTOR: u16 = 0x02E2;

/// A file to write. Add to it in source order, then call [`Xex::write`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Xex {
    parts: Vec<Part>,
    /// Stored by a final segment.
    pub run: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Segment { address: u16, bytes: Vec<u8> },
    Init(u16),
    Raw(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum XexError {
    PastEndOfMemory { address: u16, size: usize },
    RawWithoutInit,
    Empty,
}

impl fmt::Display for XexError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::PastEndOfMemory { address, size } => write!(
                f,
                "the {size} bytes at ${address:04X} run {} past $FFFF",
                usize::from(address) + size - 0x1_0000
            ),
            Self::RawWithoutInit => write!(
                f,
                "a raw block must follow an init address: only the routine there can read it, and DOS would \
                 take it for a segment"
            ),
            Self::Empty => write!(f, "there is nothing to put in the XEX file"),
        }
    }
}

impl Xex {
    /// Adds bytes to load at `address`. They extend the last segment if it ends just there.
    pub fn add_bytes(&mut self, address: u16, bytes: &[u8]) -> Result<(), XexError> {
        if usize::from(address) + bytes.len() > 0x1_0000 {
            return Err(XexError::PastEndOfMemory { address, size: bytes.len() });
        }
        match self.parts.last_mut() {
            _ if bytes.is_empty() => {}
            Some(Part::Segment { address: start, bytes: last })
                if usize::from(*start) + last.len() == usize::from(address) =>
            {
                last.extend_from_slice(bytes)
            }
            _ => self.parts.push(Part::Segment { address, bytes: bytes.to_vec() }),
        }
        Ok(())
    }

    /// Has DOS call `address` before it loads on.
    pub fn add_init(&mut self, address: u16) {
        self.parts.push(Part::Init(address));
    }

    /// Adds bytes with no segment header, for the init routine just before them to read.
    pub fn add_raw(&mut self, bytes: &[u8]) -> Result<(), XexError> {
        let follows_init = self.parts.last().is_some_and(|part| match part {
            Part::Segment { address, bytes } => vector(*address, bytes, INIT_VECTOR).is_some(),
            Part::Init(_) | Part::Raw(_) => true,
        });
        if !follows_init {
            return Err(XexError::RawWithoutInit);
        }
        self.parts.push(Part::Raw(bytes.to_vec()));
        Ok(())
    }

    pub fn write(&self) -> Result<Vec<u8>, XexError> {
        if self.parts.is_empty() && self.run.is_none() {
            return Err(XexError::Empty);
        }
        let mut file = MARKER.to_vec();
        for part in &self.parts {
            match part {
                Part::Segment { address, bytes } => write_segment(&mut file, *address, bytes),
                Part::Init(address) => write_segment(&mut file, INIT_VECTOR, &address.to_le_bytes()),
                Part::Raw(bytes) => file.extend_from_slice(bytes),
            }
        }
        if let Some(address) = self.run {
            write_segment(&mut file, RUN_VECTOR, &address.to_le_bytes());
        }
        Ok(file)
    }
}

fn write_segment(file: &mut Vec<u8>, address: u16, bytes: &[u8]) {
    // A reader skips one marker, and would otherwise take this address for it.
    if address == 0xFFFF && file.len() > MARKER.len() {
        file.extend(MARKER);
    }
    file.extend(address.to_le_bytes());
    file.extend((address + (bytes.len() - 1) as u16).to_le_bytes());
    file.extend_from_slice(bytes);
}

/// The word that bytes loaded at `address` leave at `vector`, if they cover it.
fn vector(address: u16, bytes: &[u8], vector: u16) -> Option<u16> {
    word(bytes, vector.checked_sub(address)?.into())
}

fn word(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// A file as far as it can be read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct XexFile<'a> {
    pub blocks: Vec<Block<'a>>,
    /// What stopped the reading, and at which offset.
    pub damage: Option<(usize, Damage)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block<'a> {
    /// Of the segment's addresses, or of a raw block's first byte.
    pub offset: usize,
    /// `None` for a raw block.
    pub address: Option<u16>,
    pub bytes: &'a [u8],
    /// Whether `FF FF` stands again before it.
    pub repeats_marker: bool,
}

impl Block<'_> {
    pub fn init(&self) -> Option<u16> {
        vector(self.address?, self.bytes, INIT_VECTOR)
    }

    pub fn run(&self) -> Option<u16> {
        vector(self.address?, self.bytes, RUN_VECTOR)
    }

    fn end(&self) -> usize {
        self.offset + if self.address.is_some() { 4 } else { 0 } + self.bytes.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    NoMarker,
    Dos1,
    MadsObject,
    ShortHeader,
    Backwards { first: u16, last: u16 },
    ShortSegment { first: u16, last: u16, missing: usize },
    TooManyBlocks,
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoMarker => write!(f, "the file does not start with FF FF"),
            Self::Dos1 => write!(
                f,
                "the signature 84 09 marks an Atari DOS 1 file, which later DOSes do not load and nexasm \
                 does not read"
            ),
            Self::MadsObject => {
                write!(f, "the signature `MR` marks a MADS object file, which has yet to be linked")
            }
            Self::TooManyBlocks => {
                write!(f, "the file has more than the {XEX_SEGMENTS} segments that nexasm reads")
            }
            Self::ShortHeader => write!(f, "the file ends where a segment's two addresses should be"),
            Self::Backwards { first, last } => {
                write!(f, "a segment ends at ${last:04X}, before its start at ${first:04X}")
            }
            Self::ShortSegment { first, last, missing } => {
                write!(
                    f,
                    "the file is cut short: segment ${first:04X}-${last:04X} lacks {missing} of its bytes"
                )
            }
        }
    }
}

/// Lists the blocks. What cannot be read straight after an init segment is a raw block, not damage.
pub fn read(file: &[u8]) -> XexFile<'_> {
    let foreign = match file {
        [0xFF, 0xFF, 0, 0, _, _, b'M', b'R', ..] => Some((6, Damage::MadsObject)),
        _ if file.starts_with(&MARKER) => None,
        _ if file.starts_with(&DOS_1_SIGNATURE) => Some((0, Damage::Dos1)),
        _ => Some((0, Damage::NoMarker)),
    };
    if foreign.is_some() {
        return XexFile { blocks: Vec::new(), damage: foreign };
    }
    let mut blocks: Vec<Block> = Vec::new();
    loop {
        let offset = blocks.last().map_or(0, Block::end);
        if offset == file.len() {
            return XexFile { blocks, damage: None };
        }
        if blocks.len() == XEX_SEGMENTS {
            return XexFile { blocks, damage: Some((offset, Damage::TooManyBlocks)) };
        }
        match read_segment(file, offset) {
            Ok(segment) => blocks.push(segment),
            Err(_) if blocks.last().is_some_and(|block| block.init().is_some()) => {
                blocks.push(raw_block(file, offset));
            }
            Err(damage) => return XexFile { blocks, damage: Some(damage) },
        }
    }
}

fn read_segment(file: &[u8], start: usize) -> Result<Block<'_>, (usize, Damage)> {
    let has_marker = file[start..].starts_with(&MARKER);
    let offset = if has_marker { start + MARKER.len() } else { start };
    let (first, last) =
        word(file, offset).zip(word(file, offset + 2)).ok_or((offset, Damage::ShortHeader))?;
    let size = usize::from(last.checked_sub(first).ok_or((offset, Damage::Backwards { first, last }))?) + 1;
    let rest = &file[offset + 4..];
    let bytes = rest
        .get(..size)
        .ok_or_else(|| (offset, Damage::ShortSegment { first, last, missing: size - rest.len() }))?;
    Ok(Block { offset, address: Some(first), bytes, repeats_marker: has_marker && start > 0 })
}

/// Only the init routine knows where a raw block ends, but a closing run segment is plain to see.
fn raw_block(file: &[u8], offset: usize) -> Block<'_> {
    let bytes = match &file[offset..] {
        [raw @ .., 0xE0, 0x02, 0xE1, 0x02, _, _] if !raw.is_empty() => raw,
        all => all,
    };
    Block { offset, address: None, bytes, repeats_marker: false }
}

impl XexFile<'_> {
    /// The last run address that a segment sets.
    pub fn run(&self) -> Option<u16> {
        self.blocks.iter().rev().find_map(Block::run)
    }
}
