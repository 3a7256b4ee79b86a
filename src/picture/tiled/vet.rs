//! Makes Tiled's XML safe to hand to the `tiled` crate.
//!
//! The crate believes every count, inflates without limit, follows templates in circles, and lacks the
//! plain XML encoding. So it gets only the elements that matter here, with every layer checked and in CSV.

use std::fmt::Write;
use std::io::Read;

use base64::Engine;
use quick_xml::Reader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

use super::{damaged, unsupported};
use crate::limits::{MAP_CELLS, TILED_GROUP_DEPTH, TILED_TILES};
use crate::picture::PictureError;

/// The bits of a cell that are not flags.
const TILE_BITS: u32 = 0x1FFF_FFFF;

/// What all the files of one map have asked for so far.
#[derive(Default)]
pub(super) struct Vetting {
    cells: usize,
    tiles: usize,
    first_tile: Option<usize>,
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, PictureError> {
    let found = element.try_get_attribute(name).map_err(damaged)?;
    found.map(|found| found.unescape_value().map(String::from).map_err(damaged)).transpose()
}

fn number(element: &BytesStart, name: &str) -> Result<usize, PictureError> {
    let value = attribute(element, name)?.and_then(|text| text.parse::<u32>().ok());
    let tag = String::from_utf8_lossy(element.name().into_inner());
    value
        .map(|value| value as usize)
        .ok_or_else(|| damaged(format!("a `<{tag}>` has no number for `{name}`")))
}

fn next<'a>(reader: &mut Reader<&'a [u8]>, text: &str) -> Result<Event<'a>, PictureError> {
    reader.read_event().map_err(|error| {
        let line = text.bytes().take(reader.buffer_position()).filter(|&byte| byte == b'\n').count() + 1;
        damaged(format!("line {line}: {error}"))
    })
}

impl Vetting {
    pub fn vet(&mut self, bytes: &[u8]) -> Result<String, PictureError> {
        let text = str::from_utf8(bytes).map_err(|_| damaged("it is not UTF-8 text"))?;
        let text = text.trim_start_matches('\u{FEFF}');
        if text.trim_start().starts_with('{') {
            return Err(unsupported("Tiled's JSON files; save it as TMX or TSX"));
        }
        let mut reader = Reader::from_str(text);
        reader.expand_empty_elements(true);
        let (mut safe, mut open) = (String::new(), Vec::<String>::new());
        loop {
            let element = match next(&mut reader, text)? {
                Event::Start(element) => element,
                Event::End(_) => {
                    let _ = write!(safe, "</{}>", open.pop().unwrap_or_default());
                    if open.is_empty() {
                        return Ok(safe);
                    }
                    continue;
                }
                Event::Eof if safe.is_empty() => return Err(damaged("it has no `<map>` or `<tileset>`")),
                Event::Eof => return Err(damaged("it is cut short")),
                _ => continue,
            };
            let tag = String::from_utf8_lossy(element.name().into_inner()).into_owned();
            let mut added = "";
            match (open.last().map(String::as_str), tag.as_str()) {
                (None, "map") if attribute(&element, "infinite")?.as_deref() == Some("1") => {
                    return Err(unsupported("infinite maps; clear `Infinite` in the map's properties"));
                }
                (None, "map") | (Some("tileset"), "tileoffset") => {}
                (None | Some("map"), "tileset") => {
                    if !open.is_empty() {
                        let first = number(&element, "firstgid")?;
                        self.first_tile = Some(self.first_tile.map_or(first, |known| known.min(first)));
                        if let Some(source) = attribute(&element, "source")? {
                            self.count_tiles(1)?;
                            // The crate would take an end tag here for that of the map.
                            let _ = write!(
                                safe,
                                "<tileset firstgid=\"{first}\" source=\"{}\"/>",
                                escape(&source)
                            );
                            reader.read_to_end(element.name()).map_err(damaged)?;
                            continue;
                        }
                    }
                    if number(&element, "tilewidth")? == 0 || number(&element, "tileheight")? == 0 {
                        return Err(damaged("a tile set's tiles have no size"));
                    }
                    self.count_tiles(number(&element, "tilecount")?.max(1))?;
                    if attribute(&element, "columns")?.is_none() {
                        added = " columns=\"0\"";
                    }
                }
                (Some("tileset"), "tile") => self.count_tiles(1)?,
                (Some("tileset" | "tile"), "image") => {
                    if attribute(&element, "source")?.is_none() {
                        return Err(unsupported("pictures that are embedded in a tile set"));
                    }
                    number(&element, "width").and(number(&element, "height"))?;
                }
                (Some("map" | "group"), "group") if open.len() > TILED_GROUP_DEPTH => {
                    return Err(unsupported(format!("groups more than {TILED_GROUP_DEPTH} deep")));
                }
                (Some("map" | "group"), "group") => self.count_cells(64)?,
                (Some("map" | "group"), "layer") => {
                    let cells = self.layer(&element, &mut reader, text)?;
                    let _ = write!(safe, "<{}><data encoding=\"csv\">", String::from_utf8_lossy(&element));
                    for cell in cells {
                        let _ = write!(safe, "{cell},");
                    }
                    safe.pop();
                    safe += "</data></layer>";
                    continue;
                }
                _ => {
                    reader.read_to_end(element.name()).map_err(damaged)?;
                    continue;
                }
            }
            let _ = write!(safe, "<{}{added}>", String::from_utf8_lossy(&element));
            open.push(tag);
        }
    }

