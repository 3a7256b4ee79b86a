//! What making any container needs: the program, its further files, and somewhere to complain.

use std::fmt::Display;

use crate::diagnostic::{Diagnostic, Failed, Outcome, Reporter, Warning, unopened};
use crate::options::Options;
use crate::program::{Program, Run};
use crate::source::{FileRequest, Finder, Found, Span};
use crate::work::Work;

pub struct Packer<'a, 'f> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub finder: &'a mut Finder<'f>,
    pub reporter: &'a mut Reporter,
    pub work: &'a mut Work,
}

impl Packer<'_, '_> {
    pub(super) fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        self.reporter.add(diagnostic, &self.program.sources)
    }

    pub(super) fn refuse(&mut self, span: Option<Span>, reason: impl Display) -> Failed {
        self.report(Diagnostic { span, ..Diagnostic::error(reason.to_string()) })
    }

    pub(super) fn error_in_run(&mut self, run: &Run, error: Diagnostic) -> Failed {
        self.report(Diagnostic { span: self.program.span_of_byte(run.bytes.start), ..error })
    }

    /// Its bytes count as work, since a source may name a large file many times.
    pub(super) fn open(&mut self, request: &FileRequest) -> Outcome<Found> {
        if self.reporter.report.was_cut_short {
            return Err(Failed);
        }
        let found = self.finder.find(request);
        if !self.work.allows(found.as_ref().map_or(2_000, |found| 50 + found.bytes.len() / 4)) {
            self.reporter.report.add_fatal(self.work.exhausted().at(request.span));
            return Err(Failed);
        }
        found.map_err(|error| self.report(unopened(&request.name, error).at(request.span)))
    }

    /// The runs of a format that knows only 64K of addresses.
    pub(super) fn flat_runs(&mut self) -> Outcome<Vec<Run>> {
        let runs = self.program.stream.runs().collect::<Vec<_>>();
        if let Some(run) = runs.iter().find(|run| run.address + run.bytes.len() as i64 > 0x10000) {
            return Err(self.error_in_run(run, Diagnostic::error("these bytes lie past $FFFF")));
        }
        Ok(runs)
    }

    pub(super) fn warn_of_foreign_code(&mut self, machine: &str) {
        if let Some(span) =
            self.program.stream.first_instruction.and_then(|line| self.program.span_of_line(line))
        {
            let warning = Diagnostic::warning(
                Warning::ForeignCode,
                format!("this is a Z80 instruction, which {machine} cannot run"),
            );
            self.report(warning.at(span).help("give machine code for another processor as bytes"));
        }
    }
}
