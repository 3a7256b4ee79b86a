//! Draws a NEX file's loading screen as an indexed PNG, one pixel for one.

use std::fmt;

use crate::output::nex::{self, BANK_SIZE, BlockKind, NexFile, ReadError};
use crate::picture::{Colour, Palette, ScreenMode};

/// What the loaders repeat all through the ULA's palette: the Spectrum's colours, then their bright forms.
const ULA_COLOURS: [u8; 16] =
    [0x00, 0x02, 0xA0, 0xA2, 0x14, 0x16, 0xB4, 0xB6, 0x00, 0x03, 0xE0, 0xE7, 0x1C, 0x1F, 0xFC, 0xFF];
const BRIGHT: u8 = 8;
/// Where the second half of a Timex screen, or the attributes of a plain one, start in its block.
const BITMAP_SIZE: usize = 6144;

#[derive(Debug)]
pub enum ScreenError {
    Read(ReadError),
    NoScreen,
    NoTiles,
    Png(png::EncodingError),
}

impl fmt::Display for ScreenError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Read(error) => error.fmt(f),
            Self::NoScreen => write!(f, "the file has no loading screen"),
            Self::NoTiles => write!(f, "its tilemap is in a bank that the file does not have"),
            Self::Png(error) => error.fmt(f),
        }
    }
}

struct Picture {
    width: usize,
    height: usize,
    indices: Vec<u8>,
    /// By index; `None` lets the layer below show through.
    colours: Vec<Option<Colour>>,
}

/// Of several screens, the last is drawn, since it stays on show. What a short file lacks counts as zeros.
pub fn screen_png(bytes: &[u8]) -> Result<Vec<u8>, ScreenError> {
    let file = nex::read(bytes).map_err(ScreenError::Read)?;
    let picture = match file.header.screens().pop() {
        _ if file.header.has_tilemap_screen() => draw_tilemap(&file)?,
        Some(mode) => draw(&file, mode),
        None => return Err(ScreenError::NoScreen),
    };
    encode(&picture).map_err(ScreenError::Png)
}

fn byte_at(bytes: &[u8], offset: usize) -> u8 {
    bytes.get(offset).copied().unwrap_or(0)
}

fn each_pixel(width: usize, height: usize, index_at: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    (0..width * height).map(|position| index_at(position % width, position / width)).collect()
}

fn bit(byte: u8, x: usize) -> u8 {
    byte >> (7 - x % 8) & 1
}

fn nibble(byte: u8, x: usize) -> u8 {
    if x.is_multiple_of(2) { byte >> 4 } else { byte & 15 }
}

/// The Spectrum's bitmap goes by thirds of the screen, then by line within a character, then by row.
fn bitmap_offset(column: usize, y: usize) -> usize {
    (y & 0xC0) << 5 | (y & 7) << 8 | (y & 0x38) << 2 | column
}

fn draw(file: &NexFile, mode: ScreenMode) -> Picture {
    let block = file.block(BlockKind::Screen(mode)).unwrap_or_default();
    let byte = |offset| byte_at(block, offset);
    let screen_colour = file.header.screen_colour;
    let with_attribute = |x: usize, y: usize, attribute: u8| {
        let colour = if bit(byte(bitmap_offset(x / 8, y)), x) == 1 { attribute } else { attribute >> 3 };
        colour & 7 | attribute >> 3 & BRIGHT
    };
    let (width, height) = mode.dimensions();
    let indices = each_pixel(width, height, |x, y| match mode {
        ScreenMode::Layer2 | ScreenMode::LoRes => byte(y * width + x),
        ScreenMode::Layer2At320 => byte(x * 256 + y),
        ScreenMode::Layer2At640 => nibble(byte(x / 2 * 256 + y), x),
        ScreenMode::Ula => with_attribute(x, y, byte(BITMAP_SIZE + y / 8 * 32 + x / 8)),
        ScreenMode::HiColour => with_attribute(x, y, byte(BITMAP_SIZE + bitmap_offset(x / 8, y))),
        ScreenMode::HiRes => {
            // The two bitmaps take turns, eight pixels each. The paper is the ink's opposite.
            let is_ink = bit(byte(x / 8 % 2 * BITMAP_SIZE + bitmap_offset(x / 16, y)), x) == 1;
            BRIGHT | if is_ink { screen_colour >> 3 & 7 } else { !screen_colour >> 3 & 7 }
        }
    });

    let palette = file.block(BlockKind::Palette).filter(|_| mode.takes_palette()).map(Palette::from_bytes);
    // The palette is turned, not the indices, so that the picture makes the same pixels again.
    let palette_offset = if mode.is_wide() { screen_colour << 4 } else { 0 };
    let colour = |index: u8| match &palette {
        Some(palette) => palette.colour(index),
        None if mode.is_wide() || mode == ScreenMode::Layer2 => Colour::from_byte(index),
        None => Colour::from_byte(ULA_COLOURS[usize::from(index & 15)]),
    };
    let colours = (0..=255).map(|index: u8| colour(index.wrapping_add(palette_offset)));
    let colours = colours.map(|colour| (!colour.is_transparent()).then_some(colour)).collect();
    Picture { width, height, indices, colours }
}

