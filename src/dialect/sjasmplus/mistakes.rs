//! Finding the cause of a statement that failed.

use super::Assembler;
use crate::diagnostic::{Diagnostic, Failed, nearest, quote};
use crate::source::Span;
use crate::syntax::sjasmplus::{is_keyword, keyword_names};
use crate::syntax::{Statement, is_name_byte, run_end};

impl Assembler<'_> {
    #[cold]
    pub(super) fn unknown_word(&mut self, statement: &Statement) -> Failed {
        let (tree, start) = (self.tree(), statement.body.start);
        let (word, rest) = (&tree[statement.head], self.after_head(statement));
        let mut error =
            Diagnostic::error(format!("there is no instruction, directive or macro {}", quote(word)));
        error = error.at(Span { start, end: start + word.len() as u32 });
        let label_word =
            statement.label.map(|label| &tree[label.reference.name]).filter(|name| is_keyword(name));
        let next = &rest[..run_end(rest, 0, is_name_byte)];
        if let Some(keyword) = label_word {
            error = error.help(format!("{} in the first column is a label; indent it", quote(keyword)));
        } else if rest.starts_with(b"=")
            || is_keyword(next)
            || self.sources.rest_of_line(self.lines[self.pass.line as usize].span.end).starts_with(b":")
        {
            error = error.help("if it is a label, it has to start in the first column");
        } else if self.explains_errors() {
            let mut macros: Vec<&[u8]> =
                self.dialect.pass.macros.keys().take(10_000).map(|&name| &tree[name]).collect();
            macros.sort_unstable();
            error = error.suggest(nearest(word, macros.into_iter().chain(keyword_names())));
        }
        if self.diagnostics.lacks_source() { Failed } else { self.report(error) }
    }
}
