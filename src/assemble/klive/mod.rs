//! The Klive dialect's own directives.

mod assets;
mod banks;
mod calls;
mod cartridges;
mod data;
mod dma;
mod functions;
mod lone_words;
mod loops;
mod macros;

mod nex_settings;
mod preprocess;
mod scopes;
mod structs;
mod structure;
mod zeus;

use std::path::PathBuf;
use std::sync::Arc;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Flow;
use super::{Assembler, LineId, LineRange, Outcome};
use crate::diagnostic::Diagnostic;
use crate::program::ContainerSettings;
use crate::program::Value;
use crate::program::{Scope, SymbolId, SymbolKind};

use crate::syntax::{Block, KliveDirective as K, Label, List, Name};
pub use banks::unbanked_page;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    Spectrum48,
    Spectrum128,
    SpectrumPlus3,
    #[default]
    Next,
}

impl Model {
    const NAMES: [(&str, Model); 4] = [
        ("Spectrum48", Model::Spectrum48),
        ("Spectrum128", Model::Spectrum128),
        ("SpectrumP3", Model::SpectrumPlus3),
        ("Next", Model::Next),
    ];

    pub fn is_next(self) -> bool {
        self == Model::Next
    }

    fn bank_count(self) -> u8 {
        match self {
            Model::Spectrum48 => 0,
            Model::Spectrum128 | Model::SpectrumPlus3 => 8,
            Model::Next => crate::output::nex::BANK_COUNT,
        }
    }
}

/// What is known once the source is read, and what is worth keeping between passes.
#[derive(Default)]
pub struct Program {
    pub model: Model,
    /// As the last pass left it.
    pub entry_bank: u8,

    /// With every include in its place.
    lines: LineRange,

    /// From `-D`.
    given: Vec<(Name, Value)>,
    /// Every label in the source, once something has needed to know.
    labels: Option<FxHashSet<Name>>,
    /// A macro's lines with arguments put in as text, by its first line and those arguments.
    expansions: FxHashMap<(LineId, Vec<u8>), LineRange>,
    /// Pictures and compressed data, by their file and what was made of it.
    converted: FxHashMap<(PathBuf, &'static str), Arc<Vec<u8>>>,
}

#[derive(Default)]
pub struct State {
    /// Empty in the other dialect.
    scopes: Vec<scopes::Level>,
    /// A label on a line of its own that belongs to the next line.
    pub hanging_label: Option<Label>,
    callables: FxHashMap<Name, calls::Callable>,
    modules: FxHashMap<Name, LineId>,
    has_private_names: bool,
    /// Labels that look like misspelt instructions, and the warning for each.
    lone_words: BTreeMap<LineId, (SymbolId, Diagnostic)>,
    /// Of all macro calls under way; the innermost call's are `in_reach`.
    arguments: Vec<(Name, Value)>,
    in_reach: std::ops::Range<usize>,
    banks: banks::Banks,
    random: functions::Random,
    settings: ContainerSettings,
}

impl State {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.scopes.is_empty()
    }
}

