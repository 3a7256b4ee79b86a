//! Finds the blocks of any NEX file, sound or not.

use std::fmt;

use super::header::MAGIC;
use super::{BANK_SIZE, COPPER_SIZE, HEADER_SIZE, Header, Nex, bank_order, checksum};
use crate::picture::{Palette, ScreenMode};

/// A file as its header describes it.
#[derive(Clone, Debug)]
pub struct NexFile<'a> {
    pub header: Header,
    /// Every block that the header announces, in order, even past the end of a short file.
    pub blocks: Vec<Block<'a>>,
    /// What follows the last block.
    pub appended: &'a [u8],
    header_bytes: &'a [u8; HEADER_SIZE],
    body: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block<'a> {
    pub kind: BlockKind,
    pub offset: usize,
    /// Fewer than [`BlockKind::size`] if the file is cut short.
    pub bytes: &'a [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Palette,
    Screen(ScreenMode),
    Copper,
    Bank(u8),
}

impl BlockKind {
    pub fn size(self) -> usize {
        match self {
            Self::Palette => Palette::SIZE,
            Self::Screen(mode) => mode.size(),
            Self::Copper => COPPER_SIZE,
            Self::Bank(_) => BANK_SIZE,
        }
    }
}

impl fmt::Display for BlockKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Palette => write!(f, "palette"),
            Self::Screen(mode) => write!(f, "{mode} screen"),
            Self::Copper => write!(f, "copper code"),
            Self::Bank(bank) => write!(f, "bank {bank}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadError {
    NotNex,
    ShortHeader(usize),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotNex => write!(f, "the file does not start with `Next`"),
            Self::ShortHeader(size) => {
                write!(f, "the file is cut short: it has {size} of its header's {HEADER_SIZE} bytes")
            }
        }
    }
}

/// Fails only when there is no header. Any other fault is left for the caller to find.
pub fn read(bytes: &[u8]) -> Result<NexFile<'_>, ReadError> {
    if !bytes.starts_with(MAGIC) {
        return Err(ReadError::NotNex);
    }
    let (header_bytes, body) = bytes.split_first_chunk().ok_or(ReadError::ShortHeader(bytes.len()))?;
    let header = Header::from_bytes(header_bytes);

    let mut kinds: Vec<_> = header.screens().into_iter().map(BlockKind::Screen).collect();
    if header.has_v1_3_fields() && header.has_copper != 0 {
        kinds.push(BlockKind::Copper);
    }
    kinds.extend(bank_order().filter(|&bank| header.has_bank(bank)).map(BlockKind::Bank));
    let spare = body.len().saturating_sub(kinds.iter().map(|kind| kind.size()).sum());
    if has_palette(&header, spare) {
        kinds.insert(0, BlockKind::Palette);
    }

    let mut blocks = Vec::new();
    let (mut offset, mut rest) = (HEADER_SIZE, body);
    for kind in kinds {
        let (bytes, after) = rest.split_at(kind.size().min(rest.len()));
        blocks.push(Block { kind, offset, bytes });
        (offset, rest) = (offset + kind.size(), after);
    }
    Ok(NexFile { header, blocks, appended: rest, header_bytes, body })
}

/// `spare` counts the bytes that the other blocks leave over.
fn has_palette(header: &Header, spare: usize) -> bool {
    let (nexload, nexload2) = (header.nexload_reads_palette(), header.nexload2_reads_palette());
    if header.has_v1_3_fields() || nexload == nexload2 {
        return nexload2;
    }
    // The loaders disagree, so the file's size tells which one it was made for.
    match spare {
        0 => false,
        Palette::SIZE => true,
        _ => nexload,
    }
}

impl<'a> NexFile<'a> {
    pub fn block(&self, kind: BlockKind) -> Option<&'a [u8]> {
        self.blocks.iter().find(|block| block.kind == kind).map(|block| block.bytes)
    }

    /// Where the last block ends, which is past the end of a file that is cut short.
    pub fn end_of_blocks(&self) -> usize {
        self.blocks.last().map_or(HEADER_SIZE, |block| block.offset + block.kind.size())
    }

    /// Where the first bank starts, or would.
    pub fn first_bank_offset(&self) -> usize {
        let first = self.blocks.iter().find(|block| matches!(block.kind, BlockKind::Bank(_)));
        first.map_or(self.end_of_blocks(), |block| block.offset)
    }

    /// The checksum that these bytes should have.
    pub fn computed_checksum(&self) -> u32 {
        checksum(self.header_bytes, self.body)
    }

    /// What sjasmplus 1.23.1 stores instead: it sums the header as `SAVENEX OPEN` left it.
    pub fn sjasmplus_checksum(&self) -> u32 {
        let Header { pc, sp, entry_bank, .. } = self.header;
        let opened = Nex { pc, sp, entry_bank, ..Nex::sjasmplus() };
        checksum(&opened.header(0).to_bytes(), self.body)
    }
}
