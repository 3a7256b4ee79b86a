//! The files that the command line asks for, made from a program's record of what was emitted.

mod binary;
mod cartridge;
mod nex;
mod packer;
mod spectrum;
mod xex;

use std::path::PathBuf;

use crate::diagnostic::Outcome;
use crate::options::Container;
pub use binary::raw_bytes;
pub use packer::Packer;

impl Packer<'_, '_> {
    /// The file that is made from memory, and its name.
    pub fn main_output(&mut self) -> Outcome<(PathBuf, Vec<u8>)> {
        let container = self.program.container(self.options);
        self.refuse_other_containers(container)?;
        let bytes = match container {
            Container::Nex => self.build_nex()?,
            Container::Bin => self.build_binary()?,
            Container::Tap => self.build_tape()?,
            Container::Sna => self.build_snapshot()?,
            Container::Hex => self.build_hex()?,
            Container::Xex => self.build_xex()?,
            Container::Hx20 => self.build_cartridge()?,
        };
        let from_source = self.program.settings.nex.file.clone().filter(|_| container == Container::Nex);
        let named = self.options.output.clone().or(from_source);
        Ok((named.unwrap_or_else(|| self.options.beside_source(container.ending())), bytes))
    }

    /// A directive for one container would be lost in another. Plain memory has no use for any.
    fn refuse_other_containers(&mut self, container: Container) -> Outcome {
        let state = &self.program.settings;
        let uses = [
            (Container::Nex, state.nex.lines.first().map(|each| each.1), "a NEX file"),
            (Container::Xex, state.xex.first().map(|each| each.2), "an XEX file"),
            (Container::Hx20, state.cartridge.first().map(|each| each.1), "an HX-20 cartridge"),
        ];
        match uses.into_iter().find(|&(other, span, _)| {
            other != container && !matches!(container, Container::Bin | Container::Hex) && span.is_some()
        }) {
            Some((_, span, what)) => {
                Err(self
                    .refuse(span, format!("this line is for {what}, but the output is of another format")))
            }
            None => Ok(()),
        }
    }
}
