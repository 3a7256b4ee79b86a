//! Listings, debugger files and statistics. Records are kept only when one of them is asked for.

mod comments;
mod listing;
mod places;
mod sld;
mod stats;
mod tables;
mod text;
mod trace;

use std::panic::resume_unwind;
use std::path::PathBuf;
use std::thread;

use super::{Assembler, Outcome};
use crate::diagnostic::{Diagnostic, printable};
use crate::limits;

pub use tables::push_equ;
use text::TooLarge;
pub use trace::Trace;

type Written = Result<Vec<u8>, TooLarge>;

/// The reports that are printed.
#[derive(Default)]
pub struct Shown {
    pub statistics: String,
    /// For standard error.
    pub listing: Vec<u8>,
}

impl Assembler<'_> {
    /// After a good build, once the program's own files are made.
    pub(super) fn write_reports(&mut self) -> Outcome {
        let (options, reports) = (self.options, &self.options.reports);
        let trace = self.pass.trace.take().unwrap_or_default();
        if reports.stats {
            self.pass.shown.statistics = self.statistics();
        }
        let named =
            |path: &Option<PathBuf>, ending| path.clone().unwrap_or_else(|| options.beside_source(ending));
        let debug = &self.pass.sjasmplus.debug;
        let maps: Vec<&PathBuf> = reports.map.iter().chain(&debug.map).collect();
        let lists_symbols = reports.lists_symbols && reports.has_listing();
        let needs_table =
            lists_symbols || !maps.is_empty() || reports.sym.is_some() || debug.labels.is_some();
        let table = if needs_table { self.symbol_table(&trace) } else { Vec::new() };

        let mut files: Vec<(PathBuf, Written)> = Vec::new();
        files.extend(maps.into_iter().map(|path| (path.clone(), Ok(self.cspect_map(&table)))));
        files.extend(reports.sym.clone().map(|path| (path, Ok(tables::equ_lines(&table)))));
        if let Some((path, is_virtual)) = &debug.labels {
            files.push((path.clone(), Ok(self.labels_list(&table, *is_virtual))));
        }
        if reports.exp.is_some() || !debug.exports.is_empty() {
            files.push((named(&reports.exp, "exp"), Ok(debug.exports.clone())));
        }
        files.extend(debug.breakpoint_file().map(|(path, text)| (path, Ok(text))));
        let (sld, listing) = self.sld_and_listing(&trace);
        files.extend(reports.sld.as_ref().map(|path| named(path, "sld.txt")).zip(sld));
        if let Some(mut listing) = listing {
            if let (Ok(text), true) = (&mut listing, lists_symbols) {
                self.list_symbols(&table, text);
            }
            if reports.shows_listing {
                let text = self.within_limit(listing.clone(), "the listing")?;
                let rows = String::from_utf8_lossy(&text)
                    .lines()
                    .map(|row| printable(row) + "\n")
                    .collect::<String>();
                self.pass.shown.listing = rows.into();
            }
            files.extend(reports.lst.as_ref().map(|path| (named(path, "lst"), listing)));
        }
        files.into_iter().try_for_each(|(path, text)| {
            let text = self.within_limit(text, &format!("`{}`", path.display()))?;
            self.add_requested(&path, text)
        })
    }

    /// Those that are asked for. Both are long, so they are written side by side.
    fn sld_and_listing(&self, trace: &Trace) -> (Option<Written>, Option<Written>) {
        let reports = &self.options.reports;
        let sld = || reports.sld.is_some().then(|| self.sld(trace));
        thread::scope(|scope| {
            let is_worth_it = reports.sld.is_some() && reports.has_listing();
            let writer = is_worth_it.then(|| thread::Builder::new().spawn_scoped(scope, sld).ok()).flatten();
            let listing = reports.has_listing().then(|| self.listing(trace));
            let joined = writer.map(|writer| writer.join().unwrap_or_else(|panic| resume_unwind(panic)));
            (joined.unwrap_or_else(sld), listing)
        })
    }

    fn within_limit(&mut self, text: Written, name: &str) -> Outcome<Vec<u8>> {
        text.map_err(|TooLarge| {
            let message = format!("{name} would be larger than the limit of {} MiB", limits::FILE_SIZE >> 20);
            self.report_placed(Diagnostic::error(message))
        })
    }
}
