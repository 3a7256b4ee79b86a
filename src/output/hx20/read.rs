//! Lists any cartridge image, sound or not.

use std::fmt;
use std::ops::Range;

use super::{BLANK, BasicError, ENTRY_SIZE, FileKind, MAX_FILES, Record, TEXT, basic, records};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image<'a> {
    pub entries: Vec<Entry<'a>>,
    /// Each fault, with its offset in the image.
    pub damage: Vec<(usize, Damage)>,
}

/// A directory entry and its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    /// Of the entry itself.
    pub offset: usize,
    /// `NAME.EXT` in printable ASCII, with `?` for any other byte, such as an erased file's first.
    pub name: String,
    /// An erased file is listed, but not checked.
    pub is_erased: bool,
    pub kind: Option<FileKind>,
    pub is_text: bool,
    /// In printable ASCII; empty if there is none.
    pub date: String,
    /// Where the entry says that the file is.
    pub extent: Option<Range<usize>>,
    /// As much of the file as the image holds.
    pub contents: &'a [u8],
    /// Of machine code, the closing one included.
    pub records: Vec<Record<'a>>,
    /// Of well-formed tokenised BASIC.
    pub basic_lines: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Damage {
    ShortDirectory,
    EndlessDirectory,
    /// A fault in the named file or its entry.
    File(String, Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Kind(u8),
    TextFlag(u8),
    NotHex,
    Backwards(Range<usize>),
    PastEnd { missing: usize },
    InDirectory,
    Overlaps(String),
    Checksum { stored: u8, computed: u8 },
    ShortRecord,
    NoClosingRecord,
    Basic(BasicError),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::ShortDirectory => write!(f, "the image ends inside its directory"),
            Self::EndlessDirectory => write!(f, "the directory does not end after {MAX_FILES} entries"),
            Self::File(name, fault) => write!(f, "{name}: {fault}"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Kind(kind) => write!(f, "its type is {kind}, not 0 (BASIC), 1 (data) or 2 (machine code)"),
            Self::TextFlag(flag) => write!(f, "its text flag is ${flag:02X}, not 0 or $FF"),
            Self::NotHex => write!(f, "its start and end are not four upper-case hex digits each"),
            Self::Backwards(Range { start, end }) => {
                write!(f, "it ends at ${end:04X}, before its start at ${start:04X}")
            }
            Self::PastEnd { missing } => {
                write!(f, "the image is cut short, and lacks the last {missing} of its bytes")
            }
            Self::InDirectory => write!(f, "it starts inside the directory"),
            Self::Overlaps(other) => write!(f, "it overlaps {other}"),
            Self::Checksum { stored, computed } => {
                write!(f, "a record's checksum is ${stored:02X}, but its bytes give ${computed:02X}")
            }
            Self::ShortRecord => write!(f, "a record runs past the end of the file"),
            Self::NoClosingRecord => write!(f, "the closing record, with the entry address, is missing"),
            Self::Basic(error) => error.fmt(f),
        }
    }
}

/// The format has no signature, so this goes by the first entry, and allows for one damaged field.
pub fn looks_like_image(bytes: &[u8]) -> bool {
    let Some(entry) = bytes.first_chunk::<ENTRY_SIZE>() else { return false };
    let has_name = entry[1..11].iter().all(|byte| (b' '..=b'~').contains(byte));
    let has_type = matches!(entry[11..16], [0..=2, 0 | TEXT, 0, 0, 0]);
    let (start, end) = (hex(&entry[16..20]), hex(&entry[20..24]));
    let is_binary = entry[13..16].contains(&0);
    let signs = [has_name, has_type, start.is_some(), end.is_some()];
    is_binary && signs.into_iter().filter(|&sign| sign).count() >= 3
}

pub fn read(bytes: &[u8]) -> Image<'_> {
    let mut image = Image::default();
    for offset in (0..).step_by(ENTRY_SIZE) {
        match bytes[offset..].first_chunk::<ENTRY_SIZE>() {
            Some([BLANK, ..]) => {}
            Some(_) if image.entries.len() == MAX_FILES => {
                image.damage.push((offset, Damage::EndlessDirectory));
            }
            Some(fields) => {
                image.entries.push(read_entry(bytes, offset, fields));
                continue;
            }
            None => image.damage.push((offset, Damage::ShortDirectory)),
        }
        break;
    }
    for index in 0..image.entries.len() {
        if !image.entries[index].is_erased {
            let mut faults = entry_faults(bytes, &image.entries, index);
            let entry = &mut image.entries[index];
            let content_faults = read_contents(entry);
            // Under a faulty entry they would only be consequences.
            if faults.is_empty() {
                faults = content_faults;
            }
            let named = |(offset, fault)| (offset, Damage::File(entry.name.clone(), fault));
            image.damage.extend(faults.into_iter().map(named));
        }
    }
    image
}

