//! The sjasmplus dialect's own directives.

mod data;
mod debug_files;
mod defines;
mod device;
mod files;
mod labels;
#[cfg(feature = "lua")]
mod lua;
mod macros;
mod memory_map;
mod nex;
mod saves;
mod settings;
mod sources;
mod structs;
mod substitute;

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Flow;
use super::{Assembler, LineId, LineRange, Outcome};
use crate::diagnostic::Warning;
use crate::options::Syntax;
use crate::program::DebugFiles;
use crate::program::DeviceModel;
use crate::program::Scope;
use crate::source::FileId;
use crate::syntax::{Block, Label, List, Name, SjasmplusDirective as S};

/// What is worth keeping between passes.
#[derive(Default)]
pub struct Program {
    /// From `END`, which may come after the directives that use it.
    pub start_address: Option<u16>,
    roots: Vec<(FileId, LineRange)>,
    included: FxHashMap<PathBuf, (FileId, LineRange)>,
    stamps: defines::Stamps,
    /// The arguments of a call, by its statement and that of the macro's first line.
    bindings: FxHashMap<(u32, u32), Arc<macros::Bindings>>,
    /// From `DEFDEVICE`, which may come after the `DEVICE` line.
    models: Vec<DeviceModel>,
    /// A source with only one `DEVICE` line has that device from its start.
    sole_device: Option<(DeviceModel, Option<u16>)>,
    /// A directive writes all labels to a file, which names those of macros after their calls.
    pub lists_labels: bool,
    #[cfg(feature = "lua")]
    lua: Option<Arc<lua::Interpreter>>,
}

#[derive(Default)]
pub struct State {
    pub syntax: Syntax,
    saved_syntax: Vec<Syntax>,
    /// The file being read.
    pub file: Option<FileId>,
    include_depth: usize,
    library_files: FxHashSet<FileId>,

    defines: defines::Defines,
    macros: FxHashMap<Name, Arc<macros::Macro>>,
    /// By name: a macro or a struct has it, so it may not be the instruction that it looks like.
    overridden: Vec<bool>,
    /// The calls under way, the innermost last.
    calls: Vec<(Arc<macros::Bindings>, Scope)>,
    structs: FxHashMap<(Scope, Name), Arc<structs::Struct>>,
    open_struct: Option<structs::OpenStruct>,
    labels: labels::Labels,

    pub devices: Vec<device::Device>,
    current_device: Option<usize>,
    map: memory_map::Map,
    pub displaced: Option<memory_map::Displaced>,
    pub files: files::OpenFiles,
    debug: DebugFiles,
    breakpoints: Option<debug_files::Breakpoints>,
    nex: Option<nex::OpenNex>,
}

impl State {
    #[inline]
    pub fn device(&self) -> Option<&device::Device> {
        self.current_device.map(|index| &self.devices[index])
    }

    /// Whether a statement that starts with `head` may mean something other than it was parsed as.
    #[inline]
    pub fn intercepts(&self, head: Name) -> bool {
        self.open_struct.is_some() || self.overridden.get(head.0 as usize) == Some(&true)
    }

    fn take_over(&mut self, name: Name) {
        self.overridden.resize(self.overridden.len().max(name.0 as usize + 1), false);
        self.overridden[name.0 as usize] = true;
    }
}

