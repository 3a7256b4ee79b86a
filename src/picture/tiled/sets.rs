//! Cuts the pictures of Tiled's tile sets into one sheet.

use std::ops::Range;

use tiled::Tileset;

use super::unsupported;
use crate::limits::{DECODED_PIXELS, PICTURE_PIXELS};
use crate::picture::PictureError;
use crate::picture::convert::Open;
use crate::picture::decode::decode;
use crate::picture::image::Image;
use crate::picture::sheet::{CLEAR, Ink, Layer, Origin, OwnPalette, Sheet, TileSet};

pub(super) struct Cutter {
    width: usize,
    height: usize,
    inks: Vec<Ink>,
    /// The stretches of `inks` that each picture gave, and its palette if it has one.
    parts: Vec<(Range<usize>, Option<OwnPalette>)>,
    sets: Vec<TileSet>,
    decoded_pixels: usize,
}

/// Where a tile set went.
pub(super) struct Placed {
    first_cell: usize,
    cells_a_tile: usize,
    /// A collection may skip numbers, and have pictures of other sizes for its objects.
    faults: Vec<Option<&'static str>>,
}

const ABSENT: &str = "which that tile set does not have";

impl Placed {
    pub fn first_cell(&self, id: usize) -> Result<usize, &'static str> {
        match self.faults.get(id).unwrap_or(&Some(ABSENT)) {
            Some(fault) => Err(fault),
            None => Ok(self.first_cell + id * self.cells_a_tile),
        }
    }
}

impl Cutter {
    pub fn new(width: u32, height: u32) -> Result<Self, PictureError> {
        let (width, height) = (width as usize, height as usize);
        if [width, height].iter().any(|side| !side.is_multiple_of(8) || !(8..=4096).contains(side)) {
            return Err(PictureError::Unsuitable(format!(
                "its tiles are {width}x{height}, but each side must be a multiple of 8, up to 4096"
            )));
        }
        Ok(Self { width, height, inks: Vec::new(), parts: Vec::new(), sets: Vec::new(), decoded_pixels: 0 })
    }

    pub fn tile_in_cells(&self) -> (usize, usize) {
        (self.width / 8, self.height / 8)
    }

    pub fn add(&mut self, set: &Tileset, open: Open) -> Result<Placed, PictureError> {
        if (set.offset_x, set.offset_y) != (0, 0) {
            return Err(unsupported(format!("tile sets with a drawing offset, as `{}` has", set.name)));
        }
        let first_cell = self.inks.len() / 64;
        self.sets.push(TileSet { name: set.name.chars().take(200).collect(), first_cell });
        let faults = match &set.image {
            Some(source) => vec![None; self.add_grid(set, source, open)?],
            None => self.add_collection(set, open)?,
        };
        Ok(Placed { first_cell, cells_a_tile: self.width * self.height / 64, faults })
    }

    fn add_grid(&mut self, set: &Tileset, source: &tiled::Image, open: Open) -> Result<usize, PictureError> {
        let image = self.load(source, open)?;
        let (margin, spacing) = (u64::from(set.margin), u64::from(set.spacing));
        let fitting = |whole: usize, side: usize| {
            ((whole as u64 + spacing).saturating_sub(margin) / (side as u64 + spacing)) as usize
        };
        let (columns, rows) =
            (fitting(image.width, self.width), fitting(image.height / image.frames, self.height));
        if set.columns != 0 && set.columns as usize != columns {
            return Err(PictureError::Unsuitable(format!(
                "`{}` is now {columns} tiles wide, but tile set `{}` was saved with {}; open the map in Tiled, \
                 let it adjust the tiles, and save both",
                source.source.display(),
                set.name,
                set.columns
            )));
        }
        // Rows that were added to the picture since are tiles in the editor too.
        let has_grown = i64::from(source.height) < (image.height / image.frames) as i64;
        let count = if has_grown { columns * rows } else { (columns * rows).min(set.tilecount as usize) };
        self.check_room(count)?;
        let start = self.inks.len();
        for tile in 0..count {
            let corner =
                |steps: usize, side: usize| (margin + steps as u64 * (side as u64 + spacing)) as usize;
            self.cut(&image, corner(tile % columns, self.width), corner(tile / columns, self.height));
        }
        self.parts.push((start..self.inks.len(), image.own_palette()));
        Ok(count)
    }

