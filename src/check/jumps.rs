//! Jumps and calls to a page that cannot be mapped while they run.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Warning, quote};
use crate::output::nex::PAGE_SIZE;
use crate::program::{Jump, Program, Symbol, SymbolKind};

pub fn hidden_targets(program: &Program) -> impl Iterator<Item = Diagnostic> {
    // With several devices, a page number does not say whose it is.
    let jumps = if program.devices.len() > 1 { &[][..] } else { &program.jumps };
    let slot_size = program.devices.first().map_or(PAGE_SIZE, |only| only.page_size);
    // Some programs keep the same routine at the same address in several pages.
    let first_byte = |label: &Symbol| program.stream.bytes.get(label.emitted as usize).copied();
    let routines = LazyCell::new(move || {
        let labels = program
            .symbols
            .iter()
            .filter(|symbol| symbol.is_defined && !symbol.is_dropped && symbol.kind == SymbolKind::Label);
        labels.map(|label| (label.page, label.physical_address, first_byte(label))).collect::<FxHashSet<_>>()
    });
    let warning = move |jump: &Jump| {
        let label = &program.symbols[jump.target as usize];
        let address = label.value.as_ref()?.whole().filter(|&address| {
            address == i64::from(label.physical_address) || label.page == label.physical_page
        })? as u16;
        let (page, own) =
            (program.page_in_ram(label.page, address)?, program.page_in_ram(jump.page, jump.address)?);
        let slot = usize::from(address) / slot_size;
        if page == own
            || slot != usize::from(jump.address) / slot_size
            || routines.contains(&(jump.page, address.into(), first_byte(label)))
        {
            return None;
        }
        let message = format!(
            "{} is in page {page}, but this runs in page {own} of the same slot, at ${:04X}",
            quote(&program.tree[label.name]),
            slot * slot_size
        );
        let mut warning =
            Diagnostic::warning(Warning::HiddenPage, message).at(program.span_of_line(jump.line)?);
        if let Some(span) = label.line.and_then(|line| program.span_of_line(line)) {
            warning = warning.related(span, "defined here");
        }
        if jump.site != jump.line {
            warning = warning.related(program.span_of_line(jump.site)?, "in this call");
        }
        Some(
            warning
                .help("put the two in one page or in different slots, or use `far_call` of <next/far.asm>"),
        )
    };
    jumps.iter().filter_map(warning)
}
