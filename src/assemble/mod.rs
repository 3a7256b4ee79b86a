//! The one assembler behind both dialects: layout passes until every forward reference holds, then the
//! pass whose bytes count.

mod blocks;

mod data;
mod diagnostics;
mod emit;
mod evaluate;
mod instruction;
mod klive;
mod load;
mod memory;
mod names;
mod operators;
mod passes;
mod reporting;

mod run;
mod sjasmplus;
mod symbols;
mod trace;

use std::path::PathBuf;

use indexmap::IndexMap;

use crate::diagnostic::{Failed, Outcome};
use crate::options::Options;
use crate::program::LineId;
use crate::program::Saves;
use crate::source::{Finder, SourceMap};
use crate::syntax::{Builder, Line, StatementId, Tree};
use crate::work::Work;
pub use passes::{Assembled, assemble};

/// How a source is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Klive,
    Sjasmplus,
    /// The sjasmplus dialect with columns meaning nothing, for listings written for no assembler in particular.
    Listing,
}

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
    memory: memory::Memory,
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

    /// For building a statement's bytes.
    buffer: Vec<u8>,
    saves: Saves,
    printed: String,
    commands: Vec<String>,
    tracer: Option<Box<trace::Tracer>>,
    view: trace::View,
    klive: klive::State,
    sjasmplus: sjasmplus::State,
}

impl Assembler<'_> {
    fn tree(&self) -> &Tree {
        &self.builder.tree
    }
}
