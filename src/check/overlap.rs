//! Finding bytes that were written twice by mistake.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::diagnostic::{Diagnostic, Warning, count};
use crate::output::nex::ram_at_entry;
use crate::program::{Content, Place, Program, Run};

const RAM: usize = usize::MAX;
const ROM: usize = usize::MAX - 1;
/// More bytes than this inside an included file are no patch.
const LONGEST_PATCH: usize = 256;

/// Bytes of the stream that later ones replace.
struct Overwrite {
    earlier: usize,
    later: Range<usize>,
    address: i64,
}

/// The stream's bytes that each part of each memory holds, by the memory and the part's start.
#[derive(Default)]
struct Contents(BTreeMap<(usize, usize), Range<usize>>);

impl Contents {
    /// Empties `part`, and gives what was there with where each piece began.
    fn take(&mut self, memory: usize, part: Range<usize>) -> Vec<(usize, Range<usize>)> {
        for cut in [part.start, part.end] {
            if let Some((&(_, start), bytes)) = self.0.range_mut((memory, 0)..(memory, cut)).next_back()
                && start + bytes.len() > cut
            {
                let rest = bytes.start + cut - start..bytes.end;
                bytes.end = rest.start;
                self.0.insert((memory, cut), rest);
            }
        }
        let keys: Vec<_> =
            self.0.range((memory, part.start)..(memory, part.end)).map(|(&key, _)| key).collect();
        keys.into_iter().filter_map(|key| Some((key.1, self.0.remove(&key)?))).collect()
    }
}

/// Which memory a run is in, and where, if a later one could overwrite it. Without a device, sjasmplus sources use
/// the same addresses again for each file that they write.
fn position(run: &Run, entry_bank: u8, reuses_addresses: bool) -> Option<(usize, usize)> {
    Some(match run.place {
        Place::Ram(offset) => (RAM, offset),
        Place::Device { index, offset, .. } => (index, offset),
        Place::Unbanked if reuses_addresses => return None,
        Place::Unbanked => ram_at_entry(run.address as u16, entry_bank)
            .map_or((ROM, run.address as usize), |offset| (RAM, offset)),
    })
}

pub fn overlaps(program: &Program, is_built_from_memory: bool) -> Vec<Diagnostic> {
    let (stream, reuses_addresses) =
        (&program.stream, program.conventions.reuses_memory && !is_built_from_memory);
    let (mut contents, mut found) = (Contents::default(), Vec::<Overwrite>::new());
    for (run, is_padding) in stream.stored_runs_by_kind() {
        let Some((memory, start)) = position(&run, program.entry_bank(), reuses_addresses) else { continue };
        for (at, earlier) in contents.take(memory, start..start + run.bytes.len()) {
            let later = run.bytes.start + at - start..run.bytes.start + at - start + earlier.len();
            match found.last_mut() {
                Some(last)
                    if last.later.end == later.start && last.earlier + last.later.len() == earlier.start =>
                {
                    last.later.end = later.end
                }
                _ => found.push(Overwrite {
                    earlier: earlier.start,
                    later,
                    address: run.address + (at - start) as i64,
                }),
            }
        }
        // Reserved room is there to be filled in.
        if !is_padding {
            contents.0.insert((memory, start), run.bytes);
        }
    }
    let mut patch_end = None;
    let is_mistake = |overwrite: &&Overwrite| {
        let goes_on = patch_end == Some(overwrite.later.start);
        let is_patch = goes_on || is_patch(program, overwrite);
        patch_end = is_patch.then_some(overwrite.later.end);
        !is_patch && !is_harmless(program, overwrite)
    };
    found.iter().filter(is_mistake).filter_map(|overwrite| warning(program, overwrite)).collect()
}

fn is_patch(program: &Program, Overwrite { earlier, later, .. }: &Overwrite) -> bool {
    let stream = &program.stream;
    let is_inside_a_file = |file: Range<usize>| {
        earlier + later.len() < file.end && later.len() <= LONGEST_PATCH.min(file.len() / 2)
    };
    stream.patches.binary_search(&later.start).is_ok()
        || !stream.is_padding(later.start)
            && stream
                .emission_at(*earlier)
                .is_some_and(|first| first.content == Content::Binary && is_inside_a_file(first.bytes))
}

fn is_harmless(program: &Program, Overwrite { earlier, later, .. }: &Overwrite) -> bool {
    let (bytes, saves) = (&program.stream.bytes, &program.saves.saved_at);
    let was_saved =
        saves.get(saves.partition_point(|&at| at <= *earlier)).is_some_and(|&at| at <= later.start);
    let is_never_saved =
        program.stream.is_padding(later.start) && saves.last().is_some_and(|&last| last <= later.start);
    was_saved
        || is_never_saved
        || program.conventions.reuses_memory && bytes[*earlier..][..later.len()] == bytes[later.clone()]
}

fn warning(program: &Program, Overwrite { earlier, later, address }: &Overwrite) -> Option<Diagnostic> {
    let is_padding = program.stream.is_padding(later.start);
    let message = format!(
        "this {} {} from ${address:04X} on",
        if is_padding { "erases" } else { "overwrites" },
        count(later.len(), "byte")
    );
    let warning = Diagnostic::warning(Warning::Overlap, message)
        .at(program.span_of_byte(later.start)?)
        .related(program.span_of_byte(*earlier)?, "first written here");
    Some(if is_padding { warning.note("`DS` fills the room that it reserves") } else { warning })
}
