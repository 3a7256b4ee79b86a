//! The order of a build: read, lay out, emit, and gather the results.

use super::symbols::Symbols;
use super::{Assembler, Pass, Reading, load};
use crate::diagnostic::{Diagnostic, Reporter, quote};
use crate::program::{Conventions, Program, SymbolId, SymbolKind};

use crate::limits;
use crate::options::Options;
use crate::source::{Files, Finder, SourceMap};
use crate::syntax::{Builder, Evidence, gather_evidence};
use crate::work::Work;

/// A program, and the parts that making its files goes on with.
pub struct Assembled<'a> {
    pub program: Program,
    pub reporter: Reporter,
    pub finder: Finder<'a>,
    pub work: Work,
}

/// `choose` is asked how to read the source, unless it cannot be read at all.
pub fn assemble<'a>(
    options: &'a Options,
    files: &'a dyn Files,
    choose: impl FnOnce(Evidence) -> Reading,
) -> Result<Assembled<'a>, String> {
    let (mut finder, mut sources) = (Finder::new(files, &options.include_folders), SourceMap::default());
    let roots: Result<Vec<_>, _> =
        options.sources.iter().map(|path| load::open_root(&mut finder, &mut sources, path)).collect();
    let roots = roots?;
    let reading =
        choose(roots.first().map(|&first| gather_evidence(&sources.file(first).text)).unwrap_or_default());
    let mut assembler = Assembler {
        options,
        reading,
        sources,
        finder,
        builder: Builder::new(reading == Reading::Klive && !options.case_sensitive),
        lines: Vec::new(),
        symbols: Symbols::default(),
        memory: Default::default(),
        work: Work::new(options.max_work),
        diagnostics: Default::default(),
        counts_passes: false,
        script_files: Default::default(),
        klive: Default::default(),
        sjasmplus: Default::default(),
        pass: Pass::default(),
    };
    match reading {
        Reading::Klive => assembler.read_klive(&roots),
        Reading::Sjasmplus | Reading::Listing => assembler.read_sjasmplus(&roots),
    }
    let printed = assembler.run_passes();
    Ok(assembler.finish(printed))
}

impl<'a> Assembler<'a> {
    /// Most programs need one layout pass, so the second already emits. If it then turns out that a forward
    /// reference was wrong, what it emitted is dropped and it runs again. Returns what was printed.
    fn run_passes(&mut self) -> String {
        let (mut printed, mut is_emitting) = (String::new(), false);
        for number in 1..=limits::PASSES {
            self.run_pass(number, is_emitting);
            let moved = self.symbols.moved();
            // A variable that is read before it is set may count the passes, as it would in sjasmplus.
            let only_variables = moved.iter().all(|&id| self.symbols[id].kind == SymbolKind::Variable);
            let holds = moved.is_empty() || only_variables && number + u16::from(!is_emitting) > 2;
            let is_settled = number > 1 && holds && !self.pass.must_repeat;
            let is_last = self.diagnostics.is_abandoned() || is_emitting && is_settled;
            if is_last || !is_emitting {
                printed += &self.pass.printed;
            }
            if is_last {
                break;
            }
            if number == limits::PASSES {
                self.diagnostics.abandon_passes(self.never_settles(&moved));
            }
            is_emitting |= !self.counts_passes || is_settled;
        }
        printed
    }

    fn run_pass(&mut self, number: u16, is_emitting: bool) {
        self.memory.start_pass();
        self.diagnostics.start_pass(self.options.warnings);
        self.pass = Pass { number, is_emitting, ..Pass::default() };
        self.symbols.start_pass(number);
        self.start_trace();
        if !self.diagnostics.is_abandoned() {
            match self.reading {
                Reading::Klive => self.run_klive(),
                Reading::Sjasmplus | Reading::Listing => self.run_sjasmplus(),
            }
        }
    }

    fn never_settles(&self, moved: &[SymbolId]) -> Diagnostic {
        const SHOWN: usize = 5;
        let named = || moved.iter().map(|&id| &self.symbols[id]).take(SHOWN);
        let names: Vec<String> = named().map(|symbol| quote(&self.tree()[symbol.name])).collect();
        let more =
            if moved.len() > SHOWN { format!(" and {} more", moved.len() - SHOWN) } else { String::new() };
        let message = format!(
            "the layout does not settle in {} passes; still moving: {}{more}",
            limits::PASSES,
            names.join(", ")
        );
        let mut error = Diagnostic::error(message)
            .help("a size, an address or a condition depends on a label that it moves");
        for span in named().filter_map(|symbol| self.span_of_line(symbol.line?)) {
            error = if error.span.is_none() {
                error.at(span).label("this changes in every pass")
            } else {
                error.related(span, "so does this")
            };
        }
        error
    }

    fn finish(mut self, printed: String) -> Assembled<'a> {
        self.diagnostics.conclude();
        let is_klive = self.reading == Reading::Klive;
        let conventions = Conventions {
            reuses_memory: !is_klive,
            has_devices: !is_klive,
            splices_includes: is_klive,
            spans_hold_comments: is_klive,
        };
        let mut program = Program { conventions, printed, ..Program::default() };
        if is_klive {
            self.finish_klive(&mut program)
        } else {
            self.finish_sjasmplus(&mut program)
        }
        let Assembler { mut pass, mut finder, mut script_files, .. } = self;
        finder.inputs.retain(|path| !script_files.contains_key(path));
        pass.saves.writes_program |= !script_files.is_empty();
        script_files.extend(pass.saves.files);
        program.saves = crate::program::Saves { files: script_files, ..pass.saves };
        program.trace = pass.tracer.map(|tracer| tracer.trace).unwrap_or_default();
        program.trace.last_filter = pass.view.filter;
        (program.sources, program.tree, program.lines) = (self.sources, self.builder.tree, self.lines);
        (program.symbols, program.stream, program.commands) =
            (self.symbols.finish(), self.memory.stream, pass.commands);
        Assembled { program, reporter: self.diagnostics.current, finder, work: self.work }
    }
}
