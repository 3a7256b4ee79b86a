//! Plain bytes: as they lie in memory, or as they were emitted.

use super::Packer;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::program::Program;

pub fn raw_bytes(program: &Program) -> Vec<u8> {
    let (bytes, mut raw, mut copied) = (&program.stream.bytes, Vec::new(), 0);
    for &(offset, zeros) in &program.saves.raw_padding {
        raw.extend(&bytes[std::mem::replace(&mut copied, offset)..offset]);
        raw.resize(raw.len() + zeros, 0);
    }
    raw.extend(&bytes[copied..]);
    raw
}

impl Packer<'_, '_> {
    pub(super) fn build_binary(&mut self) -> Outcome<Vec<u8>> {
        self.flat_image("a binary file")
    }

    pub(super) fn build_hex(&mut self) -> Outcome<Vec<u8>> {
        self.flat_image("an Intel HEX file")?;
        let entry = self.program.settings.stated_entry().map(|entry| entry.address.into());
        Ok(self.program.stream.intel_hex(0, entry))
    }

    /// From the lowest written address to the highest, if no two banks share any.
    fn flat_image(&mut self, what: &str) -> Outcome<Vec<u8>> {
        let runs = self.flat_runs()?;
        let lowest = runs.iter().map(|run| run.address as usize).min().unwrap_or(0);
        let highest = runs.iter().map(|run| run.address as usize + run.bytes.len()).max().unwrap_or(0);
        let (mut image, mut origins) = (vec![0; highest - lowest], vec![None; highest - lowest]);
        for run in &runs {
            let range = run.address as usize - lowest..run.address as usize - lowest + run.bytes.len();
            // Two runs with the same distance between address and memory are in the same bank.
            let origin = Some(run.ram_offset(0).map_or(i64::MIN, |offset| offset as i64 - run.address));
            if origins[range.clone()].iter().any(|other| other.is_some() && *other != origin) {
                let error = Diagnostic::error(format!(
                    "{what} is one 64K space, but another bank has bytes at these addresses"
                ));
                return Err(
                    self.error_in_run(run, error.help("`--raw` writes all bytes in the order emitted"))
                );
            }
            origins[range.clone()].fill(origin);
            image[range].copy_from_slice(&self.program.stream.bytes[run.bytes.clone()]);
        }
        Ok(image)
    }
}
