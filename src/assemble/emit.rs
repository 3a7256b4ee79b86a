//! The bytes of a pass in the order emitted, and the record of where each run of them goes.
//!
//! Every output is made from that record, so emitting is little more than appending.

use std::ops::Range;

use super::symbols::{NO_PAGE, OUTSIDE_MEMORY};
use super::{Assembler, LineId, Outcome};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Only the address is known. In a NEX file, the map at entry decides the bank.
    Unbanked,
    /// An offset into the Next's RAM.
    Ram(usize),
    /// A sjasmplus device, and an offset into its memory.
    Device(usize, usize),
}

/// Bytes that follow one another both in the stream and in one page or bank of memory.
#[derive(Clone, Debug)]
pub struct Run {
    /// Of the first byte, with no displacement.
    pub address: i64,
    pub place: Place,
    /// In [`Output::bytes`]. The last run's end is brought up to date by [`Output::runs`].
    pub bytes: Range<usize>,
}

/// Where the next bytes go, and the address at which that has to be decided anew.
pub struct Window {
    pub place: Place,
    pub end: i64,
}

#[derive(Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    runs: Vec<Run>,
    /// Where in `bytes` each statement's own begin, and its line. Kept only by the emitting pass.
    writers: Vec<(u32, LineId)>,
    /// Ranges of `bytes` that only reserve room.
    padding: Vec<Range<usize>>,
    /// Those of them under which memory keeps what it held.
    see_through: Vec<Range<usize>>,
    /// Where the next byte goes.
    pub address: i64,
    /// What `$` and labels add to `address`.
    pub displacement: i64,
    /// Bytes up to this address extend the last run. `None` after a move.
    pub window_end: Option<i64>,
    /// Of all instructions so far, each at its slowest.
    pub tstates: u32,
    pub first_instruction: Option<LineId>,
}

impl Output {
    /// Empty, but with its memory kept.
    pub fn recycled(mut self) -> Output {
        self.bytes.clear();
        self.writers.clear();
        Output { bytes: self.bytes, writers: self.writers, ..Output::default() }
    }

    pub fn move_to(&mut self, address: i64) {
        (self.address, self.window_end) = (address, None);
    }

    pub fn runs(&mut self) -> &[Run] {
        if let Some(last) = self.runs.last_mut() {
            last.bytes.end = self.bytes.len();
        }
        &self.runs
    }

    /// The parts of the runs that lie in `range` of the stream.
    pub fn runs_within(&mut self, range: Range<usize>) -> Vec<Run> {
        let runs = self.runs();
        let later = &runs[runs.partition_point(|run| run.bytes.end <= range.start)..];
        let cut = |run: &Run| {
            let skipped = range.start.saturating_sub(run.bytes.start);
            let place = match run.place {
                Place::Unbanked => Place::Unbanked,
                Place::Ram(offset) => Place::Ram(offset + skipped),
                Place::Device(device, offset) => Place::Device(device, offset + skipped),
            };
            Run {
                address: run.address + skipped as i64,
                place,
                bytes: run.bytes.start + skipped..run.bytes.end.min(range.end),
            }
        };
        later
            .iter()
            .take_while(|run| run.bytes.start < range.end)
            .map(cut)
            .filter(|run| !run.bytes.is_empty())
            .collect()
    }

    /// The runs from `start` of the stream on, without the ranges that `holes` gives.
    fn runs_around(&mut self, start: usize, holes: fn(&Output) -> &[Range<usize>]) -> Vec<Run> {
        let holes = &holes(self)[holes(self).partition_point(|hole| hole.start < start)..];
        let ends = holes.iter().map(|hole| hole.start).chain([self.bytes.len()]);
        let between: Vec<_> =
            [start].into_iter().chain(holes.iter().map(|hole| hole.end)).zip(ends).collect();
        between.into_iter().flat_map(|(start, end)| self.runs_within(start..end)).collect()
    }

    /// The runs that change memory.
    pub fn stored_runs(&mut self, start: usize) -> Vec<Run> {
        self.runs_around(start, |output| &output.see_through)
    }

    /// The runs without the room that `DS` and `ALIGN` reserve, which sjasmplus sources fill in later.
    pub fn written_runs(&mut self) -> Vec<Run> {
        self.runs_around(0, |output| &output.padding)
    }

