//! `INCLUDEIMAGE` and `INCLUDEPALETTE`.

use std::sync::Arc;

use super::Host;
use crate::assemble::Assembler;
use crate::diagnostic::{Outcome, Warning};

use crate::picture::{self, ImageLayout};
use crate::source::Found;
use crate::syntax::List;

#[derive(Default)]
pub struct Pictures {
    /// By their file and what was made of it.
    converted: rustc_hash::FxHashMap<(std::path::PathBuf, &'static str), Arc<Vec<u8>>>,
}

impl<D: Host> Assembler<'_, D> {
    /// Converts a file only once in a build, however many passes and lines ask for it.
    fn converted(
        &mut self,
        found: &Found,
        into: &'static str,
        convert: impl FnOnce(&mut Self) -> Outcome<Vec<u8>>,
    ) -> Outcome {
        let key = (found.path.clone(), into);
        let bytes = match self.dialect.extensions().pictures.converted.get(&key) {
            Some(known) => known.clone(),
            None => {
                self.charge(100_000)?;
                let bytes = Arc::new(convert(self)?);
                self.dialect.extensions().pictures.converted.entry(key).or_insert(bytes).clone()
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
}
