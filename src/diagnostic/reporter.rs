//! Deciding which diagnostics count.

use super::{Diagnostic, Report, WarningSet};
use crate::source::SourceMap;

/// Something went wrong, and has been reported.
#[derive(Clone, Copy, Debug)]
pub struct Failed;

pub type Outcome<T = ()> = Result<T, Failed>;

/// Takes the diagnostics that the flags and the source's comments allow.
#[derive(Clone, Default)]
pub struct Reporter {
    pub report: Report,
    pub warnings: WarningSet,
    /// `--syntax=w`: the warnings that sjasmplus has too are errors.
    pub is_strict: bool,
}

impl Reporter {
    #[cold]
    pub fn add(&mut self, mut diagnostic: Diagnostic, sources: &SourceMap) -> Failed {
        if let Some(warning) = diagnostic.warning {
            let places = diagnostic.span.into_iter().chain(diagnostic.related.iter().map(|(span, _)| *span));
            let mut comments = places.map(|span| sources.rest_of_line(span.end));
            if !self.warnings.has(warning) || comments.any(|comment| warning.is_excused_by(comment)) {
                return Failed;
            }
            diagnostic.is_error = self.warnings.are_errors || self.is_strict && warning.is_from_sjasmplus();
        }
        self.report.add(diagnostic);
        Failed
    }
}
