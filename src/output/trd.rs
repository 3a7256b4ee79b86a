//! TR-DOS disk images: a catalogue in the first track, then the files end to end in 256-byte sectors.

use std::fmt;
use std::ops::Range;

pub const SECTOR: usize = 256;
pub const LABEL_LENGTH: usize = 8;
/// An entry counts its sectors in one byte.
pub const LARGEST_FILE: usize = 255 * SECTOR;
const TRACK_SECTORS: usize = 16;
/// 80 tracks on each of two sides.
const DISK_SECTORS: usize = 160 * TRACK_SECTORS;
const MOST_FILES: usize = 128;

const ENTRY: usize = 16;
// Within an entry, after the name and the type.
const FIRST_WORD: usize = 9;
const LENGTH: usize = 11;
const SECTOR_COUNT: usize = 13;
const POSITION: usize = 14;
/// In place of a name's first character.
const DELETED: u8 = 1;

// The disk's own record, in the sector after the catalogue.
const FIRST_FREE: usize = 0x8E1;
const DISK_TYPE: usize = 0x8E3;
const FILE_COUNT: usize = 0x8E4;
const FREE_COUNT: usize = 0x8E5;
const SIGNATURE: usize = 0x8E7;
const PASSWORD: Range<usize> = 0x8EA..0x8F3;
const DELETED_COUNT: usize = 0x8F4;
const LABEL: usize = 0x8F5;
const RECORD_END: usize = 0x900;
const TR_DOS: u8 = 0x10;
const DOUBLE_SIDED_80_TRACKS: u8 = 0x16;

/// Eight characters and a type. A longer ending takes the place of the load address too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileName {
    stem: [u8; 8],
    ending: Vec<u8>,
}

fn padded<const N: usize>(text: &[u8]) -> [u8; N] {
    std::array::from_fn(|at| text.get(at).copied().unwrap_or(b' '))
}

impl FileName {
    pub fn new(text: &[u8]) -> FileName {
        let (stem, ending) =
            memchr::memrchr(b'.', text).map_or((text, &[][..]), |dot| (&text[..dot], &text[dot + 1..]));
        let ending =
            if ending.len() > 1 { padded::<3>(ending).to_vec() } else { padded::<1>(ending).to_vec() };
        FileName { stem: padded(stem), ending }
    }

    pub fn is_basic(&self) -> bool {
        self.ending[0] == b'B'
    }

    pub fn has_long_ending(&self) -> bool {
        self.ending.len() > 1
    }

    pub fn has_known_type(&self) -> bool {
        b"BCD#".contains(&self.ending[0])
    }

    /// The name and the first letter of its ending.
    pub fn short(&self) -> Vec<u8> {
        [&self.stem, &self.ending[..1]].concat()
    }

    /// What its entry starts with. BASIC needs both of an entry's words.
    fn key(&self) -> Vec<u8> {
        if self.is_basic() { self.short() } else { [&self.stem, &self.ending[..]].concat() }
    }
}

pub struct File<'a> {
    pub name: &'a FileName,
    pub address: u16,
    pub bytes: &'a [u8],
    /// These two are only for BASIC.
    pub first_line: Option<u16>,
    pub size_without_variables: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrdError {
    Damaged(&'static str),
    CatalogueFull,
    DiskFull { needed: usize, free: usize },
    TooLong { sectors: usize },
    NoSuchFile,
}

impl fmt::Display for TrdError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Damaged(why) => write!(f, "it is damaged, or no TR-DOS image: {why}"),
            Self::CatalogueFull => write!(f, "its catalogue is full, with {MOST_FILES} files"),
            Self::DiskFull { needed, free } => {
                write!(f, "the disk is full: the sectors needed are {needed}, and those free {free}")
            }
            Self::TooLong { sectors } => write!(f, "a file holds 255 sectors, but this would take {sectors}"),
            Self::NoSuchFile => write!(f, "it has no file of this name"),
        }
    }
}

