//! Emitting bytes, and the pages that they go to.

use super::{Assembler, Dialect, Outcome, PageOf};
use crate::limits;

impl<D: Dialect> Assembler<'_, D> {
    /// `$`
    #[inline]
    pub fn here(&self) -> i64 {
        self.memory.here()
    }

    #[inline]
    pub fn emit(&mut self, bytes: &[u8]) {
        if self.pass.is_emitting && !bytes.is_empty() {
            self.memory.stream.note_writer(self.site());
        }
        if self.memory.fits(bytes.len()) {
            self.memory.append(bytes);
        } else {
            let _ = self.emit_across_windows(bytes);
        }
    }

    #[inline(never)]
    fn emit_across_windows(&mut self, mut bytes: &[u8]) -> Outcome {
        self.reserve(bytes.len() as i64)?;
        while !bytes.is_empty() {
            if self.memory.room() == 0 {
                self.charge(20)?;
                let window = D::open_window(self);
                self.memory.open_window(window);
            }
            let (now, later) = bytes.split_at(bytes.len().min(self.memory.room()));
            self.memory.append(now);
            bytes = later;
            if self.memory.is_window_full() {
                D::leave_window(self);
            }
        }
        Ok(())
    }

    /// Checks that `count` more bytes are within the limit, before anything is allocated for them.
    pub fn reserve(&mut self, count: i64) -> Outcome<usize> {
        let room = limits::EMITTED_BYTES.saturating_sub(self.memory.emitted());
        match usize::try_from(count) {
            Ok(count) if count <= room => self.charge(count / 64).map(|()| count),
            Ok(_) => Err(self.exceed("this would emit more bytes", limits::EMITTED_BYTES)),
            Err(_) => Err(self.error(format!("the size of a block cannot be negative, but this is {count}"))),
        }
    }

    pub fn emit_padding(&mut self, bytes: &[u8], is_see_through: bool) {
        let start = self.memory.emitted();
        self.emit(bytes);
        if self.pass.is_emitting && !bytes.is_empty() {
            self.memory.stream.note_padding(start, is_see_through);
        }
    }

    /// The page that the next byte goes to.
    pub fn physical_page(&self) -> i16 {
        D::page(self, PageOf::NextByte)
    }

    /// The page of a label that stands here.
    pub fn page_here(&self) -> i16 {
        D::page(self, PageOf::Label)
    }
}
