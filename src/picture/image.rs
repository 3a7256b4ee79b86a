//! A decoded PNG or BMP file.

use super::{Colour, Palette, PictureError};
use crate::limits::PICTURE_PIXELS;

/// Pixels run by rows from the top left.
pub(super) struct Image {
    pub width: usize,
    pub height: usize,
    pub pixels: Pixels,
}

pub(super) enum Pixels {
    Indexed(Vec<u8>, Palette),
    /// `None` is transparent.
    Direct(Vec<Option<Colour>>),
}

/// The Next has no blending: a pixel is there if it is at least half opaque.
pub(super) fn direct_pixel(rgb: [u8; 3], alpha: u8) -> Option<Colour> {
    (alpha >= 128).then(|| Colour::from_rgb(rgb))
}

pub(super) fn check_limit(width: usize, height: usize) -> Result<(), PictureError> {
    match width.checked_mul(height) {
        Some(..=PICTURE_PIXELS) => Ok(()),
        _ => Err(PictureError::TooLarge { width, height }),
    }
}

/// The first `width` values of a row that packs them `bits` to a byte, the leftmost highest.
pub(super) fn unpack(row: &[u8], bits: usize, width: usize) -> impl Iterator<Item = u8> {
    (0..width).map(move |x| row[x * bits / 8] << (x * bits % 8) >> (8 - bits))
}
