//! Listings, debugger files and statistics. Records are kept only when one of them is asked for.

use super::run::Flow;
use super::symbols::SymbolId;
use super::{Assembler, LineId, Outcome};
use crate::syntax::StatementId;
use crate::z80::Encoding;

/// The reports that the command line asks for.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Reports {}

/// What the emitting pass records for the reports.
#[derive(Default)]
pub struct Trace {}

impl Assembler<'_> {
    /// At the start of each pass. While `pass.trace` is set, the three `trace_` methods are called.
    pub(super) fn start_trace(&mut self) {}

    pub(super) fn trace_statement(&mut self, id: StatementId, end: LineId) -> Flow {
        self.run_any_statement(self.builder.tree[id], end).unwrap_or(Flow::Next)
    }

    /// Just before its bytes are emitted.
    pub(super) fn trace_instruction(&mut self, _: &Encoding) {}

    /// Just after it is defined.
    pub(super) fn trace_symbol(&mut self, _: SymbolId) {}

    /// After a good build, once the program's own files are made.
    pub(super) fn write_reports(&mut self) -> Outcome {
        Ok(())
    }
}

impl Reports {
    pub fn under(&self, _level: Option<&str>) -> Reports {
        self.clone()
    }
}

#[derive(Default)]
pub struct Shown {
    pub statistics: String,
    pub listing: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ListingFilter;

impl ListingFilter {
    pub fn apply(&mut self, _command: &str) -> Result<(), String> {
        Ok(())
    }
}
