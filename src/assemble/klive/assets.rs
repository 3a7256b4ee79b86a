//! Files that the Klive dialect emits or compares: binaries, pictures, palettes and compressed data.

use std::fmt::Display;
use std::sync::Arc;

use crate::assemble::{Assembler, Failed, Outcome};
use crate::diagnostic::{Warning, count};
use crate::limits;
use crate::picture::{self, ImageLayout};
use crate::source::Found;
use crate::syntax::List;

impl Assembler<'_> {
    /// The file, and the range of it that an offset and a length select.
    fn file_part(&mut self, arguments: List) -> Outcome<(Found, std::ops::Range<usize>)> {
        let found = self.open_file(arguments, 0)?;
        let size = found.bytes.len() as i64;
        let offset = self.optional_within(arguments, 1, 0..=size, "an offset into this file")?.unwrap_or(0);
        let length = self
            .optional_within(arguments, 2, 0..=size - offset, "a length from this offset")?
            .unwrap_or(size - offset);
        Ok((found, offset as usize..(offset + length) as usize))
    }

    pub(super) fn include_part(&mut self, arguments: List) -> Outcome {
        let (found, part) = self.file_part(arguments)?;
        self.emit(&found.bytes[part]);
        Ok(())
    }

    /// Compares all that was emitted since the last `.org` or `.bank`.
    pub(super) fn compare_binary(&mut self, arguments: List) -> Outcome {
        let (found, part) = self.file_part(arguments)?;
        let (emitted, wanted) =
            (&self.memory.stream.bytes[self.pass.klive.banks.segment_start..], &found.bytes[part]);
        let problem = match emitted.iter().zip(wanted).position(|(ours, theirs)| ours != theirs) {
            Some(at) => format!(
                "byte {at} of this segment is ${:02X}, but the file has ${:02X}",
                emitted[at], wanted[at]
            ),
            None if emitted.len() > wanted.len() => format!(
                "this segment is {} longer than the file",
                count(emitted.len() - wanted.len(), "byte")
            ),
            None => return self.charge(emitted.len() / 64),
        };
        Err(self.error(problem))
    }

    pub(in crate::assemble) fn unusable(&mut self, found: &Found, reason: impl Display) -> Failed {
        self.error(format!("cannot use `{}`: {reason}", found.path.display()))
    }

    /// Converts a file only once in a build, however many passes and lines ask for it.
    fn converted(
        &mut self,
        found: &Found,
        into: &'static str,
        convert: impl FnOnce(&mut Self) -> Outcome<Vec<u8>>,
    ) -> Outcome {
        let key = (found.path.clone(), into);
        let bytes = match self.klive.converted.get(&key) {
            Some(known) => known.clone(),
            None => {
                self.charge(100_000)?;
                let bytes = Arc::new(convert(self)?);
                self.klive.converted.entry(key).or_insert(bytes).clone()
            }
        };
        self.emit(&bytes);
        Ok(())
    }

    pub(super) fn include_image(&mut self, arguments: List) -> Outcome {
        let found = self.open_file(arguments, 0)?;
        let layout = self.choose(arguments, 1, &ImageLayout::ALL.map(|layout| (layout.name(), layout)))?;
        self.converted(&found, layout.name(), |assembler| {
            picture::cut_image(&found.bytes, &found.path.to_string_lossy(), layout)
                .map_err(|error| assembler.unusable(&found, error))
        })
    }

    pub(super) fn include_palette(&mut self, arguments: List) -> Outcome {
        let found = self.open_file(arguments, 0)?;
        self.charge(100_000)?;
        let loaded = picture::load_palette(&found.bytes, &found.path.to_string_lossy())
            .map_err(|error| self.unusable(&found, error))?;
        if let Some(quantised) = loaded.quantised {
            self.warn(Warning::Quantised, quantised.to_string());
        }
        self.emit(loaded.palette.bytes());
        Ok(())
    }

    pub(super) fn include_compressed(&mut self, arguments: List) -> Outcome {
        let found = self.open_file(arguments, 0)?;
        self.converted(&found, "zx0", |assembler| match found.bytes.len() {
            0 => Err(assembler.unusable(&found, "it is empty, and ZX0 has no form for that")),
            size if size > limits::ZX0_INPUT => Err(assembler.unusable(
                &found,
                format!("it has {size} bytes, but a Z80 can unpack at most {}", limits::ZX0_INPUT),
            )),
            _ => Ok(zx0::compress(&found.bytes)),
        })
    }
}
