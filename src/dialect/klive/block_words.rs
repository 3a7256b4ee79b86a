//! A word alone on a Klive line is a label, even `.compress`. It opens a block only if its closing word follows.

use rustc_hash::FxHashSet;

use super::Assembler;
use crate::assemble::LineRange;
use crate::program::LineId;
use crate::syntax::{Directive, Expr, Extension, Folded, Kind, Line, Mode, Name, Tree, extension, klive};

/// The directive that a line is, or would be; and in that case the label that it is so far.
fn block_word(tree: &Tree, line: &Line) -> Option<(Extension, Option<Name>)> {
    let statement = &tree[line.statement];
    match (statement.kind, statement.label) {
        (Kind::Directive(Directive::Extension(extension), _), _) => Some((extension, None)),
        (Kind::Empty, Some(label)) => {
            let (word, rest) =
                tree.statement_text(line.statement).split_at_checked(label.span.end as usize)?;
            let (extension, _) = extension(Folded::new(word).without_dot())?;
            (!rest.trim_ascii_start().starts_with(b":")).then_some((extension, Some(label.reference.name)))
        }
        _ => None,
    }
}

impl Assembler<'_> {
    pub(super) fn settle_block_words(&mut self, lines: LineRange) {
        if !self.builder.has_lone_block_word {
            return;
        }
        let tree = &self.builder.tree;
        let used = self.dialect.used_names.get_or_insert_with(|| {
            let name = |expr| if let Expr::Symbol(reference) = expr { Some(reference.name) } else { None };
            tree.nodes.iter().filter_map(|node| name(node.expr)).collect::<FxHashSet<_>>()
        });
        let (mut open, mut directives) = (Vec::<(Extension, LineId, bool)>::new(), Vec::new());
        for id in lines {
            let Some((word, label)) = block_word(tree, &self.lines[id as usize]) else { continue };
            if label.is_some_and(|name| used.contains(&name)) {
                continue;
            }
            if let Some(closer) = word.closer() {
                self.dialect.expected_closers.extend(
                    (label.is_none() && !self.dialect.expected_closers.contains(&closer)).then_some(closer),
                );
                open.push((closer, id, label.is_some()));
            } else if let Some(at) =
                open.iter().rev().take(crate::limits::NESTING_DEPTH).position(|&(closer, ..)| closer == word)
            {
                let (_, opener, is_lone) = open.remove(open.len() - 1 - at);
                directives.extend(is_lone.then_some(opener).into_iter().chain(label.map(|_| id)));
            } else if label.is_some() && self.dialect.expected_closers.contains(&word) {
                // One macro may close what another has opened.
                directives.push(id);
            }
        }
        for id in directives {
            let line = self.lines[id as usize];
            let (text, mode) =
                (self.tree().statement_text(line.statement).to_vec(), self.tree().mode_of(line.statement));
            self.lines[id as usize].statement =
                klive::parse(&mut self.builder, &text, mode.with(Mode::BLOCK_WORDS, true));
        }
    }
}
