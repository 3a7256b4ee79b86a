//! The files that the command line asks for, made from the record of what was emitted.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::emit::{Place, Run};
use super::sjasmplus::Machine;
use super::{Assembler, Failed, Outcome};
use crate::diagnostic::{Diagnostic, Warning};
use crate::options::Container;
use crate::output::intel_hex::IntelHex;
use crate::output::nex::{BANK_COUNT, BANK_SIZE, bank_at_entry};
use crate::source::{Span, tidy};

impl Assembler<'_> {
    /// Whether the main output is made from memory, and not by the source's own `SAVE` directives.
    pub(super) fn is_built_from_memory(&self) -> bool {
        let (options, files) = (self.options, &self.pass.sjasmplus.files);
        let is_asked_for = options.output.is_some() || options.container.is_some();
        let has_other_output = options.raw.is_some() || options.hex.is_some() || options.as_sjasmplus;
        let is_saved = files.has_nex && self.container() == Container::Nex;
        !is_saved
            && (is_asked_for || !has_other_output && !files.writes_program && self.script_files.is_empty())
    }

    pub(super) fn container(&self) -> Container {
        let from_source = self.pass.klive.containers.implied();
        let from_name = self.options.output.as_deref().and_then(Container::from_ending);
        let is_cartridge = from_source == Some(Container::Hx20) && from_name != Some(Container::Nex);
        self.options
            .container
            .or(if is_cartridge { from_source } else { from_name.or(from_source) })
            .unwrap_or(Container::Nex)
    }

    /// Returns the file that an emulator would start.
    pub(super) fn write_requested_files(&mut self) -> Outcome<Option<PathBuf>> {
        let mut program = self.pass.sjasmplus.files.program.clone();
        if self.is_built_from_memory() {
            let container = self.container();
            self.refuse_other_containers(container)?;
            let bytes = match container {
                Container::Nex => self.build_nex()?,
                Container::Bin => self.build_binary()?,
                Container::Xex => self.build_xex()?,
                Container::Hx20 => self.build_cartridge()?,
            };
            let named = self
                .options
                .output
                .clone()
                .or_else(|| self.pass.klive.nex.file.clone().filter(|_| container == Container::Nex));
            let path = named.unwrap_or_else(|| self.options.beside_source(container.ending()));
            self.add_requested(&path, bytes)?;
            program = Some(path);
        }
        if let Some(path) = &self.options.hex {
            let text = self.intel_hex(0, self.sjasmplus.start_address.map(u32::from));
            self.add_requested(path, text)?;
        }
        if let Some(path) = &self.options.raw {
            let (mut raw, mut copied) = (Vec::new(), 0);
            for &(offset, zeros) in &self.pass.sjasmplus.files.raw_padding {
                raw.extend(&self.pass.output.bytes[std::mem::replace(&mut copied, offset)..offset]);
                raw.resize(raw.len() + zeros, 0);
            }
            raw.extend(&self.pass.output.bytes[copied..]);
            self.add_requested(path, raw)?;
        }
        Ok(program)
    }

    /// Adds a file that the command line named. A source may name the same one for the same bytes.
    pub(super) fn add_requested(&mut self, path: &std::path::Path, bytes: Vec<u8>) -> Outcome {
        let path = tidy(path);
        if self.pass.files.get(&path).is_some_and(|other| *other != bytes) {
            return Err(self.report_placed(Diagnostic::error(format!(
                "two different outputs are named `{}`",
                path.display()
            ))));
        }
        self.pass.files.insert(path, bytes);
        Ok(())
    }

    /// All that was emitted from `start` of the stream on.
    pub(super) fn intel_hex(&mut self, start: usize, entry: Option<u32>) -> Vec<u8> {
        let (mut hex, output) = (IntelHex::default(), &mut self.pass.output);
        for run in output.runs_within(start..output.bytes.len()) {
            hex.add(run.address as u16, &output.bytes[run.bytes]);
        }
        hex.finish(entry)
    }

    /// The line that emitted the first byte of `run`.
    pub(super) fn span_of_run(&self, run: &Run) -> Option<Span> {
        self.pass.output.writer(run.bytes.start).and_then(|line| self.span_of_line(line))
    }

    fn error_in_run(&mut self, run: &Run, error: Diagnostic) -> Failed {
        self.report_placed(Diagnostic { span: self.span_of_run(run), ..error })
    }

    /// The runs of a format that knows only 64K of addresses.
    pub(super) fn flat_runs(&mut self) -> Outcome<Vec<Run>> {
        let runs = self.pass.output.runs().to_vec();
        if let Some(run) = runs.iter().find(|run| run.address + run.bytes.len() as i64 > 0x10000) {
            return Err(self.error_in_run(run, Diagnostic::error("these bytes lie past $FFFF")));
        }
        Ok(runs)
    }

    fn build_binary(&mut self) -> Outcome<Vec<u8>> {
        let runs = self.flat_runs()?;
        let lowest = runs.iter().map(|run| run.address as usize).min().unwrap_or(0);
        let highest = runs.iter().map(|run| run.address as usize + run.bytes.len()).max().unwrap_or(0);
        let (mut image, mut origins) = (vec![0; highest - lowest], vec![None; highest - lowest]);
        for run in &runs {
            let range = run.address as usize - lowest..run.address as usize - lowest + run.bytes.len();
            // Two runs with the same distance between address and memory are in the same bank.
            let origin = Some(self.ram_offset(run, 0).map_or(i64::MIN, |offset| offset as i64 - run.address));
            if origins[range.clone()].iter().any(|other| other.is_some() && *other != origin) {
                let error = Diagnostic::error(
                    "a binary file is one 64K space, but another bank has bytes at these addresses",
                );
                return Err(
                    self.error_in_run(run, error.help("`--raw` writes all bytes in the order emitted"))
                );
            }
            origins[range.clone()].fill(origin);
            image[range].copy_from_slice(&self.pass.output.bytes[run.bytes.clone()]);
        }
        Ok(image)
    }

    /// Where a run starts in the Next's RAM; `None` if it is in the ROM or beyond the last bank.
    pub(super) fn ram_offset(&self, run: &Run, entry_bank: u8) -> Option<usize> {
        let has_banks = |device: usize| {
            matches!(self.pass.sjasmplus.devices[device].model.machine, Machine::Next | Machine::Spectrum128)
        };
        let offset = match run.place {
            Place::Ram(offset) => offset,
            // These devices start with bank 7 where the ROM is, but a source with no `ORG` does not mean that.
            Place::Device(device, offset)
                if has_banks(device) && !(run.address < 0x4000 && offset / BANK_SIZE == 7) =>
            {
                offset
            }
            _ => {
                usize::from(bank_at_entry(run.address.try_into().ok()?, entry_bank)?) * BANK_SIZE
                    + run.address as usize % BANK_SIZE
            }
        };
        (offset < usize::from(BANK_COUNT) * BANK_SIZE).then_some(offset)
    }

    /// The banks to which anything was written.
    pub(super) fn gather_banks(&mut self, entry_bank: u8) -> Outcome<BTreeMap<u8, Vec<u8>>> {
        let (mut banks, mut outcome) = (BTreeMap::new(), Ok(()));
        for run in self.pass.output.stored_runs(0) {
            let Some(offset) = self.ram_offset(&run, entry_bank) else {
                outcome = Err(self.outside_ram(&run));
                continue;
            };
            let bank = banks.entry((offset / BANK_SIZE) as u8).or_insert_with(|| vec![0; BANK_SIZE]);
            bank[offset % BANK_SIZE..][..run.bytes.len()].copy_from_slice(&self.pass.output.bytes[run.bytes]);
        }
        outcome.map(|()| banks)
    }

    fn outside_ram(&mut self, run: &Run) -> Failed {
        let (place, help) = match run.address {
            ..0x4000 => (
                "below $4000, where the ROM is",
                "start at `org $8000`; `--format bin` suits a dot command or a ROM",
            ),
            _ => ("outside the Next's memory", "`--raw` writes all bytes in the order emitted"),
        };
        let message = format!("a NEX file cannot hold these bytes: ${:04X} is {place}", run.address);
        self.error_in_run(run, Diagnostic::error(message).help(help))
    }

    /// Whether a byte was written where `address` points when the program starts.
    pub(super) fn is_written_at_entry(&mut self, address: u16, entry_bank: u8) -> bool {
        let wanted = bank_at_entry(address, entry_bank)
            .map(|bank| usize::from(bank) * BANK_SIZE + usize::from(address) % BANK_SIZE);
        let runs = self.pass.output.runs().to_vec();
        let covers = |run: &Run| {
            Some((0..run.bytes.len()).contains(&wanted?.checked_sub(self.ram_offset(run, entry_bank)?)?))
        };
        runs.iter().any(|run| covers(run) == Some(true))
    }

    /// An entry point of 0 runs nothing, and any other in the ROM is the ROM's business.
    pub(super) fn check_entry_point(&mut self, address: u16, entry_bank: u8, span: Option<Span>) {
        if let Some(bank) =
            bank_at_entry(address, entry_bank).filter(|_| !self.is_written_at_entry(address, entry_bank))
        {
            let warning = Diagnostic::warning(
                Warning::EntryUnwritten,
                format!("nothing was written at the entry point, ${address:04X}"),
            );
            self.report_placed(
                Diagnostic { span, ..warning }
                    .note(format!("when the program starts, that address is in bank {bank}")),
            );
        }
    }

    pub(super) fn warn_of_foreign_code(&mut self, machine: &str) {
        if let Some(span) = self.pass.output.first_instruction.and_then(|line| self.span_of_line(line)) {
            let warning = Diagnostic::warning(
                Warning::ForeignCode,
                format!("this is a Z80 instruction, which {machine} cannot run"),
            );
            self.report_placed(warning.at(span).help("give machine code for another processor as bytes"));
        }
    }
}
