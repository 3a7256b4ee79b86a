//! What the tests have run: how often each instruction, and how long each routine.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Bench;
use super::run::Position;
use crate::machine::Spot;
use crate::output::nex::{PAGE_COUNT, PAGE_SIZE};

#[derive(Default)]
pub struct Routine {
    pub address: u16,
    pub calls: u64,
    /// T-states without, and with, the routines that it calls.
    pub own: u64,
    pub total: u64,
}

pub struct Measures {
    /// By spot; empty unless it is asked for.
    counts: Vec<u32>,
    pub(super) routines: FxHashMap<Spot, Routine>,
}

impl Measures {
    pub(super) fn new(counts_lines: bool) -> Measures {
        Measures {
            counts: vec![0; if counts_lines { PAGE_COUNT * PAGE_SIZE } else { 0 }],
            routines: FxHashMap::default(),
        }
    }

    #[inline]
    pub(super) fn count(&mut self, spot: Spot) {
        if let Some(count) = self.counts.get_mut(spot as usize) {
            *count = count.saturating_add(1);
        }
    }

    pub(super) fn routine(&mut self, Position { address, spot }: Position) -> &mut Routine {
        self.routines.entry(spot).or_insert(Routine { address, ..Routine::default() })
    }

    pub(super) fn add(&mut self, other: Measures) {
        self.counts
            .iter_mut()
            .zip(other.counts)
            .for_each(|(count, more)| *count = count.saturating_add(more));
        for (spot, more) in other.routines {
            let routine = self.routine(Position { address: more.address, spot });
            (routine.calls, routine.own, routine.total) =
                (routine.calls + more.calls, routine.own + more.own, routine.total + more.total);
        }
    }

    /// An lcov file. A line counts as often as its most frequent instruction, which for a macro's line may be in
    /// any of its calls.
    pub fn lcov(&self, bench: &Bench) -> Vec<u8> {
        let (program, mut files) = (bench.code.program, BTreeMap::<String, BTreeMap<usize, u32>>::new());
        for (&spot, origin) in &bench.code.instructions {
            let spans = [origin.line, origin.site].into_iter().filter_map(|line| program.span_of_line(line));
            for span in spans.filter(|span| !program.sources.file_at(span.start).is_library) {
                let (file, line) = program.sources.file_and_line(span.start);
                let count = files.entry(file).or_default().entry(line).or_default();
                *count = self.counts.get(spot as usize).copied().unwrap_or(0).max(*count);
            }
        }
        let mut text = String::new();
        for (file, lines) in files {
            let _ = writeln!(text, "TN:\nSF:{}", file.replace('\\', "/"));
            lines.iter().for_each(|(line, count)| _ = writeln!(text, "DA:{line},{count}"));
            let _ = writeln!(
                text,
                "LF:{}\nLH:{}\nend_of_record",
                lines.len(),
                lines.values().filter(|&&count| count > 0).count()
            );
        }
        text.into()
    }
}
