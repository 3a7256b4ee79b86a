//! `.savexex` and `.savehx20`: what goes into the two containers for other machines.

use std::fmt::Display;

use crate::assemble::load::FileRequest;
use crate::assemble::{Assembler, Failed, Outcome};
use crate::diagnostic::Diagnostic;
use crate::options::Container;
use crate::output::hx20::{Cartridge, File};
use crate::output::xex::Xex;
use crate::source::Span;
use crate::syntax::List;

#[derive(Clone)]
enum XexPart {
    Init(u16),
    Raw(FileRequest),
}

#[derive(Clone)]
enum CartridgePart {
    Program(String),
    Basic(String, FileRequest),
    Data(String, FileRequest),
    Date(String),
    Size(i64),
}

#[derive(Default)]
pub struct Containers {
    /// Each with how many bytes were emitted before it.
    xex: Vec<(usize, XexPart, Span)>,
    cartridge: Vec<(CartridgePart, Span)>,
}

impl Containers {
    /// The format that the source's own directives ask for.
    pub fn implied(&self) -> Option<Container> {
        self.cartridge.first().map(|_| Container::Hx20).or(self.xex.first().map(|_| Container::Xex))
    }
}

impl Assembler<'_> {
    pub(super) fn xex_setting(&mut self, arguments: List) -> Outcome {
        let is_init = self.choose(arguments, 0, &[("init", true), ("raw", false)])?;
        let part = if is_init {
            XexPart::Init(self.address_at(arguments, 1)?)
        } else {
            XexPart::Raw(self.file_request(arguments, 1)?)
        };
        let entry = (self.pass.output.bytes.len(), part, self.locate(None).unwrap_or_default());
        self.pass.klive.containers.xex.push(entry);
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
        self.pass.klive.containers.cartridge.push((part, span));
        self.charge(100)
    }

    /// A directive for one container would be lost in another. Plain memory has no use for any.
    pub(in crate::assemble) fn refuse_other_containers(&mut self, container: Container) -> Outcome {
        let state = &self.pass.klive;
        let uses = [
            (Container::Nex, state.nex.lines.first().map(|each| each.1), "a NEX file"),
            (Container::Xex, state.containers.xex.first().map(|each| each.2), "an XEX file"),
            (Container::Hx20, state.containers.cartridge.first().map(|each| each.1), "an HX-20 cartridge"),
        ];
        match uses
            .into_iter()
            .find(|&(other, span, _)| other != container && container != Container::Bin && span.is_some())
        {
            Some((_, span, what)) => {
                Err(self
                    .refuse(span, format!("this line is for {what}, but the output is of another format")))
            }
            None => Ok(()),
        }
    }

    fn refuse(&mut self, span: Option<Span>, reason: impl Display) -> Failed {
        self.report_placed(Diagnostic { span, ..Diagnostic::error(reason.to_string()) })
    }

    fn entry_address(&self) -> Option<u16> {
        self.pass.klive.entry.map(|(address, _)| address).or(self.sjasmplus.start_address)
    }

    pub(in crate::assemble) fn build_xex(&mut self) -> Outcome<Vec<u8>> {
        self.flat_runs()?;
        self.warn_of_foreign_code("an Atari");
        let (mut xex, mut done) = (Xex::default(), 0);
        xex.run = self.entry_address();
        for (emitted, part, span) in self.pass.klive.containers.xex.clone() {
            self.add_segments(&mut xex, std::mem::replace(&mut done, emitted)..emitted)?;
            match part {
                XexPart::Init(address) => xex.add_init(address),
                XexPart::Raw(file) => {
                    let found = self.open_requested(&file)?;
                    self.charge(found.bytes.len() / 4)?;
                    xex.add_raw(&found.bytes).map_err(|error| self.refuse(Some(span), error))?;
                }
            }
        }
        self.add_segments(&mut xex, done..self.pass.output.bytes.len())?;
        xex.write().map_err(|error| self.refuse(None, error))
    }

    fn add_segments(&mut self, xex: &mut Xex, stream: std::ops::Range<usize>) -> Outcome {
        for run in self.pass.output.runs_within(stream) {
            let added = xex.add_bytes(run.address as u16, &self.pass.output.bytes[run.bytes.clone()]);
            added.map_err(|error| self.refuse(self.span_of_run(&run), error))?;
        }
        Ok(())
    }

    pub(in crate::assemble) fn build_cartridge(&mut self) -> Outcome<Vec<u8>> {
        let (runs, mut parts) = (self.flat_runs()?, self.pass.klive.containers.cartridge.clone());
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
            parts.push((CartridgePart::Program(name), self.span_of_run(first).unwrap_or_default()));
        }
        let (mut cartridge, mut outcome, mut size_line) = (Cartridge::default(), Ok(()), None);
        for (part, span) in &parts {
            let program =
                runs.iter().map(|run| (run.address as u16, &self.pass.output.bytes[run.bytes.clone()]));
            let added = match part {
                CartridgePart::Program(name) => {
                    File::program(name, program, self.entry_address()).and_then(|file| cartridge.add(file))
                }
                CartridgePart::Basic(name, file) => {
                    File::basic(name, &self.open_requested(file)?.bytes).and_then(|file| cartridge.add(file))
                }
                CartridgePart::Data(name, file) => {
                    File::data(name, &self.open_requested(file)?.bytes).and_then(|file| cartridge.add(file))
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
