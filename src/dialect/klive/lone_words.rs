//! A word alone on its line is a label, so a misspelt instruction or a call without `()` would emit nothing.

use super::Assembler;
use crate::diagnostic::{Diagnostic, Warning, nearest, quote};
use crate::syntax::klive::nearest_keyword;
use crate::syntax::{Label, foreign, is_blank};
use crate::z80::{Mnemonic, encode};

impl Assembler<'_> {
    pub(super) fn check_lone_word(&mut self, label: Label) {
        let name = label.reference.name;
        if self.find_callable(label.reference).is_some() {
            let message =
                format!("{} is a macro or a struct, which needs `()` after it", quote(&self.tree()[name]));
            self.report(Diagnostic::error(message).at(label.span));
            return;
        }
        let start = self.lines[self.pass.line as usize].span.start;
        let file = self.sources.file_at(start);
        let is_indented =
            file.text[..(start - file.base) as usize].last().is_some_and(|&byte| is_blank(byte));
        let has_warning = !self.tree()[self.pass.statement].remarks.is_empty();
        let is_dotted = self.text_at(label.span).starts_with(b".");
        if !(is_indented || is_dotted)
            || has_warning
            || self.charge(200 + 4 * self.pass.frames.len()).is_err()
        {
            return;
        }
        let complete = Mnemonic::ALL.iter().filter(|&&mnemonic| encode(mnemonic, &[]).is_some());
        let near = nearest(&self.tree()[name], complete.map(|mnemonic| mnemonic.name().as_bytes()));
        let word = self.text_at(label.span).to_vec();
        let (near, advice) =
            (if is_dotted { nearest_keyword(&word) } else { near }, foreign::in_klive(&word));
        if (is_dotted || near.is_some() || advice.is_some())
            && let Some(id) = self.find_in_scopes(label.reference)
        {
            let kind = if is_dotted { "directive" } else { "instruction" };
            let message = format!("{} is no {kind}, so it is a label, which nothing uses", quote(&word));
            let warning = Diagnostic::warning(Warning::KeywordLabel, message).at(label.span);
            let warning = self.place(match advice {
                Some(advice) => warning.help(advice),
                None => warning.suggest(near),
            });
            self.dialect.pass.lone_words.entry(self.pass.line).or_insert((id, warning));
        }
    }

    /// At the end of a pass, when it is known which labels are used.
    pub(super) fn warn_of_lone_words(&mut self) {
        for (id, warning) in std::mem::take(&mut self.dialect.pass.lone_words).into_values() {
            if !self.symbols.is_used(id) && !self.diagnostics.lacks_source() {
                self.report_placed(warning);
            }
        }
    }
}
