//! The forms in which a picture can be emitted.

/// The second argument of `.includeimage`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageLayout {
    /// A byte a pixel, by rows; but pictures of 320x256 and 640x256 are laid out as those screens are.
    Layer2,
    /// Cells of 16x16, a byte a pixel.
    Sprites8,
    /// Cells of 16x16, two pixels a byte.
    Sprites4,
    /// Cells of 8x8, two pixels a byte.
    Tiles4,
}

impl ImageLayout {
    pub const ALL: [Self; 4] = [Self::Layer2, Self::Sprites8, Self::Sprites4, Self::Tiles4];

    pub fn name(self) -> &'static str {
        match self {
            Self::Layer2 => "layer2",
            Self::Sprites8 => "sprites8",
            Self::Sprites4 => "sprites4",
            Self::Tiles4 => "tiles4",
        }
    }

    pub(super) fn cell_side(self) -> Option<usize> {
        match self {
            Self::Layer2 => None,
            Self::Sprites8 | Self::Sprites4 => Some(16),
            Self::Tiles4 => Some(8),
        }
    }
}