    /// The line that emitted the byte at `offset` of the stream.
    pub fn writer(&self, offset: usize) -> Option<LineId> {
        let after = self.writers.partition_point(|&(start, _)| start as usize <= offset);
        after.checked_sub(1).map(|index| self.writers[index].1)
    }
}

impl Assembler<'_> {
    /// `$`
    #[inline]
    pub(super) fn here(&self) -> i64 {
        self.pass.output.address + self.pass.output.displacement
    }

    #[inline]
    pub(super) fn emit(&mut self, bytes: &[u8]) {
        if self.pass.is_emitting && !bytes.is_empty() {
            let writer = (self.pass.output.bytes.len() as u32, self.site());
            self.pass.output.writers.push(writer);
        }
        let output = &mut self.pass.output;
        let end = output.address + bytes.len() as i64;
        if output.window_end.is_some_and(|window_end| end < window_end) {
            output.bytes.extend_from_slice(bytes);
            output.address = end;
        } else {
            let _ = self.emit_across_windows(bytes);
        }
    }

    #[inline(never)]
    fn emit_across_windows(&mut self, mut bytes: &[u8]) -> Outcome {
        self.reserve(bytes.len() as i64)?;
        while !bytes.is_empty() {
            let window_end = match self.pass.output.window_end.filter(|&end| self.pass.output.address < end) {
                Some(end) => end,
                None => self.open_run()?,
            };
            let output = &mut self.pass.output;
            let (now, later) = bytes.split_at(bytes.len().min((window_end - output.address) as usize));
            output.bytes.extend_from_slice(now);
            output.address += now.len() as i64;
            bytes = later;
            if output.address == window_end {
                if self.pass.klive.is_active() { self.wrap_bank() } else { self.wrap_slot() }
            }
        }
        Ok(())
    }

    fn open_run(&mut self) -> Outcome<i64> {
        self.charge(20)?;
        let window = if self.pass.klive.is_active() { self.bank_window() } else { self.slot_window() };
        let output = &mut self.pass.output;
        output.runs();
        output.runs.push(Run {
            address: output.address,
            place: window.place,
            bytes: output.bytes.len()..output.bytes.len(),
        });
        output.window_end = Some(window.end);
        Ok(window.end)
    }

    /// Checks that `count` more bytes are within the limit, before anything is allocated for them.
    pub(super) fn reserve(&mut self, count: i64) -> Outcome<usize> {
        let room = limits::EMITTED_BYTES.saturating_sub(self.pass.output.bytes.len());
        match usize::try_from(count) {
            Ok(count) if count <= room => self.charge(count / 64).map(|()| count),
            Ok(_) => Err(self.exceed("this would emit more bytes", limits::EMITTED_BYTES)),
            Err(_) => Err(self.error(format!("the size of a block cannot be negative, but this is {count}"))),
        }
    }

    pub(super) fn emit_padding(&mut self, bytes: &[u8], is_see_through: bool) {
        let start = self.pass.output.bytes.len();
        self.emit(bytes);
        if self.pass.is_emitting && !bytes.is_empty() {
            let output = &mut self.pass.output;
            output.padding.push(start..output.bytes.len());
            output.see_through.extend(is_see_through.then_some(start..output.bytes.len()));
        }
    }

    /// The page that the next byte goes to.
    pub(super) fn physical_page(&self) -> i16 {
        if self.pass.klive.is_active() { self.page_in_bank() } else { self.page_at(self.pass.output.address) }
    }

    /// The page of a label that stands here.
    pub(super) fn page_here(&self) -> i16 {
        match self.pass.sjasmplus.displaced {
            Some(displaced) => displaced.page.unwrap_or_else(|| self.page_at(self.here())),
            None => self.physical_page(),
        }
    }

    /// The page of a constant, should it be an address.
    pub(super) fn page_of_value(&self, value: i64) -> i16 {
        match self.pass.sjasmplus.displaced.and_then(|displaced| displaced.page) {
            Some(page) => page,
            None if self.pass.klive.is_active() => super::klive::unbanked_page(value),
            None => self.page_at(value),
        }
    }

    /// Under the current slot map.
    pub(super) fn page_at(&self, address: i64) -> i16 {
        match (self.pass.sjasmplus.device(), u16::try_from(address)) {
            (None, _) => NO_PAGE,
            (Some(_), Err(_)) => OUTSIDE_MEMORY,
            (Some(device), Ok(address)) => device.slots[device.slot_of(address)].page as i16,
        }
    }
}
