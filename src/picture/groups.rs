//! Packs the colours of cells into few palette groups.

use std::cmp::Reverse;

use super::sheet::{CLEAR, Ink};

/// Colours in a group, beside the transparent index.
pub(super) const GROUP_COLOURS: usize = 15;
pub(super) const GROUPS: usize = 16;
/// Comparisons of a set with a group that the search for a better packing may make.
const SEARCH_STEPS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct ColourSet([u64; 8]);

impl ColourSet {
    pub fn of(inks: &[Ink]) -> Self {
        let mut set = Self::default();
        for &ink in inks.iter().filter(|&&ink| ink != CLEAR) {
            set.0[usize::from(ink / 64)] |= 1 << (ink % 64);
        }
        set
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn with(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.with(other) == *self
    }

    pub fn colours(self) -> impl Iterator<Item = Ink> {
        (0..CLEAR).filter(move |&ink| self.0[usize::from(ink / 64)] >> (ink % 64) & 1 != 0)
    }
}

/// Groups such that each set, which must fit in one, is within one. The least number is NP-hard to find,
/// so a greedy packing is improved by a search of bounded length.
pub(super) fn pack(sets: &[ColourSet]) -> Vec<ColourSet> {
    let mut best = grow_groups(sets);
    let colours = sets.iter().fold(ColourSet::default(), |all, set| all.with(set)).len();
    let mut steps = SEARCH_STEPS;
    while best.len() > colours.div_ceil(GROUP_COLOURS).max(1) {
        let mut groups = vec![ColourSet::default(); (best.len() - 1).min(GROUPS)];
        if !search(sets, &mut groups, &mut steps) {
            break;
        }
        groups.retain(|group| group.len() > 0);
        best = groups;
    }
    // In the order of first use, so that the top left of the picture has group 0.
    best.sort_by_cached_key(|group| sets.iter().position(|set| set.len() > 0 && group.holds(set)));
    best
}

/// Starts each group with the largest set that is left, and keeps adding the set that is most like it.
fn grow_groups(sets: &[ColourSet]) -> Vec<ColourSet> {
    let (mut left, mut groups) = (sets.to_vec(), Vec::new());
    while let Some(mut group) = left.iter().copied().min_by_key(|set| Reverse(set.len())) {
        loop {
            left.retain(|set| !group.holds(set));
            let size = group.len();
            let fitting = left.iter().map(|set| (group.with(set).len(), set));
            let fitting = fitting.filter(|&(joined, _)| joined <= GROUP_COLOURS);
            // The smallest share of new colours, and then the most that are already there.
            match fitting.min_by_key(|&(joined, set)| ((joined - size) * 256 / set.len(), Reverse(set.len())))
            {
                Some((_, set)) => group = group.with(set),
                None => break,
            }
        }
        groups.push(group);
    }
    groups
}

/// Places the set with the fewest choices first. Each level adds a colour, which bounds the depth.
fn search(sets: &[ColourSet], groups: &mut [ColourSet], steps: &mut usize) -> bool {
    let Some(rest) = steps.checked_sub(sets.len() * groups.len()) else { return false };
    *steps = rest;
    let left: Vec<_> =
        sets.iter().copied().filter(|set| !groups.iter().any(|group| group.holds(set))).collect();
    let fits = |group: &ColourSet, set| group.with(set).len() <= GROUP_COLOURS;
    let choices = |set| groups.iter().filter(|group| fits(group, set)).count();
    let Some(set) = left.iter().min_by_key(|&set| (choices(set), Reverse(set.len()))) else { return true };
    let mut order: Vec<_> = (0..groups.len()).filter(|&at| fits(&groups[at], set)).collect();
    order.sort_by_key(|&at| (groups[at].with(set).len() - groups[at].len(), groups[at].len()));
    order.dedup_by_key(|at| groups[*at]);
    order.into_iter().any(|at| {
        let before = groups[at];
        groups[at] = before.with(set);
        let is_solved = search(&left, groups, steps);
        if !is_solved {
            groups[at] = before;
        }
        is_solved
    })
}
