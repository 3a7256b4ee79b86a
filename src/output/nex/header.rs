//! The 512-byte header, field by field, with no value judged.

use std::fmt;

use super::{BANK_COUNT, COPPER_SIZE, HEADER_SIZE};
use crate::picture::ScreenMode;

pub(super) const MAGIC: &[u8; 4] = b"Next";

/// Offset 10: bits that are not a screen of their own.
pub(super) const EXTENDED_SCREEN: u8 = 64;
pub(super) const NO_PALETTE: u8 = 128;
/// Offset 10: the screens of V1.0 to V1.2, in the order in which a file stores them.
pub(super) const SCREEN_BITS: [(u8, ScreenMode); 5] = [
    (1, ScreenMode::Layer2),
    (2, ScreenMode::Ula),
    (4, ScreenMode::LoRes),
    (8, ScreenMode::HiRes),
    (16, ScreenMode::HiColour),
];
/// Offset 152: the screens of V1.3.
pub(super) const EXTENDED_SCREENS: [(u8, ScreenMode); 2] =
    [(1, ScreenMode::Layer2At320), (2, ScreenMode::Layer2At640)];
pub(super) const TILEMAP_SCREEN: u8 = 3;

/// A version of the format. It displays as `V1.2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V1_0,
    V1_1,
    V1_2,
    V1_3,
}

impl Version {
    /// Reads `1.2` or `V1.2`.
    pub fn from_name(name: &str) -> Option<Self> {
        let number = name.strip_prefix(['V', 'v']).unwrap_or(name);
        [Self::V1_0, Self::V1_1, Self::V1_2, Self::V1_3]
            .into_iter()
            .find(|version| &version.text()[1..] == number.as_bytes())
    }

    pub(super) fn text(self) -> [u8; 4] {
        [b'V', b'1', b'.', b'0' + self as u8]
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "V1.{}", *self as u8)
    }
}

/// The header as stored. Flags stay bytes, since files hold values other than 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub version_text: [u8; 4],
    pub ram: u8,
    pub bank_count: u8,
    pub screen_bits: u8,
    pub border: u8,
    pub sp: u16,
    pub pc: u16,
    /// Once meant to count further files; no loader reads it.
    pub extra_files: u16,
    pub banks: [u8; BANK_COUNT as usize],
    pub bar: u8,
    pub bar_colour: u8,
    pub bank_delay: u8,
    pub start_delay: u8,
    pub preserve_registers: u8,
    pub core: [u8; 3],
    /// HiRes ink × 8, or a wide screen's palette offset.
    pub screen_colour: u8,
    pub entry_bank: u8,
    pub file_handle: u16,
    pub keep_expansion_bus: u8,
    pub has_checksum: u8,
    pub first_bank_offset: u32,
    pub command_line_address: u16,
    pub command_line_size: u16,
    pub extended_screen: u8,
    pub has_copper: u8,
    pub tilemap_registers: [u8; 4],
    pub bar_row: u8,
    pub checksum: u32,
}

impl Header {
    pub(super) fn from_bytes(bytes: &[u8; HEADER_SIZE]) -> Self {
        fn field<const N: usize>(bytes: &[u8; HEADER_SIZE], offset: usize) -> [u8; N] {
            std::array::from_fn(|index| bytes[offset + index])
        }
        let word = |offset| u16::from_le_bytes(field(bytes, offset));
        Self {
            version_text: field(bytes, 4),
            ram: bytes[8],
            bank_count: bytes[9],
            screen_bits: bytes[10],
            border: bytes[11],
            sp: word(12),
            pc: word(14),
            extra_files: word(16),
            banks: field(bytes, 18),
            bar: bytes[130],
            bar_colour: bytes[131],
            bank_delay: bytes[132],
            start_delay: bytes[133],
            preserve_registers: bytes[134],
            core: field(bytes, 135),
            screen_colour: bytes[138],
            entry_bank: bytes[139],
            file_handle: word(140),
            keep_expansion_bus: bytes[142],
            has_checksum: bytes[143],
            first_bank_offset: u32::from_le_bytes(field(bytes, 144)),
            command_line_address: word(148),
            command_line_size: word(150),
            extended_screen: bytes[152],
            has_copper: bytes[153],
            tilemap_registers: field(bytes, 154),
            bar_row: bytes[158],
            checksum: u32::from_le_bytes(field(bytes, 508)),
        }
    }

