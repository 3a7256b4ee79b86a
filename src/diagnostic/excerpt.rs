//! The few source lines that one diagnostic shows, made safe for a terminal.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::printable;
use crate::source::{FileId, SourceMap, Span};

/// Bytes shown on each side of a span in a very long line, and of the span itself.
const MARGIN: usize = 120;

struct Line {
    range: Range<usize>,
    /// Characters cut from the start, less the mark that stands for them.
    hidden: usize,
}

/// Lines of one file, each at its real number.
struct Excerpt {
    file: FileId,
    name: String,
    text: String,
    lines: BTreeMap<usize, Line>,
}

/// Serves codespan-reporting, which wants whole files of valid UTF-8.
#[derive(Default)]
pub struct Excerpts(Vec<Excerpt>);

impl Excerpts {
    /// Returns the excerpts, and each span's file and range within them.
    pub fn new(sources: &SourceMap, spans: &[Span]) -> (Excerpts, Vec<(usize, Range<usize>)>) {
        let mut excerpts = Excerpts::default();
        let places = spans.iter().map(|&span| excerpts.add(sources, span)).collect();
        (excerpts, places)
    }

    fn add(&mut self, sources: &SourceMap, span: Span) -> (usize, Range<usize>) {
        let (id, location) = (sources.id_at(span.start), sources.location(span.start));
        let (file, name, number) =
            (sources.file(id), printable(&location.file), location.line.saturating_sub(1));
        let index = file.line_index(span.start);
        let line = file.line_range(index).unwrap_or_default();
        let start = ((span.start - file.base) as usize).min(line.end);
        let end = ((span.end - file.base) as usize).clamp(start, line.end.min(start + MARGIN));
        let is_long = line.len() > 2 * MARGIN;
        let shown = if is_long {
            line.start.max(start.saturating_sub(MARGIN))..line.end.min(end + MARGIN)
        } else {
            line.clone()
        };

        let piece = |range| printable(&file.characters(range));
        let cut = |is_cut| if is_cut { "…" } else { "" };
        let before = format!("{}{}", cut(shown.start > line.start), piece(shown.start..start));
        let (inside, after) = (piece(start..end), piece(end..shown.end));
        let text = format!("{before}{inside}{after}{}\n", cut(shown.end < line.end));

        let fits = |excerpt: &Excerpt| {
            let same_text = |known: &Line| excerpt.text[known.range.clone()] == text;
            excerpt.file == id && excerpt.name == name && excerpt.lines.get(&number).is_none_or(same_text)
        };
        let place = self.0.iter().position(fits).unwrap_or_else(|| {
            self.0.push(Excerpt { file: id, name, text: String::new(), lines: BTreeMap::new() });
            self.0.len() - 1
        });
        let excerpt = &mut self.0[place];
        let hidden = (location.column - 1).saturating_sub(before.chars().count());
        let at = excerpt.insert(number, &text, hidden) + before.len();
        // The renderer fills a gap of one line with that line.
        if let Some(next) = file.line_range(index + 1).filter(|next| next.len() <= 2 * MARGIN) {
            excerpt.insert(number + 1, &(piece(next) + "\n"), 0);
        }
        (place, at..at + inside.len())
    }
}

impl Excerpt {
    fn insert(&mut self, number: usize, text: &str, hidden: usize) -> usize {
        let line = self.lines.entry(number).or_insert_with(|| {
            self.text += text;
            Line { range: self.text.len() - text.len()..self.text.len(), hidden }
        });
        line.range.start
    }
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, byte: usize) -> Result<usize, Error> {
        let found = self.0[id].lines.iter().find(|(_, line)| line.range.contains(&byte));
        found.map(|(&number, _)| number).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, id: usize, number: usize) -> Result<Range<usize>, Error> {
        Ok(self.0[id].lines.get(&number).map_or(0..0, |line| line.range.clone()))
    }

    fn column_number(&'a self, id: usize, number: usize, byte: usize) -> Result<usize, Error> {
        let line = self.0[id].lines.get(&number).ok_or(Error::FileMissing)?;
        Ok(line.hidden + self.0[id].text[line.range.start..byte].chars().count() + 1)
    }
}
