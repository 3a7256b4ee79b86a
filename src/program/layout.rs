//! What nexasm itself has placed, or left out.

use std::ops::Range;

use super::{LineId, SymbolId};
use crate::output::nex::{BANK_SIZE, PAGE_SIZE};
use crate::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Page,
    Bank,
    Span,
}

impl SectionKind {
    pub const NAMES: [(&str, SectionKind); 3] =
        [("8k", SectionKind::Page), ("16k", SectionKind::Bank), ("span", SectionKind::Span)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// The size of what it lies within, if anything.
    pub fn capacity(self) -> Option<usize> {
        match self {
            SectionKind::Page => Some(PAGE_SIZE),
            SectionKind::Bank => Some(BANK_SIZE),
            SectionKind::Span => None,
        }
    }

    /// How much of it the program maps at once.
    pub fn window(self) -> usize {
        self.capacity().unwrap_or(PAGE_SIZE)
    }
}

#[derive(Clone)]
pub struct Section {
    pub name: Name,
    /// Where it is first opened.
    pub line: LineId,
    pub kind: SectionKind,
    /// Where the program will map it.
    pub address: u16,
    /// Where it starts in RAM; `None` if there was no room.
    pub ram: Option<usize>,
    pub size: usize,
}

#[derive(Default)]
pub struct Layout {
    pub sections: Vec<Section>,
    /// The parts of the stream that are in a section, in order, each with its index.
    pub parts: Vec<(Range<usize>, usize)>,
    pub optional_blocks: Vec<OptionalBlock>,
}

impl Layout {
    /// The section that holds the byte at `offset` of the stream.
    pub fn section_at(&self, offset: usize) -> Option<usize> {
        let before = &self.parts[..self.parts.partition_point(|(part, _)| part.start <= offset)];
        before.last().filter(|(part, _)| part.contains(&offset)).map(|&(_, index)| index)
    }
}

pub struct OptionalBlock {
    /// From its opening line to its closing one.
    pub lines: Range<LineId>,
    /// The bytes that it would have had, without those of the optional blocks inside; `None` if it stays.
    pub saved: Option<usize>,
}

/// A jump or a call to a label that may be in another page.
pub struct Jump {
    pub target: SymbolId,
    pub address: u16,
    pub page: i16,
    pub line: LineId,
    /// The outermost macro call that `line` runs under, or else `line`.
    pub site: LineId,
}
