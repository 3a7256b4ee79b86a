//! Relocation blocks, and the table of the places that a loader has to patch when it moves them.
//!
//! Each value in a block is computed a second time, as if the blocks lay a little higher. How far it moves says
//! whether it is an address in them. Statements outside a block never come here.

use rustc_hash::FxHashMap;

use super::Assembler;
use crate::assemble::{Flow, operators};
use crate::diagnostic::{Diagnostic, Outcome, Warning};
use crate::program::{LineId, Scope, SymbolId, SymbolKind, Value};
use crate::syntax::{Directive, Expr, Kind, List, NodeId, SjasmplusDirective as S, Statement, UnaryOp};
use crate::z80::FieldKind;

/// How a value changes when the blocks are moved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Motion {
    #[default]
    Fixed,
    Address,
    /// As an address's high byte does. Only `HIGH` mode tells this from `Other`.
    HighByte,
    Other,
}

/// What a value is stored as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Byte,
    Word,
    BigEndianWord,
    /// Such as a port, a displacement or a bit's number.
    Unpatchable,
}

impl Cell {
    pub fn of_width(width: usize) -> Cell {
        match width {
            1 => Cell::Byte,
            2 => Cell::Word,
            _ => Cell::Unpatchable,
        }
    }
}

/// What a pass finds. The next one takes it on trust until it gets there itself.
#[derive(Default, PartialEq)]
pub struct Findings {
    /// `None` until a block opens.
    is_high: Option<bool>,
    table: Vec<u16>,
    moving: FxHashMap<SymbolId, Motion>,
}

#[derive(Clone, Copy)]
pub struct OpenBlock {
    line: LineId,
    /// A `DISP` is around it.
    is_displaced: bool,
    /// How many sections and compressed or dropped blocks are around it.
    depth: usize,
}

#[derive(Default)]
pub struct Relocation {
    pub block: Option<OpenBlock>,
    found: Findings,
    /// With its line, and its place in the stream.
    last_warning: Option<(Warning, LineId, usize)>,
}

