//! Searching the source for why a name is missing. Only a statement that has failed comes here.

use super::{Assembler, Dialect, Failed, LineId};
use crate::diagnostic::{Diagnostic, Warning, quote};
use crate::source::Finder;
use crate::syntax::slips::words;
use crate::syntax::{Block, Marker, is_name_byte, run_end};

/// The file of the standard library that defines a name.
fn library_file_with(name: &[u8]) -> Option<&'static str> {
    let defines = |line: &[u8]| line[..run_end(line, 0, is_name_byte)].eq_ignore_ascii_case(name);
    Finder::library().find(|(_, text)| text.split(|&byte| byte == b'\n').any(defines)).map(|(file, _)| file)
}

impl<D: Dialect> Assembler<'_, D> {
    pub fn line_text(&self, line: LineId) -> &[u8] {
        self.span_of_line(line).map_or(&[], |span| self.sources.code(span))
    }

    /// A line's marker, also for a `STRUCT` whose end is never searched for and which so has none.
    pub fn marker_of(&self, id: LineId) -> Marker {
        let line = self.lines[id as usize];
        let is_struct =
            || words(self.line_text(id)).next().is_some_and(|word| word.eq_ignore_ascii_case(b"struct"));
        if !line.in_first_column && is_struct() { Marker::Open(Block::Struct) } else { line.marker }
    }

    /// Keeps back an error that follows from another. It is still shown if nothing else is.
    pub fn withhold(&mut self, error: Diagnostic) -> Failed {
        if self.pass.is_emitting && error.warning.is_none() && self.diagnostics.wants_last_resort() {
            self.diagnostics.set_last_resort(self.place(error));
        }
        Failed
    }

    /// Reports why the current statement is invalid. In a macro, calls that read the same speak once.
    #[cold]
    pub(super) fn report_fault(&mut self, remark: u32) {
        let error = self.tree().remarks[remark as usize].clone();
        let place = self.span_of_line(self.pass.line).unwrap_or_default().start;
        if self.charge(20).is_ok() && self.diagnostics.is_news(&format!("fault {remark} at {place}")) {
            self.report(error);
        } else {
            self.withhold(error);
        }
    }

    /// The current line has failed, so it is no news that what its first `count` words name is missing.
    pub fn excuse_names(&mut self, count: usize) {
        let Some(span) = self.span_of_line(self.pass.line) else { return };
        words(self.sources.code(span)).take(count).for_each(|word| self.diagnostics.excuse(word));
    }

    /// The name on a failed `EQU` line is left as a label, whose address fits in no byte.
    pub(super) fn doubts_excused_name(&self, diagnostic: &Diagnostic) -> bool {
        let is_excused = |span| words(self.text_at(span)).any(|word| self.diagnostics.is_excused(word));
        diagnostic.warning == Some(Warning::Truncated) && diagnostic.span.is_some_and(is_excused)
    }

    /// The first line of the macro or struct of this name, whether or not it has run.
    pub fn definition_of(&mut self, name: &[u8]) -> Option<(LineId, &'static str)> {
        self.charge(self.lines.len()).ok()?;
        (0..self.lines.len() as LineId).find_map(|id| {
            let kind = match self.marker_of(id) {
                Marker::Open(Block::Macro) => "macro",
                Marker::Open(Block::Struct) => "struct",
                _ => return None,
            };
            let is_keyword =
                |word: &[u8]| word.strip_prefix(b".").unwrap_or(word).eq_ignore_ascii_case(kind.as_bytes());
            (words(self.line_text(id)).find(|word| !is_keyword(word)) == Some(name)).then_some((id, kind))
        })
    }

    /// The innermost condition or macro around a line, and the line that opens it.
    pub fn block_around(&self, line: LineId) -> Option<(LineId, Block)> {
        let (file, mut depth) = (self.sources.file_at(self.span_of_line(line)?.start).base, 0);
        let mut above = (0..line).rev().take_while(|&id| self.lines[id as usize].span.start >= file);
        above.find_map(|id| {
            match self.lines[id as usize].marker {
                Marker::Close(Block::If | Block::Macro) => depth += 1,
                Marker::Open(block @ (Block::If | Block::Macro)) if depth == 0 => return Some((id, block)),
                Marker::Open(Block::If | Block::Macro) => depth -= 1,
                _ => {}
            }
            None
        })
    }

    /// Shows a definition that did not run, and the block that kept it from running.
    pub fn show_skipped(&self, error: Diagnostic, definition: LineId) -> Option<Diagnostic> {
        let (opener, block) = self.block_around(definition)?;
        let error = error.related(self.span_of_line(definition)?, "this line was not assembled");
        let span = self.span_of_line(opener)?;
        let asks_for_use =
            words(self.line_text(opener)).any(|word| word.to_ascii_lowercase().ends_with(b"ifused"));
        Some(match block {
            Block::If if asks_for_use => error
                .related(span, "this condition leaves it out")
                .help("`ifused` counts uses of the label that it names, not of other labels in its block"),
            Block::If => error.related(span, "this condition leaves it out"),
            _ => error.related(span, "it is inside this macro").help(format!(
                "call that macro first, or see whether it lacks its `{}`",
                D::closer(Block::Macro)
            )),
        })
    }

    /// Explains a missing name by a line that would define it, in the source or in the standard library.
    pub fn with_unseen_definition(&mut self, error: &Diagnostic, name: &[u8]) -> Option<Diagnostic> {
        self.charge(self.lines.len() + 2000).ok()?;
        if let Some((line, "macro")) = self.definition_of(name) {
            let error = error.clone().related(self.span_of_line(line)?, "this macro has the name");
            return Some(error.help("a macro is no label: its name stands where an instruction would"));
        }
        let main = name.split(|&byte| byte == b'.').next().filter(|main| !main.is_empty())?;
        let is_known = |name: &[u8]| self.symbols.known().any(|symbol| self.tree()[symbol.name] == *name);
        let defines = |&id: &LineId| {
            let (text, line) = (self.line_text(id), self.lines[id as usize]);
            let rest =
                text.strip_prefix(main).filter(|rest| !rest.first().is_some_and(|&byte| is_name_byte(byte)));
            rest.is_some_and(|rest| line.in_first_column || rest.starts_with(b":"))
        };
        if let Some(line) = (0..self.lines.len() as LineId).find(defines).filter(|_| !is_known(main)) {
            let is_end =
                |id| words(self.line_text(id)).next().is_some_and(|word| word.eq_ignore_ascii_case(b"end"));
            return self.show_skipped(error.clone(), line).or_else(|| {
                let end = (0..line).rfind(|&id| is_end(id) && !self.lines[id as usize].in_first_column)?;
                Some(error.clone().related(self.span_of_line(end)?, "nothing after this line is assembled"))
            });
        }
        let file = library_file_with(name)?;
        let is_misspelt =
            self.symbols.known().any(|symbol| self.tree()[symbol.name].eq_ignore_ascii_case(name));
        (!is_misspelt).then(|| {
            error.clone().help(format!("{} is in the standard library: include `<{file}>`", quote(name)))
        })
    }
}
