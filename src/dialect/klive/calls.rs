//! What a name followed by parentheses can be: a macro, a struct, or in an expression a function.

use super::callables::Callable;
use super::{Assembler, functions};
use crate::assemble::Flow;
use crate::diagnostic::{Diagnostic, Outcome, nearest, quote};
use crate::program::{LineId, Value};
use crate::source::Span;
use crate::syntax::{FUNCTION_NAMES, List, Name, NodeId, Reference};

impl Assembler<'_> {
    pub(super) fn call_klive(&mut self, callee: Reference, arguments: List, end: LineId) -> Outcome<Flow> {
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
                let span = Span { start, end: start + name.len() as u32 };
                let name = &name.to_vec()[..];
                if self.diagnostics.lacks_source()
                    || self.diagnostics.is_excused(name)
                    || !self.diagnostics.is_news(&error.message)
                {
                    return Err(self.withhold(error.at(span)));
                }
                if self.explains_errors()
                    && let Some((line, kind)) = self.definition_of(name)
                {
                    let error = error.at(span).related(self.lines[line as usize].span, "it is defined here");
                    return Err(
                        self.report(error.help(format!("a {kind} has to be defined before it is used")))
                    );
                }
                let mut known: Vec<&[u8]> = self
                    .dialect
                    .pass
                    .callables
                    .keys()
                    .take(10_000)
                    .map(|&known| &self.tree()[known])
                    .collect();
                known.sort_unstable();
                let near = nearest(name, known.into_iter().filter(|_| self.explains_errors()));
                self.charge(self.dialect.pass.callables.len().min(10_000))?;
                Err(self.report(error.at(span).suggest(near)))
            }
        }
    }

    pub(super) fn call_function(&mut self, name: Name, arguments: List, node: NodeId) -> Outcome<Value> {
        let name = self.tree()[name].to_ascii_lowercase();
        self.charge(8)?;
        if let Some(answer) = self.own_function(&name, arguments, node)? {
            return Ok(Value::Integer(answer));
        }
        let values: Vec<_> = arguments.range().map(|at| self.value(self.tree().lists[at])).collect();
        let values = values.into_iter().collect::<Outcome<Vec<Value>>>()?;
        let answer = if name == b"rnd" {
            Some(self.dialect.pass.random.draw(&values))
        } else {
            functions::call(&name, &values)
        };
        let Some(answer) = answer else {
            let error = Diagnostic::error(format!("there is no function {}", quote(&name)))
                .at(self.tree()[node].span);
            return Err(self.report(
                error.suggest(nearest(&name, functions::names().chain([&b"rnd"[..]]).chain(FUNCTION_NAMES))),
            ));
        };
        self.checked(answer, node)
    }
}
