//! Aseprite files: the visible layers of each frame are merged, and the frames go one below the other.

use std::io::Read;

use aseprite_loader::binary::blend_mode::BlendMode;
use aseprite_loader::binary::chunk::{Chunk, parse_chunk};
use aseprite_loader::binary::chunks::cel::{CelChunk, CelContent};
use aseprite_loader::binary::chunks::layer::{LayerChunk, LayerType};
use aseprite_loader::binary::chunks::tileset::TilesetChunk;
use aseprite_loader::binary::header::{Header, parse_header};

use super::PictureError;
use super::cell::Turn;
use super::image::{Image, Key, check_limit, direct_pixel};
use crate::limits::DECODED_PIXELS;

const HEADER_SIZE: usize = 128;
// The crate's own constants for a layer's flags are decimal numbers written as hexadecimal.
const VISIBLE: u16 = 1;
const BACKGROUND: u16 = 8;
const REFERENCE: u16 = 64;

fn damaged(reason: impl Into<String>) -> PictureError {
    PictureError::damaged("Aseprite", reason)
}

fn unsupported(what: String) -> PictureError {
    PictureError::Unsuitable(format!("nexasm does not read {what}"))
}

pub(super) fn has_signature(file: &[u8]) -> bool {
    file.get(4..6) == Some(&[0xE0, 0xA5])
}

/// The signature alone could be pixels of a raw dump.
pub(super) fn is_aseprite(file: &[u8]) -> bool {
    has_signature(file) && file.starts_with(&(file.len() as u32).to_le_bytes())
}

/// Takes a frame or a chunk, each of which starts with its size.
fn take_block<'a>(bytes: &mut &'a [u8], least: usize) -> Result<&'a [u8], PictureError> {
    let size = bytes.first_chunk().map(|&size| u32::from_le_bytes(size) as usize);
    let block = size.and_then(|size| bytes.split_off(..size)).ok_or_else(|| damaged("it is cut short"))?;
    if block.len() < least {
        Err(damaged("a frame or chunk is smaller than its own header"))
    } else {
        Ok(block)
    }
}

struct Sprite<'a> {
    header: Header,
    pixel_size: usize,
    /// Each with its opacity, unless it is hidden.
    layers: Vec<(LayerChunk<'a>, Option<u8>)>,
    /// In order of their layers.
    frames: Vec<Vec<CelChunk<'a>>>,
    tile_sets: Vec<TilesetChunk<'a>>,
    palette: Vec<[u8; 4]>,
}

/// Only the chunks that bear on the picture are parsed; user data can nest without limit.
fn read(file: &[u8]) -> Result<Sprite<'_>, PictureError> {
    let mut rest = file.get(HEADER_SIZE..).ok_or_else(|| damaged("it is cut short"))?;
    let (_, header) = parse_header(file).map_err(|_| damaged("its header is not valid"))?;
    let pixel_size = header.color_depth.pixel_size();
    let pixel_size =
        pixel_size.ok_or_else(|| damaged(format!("it claims {} bits a pixel", header.color_depth.bpp())))?;
    let (layers, frames, tile_sets, palette) = Default::default();
    let mut sprite = Sprite { header, pixel_size, layers, frames, tile_sets, palette };
    let (mut has_new_palette, mut groups) = (false, Vec::new());
    for frame in 0..sprite.header.frames {
        let (head, mut chunks) = take_block(&mut rest, 16)?.split_at(16);
        if head[4..6] != [0xFA, 0xF1] {
            return Err(damaged(format!("frame {} has no signature", frame + 1)));
        }
        let mut cels = Vec::new();
        while !chunks.is_empty() {
            let block = take_block(&mut chunks, 6)?;
            let is_wanted = match u16::from_le_bytes([block[4], block[5]]) {
                0x2004 | 0x2005 | 0x2023 => true,
                0x2019 => frame == 0 && pixel_size == 1,
                0x0004 | 0x0011 => frame == 0 && pixel_size == 1 && !has_new_palette,
                _ => false,
            };
            if !is_wanted {
                continue;
            }
            let invalid = |_| damaged(format!("a layer, cel or palette of frame {} is not valid", frame + 1));
            match parse_chunk(block).map_err(invalid)?.1 {
                Chunk::Layer(layer) => sprite.add_layer(layer, &mut groups)?,
                Chunk::Cel(cel) => cels.push(cel),
                Chunk::Tileset(set) => sprite.tile_sets.push(set),
                Chunk::Palette(chunk) => {
                    has_new_palette = true;
                    for (index, entry) in chunk.indices.zip(chunk.entries) {
                        let colour = entry.color;
                        sprite
                            .set_colour(index.into(), [colour.red, colour.green, colour.blue, colour.alpha]);
                    }
                }
                Chunk::Palette0004(chunk) | Chunk::Palette0011(chunk) => {
                    // The older of the two has six bits for each part.
                    let (mut index, shift) = (0, if block[4] == 0x11 { 2 } else { 0 });
                    for packet in chunk.packets {
                        index += usize::from(packet.entries_to_skip);
                        for colour in packet.colors {
                            let [red, green, blue] =
                                [colour.red, colour.green, colour.blue].map(|part| part << shift);
                            sprite.set_colour(index, [red, green, blue, 255]);
                            index += 1;
                        }
                    }
                }
                _ => {}
            }
        }
        cels.sort_by_key(|cel| cel.layer_index);
        sprite.frames.push(cels);
    }
    Ok(sprite)
}

