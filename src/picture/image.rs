//! A decoded PNG or BMP file.

use super::{Colour, Palette, PictureError, bmp, png};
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

/// A file's ending in lower case, without the dot.
pub(super) fn ending(name: &str) -> String {
    name.rsplit_once('.').map_or_else(String::new, |(_, ending)| ending.to_ascii_lowercase())
}

/// `None` if the file may be a raw dump. Its bytes decide, since a raw dump can have any name.
pub(super) fn decode(bytes: &[u8], name: &str) -> Result<Option<Image>, PictureError> {
    if bytes.starts_with(png::SIGNATURE) {
        return png::decode(bytes).map(Some);
    }
    if bmp::is_bmp(bytes) {
        return bmp::decode(bytes).map(Some);
    }
    match (bytes, ending(name).as_str()) {
        ([0xFF, 0xD8, 0xFF, ..], "jpg" | "jpeg" | "png" | "bmp") => Err(PictureError::Unsupported("JPEG")),
        ([b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..], _) => Err(PictureError::Unsupported("GIF")),
        ([b'B', b'M', ..], "bmp") => bmp::decode(bytes).map(Some),
        (_, "png") => Err(PictureError::NotAsNamed("PNG")),
        (_, "bmp") => Err(PictureError::NotAsNamed("BMP")),
        _ => Ok(None),
    }
}
