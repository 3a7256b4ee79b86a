//! An Atari load file.

use super::Packer;
use crate::diagnostic::Outcome;
use crate::output::xex::Xex;
use crate::program::XexPart;

impl Packer<'_, '_> {
    pub(super) fn build_xex(&mut self) -> Outcome<Vec<u8>> {
        self.flat_runs()?;
        self.warn_of_foreign_code("an Atari");
        let (mut xex, mut done) = (Xex::default(), 0);
        xex.run = self.program.settings.entry.map(|entry| entry.address);
        for (emitted, part, span) in self.program.settings.xex.clone() {
            self.add_segments(&mut xex, std::mem::replace(&mut done, emitted)..emitted)?;
            match part {
                XexPart::Init(address) => xex.add_init(address),
                XexPart::Raw(file) => {
                    let found = self.open(&file)?;
                    xex.add_raw(&found.bytes).map_err(|error| self.refuse(Some(span), error))?;
                }
            }
        }
        self.add_segments(&mut xex, done..self.program.stream.bytes.len())?;
        xex.write().map_err(|error| self.refuse(None, error))
    }

    fn add_segments(&mut self, xex: &mut Xex, stream: std::ops::Range<usize>) -> Outcome {
        for run in self.program.stream.runs_within(stream) {
            let added = xex.add_bytes(run.address as u16, &self.program.stream.bytes[run.bytes.clone()]);
            added.map_err(|error| self.refuse(self.program.span_of_byte(run.bytes.start), error))?;
        }
        Ok(())
    }
}
