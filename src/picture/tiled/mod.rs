//! Maps (`.tmx`) and tile sets (`.tsx`) of the Tiled editor.

mod sets;
mod vet;

use std::fmt::Display;
use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use ::tiled::{LayerType, Loader, Orientation, ResourceReader, TileLayer};

use super::PictureError;
use super::cell::Turn;
use super::convert::Open;
use super::decode::ending;
use super::sheet::{Layer, Origin, Sheet};
use crate::limits::MAP_CELLS;
use crate::source::Found;
use sets::Cutter;
use vet::Vetting;

fn damaged(reason: impl Display) -> PictureError {
    PictureError::damaged("Tiled", reason.to_string().trim_end_matches('.'))
}

fn unsupported(what: impl Display) -> PictureError {
    PictureError::Unsuitable(format!("nexasm does not read {what}"))
}

fn too_many_cells(cells: usize) -> PictureError {
    PictureError::Unsuitable(format!("its layers have {cells} cells, more than the limit of {MAP_CELLS}"))
}

pub(super) fn is_tiled(bytes: &[u8], name: &str) -> Result<bool, PictureError> {
    match ending(name).as_str() {
        "tmx" | "tsx" => Ok(true),
        "xml" => Ok(bytes.starts_with(b"<")),
        "tmj" | "tsj" | "json" if bytes.starts_with(b"{") => {
            Err(unsupported("Tiled's JSON files; save it as TMX or TSX"))
        }
        _ => Ok(false),
    }
}

/// Gives the crate each file once it is vetted, and keeps the reason if one is refused.
struct Reader<'a, 'b> {
    main: Option<&'a Found>,
    open: Open<'b>,
    vetting: Vetting,
    refusal: Option<PictureError>,
}

impl ResourceReader for Reader<'_, '_> {
    type Resource = Cursor<String>;
    type Error = io::Error;

    fn read_from(&mut self, path: &Path) -> io::Result<Self::Resource> {
        let text = match self.main.take() {
            Some(main) => self.vetting.vet(&main.bytes),
            None => (self.open)(path)
                .map_err(PictureError::Unsuitable)
                .and_then(|found| self.vetting.vet(&found.bytes).map_err(|error| error.within(path))),
        };
        text.map(Cursor::new).map_err(|error| {
            self.refusal = Some(error);
            io::ErrorKind::InvalidData.into()
        })
    }
}

/// Every tile in order, in cells of 8x8, and every tile layer.
pub(super) fn read(file: &Found, open: Open) -> Result<Sheet, PictureError> {
    let reader = Reader { main: Some(file), open: &mut *open, vetting: Vetting::default(), refusal: None };
    let mut loader = Loader::with_reader(reader);
    if ending(&file.path.to_string_lossy()) == "tsx" {
        let set = loader.load_tsx_tileset(&file.path);
        let set = set.map_err(|error| loader.into_inner().1.refusal.unwrap_or_else(|| damaged(error)))?;
        let mut cutter = Cutter::new(set.tile_width, set.tile_height)?;
        cutter.add(&set, open)?;
        return Ok(cutter.finish(Vec::new()));
    }
    let map = loader.load_tmx_map(&file.path);
    let map = map.map_err(|error| loader.into_inner().1.refusal.unwrap_or_else(|| damaged(error)))?;
    if map.orientation != Orientation::Orthogonal {
        return Err(unsupported(format!("{} maps, only orthogonal ones", map.orientation)));
    }
    let mut cutter = Cutter::new(map.tile_width, map.tile_height)?;
    // A set of another size is for objects, unless a layer turns out to use it.
    let suits =
        |set: &Arc<::tiled::Tileset>| (set.tile_width, set.tile_height) == (map.tile_width, map.tile_height);
    let sets = map.tilesets().iter().map(|set| suits(set).then(|| cutter.add(set, open)).transpose());
    let sets = sets.collect::<Result<Vec<_>, _>>()?;
    let mut found = Vec::new();
    tile_layers(&mut map.layers(), "", &mut found);
    let (across, down) = cutter.tile_in_cells();
    let size =
        |layer: &TileLayer| (layer.width().unwrap_or(0) as usize, layer.height().unwrap_or(0) as usize);
    let tiles: usize = found.iter().map(|(_, layer)| size(layer).0 * size(layer).1).sum();
    if tiles.saturating_mul(across * down) > MAP_CELLS {
        return Err(too_many_cells(tiles.saturating_mul(across * down)));
    }
    let mut layers = Vec::new();
    for (name, layer) in found {
        let (columns, rows) = size(&layer);
        let width = columns * across;
        let mut cells = vec![None; width * rows * down];
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let Some(tile) = layer.get_tile(column as i32, row as i32) else { continue };
            let fault = |reason: String| {
                PictureError::Unsuitable(format!("column {column}, row {row} of layer `{name}` {reason}"))
            };
            let (set, id) = (tile.get_tileset(), tile.id() as usize);
            let Some(placed) = &sets[tile.tileset_index()] else {
                return Err(fault(format!(
                    "has a tile of `{}`, whose tiles are {}x{}, but the map's are {}x{}",
                    set.name, set.tile_width, set.tile_height, map.tile_width, map.tile_height
                )));
            };
            let first = placed
                .first_cell(id)
                .map_err(|why| fault(format!("has tile {id} of `{}`, {why}", set.name)))?;
            let turn = Turn { flip_x: tile.flip_h, flip_y: tile.flip_v, swap: tile.flip_d };
            if turn.swap && across != down {
                return Err(fault("has a rotated tile, but the tiles are not square".into()));
            }
            for (x, y) in (0..down).flat_map(|y| (0..across).map(move |x| (x, y))) {
                let (from_x, from_y) = turn.source((x, y), (across, down));
                cells[(row * down + y) * width + column * across + x] =
                    Some(((first + from_y * across + from_x) as u32, turn));
            }
        }
        layers.push(Layer { name, width, cells });
    }
    let sheet = cutter.finish(layers);
    match &sheet.origin {
        Origin::Tiled { sets, .. } if sets.is_empty() => {
            Err(PictureError::Unsuitable("it has no tile set whose tiles are the size of its cells".into()))
        }
        _ => Ok(sheet),
    }
}

fn tile_layers<'a>(
    layers: &mut dyn Iterator<Item = ::tiled::Layer<'a>>,
    groups: &str,
    found: &mut Vec<(String, TileLayer<'a>)>,
) {
    for layer in layers {
        // Cut, so that long names in deep groups cannot multiply.
        let name: String = groups.chars().chain(layer.name.chars()).take(1000).collect();
        match layer.layer_type() {
            LayerType::Tiles(tiles) => found.push((name, tiles)),
            LayerType::Group(group) => tile_layers(&mut group.layers(), &format!("{name}/"), found),
            LayerType::Objects(_) | LayerType::Image(_) => {}
        }
    }
}