impl Assembler<'_> {
    /// The table's size is known only now, so each use of it is a forward reference.
    pub(super) fn end_relocation_pass(&mut self) {
        self.report_open_relocation();
        let found = std::mem::take(&mut self.dialect.pass.relocation.found);
        if found.is_high.is_some() {
            let count = found.table.len() as i64;
            for (name, value) in [("relocate_count", count), ("relocate_size", 2 * count)] {
                let name = self.builder.tree.name(name.as_bytes());
                let id = self.symbols.entry(Scope::OUTERMOST, name);
                if !self.symbols.is_defined(id) {
                    let value = Some(Value::Integer(value));
                    let _ = self.define((Scope::OUTERMOST, name), SymbolKind::Constant, value, None);
                }
            }
        }
        self.pass.must_repeat |= found != self.dialect.relocated;
        self.dialect.relocated = found;
    }

    /// At the end of the source, or of a block whose bytes go elsewhere.
    pub(super) fn report_open_relocation(&mut self) {
        let state = &mut self.dialect.pass;
        let depth = state.displaced_outside.len();
        let open = state.relocation.block.take_if(|block| block.depth >= depth);
        if let Some(span) = open.and_then(|block| self.span_of_line(block.line)) {
            self.report_placed(Diagnostic::error("this block has no `RELOCATE_END`").at(span));
        }
    }

    pub(super) fn start_relocation(&mut self, arguments: List) -> Outcome {
        if let Some(open) = self.dialect.pass.relocation.block {
            let error = Diagnostic::error("relocation blocks do not nest");
            let opener = self.span_of_line(open.line).into_iter();
            return Err(
                self.report(opener.fold(error, |error, span| error.related(span, "this one is still open")))
            );
        }
        let is_high = !arguments.is_empty();
        // The block opens in any case, so that its end is no second error.
        let state = &mut self.dialect.pass;
        let (is_displaced, depth) = (state.displaced.is_some(), state.displaced_outside.len());
        state.relocation.block = Some(OpenBlock { line: self.pass.line, is_displaced, depth });
        if *state.relocation.found.is_high.get_or_insert(is_high) != is_high {
            return Err(
                self.error("there is one relocation table, so either all blocks are `HIGH` or none is")
            );
        }
        if is_high { self.choose(arguments, 0, &[("high", ())]) } else { Ok(()) }
    }

    pub(super) fn end_relocation(&mut self) -> Outcome {
        let has_inner_block = !self.moves_here();
        match self.dialect.pass.relocation.block.take() {
            None => Err(self.error(format!("{} closes no `RELOCATE_START`", self.quoted_body()))),
            Some(_) if has_inner_block => Err(self.error(
                "a `DISP`, section or other block that starts in a relocation block has to end in it",
            )),
            Some(_) => Ok(()),
        }
    }

    pub(super) fn emit_relocation_table(&mut self, arguments: List) -> Outcome {
        let base = self.optional_integer(arguments, 0).unwrap_or(None).unwrap_or(0) as u16;
        let table = self.dialect.relocated.table.iter();
        let bytes: Vec<u8> = table.flat_map(|address| address.wrapping_sub(base).to_le_bytes()).collect();
        self.reserve(bytes.len() as i64)?;
        self.emit(&bytes);
        Ok(())
    }

    /// Whether `$` moves with the blocks. What an inner `DISP` or section holds runs at a fixed address.
    fn moves_here(&self) -> bool {
        let state = &self.dialect.pass;
        state.relocation.block.is_some_and(|block| match state.displaced_outside.len() > block.depth {
            true => self.memory.is_dropping(),
            false => block.is_displaced || state.displaced.is_none(),
        })
    }

    /// Of a label that stands here.
    #[inline]
    pub(super) fn motion_here(&self) -> Motion {
        if self.dialect.pass.relocation.block.is_some() && self.moves_here() {
            Motion::Address
        } else {
            Motion::Fixed
        }
    }

    /// For each symbol that is defined, since a variable may cease to move.
    #[inline]
    pub(super) fn note_motion(&mut self, symbol: SymbolId, motion: Motion) {
        let moving = &mut self.dialect.pass.relocation.found.moving;
        match motion {
            Motion::Address | Motion::HighByte => _ = moving.insert(symbol, motion),
            _ if moving.is_empty() => {}
            _ => _ = moving.remove(&symbol),
        }
    }

    fn is_high_mode(&self) -> bool {
        self.dialect.pass.relocation.found.is_high == Some(true)
    }

    /// The distances are sjasmplus's, so that both judge a value such as `label & $100` alike.
    fn trial_distance(&self, motion: Motion) -> i32 {
        match motion {
            Motion::Address if self.is_high_mode() => 0x300,
            Motion::Address => 0x202,
            Motion::HighByte => 3,
            Motion::Fixed | Motion::Other => 0,
        }
    }

    #[inline]
    pub(super) fn motion_of(&mut self, node: NodeId) -> Motion {
        if self.dialect.pass.relocation.block.is_none() {
            return Motion::Fixed;
        }
        let Some([value, moved]) = self.value_and_moved(node) else { return Motion::Fixed };
        let distance = moved.wrapping_sub(value);
        // `high` wraps round at the end of memory.
        let as_high_byte = if (value | moved) >> 8 == 0 { distance & 0xFF } else { distance };
        match distance {
            0 => Motion::Fixed,
            _ if distance & 0xFFFF == self.trial_distance(Motion::Address) => Motion::Address,
            _ if self.is_high_mode() && as_high_byte == self.trial_distance(Motion::HighByte) => {
                Motion::HighByte
            }
            _ => Motion::Other,
        }
    }

    /// `None` if nothing in the expression moves, or if it has a fault, which its real use reports.
    fn value_and_moved(&mut self, node: NodeId) -> Option<[i32; 2]> {
        self.work.spend(1);
        let (value, motion) = match self.tree()[node].expr {
            Expr::Here => (self.here(), self.motion_here()),
            Expr::Symbol(reference) => {
                let id = self.find_in_modules(reference)?;
                let is_defined = self.symbols.is_defined(id);
                let findings =
                    if is_defined { &self.dialect.pass.relocation.found } else { &self.dialect.relocated };
                (self.symbols[id].value.as_ref()?.whole()?, *findings.moving.get(&id)?)
            }
            Expr::Unary32(UnaryOp::Unrelocated, _) => return None,
            Expr::Unary32(operator, operand) => {
                return Some(
                    self.value_and_moved(operand)?.map(|value| operators::unary_32(operator, value)),
                );
            }
            Expr::Binary32(operator, left, right) => {
                let (left, right) = match (self.value_and_moved(left), self.value_and_moved(right)) {
                    (None, None) => return None,
                    (first, second) => {
                        (first.or_else(|| self.twice(left))?, second.or_else(|| self.twice(right))?)
                    }
                };
                let result = |at: usize| operators::binary_32(operator, left[at], right[at]);
                return result(0).map(|value| [value, result(1).unwrap_or(!value)]);
            }
            _ => return None,
        };
        (motion != Motion::Fixed)
            .then(|| [value as i32, (value as i32).wrapping_add(self.trial_distance(motion))])
    }

    /// A value that stays as it is.
    fn twice(&mut self, node: NodeId) -> Option<[i32; 2]> {
        self.integer(node).ok().map(|value| [value as i32; 2])
    }

    /// Which byte of the cell the table has to name for this value, if any. It complains if no entry would do.
    pub(super) fn byte_to_patch(&mut self, node: NodeId, cell: Cell) -> Option<u8> {
        let (motion, is_high) = (self.motion_of(node), self.is_high_mode());
        match (cell, motion) {
            (_, Motion::Fixed) => {}
            (Cell::Word, Motion::Address) => return Some(is_high.into()),
            (Cell::Word | Cell::Byte, Motion::HighByte) => return Some(0),
            (Cell::BigEndianWord, Motion::HighByte) => return Some(1),
            (Cell::BigEndianWord, Motion::Address) if is_high => return Some(0),
            (Cell::BigEndianWord, Motion::Address) => {
                let error =
                    Diagnostic::error("`push` stores its value high byte first, so it cannot be relocated");
                self.report(error.at(self.tree()[node].span).help("load a register, and push that"));
            }
            (Cell::Word | Cell::BigEndianWord, Motion::Other) => {
                self.warn_of_motion(node, Warning::Reldiverts)
            }
            (Cell::Byte, Motion::Other) if is_high => self.warn_of_motion(node, Warning::Reldiverts),
            (Cell::Byte | Cell::Unpatchable, _) => self.warn_of_motion(node, Warning::Relunstable),
        }
        None
    }

    /// Once for each time that a statement runs.
    fn warn_of_motion(&mut self, node: NodeId, warning: Warning) {
        let occasion = Some((warning, self.pass.line, self.memory.emitted()));
        if std::mem::replace(&mut self.dialect.pass.relocation.last_warning, occasion) != occasion {
            let message = match warning {
                Warning::Reldiverts => {
                    "this value does not move by the same distance as the block, so it is not in the relocation table"
                }
                _ => "this value changes when the block is moved, and the relocation table cannot correct it",
            };
            self.warn_at(node, warning, message);
        }
    }

    /// Adds the byte that is `offset` beyond the next one to the table.
    pub(super) fn add_to_relocation_table(&mut self, offset: usize) {
        let state = &mut self.dialect.pass;
        let Some(block) = state.relocation.block.filter(|_| !self.memory.is_dropping()) else { return };
        if state.displaced_outside.len() > block.depth {
            let error = Diagnostic::error(
                "this has to be relocated, but a section or `COMPRESS` takes it out of the block",
            );
            self.report(error.help("put the relocation block inside, or write `norel` before the label"));
            return;
        }
        let address = if block.is_displaced { self.memory.here() } else { self.memory.address() };
        state.relocation.found.table.push((address + offset as i64) as u16);
    }

    fn relocate(&mut self, node: NodeId, cell: Cell, offset: usize) {
        if let Some(byte) = self.byte_to_patch(node, cell) {
            self.add_to_relocation_table(offset + usize::from(byte));
        }
    }

    /// Looks at a statement in a block, before it runs.
    #[cold]
    pub(super) fn relocate_statement(&mut self, statement: &Statement) {
        let is_displaced = self.dialect.pass.relocation.block.is_some_and(|block| block.is_displaced);
        match statement.kind {
            // The first pass computes no values.
            _ if self.pass.number == 1 => {}
            Kind::Instructions { parts, .. } => self.relocate_instructions(parts),
            Kind::Directive(Directive::Bytes, values) => self.relocate_values(values, 1, 0),
            Kind::Directive(Directive::Words, values) => self.relocate_values(values, 2, 0),
            Kind::Directive(Directive::Sjasmplus(directive), values) => match directive {
                S::BytesWithEndBits | S::BytesWithZero => self.relocate_values(values, 1, 0),
                S::CountedBytes => self.relocate_values(values, 1, 1),
                S::Block => self.relocate_values(values.skip(1), 1, 0),
                S::OffsetBytes | S::OffsetBytesWithEndBits | S::OffsetBytesWithZero => {
                    if let Some(offset) = self.tree().argument(values, 0) {
                        self.relocate(offset, Cell::Unpatchable, 0);
                    }
                    self.relocate_values(values.skip(1), 1, 0)
                }
                S::Align if self.moves_here() => {
                    self.warn(Warning::Relalign, "what follows may not be aligned once the block is moved")
                }
                S::Disp
                    if self
                        .tree()
                        .argument(values, 0)
                        .is_some_and(|at| self.motion_of(at) != Motion::Fixed) =>
                {
                    self.error("the address of a `DISP` in a relocation block cannot be one that moves");
                }
                S::EndDisp if is_displaced && self.moves_here() && !self.memory.is_dropping() => {
                    self.error(
                        "this `DISP` started before the relocation block, so `RELOCATE_END` comes first",
                    );
                }
                _ => {}
            },
            _ => {}
        }
    }

    /// A block is often assembled at 0, so its low addresses are no mistake.
    #[cold]
    pub(super) fn run_relocated_instruction(&mut self, statement: &Statement, end: LineId) -> Outcome<Flow> {
        let was_on = self.diagnostics.current.warnings.has(Warning::Rdlow);
        self.diagnostics.current.warnings.switch(Warning::Rdlow, false);
        let flow = self.run_shared(statement, end);
        self.diagnostics.current.warnings.switch(Warning::Rdlow, was_on);
        flow
    }

    fn relocate_instructions(&mut self, parts: List) {
        let mut offset = 0;
        for index in parts.range() {
            let encoding = self.tree().encodings[index];
            for field in encoding.fields() {
                let names_port = matches!(
                    (encoding.bytes, field.at),
                    ([0xD3 | 0xDB, ..], _) | ([0xED, 0x91 | 0x92, ..], 2)
                );
                let cell = match field.kind {
                    FieldKind::Relative => continue,
                    FieldKind::Byte if !names_port => Cell::Byte,
                    FieldKind::Word | FieldKind::ReadAddress => Cell::Word,
                    FieldKind::BigEndianWord => Cell::BigEndianWord,
                    _ => Cell::Unpatchable,
                };
                self.relocate(field.value, cell, offset + usize::from(field.at));
            }
            offset += usize::from(encoding.len);
        }
    }

    fn relocate_values(&mut self, values: List, width: usize, mut offset: usize) {
        for at in values.range() {
            let node = self.tree().lists[at];
            self.relocate(node, Cell::of_width(width), offset);
            offset += match self.tree()[node].expr {
                Expr::Characters { text, .. } if width == 1 && !self.is_in_parentheses(node) => {
                    self.tree()[text].len()
                }
                _ => width,
            };
        }
    }
}
