//! What `inspect` found, and its two renderings.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use serde_json::{Map, Value, json};

use super::format::Format;
use crate::check::{Finding, Findings, Severity};

/// Text that comes from the file is already printable ASCII.
pub struct Report<'a> {
    format: Format,
    size: usize,
    /// Labels and their values in plain words.
    fields: Vec<(&'static str, String)>,
    tables: Vec<Table>,
    /// The same facts for scripts.
    data: Map<String, Value>,
    pub(super) findings: Findings,
    /// What `--extract` writes: a plain file name, and the bytes.
    pub parts: Vec<(String, Cow<'a, [u8]>)>,
}

/// Rows of cells.
type Table = Vec<Vec<String>>;

impl Report<'_> {
    pub(super) fn new(format: Format, size: usize) -> Self {
        let (fields, tables, findings, parts) = Default::default();
        Self { format, size, fields, tables, data: Map::new(), findings, parts }
    }

    pub(super) fn field(&mut self, label: &'static str, words: impl Display) {
        self.fields.push((label, words.to_string()));
    }

    /// An empty table is left out.
    pub(super) fn table<const N: usize>(
        &mut self,
        headings: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        let rows: Vec<_> = [headings.map(str::to_owned)].into_iter().chain(rows).map(Vec::from).collect();
        if rows.len() > 1 {
            self.tables.push(rows);
        }
    }

    pub(super) fn datum(&mut self, key: &str, value: impl Into<Value>) {
        self.data.insert(key.to_owned(), value.into());
    }

    pub(super) fn error(&mut self, code: &'static str, offset: usize, message: impl Display) {
        self.findings.error(code, offset, message);
    }

    pub(super) fn warning(&mut self, code: &'static str, offset: usize, message: impl Display) {
        self.findings.warning(code, offset, message);
    }

    /// Whether there is no error.
    pub fn is_sound(&self) -> bool {
        self.findings.0.iter().all(|finding| finding.severity != Severity::Error)
    }

    /// The description, without the findings.
    pub fn text(&self) -> String {
        let mut text = format!("{}, {}\n", self.format.title(), counted(self.size, "byte"));
        let fields: Vec<_> =
            self.fields.iter().map(|(label, words)| vec![(*label).to_owned(), words.clone()]).collect();
        for rows in [&fields].into_iter().chain(&self.tables) {
            if !rows.is_empty() {
                text.push('\n');
                write_columns(&mut text, rows);
            }
        }
        text
    }

    /// A line for each finding.
    pub fn findings_text(&self) -> String {
        let line = |Finding { severity, code, offset, message, .. }: &Finding| {
            format!("{}[{code}]: at offset {offset}: {message}\n", severity.name())
        };
        self.findings.0.iter().map(line).collect()
    }

    /// One object, with the findings.
    pub fn json(&self, file_name: &str) -> String {
        let finding = |Finding { severity, code, offset, message, .. }: &Finding| json!({ "severity": severity.name(), "code": code, "offset": offset, "message": message });
        let mut all = json!({ "file": file_name, "format": self.format.name(), "size": self.size, "ok": self.is_sound() });
        for (key, value) in &self.data {
            all[key] = value.clone();
        }
        all["findings"] = self.findings.0.iter().map(finding).collect();
        // JSON lets DEL and the C1 controls stand as they are, but a terminal acts on them.
        let escape =
            |c: char| if c.is_control() && c != '\n' { format!("\\u{:04x}", c as u32) } else { c.into() };
        let text = format!("{all:#}\n");
        if file_name.contains(char::is_control) { text.chars().map(escape).collect() } else { text }
    }
}

fn write_columns(text: &mut String, rows: &[Vec<String>]) {
    let columns = rows.first().map_or(0, Vec::len);
    let widths: Vec<_> =
        (0..columns).map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0)).collect();
    for row in rows {
        for (cell, width) in row.iter().zip(&widths) {
            let _ = write!(text, "{cell:width$}  ");
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

/// "1 byte", "2 bytes".
pub(super) fn counted(count: impl Into<usize>, noun: &str) -> String {
    match count.into() {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

pub(super) fn address(address: u16) -> String {
    format!("${address:04X}")
}