    pub(super) fn to_bytes(&self) -> [u8; HEADER_SIZE] {
        let fields = [
            MAGIC.as_slice(),
            &self.version_text,
            &[self.ram, self.bank_count, self.screen_bits, self.border],
            &self.sp.to_le_bytes(),
            &self.pc.to_le_bytes(),
            &self.extra_files.to_le_bytes(),
            &self.banks,
            &[self.bar, self.bar_colour, self.bank_delay, self.start_delay, self.preserve_registers],
            &self.core,
            &[self.screen_colour, self.entry_bank],
            &self.file_handle.to_le_bytes(),
            &[self.keep_expansion_bus, self.has_checksum],
            &self.first_bank_offset.to_le_bytes(),
            &self.command_line_address.to_le_bytes(),
            &self.command_line_size.to_le_bytes(),
            &[self.extended_screen, self.has_copper],
            &self.tilemap_registers,
            &[self.bar_row],
        ]
        .concat();
        let mut bytes = [0; HEADER_SIZE];
        bytes[..fields.len()].copy_from_slice(&fields);
        bytes[HEADER_SIZE - 4..].copy_from_slice(&self.checksum.to_le_bytes());
        bytes
    }

    /// `None` for a version that nexasm does not know.
    pub fn version(&self) -> Option<Version> {
        str::from_utf8(&self.version_text).ok().and_then(Version::from_name)
    }

    /// As the file has it, known or not.
    pub fn version_name(&self) -> String {
        self.version_text.escape_ascii().to_string()
    }

    pub fn core_name(&self) -> String {
        self.core.map(|part| part.to_string()).join(".")
    }

    /// Whether the fields that V1.3 added count. The Next's own loader ignores them in an older file.
    pub fn has_v1_3_fields(&self) -> bool {
        self.version().is_none_or(|version| version >= Version::V1_3)
    }

    pub fn has_bank(&self, bank: u8) -> bool {
        self.banks.get(usize::from(bank)).is_some_and(|&flag| flag != 0)
    }

    /// The V1.3 screen's number (offset 152), if offset 10 says that there is one.
    pub fn extended_screen(&self) -> Option<u8> {
        (self.has_v1_3_fields() && self.screen_bits & EXTENDED_SCREEN != 0).then_some(self.extended_screen)
    }

    /// The bytes of the blocks that only V1.3 has, whatever version the file claims.
    pub fn size_of_v1_3_blocks(&self) -> usize {
        let is_announced =
            |&&(number, _): &&_| self.screen_bits & EXTENDED_SCREEN != 0 && self.extended_screen == number;
        let screen = EXTENDED_SCREENS.iter().find(is_announced).map_or(0, |(_, mode)| mode.size());
        screen + if self.has_copper != 0 { COPPER_SIZE } else { 0 }
    }

    pub fn has_tilemap_screen(&self) -> bool {
        self.extended_screen() == Some(TILEMAP_SCREEN)
    }

    /// The screens that have a block in the file, in the file's order.
    pub fn screens(&self) -> Vec<ScreenMode> {
        let classic = SCREEN_BITS.iter().filter(|(bit, _)| self.screen_bits & bit != 0);
        let wide = EXTENDED_SCREENS.iter().filter(|(number, _)| self.extended_screen() == Some(*number));
        classic.chain(wide).map(|&(_, mode)| mode).collect()
    }

    /// Whether `nexload`, the Next's own loader, reads a palette block: unless a screen rules it out.
    pub fn nexload_reads_palette(&self) -> bool {
        let ruled_out = self.screens().iter().any(|mode| !mode.takes_palette());
        self.screen_bits != 0 && self.screen_bits & NO_PALETTE == 0 && !ruled_out
    }

    /// Whether `nexload2` reads a palette block: if a screen can use it.
    pub fn nexload2_reads_palette(&self) -> bool {
        let wanted =
            self.screen_bits & EXTENDED_SCREEN != 0 || self.screens().iter().any(|mode| mode.takes_palette());
        wanted && self.screen_bits & NO_PALETTE == 0
    }
}
