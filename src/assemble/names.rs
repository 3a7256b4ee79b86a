//! Defining and reading symbols. Each dialect says which scope and full name a reference means.

use super::{Assembler, Failed, LineId, Outcome, Reading};
use crate::diagnostic::{Diagnostic, nearest, quote};
use crate::limits;
use crate::program::Value;
use crate::program::{OUTSIDE_MEMORY, Scope, SymbolId, SymbolKind};
use crate::source::Span;
use crate::syntax::{Aspect, Label, Name, NodeId, Reach, Reference};

/// Where a symbol is kept.
pub type Slot = (Scope, Name);

/// How many names are compared with a misspelt one.
const MOST_CANDIDATES: usize = 60_000;

impl Reach {
    fn is_lexical(self) -> bool {
        matches!(self, Reach::Lexical | Reach::Transient | Reach::Outermost)
    }
}

impl Assembler<'_> {
    #[inline]
    pub(super) fn join(&mut self, outer: Name, inner: Name) -> Name {
        self.symbols.join(&mut self.builder.tree, outer, inner)
    }

    #[inline]
    pub(super) fn find_symbol(&mut self, reference: Reference) -> Option<SymbolId> {
        if reference.reach.is_lexical() {
            self.find_in_scopes(reference)
        } else {
            self.find_in_modules(reference)
        }
    }

    /// Where a label goes. This also moves on the local labels that depend on it.
    pub(super) fn claim_slot(&mut self, label: Label) -> Slot {
        if label.reference.reach.is_lexical() {
            self.claim_in_scope(label.reference)
        } else {
            self.claim_in_module(label)
        }
    }

    pub(super) fn define_label(&mut self, label: Label, offset: i64) -> Outcome<SymbolId> {
        let slot = self.claim_slot(label);
        let id = self.define(
            slot,
            SymbolKind::Label,
            Some(Value::Integer(self.here() + offset)),
            Some(label.span),
        )?;
        if !label.reference.reach.is_lexical() && offset == 0 {
            self.measure_from(id, label.reference.reach);
        }
        Ok(id)
    }

    /// Gives a symbol its value. `name_span` is in the current statement; a `-D` symbol has none.
    pub(super) fn define(
        &mut self,
        (scope, name): Slot,
        kind: SymbolKind,
        value: Option<Value>,
        name_span: Option<Span>,
    ) -> Outcome<SymbolId> {
        if self.symbols.len() >= limits::SYMBOLS {
            return Err(self.exceed("there are more symbols", limits::SYMBOLS));
        }
        self.charge(2 + self.tree()[name].len() / 16)?;
        let id = self.symbols.entry(scope, name);
        // sjasmplus lets a label take over a variable's name.
        let may_replace = kind == SymbolKind::Variable || self.reading != Reading::Klive;
        if self.symbols.is_defined(id) && !(self.symbols[id].kind == SymbolKind::Variable && may_replace) {
            return Err(self.defined_twice(name, self.symbols[id].line, name_span));
        }
        let physical_page = self.physical_page();
        let page = match (kind, &value) {
            (SymbolKind::Label, _) => self.page_here(),
            (_, &Some(Value::Integer(address))) => self.page_of_value(address),
            _ => OUTSIDE_MEMORY,
        };
        self.symbols.mark_defined(id);
        let (symbol, output) = (&mut self.symbols[id], &self.memory);
        (symbol.kind, symbol.value, symbol.page, symbol.line) =
            (kind, value, page, name_span.map(|_| self.pass.line));
        (symbol.physical_address, symbol.physical_page, symbol.tstates) =
            (output.address() as i32, physical_page, output.tstates);
        if self.pass.tracer.is_some() {
            self.trace_symbol(id);
        }
        Ok(id)
    }

    #[cold]
    pub(super) fn defined_twice(&mut self, name: Name, first: Option<LineId>, span: Option<Span>) -> Failed {
        let error = Diagnostic {
            span,
            ..Diagnostic::error(format!("{} is defined twice", quote(&self.tree()[name])))
        };
        self.report(match first.and_then(|line| self.span_of_line(line)) {
            _ if first == Some(self.pass.line) => error.note("this line is assembled more than once"),
            Some(span) => error.related(span, "first defined here"),
            None => error.note("it is also defined on the command line"),
        })
    }

    #[inline]
    pub(super) fn symbol_value(&mut self, reference: Reference, node: NodeId) -> Outcome<Value> {
        let Some(id) = self.find_symbol(reference) else {
            return self.undefined(reference, node).map(Value::Integer);
        };
        self.symbols.read(id).ok_or_else(|| self.unknown_value(id, node))
    }

    pub(super) fn ask_about(&mut self, aspect: Aspect, reference: Reference, node: NodeId) -> Outcome<i64> {
        self.charge(8)?;
        match (aspect, self.find_symbol(reference)) {
            (Aspect::Exists, found) => Ok(found.map_or(0, |id| -self.symbols.ask(id, aspect))),
            (_, Some(id)) => {
                self.symbols.mark_used(id);
                Ok(self.symbols.ask(id, aspect))
            }
            (_, None) => self.undefined(reference, node),
        }
    }

    #[cold]
    fn unknown_value(&mut self, id: SymbolId, node: NodeId) -> Failed {
        if self.pass.is_emitting && self.diagnostics.wants_last_resort() {
            let message =
                format!("the value of {} depends on itself", quote(&self.tree()[self.symbols[id].name]));
            self.diagnostics
                .set_last_resort(self.place(Diagnostic::error(message).at(self.tree()[node].span)));
        }
        Failed
    }

    /// In the first pass sjasmplus takes 0 for a label that it has not met, and sources rely on that.
    #[cold]
    fn undefined(&mut self, reference: Reference, node: NodeId) -> Outcome<i64> {
        if !reference.reach.is_lexical() {
            self.mark_missing_label_used(reference);
        }
        if self.pass.number == 1 {
            return if reference.reach.is_lexical() { Err(Failed) } else { Ok(0) };
        }
        let (span, name) = (self.tree()[node].span, &self.tree()[reference.name]);
        let error = Diagnostic::error(match reference.reach {
            Reach::Backward => format!("there is no label {} before this line", quote(name)),
            Reach::Forward => format!("there is no label {} after this line", quote(name)),
            Reach::Local | Reach::UnderMain => format!("{} is not defined", quote(&[b".", name].concat())),
            _ => format!("{} is not defined", quote(name)),
        });
        if self.diagnostics.lacks_source() {
            // Still an error if nothing else is.
            if self.pass.is_emitting && self.diagnostics.wants_last_resort() {
                self.diagnostics.set_last_resort(self.place(error.at(span)));
            }
            return Err(Failed);
        }
        let error = if self.explains_errors() { self.with_similar_symbol(error, reference) } else { error };
        Err(self.report(error.at(span)))
    }

    fn with_similar_symbol(&mut self, error: Diagnostic, reference: Reference) -> Diagnostic {
        if matches!(reference.reach, Reach::Backward | Reach::Forward)
            || self.charge(self.symbols.len().min(MOST_CANDIDATES)).is_err()
        {
            return error;
        }
        let (tree, wanted) = (self.tree(), &self.tree()[reference.name]);
        let candidates = || self.symbols.known().take(MOST_CANDIDATES);
        let last_part = |name: Name| tree[name].rsplit(|&byte| byte == b'.').next().unwrap_or_default();
        let is_elsewhere = |name: Name| {
            tree[name].strip_suffix(wanted).is_some_and(|outer| outer.is_empty() || outer.ends_with(b"."))
        };
        if let Some(other) = candidates().find(|symbol| is_elsewhere(symbol.name)) {
            let label = match other.scope {
                Scope::OUTERMOST => format!("this one is named {}", quote(&tree[other.name])),
                _ => "this one is local to its own block".into(),
            };
            return other
                .line
                .and_then(|line| self.span_of_line(line))
                .into_iter()
                .fold(error, |error, span| error.related(span, &label));
        }
        let is_local = reference.reach == Reach::Local;
        let near = nearest(
            wanted,
            candidates().map(|symbol| if is_local { last_part(symbol.name) } else { &tree[symbol.name] }),
        );
        let near = near.or_else(|| nearest(wanted, candidates().map(|symbol| last_part(symbol.name))));
        error.suggest(near.map(|name| if is_local { format!(".{name}") } else { name }))
    }
}