fn read_entry<'a>(image: &'a [u8], offset: usize, fields: &[u8; ENTRY_SIZE]) -> Entry<'a> {
    let extent = hex(&fields[16..20]).zip(hex(&fields[20..24])).map(|(start, end)| start..end);
    let contents = extent.as_ref().and_then(|extent| image.get(extent.start..extent.end.min(image.len())));
    Entry {
        offset,
        name: plain_name(&fields[..11]),
        is_erased: fields[0] == 0,
        kind: [FileKind::Basic, FileKind::Data, FileKind::MachineCode].get(usize::from(fields[11])).copied(),
        is_text: fields[12] == TEXT,
        date: printable(&fields[24..30]),
        extent,
        contents: contents.unwrap_or_default(),
        records: Vec::new(),
        basic_lines: None,
    }
}

fn entry_faults(image: &[u8], entries: &[Entry], index: usize) -> Vec<(usize, Fault)> {
    let Entry { offset, kind, ref extent, .. } = entries[index];
    let mut faults = Vec::new();
    if kind.is_none() {
        faults.push((offset + 11, Fault::Kind(image[offset + 11])));
    }
    if !matches!(image[offset + 12], 0 | TEXT) {
        faults.push((offset + 12, Fault::TextFlag(image[offset + 12])));
    }
    let misplaced = match extent {
        None => Some(Fault::NotHex),
        Some(extent) if extent.end < extent.start => Some(Fault::Backwards(extent.clone())),
        Some(extent) if extent.end > image.len() => {
            Some(Fault::PastEnd { missing: extent.end - image.len().max(extent.start) })
        }
        Some(extent) if extent.start <= entries.len() * ENTRY_SIZE => Some(Fault::InDirectory),
        Some(extent) => {
            let overlaps = |other: &Range<usize>| extent.start.max(other.start) < extent.end.min(other.end);
            entries[..index]
                .iter()
                .find(|other| !other.is_erased && other.extent.as_ref().is_some_and(overlaps))
                .map(|other| Fault::Overlaps(other.name.clone()))
        }
    };
    faults.extend(misplaced.map(|fault| (offset + 16, fault)));
    faults
}

/// Fills in the records or the count of lines, and returns their faults.
fn read_contents(entry: &mut Entry) -> Vec<(usize, Fault)> {
    let Some(Range { start, .. }) = entry.extent else { return Vec::new() };
    match entry.kind {
        Some(FileKind::MachineCode) => read_records(entry, start),
        Some(FileKind::Basic) if !entry.is_text => {
            let lines = basic::count_lines(entry.contents);
            entry.basic_lines = lines.ok();
            lines.err().map(|error| (start + error.offset(), Fault::Basic(error))).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

fn read_records(entry: &mut Entry, mut offset: usize) -> Vec<(usize, Fault)> {
    let mut faults = Vec::new();
    let mut rest = entry.contents;
    while let Some(record) = records::read(rest, offset) {
        let (stored, computed) = (record.checksum, record.computed_checksum());
        if stored != computed {
            faults.push((offset, Fault::Checksum { stored, computed }));
        }
        entry.records.push(record);
        if record.bytes.is_empty() {
            return faults;
        }
        (offset, rest) = (offset + record.size(), &rest[record.size()..]);
    }
    faults.push((offset, if rest.is_empty() { Fault::NoClosingRecord } else { Fault::ShortRecord }));
    faults
}

fn hex(digits: &[u8]) -> Option<usize> {
    digits.iter().try_fold(0, |value, digit| {
        Some(value * 16 + b"0123456789ABCDEF".iter().position(|known| known == digit)?)
    })
}

fn printable(bytes: &[u8]) -> String {
    let shown = |&byte: &u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '?' };
    bytes.iter().map(shown).collect::<String>().trim_end().to_owned()
}

/// `NAME.EXT` from the 11 padded bytes.
pub(super) fn plain_name(padded: &[u8]) -> String {
    let (stem, ending) = (printable(&padded[..8]), printable(&padded[8..]));
    if ending.is_empty() { stem } else { format!("{stem}.{ending}") }
}
