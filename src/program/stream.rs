//! The bytes in the order emitted, and the record of where each run of them goes.
//!
//! Every output is made from that record, so emitting is little more than appending.

use std::ops::Range;

use super::LineId;
use crate::output::intel_hex::IntelHex;
use crate::output::nex::{BANK_COUNT, BANK_SIZE, bank_at_entry};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Only the address is known. In a NEX file, the map at entry decides the bank.
    Unbanked,
    /// An offset into the Next's RAM.
    Ram(usize),
    /// An offset into the memory of one of the devices.
    Device { index: usize, offset: usize, has_banks: bool },
}

impl Place {
    fn advanced(self, bytes: usize) -> Place {
        match self {
            Place::Unbanked => Place::Unbanked,
            Place::Ram(offset) => Place::Ram(offset + bytes),
            Place::Device { index, offset, has_banks } => {
                Place::Device { index, offset: offset + bytes, has_banks }
            }
        }
    }
}

/// Bytes that follow one another both in the stream and in one page or bank of memory.
#[derive(Clone, Debug)]
pub struct Run {
    /// Of the first byte, with no displacement.
    pub address: i64,
    pub place: Place,
    /// In [`Stream::bytes`].
    pub bytes: Range<usize>,
}

impl Run {
    /// Where it starts in the Next's RAM; `None` if it is in the ROM or beyond the last bank.
    pub fn ram_offset(&self, entry_bank: u8) -> Option<usize> {
        let offset = match self.place {
            Place::Ram(offset) => offset,
            // These devices start with bank 7 where the ROM is, but a source with no `ORG` does not mean that.
            Place::Device { offset, has_banks: true, .. }
                if !(self.address < 0x4000 && offset / BANK_SIZE == 7) =>
            {
                offset
            }
            _ => {
                usize::from(bank_at_entry(self.address.try_into().ok()?, entry_bank)?) * BANK_SIZE
                    + self.address as usize % BANK_SIZE
            }
        };
        (offset < usize::from(BANK_COUNT) * BANK_SIZE).then_some(offset)
    }
}

/// A run ends where the next one starts.
struct RunStart {
    address: i64,
    place: Place,
    offset: usize,
}

#[derive(Default)]
pub struct Stream {
    pub bytes: Vec<u8>,
    starts: Vec<RunStart>,
    /// Where in `bytes` each statement's own begin, and its line.
    writers: Vec<(u32, LineId)>,
    /// Ranges of `bytes` that only reserve room.
    padding: Vec<Range<usize>>,
    /// Those of them under which memory keeps what it held.
    see_through: Vec<Range<usize>>,
    pub first_instruction: Option<LineId>,
}

impl Stream {
    /// Empty, but with its memory kept.
    pub fn recycled(mut self) -> Stream {
        self.bytes.clear();
        self.writers.clear();
        Stream { bytes: self.bytes, writers: self.writers, ..Stream::default() }
    }

    pub fn start_run(&mut self, address: i64, place: Place) {
        self.starts.push(RunStart { address, place, offset: self.bytes.len() });
    }

    /// Says which line the next bytes come from.
    #[inline]
    pub fn note_writer(&mut self, line: LineId) {
        self.writers.push((self.bytes.len() as u32, line));
    }

    /// Marks the bytes from `start` on as room that is only reserved.
    pub fn note_padding(&mut self, start: usize, is_see_through: bool) {
        self.padding.push(start..self.bytes.len());
        self.see_through.extend(is_see_through.then_some(start..self.bytes.len()));
    }

    fn run(&self, index: usize) -> Run {
        let RunStart { address, place, offset } = self.starts[index];
        let end = self.starts.get(index + 1).map_or(self.bytes.len(), |next| next.offset);
        Run { address, place, bytes: offset..end }
    }

    pub fn runs(&self) -> impl ExactSizeIterator<Item = Run> {
        (0..self.starts.len()).map(|index| self.run(index))
    }

    /// The parts of the runs that lie in `range` of the stream.
    pub fn runs_within(&self, range: Range<usize>) -> impl Iterator<Item = Run> {
        let Range { start, end } = range;
        let first = self.starts.partition_point(|run| run.offset <= start).saturating_sub(1);
        let cut = move |run: Run| {
            let skipped = start.saturating_sub(run.bytes.start);
            Run {
                address: run.address + skipped as i64,
                place: run.place.advanced(skipped),
                bytes: run.bytes.start + skipped..run.bytes.end.min(end),
            }
        };
        let later = (first..self.starts.len()).map(|index| self.run(index));
        later.take_while(move |run| run.bytes.start < end).map(cut).filter(|run| !run.bytes.is_empty())
    }

    /// The runs from `start` of the stream on, without the ranges in `holes`.
    fn runs_around(&self, start: usize, holes: &[Range<usize>]) -> Vec<Run> {
        let holes = &holes[holes.partition_point(|hole| hole.start < start)..];
        let ends = holes.iter().map(|hole| hole.start).chain([self.bytes.len()]);
        let between = [start].into_iter().chain(holes.iter().map(|hole| hole.end)).zip(ends);
        between.flat_map(|(start, end)| self.runs_within(start..end)).collect()
    }

    /// The runs that change memory.
    pub fn stored_runs(&self, start: usize) -> Vec<Run> {
        self.runs_around(start, &self.see_through)
    }

    /// The runs without the room that `DS` and `ALIGN` reserve, which sjasmplus sources fill in later.
    pub fn written_runs(&self) -> Vec<Run> {
        self.runs_around(0, &self.padding)
    }

    /// The line that emitted the byte at `offset`.
    pub fn writer(&self, offset: usize) -> Option<LineId> {
        let after = self.writers.partition_point(|&(start, _)| start as usize <= offset);
        after.checked_sub(1).map(|index| self.writers[index].1)
    }

    /// Whether a byte was written where `address` points when the program starts.
    pub fn is_written_at_entry(&self, address: u16, entry_bank: u8) -> bool {
        let wanted = bank_at_entry(address, entry_bank)
            .map(|bank| usize::from(bank) * BANK_SIZE + usize::from(address) % BANK_SIZE);
        let covers = |run: Run| Some(wanted?.checked_sub(run.ram_offset(entry_bank)?)? < run.bytes.len());
        self.runs().any(|run| covers(run) == Some(true))
    }

    /// All that was emitted from `start` on.
    pub fn intel_hex(&self, start: usize, entry: Option<u32>) -> Vec<u8> {
        let mut hex = IntelHex::default();
        for run in self.runs_within(start..self.bytes.len()) {
            hex.add(run.address as u16, &self.bytes[run.bytes]);
        }
        hex.finish(entry)
    }
}
