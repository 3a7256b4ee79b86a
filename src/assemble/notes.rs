//! Taking notes for an editor. In any other build, each of these is one test.

use super::blocks::FrameKind;
use super::{Assembler, Dialect, LineId};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::program::{Mention, SymbolId};
use crate::source::Span;
use crate::syntax::NodeId;

/// A name is not followed back through more macro calls than this.
const MOST_CALLERS: usize = 12;

impl<D: Dialect> Assembler<'_, D> {
    #[inline]
    pub fn note_use(&mut self, symbol: SymbolId, node: NodeId) {
        if self.notes.is_some() {
            self.note_mention(symbol, self.tree()[node].span, false);
        }
    }

    #[inline]
    pub fn note_definition(&mut self, symbol: SymbolId, span: Option<Span>) {
        if let (Some(_), Some(span)) = (&self.notes, span) {
            self.note_mention(symbol, span, true);
        }
    }

    #[cold]
    fn note_mention(&mut self, symbol: SymbolId, span: Span, is_definition: bool) {
        let Some(notes) = &mut self.notes else { return };
        if notes.mentions.len() >= limits::EDITOR_RECORDS {
            notes.is_partial = true;
            return;
        }
        let calls = self.pass.frames.iter().rev().filter(|frame| matches!(frame.kind, FrameKind::Macro(_)));
        let first = notes.callers.len() as u32;
        notes.callers.extend(calls.take(MOST_CALLERS).map(|frame| frame.line));
        notes.mentions.push(Mention {
            symbol,
            is_definition,
            line: self.pass.line,
            statement: self.pass.statement,
            span,
            module: self.dialect.module(),
            callers: first..notes.callers.len() as u32,
        });
    }

    /// The lines after the current one and before `end` do not run.
    #[inline]
    pub(super) fn note_skipped(&mut self, end: LineId) {
        if let Some(notes) = self.notes.as_mut().filter(|_| self.pass.line + 1 < end) {
            let [first, last] = [self.pass.line + 1, end - 1].map(|line| self.lines[line as usize].span);
            notes.skipped.insert(first.to(last));
        }
    }

    pub(super) fn start_notes(&mut self) {
        if let Some(notes) = &mut self.notes {
            notes.mentions.clear();
            notes.callers.clear();
            notes.skipped.clear();
            notes.is_partial = false;
        }
    }

    #[inline]
    pub(super) fn stop_if_overtaken(&mut self) {
        if self.options.editor.as_ref().is_some_and(|editor| editor.is_overtaken()) {
            self.abandon(Diagnostic::error("a newer edit has overtaken this build"));
        }
    }
}