impl<'a> Sprite<'a> {
    fn set_colour(&mut self, index: usize, colour: [u8; 4]) {
        if index < 256 {
            self.palette.resize(self.palette.len().max(index + 1), [0, 0, 0, 255]);
            self.palette[index] = colour;
        }
    }

    /// `groups` has the opacity of each group around the last layer.
    fn add_layer(&mut self, layer: LayerChunk<'a>, groups: &mut Vec<Option<u8>>) -> Result<(), PictureError> {
        groups.truncate(layer.child_level.into());
        let is_group = layer.layer_type == LayerType::Group;
        // The header says whether layers have an opacity, and whether groups have that and a blend mode.
        let has_opacity = self.header.flags & if is_group { 2 } else { 1 } != 0;
        let opacity = (groups.last().copied().unwrap_or(Some(255)))
            .filter(|_| layer.flags.bits() & (VISIBLE | REFERENCE) == VISIBLE)
            .map(|outer| if has_opacity { scale(outer, layer.opacity) } else { outer });
        let blends =
            self.pixel_size > 1 && (has_opacity || !is_group) && layer.blend_mode != BlendMode::Normal;
        if opacity.is_some() && blends {
            let (mode, name) = (layer.blend_mode, layer.name);
            return Err(unsupported(format!(
                "the blend mode {mode:?} of layer `{name}`; merge or hide that layer"
            )));
        }
        if is_group {
            groups.push(opacity);
        }
        self.layers.push((layer, opacity));
        Ok(())
    }

    /// A linked cel stands for the same layer's cel in another frame.
    fn original<'s>(&'s self, cel: &'s CelChunk<'a>) -> Option<&'s CelChunk<'a>> {
        let CelContent::LinkedCel { frame_position } = cel.content else { return Some(cel) };
        let cels = self.frames.get(usize::from(frame_position))?;
        Some(&cels[cels.binary_search_by_key(&cel.layer_index, |cel| cel.layer_index).ok()?])
    }

    /// The width and the pixels of a cel.
    fn pixels(
        &self,
        cel: &CelChunk,
        layer: &LayerChunk,
        budget: &mut usize,
    ) -> Result<(usize, Vec<u8>), PictureError> {
        let size = self.pixel_size;
        match cel.content {
            CelContent::Image(ref image) => {
                let width = usize::from(image.width);
                let length = spend(budget, width, image.height.into())? * size;
                let pixels = match image.compressed {
                    true => inflate(image.data, length)?,
                    false => image.data.get(..length).ok_or_else(|| damaged("a cel is cut short"))?.to_vec(),
                };
                Ok((width, pixels))
            }
            CelContent::CompressedTilemap {
                width,
                height,
                bits_per_tile: 32,
                bitmask_tile_id,
                bitmask_x_flip,
                bitmask_y_flip,
                bitmask_diagonal_flip,
                data,
            } => {
                let set = self.tile_sets.iter().take(256).find(|set| Some(set.id) == layer.tileset_index);
                let Some((set, tiles)) = set.and_then(|set| Some((set, set.tiles.as_ref()?))) else {
                    return Err(unsupported(format!(
                        "layer `{}`, whose tile set is not in the file",
                        layer.name
                    )));
                };
                let (columns, rows) = (usize::from(width), usize::from(height));
                let (across, down) = (usize::from(set.width).max(1), usize::from(set.height).max(1));
                let tiles =
                    inflate(tiles.data, spend(budget, across * down, set.number_of_tiles as usize)? * size)?;
                let (width, count) = (columns * across, spend(budget, columns * across, rows * down)?);
                let cells = inflate(data, columns * rows * 4)?;
                // The crate has these two the wrong way round; X is the higher bit.
                let (x_bit, y_bit) = (bitmask_x_flip.max(bitmask_y_flip), bitmask_x_flip.min(bitmask_y_flip));
                let mut pixels = Vec::with_capacity(count * size);
                for (x, y) in (0..count).map(|at| (at % width, at / width)) {
                    let cell = u32::from_le_bytes(cells.as_chunks().0[y / down * columns + x / across]);
                    let swap = cell & bitmask_diagonal_flip != 0;
                    if swap && across != down {
                        return Err(unsupported("rotated tiles that are not square".into()));
                    }
                    let turn = Turn { flip_x: cell & x_bit != 0, flip_y: cell & y_bit != 0, swap };
                    let (x, y) = turn.source((x % across, y % down), (across, down));
                    let tile =
                        tiles.chunks_exact(across * down * size).nth((cell & bitmask_tile_id) as usize);
                    let tile = tile.ok_or_else(|| damaged("a cel has a tile that its tile set lacks"))?;
                    pixels.extend(&tile[(y * across + x) * size..][..size]);
                }
                Ok((width, pixels))
            }
            _ => Err(unsupported(format!("the kind of cel that layer `{}` has", layer.name))),
        }
    }
}

