//! Finding the cause of a Klive statement that failed.

use super::Assembler;
use crate::assemble::FrameKind;
use crate::diagnostic::{Diagnostic, quote};
use crate::syntax::slips::words;
use crate::syntax::{Block, Marker, foreign};

impl Assembler<'_> {
    /// Improves a syntax error in the current line. `None` if an earlier line has said the same.
    pub(super) fn find_cause(&mut self, error: Diagnostic) -> Option<Diagnostic> {
        let word = error.span.map_or(Vec::new(), |span| self.text_at(span).to_vec());
        let is_unknown_word = error.message.starts_with("there is no instruction or directive");
        self.excuse_names(if is_unknown_word { usize::MAX } else { 1 });
        if !is_unknown_word {
            return Some(error);
        }
        if let Some((line, kind)) = self.definition_of(&word) {
            let message = format!("{} is a {kind}, whose arguments go in parentheses", quote(&word));
            let error = Diagnostic { span: error.span, ..Diagnostic::error(message) };
            return Some(error.related(self.lines[line as usize].span, "defined here"));
        }
        foreign::in_klive(&word).is_none_or(|advice| self.diagnostics.is_news(advice)).then_some(error)
    }

    /// For an argument of the running macro that is written as a plain name.
    pub(super) fn help_with_argument(&self, name: &[u8]) -> Option<String> {
        self.pass.frames.iter().find(|frame| matches!(frame.kind, FrameKind::Macro(_)))?;
        let here = self.span_of_line(self.pass.line)?.start;
        let headers = self.lines.iter().filter(|line| line.marker == Marker::Open(Block::Macro));
        let header = headers.filter(|line| line.span.start < here).max_by_key(|line| line.span.start)?;
        let arguments = self.sources.code(header.span).splitn(2, |&byte| byte == b'(').nth(1)?;
        words(arguments)
            .any(|argument| argument.eq_ignore_ascii_case(name))
            .then(|| format!("a macro's argument is written {}", quote(&[b"{{", name, b"}}"].concat())))
    }
}
