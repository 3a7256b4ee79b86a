//! Machine code: records of a count, a big-endian address, the bytes, and a checksum.

pub(super) const BYTES_PER_RECORD: usize = 16;

/// One record. With no bytes, it holds the entry address and ends the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    /// From the start of the image.
    pub offset: usize,
    pub address: u16,
    pub bytes: &'a [u8],
    pub checksum: u8,
}

impl Record<'_> {
    pub fn computed_checksum(&self) -> u8 {
        checksum(self.address, self.bytes)
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.len() + 4
    }
}

/// The byte that makes the record sum to zero.
fn checksum(address: u16, bytes: &[u8]) -> u8 {
    let [high, low] = address.to_be_bytes();
    [bytes.len() as u8, high, low].iter().chain(bytes).fold(0, |sum: u8, &byte| sum.wrapping_sub(byte))
}

pub(super) fn write(file: &mut Vec<u8>, address: u16, bytes: &[u8]) {
    file.push(bytes.len() as u8);
    file.extend(address.to_be_bytes());
    file.extend_from_slice(bytes);
    file.push(checksum(address, bytes));
}

/// The record at the start of `rest`, which stands at `offset`; `None` if it is cut short.
pub(super) fn read(rest: &[u8], offset: usize) -> Option<Record<'_>> {
    let (&[count, high, low], rest) = rest.split_first_chunk()?;
    let (bytes, rest) = rest.split_at_checked(count.into())?;
    Some(Record { offset, address: u16::from_be_bytes([high, low]), bytes, checksum: *rest.first()? })
}
