//! What can be checked in Klive lines before they run: their syntax, and how their blocks nest.

use super::Assembler;
use crate::assemble::LineRange;
use crate::diagnostic::{Diagnostic, nearest, quote};
use crate::program::LineId;
use crate::source::Span;
use crate::syntax::klive::{keyword_of, placeholders};
use crate::syntax::{Block, Directive, Expr, Kind, Label, Marker, Statement};

struct Open {
    block: Block,
    line: LineId,
    is_in_else: bool,
}

impl Assembler<'_> {
    /// An expanded macro's syntax errors count only if their lines run, since an argument that was left
    /// out leaves a gap in the lines that test for it.
    pub(super) fn check_lines(&mut self, lines: LineRange, is_expansion: bool) {
        self.settle_letter_case(lines.clone());
        self.settle_block_words(lines.clone());
        let (caller, mut open) = ((self.pass.line, self.pass.statement), Vec::<Open>::new());
        for id in lines.clone() {
            let line = self.lines[id as usize];
            let statement = &self.builder.tree[line.statement];
            if line.marker == Marker::None
                && !statement.has_placeholder
                && !matches!(statement.kind, Kind::Invalid { .. })
            {
                continue;
            }
            let statement = *statement;
            (self.pass.line, self.pass.statement) = (id, line.statement);
            let in_macro = open
                .iter()
                .rev()
                .take(crate::limits::NESTING_DEPTH)
                .find(|each| each.block == Block::Macro)
                .map(|each| each.line);
            let syntax = match (statement.kind, in_macro) {
                _ if is_expansion => None,
                (_, Some(header)) if statement.has_placeholder => self.unknown_placeholder(header),
                (Kind::Invalid { error, is_syntax: true }, _) => {
                    Some(self.tree().remarks[error as usize].clone())
                }
                _ => None,
            };
            let syntax = syntax.and_then(|error| self.find_cause(error));
            let label = statement.label.or_else(|| self.label_above(id, lines.start));
            for error in syntax.into_iter().chain(self.check_nesting(&statement, label, &mut open)) {
                self.report_standing(error);
            }
        }
        for each in open {
            (self.pass.line, self.pass.statement) = (each.line, self.lines[each.line as usize].statement);
            self.diagnostics.note_source_lost_for_good();
            self.report_standing(Diagnostic::error(format!(
                "this block has no `{}`",
                keyword_of(each.block).1
            )));
        }
        (self.pass.line, self.pass.statement) = caller;
    }

    fn label_above(&self, line: LineId, first: LineId) -> Option<Label> {
        let above =
            &self.tree()[self.lines[line.checked_sub(1).filter(|&above| above >= first)? as usize].statement];
        above.label.filter(|_| matches!(above.kind, Kind::Empty))
    }

    fn check_nesting(
        &self,
        statement: &Statement,
        label: Option<Label>,
        open: &mut Vec<Open>,
    ) -> Option<Diagnostic> {
        let (line, body) = (self.pass.line, self.quoted_body());
        let error = |message: String| Some(Diagnostic::error(message));
        match statement.marker {
            Marker::None => None,
            Marker::Open(block) => {
                let is_nested_macro =
                    block == Block::Macro && open.iter().any(|each| each.block == Block::Macro);
                open.push(Open { block, line, is_in_else: false });
                error("a macro cannot be defined inside another".into()).filter(|_| is_nested_macro)
            }
            Marker::Branch => match open.last_mut().filter(|each| each.block == Block::If) {
                None if self.diagnostics.lacks_source() => None,
                None => error(format!("{body} belongs to no `.if`")),
                Some(condition) if condition.is_in_else => {
                    error(format!("{body} comes after the last branch"))
                }
                Some(condition) => {
                    condition.is_in_else = matches!(statement.kind, Kind::Directive(Directive::Else, _));
                    label.and(error(format!("{body} cannot have a label")))
                }
            },
            Marker::Close(block) => match open
                .iter()
                .rev()
                .take(crate::limits::NESTING_DEPTH)
                .position(|each| each.block == block)
            {
                None if self.diagnostics.lacks_source() => None,
                None => error(format!("{body} closes nothing; it belongs to `{}`", keyword_of(block).0)),
                Some(0) => {
                    open.pop();
                    label.and(error(format!("{body} cannot have a label"))).filter(|_| block == Block::Struct)
                }
                Some(inside) => {
                    let inner = open.split_off(open.len() - inside - 1).pop()?;
                    let message = format!("expected `{}` before {body}", keyword_of(inner.block).1);
                    Some(
                        Diagnostic::error(message)
                            .related(self.span_of_line(inner.line)?, "this block is still open"),
                    )
                }
            },
        }
    }

    fn unknown_placeholder(&self, header: LineId) -> Option<Diagnostic> {
        let tree = self.tree();
        let Kind::Directive(_, parameters) = tree[self.lines[header as usize].statement].kind else {
            return None;
        };
        let names = || {
            tree[parameters].iter().filter_map(|&node| {
                if let Expr::Symbol(name) = tree[node].expr { Some(name.name) } else { None }
            })
        };
        let is_unknown =
            |name: &[u8]| tree.existing_name(name).is_none_or(|name| names().all(|known| known != name));
        let (place, name) =
            placeholders(tree.statement_text(self.pass.statement)).find(|(_, name)| is_unknown(name))?;
        let error = Diagnostic::error(format!("this macro has no argument {}", quote(name)))
            .at(Span::new(place.start, place.end));
        Some(error.suggest(nearest(name, names().map(|known| &tree[known]))))
    }
}
