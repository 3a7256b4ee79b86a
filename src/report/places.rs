//! Files and line numbers for a long run of positions, most of which are near the one before.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::text::Text;
use crate::source::{FileId, SourceFile, SourceMap};

pub struct Places<'a> {
    sources: &'a SourceMap,
    names: FxHashMap<FileId, Rc<[u8]>>,
    /// These four are about the position last sought.
    pub id: FileId,
    pub file: &'a SourceFile,
    index: usize,
    /// In the file's text, without its ending.
    pub line: Range<usize>,
}

/// A path as every system's tools read it, and with nothing that could end an SLD field.
fn portable(path: &str) -> Rc<[u8]> {
    let mut name = Vec::new();
    name.escaped(path.replace('\\', "/").as_bytes(), b"|");
    name.into()
}

impl<'a> Places<'a> {
    pub fn new(sources: &'a SourceMap) -> Places<'a> {
        let (id, names) = Default::default();
        let file = sources.file(id);
        Places { sources, names, id, file, index: 0, line: file.line_range(0).unwrap_or_default() }
    }

    /// Returns where `position` is in its file's text.
    #[inline]
    pub fn seek(&mut self, position: u32) -> usize {
        let offset = position.wrapping_sub(self.file.base) as usize;
        if (self.line.start..=self.line.end).contains(&offset) {
            return offset;
        }
        if let Some(next) =
            self.file.line_range(self.index + 1).filter(|next| (next.start..=next.end).contains(&offset))
        {
            (self.index, self.line) = (self.index + 1, next);
            return offset;
        }
        if offset > self.file.text.len() {
            self.id = self.sources.id_at(position);
            self.file = self.sources.file(self.id);
        }
        self.index = self.file.line_index(position);
        self.line = self.file.line_range(self.index).unwrap_or_default();
        (position - self.file.base) as usize
    }

    /// Where in its file's text the line ends that holds `position`.
    pub fn end_of_line(&mut self, position: u32) -> usize {
        let offset = self.seek(position);
        self.line.end.max(offset)
    }

    /// What a `#line` directive claims for this line.
    fn claim(&self) -> Option<(String, usize)> {
        self.sources
            .is_renumbered()
            .then(|| self.sources.file_and_line(self.file.base + self.line.start as u32))
    }

    #[inline]
    pub fn number(&self) -> usize {
        self.claim().map_or(self.index + 1, |(_, number)| number)
    }

    pub fn name(&mut self) -> Rc<[u8]> {
        match self.claim() {
            Some((name, _)) => portable(&name),
            None => self
                .names
                .entry(self.id)
                .or_insert_with(|| portable(&self.file.path.to_string_lossy()))
                .clone(),
        }
    }
}
