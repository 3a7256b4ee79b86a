//! From a file to all that `INCLUDEIMAGE` and `INCLUDEPALETTE` can emit of it in one layout.

use std::borrow::Cow;
use std::path::Path;

use super::arrange::{as_layer2, pack_pairs};
use super::colouring::{Coloured, Colours, borrow_colours, colour, two_colours};
use super::decode::decode;
use super::image::{Image, Pixels};
use super::reduce::reduce;
use super::sheet::Sheet;
use super::tiles::{self, Map, Tile};
use super::{ImageLayout, Palette, PictureError, Quantised, ScreenMode, load_palette, palette_file, tiled};
use crate::source::Found;

/// Opens a file that another names, or says why it cannot.
pub type Open<'a> = &'a mut dyn FnMut(&Path) -> Result<Found, String>;

pub struct Conversion {
    /// The palette can be of use even where the pixels cannot.
    pixels: Result<Vec<u8>, PictureError>,
    /// `None` unless the layout has a map and the file is no mere palette.
    tiles: Option<Vec<Tile>>,
    maps: Vec<Map>,
    colours: Colours,
    is_used: [bool; 256],
    pub quantised: Option<Quantised>,
    /// The warning that the file's transparent index is not the hardware's.
    pub transparency: Option<String>,
    pub usage: Usage,
}

/// What a picture takes of the hardware.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// How many, and "tile" or "sprite".
    pub cells: Option<(usize, &'static str)>,
    /// Opaque palette entries.
    pub colours: usize,
    /// Palette groups, in a 4-bit layout.
    pub groups: Option<usize>,
}

impl Conversion {
    fn of_palette(palette: Palette, length: usize, hidden: u8) -> Self {
        let colours = Colours::of_palette(palette, length, hidden);
        Self::new(Err(PictureError::NotAPicture), colours.is_defined, colours)
    }

    fn new(pixels: Result<Vec<u8>, PictureError>, is_used: [bool; 256], colours: Colours) -> Self {
        let (maps, usage) = (Vec::new(), Usage::default());
        Self { pixels, tiles: None, maps, colours, is_used, quantised: None, transparency: None, usage }
    }

    /// The bytes of `INCLUDEIMAGE`.
    pub fn image(&self, layout: ImageLayout, layer: Option<&str>) -> Result<&[u8], PictureError> {
        let pixels = self.pixels.as_deref().map_err(Clone::clone)?;
        if layout != layout.converted_as() {
            return tiles::choose(&self.maps, layer)?.bytes.as_deref().map_err(Clone::clone);
        }
        self.check_layer(layer).map(|()| pixels)
    }

    /// All layers share their tiles and colours, but a wrong name is still a mistake.
    pub fn check_layer(&self, layer: Option<&str>) -> Result<(), PictureError> {
        if layer.is_some() && self.tiles.is_some() {
            tiles::choose(&self.maps, layer).map(drop)
        } else {
            Ok(())
        }
    }

    /// The entries up to the highest in use.
    pub fn palette(&self) -> &[u8] {
        let length = self.is_used.iter().rposition(|&is_used| is_used).map_or(0, |highest| highest + 1);
        &self.colours.palette.bytes()[..2 * length]
    }

    fn groups(is_used: &[bool; 256]) -> Vec<u8> {
        (0..).zip(is_used.chunks(16)).filter(|(_, group)| group.contains(&true)).map(|(at, _)| at).collect()
    }

    fn measure(mut self, layout: ImageLayout) -> Self {
        let is_opaque = |&index: &u8| {
            self.is_used[usize::from(index)] && self.colours.shown(index, layout) != Some(super::sheet::CLEAR)
        };
        let size = self.pixels.as_ref().map_or(0, Vec::len);
        self.usage = Usage {
            cells: match layout {
                ImageLayout::Layer2 => None,
                ImageLayout::Sprites8 => Some((size / 256, "sprite")),
                ImageLayout::Sprites4 => Some((size / 128, "sprite")),
                ImageLayout::Tiles1 => Some((size / 8, "tile")),
                _ => Some((size / 32, "tile")),
            },
            colours: (0..=255).filter(is_opaque).count(),
            groups: (layout.mask() == 15 && layout != ImageLayout::Tiles1)
                .then(|| Self::groups(&self.is_used).len()),
        };
        self
    }
}