impl Assembler<'_> {
    pub(super) fn run_klive(&mut self) {
        self.start_klive_pass();
        self.run_lines(self.klive.lines.clone());
        self.end_segment();
        self.warn_of_lone_words();
        let entry_bank = self.pass.klive.settings.nex.header.entry_bank;
        self.pass.must_repeat |= std::mem::replace(&mut self.klive.entry_bank, entry_bank) != entry_bank;
    }

    pub(super) fn finish_klive(&mut self, program: &mut crate::program::Program) {
        program.settings = std::mem::take(&mut self.pass.klive.settings);
        program.settings.nex.left_out = self.pass.klive.banks.left_out;
        program.settings.origin = self.span_of_line(0);
        program.debug.default_to_dezog_keywords();
    }

    fn start_klive_pass(&mut self) {
        self.open_level(Some(Name::EMPTY), None);
        self.memory.move_to(0x8000);
        for (name, value) in self.klive.given.clone() {
            let _ = self.define((Scope::OUTERMOST, name), SymbolKind::Constant, Some(value), None);
        }
    }

    pub(super) fn klive_directive(
        &mut self,
        directive: K,
        arguments: List,
        label: Option<Label>,
        end: LineId,
    ) -> Outcome<Flow> {
        match directive {
            K::Loop | K::Repeat | K::While | K::For => return self.run_loop(directive, arguments, end),
            K::Proc => return self.run_procedure(end),
            K::Break | K::Continue => return self.leave_turn(directive),
            K::Macro => {
                return self
                    .define_klive_macro(label, arguments, end)
                    .or_else(|_| Ok(self.skip_block(Block::Macro, end)));
            }
            K::Struct => {
                return self
                    .define_klive_struct(label, end)
                    .or_else(|_| Ok(self.skip_block(Block::Struct, end)));
            }
            K::IfUsed | K::IfNotUsed => {
                let is_used = self.is_used_so_far(arguments);
                return Ok(
                    self.open_condition(is_used.map(|is_used| is_used == (directive == K::IfUsed)), end)
                );
            }
            K::Module => self.open_klive_module(label, arguments)?,
            K::Equ => self.klive_constant(label, arguments)?,
            K::Var => self.klive_variable(label, arguments)?,
            K::Org => {
                let moved = self.org_in_banks(arguments);
                label.map(|label| self.define_label(label, 0)).transpose()?;
                moved?;
            }
            K::Bank if label.is_some() => {
                return Err(self.error("`.bank` cannot have a label; put the label after it"));
            }
            K::Bank => self.bank(arguments)?,
            K::Xorg => self.xorg()?,
            K::Disp => {
                self.memory.displacement =
                    self.required_within(arguments, 0, -0xFFFF..=0xFFFF, "a displacement")?
            }
            K::Entry => {
                let address = self.required_within(arguments, 0, 0..=0xFFFF, "an address")?;
                self.pass.klive.settings.entry = Some((address as u16, self.locate(None)));
            }
            K::Trace | K::TraceHex => self.trace(arguments, directive == K::TraceHex)?,
            K::Error => {
                let message = self.value(self.tree()[arguments][0])?.to_bytes();
                return Err(self.error(String::from_utf8_lossy(&message)));
            }
            K::RandomSeed => {
                let seed = self.optional_integer(arguments, 0)?.unwrap_or(self.options.time);
                self.pass.klive.random = functions::Random(seed as u64);
            }
            K::Dma | K::SaveNex if !self.klive.model.is_next() => {
                return Err(self.error("this directive needs `.model next`"));
            }
            K::Dma => self.emit_built(|assembler, bytes| assembler.dma(arguments, bytes))?,
            K::IncludeBinary => self.include_part(arguments)?,
            K::CompareBinary => self.compare_binary(arguments)?,
            K::IncludeImage => self.include_image(arguments)?,
            K::IncludePalette => self.include_palette(arguments)?,
            K::IncludeZx0 => self.include_compressed(arguments)?,
            K::SaveNex => self.nex_setting(arguments)?,
            K::OutputNex | K::OutputNexBlock | K::OutputNexScreen | K::OutputNexData => {
                self.zeus_directive(directive, arguments)?
            }
            K::SaveXex => self.xex_setting(arguments)?,
            K::SaveHx20 => self.cartridge_setting(arguments)?,
            K::Model | K::NoEffect => {}
            K::Text
            | K::TextWithZero
            | K::TextWithEndBit
            | K::Hex
            | K::FillBytes
            | K::FillWords
            | K::Graphics
            | K::AlignedGraphics
            | K::Skip
            | K::Align => {
                self.emit_built(|assembler, bytes| assembler.klive_data(directive, arguments, bytes))?;
            }
            K::PreIf
            | K::PreIfDefined
            | K::PreIfNotDefined
            | K::PreIfModel
            | K::PreIfNotModel
            | K::PreElse
            | K::PreEndIf
            | K::PreDefine
            | K::PreUndefine => {
                return Err(self.error("a `#` directive cannot come from a macro argument"));
            }
        }
        Ok(Flow::Next)
    }

    fn trace(&mut self, arguments: List, in_hex: bool) -> Outcome {
        if !self.pass.is_emitting {
            return Ok(());
        }
        let mut line = Vec::new();
        for at in arguments.range() {
            line.extend(match (self.value(self.tree().lists[at])?, in_hex) {
                (Value::Integer(integer), true) => format!("{:04X}", integer as u32).into_bytes(),
                (Value::Text(text), true) => {
                    text.iter().flat_map(|byte| format!("{byte:02X}").into_bytes()).collect()
                }
                (value, _) => value.to_bytes(),
            });
            self.charge(line.len() / 64)?;
        }
        line.push(b'\n');
        self.print(&line)
    }
}
