//! From files to a cartridge image.

use std::fmt;

use super::{BLANK, BasicError, ENTRY_SIZE, FileKind, IMAGE_SIZES, MAX_FILES, TEXT, basic, records};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hx20Error {
    /// The name as given, and what is wrong with it.
    Name(String, NameFault),
    SameName(String),
    Date(String),
    Size(i64),
    Basic(BasicError),
    NoCode,
    PastEndOfMemory {
        address: u16,
        size: usize,
    },
    NoFiles,
    TooManyFiles(usize),
    TooBig {
        needed: usize,
        size: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameFault {
    Empty,
    Character(char),
    LongName(usize),
    LongEnding(usize),
}

impl fmt::Display for Hx20Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name(name, fault) => {
                write!(f, "{name:?} is not an 8.3 ASCII file name: ")?;
                match fault {
                    NameFault::Empty => write!(f, "it has nothing before the ending"),
                    NameFault::Character('.') => write!(f, "it has more than one dot"),
                    NameFault::Character(character) => write!(f, "it holds {character:?}"),
                    NameFault::LongName(size) => {
                        write!(f, "the name has {size} characters, {} too many", size - 8)
                    }
                    NameFault::LongEnding(size) => {
                        write!(f, "the ending has {size} characters, {} too many", size - 3)
                    }
                }
            }
            Self::SameName(name) => write!(f, "the cartridge already has a file named {name}"),
            Self::Date(date) => write!(f, "{date:?} is not a date of six digits, MMDDYY"),
            Self::Size(size) => write!(f, "a cartridge has 8192, 16384 or 32768 bytes, not {size}"),
            Self::Basic(error) => error.fmt(f),
            Self::NoCode => write!(f, "the program has no bytes"),
            Self::PastEndOfMemory { address, size } => write!(
                f,
                "the {size} bytes at ${address:04X} run {} past $FFFF",
                usize::from(*address) + size - 0x1_0000
            ),
            Self::NoFiles => write!(f, "the cartridge has no files: add one with `.savehx20`"),
            Self::TooManyFiles(count) => {
                write!(f, "a cartridge holds {MAX_FILES} files; {count} are {} too many", count - MAX_FILES)
            }
            Self::TooBig { needed, size } => write!(
                f,
                "the directory and files take {needed} bytes, {} more than a cartridge of {size}",
                needed - size
            ),
        }
    }
}

/// A file for a cartridge. Names are `NAME.EXT` in either letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    name: [u8; 11],
    kind: FileKind,
    is_text: bool,
    contents: Vec<u8>,
}

impl File {
    /// Machine code from runs of bytes and their addresses, in source order; a run that continues the one
    /// before joins it. With no `entry`, the program starts at the first run.
    pub fn program<'a>(
        name: &str,
        runs: impl IntoIterator<Item = (u16, &'a [u8])>,
        entry: Option<u16>,
    ) -> Result<Self, Hx20Error> {
        let name = padded_name(name)?;
        let mut segments: Vec<(usize, Vec<u8>)> = Vec::new();
        for (address, bytes) in runs.into_iter().filter(|(_, bytes)| !bytes.is_empty()) {
            let start = usize::from(address);
            if start + bytes.len() > 0x1_0000 {
                return Err(Hx20Error::PastEndOfMemory { address, size: bytes.len() });
            }
            match segments.last_mut() {
                Some((before, joined)) if *before + joined.len() == start => joined.extend_from_slice(bytes),
                _ => segments.push((start, bytes.to_vec())),
            }
        }
        let first_address = segments.first().ok_or(Hx20Error::NoCode)?.0 as u16;
        let mut contents = Vec::new();
        for (start, bytes) in &segments {
            let addresses = (*start..).step_by(records::BYTES_PER_RECORD);
            for (address, chunk) in addresses.zip(bytes.chunks(records::BYTES_PER_RECORD)) {
                records::write(&mut contents, address as u16, chunk);
            }
        }
        records::write(&mut contents, entry.unwrap_or(first_address), &[]);
        Ok(Self { name, kind: FileKind::MachineCode, is_text: false, contents })
    }

    /// BASIC: tokenised, and stored as given, if it starts with $FF; else text.
    pub fn basic(name: &str, bytes: &[u8]) -> Result<Self, Hx20Error> {
        if bytes.first() != Some(&basic::MARK) {
            return Ok(Self { kind: FileKind::Basic, ..Self::data(name, bytes)? });
        }
        let name = padded_name(name)?;
        basic::count_lines(bytes).map_err(Hx20Error::Basic)?;
        Ok(Self { name, kind: FileKind::Basic, is_text: false, contents: bytes.to_vec() })
    }