/// With no `layout` there is only a palette, of all 256 entries. `reference` must be in the same layout.
pub fn convert(
    file: &Found,
    layout: Option<ImageLayout>,
    reference: Option<&Conversion>,
    open: Open,
) -> Result<Conversion, PictureError> {
    let name = file.path.to_string_lossy();
    let is_tiled = tiled::is_tiled(&file.bytes, &name)?;
    let Some(layout) = layout.map(ImageLayout::converted_as) else {
        let (palette, quantised) = if is_tiled {
            (convert(file, Some(ImageLayout::Tileset), None, open)?.colours.palette, None)
        } else {
            load_palette(&file.bytes, &name).map(|loaded| (loaded.palette, loaded.quantised))?
        };
        return Ok(Conversion { quantised, ..Conversion::of_palette(palette, 256, 0) });
    };
    if layout == ImageLayout::Tiles1 && reference.is_some() {
        return Err(PictureError::Unsuitable(
            "`tiles1` has no colours to share, so it takes no reference".into(),
        ));
    }
    if is_tiled {
        if layout.cell_side() != Some(8) {
            let name = layout.name();
            return Err(PictureError::Unsuitable(format!("a Tiled file gives tiles and maps, not `{name}`")));
        }
        return of_sheet(&tiled::read(file, open)?, layout, reference);
    }
    let Some(image) = decode(&file.bytes, &name, None)? else {
        return match palette_file::load(&file.bytes, &name) {
            Ok((palette, length)) => Ok(Conversion::of_palette(palette, length, layout.transparency().1)),
            Err(PictureError::PaletteSize(_) | PictureError::NoPalette) => Err(PictureError::NotAPicture),
            Err(error) => Err(error),
        };
    };
    match image.check_whole_cells(layout) {
        Ok(()) if layout == ImageLayout::Layer2 => layer2(&image, reference),
        Ok(()) => of_sheet(&Sheet::of_picture(&image, layout.cell_side()), layout, reference),
        Err(error) => Ok(Conversion { pixels: Err(error.clone()), ..swatch(&image, layout).ok_or(error)? }),
    }
}

fn used(indices: &[u8]) -> [bool; 256] {
    let mut is_used = [false; 256];
    indices.iter().for_each(|&index| is_used[usize::from(index)] = true);
    is_used
}

/// A picture that is not whole cells can still be a palette.
fn swatch(image: &Image, layout: ImageLayout) -> Option<Conversion> {
    let sheet = Sheet::of_picture(image, Some(1));
    let Coloured { indices, colours } = colour(&sheet, layout).ok()?;
    Some(Conversion::new(Ok(Vec::new()), used(&indices), colours))
}

fn layer2(image: &Image, reference: Option<&Conversion>) -> Result<Conversion, PictureError> {
    let (layout, height) = (ImageLayout::Layer2, image.height / image.frames);
    let limit = if (image.width, height) == ScreenMode::Layer2At640.dimensions() { 16 } else { 256 };
    let sheet = Sheet::of_picture(image, None);
    let (Coloured { indices, colours }, quantised) = match (&image.pixels, reference) {
        (_, Some(reference)) => (borrow_colours(&sheet, layout, &reference.colours, limit)?, None),
        (Pixels::Indexed(..), None) => (colour(&sheet, layout)?, None),
        (Pixels::Direct(pixels), None) => {
            let (indices, palette, quantised) = reduce(pixels, limit);
            let colours = Colours { palette, is_defined: used(&indices), hidden: 0 };
            (Coloured { indices, colours }, quantised)
        }
    };
    let frames = indices.chunks(image.width * height).map(|frame| as_layer2(frame, image.width, height));
    let pixels = frames.collect::<Result<Vec<Cow<[u8]>>, _>>().map(|frames| frames.concat());
    let transparency = transparency_warning(&sheet, layout).filter(|_| reference.is_none());
    Ok(Conversion { quantised, transparency, ..Conversion::new(pixels, used(&indices), colours) }
        .measure(layout))
}