/// An image may end after its last used sector.
#[derive(Clone, Debug)]
pub struct Disk(Vec<u8>);

impl Disk {
    pub fn empty(label: &[u8]) -> Disk {
        let mut disk = Disk(vec![0; DISK_SECTORS * SECTOR]);
        (disk.0[DISK_TYPE], disk.0[SIGNATURE]) = (DOUBLE_SIDED_80_TRACKS, TR_DOS);
        disk.0[PASSWORD].fill(b' ');
        disk.0[LABEL..][..LABEL_LENGTH].copy_from_slice(&padded::<LABEL_LENGTH>(label));
        disk.set_free(TRACK_SECTORS..DISK_SECTORS);
        disk
    }

    pub fn open(image: Vec<u8>) -> Result<Disk, TrdError> {
        match image.get(..RECORD_END) {
            None => Err(TrdError::Damaged("it is too short to hold a catalogue")),
            Some(start) if start[SIGNATURE] != TR_DOS => {
                Err(TrdError::Damaged("it lacks the TR-DOS signature"))
            }
            Some(_) => Ok(Disk(image)),
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    pub fn has(&self, name: &FileName) -> bool {
        !self.entries_named(name).is_empty()
    }

    /// The first file of that name, as long as its entry says.
    pub fn read(&self, name: &FileName) -> Result<&[u8], TrdError> {
        let &entry = self.entries_named(name).first().ok_or(TrdError::NoSuchFile)?;
        let start = self.sectors_of(entry).start * SECTOR;
        self.0
            .get(start..start + self.word(entry + LENGTH))
            .ok_or(TrdError::Damaged("it ends within this file"))
    }

    /// Adds a file after the others, even if one has its name.
    pub fn add(mut self, file: &File) -> Result<Disk, TrdError> {
        let (free, count) = (self.checked_free()?, self.entries().count());
        let mut bytes = file.bytes.to_vec();
        if let Some(line) = file.first_line {
            bytes.extend([0x80, 0xAA].into_iter().chain(line.to_le_bytes()));
        }
        if count == MOST_FILES {
            return Err(TrdError::CatalogueFull);
        }
        let (sectors, entry, length) = (bytes.len().div_ceil(SECTOR), count * ENTRY, file.bytes.len() as u16);
        self.take_sectors(sectors, 0)?;
        let words = match file.name.is_basic() {
            true => [length, file.size_without_variables.unwrap_or(length)],
            false => [file.address, length],
        };
        self.write(entry + FIRST_WORD, words.map(u16::to_le_bytes).as_flattened());
        self.write(entry, &file.name.key());
        self.0[entry + SECTOR_COUNT] = sectors as u8;
        self.set_position(entry + POSITION, free.start);
        self.0[FILE_COUNT] = count as u8 + 1;
        self.write(free.start * SECTOR, &bytes);
        Ok(self)
    }

    /// Deletes all files of its name first. Only the disk's last file gives its room back.
    pub fn replace(mut self, file: &File) -> Result<Disk, TrdError> {
        let (free, last) = (self.checked_free()?, self.entries().last());
        for entry in self.entries_named(file.name) {
            let sectors = self.sectors_of(entry);
            if Some(entry) == last && sectors.end == free.start {
                self.0[entry] = 0;
                self.set_free(sectors.start..free.end);
            } else {
                self.delete(entry);
            }
        }
        self.add(file)
    }

    /// Gives the last file of that name further sectors, which its length does not count, and deletes the others.
    pub fn extend(mut self, name: &FileName, bytes: &[u8]) -> Result<Disk, TrdError> {
        let (free, mut named) = (self.checked_free()?, self.entries_named(name));
        let entry = named.pop().ok_or(TrdError::NoSuchFile)?;
        named.into_iter().for_each(|earlier| self.delete(earlier));
        let (own, added) = (self.sectors_of(entry), bytes.len().div_ceil(SECTOR));
        self.take_sectors(added, own.len())?;
        self.0.copy_within(own.end * SECTOR..free.start * SECTOR, (own.end + added) * SECTOR);
        for other in self.entries().filter(|&other| other != entry).collect::<Vec<_>>() {
            let start = self.sectors_of(other).start;
            if start >= own.end {
                self.set_position(other + POSITION, start + added);
            }
        }
        self.0[entry + SECTOR_COUNT] += added as u8;
        self.write(own.end * SECTOR, bytes);
        Ok(self)
    }

    /// Where each entry starts, deleted ones too.
    fn entries(&self) -> impl Iterator<Item = usize> {
        (0..MOST_FILES * ENTRY).step_by(ENTRY).take_while(|&entry| self.0[entry] != 0)
    }

    fn entries_named(&self, name: &FileName) -> Vec<usize> {
        let key = name.key();
        self.entries()
            .filter(|&entry| self.0[entry] != DELETED && self.0[entry..].starts_with(&key))
            .collect()
    }

    fn delete(&mut self, entry: usize) {
        self.0[entry] = DELETED;
        self.0[DELETED_COUNT] = self.0[DELETED_COUNT].saturating_add(1);
    }

    fn sectors_of(&self, entry: usize) -> Range<usize> {
        let start = self.position(entry + POSITION);
        start..start + usize::from(self.0[entry + SECTOR_COUNT])
    }

    fn free(&self) -> Range<usize> {
        let start = self.position(FIRST_FREE);
        start..start + self.word(FREE_COUNT)
    }

    /// The free sectors, if writing to them would harm nothing.
    fn checked_free(&self) -> Result<Range<usize>, TrdError> {
        let free = self.free();
        let mut files =
            self.entries().filter(|&entry| self.0[entry] != DELETED).map(|entry| self.sectors_of(entry));
        if free.start < TRACK_SECTORS || free.end >= 256 * TRACK_SECTORS {
            Err(TrdError::Damaged("its free space is outside the tracks for files"))
        } else if files.any(|file| file.end > free.start) {
            Err(TrdError::Damaged("a file lies in its free space"))
        } else if self
            .entries()
            .any(|entry| self.sectors_of(entry).end.saturating_sub(1) * SECTOR >= self.0.len())
        {
            Err(TrdError::Damaged("it ends before its last file does"))
        } else {
            Ok(free)
        }
    }

    /// For a file that has `owned` already.
    fn take_sectors(&mut self, needed: usize, owned: usize) -> Result<(), TrdError> {
        let free = self.free();
        if (needed + owned) * SECTOR > LARGEST_FILE {
            return Err(TrdError::TooLong { sectors: needed + owned });
        }
        if needed > free.len() {
            return Err(TrdError::DiskFull { needed, free: free.len() });
        }
        self.0.resize(self.0.len().max((free.start + needed) * SECTOR), 0);
        self.set_free(free.start + needed..free.end);
        Ok(())
    }

    fn set_free(&mut self, sectors: Range<usize>) {
        self.set_position(FIRST_FREE, sectors.start);
        self.write(FREE_COUNT, &(sectors.len() as u16).to_le_bytes());
    }

    /// A sector and then its track, as the number of a sector of the disk.
    fn position(&self, at: usize) -> usize {
        usize::from(self.0[at]) + usize::from(self.0[at + 1]) * TRACK_SECTORS
    }

    fn set_position(&mut self, at: usize, sector: usize) {
        self.write(at, &[(sector % TRACK_SECTORS) as u8, (sector / TRACK_SECTORS) as u8]);
    }

    fn word(&self, at: usize) -> usize {
        u16::from_le_bytes([self.0[at], self.0[at + 1]]).into()
    }

    fn write(&mut self, at: usize, bytes: &[u8]) {
        self.0[at..][..bytes.len()].copy_from_slice(bytes);
    }
}

#[cfg(test)]
mod tests;
