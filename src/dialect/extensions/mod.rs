//! nexasm's own directives and functions, written once for any dialect that hosts them.

mod blocks;
mod functions;
mod packing;
mod pictures;

use crate::assemble::{Assembler, Dialect};
use crate::diagnostic::Outcome;
use crate::program::Program;
use crate::syntax::{Extension, List};

#[derive(Default)]
pub struct Extensions {
    open: Vec<blocks::OpenBlock>,
    packing: packing::Packing,
    pictures: pictures::Pictures,
}

impl Extensions {
    pub fn finish(self, program: &mut Program) {
        program.pictures = self.pictures.last_pass;
    }
}

/// What a dialect has to offer for them.
pub trait Host: Dialect {
    fn extensions(&mut self) -> &mut Extensions;
    /// The Next's 8K page that a symbol's page means.
    fn next_page(&self, page: i16, address: u16) -> Option<i16>;
    /// The next bytes will not follow those so far.
    fn divert(&mut self) {}
    /// That is about to end. `elsewhere` of those bytes stay in the stream.
    fn come_back(_assembler: &mut Assembler<Self>, _elsewhere: usize) {}
}

impl<D: Host> Assembler<'_, D> {
    pub(in crate::dialect) fn own_directive(&mut self, extension: Extension, arguments: List) -> Outcome {
        match extension {
            Extension::IncludeImage => self.include_image(arguments),
            Extension::IncludePalette => self.include_palette(arguments),
            Extension::IncludeZx0 => self.include_compressed(arguments),
            Extension::Compress => self.open_compressed(arguments),
            Extension::EndCompress => self.close_own_block(extension),
        }
    }

    pub(in crate::dialect) fn end_extensions_pass(&mut self) {
        self.dialect.extensions().pictures.end_pass();
        self.pass.must_repeat |= self.dialect.extensions().packing.end_pass(&self.options.cache);
    }
}
