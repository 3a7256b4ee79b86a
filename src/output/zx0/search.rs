//! Chooses the copies: a shortest path through the data, from left to right, measured in bits.
//!
//! Repeats make the cost of a block depend on the last distance. So the path is made of *trails*: a copy
//! from a new distance, then literals wherever the bytes at that distance differ and repeats wherever they
//! agree. A trail is wholly given by its origin and distance, so nothing more is stored. Each distance has
//! at most one, which sleeps until its next repeat and is dropped once starting afresh would be as cheap.
//!
//! The inner loops use plain indexing and comparisons, which keeps an unoptimised build usable.

use super::chains::{self, LENGTHS};
use super::format::{
    Copy, FIRST_DISTANCE, MAX_DISTANCE, REPEAT_BITS, distance_bits, literal_bits, number_bits,
};

const UNREACHED: usize = usize::MAX / 2;
/// A trail wakes at least this often, to be dropped if it has fallen behind.
const MAX_SLEEP: usize = 24;
/// The most literals in a row that a trail is followed through.
const MAX_GAP: usize = 200;
/// How far before the place where it was found a trail's origin is looked for.
const MAX_LOOK_BACK: usize = 300;
/// Steps of work allowed for each byte. The search grows shallower when it has used more than its share.
const STEPS_PER_BYTE: usize = 130;
/// Small inputs can afford to be searched as if they were this long.
const MIN_BUDGETED_BYTES: usize = 16384;
const MIN_DEPTH: usize = 2;
const MAX_DEPTH: usize = 1024;

/// The cheapest known way to have a copy end at some place.
#[derive(Clone)]
struct Arrival {
    bits: usize,
    origin: usize,
    distance: usize,
}

/// A trail, as far as its latest copy.
#[derive(Clone, Default)]
struct Trail {
    origin: usize,
    end: usize,
    bits: usize,
    /// The distance of another trail that wakes at the same place, or 0.
    next_sleeper: usize,
}

/// A copy whose end is still open. Ending at `end` costs `bits + number_bits(end - counted_from)`.
struct Opening {
    origin: usize,
    bits: usize,
    counted_from: usize,
}

struct Search<'a> {
    data: &'a [u8],
    /// By place.
    arrivals: &'a mut [Arrival],
    /// By place: the least cost of all that is before it, and where the literals that end that start.
    cheapest: &'a mut [(usize, usize)],
    /// By place: the distance of the first trail that wakes there, or 0.
    sleepers: &'a mut [usize],
    /// By distance.
    trails: &'a mut [Trail],
    /// The arrivals from which literals may yet be the cheapest way on, oldest first.
    literal_starts: Vec<usize>,
    steps: usize,
}

/// The copies, in order, that pack `data` smallest of those tried.
pub fn choose_copies(data: &[u8]) -> Vec<Copy> {
    let places = data.len() + 1;
    let mut search = Search {
        data,
        arrivals: &mut vec![Arrival { bits: UNREACHED, origin: 0, distance: 0 }; places],
        cheapest: &mut vec![(0, 0); places],
        sleepers: &mut vec![0; places],
        trails: &mut vec![Trail::default(); places.min(MAX_DISTANCE + 1)],
        literal_starts: vec![0],
        steps: 0,
    };
    search.run();
    search.trace_back()
}