    fn add_collection(
        &mut self,
        set: &Tileset,
        open: Open,
    ) -> Result<Vec<Option<&'static str>>, PictureError> {
        let count = set.tiles().map(|(id, _)| (id as usize).saturating_add(1)).max().unwrap_or(0);
        self.check_room(count)?;
        let mut faults = Vec::new();
        // Tiles that are parts of one picture usually follow each other.
        let mut last: Option<(tiled::Image, Image)> = None;
        for id in 0..count {
            let tile = set.get_tile(id as u32);
            let start = self.inks.len();
            let fault = match tile.as_ref().and_then(|tile| tile.image.as_ref().zip(tile.image_rect.as_ref()))
            {
                None => Some(ABSENT),
                Some((_, part)) if (part.width, part.height) != (self.width as i32, self.height as i32) => {
                    Some("which is not the size of the map's tiles")
                }
                Some((source, part)) => {
                    let (_, image) = match last.take().filter(|(known, _)| known == source) {
                        Some(known) => last.insert(known),
                        None => last.insert((source.clone(), self.load(source, open)?)),
                    };
                    let within =
                        |start: i32, side, whole| usize::try_from(start).ok().filter(|at| at + side <= whole);
                    let corner = within(part.x, self.width, image.width).zip(within(
                        part.y,
                        self.height,
                        image.height,
                    ));
                    let (left, top) = corner.ok_or_else(|| {
                        let reason = format!("it is too small for tile {id} of `{}`", set.name);
                        PictureError::Unsuitable(reason).within(&source.source)
                    })?;
                    self.cut(image, left, top);
                    self.parts.push((start..self.inks.len(), image.own_palette()));
                    None
                }
            };
            self.inks.resize(start + self.width * self.height, CLEAR);
            faults.push(fault);
        }
        Ok(faults)
    }

    fn check_room(&self, tiles: usize) -> Result<(), PictureError> {
        if tiles.saturating_mul(self.width * self.height) > PICTURE_PIXELS - self.inks.len() {
            return Err(unsupported(format!("tile sets with more than {PICTURE_PIXELS} pixels in all")));
        }
        Ok(())
    }

    fn load(&mut self, source: &tiled::Image, open: Open) -> Result<Image, PictureError> {
        let found = open(&source.source).map_err(PictureError::Unsuitable)?;
        let key = source.transparent_colour.map(|colour| [colour.red, colour.green, colour.blue]);
        let image = decode(&found.bytes, &found.path.to_string_lossy(), key)
            .and_then(|image| image.ok_or(PictureError::NotAPicture))
            .map_err(|error| error.within(&found.path))?;
        self.decoded_pixels += image.width * image.height;
        if self.decoded_pixels > DECODED_PIXELS {
            return Err(unsupported(format!(
                "tile sets whose pictures have more than {DECODED_PIXELS} pixels"
            )));
        }
        Ok(image)
    }

    fn cut(&mut self, image: &Image, left: usize, top: usize) {
        let (width, order) = (self.width, crate::picture::arrange::cell_order(self.width, self.height, 8));
        self.inks.extend(order.map(|at| image.ink((top + at / width) * image.width + left + at % width)));
    }

    /// The palette of all the pictures, if each is indexed and they agree on every index that is used.
    fn common_palette(&self) -> Option<OwnPalette> {
        let longest =
            self.parts.iter().filter_map(|(_, own)| own.as_ref()).rev().max_by_key(|own| own.length)?;
        let agrees = |(range, own): &(Range<usize>, Option<OwnPalette>)| {
            own.as_ref().is_some_and(|own| {
                own == longest
                    || self.inks[range.clone()].iter().all(|&ink| own.shown(ink) == longest.shown(ink))
            })
        };
        self.parts.iter().all(agrees).then(|| longest.clone())
    }

    pub fn finish(mut self, layers: Vec<Layer>) -> Sheet {
        let palette = self.common_palette();
        for (range, own) in self.parts.iter().filter(|_| palette.is_none()) {
            if let Some(own) = own {
                self.inks[range.clone()].iter_mut().for_each(|ink| *ink = own.shown(*ink));
            }
        }
        let origin = Origin::Tiled { sets: self.sets, cells_a_tile: self.width * self.height / 64, layers };
        Sheet { inks: self.inks, cell_size: 64, palette, origin }
    }
}
