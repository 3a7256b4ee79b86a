//! The one assembler behind both dialects: layout passes until every forward reference holds, then the
//! pass whose bytes count.

mod blocks;
mod containers;
mod data;
mod diagnostics;
mod emit;
mod evaluate;
mod instruction;
mod klive;
mod load;
mod names;
mod overlap;
mod passes;
mod reporting;
mod reports;
mod run;
mod sjasmplus;
mod symbols;
mod value;

use std::path::PathBuf;

use indexmap::IndexMap;

use crate::diagnostic::{Failed, Outcome};
use crate::options::Options;
use crate::source::{Finder, SourceMap};
use crate::syntax::{Builder, Line, StatementId, Tree};
use crate::work::Work;
pub use passes::assemble;
pub use reports::Shown;

/// How a source is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Klive,
    Sjasmplus,
    /// The sjasmplus dialect with columns meaning nothing, for listings written for no assembler in particular.
    Listing,
}

/// An index into [`Assembler::lines`].
type LineId = u32;

type LineRange = std::ops::Range<LineId>;

/// What lasts for the whole build.
struct Assembler<'a> {
    options: &'a Options,
    reading: Reading,
    sources: SourceMap,
    finder: Finder<'a>,
    builder: Builder,
    lines: Vec<Line>,
    symbols: symbols::Symbols,
    work: Work,
    diagnostics: diagnostics::Diagnostics,
    /// The source can tell the passes apart, so none may be tried as the last before the layout is sure.
    counts_passes: bool,
    /// Files that Lua scripts wrote, in any pass.
    script_files: IndexMap<PathBuf, Vec<u8>>,
    klive: klive::Program,
    sjasmplus: sjasmplus::Program,
    pass: Pass,
}

/// What starts afresh with each pass.
#[derive(Default)]
struct Pass {
    /// Counted from 1.
    number: u16,
    /// Whether this pass will be the last, if its forward references hold.
    is_emitting: bool,
    /// It relied on something besides a symbol that then changed.
    must_repeat: bool,

    line: LineId,
    statement: StatementId,
    /// Lines with this stamp are already parsed for the current defines and macro arguments.
    stamp: u32,
    frames: Vec<blocks::Frame>,
    conditions: Vec<blocks::OpenCondition>,

    output: emit::Output,
    /// For building a statement's bytes.
    buffer: Vec<u8>,
    files: IndexMap<PathBuf, Vec<u8>>,
    printed: String,
    commands: Vec<String>,
    trace: Option<Box<reports::Trace>>,
    shown: Shown,
    klive: klive::State,
    sjasmplus: sjasmplus::State,
}

impl Assembler<'_> {
    fn tree(&self) -> &Tree {
        &self.builder.tree
    }
}
