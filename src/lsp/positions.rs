//! Between the bytes of a source and the protocol's lines and UTF-16 columns.

use std::ops::Range;

use serde_json::{Value, json};

use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn read(value: &Value) -> Option<Position> {
        let number = |key| usize::try_from(value.get(key)?.as_u64()?).ok();
        Some(Position { line: number("line")?, column: number("character")? })
    }

    pub fn json(self) -> Value {
        json!({"line": self.line, "character": self.column})
    }

    /// Of a position in a source map.
    pub fn of(file: &SourceFile, position: u32) -> Position {
        let offset = (position.saturating_sub(file.base) as usize).min(file.text.len());
        let line = file.line_index(file.base + offset as u32);
        let range = file.line_range(line).unwrap_or_default();
        Position { line, column: width(&file.text[range.start..offset.min(range.end)], file.is_utf8) }
    }

    /// Beyond the end of a line or of the file, it is that end.
    pub fn within(self, file: &SourceFile) -> u32 {
        let offset = |line: Range<usize>| line.start + length(&file.text[line], self.column, file.is_utf8);
        file.base + file.line_range(self.line).map_or(file.text.len(), offset) as u32
    }

    /// Likewise, in the text of an editor.
    pub fn offset_in(self, text: &str) -> usize {
        let line = line_in(text, self.line);
        line.start + length(text[line].as_bytes(), self.column, true)
    }
}

/// Where a line is, without its ending, which may be LF, CR LF or CR.
pub fn line_in(text: &str, line: usize) -> Range<usize> {
    let bytes = text.as_bytes();
    let end_from = |start: usize| {
        memchr::memchr2(b'\n', b'\r', &bytes[start..]).map_or(bytes.len(), |length| start + length)
    };
    let mut start = 0;
    for _ in 0..line {
        let end = end_from(start);
        if end == bytes.len() {
            return end..end;
        }
        start = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
    }
    start..end_from(start)
}

fn units(byte: u8, is_utf8: bool) -> usize {
    match byte {
        0x80..0xC0 if is_utf8 => 0,
        0xF0.. if is_utf8 => 2,
        _ => 1,
    }
}

/// In UTF-16 units. In an 8-bit file each byte is one.
pub fn width(text: &[u8], is_utf8: bool) -> usize {
    if text.is_ascii() { text.len() } else { text.iter().map(|&byte| units(byte, is_utf8)).sum() }
}

/// The bytes of the whole characters that fill `columns`.
fn length(line: &[u8], columns: usize, is_utf8: bool) -> usize {
    let mut seen = 0;
    let is_beyond = |&byte: &u8| {
        seen += units(byte, is_utf8);
        seen > columns
    };
    line.iter().position(is_beyond).unwrap_or(line.len())
}

pub fn range(start: Position, end: Position) -> Value {
    json!({"start": start.json(), "end": end.json()})
}

pub fn range_of(file: &SourceFile, span: Span) -> Value {
    range(Position::of(file, span.start), Position::of(file, span.end.max(span.start)))
}
