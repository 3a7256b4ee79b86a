//! Emitting bytes, and the pages that they go to.

use super::{Assembler, Outcome};
use crate::limits;
use crate::program::{NO_PAGE, OUTSIDE_MEMORY};

impl Assembler<'_> {
    /// `$`
    #[inline]
    pub(super) fn here(&self) -> i64 {
        self.memory.here()
    }

    #[inline]
    pub(super) fn emit(&mut self, bytes: &[u8]) {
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
                let window =
                    if self.pass.klive.is_active() { self.bank_window() } else { self.slot_window() };
                self.memory.open_window(window);
            }
            let (now, later) = bytes.split_at(bytes.len().min(self.memory.room()));
            self.memory.append(now);
            bytes = later;
            if self.memory.is_window_full() {
                if self.pass.klive.is_active() { self.wrap_bank() } else { self.wrap_slot() }
            }
        }
        Ok(())
    }

    /// Checks that `count` more bytes are within the limit, before anything is allocated for them.
    pub(super) fn reserve(&mut self, count: i64) -> Outcome<usize> {
        let room = limits::EMITTED_BYTES.saturating_sub(self.memory.emitted());
        match usize::try_from(count) {
            Ok(count) if count <= room => self.charge(count / 64).map(|()| count),
            Ok(_) => Err(self.exceed("this would emit more bytes", limits::EMITTED_BYTES)),
            Err(_) => Err(self.error(format!("the size of a block cannot be negative, but this is {count}"))),
        }
    }

    pub(super) fn emit_padding(&mut self, bytes: &[u8], is_see_through: bool) {
        let start = self.memory.emitted();
        self.emit(bytes);
        if self.pass.is_emitting && !bytes.is_empty() {
            self.memory.stream.note_padding(start, is_see_through);
        }
    }

    /// The page that the next byte goes to.
    pub(super) fn physical_page(&self) -> i16 {
        if self.pass.klive.is_active() { self.page_in_bank() } else { self.page_at(self.memory.address()) }
    }

    /// The page of a label that stands here.
    pub(super) fn page_here(&self) -> i16 {
        match self.pass.sjasmplus.displaced {
            Some(displaced) => displaced.page.unwrap_or_else(|| self.page_at(self.here())),
            None => self.physical_page(),
        }
    }

    /// The page of a constant, should it be an address.
    pub(super) fn page_of_value(&self, value: i64) -> i16 {
        match self.pass.sjasmplus.displaced.and_then(|displaced| displaced.page) {
            Some(page) => page,
            None if self.pass.klive.is_active() => super::klive::unbanked_page(value),
            None => self.page_at(value),
        }
    }

    /// Under the current slot map.
    pub(super) fn page_at(&self, address: i64) -> i16 {
        match (self.pass.sjasmplus.device(), u16::try_from(address)) {
            (None, _) => NO_PAGE,
            (Some(_), Err(_)) => OUTSIDE_MEMORY,
            (Some(device), Ok(address)) => device.slots[device.slot_of(address)].page as i16,
        }
    }
}