impl Search<'_> {
    fn run(&mut self) {
        let size = self.data.len();
        let chains = chains::link(self.data);
        let run_edges = chains::link_run_edges(self.data);
        let budget = STEPS_PER_BYTE * size.max(MIN_BUDGETED_BYTES);
        let (mut depth, mut steps_before) = (64, 0);
        self.arrivals[0].bits = 0;
        self.sleep(FIRST_DISTANCE, 0);
        for at in 1..size {
            self.settle(at);
            self.wake_trails(at);
            self.start_trails(at, depth, &chains);
            for links in &run_edges {
                self.start_trails_along(at, 8 * depth, links);
            }
            if at % 64 == 0 {
                let share = budget.saturating_sub(self.steps) / (size - at) * 64;
                depth = if self.steps - steps_before > share { depth * 3 / 4 } else { depth * 5 / 4 + 1 };
                depth = depth.clamp(MIN_DEPTH, MAX_DEPTH);
                steps_before = self.steps;
            }
        }
        self.settle(size);
    }

    /// Fixes the least cost of everything before `at`.
    fn settle(&mut self, at: usize) {
        let arrival_bits = self.arrivals[at].bits;
        let mut cheapest = (arrival_bits, at);
        for &start in &self.literal_starts {
            let bits = self.arrivals[start].bits + literal_bits(at - start);
            if bits < cheapest.0 {
                cheapest = (bits, start);
            }
        }
        self.cheapest[at] = cheapest;
        // A later start has the shorter length to write, which is all that can make up for costing more.
        if arrival_bits < cheapest.0 + number_bits(self.data.len()) {
            while let Some(&start) = self.literal_starts.last()
                && self.arrivals[start].bits + 8 * (at - start) >= arrival_bits
            {
                self.literal_starts.pop();
            }
            self.literal_starts.push(at);
        }
    }

    fn wake_trails(&mut self, at: usize) {
        let mut distance = self.sleepers[at];
        while distance != 0 {
            let Trail { origin, end, bits, next_sleeper } = self.trails[distance];
            let bits = bits + literal_bits(at - end) + REPEAT_BITS;
            let fresh_bits = self.cheapest[at].0 + distance_bits(distance);
            self.steps += 2;
            if self.data[at] != self.data[at - distance] {
                if bits < fresh_bits && at - end < MAX_GAP {
                    self.sleep(distance, at);
                }
            } else if bits < fresh_bits + 8 {
                let end = self.end_of_match(at, distance);
                // A new distance cannot copy one byte, so there the rival is a literal.
                if bits < fresh_bits || end == at + 1 {
                    self.arrive(at, end, distance, &Opening { origin, bits, counted_from: at });
                    self.sleep(distance, end);
                }
            }
            distance = next_sleeper;
        }
    }

    /// Tries the nearest `depth` places on each chain, and further ones that give a longer match.
    fn start_trails(&mut self, at: usize, depth: usize, chains: &[Vec<u16>]) {
        // Deep inside a long copy there is nothing to gain.
        if at + 32 < self.data.len() && self.arrivals[at + 32].bits <= self.cheapest[at].0 {
            return;
        }
        // Where the next byte comes almost free, most copies can as well be found after it.
        let depth = match self.arrivals[at + 1].bits.saturating_sub(self.cheapest[at].0) {
            0 => 0,
            1..=2 => depth / 16,
            _ => depth,
        };
        let reach = at.min(MAX_DISTANCE);
        let (mut tried_up_to, mut longest_end) = (0, at + 1);
        for (level, links) in chains.iter().enumerate() {
            let links = &links[..];
            let next_length = LENGTHS.get(level + 1).map_or(UNREACHED, |length| *length);
            let mut distance = links[at] as usize;
            let mut count = 0;
            while distance <= reach {
                let is_near = count <= depth;
                let may_find_longer = longest_end < self.data.len() && longest_end - at < next_length;
                if !is_near && (count > 2 * depth || !may_find_longer) {
                    break;
                }
                if distance > tried_up_to
                    && (is_near || self.data[longest_end] == self.data[longest_end - distance])
                {
                    let end = self.start_trail(at, distance);
                    if end > longest_end {
                        longest_end = end;
                    }
                    if is_near {
                        tried_up_to = distance;
                    }
                }
                distance += links[at - distance] as usize;
                count += 1;
            }
            self.steps += count / 2;
            if distance > reach && count <= depth {
                break;
            }
        }
    }

    fn start_trails_along(&mut self, at: usize, depth: usize, links: &[u16]) {
        let mut distance = links[at] as usize;
        let mut count = 0;
        while distance <= at && distance <= MAX_DISTANCE && count < depth {
            self.start_trail(at, distance);
            distance += links[at - distance] as usize;
            count += 1;
        }
    }

    /// Starts a trail that passes through `at`, unless a cheaper one does, and says where its copy ends.
    #[inline(always)]
    fn start_trail(&mut self, at: usize, distance: usize) -> usize {
        let is_under_way = self.trails[distance].end > at;
        let end = if is_under_way { self.trails[distance].end } else { self.end_of_match(at, distance) };
        self.steps += 1;
        if end < at + 2 {
            return end;
        }
        let bits = self.cheapest[at].0 + distance_bits(distance);
        // A short piece of a long match can be the best way past an odd byte, even if the whole is of no use.
        let mut place = at + 2;
        while place <= end && bits + number_bits(place - at - 1) < self.arrivals[place].bits {
            self.arrivals[place] = Arrival { bits: bits + number_bits(place - at - 1), origin: at, distance };
            place += 1;
        }
        self.steps += (place - at) / 4;
        let mut opening = Opening { origin: at, bits, counted_from: at + 1 };
        if !is_under_way {
            self.look_back(at, end, distance, &mut opening);
            self.arrive(at, end, distance, &opening);
            self.sleep(distance, end);
        } else if bits + number_bits(end - at - 1) <= self.trails[distance].bits {
            // On a tie the later origin is the cheaper way to the places short of the end.
            self.arrive(at, end, distance, &opening);
        }
        end
    }

    /// Improves the opening of the copy `at..end`, if its trail is cheaper from an origin before `at`.
    #[inline(always)]
    fn look_back(&mut self, at: usize, end: usize, distance: usize, opening: &mut Opening) {
        let data = self.data;
        let mut limit = if at > distance + MAX_LOOK_BACK { at - MAX_LOOK_BACK } else { distance };
        if limit < self.trails[distance].end {
            limit = self.trails[distance].end;
        }
        let new_bits = distance_bits(distance);
        let mut least = opening.bits + number_bits(end - opening.counted_from);
        let mut place = at;
        while place > limit && data[place - 1] == data[place - 1 - distance] {
            place -= 1;
            let bits = self.cheapest[place].0 + new_bits;
            if bits + number_bits(end - place - 1) < least {
                least = bits + number_bits(end - place - 1);
                *opening = Opening { origin: place, bits, counted_from: place + 1 };
            }
        }
        let (last_start, last_length_bits) = (place, number_bits(end - place));
        // The cost from `place` to `end`, for a trail that is already at this distance.
        let mut rest = REPEAT_BITS + last_length_bits;
        'trail: while place > limit {
            let gap_end = place;
            while data[place - 1] != data[place - 1 - distance] {
                place -= 1;
                if place == limit || self.cheapest[place].0 + 8 * (gap_end - place) + rest >= least {
                    break 'trail;
                }
            }
            rest += literal_bits(gap_end - place);
            let copy_end = place;
            place -= 1;
            while place > limit && data[place - 1] == data[place - 1 - distance] {
                place -= 1;
                let bits = self.cheapest[place].0 + new_bits + number_bits(copy_end - place - 1) + rest;
                if bits < least {
                    least = bits;
                    *opening =
                        Opening { origin: place, bits: bits - last_length_bits, counted_from: last_start };
                }
            }
            rest += REPEAT_BITS + number_bits(copy_end - place);
        }
        self.steps += 1 + (at - place) / 4;
    }

    /// Takes a trail to `end`, and notes the places after `at` that it is the cheapest way to.
    #[inline(always)]
    fn arrive(&mut self, at: usize, end: usize, distance: usize, opening: &Opening) {
        let &Opening { origin, bits, counted_from } = opening;
        let trail = &mut self.trails[distance];
        (trail.origin, trail.end, trail.bits) = (origin, end, bits + number_bits(end - counted_from));
        if trail.bits > self.arrivals[end].bits {
            return;
        }
        let mut place = end;
        while place > at && place > counted_from {
            let bits = bits + number_bits(place - counted_from);
            if bits < self.arrivals[place].bits {
                self.arrivals[place] = Arrival { bits, origin, distance };
            } else if end - place > 16 {
                // What is as cheap here will have been so further back too.
                break;
            }
            place -= 1;
        }
        self.steps += (end - place) / 4;
    }

    /// Has a trail whose bytes differ at `end` woken where it can next repeat.
    #[inline(always)]
    fn sleep(&mut self, distance: usize, end: usize) {
        let data = self.data;
        let limit = if end + MAX_SLEEP < data.len() { end + MAX_SLEEP } else { data.len() };
        let mut place = end + 1;
        while place < limit && data[place] != data[place - distance] {
            place += 1;
        }
        self.steps += (place - end) / 4;
        if place < data.len() {
            self.trails[distance].next_sleeper = self.sleepers[place];
            self.sleepers[place] = distance;
        }
    }

    #[inline(always)]
    fn end_of_match(&mut self, start: usize, distance: usize) -> usize {
        const BLOCK: usize = 32;
        let data = self.data;
        let mut end = start;
        while end < data.len() && data[end] == data[end - distance] {
            end += 1;
            if end - start == BLOCK {
                while end + BLOCK <= data.len() && data[end..][..BLOCK] == data[end - distance..][..BLOCK] {
                    end += BLOCK;
                }
            }
        }
        self.steps += (end - start) / BLOCK;
        end
    }

    fn trace_back(&self) -> Vec<Copy> {
        let mut copies = Vec::new();
        let mut place = self.cheapest[self.data.len()].1;
        while place > 0 {
            let Arrival { origin, distance, .. } = self.arrivals[place];
            let agrees = |at: usize| at >= distance && self.data[at] == self.data[at - distance];
            while place > origin {
                let end = place;
                while place > origin && agrees(place - 1) {
                    place -= 1;
                }
                copies.push(Copy { start: place, end, distance });
                while place > origin && !agrees(place - 1) {
                    place -= 1;
                }
            }
            place = self.cheapest[origin].1;
        }
        copies.reverse();
        copies
    }
}