    fn count_tiles(&mut self, tiles: usize) -> Result<(), PictureError> {
        self.tiles = self.tiles.saturating_add(tiles);
        if self.tiles > TILED_TILES {
            return Err(unsupported(format!("tile sets with more than {TILED_TILES} tiles in all")));
        }
        Ok(())
    }

    fn count_cells(&mut self, cells: usize) -> Result<(), PictureError> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells > MAP_CELLS {
            return Err(super::too_many_cells(self.cells));
        }
        Ok(())
    }

    /// Reads up to the end of the layer.
    fn layer(
        &mut self,
        layer: &BytesStart,
        reader: &mut Reader<&[u8]>,
        text: &str,
    ) -> Result<Vec<u32>, PictureError> {
        let name = attribute(layer, "name")?.unwrap_or_default();
        let (width, height) = (number(layer, "width")?, number(layer, "height")?);
        let size = width.saturating_mul(height);
        self.count_cells(size.max(64))?;
        let fault = |reason: String| damaged(format!("layer `{name}` {reason}"));
        let (mut encoding, mut compression, mut data, mut listed) = (None, None, String::new(), Vec::new());
        let mut is_in_data = false;
        loop {
            match next(reader, text)? {
                Event::Start(element) if element.name().as_ref() == b"data" && !is_in_data => {
                    (encoding, compression) =
                        (attribute(&element, "encoding")?, attribute(&element, "compression")?);
                    is_in_data = true;
                }
                Event::Start(element) => {
                    if is_in_data && element.name().as_ref() == b"tile" {
                        let has_tile = attribute(&element, "gid")?.is_some();
                        listed.push(if has_tile { number(&element, "gid")? as u32 } else { 0 });
                    }
                    reader.read_to_end(element.name()).map_err(damaged)?;
                }
                Event::Text(part) if is_in_data => data += &part.unescape().map_err(damaged)?,
                Event::CData(part) if is_in_data => data += &String::from_utf8_lossy(&part),
                Event::End(_) if is_in_data => is_in_data = false,
                Event::End(_) => break,
                Event::Eof => return Err(damaged("it is cut short")),
                _ => {}
            }
        }
        let cells = match encoding.as_deref() {
            None => listed,
            Some("csv") => {
                let cells = data.trim().split_terminator(',').take(size + 1).map(|cell| cell.trim().parse());
                cells
                    .collect::<Result<_, _>>()
                    .map_err(|_| fault("has a cell that is not a number".into()))?
            }
            Some("base64") => {
                data.retain(|letter| !letter.is_ascii_whitespace());
                let packed = base64::engine::general_purpose::STANDARD.decode(data);
                let packed = packed.map_err(|_| fault("is not valid Base64".into()))?;
                let bytes = unpack(&packed, compression.as_deref().unwrap_or(""), 4 * size + 4)?;
                let bytes = bytes.map_err(|reason| fault(format!("cannot be unpacked: {reason}")))?;
                bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
            }
            Some(other) => return Err(unsupported(format!("layers in the encoding `{other}`"))),
        };
        if cells.len() != size || size == 0 {
            let found = if cells.len() > size { "more".into() } else { cells.len().to_string() };
            return Err(fault(format!("is {width}x{height}, but has {found} cells")));
        }
        let first = self.first_tile.unwrap_or(usize::MAX);
        match cells.iter().position(|cell| (1..first).contains(&((cell & TILE_BITS) as usize))) {
            Some(at) => {
                Err(fault(format!("has a tile of no tile set in column {}, row {}", at % width, at / width)))
            }
            None => Ok(cells),
        }
    }
}

/// At most `limit` bytes. The inner error is the decoder's.
fn unpack(packed: &[u8], compression: &str, limit: usize) -> Result<Result<Vec<u8>, String>, PictureError> {
    let reader: Box<dyn Read> = match compression {
        "" => Box::new(packed),
        "zlib" => Box::new(flate2::bufread::ZlibDecoder::new(packed)),
        "gzip" => Box::new(flate2::bufread::GzDecoder::new(packed)),
        "zstd" => match ruzstd::decoding::StreamingDecoder::new(packed) {
            Ok(decoder) => Box::new(decoder),
            Err(error) => return Ok(Err(error.to_string())),
        },
        other => return Err(unsupported(format!("layers compressed with `{other}`"))),
    };
    let mut bytes = Vec::new();
    Ok(reader.take(limit as u64).read_to_end(&mut bytes).map(|_| bytes).map_err(|error| error.to_string()))
}
