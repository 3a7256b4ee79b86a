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

/// Indices and a palette of at most `limit` colours, in ascending order.
pub(super) fn reduce(pixels: &[Option<Colour>], limit: usize) -> (Vec<u8>, Palette, Option<Quantised>) {
    let mut counts = [0; Colour::COUNT];
    for &pixel in pixels {
        counts[usize::from(shown(pixel).0)] += 1;
    }
    let (transparent, opaque): (Vec<Use>, Vec<Use>) = (0..)
        .map(Colour)
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .partition(|(colour, _)| colour.is_transparent());
    let colours = transparent.len() + opaque.len();
    let kept = match colours > limit {
        true => choose(&opaque, limit - transparent.len()),
        false => opaque.iter().map(|&(colour, _)| colour).collect(),
    };
    let mut palette: Vec<_> =
        kept.iter().copied().chain(transparent.iter().map(|&(colour, _)| colour)).collect();
    palette.sort_unstable();

    let mut indices = [0; Colour::COUNT];
    for &(colour, _) in opaque.iter().chain(&transparent) {
        let entry = if colour.is_transparent() { colour } else { kept[nearest(&kept, colour)] };
        indices[usize::from(colour.0)] = palette.partition_point(|&other| other < entry) as u8;
    }
    (
        pixels.iter().map(|&pixel| indices[usize::from(shown(pixel).0)]).collect(),
        Palette::from_colours(palette),
        (colours > limit).then_some(Quantised { colours, limit }),
    )
}

/// Opaque magenta gets one step of green, as the Next's own bright magenta has, to keep it visible.
fn shown(pixel: Option<Colour>) -> Colour {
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