/// Counts pixels that are about to be unpacked.
fn spend(budget: &mut usize, width: usize, height: usize) -> Result<usize, PictureError> {
    check_limit(width, height)?;
    let too_many = || unsupported(format!("files whose cels have more than {DECODED_PIXELS} pixels in all"));
    *budget = budget.checked_sub((width * height).max(256)).ok_or_else(too_many)?;
    Ok(width * height)
}

fn inflate(packed: &[u8], length: usize) -> Result<Vec<u8>, PictureError> {
    let mut bytes = Vec::new();
    // Asking for a byte more makes the decoder check the checksum.
    match flate2::bufread::ZlibDecoder::new(packed).take(length as u64 + 1).read_to_end(&mut bytes) {
        Ok(found) if found == length => Ok(bytes),
        Ok(_) => Err(damaged("a cel's pixels do not match its size")),
        Err(error) => Err(damaged(format!("a cel cannot be unpacked: {error}"))),
    }
}

fn scale(a: u8, b: u8) -> u8 {
    ((u32::from(a) * u32::from(b) + 127) / 255) as u8
}

/// Normal blending.
fn paint(below: &mut [u8], above: [u8; 4], opacity: u8) {
    let alpha = scale(above[3], opacity);
    let (top, rest) = (u32::from(alpha), u32::from(scale(below[3], 255 - alpha)));
    if top > 0 {
        for (part, above) in below.iter_mut().zip(above).take(3) {
            *part = ((u32::from(above) * top + u32::from(*part) * rest) / (top + rest)) as u8;
        }
        below[3] = (top + rest) as u8;
    }
}

pub(super) fn decode(file: &[u8], key: Key) -> Result<Image, PictureError> {
    let sprite = read(file)?;
    let (width, height) = (usize::from(sprite.header.width), usize::from(sprite.header.height));
    let (frames, clear) = (sprite.frames.len(), sprite.header.transparent_index);
    if width == 0 || height == 0 || frames == 0 {
        return Err(damaged(format!("it claims {frames} frames of {width}x{height}")));
    }
    check_limit(width, height * frames)?;
    let (size, blank) = if sprite.pixel_size == 1 { (1, clear) } else { (4, 0) };
    let mut canvas = vec![blank; width * height * frames * size];
    let (mut budget, mut has_background) = (DECODED_PIXELS, false);
    for (cels, frame) in sprite.frames.iter().zip(canvas.chunks_mut(width * height * size)) {
        let mut cels: Vec<_> = cels.iter().collect();
        cels.sort_by_key(|cel| (i32::from(cel.layer_index) + i32::from(cel.z_index), cel.z_index));
        for cel in cels {
            let layer = sprite.layers.get(usize::from(cel.layer_index));
            let (layer, opacity) = layer.ok_or_else(|| damaged("a cel is in a layer that does not exist"))?;
            let Some(opacity) = *opacity else { continue };
            let cel =
                sprite.original(cel).ok_or_else(|| damaged("a cel is linked to one that does not exist"))?;
            let is_background = layer.flags.bits() & BACKGROUND != 0;
            has_background |= is_background;
            let (opacity, (cel_width, pixels)) =
                (scale(opacity, cel.opacity), sprite.pixels(cel, layer, &mut budget)?);
            for (at, pixel) in pixels.chunks_exact(sprite.pixel_size).enumerate() {
                let x = (at % cel_width).checked_add_signed(cel.x.into()).filter(|&x| x < width);
                let y = (at / cel_width).checked_add_signed(cel.y.into()).filter(|&y| y < height);
                let Some((x, y)) = x.zip(y) else { continue };
                let below = &mut frame[(y * width + x) * size..][..size];
                match *pixel {
                    [index] if is_background || index != clear => below[0] = index,
                    [grey, alpha] => paint(below, [grey, grey, grey, alpha], opacity),
                    [red, green, blue, alpha] => paint(below, [red, green, blue, alpha], opacity),
                    _ => {}
                }
            }
        }
    }
    let image = if size == 1 {
        let mut entries = sprite.palette;
        if entries.is_empty() {
            return Err(damaged("its palette is missing"));
        }
        if !has_background {
            entries.resize(entries.len().max(usize::from(clear) + 1), [0, 0, 0, 255]);
            entries[usize::from(clear)][3] = 0;
        }
        Image::indexed(width, height * frames, canvas, &entries, key)
    } else {
        let pixel = |&[red, green, blue, alpha]: &[u8; 4]| direct_pixel([red, green, blue], alpha, key);
        Image::direct(width, height * frames, canvas.as_chunks().0.iter().map(pixel).collect())
    };
    Ok(Image { frames, ..image })
}
