//! Bytes that were assembled for a NEX file, and are not in it.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Warning};
use crate::output::nex::BANK_SIZE;
use crate::program::{Content, Machine, Place, Program, Run};

pub fn banks_left_out(program: &Program, banks: &[u8]) -> Vec<Diagnostic> {
    let runs = if banks.is_empty() { Vec::new() } else { program.stream.written_runs() };
    let warning = |&bank: &u8| {
        let is_in_bank = |run: &&Run| {
            run.ram_offset(program.entry_bank()).is_some_and(|offset| offset / BANK_SIZE == usize::from(bank))
        };
        Some(left_out(bank).at(program.span_of_byte(runs.iter().find(is_in_bank)?.bytes.start)?))
    };
    banks.iter().filter_map(warning).collect()
}

fn left_out(bank: u8) -> Diagnostic {
    Diagnostic::warning(Warning::BankLeftOut, format!("bank {bank} is written, but is not in the NEX file"))
        .label("its first bytes")
}

/// For a source that saves its own NEX file: a warning for each bank that has bytes which no file took.
pub fn unsaved_bytes(program: &Program) -> Vec<Diagnostic> {
    let (stream, saves) = (&program.stream, &program.saves);
    let mut lost = BTreeMap::<u8, Vec<Run>>::new();
    for run in if saves.has_nex { stream.written_runs() } else { Vec::new() } {
        let Place::Device { index, offset, .. } = run.place else { continue };
        let bank = (offset / BANK_SIZE) as u8;
        let saved_at = saves.banks_saved_at.get(&bank).copied().unwrap_or(0);
        let is_streamed = |run: &Run| saves.streamed.iter().any(|range| range.contains(&(run.bytes.end - 1)));
        if program.devices[index].machine == Machine::Next && run.bytes.end > saved_at && !is_streamed(&run) {
            lost.entry(bank)
                .or_default()
                .extend(stream.runs_within(run.bytes.start.max(saved_at)..run.bytes.end));
        }
    }
    let closed_at = saves.nex_files.iter().map(|file| file.emitted).max().unwrap_or(usize::MAX);
    let warning = |(bank, runs): (u8, Vec<Run>)| {
        let first = runs.first()?.bytes.start;
        let is_zero = runs.iter().all(|run| stream.bytes[run.bytes.clone()].iter().all(|&byte| byte == 0));
        let warning = if saves.banks_saved_at.contains_key(&bank) || first >= closed_at {
            Diagnostic::warning(
                Warning::Unsaved,
                format!("this comes after bank {bank} was saved, so it is not in the NEX file"),
            )
            .help("`SAVENEX` takes memory as it is at that line; put those lines last")
        } else if is_zero && stream.emission_at(first)?.content != Content::Code {
            Diagnostic::warning(Warning::Unsaved, format!("bank {bank} holds only zeros, so it is not in the NEX file"))
                .label("on a real Next this starts as whatever was there before")
                .help(format!("`SAVENEX AUTO` skips such a bank; save it with `SAVENEX BANK {bank}`, or use `DS` for what needs no value"))
        } else {
            left_out(bank).note("`SAVENEX AUTO` saves every bank that holds something at that line")
        };
        Some(warning.at(program.span_of_byte(first)?))
    };
    lost.into_iter().filter_map(warning).collect()
}
