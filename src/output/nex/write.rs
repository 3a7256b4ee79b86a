//! From a [`Nex`] to its bytes.

use std::fmt;

use super::header::{EXTENDED_SCREEN, EXTENDED_SCREENS, NO_PALETTE, SCREEN_BITS, TILEMAP_SCREEN};
use super::{
    BANK_COUNT, BANK_SIZE, COPPER_SIZE, Conventions, Feature, HEADER_SIZE, Header, Nex, Screen, Version,
    bank_order, checksum,
};
use crate::picture::ScreenMode;

/// Why a [`Nex`] cannot be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NexError {
    VersionTooLow { asked: Version, feature: Feature },
    NoSuchBank(u8),
    BankTooLong { bank: u8, size: usize },
    CopperTooLong(usize),
    ScreenSize { mode: ScreenMode, size: usize },
}

impl fmt::Display for NexError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::VersionTooLow { asked, feature } => {
                write!(f, "{feature} needs NEX {}, but {asked} was asked for", feature.version())
            }
            Self::NoSuchBank(bank) => {
                write!(f, "there is no bank {bank}: a NEX file has banks 0 to {}", BANK_COUNT - 1)
            }
            Self::BankTooLong { bank, size } => {
                write!(f, "bank {bank} has {size} bytes, {} more than its {BANK_SIZE}", size - BANK_SIZE)
            }
            Self::CopperTooLong(size) => write!(
                f,
                "the copper code has {size} bytes, {} more than the copper's {COPPER_SIZE}",
                size - COPPER_SIZE
            ),
            Self::ScreenSize { mode, size } => {
                write!(f, "a {mode} screen has {} bytes, not {size}", mode.size())
            }
        }
    }
}

impl Nex {
    /// The whole file.
    pub fn write(&self) -> Result<Vec<u8>, NexError> {
        self.check()?;
        let mut file = vec![0; HEADER_SIZE];
        if let Some(palette) = self.stored_palette() {
            file.extend_from_slice(palette.bytes());
        }
        if let Some(Screen::Picture { pixels, .. }) = &self.screen {
            file.extend_from_slice(pixels);
        }
        if let Some(copper) = &self.copper {
            append_padded(&mut file, copper, COPPER_SIZE);
        }
        let mut header = self.header(file.len() as u32);
        file.reserve(self.banks.len() * BANK_SIZE + self.appended.len());
        for bank in bank_order().filter_map(|number| self.banks.get(&number)) {
            append_padded(&mut file, bank, BANK_SIZE);
        }
        file.extend_from_slice(&self.appended);
        if self.checksum {
            header.checksum = checksum(&header.to_bytes(), &file[HEADER_SIZE..]);
        }
        file[..HEADER_SIZE].copy_from_slice(&header.to_bytes());
        Ok(file)
    }

    fn check(&self) -> Result<(), NexError> {
        let asked = self.file_version();
        // The most demanding feature, so that the version which the error names is enough.
        let feature = self.features().max_by_key(|feature| feature.version());
        if let Some(feature) = feature.filter(|feature| feature.version() > asked) {
            return Err(NexError::VersionTooLow { asked, feature });
        }
        if let Some(&bank) = self.banks.keys().chain([&self.entry_bank]).find(|&&bank| bank >= BANK_COUNT) {
            return Err(NexError::NoSuchBank(bank));
        }
        if let Some((&bank, bytes)) = self.banks.iter().find(|(_, bytes)| bytes.len() > BANK_SIZE) {
            return Err(NexError::BankTooLong { bank, size: bytes.len() });
        }
        if let Some(copper) = self.copper.as_ref().filter(|copper| copper.len() > COPPER_SIZE) {
            return Err(NexError::CopperTooLong(copper.len()));
        }
        match &self.screen {
            Some(Screen::Picture { mode, pixels, .. }) if pixels.len() != mode.size() => {
                Err(NexError::ScreenSize { mode: *mode, size: pixels.len() })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn header(&self, first_bank_offset: u32) -> Header {
        let version = self.file_version();
        let is_v1_3 = version == Version::V1_3;
        let default_bar_row = if self.screen.as_ref().is_some_and(Screen::is_wide) { 254 } else { 0 };
        let mut header = Header {
            version_text: version.text(),
            ram: self.ram.unwrap_or(0).max(self.expanded_bank().is_some().into()),
            bank_count: self.banks.len() as u8,
            screen_bits: if self.flags_no_palette() { NO_PALETTE } else { 0 },
            border: self.border,
            sp: self.sp,
            pc: self.pc,
            extra_files: 0,
            banks: std::array::from_fn(|bank| self.banks.contains_key(&(bank as u8)).into()),
            bar: self.bar,
            bar_colour: self.bar_colour,
            bank_delay: self.bank_delay,
            start_delay: self.start_delay,
            preserve_registers: self.preserve_registers,
            core: self.core,
            screen_colour: 0,
            entry_bank: self.entry_bank,
            file_handle: self.file_handle,
            keep_expansion_bus: self.keep_expansion_bus.into(),
            has_checksum: self.checksum.into(),
            first_bank_offset: if is_v1_3 { first_bank_offset } else { 0 },
            command_line_address: self.command_line_address,
            command_line_size: self.command_line_size,
            extended_screen: 0,
            has_copper: self.copper.is_some().into(),
            tilemap_registers: [0; 4],
            bar_row: if is_v1_3 { self.bar_row.unwrap_or(default_bar_row) } else { 0 },
            checksum: 0,
        };
        if let Some(screen) = &self.screen {
            describe_screen(&mut header, screen);
        }
        header
    }

    fn flags_no_palette(&self) -> bool {
        let could_have_one = self.screen.as_ref().is_some_and(Screen::takes_palette);
        self.stored_palette().is_none() && (self.conventions == Conventions::Klive || could_have_one)
    }
}

fn describe_screen(header: &mut Header, screen: &Screen) {
    match *screen {
        Screen::Tilemap(registers) => {
            header.screen_bits |= EXTENDED_SCREEN;
            header.extended_screen = TILEMAP_SCREEN;
            header.tilemap_registers = registers;
        }
        Screen::Picture { mode, colour, .. } => {
            let code = |table: &[(u8, ScreenMode)]| table.iter().find(|row| row.1 == mode).map(|row| row.0);
            header.screen_bits |= code(&SCREEN_BITS).unwrap_or(EXTENDED_SCREEN);
            header.extended_screen = code(&EXTENDED_SCREENS).unwrap_or(0);
            header.screen_colour = match mode {
                ScreenMode::HiRes => (colour & 7) << 3,
                _ if mode.is_wide() => colour,
                _ => 0,
            };
        }
    }
}

fn append_padded(file: &mut Vec<u8>, bytes: &[u8], size: usize) {
    let end = file.len() + size;
    file.extend_from_slice(bytes);
    file.resize(end, 0);
}
