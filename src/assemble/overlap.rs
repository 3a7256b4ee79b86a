//! Finding bytes that were written twice.

use std::ops::Range;

use super::emit::{Place, Run};
use super::{Assembler, Reading};
use crate::diagnostic::{Diagnostic, Warning, count};
use crate::output::nex::{BANK_SIZE, bank_at_entry};

/// A run, or part of one, at its place in some memory.
struct Piece {
    memory: usize,
    start: usize,
    address: i64,
    stream: Range<usize>,
}

impl Piece {
    fn end(&self) -> usize {
        self.start + self.stream.len()
    }
}

const RAM: usize = usize::MAX;
const ROM: usize = usize::MAX - 1;

impl Assembler<'_> {
    /// Where a run is, if a later one could overwrite it. Without a device, sjasmplus sources use the
    /// same addresses again for each file that they write.
    fn piece(&self, run: &Run) -> Option<Piece> {
        let (memory, start) = match run.place {
            Place::Ram(offset) => (RAM, offset),
            Place::Device(device, offset) => (device, offset),
            Place::Unbanked if self.reading != Reading::Klive && !self.is_built_from_memory() => return None,
            Place::Unbanked => match bank_at_entry(run.address as u16, self.klive.entry_bank) {
                Some(bank) => (RAM, usize::from(bank) * BANK_SIZE + run.address as usize % BANK_SIZE),
                None => (ROM, run.address as usize),
            },
        };
        Some(Piece { memory, start, address: run.address, stream: run.bytes.clone() })
    }

    pub(super) fn warn_of_overlaps(&mut self) {
        let mut pieces: Vec<Piece> =
            self.pass.output.written_runs().iter().filter_map(|run| self.piece(run)).collect();
        pieces.sort_by_key(|piece| (piece.memory, piece.start));
        let mut found = Vec::new();
        let mut furthest: Option<&Piece> = None;
        for piece in &pieces {
            let reaching = furthest.filter(|other| other.memory == piece.memory && other.end() > piece.start);
            if let Some(other) = reaching {
                let (length, skipped) =
                    (other.end().min(piece.end()) - piece.start, piece.start - other.start);
                let mut both = [
                    (piece.stream.start, piece.address),
                    (other.stream.start + skipped, other.address + skipped as i64),
                ];
                both.sort_unstable();
                found.push((both[1], both[0].0, length));
            }
            furthest = reaching.filter(|other| other.end() > piece.end()).or(Some(piece));
        }
        found.sort_unstable();
        for ((later, address), earlier, length) in found {
            self.warn_of_overlap(earlier, later, length, address);
        }
    }

    fn warn_of_overlap(&mut self, earlier: usize, later: usize, length: usize, address: i64) {
        let (output, saves) = (&self.pass.output, &self.pass.sjasmplus.files.saved_at);
        let was_saved = saves.get(saves.partition_point(|&at| at <= earlier)).is_some_and(|&at| at <= later);
        let changes_nothing = self.reading != Reading::Klive
            && output.bytes[earlier..][..length] == output.bytes[later..][..length];
        let span_of = |offset| output.writer(offset).and_then(|line| self.span_of_line(line));
        if let (false, Some(first), Some(second)) =
            (was_saved || changes_nothing, span_of(earlier), span_of(later))
        {
            let message = format!("this overwrites {} from ${address:04X} on", count(length, "byte"));
            self.report_placed(
                Diagnostic::warning(Warning::Overlap, message)
                    .at(second)
                    .related(first, "first written here"),
            );
        }
    }
}
