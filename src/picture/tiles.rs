//! Tile sets, and the maps that name their tiles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, Turn};
use super::colouring::{Colours, appearance};
use super::sheet::{CLEAR, Ink, Layer, Origin, Sheet};
use super::{ImageLayout, PictureError};
use crate::diagnostic::count;

/// Four bits a pixel.
pub(super) type Tile = Cell<u8>;

/// One layer of a Tiled map, or a whole picture. A fault in one layer does not stop the use of another.
pub(super) struct Map {
    pub name: String,
    pub bytes: Result<Vec<u8>, PictureError>,
}

#[derive(Clone, Copy)]
struct Entry {
    tile: usize,
    group: u8,
    turn: Turn,
}

fn encode(entries: impl IntoIterator<Item = Entry>, layout: ImageLayout) -> Vec<u8> {
    let size = if layout == ImageLayout::Tileset { 2 } else { 1 };
    let bytes = |Entry { tile, group, turn }| [tile as u8, group << 4 | turn.attribute() | (tile >> 8) as u8];
    entries.into_iter().flat_map(|entry| bytes(entry).into_iter().take(size)).collect()
}

fn turns(layout: ImageLayout) -> impl Iterator<Item = Turn> {
    Turn::all().take(if layout == ImageLayout::Tileset { 8 } else { 1 })
}

/// The tiles and maps of a sheet whose pixels have these indices.
pub(super) fn make(
    sheet: &Sheet,
    indices: &[u8],
    hidden: u8,
    layout: ImageLayout,
) -> Result<(Vec<Tile>, Vec<Map>), PictureError> {
    let (cells, _) = indices.as_chunks::<64>();
    let limit = if layout == ImageLayout::Tileset { 512 } else { 256 };
    let too_many =
        |count, first: String| PictureError::TooMany { what: "tiles", count, limit, layout, first };
    let Origin::Tiled { layers, .. } = &sheet.origin else {
        let (tiles, entries) = fold(cells, layout);
        if let Some(cell) = entries.iter().position(|entry| entry.tile == limit) {
            return Err(too_many(tiles.len(), sheet.cell_name(cell * 64)));
        }
        return Ok((tiles, vec![Map { name: String::new(), bytes: Ok(encode(entries, layout)) }]));
    };
    let mut tiles: Vec<Tile> = cells.iter().map(|cell| cell.map(|index| index & 15)).collect();
    let blank = tiles.iter().position(|tile| *tile == [hidden; 64]).unwrap_or(tiles.len());
    if blank == tiles.len() && layers.iter().any(|layer| layer.cells.contains(&None)) {
        tiles.push([hidden; 64]);
    }
    if tiles.len() > limit {
        let first =
            if cells.len() > limit { sheet.cell_name(limit * 64) } else { "the tile for empty cells".into() };
        return Err(too_many(tiles.len(), first));
    }
    let numbers: FxHashMap<_, _> =
        tiles.iter().enumerate().rev().map(|(number, tile)| (tile, number)).collect();
    let entry = |cell: Option<(u32, Turn)>| {
        let Some((tile, turn)) = cell else {
            return Some(Entry { tile: blank, group: 0, turn: Turn::default() });
        };
        let own = Entry { tile: tile as usize, group: cells[tile as usize][0] >> 4, turn };
        if layout == ImageLayout::Tileset || turn == Turn::default() {
            return Some(own);
        }
        let turned = turn.apply(&tiles[own.tile]);
        if turned == tiles[own.tile] {
            Some(own)
        } else {
            numbers.get(&turned).map(|&tile| Entry { tile, ..own })
        }
    };
    let map = |layer: &Layer| {
        let entries: Vec<_> = layer.cells.iter().map(|&cell| entry(cell)).collect();
        let bytes = match entries.iter().position(Option::is_none) {
            Some(first) => Err(PictureError::Unsuitable(format!(
                "`tilemap8` cannot mirror or rotate, which the map asks of {}; the first is {}",
                count(entries.iter().filter(|entry| entry.is_none()).count(), "cell"),
                layer_cell_name(layer, first)
            ))),
            None => Ok(encode(entries.into_iter().flatten(), layout)),
        };
        Map { name: layer.name.clone(), bytes }
    };
    let maps = layers.iter().map(map).collect();
    Ok((tiles, maps))
}

fn layer_cell_name(layer: &Layer, at: usize) -> String {
    format!("the cell at {},{} of layer `{}`", at % layer.width * 8, at / layer.width * 8, layer.name)
}

/// Each different cell once, as it first appears.
fn fold(cells: &[Cell<u8>], layout: ImageLayout) -> (Vec<Tile>, Vec<Entry>) {
    let (mut tiles, mut known) = (Vec::new(), FxHashMap::<Tile, (usize, Turn)>::default());
    let mut entry = |cell: &Cell<u8>| {
        let pixels = cell.map(|index| index & 15);
        let found = known.get(&pixels).copied().or_else(|| {
            turns(layout).skip(1).find_map(|turn| match known.get(&turn.inverse().apply(&pixels)) {
                Some(&(tile, first)) if first == Turn::default() => Some((tile, turn)),
                _ => None,
            })
        });
        let (tile, turn) = found.unwrap_or_else(|| {
            tiles.push(pixels);
            (tiles.len() - 1, Turn::default())
        });
        known.insert(pixels, (tile, turn));
        Entry { tile, group: cell[0] >> 4, turn }
    };
    let entries = cells.iter().map(&mut entry).collect();
    (tiles, entries)
}

/// A reference's tiles, by how they look in each of its palette groups.
struct Catalogue<'a> {
    tiles: &'a [Tile],
    colours: &'a Colours,
    groups: &'a [u8],
    layout: ImageLayout,
    looks: FxHashMap<Cell<Option<Ink>>, (usize, u8)>,
}

