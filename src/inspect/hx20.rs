//! Describes an HX-20 ROM cartridge.

use serde_json::{Value, json};

use super::report::{Report, address, counted};
use crate::output::hx20::{self, Damage, Entry, Fault, FileKind, IMAGE_SIZES, Record};

pub(super) fn describe<'a>(bytes: &'a [u8], report: &mut Report<'a>) {
    let image = hx20::read(bytes);
    let entries = &image.entries;
    let erased = entries.iter().filter(|entry| entry.is_erased).count();
    report.field("Files", entries.len() - erased);
    report.field("Erased", erased);
    let end = entries.iter().filter_map(|entry| Some(entry.extent.as_ref()?.end)).max();
    if let Some(end) = end {
        report.field("Free", counted(bytes.len().saturating_sub(end), "byte"));
    }
    report.table(["Name", "Type", "Offset", "Size", "Date", "Notes"], entries.iter().map(entry_row));
    let records =
        entries.iter().flat_map(|entry| entry.records.iter().map(|record| record_row(entry, record)));
    report.table(["Record of", "Offset", "Address", "Bytes", "Checksum"], records);
    report.datum("files", entries.iter().map(entry_data).collect::<Vec<_>>());
    for (number, entry) in (1..).zip(entries) {
        list_parts(number, entry, report);
    }

    for (offset, damage) in &image.damage {
        let code = match damage {
            Damage::ShortDirectory | Damage::File(_, Fault::PastEnd { .. }) => "cut-short",
            Damage::File(_, Fault::Checksum { .. }) => "checksum",
            Damage::File(_, Fault::ShortRecord | Fault::NoClosingRecord) => "record",
            Damage::File(_, Fault::Basic(_)) => "basic",
            Damage::EndlessDirectory | Damage::File(..) => "directory",
        };
        report.error(code, *offset, damage);
    }
    if !IMAGE_SIZES.contains(&bytes.len()) {
        let message =
            format!("the image has {}, but a ROM has 8192, 16384 or 32768", counted(bytes.len(), "byte"));
        report.warning("size", bytes.len(), message);
    }
}

fn entry_point(entry: &Entry) -> Option<u16> {
    entry.records.last().filter(|record| record.bytes.is_empty()).map(|record| record.address)
}

fn entry_row(entry: &Entry) -> [String; 6] {
    let kind = match (entry.kind, entry.is_text) {
        (Some(FileKind::Basic), true) => "BASIC text",
        (Some(FileKind::Basic), false) => "tokenised BASIC",
        (Some(FileKind::Data), true) => "text data",
        (Some(FileKind::Data), false) => "binary data",
        (Some(FileKind::MachineCode), _) => "machine code",
        (None, _) => "unknown",
    };
    let note = (entry.is_erased.then(|| "erased".to_owned()))
        .or_else(|| entry_point(entry).map(|at| format!("entry {}", address(at))))
        .or_else(|| entry.basic_lines.map(|lines| counted(lines, "line")));
    let (offset, size) = match &entry.extent {
        Some(extent) => (extent.start.to_string(), extent.len().to_string()),
        None => ("?".to_owned(), "?".to_owned()),
    };
    [entry.name.clone(), kind.to_owned(), offset, size, entry.date.clone(), note.unwrap_or_default()]
}

fn record_row(entry: &Entry, record: &Record) -> [String; 5] {
    let verdict = if record.checksum == record.computed_checksum() { "correct" } else { "wrong" };
    [
        entry.name.clone(),
        record.offset.to_string(),
        address(record.address),
        record.bytes.len().to_string(),
        format!("${:02X}, {verdict}", record.checksum),
    ]
}

fn entry_data(entry: &Entry) -> Value {
    let record = |record: &Record| {
        json!({
            "offset": record.offset,
            "address": record.address,
            "size": record.bytes.len(),
            "checksum": record.checksum,
            "checksum_ok": record.checksum == record.computed_checksum(),
        })
    };
    let kind = |kind| match kind {
        FileKind::Basic => "basic",
        FileKind::Data => "data",
        FileKind::MachineCode => "program",
    };
    json!({
        "name": entry.name,
        "erased": entry.is_erased,
        "kind": entry.kind.map(kind),
        "text": entry.is_text,
        "date": entry.date,
        "offset": entry.extent.as_ref().map(|extent| extent.start),
        "size": entry.extent.as_ref().map(ExactSizeIterator::len),
        "lines": entry.basic_lines,
        "entry": entry_point(entry),
        "records": entry.records.iter().map(record).collect::<Vec<_>>(),
    })
}

/// The file as stored and, for machine code, the memory that it loads.
fn list_parts<'a>(number: usize, entry: &Entry<'a>, report: &mut Report<'a>) {
    // The name comes from the image, so it must not be able to leave the folder. The number before it
    // keeps equal names apart, and clear of those that Windows reserves.
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' || c == '-' { c } else { '_' };
    let name: String = entry.name.trim_end_matches('.').chars().map(safe).collect();
    let name = format!("{number:02}-{}{name}", if entry.is_erased { "erased-" } else { "" });

    let loaded = || entry.records.iter().filter(|record| !record.bytes.is_empty());
    let memory = loaded().map(|record| record.address).min().map(|lowest| {
        let mut memory = Vec::new();
        for record in loaded() {
            let start = usize::from(record.address - lowest);
            let end = start + record.bytes.len();
            memory.resize(end.max(memory.len()), 0);
            memory[start..end].copy_from_slice(record.bytes);
        }
        (format!("{name}-{lowest:04X}.bin"), memory.into())
    });
    report.parts.push((name, entry.contents.into()));
    report.parts.extend(memory);
}
