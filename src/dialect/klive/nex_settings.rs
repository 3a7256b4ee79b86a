//! `.savenex`: the settings of a NEX file, gathered in any order. Its files are opened only if it is built.

use std::ops::RangeInclusive;

use super::Assembler;
use crate::diagnostic::Outcome;
use crate::output::nex::{BANK_COUNT, MAX_COMMAND_LINE, Nex, Version};
use crate::picture::ScreenMode;
use crate::program::{Appended, ScreenRequest, Setting, Value};
use crate::source::Span;
use crate::syntax::{List, NodeId};

/// With the most values that each takes.
const SETTINGS: [(&str, (Setting, usize)); 19] = [
    ("file", (Setting::File, 1)),
    ("ram", (Setting::Ram, 1)),
    ("border", (Setting::Border, 1)),
    ("core", (Setting::Core, 3)),
    ("stackaddr", (Setting::Stack, 1)),
    ("entryaddr", (Setting::Entry, 1)),
    ("entrybank", (Setting::EntryBank, 1)),
    ("filehandle", (Setting::FileHandle, 1)),
    ("preserve", (Setting::Preserve, 1)),
    ("bar", (Setting::Bar, 4)),
    ("screen", (Setting::Screen, 3)),
    ("palette", (Setting::Palette, 1)),
    ("copper", (Setting::Copper, 1)),
    ("tilemap", (Setting::Tilemap, 4)),
    ("append", (Setting::Append, 1)),
    ("version", (Setting::Version, 1)),
    ("checksum", (Setting::Checksum, 1)),
    ("expansionbus", (Setting::ExpansionBus, 1)),
    ("cli", (Setting::CommandLine, 2)),
];

const ON_OFF: [(&str, i64); 2] = [("on", 1), ("off", 0)];