fn of_sheet(
    sheet: &Sheet,
    layout: ImageLayout,
    reference: Option<&Conversion>,
) -> Result<Conversion, PictureError> {
    if let Some(reference @ Conversion { tiles: Some(tiles), colours, is_used, .. }) = reference {
        let groups =
            Conversion::groups(if layout == ImageLayout::Tileset { &colours.is_defined } else { is_used });
        let maps = tiles::borrow(sheet, layout, tiles, colours, &groups);
        let shared = Conversion::new(reference.pixels.clone(), *is_used, colours.clone());
        return Ok(Conversion { tiles: Some(tiles.clone()), maps, ..shared }.measure(layout));
    }
    let Coloured { indices, colours } = match reference {
        Some(reference) => borrow_colours(sheet, layout, &reference.colours, 256)?,
        None if layout == ImageLayout::Tiles1 => two_colours(sheet),
        None => colour(sheet, layout)?,
    };
    let is_used = used(&indices);
    let (mut tiles, mut maps) = (None, Vec::new());
    let pixels = match layout {
        ImageLayout::Sprites8 => indices,
        ImageLayout::Tiles1 => {
            indices.chunks(8).map(|row| row.iter().fold(0, |bits, bit| bits << 1 | bit)).collect()
        }
        _ if layout.has_map() => {
            let made = tiles::make(sheet, &indices, colours.hidden, layout)?;
            maps = made.1;
            pack_pairs(tiles.insert(made.0).as_flattened())
        }
        _ => pack_pairs(&indices),
    };
    let transparency = transparency_warning(sheet, layout).filter(|_| reference.is_none());
    Ok(Conversion { tiles, maps, transparency, ..Conversion::new(Ok(pixels), is_used, colours) }
        .measure(layout))
}

fn transparency_warning(sheet: &Sheet, layout: ImageLayout) -> Option<String> {
    let own = sheet.palette.as_ref().filter(|_| layout != ImageLayout::Tiles1)?;
    let (register, at_reset) = layout.transparency();
    let (kind, value): (_, &dyn Fn(u8) -> u8) = match layout {
        ImageLayout::Layer2 => ("colour", &|index| (own.colours.colour(index).0 >> 1) as u8),
        _ => ("index", &|index| index & layout.mask()),
    };
    let marked = sheet.marked_clear();
    let &first = marked.first()?;
    if let Some(other) = marked.iter().find(|&&other| value(other) != value(first)) {
        return Some(format!(
            "the picture marks both index {first} and index {other} as transparent, but the Next hides only \
             the one {kind} in Next register ${register:02X}"
        ));
    }
    let used = sheet.used();
    let is_lost =
        |&index: &u8| used[usize::from(index)] && !marked.contains(&index) && value(index) == value(first);
    if let Some(lost) = (0..=255).find(is_lost) {
        return Some(format!(
            "the picture marks index {first} as transparent and uses index {lost} as opaque, but in `{}` both are \
             {kind} ${:02X}, so Next register ${register:02X} hides both or neither",
            layout.name(),
            value(first)
        ));
    }
    (value(first) != at_reset).then(|| {
        format!(
            "the picture marks index {first} as transparent, but the Next hides {kind} ${at_reset:02X} unless \
             Next register ${register:02X} is set: `nextreg ${register:02X}, ${:02X}`",
            value(first)
        )
    })
}
