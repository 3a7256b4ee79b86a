//! Intel HEX: records of up to 16 bytes, with LF line endings.

const BYTES_PER_RECORD: usize = 16;
const DATA: u8 = 0;
const END_OF_FILE: u8 = 1;
const START_ADDRESS: u8 = 3;

/// A file being written: [`IntelHex::add`] bytes as they are emitted, then [`IntelHex::finish`].
#[derive(Clone, Debug, Default)]
pub struct IntelHex {
    text: Vec<u8>,
    /// The unfinished record.
    address: u16,
    pending: Vec<u8>,
}

impl IntelHex {
    /// Adds bytes at `address`. They continue the current record if it ends just there.
    pub fn add(&mut self, address: u16, bytes: &[u8]) {
        if self.address.wrapping_add(self.pending.len() as u16) != address {
            self.end_record();
            self.address = address;
        }
        for &byte in bytes {
            self.pending.push(byte);
            if self.pending.len() == BYTES_PER_RECORD {
                self.end_record();
            }
        }
    }

    /// Has the next byte start a new record. `SAVEHEX` does this at the end of each slot.
    pub fn end_record(&mut self) {
        if !self.pending.is_empty() {
            record(&mut self.text, DATA, self.address, &self.pending);
            self.address = self.address.wrapping_add(self.pending.len() as u16);
            self.pending.clear();
        }
    }

    /// The whole file, with a record for the start address if there is one. In sjasmplus a bare
    /// `HEXEND` means address 0, and a file still open when the source ends gets that of `END`, if any.
    pub fn finish(mut self, start: Option<u32>) -> Vec<u8> {
        self.end_record();
        if let Some(start) = start {
            record(&mut self.text, START_ADDRESS, 0, &start.to_be_bytes());
        }
        record(&mut self.text, END_OF_FILE, 0, &[]);
        self.text
    }
}

fn record(text: &mut Vec<u8>, record_type: u8, address: u16, bytes: &[u8]) {
    let [high, low] = address.to_be_bytes();
    let head = [bytes.len() as u8, high, low, record_type];
    let checksum = head.iter().chain(bytes).fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
    text.push(b':');
    for byte in head.iter().chain(bytes).chain([&checksum]) {
        text.extend([byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)]));
    }
    text.push(b'\n');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_break_when_full_and_at_a_jump() {
        let mut hex = IntelHex::default();
        hex.add(0x8000, &[1; 10]);
        hex.add(0x800A, &[2; 7]);
        hex.add(0x9000, &[3]);
        hex.end_record();
        hex.add(0x9001, &[4]);
        assert_eq!(
            String::from_utf8(hex.finish(Some(0x8000))).unwrap(),
            ":10800000010101010101010101010202020202025A\n:01801000026D\n:01900000036C\n:01900100046A\n\
             :040000030000800079\n:00000001FF\n"
        );
    }

    #[test]
    fn an_empty_file_still_ends() {
        assert_eq!(IntelHex::default().finish(None), b":00000001FF\n");
    }
}