    /// Text, with every line ended by CR LF.
    pub fn data(name: &str, text: &[u8]) -> Result<Self, Hx20Error> {
        Ok(Self { name: padded_name(name)?, kind: FileKind::Data, is_text: true, contents: with_cr_lf(text) })
    }
}

fn padded_name(name: &str) -> Result<[u8; 11], Hx20Error> {
    let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
    let stray = stem.chars().chain(ending.chars()).find(|&c| !c.is_ascii_graphic() || c == '.');
    let fault = match stray {
        Some(character) => NameFault::Character(character),
        None if stem.is_empty() => NameFault::Empty,
        None if stem.len() > 8 => NameFault::LongName(stem.len()),
        None if ending.len() > 3 => NameFault::LongEnding(ending.len()),
        None => {
            let mut padded = [b' '; 11];
            padded[..stem.len()].copy_from_slice(stem.as_bytes());
            padded[8..8 + ending.len()].copy_from_slice(ending.as_bytes());
            padded.make_ascii_uppercase();
            return Ok(padded);
        }
    };
    Err(Hx20Error::Name(name.to_owned(), fault))
}

fn with_cr_lf(text: &[u8]) -> Vec<u8> {
    // A byte-order mark and a closing Ctrl-Z belong to the host's file, not to the text.
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let mut rest = text.strip_suffix(b"\x1A").unwrap_or(text);
    let mut lines = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let (line, after) = rest.split_at(memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len()));
        lines.extend_from_slice(line);
        lines.extend_from_slice(b"\r\n");
        rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or_default();
    }
    lines
}

/// A cartridge to write. By default it has no date and the smallest size that fits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cartridge {
    files: Vec<File>,
    date: Option<[u8; 6]>,
    size: Option<usize>,
}

impl Cartridge {
    /// Files are stored in the order added. Too many is an error of [`Cartridge::write`], which knows how many.
    pub fn add(&mut self, file: File) -> Result<(), Hx20Error> {
        if self.files.iter().any(|other| other.name == file.name) {
            return Err(Hx20Error::SameName(super::read::plain_name(&file.name)));
        }
        self.files.push(file);
        Ok(())
    }

    /// `MMDDYY`, for every file.
    pub fn set_date(&mut self, date: &str) -> Result<(), Hx20Error> {
        let is_valid = |digits: &[u8; 6]| {
            digits.iter().all(u8::is_ascii_digit)
                && ("01"..="12").contains(&&date[..2])
                && ("01"..="31").contains(&&date[2..4])
        };
        let digits = date.as_bytes().try_into().ok().filter(is_valid);
        self.date = Some(digits.ok_or_else(|| Hx20Error::Date(date.to_owned()))?);
        Ok(())
    }

    pub fn set_size(&mut self, size: i64) -> Result<(), Hx20Error> {
        let known = IMAGE_SIZES.into_iter().find(|&known| known as i64 == size);
        self.size = Some(known.ok_or(Hx20Error::Size(size))?);
        Ok(())
    }

    pub fn write(&self) -> Result<Vec<u8>, Hx20Error> {
        match self.files.len() {
            0 => return Err(Hx20Error::NoFiles),
            count if count > MAX_FILES => return Err(Hx20Error::TooManyFiles(count)),
            _ => {}
        }
        let directory_size = (self.files.len() + 1) * ENTRY_SIZE;
        let needed = directory_size + self.files.iter().map(|file| file.contents.len()).sum::<usize>();
        let [.., largest] = IMAGE_SIZES;
        let size = self.size.or(IMAGE_SIZES.into_iter().find(|&size| size >= needed)).unwrap_or(largest);
        if needed > size {
            return Err(Hx20Error::TooBig { needed, size });
        }

        let mut image = Vec::with_capacity(size);
        let mut start = directory_size;
        for file in &self.files {
            let end = start + file.contents.len();
            image.extend(file.name);
            image.extend([file.kind as u8, if file.is_text { TEXT } else { 0 }, 0, 0, 0]);
            image.extend(format!("{start:04X}{end:04X}").bytes());
            image.extend(self.date.unwrap_or([b' '; 6]));
            image.extend([0, 0]);
            start = end;
        }
        image.resize(directory_size, BLANK);
        image.extend(self.files.iter().flat_map(|file| &file.contents));
        image.resize(size, BLANK);
        Ok(image)
    }
}
