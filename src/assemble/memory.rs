//! Where the next bytes go, and the stream that takes them.

use super::diversion::Diversions;
use crate::program::{Place, Stream};
use crate::syntax::scan::push_start;

/// Where the next bytes go, and the address at which that has to be decided anew.
pub struct Window {
    pub place: Place,
    pub end: i64,
}

#[derive(Default)]
pub struct Memory {
    pub stream: Stream,
    /// Of the next byte.
    address: i64,
    /// Bytes up to this address extend the last run. `None` after a move.
    window_end: Option<i64>,
    /// What `$` and labels add to the address.
    pub displacement: i64,
    /// Of all instructions so far, each at its slowest.
    pub tstates: u32,
    /// The open blocks whose bytes go elsewhere.
    pub(super) diversions: Diversions,
}

impl Memory {
    pub fn start_pass(&mut self) {
        *self = Memory { stream: std::mem::take(&mut self.stream).recycled(), ..Memory::default() };
    }

    #[inline]
    pub fn address(&self) -> i64 {
        self.address
    }

    /// `$`
    #[inline]
    pub fn here(&self) -> i64 {
        self.address + self.displacement
    }

    /// How many bytes there have been in this pass.
    #[inline]
    pub fn emitted(&self) -> usize {
        self.stream.bytes.len()
    }

    pub fn move_to(&mut self, address: i64) {
        (self.address, self.window_end) = (address, None);
    }

    /// Makes `here` the value of `$`, and moves no byte.
    pub fn displace_to(&mut self, here: i64) {
        (self.displacement, self.window_end) = (here - self.address, None);
    }

    /// After a change to what is mapped.
    pub fn close_window(&mut self) {
        self.window_end = None;
    }

    pub fn open_window(&mut self, window: Window) {
        self.stream.start_run(self.address, window.place);
        self.window_end = Some(window.end);
    }

    /// Whether bytes have run to the end of the window, with no move since.
    pub fn is_window_full(&self) -> bool {
        self.window_end == Some(self.address)
    }

    pub fn room(&self) -> usize {
        self.window_end.map_or(0, |end| (end - self.address).max(0) as usize)
    }

    /// Whether that many bytes leave room in the window.
    #[inline]
    pub fn fits(&self, count: usize) -> bool {
        self.window_end.is_some_and(|end| self.address + (count as i64) < end)
    }

    /// The bytes lie within the window.
    #[inline]
    pub fn append(&mut self, bytes: &[u8]) {
        self.stream.bytes.extend_from_slice(bytes);
        self.address += bytes.len() as i64;
    }

    /// As [`Memory::append`], for the first `length` of `bytes`.
    #[inline(always)]
    pub fn append_short(&mut self, bytes: [u8; 4], length: usize) {
        push_start(&mut self.stream.bytes, bytes, length);
        self.address += length as i64;
    }
}
