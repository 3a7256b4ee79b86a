//! An HX-20 ROM cartridge.

use super::Packer;
use crate::diagnostic::Outcome;
use crate::output::hx20::{Cartridge, File};
use crate::program::CartridgePart;

impl Packer<'_, '_> {
    pub(super) fn build_cartridge(&mut self) -> Outcome<Vec<u8>> {
        let (runs, mut parts) = (self.flat_runs()?, self.program.settings.cartridge.clone());
        self.warn_of_foreign_code("an HX-20");
        // Bytes that no line gives a name are named after the source, so that they are not lost.
        if let Some(first) =
            runs.first().filter(|_| !parts.iter().any(|(part, _)| matches!(part, CartridgePart::Program(_))))
        {
            let stem = self
                .options
                .beside_source("rom")
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            let name = stem.chars().filter(char::is_ascii_alphanumeric).take(8).collect();
            parts.push((
                CartridgePart::Program(name),
                self.program.span_of_byte(first.bytes.start).unwrap_or_default(),
            ));
        }
        let (mut cartridge, mut outcome, mut size_line) = (Cartridge::default(), Ok(()), None);
        for (part, span) in &parts {
            let program =
                runs.iter().map(|run| (run.address as u16, &self.program.stream.bytes[run.bytes.clone()]));
            let added = match part {
                CartridgePart::Program(name) => {
                    File::program(name, program, self.program.settings.entry.map(|entry| entry.address))
                        .and_then(|file| cartridge.add(file))
                }
                CartridgePart::Basic(name, file) => {
                    File::basic(name, &self.open(file)?.bytes).and_then(|file| cartridge.add(file))
                }
                CartridgePart::Data(name, file) => {
                    File::data(name, &self.open(file)?.bytes).and_then(|file| cartridge.add(file))
                }
                CartridgePart::Date(date) => cartridge.set_date(date),
                CartridgePart::Size(size) => cartridge.set_size(*size).inspect(|()| size_line = Some(*span)),
            };
            outcome = outcome.and(added.map_err(|error| self.refuse(Some(*span), error)));
        }
        outcome?;
        cartridge.write().map_err(|error| self.refuse(size_line.or(parts.last().map(|last| last.1)), error))
    }
}
