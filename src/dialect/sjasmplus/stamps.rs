//! The stamps that say when a line has to be read again.

use rustc_hash::FxHashMap;

/// Numbers for sequences of events. The same events give the same number in every pass.
#[derive(Default)]
pub struct Stamps {
    known: FxHashMap<(Event, u32, u32, u32), u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    /// The stamp before, and the statement that changed a define.
    Define,
    /// The stamp before, the call, and the first line of the macro.
    Call,
    /// The two stamps, and the syntax options.
    Line,
}

impl Stamps {
    #[inline]
    pub fn after(&mut self, event: Event, first: u32, second: u32, third: u32) -> u32 {
        let fresh = self.known.len() as u32 + 1;
        *self.known.entry((event, first, second, third)).or_insert(fresh)
    }
}
