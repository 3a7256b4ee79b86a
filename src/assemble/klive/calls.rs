//! What a name followed by parentheses can be: a macro, a struct, or in an expression a function.

use std::sync::Arc;

use super::functions;
use super::macros::Macro;
use super::structs::Struct;
use crate::assemble::run::Flow;
use crate::assemble::{Assembler, LineId, Outcome};
use crate::diagnostic::{Diagnostic, count, nearest, quote};
use crate::program::Scope;
use crate::program::Value;
use crate::program::ram_page;
use crate::source::Span;
use crate::syntax::{Aspect, Label, List, Name, NodeId, Reach, Reference};

#[derive(Clone)]
pub enum Callable {
    Macro(Arc<Macro>),
    Struct(Arc<Struct>),
}

impl Assembler<'_> {
    #[inline]
    pub(super) fn find_callable(&mut self, reference: Reference) -> Option<Callable> {
        let depth = if reference.reach == Reach::Outermost { 1 } else { self.pass.klive.scopes.len() };
        let find = |assembler: &Self, name| assembler.pass.klive.callables.get(&name).cloned();
        let in_modules = (0..depth).rev().find_map(|level| {
            let name = self.join(self.module_at(level)?, reference.name);
            find(self, name)
        });
        in_modules.or_else(|| self.find_at_home(reference.name, find))
    }

    /// The full name for a new macro or struct.
    pub(super) fn claim_callable(&mut self, label: Option<Label>) -> Outcome<(Label, Name)> {
        let label = self.required_label(label)?;
        if label.reference.reach == Reach::Transient {
            return Err(self.error("the name of a macro or a struct cannot start with a backtick"));
        }
        let name = self.join(self.current_module(), label.reference.name);
        let first = match self.pass.klive.callables.get(&name) {
            Some(Callable::Macro(known)) => Some(known.body.start - 1),
            Some(Callable::Struct(known)) => Some(known.body.start - 1),
            None => self
                .symbols
                .find(Scope::OUTERMOST, name)
                .filter(|&id| self.symbols.is_defined(id))
                .and_then(|id| self.symbols[id].line),
        };
        if first.is_some() {
            Err(self.defined_twice(name, first, Some(label.span)))
        } else {
            Ok((label, name))
        }
    }

    pub(in crate::assemble) fn call_klive(
        &mut self,
        callee: Reference,
        arguments: List,
        end: LineId,
    ) -> Outcome<Flow> {
        match self.find_callable(callee) {
            Some(Callable::Macro(called)) => self.call_klive_macro(&called, callee.name, arguments),
            Some(Callable::Struct(_)) if !arguments.is_empty() => {
                Err(self.error("a struct takes no arguments; set its fields with `->`"))
            }
            Some(Callable::Struct(used)) => self.use_struct(&used, end),
            None => {
                let (name, start) = (&self.tree()[callee.name], self.tree()[self.pass.statement].body.start);
                let error = Diagnostic::error(format!(
                    "there is no macro or struct {} before this line",
                    quote(name)
                ));
                let mut known: Vec<&[u8]> =
                    self.pass.klive.callables.keys().take(10_000).map(|&known| &self.tree()[known]).collect();
                known.sort_unstable();
                let near = nearest(name, known.into_iter().filter(|_| self.explains_errors()));
                let span = Span { start, end: start + name.len() as u32 };
                self.charge(self.pass.klive.callables.len().min(10_000))?;
                Err(self.report(error.at(span).suggest(near)))
            }
        }
    }

    pub(in crate::assemble) fn call_function(
        &mut self,
        name: Name,
        arguments: List,
        node: NodeId,
    ) -> Outcome<Value> {
        const WITH_STATE: [&[u8]; 4] = [b"rnd", b"bank", b"page", b"tstates"];
        let name = self.tree()[name].to_ascii_lowercase();
        self.charge(8)?;
        let mut ask = |aspect, wanted: usize, index: usize| {
            if arguments.len() != wanted {
                return Err(self.error_at(node, format!("{} takes {}", quote(&name), count(wanted, "label"))));
            }
            let label = self.label_argument(arguments, index)?;
            self.ask_about(aspect, label, self.tree()[arguments][index])
        };
        match &name[..] {
            b"page" | b"bank" => {
                let page = ask(Aspect::Page, 1, 0)?;
                let page = ram_page(page as i16, self.klive.entry_bank)
                    .ok_or_else(|| self.error_at(node, "this label is in no bank of RAM"))?;
                return Ok(Value::Integer(if name == b"bank" { page / 2 } else { page }.into()));
            }
            b"tstates" => {
                return Ok(Value::Integer(-ask(Aspect::Tstates, 2, 0)? + ask(Aspect::Tstates, 2, 1)?));
            }
            _ => {}
        }
        let values: Vec<_> = arguments.range().map(|at| self.value(self.tree().lists[at])).collect();
        let values = values.into_iter().collect::<Outcome<Vec<Value>>>()?;
        let answer = if name == b"rnd" {
            Some(self.pass.klive.random.draw(&values))
        } else {
            functions::call(&name, &values)
        };
        let Some(answer) = answer else {
            let error = Diagnostic::error(format!("there is no function {}", quote(&name)))
                .at(self.tree()[node].span);
            return Err(self.report(error.suggest(nearest(&name, functions::names().chain(WITH_STATE)))));
        };
        self.checked(answer, node)
    }
}
