//! Finding bytes that were written twice.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Warning, count};
use crate::output::nex::{BANK_SIZE, bank_at_entry};
use crate::program::{Place, Program, Run};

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

/// Where a run is, if a later one could overwrite it. Without a device, sjasmplus sources use the
/// same addresses again for each file that they write.
fn piece(run: &Run, entry_bank: u8, reuses_addresses: bool) -> Option<Piece> {
    let (memory, start) = match run.place {
        Place::Ram(offset) => (RAM, offset),
        Place::Device { index, offset, .. } => (index, offset),
        Place::Unbanked if reuses_addresses => return None,
        Place::Unbanked => match bank_at_entry(run.address as u16, entry_bank) {
            Some(bank) => (RAM, usize::from(bank) * BANK_SIZE + run.address as usize % BANK_SIZE),
            None => (ROM, run.address as usize),
        },
    };
    Some(Piece { memory, start, address: run.address, stream: run.bytes.clone() })
}

pub fn overlaps(program: &Program, is_built_from_memory: bool) -> impl Iterator<Item = Diagnostic> {
    let reuses_addresses = program.conventions.reuses_memory && !is_built_from_memory;
    let mut pieces: Vec<Piece> = program
        .stream
        .written_runs()
        .iter()
        .filter_map(|run| piece(run, program.entry_bank(), reuses_addresses))
        .collect();
    pieces.sort_by_key(|piece| (piece.memory, piece.start));
    let mut found = Vec::new();
    let mut furthest: Option<&Piece> = None;
    for piece in &pieces {
        let reaching = furthest.filter(|other| other.memory == piece.memory && other.end() > piece.start);
        if let Some(other) = reaching {
            let (length, skipped) = (other.end().min(piece.end()) - piece.start, piece.start - other.start);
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
    found
        .into_iter()
        .filter_map(|((later, address), earlier, length)| warning(program, earlier, later, length, address))
}

fn warning(
    program: &Program,
    earlier: usize,
    later: usize,
    length: usize,
    address: i64,
) -> Option<Diagnostic> {
    let (bytes, saves) = (&program.stream.bytes, &program.saves.saved_at);
    let was_saved = saves.get(saves.partition_point(|&at| at <= earlier)).is_some_and(|&at| at <= later);
    if was_saved
        || program.conventions.reuses_memory && bytes[earlier..][..length] == bytes[later..][..length]
    {
        return None;
    }
    let message = format!("this overwrites {} from ${address:04X} on", count(length, "byte"));
    let warning = Diagnostic::warning(Warning::Overlap, message).at(program.span_of_byte(later)?);
    Some(warning.related(program.span_of_byte(earlier)?, "first written here"))
}
