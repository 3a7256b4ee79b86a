//! The listing: each line of the source with what it became, and each macro call with what it ran.

use std::ops::Range;

use super::comments;
use super::places::Places;
use super::text::{Text, TooLarge};
use crate::limits;
use crate::options::{Listed, ListingFilter};
use crate::program::{Event, Program, Record, SymbolKind};
use crate::source::{FileId, Span};

const HEADING: &[u8] = b" Line Page Addr  Bytes        T-states Source\n";
/// Where the line number and the page end, and where the other columns start.
const LINE_END: usize = 5;
const PAGE_END: usize = 10;
const BYTES: usize = 17;
const TSTATES: usize = 30;
const MARK: usize = 38;
const BYTES_IN_ROW: usize = 4;
/// Of a longer block, only the start and the size are shown.
const MOST_BYTES: usize = 256;

/// A file that the listing is in, or has left for one that it includes.
struct OpenFile {
    id: FileId,
    depth: usize,
    /// How much of its text has been listed.
    listed: usize,
}

struct Writer<'a> {
    program: &'a Program,
    text: Vec<u8>,
    places: Places<'a>,
    open: Vec<OpenFile>,
    /// The file that the last heading named.
    named: Option<FileId>,
    filter: ListingFilter,
    /// Blanks dropped from the ends of rows, which took as long as if they had stayed.
    trimmed: usize,
}

pub fn listing(program: &Program) -> Result<Vec<u8>, TooLarge> {
    let (places, (open, named, filter, trimmed)) = (Places::new(&program.sources), Default::default());
    let mut writer = Writer { program, text: HEADING.into(), places, open, named, filter, trimmed };
    let mut groups =
        program.trace.records.chunk_by(|_, next| !matches!(next.event, Event::Statement { .. })).peekable();
    while let Some(group) = groups.next() {
        let end = match groups.peek().map(|next| next[0].event) {
            Some(Event::Statement { offset, .. }) => offset as usize,
            _ => program.stream.bytes.len(),
        };
        writer.write_statement(group, end)?;
    }
    writer.filter = program.trace.last_filter;
    writer.close_files(0)?;
    Ok(writer.text)
}

