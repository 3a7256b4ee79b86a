//! Binary files that the Klive dialect emits or compares.

use super::Assembler;
use crate::diagnostic::{Outcome, count};
use crate::program::Content;
use crate::source::Found;
use crate::syntax::List;

impl Assembler<'_> {
    /// The file, and the range of it that an offset and a length select.
    fn file_part(&mut self, arguments: List) -> Outcome<(Found, std::ops::Range<usize>)> {
        let found = self.open_file(arguments, 0)?;
        let size = found.bytes.len() as i64;
        let offset = self.optional_within(arguments, 1, 0..=size, "an offset into this file")?.unwrap_or(0);
        let length = self
            .optional_within(arguments, 2, 0..=size - offset, "a length from this offset")?
            .unwrap_or(size - offset);
        Ok((found, offset as usize..(offset + length) as usize))
    }

    pub(super) fn include_part(&mut self, arguments: List) -> Outcome {
        let (found, part) = self.file_part(arguments)?;
        self.emit_as(&found.bytes[part], Content::Binary);
        Ok(())
    }

    /// Compares all that was emitted since the last `.org` or `.bank`.
    pub(super) fn compare_binary(&mut self, arguments: List) -> Outcome {
        self.check_memory_is_real()?;
        let (found, part) = self.file_part(arguments)?;
        let (emitted, wanted) =
            (&self.memory.stream.bytes[self.dialect.pass.banks.segment_start..], &found.bytes[part]);
        let problem = match emitted.iter().zip(wanted).position(|(ours, theirs)| ours != theirs) {
            Some(at) => format!(
                "byte {at} of this segment is ${:02X}, but the file has ${:02X}",
                emitted[at], wanted[at]
            ),
            None if emitted.len() > wanted.len() => format!(
                "this segment is {} longer than the file",
                count(emitted.len() - wanted.len(), "byte")
            ),
            None => return self.charge(emitted.len() / 64),
        };
        Err(self.error(problem))
    }
}
