//! The blocks, routines and runs of comments that can be folded. It needs no build.

use serde_json::{Value, json};

use super::World;
use crate::lsp::scan::{Nesting, Scan, nesting};
use crate::source::{SourceMap, decode};
use crate::syntax::gather_evidence;

pub(super) fn answer(world: &World, params: &Value) -> Option<Value> {
    let view = world.view(params);
    let bytes = world.open_text(params).map(str::as_bytes).or(view.map(|view| &view.file.text[..]))?;
    let mut sources = SourceMap::default();
    let file = sources.add(Default::default(), decode(bytes.to_vec()).ok()?, false);
    let file = sources.file(file);
    let by_evidence =
        || Some(gather_evidence(&file.text)).is_some_and(|evidence| evidence.klive > evidence.sjasmplus);
    let is_klive = view.map_or_else(by_evidence, |view| view.analysis.is_klive());
    let scan = Scan::of(&file.text, is_klive);

    let mut folds = Vec::new();
    let mut fold = |start: Option<usize>, end: usize, kind: &str| {
        folds.extend(
            start
                .filter(|&start| start < end)
                .map(|start| json!({"startLine": start, "endLine": end, "kind": kind})),
        );
    };
    // For each open block its first line, and the routine around it.
    let (mut open, mut routine, mut last_line) = (Vec::new(), None, 0);
    for statement in &scan.statements {
        let (line, word) =
            (file.line_index(statement.span.start), |word: usize| &file.text[scan.words[word].range()]);
        let role = statement.head.and_then(|head| nesting(word(head), is_klive));
        let is_main = statement
            .label
            .is_some_and(|label| word(label)[0].is_ascii_alphabetic() || word(label)[0] == b'_');
        if is_main || matches!(role, Some(Nesting::Branches | Nesting::Closes)) {
            fold(routine.take(), last_line, "region");
        }
        match role {
            Some(Nesting::Opens) => open.push((line, routine.take())),
            Some(role) => {
                let Some((start, outer)) = open.pop() else { continue };
                fold(Some(start), line.saturating_sub(1), "region");
                if role == Nesting::Branches { open.push((line, outer)) } else { routine = outer }
            }
            None if is_main => routine = Some(line),
            None => {}
        }
        last_line = line;
    }
    fold(routine, last_line, "region");

    let mut comments = None;
    for (line, text) in file.text.split(|&byte| byte == b'\n').chain([&b""[..]]).enumerate() {
        match text.trim_ascii_start() {
            [b';', ..] | [b'/', b'/', ..] => _ = comments.get_or_insert(line),
            _ => fold(comments.take(), line.saturating_sub(1), "comment"),
        }
    }
    Some(folds.into())
}
