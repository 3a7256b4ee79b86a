//! Dumps of screen memory: `.scr`, `.nxi`, `.sl2`, `.slr`, `.shr`, `.shc` and any other name.

use super::decode::ending;
use super::screen::LoadedScreen;
use super::{Palette, PictureError, ScreenMode};

pub(super) fn load(file: &[u8], name: &str, asked: Option<ScreenMode>) -> Result<LoadedScreen, PictureError> {
    let (bytes, ending) = (without_header(file), ending(name));
    let size = bytes.len();
    let mut fits: Vec<_> = ScreenMode::ALL
        .into_iter()
        .filter(|&mode| asked.is_none_or(|asked| asked == mode))
        .filter_map(|mode| split(bytes, &ending, mode))
        .collect();
    if fits.len() > 1 {
        let named = match ending.as_str() {
            "slr" => Some(ScreenMode::LoRes),
            "shr" => Some(ScreenMode::HiRes),
            "shc" => Some(ScreenMode::HiColour),
            _ => None,
        };
        let modes: Vec<_> = fits.iter().map(|screen| screen.mode).collect();
        fits.retain(|screen| Some(screen.mode) == named);
        return fits.pop().ok_or(PictureError::Ambiguous { size, modes });
    }
    fits.pop().ok_or(PictureError::RawSize { size, mode: asked })
}

/// Separates the pixels from whatever else the file holds, if its size suits the mode.
fn split(bytes: &[u8], ending: &str, mode: ScreenMode) -> Option<LoadedScreen> {
    let extra_size = bytes.len().checked_sub(mode.size())?;
    // NextZXOS loads its own dumps straight into the screen, so in those anything more comes last.
    let (pixels, extra) = if matches!(ending, "sl2" | "slr") || !mode.takes_palette() {
        bytes.split_at(mode.size())
    } else {
        let (extra, pixels) = bytes.split_at(extra_size);
        (pixels, extra)
    };
    let is_four_bit = mode == ScreenMode::Layer2At640;
    let (palette, ink) = match extra_size {
        0 => (None, None),
        // The value of port $FF.
        1 if mode == ScreenMode::HiRes => (None, Some(extra[0] >> 3 & 7)),
        512 if mode.takes_palette() => (Some(Palette::from_bytes(extra)), None),
        256 if mode.takes_palette() => (Some(Palette::from_8_bit(extra)), None),
        32 if is_four_bit => (Some(Palette::from_bytes(extra)), None),
        16 if is_four_bit => (Some(Palette::from_8_bit(extra)), None),
        _ => return None,
    };
    Some(LoadedScreen { mode, pixels: pixels.to_vec(), palette, ink, quantised: None })
}

/// A palette file, or the palette in a dump.
pub(super) fn load_palette(file: &[u8], name: &str) -> Result<Palette, PictureError> {
    let bytes = without_header(file);
    match bytes.len() {
        // The last byte of an `.npl` file names the transparent colour.
        512 | 513 => Ok(Palette::from_bytes(bytes)),
        256 => Ok(Palette::from_8_bit(bytes)),
        size => {
            // Modes of one size keep their palette in the same place, so the first that fits will do.
            let screen = ScreenMode::ALL.into_iter().find_map(|mode| split(bytes, &ending(name), mode));
            screen.ok_or(PictureError::PaletteSize(size))?.palette.ok_or(PictureError::NoPalette)
        }
    }
}

/// The contents of a file, whether or not it has the 128 bytes that +3DOS puts before them.
pub(super) fn without_header(file: &[u8]) -> &[u8] {
    const HEADER_SIZE: usize = 128;
    if !file.starts_with(b"PLUS3DOS\x1A") || file.len() < HEADER_SIZE {
        return file;
    }
    // A copy from a +3 disk is padded to whole records of 128 bytes; the header has the true length.
    let stated = u32::from_le_bytes([file[11], file[12], file[13], file[14]]) as usize;
    let is_padded = stated >= HEADER_SIZE && stated.checked_next_multiple_of(128) == Some(file.len());
    &file[HEADER_SIZE..if is_padded { stated } else { file.len() }]
}

#[test]
fn a_header_and_a_disks_padding_are_dropped() {
    use crate::output::plus3dos::{FileType, write};
    let mut file = write(&[1, 2, 3], 0, FileType::Code, None, None);
    assert_eq!(without_header(&file), [1, 2, 3]);
    file.resize(256, 0x1A);
    assert_eq!(without_header(&file), [1, 2, 3]);
    assert_eq!(without_header(b"PLUS3DOS\x1A"), b"PLUS3DOS\x1A");
}
