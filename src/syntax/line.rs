//! A statement's place in a source, and the settings under which it is read.

use super::StatementId;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    If,
    /// Klive's `.loop`; also sjasmplus's `DUP`, `REPT` and `WHILE`, whose endings are interchangeable.
    Loop,
    Repeat,
    While,
    For,
    Proc,
    Macro,
    Struct,
    Module,
    Lua,
}

/// A line's part in the block structure, which is known even for lines that are never parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Marker {
    #[default]
    None,
    Open(Block),
    /// `ELSE` or `ELSEIF`.
    Branch,
    Close(Block),
}

/// How a marker's keyword is written, where that decides whether it counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    Plain,
    MixedCase,
    /// Where sjasmplus expects a label.
    FirstColumn,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Without indentation and comment.
    pub span: Span,
    /// Valid while `stamp` is that of the current defines and macro arguments.
    pub statement: StatementId,
    pub stamp: u32,
    pub marker: Marker,
    pub placement: Placement,
    pub in_first_column: bool,
}

impl Line {
    /// The stamp of a line that has to be substituted and looked up before it runs.
    pub const UNREAD: u32 = u32::MAX;
    /// The stamp of a line whose statement holds if substitution leaves it alone, and its mode is still in force.
    pub const AS_WRITTEN: u32 = u32::MAX - 1;

    pub fn new(span: Span) -> Line {
        let (marker, placement) = Default::default();
        Line {
            span,
            statement: StatementId(0),
            stamp: Line::UNREAD,
            marker,
            placement,
            in_first_column: false,
        }
    }
}

/// Everything besides its text that decides how a line parses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode(pub(super) u16);

impl Mode {
    /// The text starts where a label may.
    pub const FIRST_COLUMN: Mode = Mode(1);
    /// Registers and keywords in mixed case are never names.
    pub const ANY_CASE: Mode = Mode(1 << 1);
    pub const DIRECTIVES_IN_FIRST_COLUMN: Mode = Mode(1 << 2);
    /// Columns mean nothing, as in a listing from a book.
    pub const FREE_COLUMNS: Mode = Mode(1 << 3);
    pub const DOUBLE_COMMAS: Mode = Mode(1 << 4);
    pub const PARENTHESES_ARE_MEMORY: Mode = Mode(1 << 5);
    pub const ONLY_BRACKETS_ARE_MEMORY: Mode = Mode(1 << 6);
    pub const M_IS_MEMORY: Mode = Mode(1 << 7);
    pub const REVERSE_POP: Mode = Mode(1 << 8);
    /// Klive macro arguments have been substituted.
    pub const EXPANDED: Mode = Mode(1 << 9);
    pub const UTF8: Mode = Mode(1 << 10);
    /// The text is the initial values of a struct.
    pub const VALUES: Mode = Mode(1 << 11);
    /// Some label is named like a prefix operator, so `high+1` starts with a label.
    pub const OPERATOR_LABELS: Mode = Mode(1 << 14);
    /// `else` or `endif` in the first column is a label.
    pub const BRANCH_LABELS: Mode = Mode(1 << 15);

    /// In the Klive dialect, a lone word opens or closes a block of nexasm's own, and is no label.
    pub const BLOCK_WORDS: Mode = Mode(1 << 12);

    pub fn has(self, flag: Mode) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, flag: Mode, on: bool) -> Mode {
        Mode(if on { self.0 | flag.0 } else { self.0 & !flag.0 })
    }

    pub fn bits(self) -> u16 {
        self.0
    }
}
