//! Zeus's `output_nex` directives, which fill the same settings as `.savenex`.

use super::Assembler;
use crate::diagnostic::Outcome;
use crate::output::nex::{BANK_COUNT, BANK_SIZE};
use crate::program::{Appended, FIRST_BANK_ADDRESS, ScreenRequest, Setting, Value};
use crate::syntax::{KliveDirective as K, List};

const END_OF_MEMORY: i64 = FIRST_BANK_ADDRESS + BANK_COUNT as i64 * BANK_SIZE as i64;

impl Assembler<'_> {
    pub(super) fn zeus_directive(&mut self, directive: K, arguments: List) -> Outcome {
        let node = self.required(arguments, 0)?;
        let (file, values) = (self.file_name(node)?, arguments.skip(1));
        self.charge(40)?;
        if let Some(other) = self
            .dialect
            .pass
            .settings
            .nex
            .file
            .as_ref()
            .filter(|other| !other.as_os_str().eq_ignore_ascii_case(&file))
        {
            return Err(self.error_at(
                node,
                format!("a build writes one NEX file, and that is already `{}`", other.display()),
            ));
        }
        self.dialect.pass.settings.nex.file = Some(file);
        self.note_setting(Setting::File);
        match directive {
            K::OutputNex => self.zeus_header(values),
            K::OutputNexBlock => self.zeus_blocks(values),
            K::OutputNexScreen => self.zeus_screen(values),
            _ => self.zeus_data(values),
        }
    }

    fn zeus_header(&mut self, values: List) -> Outcome {
        self.nex().sp = self.address_at(values, 0)?;
        self.note_setting(Setting::EntryBank);
        self.note_setting(Setting::Stack);
        self.dialect.pass.settings.nex.entry = Some(self.entry_argument(values, 1)?);
        if let Some(core) = self.tree().argument(values, 2) {
            self.nex().core = self.core_version_text(core)?;
        }
        self.nex().entry_bank =
            self.optional_byte(values, 3, BANK_COUNT - 1, "a bank number")?.unwrap_or(self.nex().entry_bank);
        self.nex().start_delay =
            self.optional_byte(values, 4, 255, "a delay")?.unwrap_or(self.nex().start_delay);
        self.nex().preserve_registers =
            self.optional_byte(values, 5, 1, "this setting")?.unwrap_or(self.nex().preserve_registers);
        Ok(())
    }

    fn zeus_blocks(&mut self, values: List) -> Outcome {
        for index in (0..values.len()).step_by(2) {
            let start = self.required_within(values, index, 0x4000..=END_OF_MEMORY - 1, "a block's start")?;
            let room = if start < FIRST_BANK_ADDRESS { FIRST_BANK_ADDRESS } else { END_OF_MEMORY } - start;
            let length =
                self.required_within(values, index + 1, 0..=room, "the length of a block that starts there")?;
            self.charge(20)?;
            self.dialect.pass.settings.nex.blocks.push(start..start + length);
        }
        Ok(())
    }

    /// The arguments after the bar's colour are told apart by their types.
    fn zeus_screen(&mut self, values: List) -> Outcome {
        let (file, span) = (Some(self.file_request(values, 0)?), self.note_setting(Setting::Screen));
        let mut screen = ScreenRequest { mode: None, file, colour: None, uses_own_palette: true, span };
        self.nex().bar = self.optional_byte(values, 1, 1, "this setting")?.unwrap_or(self.nex().bar);
        self.nex().bar_colour =
            self.optional_byte(values, 2, 255, "a colour")?.unwrap_or(self.nex().bar_colour);
        for index in 3..values.len() {
            match self.value(self.tree()[values][index])? {
                Value::Boolean(with_palette) => screen.uses_own_palette = with_palette,
                Value::Text(_) => {
                    self.dialect.pass.settings.nex.palette = Some(self.file_request(values, index)?)
                }
                _ => screen.colour = self.optional_byte(values, index, 7, "a HiRes ink")?,
            }
        }
        (self.dialect.pass.settings.nex.screen, self.nex().screen) = (Some(screen), None);
        Ok(())
    }

    fn zeus_data(&mut self, values: List) -> Outcome {
        let mut bytes = Vec::new();
        for at in values.range() {
            let node = self.tree().lists[at];
            match self.value(node)? {
                Value::Text(text) => bytes.extend(self.charge(text.len()).map(|()| text.iter())?),
                _ => bytes.push(self.integer_of_width(node, 1)? as u8),
            }
        }
        self.dialect.pass.settings.nex.appended.push(Appended::Bytes(bytes));
        Ok(())
    }
}
