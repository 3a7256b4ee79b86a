//! What the emitting pass records for the reports.

use std::ops::Range;

use super::run::Flow;
use super::{Assembler, Dialect, LineId};
use crate::diagnostic::Diagnostic;
use crate::limits::{EDITOR_RECORDS, STEPS_PER_RECORD};
use crate::options::ListingFilter;
use crate::program::{Event, Owner, Record, Scope, SymbolId, SymbolKind, Trace};
use crate::syntax::{Name, StatementId};
use crate::z80::Encoding;

/// How the source wants its lines shown from here on.
#[derive(Clone, Copy, Default)]
pub struct View {
    pub is_swapped: bool,
    pub filter: ListingFilter,
}

#[derive(Default)]
pub struct Tracer {
    pub trace: Trace,
    /// How many records there may be.
    room: usize,
    /// The line whose statement is under way.
    running: Option<LineId>,
    last_label: Name,
    /// The positions of the file that the last line was in.
    file: Range<u32>,
}

impl<D: Dialect> Assembler<'_, D> {
    /// At the start of each pass.
    pub(super) fn start_trace(&mut self) {
        let (reports, is_for_editor) = (&self.options.reports, self.notes.is_some());
        let keeps_records =
            is_for_editor || reports.sld.is_some() || reports.has_listing() || self.options.is_for_tests;
        if self.pass.is_emitting && (keeps_records || reports.map.is_some() || self.lists_labels) {
            let most =
                (self.options.max_work / STEPS_PER_RECORD).max(1 << 16).try_into().unwrap_or(usize::MAX);
            let room = if is_for_editor { EDITOR_RECORDS } else { most };
            self.pass.tracer = Some(Box::new(Tracer { room, ..Tracer::default() }));
            self.pass.is_recording = keeps_records;
        }
    }

    #[inline]
    fn record(&mut self, event: Event, line: LineId) {
        if !self.pass.is_recording || self.memory.is_dropping() {
            return;
        }
        let record = Record {
            event,
            line,
            site: self.pass.frames.last().and_then(|frame| frame.call_site).unwrap_or(line),
            address: self.here() as u16,
            page: self.page_here(),
            is_swapped: self.pass.view.is_swapped,
            filter: self.pass.view.filter,
        };
        match &mut self.pass.tracer {
            Some(tracer)
                if tracer.trace.records.len() + tracer.trace.texts.len() / size_of::<Record>()
                    < tracer.room =>
            {
                tracer.trace.records.push(record)
            }
            Some(_) => self.too_many_records(),
            None => {}
        }
    }

    /// For a dialect's own events, at the current line.
    pub fn trace_event(&mut self, event: Event) {
        self.record(event, self.pass.line);
    }

    /// After the statement under way has changed where its own bytes go.
    pub fn trace_new_place(&mut self) {
        let (address, page, line) = (self.here() as u16, self.page_here(), self.pass.line);
        let records = self.pass.tracer.iter_mut().flat_map(|tracer| tracer.trace.records.iter_mut().rev());
        if let Some(record) = records
            .take_while(|record| record.line == line)
            .find(|record| matches!(record.event, Event::Statement { .. }))
        {
            (record.address, record.page) = (address, page);
        }
    }

    #[cold]
    fn too_many_records(&mut self) {
        if let Some(notes) = &mut self.notes {
            (notes.is_partial, self.pass.is_recording) = (true, false);
            return;
        }
        let error = Diagnostic::error("the build runs too many statements for a listing or an SLD file");
        self.abandon(error.help("look for a loop that never ends; `--max-work` raises the limit"));
    }

    #[inline(never)]
    pub(super) fn trace_statement(&mut self, id: StatementId, end: LineId) -> Flow {
        let (statement, line) = (self.builder.tree[id], self.pass.line);
        let outer = self.pass.tracer.as_mut().and_then(|tracer| tracer.running.replace(line));
        let (offset, depth) = (self.memory.really_emitted() as u32, self.pass.frames.len() as u16);
        let is_made = outer == Some(line);
        self.record(Event::Statement { id, offset, depth, is_made }, line);
        if statement.has_placeholder && (self.options.reports.has_listing() || self.notes.is_some()) {
            self.trace_expansion();
        }
        let flow = self.run_any_statement(statement, end).unwrap_or(Flow::Next);
        match flow {
            Flow::Next if !is_made => self.trace_last_line(line, end),
            Flow::Jump(next) if !is_made => self.trace_last_line(next.saturating_sub(1), end),
            _ => {}
        }
        if let Some(tracer) = &mut self.pass.tracer {
            tracer.running = outer;
        }
        flow
    }

    fn trace_expansion(&mut self) {
        if let (Some(text), Some(tracer)) = (D::expansion(self), &mut self.pass.tracer) {
            let event = Event::Expansion(
                tracer.trace.texts.len() as u32,
                (tracer.trace.texts.len() + text.len()) as u32,
            );
            tracer.trace.texts.extend(text);
            self.record(event, self.pass.line);
        }
    }

    /// Where includes are spliced into one run of lines, a file can end at any of them.
    #[inline]
    fn trace_last_line(&mut self, line: LineId, end: LineId) {
        if line + 1 >= end {
            return self.record(Event::LastLine { ends_block: true }, line);
        }
        let Some(tracer) = self.pass.tracer.as_mut().filter(|_| D::RULES.conventions.splices_includes) else {
            return;
        };
        let [this, next] = [line, line + 1].map(|line| self.lines[line as usize].span.start);
        if !tracer.file.contains(&this) {
            let file = self.sources.file_at(this);
            tracer.file = file.base..file.base + file.text.len() as u32;
        }
        if !tracer.file.contains(&next) {
            self.record(Event::LastLine { ends_block: false }, line);
        }
    }

    /// Just before its bytes are emitted.
    pub(super) fn trace_instruction(&mut self, encoding: &Encoding) {
        self.record(
            Event::Instruction { taken: encoding.taken, not_taken: encoding.not_taken },
            self.pass.line,
        );
    }

    /// Just after it is defined.
    pub(super) fn trace_symbol(&mut self, id: SymbolId) {
        let symbol = &self.symbols[id];
        let (name, kind, has_line) = (symbol.name, symbol.kind, symbol.line.is_some());
        let is_scoped = symbol.scope != Scope::OUTERMOST;
        // A temporary label has no name that a debugger could use.
        if is_scoped && (!has_line || self.tree()[name].first().is_some_and(u8::is_ascii_digit)) {
            return;
        }
        let owner = if is_scoped { D::scope_owner(self) } else { None };
        let Some(tracer) = &mut self.pass.tracer else { return };
        if is_scoped {
            tracer.trace.owners.insert(id, owner.unwrap_or(Owner::Label(tracer.last_label)));
        } else if kind == SymbolKind::Label {
            tracer.last_label = name;
        }
        if has_line && kind != SymbolKind::Variable && self.span_of_line(self.pass.line).is_some() {
            let module = self.dialect.module();
            self.record(Event::Symbol { id, module, statement: self.pass.statement }, self.pass.line);
        }
    }
}