impl Assembler<'_> {
    pub(super) fn nex(&mut self) -> &mut Nex {
        &mut self.dialect.pass.settings.nex.header
    }

    /// Records the current line as the one that made a setting, and gives its span.
    pub(super) fn note_setting(&mut self, setting: Setting) -> Span {
        let (span, lines) =
            (self.locate(None).unwrap_or_default(), &mut self.dialect.pass.settings.nex.lines);
        lines.retain(|(known, _)| *known != setting);
        lines.push((setting, span));
        span
    }

    /// One of the strings in `words`, or a number within `range`.
    fn word_or_number(
        &mut self,
        node: NodeId,
        words: &[(&str, i64)],
        range: RangeInclusive<i64>,
    ) -> Outcome<i64> {
        match self.value(node)? {
            Value::Text(word) => self.choose_word(Some(node), &String::from_utf8_lossy(&word), words),
            _ => self.integer_within(node, range, "this setting"),
        }
    }

    pub(super) fn nex_setting(&mut self, arguments: List) -> Outcome {
        let ((setting, most), values) = (self.choose(arguments, 0, &SETTINGS)?, arguments.skip(1));
        self.at_most(values, most)?;
        self.charge(40)?;
        let (first, span) = (self.required(values, 0)?, self.note_setting(setting));
        match setting {
            Setting::File => self.dialect.pass.settings.nex.file = Some(self.file_name(first)?),
            Setting::Ram => {
                self.nex().ram = Some(match self.integer(first)? {
                    768 => 0,
                    1792 => 1,
                    other => {
                        return Err(
                            self.error_at(first, format!("the RAM is 768 or 1792, but this is {other}"))
                        );
                    }
                });
            }
            Setting::Border => self.nex().border = self.required_byte(values, 0, 7, "a border colour")?,
            Setting::Core if values.len() == 1 => self.nex().core = self.core_version_text(first)?,
            Setting::Core => self.nex().core = self.core_version(values)?,
            Setting::Stack => self.nex().sp = self.address_at(values, 0)?,
            Setting::Entry => self.dialect.pass.settings.nex.entry = Some(self.entry_argument(values, 0)?),
            Setting::EntryBank => {
                self.nex().entry_bank = self.required_byte(values, 0, BANK_COUNT - 1, "a bank number")?
            }
            Setting::FileHandle => {
                self.nex().file_handle =
                    self.word_or_number(first, &[("close", 0), ("open", 1)], 0..=0xFFFF)? as u16
            }
            Setting::Preserve => {
                self.nex().preserve_registers = self.word_or_number(first, &ON_OFF, 0..=1)? as u8
            }
            Setting::Checksum => self.nex().checksum = self.word_or_number(first, &ON_OFF, 0..=1)? == 1,
            Setting::ExpansionBus => {
                self.nex().keep_expansion_bus =
                    self.word_or_number(first, &[("keep", 1), ("off", 0)], 0..=1)? == 1
            }
            Setting::Bar => {
                self.nex().bar = self.word_or_number(first, &ON_OFF, 0..=1)? as u8;
                self.nex().bar_colour =
                    self.optional_byte(values, 1, 255, "a colour")?.unwrap_or(Nex::default().bar_colour);
                self.nex().bank_delay = self.optional_byte(values, 2, 255, "a delay")?.unwrap_or(0);
                self.nex().start_delay = self.optional_byte(values, 3, 255, "a delay")?.unwrap_or(0);
            }
            Setting::Screen => {
                (self.dialect.pass.settings.nex.screen, self.nex().screen) =
                    (Some(self.screen_request(values, span)?), None)
            }
            Setting::Tilemap => {
                (self.dialect.pass.settings.nex.screen, self.nex().screen) =
                    (None, Some(self.tilemap_screen(values)?))
            }
            Setting::Palette => self.dialect.pass.settings.nex.palette = Some(self.file_request(values, 0)?),
            Setting::Copper => self.dialect.pass.settings.nex.copper = Some(self.file_request(values, 0)?),
            Setting::Append => {
                let file = self.file_request(values, 0)?;
                self.dialect.pass.settings.nex.appended.push(Appended::File(file));
            }
            Setting::Version => {
                let name = self.value(first)?.to_bytes();
                let versions = [("1.1", Version::V1_1), ("1.2", Version::V1_2), ("1.3", Version::V1_3)];
                self.nex().version =
                    Some(self.choose_word(Some(first), &String::from_utf8_lossy(&name), &versions)?);
            }
            Setting::CommandLine => {
                self.nex().command_line_address = self.address_at(values, 0)?;
                self.nex().command_line_size =
                    self.required_within(values, 1, 0..=MAX_COMMAND_LINE.into(), "the buffer's size")? as u16;
            }
        }
        Ok(())
    }

    fn core_version(&mut self, values: List) -> Outcome<[u8; 3]> {
        let major = self.required_byte(values, 0, 15, "the core's major version")?;
        let minor = self.required_byte(values, 1, 15, "the core's minor version")?;
        Ok([major, minor, self.required_byte(values, 2, 255, "the core's subminor version")?])
    }

    pub(super) fn core_version_text(&mut self, node: NodeId) -> Outcome<[u8; 3]> {
        let text = self.string(node)?;
        let parts: Option<Vec<u8>> =
            String::from_utf8_lossy(&text).split('.').map(|part| part.trim().parse::<u8>().ok()).collect();
        let version = parts
            .and_then(|parts| <[u8; 3]>::try_from(parts).ok())
            .filter(|version| version[0] < 16 && version[1] < 16);
        version.ok_or_else(|| {
            self.error_at(node, "a core version is three numbers, such as \"3.1.10\", and at most 15.15.255")
        })
    }

    fn screen_request(&mut self, values: List, span: Span) -> Outcome<ScreenRequest> {
        let first = self.required(values, 0)?;
        let name = String::from_utf8_lossy(&self.string(first)?).into_owned();
        let mode = match ScreenMode::from_name(&name) {
            None if values.len() > 1 || !name.contains('.') => Some(self.choose_word(
                Some(first),
                &name,
                &ScreenMode::ALL.map(|mode| (mode.name(), mode)),
            )?),
            mode => mode,
        };
        let file_at = usize::from(mode.is_some());
        let file = if values.len() > file_at { Some(self.file_request(values, file_at)?) } else { None };
        let colour = self.optional_byte(
            values,
            2,
            mode.and_then(ScreenMode::highest_colour).unwrap_or(255),
            "this screen's ink or palette offset",
        )?;
        Ok(ScreenRequest { mode, file, colour, uses_own_palette: true, span })
    }
}
