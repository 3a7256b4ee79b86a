//! Hobeta files: one TR-DOS file, after a header that is nearly its catalogue entry.

use super::trd::{FileName, SECTOR};

const HEADER: usize = 17;
const LENGTH: usize = 11;

/// `sectors` are the file's `length` bytes and what fills their last sector.
pub fn write(name: &FileName, address: u16, length: u16, sectors: &[u8]) -> Vec<u8> {
    let mut file = name.short();
    file.extend(
        [if name.is_basic() { length } else { address }, length].map(u16::to_le_bytes).as_flattened(),
    );
    file.extend([0, usize::from(length).div_ceil(SECTOR) as u8]);
    let term = |(&byte, at): (&u8, u16)| (u16::from(byte) * 257).wrapping_add(at);
    let checksum = file.iter().zip(0..).map(term).fold(0, u16::wrapping_add);
    [&file, &checksum.to_le_bytes()[..], sectors].concat()
}

/// The length that the header states, and all that follows it. Not every tool gets the checksum right.
pub fn read(file: &[u8]) -> Option<(usize, &[u8])> {
    let (header, sectors) = file.split_at_checked(HEADER)?;
    Some((u16::from_le_bytes([header[LENGTH], header[LENGTH + 1]]).into(), sectors))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_header_ends_with_its_checksum() {
        assert_eq!(write(&FileName::new(b"one.C"), 0x8000, 3, &[]), b"one     C\0\x80\x03\0\0\x01\x12\xAC");
    }

    proptest! {
        #![proptest_config(crate::output::seeded(64))]

        #[test]
        fn what_is_written_reads_back(name: Vec<u8>, address: u16, bytes: Vec<u8>) {
            let file = write(&FileName::new(&name), address, bytes.len() as u16, &bytes);
            prop_assert_eq!(read(&file), Some((bytes.len(), &bytes[..])));
        }
    }
}
