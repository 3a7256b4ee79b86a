//! The screen modes that a loading picture can have.

use std::fmt;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScreenMode {
    Layer2,
    Ula,
    LoRes,
    HiRes,
    HiColour,
    Layer2At320,
    Layer2At640,
}

impl ScreenMode {
    pub const ALL: [Self; 7] = [
        Self::Layer2,
        Self::Ula,
        Self::LoRes,
        Self::HiRes,
        Self::HiColour,
        Self::Layer2At320,
        Self::Layer2At640,
    ];

    /// Reads any of the type names of `.savenex screen`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.names().iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    /// The type name to show in a message.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Layer2 => &["layer2", "l2"],
            Self::Ula => &["ula"],
            Self::LoRes => &["lores"],
            Self::HiRes => &["hires", "hires-mono"],
            Self::HiColour => &["hicolor", "hires-color"],
            Self::Layer2At320 => &["layer2_320", "l2_320"],
            Self::Layer2At640 => &["layer2_640", "l2_640"],
        }
    }

    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::Layer2 => 49152,
            Self::Ula => 6912,
            Self::LoRes | Self::HiRes | Self::HiColour => 12288,
            Self::Layer2At320 | Self::Layer2At640 => 81920,
        }
    }

    /// Width and height in pixels.
    pub fn dimensions(self) -> (usize, usize) {
        match self {
            Self::Layer2 | Self::Ula | Self::HiColour => (256, 192),
            Self::LoRes => (128, 96),
            Self::HiRes => (512, 192),
            Self::Layer2At320 => (320, 256),
            Self::Layer2At640 => (640, 256),
        }
    }

    /// Whether its pixels are palette indices.
    pub fn takes_palette(self) -> bool {
        !matches!(self, Self::Ula | Self::HiRes | Self::HiColour)
    }

    /// Whether it is one of the two Layer 2 modes that are stored by columns and need NEX V1.3.
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Layer2At320 | Self::Layer2At640)
    }

    /// The highest `N` of `.savenex screen TYPE, FILE, N`, if the mode has one: HiRes ink or palette offset.
    pub fn highest_colour(self) -> Option<u8> {
        match self {
            Self::HiRes => Some(7),
            _ => self.is_wide().then_some(15),
        }
    }

    /// Where the hardware shows it from, as offsets into RAM (bank × 16K + offset). The bytes of these
    /// ranges, end to end, are the screen.
    pub fn ram_ranges(self) -> impl Iterator<Item = Range<usize>> {
        let (bank, parts) = match self {
            Self::Layer2 | Self::Layer2At320 | Self::Layer2At640 => (9, 1),
            Self::Ula => (5, 1),
            Self::LoRes | Self::HiRes | Self::HiColour => (5, 2),
        };
        (0..parts)
            .map(move |part| bank * 0x4000 + part * 0x2000)
            .map(move |start| start..start + self.size() / parts)
    }

    /// The mode that shows a PNG or BMP picture of this size.
    pub(super) fn of_picture(width: usize, height: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.takes_palette() && mode.dimensions() == (width, height))
    }
}

impl fmt::Display for ScreenMode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Layer2 => "Layer 2",
            Self::Ula => "ULA",
            Self::LoRes => "LoRes",
            Self::HiRes => "HiRes",
            Self::HiColour => "HiColour",
            Self::Layer2At320 => "Layer 2 320x256",
            Self::Layer2At640 => "Layer 2 640x256",
        })
    }
}
