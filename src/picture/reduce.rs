//! Gives a true-colour picture a palette.

use std::fmt;

use super::{Colour, Palette};

/// A true-colour picture had more of the Next's colours than its screen can show. Displays as a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantised {
    pub colours: usize,
    pub limit: usize,
}

impl fmt::Display for Quantised {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { colours, limit } = self;
        write!(f, "the picture has {colours} of the Next's colours and was reduced to {limit}")
    }
}

/// A colour in use and how many pixels have it.
type Use = (Colour, u64);

/// Indices and a palette of at most `limit` colours, 16 or 256.
pub(super) fn reduce(pixels: &[Option<Colour>], limit: usize) -> (Vec<u8>, Palette, Option<Quantised>) {
    let mut counts = [0; Colour::COUNT];
    for &pixel in pixels {
        counts[usize::from(shown(pixel).0)] += 1;
    }
    let uses = (0..).map(Colour).zip(counts).filter(|&(_, count)| count > 0);
    let (transparent, opaque): (Vec<Use>, Vec<Use>) = uses.partition(|(colour, _)| colour.is_transparent());
    let colours = transparent.len() + opaque.len();
    let room = limit - transparent.len();
    let mut kept =
        if opaque.len() > room { choose(&opaque, room) } else { opaque.iter().map(|used| used.0).collect() };
    let opaque_count = kept.len();
    kept.extend(transparent.iter().map(|used| used.0));
    let places = if limit == 256 { natural_places(&kept) } else { (0..kept.len() as u8).collect() };

    let mut indices = [0; Colour::COUNT];
    for &(colour, _) in opaque.iter().chain(&transparent) {
        let entry =
            if colour.is_transparent() { opaque_count } else { nearest(&kept[..opaque_count], colour) };
        indices[usize::from(colour.0)] = places[entry];
    }
    let mut palette = [Colour(0); 256];
    for (&place, &colour) in places.iter().zip(&kept) {
        palette[usize::from(place)] = colour;
    }
    (
        pixels.iter().map(|&pixel| indices[usize::from(shown(pixel).0)]).collect(),
        Palette::from_colours(palette),
        (colours > limit).then_some(Quantised { colours, limit }),
    )
}

/// Gives each colour the index that is nearest to it in the default palette, so that the picture still
/// looks right where its own palette is not loaded, as in ZEsarUX.
pub(super) fn natural_places(colours: &[Colour]) -> Vec<u8> {
    let mut is_free = [true; 256];
    let mut claim = |index: u8| std::mem::take(&mut is_free[usize::from(index)]).then_some(index);
    let own: Vec<_> = colours.iter().map(|colour| claim((colour.0 >> 1) as u8)).collect();
    // Two colours that differ only in the ninth bit want the same index; the second gets a spare one.
    let mut spare = |colour| {
        let cost = |&index: &u8| {
            (Colour::from_byte(index).is_transparent(), distance(Colour::from_byte(index), colour))
        };
        let index = (0..=255).filter(|&index| is_free[usize::from(index)]).min_by_key(cost).unwrap_or(0);
        is_free[usize::from(index)] = false;
        index
    };
    own.into_iter().zip(colours).map(|(own, &colour)| own.unwrap_or_else(|| spare(colour))).collect()
}

/// Opaque magenta gets one step of green, as the Next's own bright magenta has, to keep it visible.
pub(super) fn shown(pixel: Option<Colour>) -> Colour {
    match pixel {
        None => Colour::TRANSPARENT,
        Some(colour) if colour.is_transparent() => Colour(colour.0 | 0b000_001_000),
        Some(colour) => colour,
    }
}

/// Squared, and weighted roughly as the eye is.
fn distance(a: Colour, b: Colour) -> u64 {
    let (a, b) = (a.levels(), b.levels());
    let square = |part: usize| u64::from(a[part].abs_diff(b[part])).pow(2);
    3 * square(0) + 4 * square(1) + 2 * square(2)
}

fn nearest(choices: &[Colour], colour: Colour) -> usize {
    (0..choices.len()).min_by_key(|&index| distance(choices[index], colour)).unwrap_or(0)
}

/// Picks `count` of the colours in use (k-medoids), so that it can never invent the transparent one.
fn choose(uses: &[Use], count: usize) -> Vec<Colour> {
    // Start with the commonest, then keep adding the colour that is served worst.
    let mut chosen = Vec::new();
    let mut gaps = vec![distance(Colour(0), Colour(511)); uses.len()];
    for _ in 0..count {
        let worst = uses.iter().zip(&gaps).max_by_key(|&(&(_, pixels), gap)| pixels * gap);
        let Some((&(colour, _), _)) = worst else { break };
        chosen.push(colour);
        for (gap, &(other, _)) in gaps.iter_mut().zip(uses) {
            *gap = distance(colour, other).min(*gap);
        }
    }
    // Then move each to the middle of the colours that it stands for. That settles in a few rounds.
    for _ in 0..8 {
        let mut groups = vec![Vec::new(); chosen.len()];
        for &(colour, pixels) in uses {
            groups[nearest(&chosen, colour)].push((colour, pixels));
        }
        let middles: Vec<_> = groups.iter().filter_map(|group| middle(group)).collect();
        if middles == chosen {
            break;
        }
        chosen = middles;
    }
    chosen
}

fn middle(group: &[Use]) -> Option<Colour> {
    let error = |&choice: &Colour| {
        group.iter().map(|&(colour, pixels)| pixels * distance(choice, colour)).sum::<u64>()
    };
    group.iter().map(|&(colour, _)| colour).min_by_key(error)
}
