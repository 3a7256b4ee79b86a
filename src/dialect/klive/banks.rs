//! Where bytes go in the Klive dialect: `.bank`, `.org` and `.disp`.

use rustc_hash::FxHashMap;

use super::Assembler;
use crate::assemble::Window;
use crate::diagnostic::{Diagnostic, Outcome, Warning, count};
use crate::output::nex::BANK_SIZE;
use crate::program::{ENTRY_PAGES, NO_PAGE, OUTSIDE_MEMORY, Place};
use crate::syntax::List;

const BANK: i64 = BANK_SIZE as i64;

/// The part of the source from one `.bank` line on.
#[derive(Clone, Copy)]
struct Section {
    bank: u8,
    /// The address of the bank's first byte.
    base: i64,
    has_offset: bool,
    spans: bool,
    is_exported: bool,
    /// How many bytes had been emitted when it began.
    emitted_before: usize,
}

#[derive(Default)]
pub struct Banks {
    section: Option<Section>,
    /// The offset at which each bank's last section stopped.
    resume_at: FxHashMap<u8, i64>,
    /// One bit for each bank that `noexport` keeps out of the file.
    pub left_out: u128,
    /// The line on which the current bank or the address space ran full.
    overflow: Option<Diagnostic>,
    has_xorg: bool,
    /// Where in the stream the last `.org` or `.bank` stood.
    pub segment_start: usize,
}

pub fn unbanked_page(address: i64) -> i16 {
    match address {
        0..0x4000 => NO_PAGE,
        0x4000..0x10000 => [10, 11, 4, 5, ENTRY_PAGES, ENTRY_PAGES + 1][(address as usize >> 13) - 2],
        _ => OUTSIDE_MEMORY,
    }
}

impl Banks {
    pub fn page_at(&self, address: i64) -> i16 {
        match self.section {
            Some(section) => i16::from(section.bank) * 2 + i16::from(address - section.base >= BANK / 2),
            None => unbanked_page(address),
        }
    }
}

impl Assembler<'_> {
    pub(super) fn bank_window(&mut self) -> Window {
        let (address, banks) = (self.memory.address(), &mut self.dialect.pass.banks);
        match banks.section {
            Some(section) if address < section.base + BANK => {
                banks.left_out |= u128::from(!section.is_exported) << section.bank;
                let offset = usize::from(section.bank) * BANK_SIZE + (address - section.base) as usize;
                return Window { place: Place::Ram(offset), end: section.base + BANK };
            }
            None if address <= 0xFFFF => {
                return Window { place: Place::Unbanked, end: (address | (BANK - 1)) + 1 };
            }
            _ => {}
        }
        // The error waits for the end of the section, which tells the full excess.
        if banks.overflow.is_none() {
            self.dialect.pass.banks.overflow = Some(self.place(Diagnostic::error("")));
        }
        Window { place: Place::Unbanked, end: address + BANK }
    }

    /// At the end of a window: takes a `span` section on into the next bank.
    pub(super) fn wrap_bank(&mut self) {
        let (bank_count, banks) = (self.dialect.model.bank_count(), &mut self.dialect.pass.banks);
        if let Some(section) =
            banks.section.as_mut().filter(|section| section.spans && section.bank + 1 < bank_count)
        {
            banks.resume_at.insert(section.bank, BANK);
            section.bank += 1;
            self.memory.move_to(section.base);
        }
    }

    /// Before the address is moved, and at the end of the source.
    pub(super) fn end_segment(&mut self) {
        let (banks, address) = (&mut self.dialect.pass.banks, self.memory.address());
        (banks.has_xorg, banks.segment_start, self.memory.displacement) = (false, self.memory.emitted(), 0);
        if let Some(section) = banks.section {
            banks.resume_at.insert(section.bank, (address - section.base).min(BANK));
        }
        let Some(mut error) = banks.overflow.take() else { return };
        error.message = match banks.section {
            Some(section) => format!(
                "bank {} holds {} too many",
                section.bank,
                count(address - section.base - BANK, "byte")
            ),
            None => format!("the code runs {} past $FFFF", count(address - 0x10000, "byte")),
        };
        let help = "move something to another `.bank`; data can run on into the next one with `.bank N span`";
        self.report_placed(error.label("the room ends in this line").help(help));
    }

    pub(super) fn bank(&mut self, arguments: List) -> Outcome {
        self.check_can_move()?;
        let bank_count = self.dialect.model.bank_count();
        if bank_count == 0 {
            return Err(self.error("a 48K Spectrum has no banks"));
        }
        let (mut values, mut spans, mut is_exported) = (arguments, false, true);
        while let [_, .., last] = self.tree()[values] {
            match self.word(last).as_deref() {
                Some("span") => spans = true,
                Some("noexport") if !self.dialect.model.is_next() => {
                    return Err(self.error_at(last, "`noexport` needs `.model next`"));
                }
                Some("noexport") => is_exported = false,
                _ => break,
            }
            values.end -= 1;
        }
        self.at_most(values, 2)?;
        let bank = self.required_within(values, 0, 0..=i64::from(bank_count) - 1, "a bank number")? as u8;
        let offset = self.optional_within(values, 1, 0..=BANK - 1, "an offset in a bank")?;
        self.end_segment();
        let (banks, output) = (&mut self.dialect.pass.banks, &mut self.memory);
        let start = offset.or(banks.resume_at.get(&bank).copied()).unwrap_or(0);
        banks.section = Some(Section {
            bank,
            base: 0xC000,
            has_offset: offset.is_some(),
            spans,
            is_exported,
            emitted_before: output.emitted(),
        });
        output.move_to(0xC000 + start);
        if start == BANK {
            self.wrap_bank();
        }
        Ok(())
    }

    pub(super) fn org_in_banks(&mut self, arguments: List) -> Outcome {
        self.check_can_move()?;
        let address = self.required_within(arguments, 0, 0..=0xFFFF, "an address")?;
        self.note_if_patch(self.tree()[arguments][0]);
        let (old_address, window) = (self.memory.address(), address & !(BANK - 1));
        let section = self.dialect.pass.banks.section;
        if let Some(section) = section.filter(|section| section.emitted_before == self.memory.emitted()) {
            // The 128K models load a section at its offset, whatever its address.
            let keeps_offset = section.has_offset && !self.dialect.model.is_next();
            let base = if keeps_offset { address - (old_address - section.base) } else { window };
            self.dialect.pass.banks.section = Some(Section { base, ..section });
        } else {
            // As in Klive, a displacement outlives an `.org` only while nothing has been emitted under it.
            let is_fresh = self.dialect.pass.banks.segment_start == self.memory.emitted();
            let displacement = if is_fresh { self.memory.displacement } else { 0 };
            self.end_segment();
            self.memory.displacement = displacement;
            self.dialect.pass.banks.section =
                section.filter(|section| section.base == window && window != 0x8000);
            if let Some(left) =
                section.filter(|section| section.base == window && window == 0x8000 && section.bank != 2)
            {
                let message =
                    format!("this `.org` leaves bank {} for unbanked code, which goes to bank 2", left.bank);
                let help = format!("to stay in the bank, put `.bank {}` before it", left.bank);
                self.report(Diagnostic::warning(Warning::BankExit, message).help(help));
            }
        }
        self.memory.move_to(address);
        Ok(())
    }

    /// Its address is for the IDE's Intel HEX export, and moves nothing.
    pub(super) fn xorg(&mut self) -> Outcome {
        if std::mem::replace(&mut self.dialect.pass.banks.has_xorg, true) {
            return Err(self.error("there is already an `.xorg` since the last `.org`"));
        }
        Ok(())
    }
}