impl Catalogue<'_> {
    fn look(&self, tile: usize, group: u8) -> Cell<Option<Ink>> {
        self.tiles[tile].map(|index| self.colours.shown(group << 4 | index, self.layout))
    }

    /// A tile set may have a tile twice, so a Tiled cell keeps its `own` number and turn if they look right.
    fn find(
        &self,
        wanted: &Cell<Option<Ink>>,
        own: Option<(usize, Turn)>,
        own_group: Option<u8>,
    ) -> Option<Entry> {
        let in_some_group = |(tile, turn): (usize, Turn)| {
            let unturned = turn.inverse().apply(wanted);
            let groups = own_group.filter(|group| self.groups.contains(group)).into_iter();
            let group = groups
                .chain(self.groups.iter().copied())
                .find(|&group| self.look(tile, group) == unturned)?;
            Some(Entry { tile, group, turn })
        };
        let own =
            own.filter(|&(tile, turn)| tile < self.tiles.len() && turns(self.layout).any(|it| it == turn));
        own.and_then(in_some_group).or_else(|| {
            let known = |turn: Turn| Some((self.looks.get(&turn.inverse().apply(wanted))?.0, turn));
            turns(self.layout).find_map(known).and_then(in_some_group)
        })
    }
}

/// The maps of a sheet, made of a reference's tiles in any of these `groups`.
pub(super) fn borrow(
    sheet: &Sheet,
    layout: ImageLayout,
    tiles: &[Tile],
    colours: &Colours,
    groups: &[u8],
) -> Vec<Map> {
    let mut catalogue = Catalogue { tiles, colours, groups, layout, looks: FxHashMap::default() };
    for (tile, &group) in (0..tiles.len()).flat_map(|tile| groups.iter().map(move |group| (tile, group))) {
        let look = catalogue.look(tile, group);
        catalogue.looks.entry(look).or_insert((tile, group));
    }
    let looks = appearance(sheet, layout, colours.hidden);
    let (cells, _) = sheet.inks.as_chunks::<64>();
    let is_tiled = matches!(sheet.origin, Origin::Tiled { .. });
    let mut known = FxHashMap::default();
    let mut entry = |cell: Option<(u32, Turn)>| {
        *known.entry(cell).or_insert_with(|| {
            let Some((number, turn)) = cell else { return catalogue.find(&[Some(CLEAR); 64], None, None) };
            let inks = &cells[number as usize];
            let opaque = inks.iter().find(|&&ink| looks[usize::from(ink)] != CLEAR);
            let own_group = opaque.filter(|_| sheet.palette.is_some()).map(|&ink| ink as u8 >> 4);
            let wanted = turn.apply(inks).map(|ink| Some(looks[usize::from(ink)]));
            catalogue.find(&wanted, is_tiled.then_some((number as usize, turn)), own_group)
        })
    };
    let mut map = |name: &str, wanted: &[Option<(u32, Turn)>], cell_name: &dyn Fn(usize) -> String| {
        let entries: Vec<_> = wanted.iter().map(|&cell| entry(cell)).collect();
        let bytes = match entries.iter().position(Option::is_none) {
            Some(first) => Err(PictureError::Unsuitable(format!(
                "the reference has no tile for {}; the first is {}{}",
                count(entries.iter().filter(|entry| entry.is_none()).count(), "cell"),
                cell_name(first),
                if wanted[first].is_none() { ", which is empty and so needs a blank tile" } else { "" }
            ))),
            None => Ok(encode(entries.into_iter().flatten(), layout)),
        };
        Map { name: name.into(), bytes }
    };
    match &sheet.origin {
        Origin::Tiled { layers, .. } => layers
            .iter()
            .map(|layer| map(&layer.name, &layer.cells, &|at| layer_cell_name(layer, at)))
            .collect(),
        Origin::Picture { .. } => {
            let wanted: Vec<_> =
                (0..cells.len() as u32).map(|number| Some((number, Turn::default()))).collect();
            vec![map("", &wanted, &|at| sheet.cell_name(at * 64))]
        }
    }
}

/// The map that `FILE#LAYER` means. A layer in a group goes by its own name too, if no other has it.
pub(super) fn choose<'a>(maps: &'a [Map], layer: Option<&str>) -> Result<&'a Map, PictureError> {
    let named = |is_named: &dyn Fn(&str) -> bool| maps.iter().filter(|map| is_named(&map.name)).collect();
    let mut fitting: Vec<_> = named(&|name| layer.is_none_or(|layer| layer == name));
    if let (Some(layer), true) = (layer, fitting.is_empty()) {
        fitting = named(&|name| name.strip_suffix(layer).is_some_and(|group| group.ends_with('/')));
    }
    let mut seen = FxHashSet::default();
    let names: Vec<_> = maps
        .iter()
        .filter(|map| seen.insert(&map.name))
        .take(20)
        .map(|map| format!("`{}`", map.name))
        .collect();
    let names = names.join(", ");
    Err(PictureError::Unsuitable(match (&fitting[..], layer) {
        ([only], _) => return Ok(only),
        _ if maps.is_empty() => "it has no tile layer to make a map of".into(),
        ([], Some(layer)) => format!("it has no tile layer `{layer}`, only {names}"),
        (_, Some(layer)) => {
            format!("{} of its tile layers are named `{layer}`; it has {names}", fitting.len())
        }
        (_, None) => format!(
            "it has {} tile layers, {names}; choose one by ending the file's name with `#{}`",
            maps.len(),
            maps[0].name
        ),
    }))
}