impl Assembler<'_> {
    pub(super) fn run_sjasmplus(&mut self) {
        self.pass.sjasmplus.syntax = self.options.syntax;
        self.pass.sjasmplus.syntax.mode = self.starting_mode();
        self.predefine();
        self.apply_syntax();
        self.start_with_sole_device();
        let start_address = self.sjasmplus.start_address;
        for (file, lines) in self.sjasmplus.roots.clone() {
            self.pass.sjasmplus.file = Some(file);
            if self.run_lines(lines) == Flow::Stop {
                break;
            }
        }
        (self.pass.line, self.pass.statement) = (LineId::MAX, Default::default());
        self.end_measures(0, false);
        self.report_unclosed_struct();
        self.report_unclosed_module();
        let _ = self.close_nex(List::default());
        let _ = self.close_files();
        self.warn_of_unsaved_banks();
        self.note_sole_device();
        self.pass.must_repeat |= self.sjasmplus.start_address != start_address;
    }

    pub(super) fn finish_sjasmplus(&mut self, program: &mut crate::program::Program) {
        let state = std::mem::take(&mut self.pass.sjasmplus);
        program.devices = state.devices.into_iter().map(|device| device.model).collect();
        program.last_device = state.current_device;
        program.debug =
            DebugFiles { breakpoints: state.breakpoints.map(|list| list.into_file()), ..state.debug };
        if self.reading == super::Reading::Listing {
            program.debug.default_to_dezog_keywords();
        }
        program.settings.entry = self.sjasmplus.start_address.map(|address| (address, None));
        program.settings.hex_entry = self.sjasmplus.start_address;
    }

    pub(super) fn sjasmplus_directive(
        &mut self,
        directive: S,
        arguments: List,
        label: Option<Label>,
        end: LineId,
    ) -> Outcome<Flow> {
        match directive {
            S::IfNot => {
                let holds = self.holds(arguments);
                return Ok(self.open_condition(holds.map(|holds| !holds), end));
            }
            S::IfDefined | S::IfNotDefined => {
                let is_defined = self.is_define(arguments);
                return Ok(self.open_condition(
                    is_defined.map(|is_defined| is_defined == (directive == S::IfDefined)),
                    end,
                ));
            }
            S::IfUsed | S::IfNotUsed => {
                let is_used = self.is_label_used(arguments);
                return Ok(
                    self.open_condition(is_used.map(|is_used| is_used == (directive == S::IfUsed)), end)
                );
            }
            S::Dup | S::While => return self.repeat_block(directive, arguments, end),
            S::RepeatLine => return self.repeat_line(arguments, end),
            S::Macro => {
                return self
                    .define_sjasmplus_macro(label, arguments, end)
                    .or_else(|_| Ok(self.skip_block(Block::Macro, end)));
            }
            S::Lua => return self.run_lua_block(arguments, end),
            S::Stop => {
                if let Some(address) =
                    self.optional_within(arguments, 0, 0..=0xFFFF, "an address").unwrap_or(None)
                {
                    self.sjasmplus.start_address = Some(address as u16);
                }
                return Ok(Flow::Stop);
            }
            S::Equ | S::Defl => self.assign(label, arguments, directive == S::Defl)?,
            S::Define | S::Redefine => self.define_text(arguments, directive == S::Redefine)?,
            S::Undefine => self.undefine(arguments)?,
            S::DefineArray | S::ExtendArray => self.define_array(arguments, directive == S::ExtendArray)?,
            S::Module => self.open_sjasmplus_module(arguments)?,
            S::Struct => self.open_struct(arguments)?,
            S::EndSize | S::EndLocalSize => {
                self.end_measures(self.pass.frames.len(), directive == S::EndLocalSize)
            }
            S::Opt => self.set_options(arguments)?,
            S::Encoding => self.check_encoding(arguments)?,
            S::Display => self.display(arguments)?,
            S::Shell => self.shell_directive(arguments)?,
            S::IncludeLua => self.include_lua(arguments)?,

            S::Triples => self.emit_values(arguments, 3)?,
            S::DoubleWords => self.emit_values(arguments, 4)?,
            S::BytesWithEndBits
            | S::BytesWithZero
            | S::CountedBytes
            | S::OffsetBytes
            | S::OffsetBytesWithEndBits
            | S::OffsetBytesWithZero => {
                self.emit_built(|assembler, bytes| assembler.marked_bytes(directive, arguments, bytes))?;
            }
            S::Hex => self.emit_built(|assembler, bytes| assembler.hex_bytes(arguments, bytes))?,
            S::Graphics => self.graphics(arguments)?,
            S::Block => self.block(arguments)?,
            S::Align => self.align(arguments)?,
            S::IncludeBinary => self.include_binary(arguments)?,
            S::Text => return Err(self.error("`TEXT` is only for the members of a struct")),

            S::Org => self.org(arguments)?,
            S::Disp => self.displace(arguments)?,
            S::EndDisp => self.end_displacement()?,
            S::Device => self.device_directive(arguments)?,
            S::DefineDevice => self.define_device(arguments)?,
            S::Slot | S::Page | S::Mmu if self.pass.sjasmplus.device().is_none() => self.warn(
                Warning::NoEffect,
                "this does nothing without a device; put `DEVICE ZXSPECTRUMNEXT` before it",
            ),
            S::Slot => self.required_integer(arguments, 0).and_then(|slot| self.select_slot(slot))?,
            S::Page => self.required_integer(arguments, 0).and_then(|page| self.select_page(page))?,
            S::Mmu => self.mmu(arguments)?,

            S::Export
            | S::CspectMap
            | S::LabelsList
            | S::BreakpointList
            | S::SetBreakpoint
            | S::SldOption => self.debug_directive(directive, arguments)?,
            // What is saved cannot change the layout, but the labels that it names count as used.
            _ if self.pass.number == 1 => {}
            S::SaveNex => self.nex_command(arguments)?,
            S::SaveBin | S::SaveDev | S::SaveHex | S::Save3Dos | S::SaveSna | S::SaveTap => {
                self.save(directive, arguments)?
            }
            S::Output
            | S::OutputEnd
            | S::OutputPosition
            | S::OutputSize
            | S::HexOut
            | S::HexEnd
            | S::TapOut
            | S::TapEnd
            | S::EmptyTap => {
                self.file_directive(directive, arguments)?;
            }
        }
        Ok(Flow::Next)
    }

    #[cfg(not(feature = "lua"))]
    fn run_lua_block(&mut self, arguments: List, end: LineId) -> Outcome<Flow> {
        let _ = self.include_lua(arguments);
        Ok(self.skip_block(Block::Lua, end))
    }

    #[cfg(not(feature = "lua"))]
    fn include_lua(&mut self, _: List) -> Outcome {
        Err(self.error("this nexasm was built without its `lua` feature"))
    }
}
