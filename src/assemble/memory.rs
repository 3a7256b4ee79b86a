//! Where the next bytes go, and the stream that takes them.

use crate::program::{Place, Stream};

/// Where the next bytes go, and the address at which that has to be decided anew.
pub struct Window {
    pub place: Place,
    pub end: i64,
}

/// Where the bytes of a block go, if not where the dialect would put them.
enum Diversion {
    /// Into a stream of their own, which is in no memory. The real one waits here.
    Scratch(Stream),
}

/// What to go back to when a block ends.
struct Outer {
    address: i64,
    displacement: i64,
    tstates: u32,
    diversion: Diversion,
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
    outer: Vec<Outer>,
    /// How many bytes the streams that wait in `outer` hold, and how many the real one does.
    waiting: usize,
    real_length: Option<usize>,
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
}

/// Blocks whose bytes go elsewhere.
impl Memory {
    #[inline]
    pub fn is_diverted(&self) -> bool {
        !self.outer.is_empty()
    }

    pub fn is_scratch(&self) -> bool {
        self.real_length.is_some()
    }

    /// The length of the stream that becomes the program's.
    pub fn really_emitted(&self) -> usize {
        self.real_length.unwrap_or(self.emitted())
    }

    /// With the streams that are waiting.
    pub fn held(&self) -> usize {
        self.waiting + self.emitted()
    }

    pub fn divert_to_scratch(&mut self, address: i64) {
        (self.real_length, self.waiting) = (Some(self.really_emitted()), self.held());
        let stream = std::mem::take(&mut self.stream);
        self.divert(address, Diversion::Scratch(stream));
    }

    fn divert(&mut self, address: i64, diversion: Diversion) {
        let displacement = std::mem::take(&mut self.displacement);
        self.outer.push(Outer { address: self.address, displacement, tstates: self.tstates, diversion });
        self.move_to(address);
    }

    /// Ends the innermost diversion, and gives the bytes that are in no memory.
    pub fn come_back(&mut self) -> Vec<u8> {
        let Some(outer) = self.outer.pop() else { return Vec::new() };
        self.move_to(outer.address);
        (self.displacement, self.tstates) = (outer.displacement, outer.tstates);
        let Diversion::Scratch(stream) = outer.diversion;
        self.waiting -= stream.bytes.len();
        self.real_length = self.real_length.filter(|_| !self.outer.is_empty());
        std::mem::replace(&mut self.stream, stream).bytes
    }

    pub fn diverted_window(&self) -> Option<Window> {
        self.outer.last().map(|_| Window { place: Place::Unbanked, end: self.address + 0x10000 })
    }
}
