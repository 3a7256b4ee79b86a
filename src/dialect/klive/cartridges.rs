//! `.savexex` and `.savehx20`: what goes into the two containers for other machines.

use super::Assembler;
use crate::diagnostic::Outcome;
use crate::program::{CartridgePart, XexPart};
use crate::syntax::List;

impl Assembler<'_> {
    pub(super) fn xex_setting(&mut self, arguments: List) -> Outcome {
        let is_init = self.choose(arguments, 0, &[("init", true), ("raw", false)])?;
        let part = if is_init {
            XexPart::Init(self.address_at(arguments, 1)?)
        } else {
            XexPart::Raw(self.file_request(arguments, 1)?)
        };
        let entry = (self.memory.emitted(), part, self.locate(None).unwrap_or_default());
        self.dialect.pass.settings.xex.push(entry);
        self.charge(100)
    }

    pub(super) fn cartridge_setting(&mut self, arguments: List) -> Outcome {
        let settings = ["program", "basic", "data", "date", "size"].map(|name| (name, name));
        let (setting, values) = (self.choose(arguments, 0, &settings)?, arguments.skip(1));
        self.at_most(values, if matches!(setting, "basic" | "data") { 2 } else { 1 })?;
        let mut text =
            || self.required_string(values, 0).map(|text| String::from_utf8_lossy(&text).into_owned());
        let part = match setting {
            "program" => CartridgePart::Program(text()?),
            "basic" => CartridgePart::Basic(text()?, self.file_request(values, 1)?),
            "data" => CartridgePart::Data(text()?, self.file_request(values, 1)?),
            "date" => CartridgePart::Date(text()?),
            _ => CartridgePart::Size(self.required_integer(values, 0)?),
        };
        let span = self.locate(None).unwrap_or_default();
        self.dialect.pass.settings.cartridge.push((part, span));
        self.charge(100)
    }
}
