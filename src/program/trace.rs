//! The statements that the emitting pass ran, in order.

use rustc_hash::FxHashMap;

use super::{LineId, SymbolId};
use crate::options::ListingFilter;
use crate::syntax::{Name, StatementId};

#[derive(Default)]
pub struct Trace {
    pub records: Vec<Record>,
    pub texts: Vec<u8>,
    pub owners: FxHashMap<SymbolId, Owner>,
    /// As the source leaves it.
    pub last_filter: ListingFilter,
}

/// What stands for the nameless scope of a symbol.
#[derive(Clone, Copy)]
pub enum Owner {
    /// The last label before it, which may be none.
    Label(Name),
    /// The numbers of its macro calls, the innermost first: `3.2`.
    Calls(Name),
}

#[derive(Clone, Copy)]
pub struct Record {
    pub event: Event,
    pub line: LineId,
    /// The outermost macro call that `line` runs under, or else `line`.
    pub site: LineId,
    pub address: u16,
    pub page: i16,
    /// `SLDOPT SWAPON` holds.
    pub is_swapped: bool,
    pub filter: ListingFilter,
}

#[derive(Clone, Copy)]
pub enum Event {
    /// Its bytes run from `offset` of the stream to that of the next statement.
    Statement {
        id: StatementId,
        offset: u32,
        /// The frames around it.
        depth: u16,
        /// Its line is not its source, but has made it: a script or a repeat count.
        is_made: bool,
    },
    /// The statement before, with its macro's arguments put in, as a range of [`Trace::texts`].
    Expansion(u32, u32),
    Instruction {
        taken: u8,
        not_taken: u8,
    },
    Symbol {
        id: SymbolId,
        module: Name,
        statement: StatementId,
    },
    /// No statement is next that the comments after this line could stand before.
    LastLine {
        ends_block: bool,
    },
    /// An index into the devices.
    Device(u32),
    Module {
        name: Name,
        is_end: bool,
    },
}