impl Writer<'_> {
    /// For the line last sought. Returns where the row starts.
    fn start_row(&mut self) -> usize {
        if let Some(id) = self.open.last().map(|file| file.id).filter(|&id| self.named != Some(id)) {
            self.named = Some(id);
            self.text.extend(b"# ");
            self.text
                .plain(self.program.sources.file(id).path.to_string_lossy().replace('\\', "/").as_bytes());
            self.text.push(b'\n');
        }
        self.text.column(self.places.number() as u32, LINE_END);
        // A longer number pushes the whole row to the right.
        self.text.len() - LINE_END
    }

    fn end_row(&mut self) -> Result<(), TooLarge> {
        let length = self.text.trim_ascii_end().len();
        self.trimmed += self.text.len() - length;
        self.text.truncate(length);
        self.text.push(b'\n');
        if self.trimmed > limits::FILE_SIZE { Err(TooLarge) } else { self.text.check_size() }
    }

    /// Lines of a file that ran no statement: comments, or with the mark `~` what was passed over.
    fn write_lines(&mut self, id: FileId, lines: Range<usize>, mark: u8) -> Result<(), TooLarge> {
        if lines.is_empty() || !self.filter.shows(if mark == b'~' { Listed::All } else { Listed::Active }) {
            return Ok(());
        }
        let file = self.program.sources.file(id);
        comments::starts(file, lines.clone()).try_for_each(|start| {
            self.places.seek(file.base + start as u32);
            let row = self.start_row();
            self.text.pad_to(row + MARK);
            self.text.push(mark);
            self.text.plain(&file.text[start..self.places.line.end.clamp(start, lines.end)]);
            self.end_row()
        })
    }

    /// Lists the innermost open file up to `end`, which is the start of a statement or its line, or the file's end.
    fn catch_up(&mut self, end: usize) -> Result<(), TooLarge> {
        let Some(&OpenFile { id, listed, .. }) = self.open.last().filter(|open| open.listed < end) else {
            return Ok(());
        };
        let file = self.program.sources.file(id);
        let is_at_line = end == file.text.len() || file.text[end - 1] == b'\n';
        let comments = if is_at_line { comments::lines_before(file, end).start.max(listed) } else { end };
        // The colon after a statement is no line of its own.
        if !comments::is_gap(file, listed..comments) {
            self.write_lines(id, listed..comments, b'~')?;
        }
        self.write_lines(id, comments..end, b' ')
    }

    fn close_files(&mut self, keep: usize) -> Result<(), TooLarge> {
        while let Some(file) = self.open.get(keep..).and_then(<[_]>::last) {
            self.catch_up(self.program.sources.file(file.id).text.len())?;
            self.open.pop();
        }
        Ok(())
    }

    /// Makes the file of `span` the innermost open one.
    fn enter_file(&mut self, span: Span, frames: usize) -> Result<(), TooLarge> {
        let (program, id) = (self.program, self.places.id);
        if let Some(index) = self.open.iter().rposition(|open| open.id == id) {
            return self.close_files(index + 1);
        }
        let mut depth = frames;
        if program.conventions.splices_includes {
            // `#include` runs no statement, so its line is listed here.
            let includer = program.sources.includers(span).next();
            depth = program.sources.includers(span).take(limits::INCLUDE_DEPTH + 1).count();
            if let Some(includer) = includer.filter(|_| depth <= limits::INCLUDE_DEPTH) {
                self.places.seek(includer.start);
                let (outer, line) = (self.places.id, self.places.line.clone());
                self.enter_file(includer, 0)?;
                if self.open.last().is_some_and(|open| open.listed <= line.start) {
                    self.catch_up(line.start)?;
                    self.write_lines(outer, line.clone(), b' ')?;
                    self.mark_listed(comments::lines_after(program.sources.file(outer), line.end).start);
                }
            }
        }
        self.close_files(self.open.iter().position(|open| open.depth >= depth).unwrap_or(self.open.len()))?;
        self.open.push(OpenFile { id, depth, listed: 0 });
        Ok(())
    }

    fn mark_listed(&mut self, end: usize) {
        if let Some(open) = self.open.last_mut() {
            open.listed = open.listed.max(end);
        }
    }

    /// `group` is a statement's record and those up to the next; `end` is where its bytes end.
    fn write_statement(&mut self, group: &[Record], end: usize) -> Result<(), TooLarge> {
        let (program, record) = (self.program, &group[0]);
        let (Event::Statement { id, offset, depth, is_made }, Some(span)) =
            (record.event, program.span_of_line(record.line))
        else {
            return Ok(());
        };
        let start = self.places.seek(span.start);
        let (file, stop, is_expanded) =
            (self.places.file, start + span.range().len(), is_made || record.site != record.line);
        let (line_start, is_last) =
            (comments::start_of_line(file, start), comments::end_of_code(file, stop).is_some());
        let line_end = if is_last { self.places.end_of_line(span.end) } else { stop };
        self.filter = record.filter;
        if !is_expanded {
            self.enter_file(span, depth.into())?;
            self.catch_up(line_start.unwrap_or(start))?;
            self.mark_listed(if is_last {
                line_end + 1 + usize::from(file.text.get(line_end) == Some(&b'\r'))
            } else {
                stop
            });
        }
        let bytes = program.stream.bytes.get(offset as usize..end).unwrap_or_default();
        if !self.filter.shows(if bytes.is_empty() { Listed::Active } else { Listed::WithBytes }) {
            return Ok(());
        }

        self.places.seek(span.start);
        let row = self.start_row();
        self.write_result(row, group, bytes);
        self.text.pad_to(row + MARK);
        self.text.push(if is_expanded { b'>' } else { b' ' });
        let indent = line_start.filter(|_| !is_made).map_or(&b"        "[..], |line| &file.text[line..start]);
        let code = match group.get(1).map(|next| next.event) {
            Some(Event::Expansion(from, to)) => &self.program.trace.texts[from as usize..to as usize],
            _ if is_expanded => program.tree.statement_text(id),
            _ => &file.text[start..stop],
        };
        for part in [indent, code, if is_made { b"" } else { &file.text[stop..line_end] }] {
            self.text.plain(part);
        }
        self.end_row()?;
        self.write_further_bytes(record.address, bytes)
    }

    /// The page, the address, the first bytes and the T-states; or the value of a constant.
    fn write_result(&mut self, row: usize, group: &[Record], bytes: &[u8]) {
        let (mut taken, mut not_taken, mut symbol) = (0, 0, None);
        for record in group.iter().filter(|record| record.line == group[0].line) {
            match record.event {
                Event::Instruction { taken: slow, not_taken: fast } => {
                    (taken, not_taken) = (taken + i64::from(slow), not_taken + i64::from(fast))
                }
                Event::Symbol { id, .. } => symbol = symbol.or(Some(&self.program.symbols[id as usize])),
                _ => {}
            }
        }
        if !bytes.is_empty() || symbol.is_some_and(|symbol| symbol.kind == SymbolKind::Label) {
            if let Some(page) = self.program.page_in_ram(group[0].page, group[0].address) {
                self.text.column(page as u32, PAGE_END - LINE_END);
            }
            self.write_row_of_bytes(row, Some(group[0].address), bytes);
        } else if let Some(value) = symbol
            .filter(|symbol| symbol.kind == SymbolKind::Constant)
            .and_then(|symbol| symbol.value.as_ref()?.whole())
        {
            self.text.pad_to(row + BYTES);
            self.text.extend(b"= ");
            self.text.hex(value as u32, 4);
        }
        if taken > 0 {
            self.text.pad_to(row + TSTATES);
            self.text.decimal(taken);
            if not_taken != taken {
                self.text.push(b'/');
                self.text.decimal(not_taken);
            }
        }
    }

    fn write_row_of_bytes(&mut self, row: usize, address: Option<u16>, bytes: &[u8]) {
        self.text.pad_to(row + PAGE_END + 1);
        if let Some(address) = address {
            self.text.hex(address.into(), 4);
        }
        self.text.pad_to(row + BYTES);
        for &byte in bytes.iter().take(BYTES_IN_ROW) {
            self.text.hex(byte.into(), 2);
            self.text.push(b' ');
        }
    }

    fn write_further_bytes(&mut self, first: u16, bytes: &[u8]) -> Result<(), TooLarge> {
        if bytes.len() > MOST_BYTES
            || bytes.len() > 2 * BYTES_IN_ROW && bytes.iter().all(|&byte| byte == bytes[0])
        {
            self.text.pad_to(self.text.len() + BYTES);
            self.text.extend(b"... ");
            self.text.decimal(bytes.len() as i64);
            self.text.extend(b" bytes");
            return self.end_row();
        }
        bytes.chunks(BYTES_IN_ROW).enumerate().skip(1).try_for_each(|(index, chunk)| {
            // Past the end of a page, the address may have wrapped round to the start of its slot.
            let address = first.wrapping_add((index * BYTES_IN_ROW) as u16);
            self.write_row_of_bytes(
                self.text.len(),
                Some(address).filter(|address| address >> 13 == first >> 13),
                chunk,
            );
            self.end_row()
        })
    }
}
