//! `-Wunused`: the labels that nothing uses.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Warning, count, quote};
use crate::program::{Program, Symbol, SymbolKind};

/// Those with the most bytes after them come first.
pub fn unused_labels(program: &Program) -> Vec<Diagnostic> {
    let is_label = |symbol: &&Symbol| {
        symbol.is_defined
            && !symbol.is_dropped
            && matches!(symbol.kind, SymbolKind::Label | SymbolKind::StructData)
    };
    let labels = || program.symbols.iter().filter(is_label);
    // A line of a macro makes many labels, and one of a struct many fields; any of them in use makes it needed.
    let mut done: FxHashSet<_> =
        labels().filter(|label| label.is_used || program.is_test(label)).map(|label| label.line).collect();
    let mut starts: Vec<u32> =
        labels().map(|label| label.emitted).chain([program.stream.bytes.len() as u32]).collect();
    starts.sort_unstable();
    let is_entry = |label: &Symbol| {
        program.settings.stated_entry().is_none()
            && !program.saves.has_nex
            && label.physical_address == 0x8000
    };

    let mut found = Vec::new();
    for label in labels().filter(|label| !is_entry(label) && done.insert(label.line)) {
        let Some(span) = label.line.and_then(|line| program.span_of_line(line)) else { continue };
        let to_next = || {
            starts
                .get(starts.partition_point(|&start| start <= label.emitted))
                .map_or(0, |next| next - label.emitted)
        };
        let size = if label.size > 0 { label.size } else { to_next() };
        if !program.sources.file_at(span.start).is_library {
            let message = format!(
                "nothing uses {}, which has {} after it",
                quote(&program.tree[label.name]),
                count(size, "byte")
            );
            found.push((size, Diagnostic::warning(Warning::Unused, message).at(span)));
        }
    }
    found.sort_by_key(|&(size, _)| Reverse(size));
    found.into_iter().map(|(_, warning)| warning).collect()
}
