//! Making a NEX file from the written memory and the settings, with every other header field computed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::nex_settings::{Appended, ScreenRequest, Setting, Settings};
use super::zeus::FIRST_BANK_ADDRESS;
use crate::assemble::emit::{Place, Run};
use crate::assemble::load::FileRequest;
use crate::assemble::{Assembler, Failed, Outcome, Reading};
use crate::diagnostic::{Diagnostic, Warning};
use crate::output::nex::{BANK_SIZE, Nex, NexError, NexWarning, Screen, bank_at_entry};
use crate::picture::{self, Quantised, ScreenMode};
use crate::source::Span;

type Banks = BTreeMap<u8, Vec<u8>>;

impl Assembler<'_> {
    pub(in crate::assemble) fn build_nex(&mut self) -> Outcome<Vec<u8>> {
        let settings = self.pass.klive.nex.clone();
        let mut nex = settings.nex.clone();
        // Each file is tried, so that one run names all that are wrong.
        let written = self.gather_banks(nex.entry_bank);
        let screen = settings
            .screen
            .as_ref()
            .map(|screen| self.add_screen(screen, written.as_ref().unwrap_or(&Banks::new()), &mut nex));
        let palette = settings.palette.as_ref().map(|file| self.add_palette(file, &mut nex));
        let copper = settings
            .copper
            .as_ref()
            .map(|file| self.open_requested(file).map(|found| nex.copper = Some(found.bytes.to_vec())));
        let appended: Vec<Outcome> =
            settings.appended.iter().map(|part| self.add_appended(part, &mut nex)).collect();
        [screen, palette, copper].into_iter().flatten().chain(appended).collect::<Outcome>()?;
        nex.banks = self.choose_banks(written?, &settings);
        nex.pc = self.entry_point(&settings);

        for warning in nex.warnings() {
            let (name, span) = match warning {
                NexWarning::NeedsNexload2(feature) => (Warning::NexVersion, settings.line_of(feature.into())),
                NexWarning::RamRaised { .. } => (Warning::NexRam, settings.line_of(Setting::Ram)),
                NexWarning::PaletteLeftOut(_) => {
                    (Warning::PaletteLeftOut, settings.palette.as_ref().map(|file| file.span))
                }
            };
            let mut diagnostic = Diagnostic { span, ..Diagnostic::warning(name, warning.to_string()) };
            if name == Warning::NexVersion {
                diagnostic = diagnostic.help("`.savenex version \"1.3\"` says that this is meant");
            }
            self.report_placed(diagnostic);
        }
        nex.write().map_err(|error| {
            let setting =
                if matches!(error, NexError::CopperTooLong(_)) { Setting::Copper } else { Setting::Version };
            self.report_placed(Diagnostic {
                span: settings.line_of(setting),
                ..Diagnostic::error(error.to_string())
            })
        })
    }

    fn cannot_use(&mut self, file: &FileRequest, reason: impl Display) -> Failed {
        self.report_placed(
            Diagnostic::error(format!("cannot use `{}`: {reason}", file.name.display())).at(file.span),
        )
    }

    fn warn_if_quantised(&mut self, quantised: Option<Quantised>, span: Span) {
        if let Some(quantised) = quantised {
            self.report_placed(Diagnostic::warning(Warning::Quantised, quantised.to_string()).at(span));
        }
    }

    fn add_screen(&mut self, request: &ScreenRequest, banks: &Banks, nex: &mut Nex) -> Outcome {
        let Some(file) = &request.file else {
            let mode = request.mode.unwrap_or(ScreenMode::Layer2);
            let byte_at = |offset: usize| {
                banks.get(&((offset / BANK_SIZE) as u8)).map_or(0, |bank| bank[offset % BANK_SIZE])
            };
            nex.screen = Some(Screen::Picture {
                mode,
                pixels: mode.ram_ranges().flatten().map(byte_at).collect(),
                colour: 0,
            });
            return Ok(());
        };
        let found = self.open_requested(file)?;
        let loaded = picture::load_screen(&found.bytes, &file.name.to_string_lossy(), request.mode)
            .map_err(|error| self.cannot_use(file, error))?;
        self.warn_if_quantised(loaded.quantised, request.span);
        nex.palette = loaded.palette.filter(|_| request.uses_own_palette);
        nex.screen = Some(Screen::Picture {
            mode: loaded.mode,
            pixels: loaded.pixels,
            colour: request.colour.or(loaded.ink).unwrap_or(0),
        });
        Ok(())
    }

    fn add_palette(&mut self, file: &FileRequest, nex: &mut Nex) -> Outcome {
        let found = self.open_requested(file)?;
        let loaded = picture::load_palette(&found.bytes, &file.name.to_string_lossy())
            .map_err(|error| self.cannot_use(file, error))?;
        self.warn_if_quantised(loaded.quantised, file.span);
        nex.palette = Some(loaded.palette);
        Ok(())
    }

    fn add_appended(&mut self, part: &Appended, nex: &mut Nex) -> Outcome {
        let before = nex.appended.len();
        match part {
            Appended::File(file) => {
                nex.appended.extend(self.charge(0).and_then(|()| self.open_requested(file))?.bytes.iter())
            }
            Appended::Bytes(bytes) => nex.appended.extend(bytes),
        }
        self.charge((nex.appended.len() - before) / 4)
    }

    /// Leaves out what `noexport` marks, or keeps exactly what Zeus's blocks touch.
    fn choose_banks(&mut self, mut banks: Banks, settings: &Settings) -> Banks {
        banks.retain(|&bank, _| self.pass.klive.banks.left_out >> bank & 1 == 0);
        if settings.blocks.is_empty() {
            return banks;
        }
        let bank_of = |address: i64| match u16::try_from(address) {
            Ok(address) => bank_at_entry(address, settings.nex.entry_bank),
            Err(_) => Some(((address - FIRST_BANK_ADDRESS) as usize / BANK_SIZE) as u8),
        };
        let addresses =
            |block: &std::ops::Range<i64>| block.clone().step_by(BANK_SIZE).chain(block.clone().next_back());
        let chosen: BTreeSet<u8> = settings.blocks.iter().flat_map(addresses).filter_map(bank_of).collect();
        let left_out: Vec<u8> = banks.keys().copied().filter(|bank| !chosen.contains(bank)).collect();
        self.warn_of_banks_left_out(&left_out, settings.nex.entry_bank, "no `output_nex_block` touches it");
        chosen.into_iter().map(|bank| (bank, banks.remove(&bank).unwrap_or_default())).collect()
    }

    pub(in crate::assemble) fn warn_of_banks_left_out(&mut self, banks: &[u8], entry_bank: u8, why: &str) {
        let runs = if banks.is_empty() { Vec::new() } else { self.pass.output.written_runs() };
        for &bank in banks {
            let is_in_bank = |run: &&_| {
                self.ram_offset(run, entry_bank).is_some_and(|offset| offset / BANK_SIZE == usize::from(bank))
            };
            if let Some(span) = runs.iter().find(is_in_bank).and_then(|run| self.span_of_run(run)) {
                let warning = Diagnostic::warning(
                    Warning::BankLeftOut,
                    format!("bank {bank} is written, but is not in the NEX file"),
                );
                self.report_placed(warning.at(span).label("its first bytes").note(why));
            }
        }
    }

    fn entry_point(&mut self, settings: &Settings) -> u16 {
        let entry_bank = settings.nex.entry_bank;
        let stated = settings.entry.or(self.pass.klive.entry).map(|(address, span)| (address, Some(span)));
        let (address, span) =
            stated.or(self.sjasmplus.start_address.map(|address| (address, None))).unwrap_or_else(|| {
                let runs = self.pass.output.runs().to_vec();
                let is_mapped = |run: &&Run| match run.place {
                    Place::Device(..) => {
                        self.ram_offset(run, entry_bank)
                            == self.ram_offset(&Run { place: Place::Unbanked, ..(*run).clone() }, entry_bank)
                    }
                    place => place == Place::Unbanked,
                };
                let first = runs.iter().find(is_mapped).map(|run| run.address as u16);
                (first.filter(|_| !self.is_written_at_entry(0x8000, entry_bank)).unwrap_or(0x8000), None)
            });
        let start = || self.span_of_line(0).filter(|_| self.reading == Reading::Klive);
        self.check_entry_point(address, entry_bank, span.or_else(start));
        address
    }
}
