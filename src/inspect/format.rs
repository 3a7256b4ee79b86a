//! The kinds of file that can be inspected.

use crate::output;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// ZX Spectrum Next executable
    Nex,
    /// Atari 8-bit load file
    Xex,
    /// Epson HX-20 ROM cartridge
    Hx20,
}

impl Format {
    /// Goes by the file's first bytes.
    pub fn recognise(bytes: &[u8]) -> Option<Self> {
        // A cartridge has no signature, and its first file may be called anything.
        match bytes {
            [b'N', b'e', b'x', b't', b'V', _, b'.', ..] => Some(Self::Nex),
            _ if [output::xex::MARKER, output::xex::DOS_1_SIGNATURE]
                .iter()
                .any(|start| bytes.starts_with(start)) =>
            {
                Some(Self::Xex)
            }
            _ if output::hx20::looks_like_image(bytes) => Some(Self::Hx20),
            _ => bytes.starts_with(b"Next").then_some(Self::Nex),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Nex => "nex",
            Self::Xex => "xex",
            Self::Hx20 => "hx20",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Nex => "ZX Spectrum Next executable (NEX)",
            Self::Xex => "Atari 8-bit load file (XEX)",
            Self::Hx20 => "Epson HX-20 ROM cartridge",
        }
    }
}
