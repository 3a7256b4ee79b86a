//! `__WARNINGS__` and `sj.warning_count`. A source that tests them expects sjasmplus's number, so this counts
//! what that would warn of, shown here or not. The warnings that both always give are counted as they are reported.

use rustc_hash::FxHashSet;

use super::Assembler;
use crate::diagnostic::Warning;
use crate::program::{LineId, Scope};
use crate::syntax::{Directive, Kind, List, SjasmplusDirective as S};

/// What sjasmplus warns of before its last pass, and still counts in that one.
#[derive(Default)]
pub struct EarlyWarnings {
    /// Each with its line and the macro call that it is in.
    places: FxHashSet<(&'static str, LineId, Option<Scope>)>,
    from_scripts: usize,
}

/// Each of these is given once.
#[derive(Default)]
pub struct GraphicsWarnings {
    has_mixed: bool,
    has_zero: bool,
}

impl Assembler<'_> {
    pub(super) fn sjasmplus_warnings(&self) -> usize {
        let early = &self.dialect.early_warnings;
        early.places.len() + early.from_scripts + self.diagnostics.current.sjasmplus_count
    }

    pub(super) fn count_warning(&mut self) {
        self.diagnostics.current.sjasmplus_count += usize::from(self.pass.is_emitting);
    }

    /// For those cases of `no-effect` that sjasmplus warns of too.
    pub(super) fn warn_of_no_effect(&mut self, message: impl Into<String>) {
        self.count_warning();
        self.warn(Warning::NoEffect, message);
    }

    fn comment(&self) -> &[u8] {
        self.span_of_line(self.pass.line).map_or(&[], |span| self.sources.rest_of_line(span.end))
    }

    pub(super) fn is_warning_wanted(&self, warning: Warning) -> bool {
        self.diagnostics.current.warnings.has(warning) && !warning.is_excused_by(self.comment())
    }

    /// For a name that nexasm accepts and never warns of.
    fn is_counted(&self, name: &str) -> bool {
        self.diagnostics.current.warnings.counts(name)
            && memchr::memmem::find(self.comment(), format!("{name}-ok").as_bytes()).is_none()
    }

    pub(super) fn count_backslash(&mut self, arguments: List, index: usize) {
        let name = self.tree().argument(arguments, index).map(|node| self.text_at(self.tree()[node].span));
        if name.is_some_and(|name| name.contains(&b'\\')) && self.is_counted("backslash") {
            self.count_warning();
        }
    }

    #[cold]
    pub(super) fn count_early_warning(&mut self, name: &'static str) {
        if self.pass.number == 1 && self.is_counted(name) {
            let call = self.dialect.pass.calls.last().map(|&(_, scope)| scope);
            self.dialect.early_warnings.places.insert((name, self.pass.line, call));
        }
    }

    /// The current statement reads a label that is not defined yet.
    pub(super) fn count_forward_reference(&mut self) {
        if let Kind::Directive(
            Directive::If | Directive::ElseIf | Directive::Sjasmplus(S::IfNot | S::While),
            _,
        ) = self.tree()[self.pass.statement].kind
        {
            self.count_early_warning("fwdref");
        }
    }

    #[cfg(feature = "lua")]
    pub(super) fn count_script_warning(&mut self) {
        self.count_warning();
        self.dialect.early_warnings.from_scripts +=
            usize::from(!self.pass.is_emitting && self.pass.number <= 2);
    }

    /// `DG` with two characters for set pixels, or with `0` as one.
    pub(super) fn count_graphics_warnings(&mut self, pixels: &[u8]) {
        let mut set = pixels.iter().filter(|pixel| !b".-_".contains(pixel));
        let is_mixed = set.next().is_some_and(|first| set.any(|other| other != first));
        if is_mixed && !std::mem::replace(&mut self.dialect.pass.graphics_warnings.has_mixed, true) {
            self.count_warning();
        }
        if pixels.contains(&b'0')
            && !std::mem::replace(&mut self.dialect.pass.graphics_warnings.has_zero, true)
        {
            self.count_warning();
        }
    }
}
