//! What a NEX file lacks of the program that it was made from.

use crate::diagnostic::{Diagnostic, Warning};
use crate::output::nex::{BANK_SIZE, bank_at_entry};
use crate::program::{Run, Stream};
use crate::syntax::Line;

/// An entry point of 0 runs nothing, and any other in the ROM is the ROM's business.
pub fn unwritten_entry(stream: &Stream, address: u16, entry_bank: u8) -> Option<Diagnostic> {
    let bank =
        bank_at_entry(address, entry_bank).filter(|_| !stream.is_written_at_entry(address, entry_bank))?;
    let message = format!("nothing was written at the entry point, ${address:04X}");
    let warning = Diagnostic::warning(Warning::EntryUnwritten, message);
    Some(warning.note(format!("when the program starts, that address is in bank {bank}")))
}

pub fn banks_left_out(stream: &Stream, lines: &[Line], banks: &[u8], entry_bank: u8) -> Vec<Diagnostic> {
    let runs = if banks.is_empty() { Vec::new() } else { stream.written_runs() };
    let warning = |&bank: &u8| {
        let is_in_bank = |run: &&Run| {
            run.ram_offset(entry_bank).is_some_and(|offset| offset / BANK_SIZE == usize::from(bank))
        };
        let line = stream.writer(runs.iter().find(is_in_bank)?.bytes.start)?;
        let message = format!("bank {bank} is written, but is not in the NEX file");
        Some(
            Diagnostic::warning(Warning::BankLeftOut, message)
                .at(lines.get(line as usize)?.span)
                .label("its first bytes"),
        )
    };
    banks.iter().filter_map(warning).collect()
}