fn draw_tilemap(file: &NexFile) -> Result<Picture, ScreenError> {
    let [control, default_attribute, map_base, tiles_base] = file.header.tilemap_registers;
    let flag = |number: u8| control >> number & 1 == 1;
    let (columns, has_attributes, is_text, has_512_tiles) =
        (if flag(6) { 80 } else { 40 }, !flag(5), flag(3), flag(1));
    // A base register holds an address's high byte, and its top bit picks bank 7 in place of bank 5.
    let memory = |base: u8| {
        let (bank, size) = if base & 0x80 == 0 { (5, BANK_SIZE) } else { (7, BANK_SIZE / 2) };
        let bytes = file.block(BlockKind::Bank(bank)).ok_or(ScreenError::NoTiles)?;
        Ok(move |offset: usize| byte_at(bytes, (usize::from(base & 0x3F) * 256 + offset) % size))
    };
    let (map, tiles) = (memory(map_base)?, memory(tiles_base)?);

    let indices = each_pixel(columns * 8, 256, |x, y| {
        let cell = y / 8 * columns + x / 8;
        let (tile, attribute) =
            if has_attributes { (map(cell * 2), map(cell * 2 + 1)) } else { (map(cell), default_attribute) };
        let tile = usize::from(tile) + if has_512_tiles { usize::from(attribute & 1) * 256 } else { 0 };
        if is_text {
            return attribute & 0xFE | bit(tiles(tile * 8 + y % 8), x);
        }
        let (mirror_x, mirror_y, rotate) = (attribute & 8 != 0, attribute & 4 != 0, attribute & 2 != 0);
        let x = if mirror_x != rotate { 7 - x % 8 } else { x % 8 };
        let y = if mirror_y { 7 - y % 8 } else { y % 8 };
        let (x, y) = if rotate { (y, x) } else { (x, y) };
        attribute & 0xF0 | nibble(tiles(tile * 32 + y * 4 + x / 2), x)
    });

    // The loader fills the first of the two tilemap palettes only.
    let palette = file
        .block(BlockKind::Palette)
        .filter(|_| !flag(4))
        .map_or_else(Palette::identity, Palette::from_bytes);
    // Tiles are transparent by index, and text by colour.
    let is_shown =
        |index: u8| if is_text { !palette.colour(index).is_transparent() } else { index & 15 != 15 };
    let colours = (0..=255).map(|index| is_shown(index).then(|| palette.colour(index))).collect();
    Ok(Picture { width: columns * 8, height: 256, indices, colours })
}

fn encode(picture: &Picture) -> Result<Vec<u8>, png::EncodingError> {
    let rgb = |colour: &Option<Colour>| colour.unwrap_or(Colour::TRANSPARENT).to_rgb();
    let alpha = |colour: &Option<Colour>| if colour.is_some() { 255 } else { 0 };
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width as u32, picture.height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(picture.colours.iter().flat_map(rgb).collect::<Vec<_>>());
    encoder.set_trns(picture.colours.iter().map(alpha).collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.indices)?;
    writer.finish()?;
    Ok(bytes)
}
