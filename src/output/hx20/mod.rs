//! The ROM cartridge of the Epson HX-20: a directory of up to 31 files.
//!
//! Make each [`File`], [`Cartridge::add`] it, and call [`Cartridge::write`]. [`read`] lists any image.

mod basic;
mod read;
mod records;
#[cfg(test)]
mod tests;
mod write;

pub use basic::BasicError;
pub use read::{Damage, Entry, Fault, looks_like_image, read};
pub use records::Record;
pub use write::{Cartridge, File};

pub const MAX_FILES: usize = 31;
pub const IMAGE_SIZES: [usize; 3] = [8192, 16384, 32768];
const ENTRY_SIZE: usize = 32;
/// What an unprogrammed ROM holds. As an entry's first byte it ends the directory.
const BLANK: u8 = 0xFF;
/// Byte 12 of a text file's entry.
const TEXT: u8 = 0xFF;

/// Byte 11 of a directory entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Basic = 0,
    Data = 1,
    MachineCode = 2,
}
