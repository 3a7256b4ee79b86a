//! sjasmplus's macros and repeated blocks.

use std::sync::Arc;

use super::Assembler;
use super::stamps::Event;
use crate::assemble::{Flow, FrameKind, LineRange};
use crate::diagnostic::{Diagnostic, Outcome, count, quote};
use crate::program::{LineId, SymbolKind, Value};
use crate::syntax::sjasmplus::{is_keyword, split_arguments};
use crate::syntax::{
    Block, Kind, Label, List, Marker, Mode, SjasmplusDirective as S, Statement, StatementId, is_name_byte,
    run_end,
};

/// The name and the text of each argument.
pub type Bindings = Vec<(Arc<[u8]>, Arc<[u8]>)>;

pub struct Macro {
    header: StatementId,
    parameters: Vec<Arc<[u8]>>,
    body: LineRange,
}

impl Assembler<'_> {
    /// Runs a statement as a struct's member, a macro call or the use of a struct; `None` if it is none of those.
    pub(super) fn intercept(&mut self, statement: &Statement, end: LineId) -> Outcome<Option<Flow>> {
        if self.dialect.pass.open_struct.is_some() {
            return self.struct_member(statement, end);
        }
        if let Some(called) = self.dialect.pass.macros.get(&statement.head).cloned() {
            if let Some(label) = statement.label {
                self.define_statement_label(label, Kind::Empty);
            }
            return self.call_sjasmplus_macro(&called, statement).map(Some);
        }
        if let Some(used) = self.find_struct(statement) {
            return self.use_sjasmplus_struct(&used, statement, end).map(Some);
        }
        if !matches!(statement.kind, Kind::Unknown) {
            return Ok(None);
        }
        // A name may hold `#` and `.`, so `and#1` and `djnz.loop` need no space.
        let text = self.tree().statement_text(self.pass.statement);
        let split =
            run_end(text, statement.body.start as usize, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if is_keyword(&text[statement.body.start as usize..split]) {
            let (spaced, mode) =
                ([&text[..split], b" ", &text[split..]].concat(), self.tree().mode_of(self.pass.statement));
            let spaced = self.parse_text(&spaced, mode);
            if !matches!(self.tree()[spaced].kind, Kind::Unknown) {
                return Ok(Some(self.run_statement(spaced, end)));
            }
        }
        if let Some(label) = statement.label {
            self.define_statement_label(label, Kind::Empty);
        }
        Err(self.unknown_word(statement))
    }

    /// The text after a statement's first word.
    pub(super) fn after_head(&self, statement: &Statement) -> &[u8] {
        self.text_at(statement.body).get(self.tree()[statement.head].len()..).unwrap_or_default().trim_ascii()
    }

    pub(super) fn define_sjasmplus_macro(
        &mut self,
        label: Option<Label>,
        arguments: List,
        end: LineId,
    ) -> Outcome<Flow> {
        let body = self.block_body(Block::Macro, end)?;
        let text = if arguments.is_empty() { Arc::default() } else { self.required_string(arguments, 0)? };
        let (name, rest) = match label {
            Some(label) => (self.text_at(label.span).to_vec(), &text[..]),
            None => {
                let (name, rest) = text.split_at(run_end(&text, 0, is_name_byte));
                (name.to_vec(), rest)
            }
        };
        if name.is_empty() {
            return Err(self.error("a macro needs a name"));
        }
        let mut parameters: Vec<Arc<[u8]>> = Vec::new();
        for parameter in
            rest.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|_| !rest.trim_ascii().is_empty())
        {
            self.charge(4 + parameters.len() / 8)?;
            let is_name =
                parameter.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_')
                    && parameter.iter().all(|&byte| is_name_byte(byte));
            if !is_name || parameters.iter().any(|known| **known == *parameter) {
                return Err(self.error(format!(
                    "each argument needs a name of its own, and {} is none",
                    quote(parameter)
                )));
            }
            self.dialect.pass.defines.expect(parameter);
            parameters.push(parameter.into());
        }
        let name = self.builder.tree.name(&name);
        if let Some(first) = self.dialect.pass.macros.get(&name).map(|first| first.body.start - 1) {
            return Err(self.defined_twice(name, Some(first), None));
        }
        self.dialect.pass.take_over(name);
        self.dialect
            .pass
            .macros
            .insert(name, Arc::new(Macro { header: self.pass.statement, parameters, body: body.clone() }));
        Ok(Flow::Jump(body.end + 1))
    }

    fn call_sjasmplus_macro(&mut self, called: &Macro, statement: &Statement) -> Outcome<Flow> {
        let key = (self.pass.statement.0, called.header.0);
        let bindings = match self.dialect.bindings.get(&key) {
            Some(known) => known.clone(),
            None => {
                let bindings = Arc::new(self.bind(called, statement)?);
                self.dialect.bindings.entry(key).or_insert(bindings).clone()
            }
        };
        self.charge(4)?;
        let (outer_stamp, has_arguments) = (self.dialect.pass.defines.call_stamp, !bindings.is_empty());
        self.dialect.pass.calls.push((bindings, self.symbols.open_scope()));
        if has_arguments {
            self.dialect.pass.defines.call_stamp =
                self.dialect.stamps.after(Event::Call, outer_stamp, key.0, key.1);
            self.restamp();
        }
        let flow = self.nested(FrameKind::Macro(statement.head), |assembler| {
            let flow = assembler.run_lines(called.body.clone());
            if flow != Flow::Stop {
                assembler.define_end_label(called.body.end, Block::Macro);
            }
            flow
        });
        self.dialect.pass.calls.pop();
        if has_arguments {
            self.dialect.pass.defines.call_stamp = outer_stamp;
            self.restamp();
        }
        Ok(flow)
    }

    fn bind(&mut self, called: &Macro, statement: &Statement) -> Outcome<Bindings> {
        let (text, wanted) = (self.after_head(statement).to_vec(), called.parameters.len());
        self.charge(10 + text.len() + wanted * wanted / 8)?;
        let position = |name: &[u8]| called.parameters.iter().position(|known| **known == *name);
        let given = if text.is_empty() && wanted == 0 {
            Vec::new()
        } else {
            split_arguments(&text, |name| position(name).is_some())
        };
        // Only a first argument with a name makes a call by names; otherwise `=` is a comparison.
        let is_named = given.first().is_some_and(|(name, _)| name.is_some());
        let given = if is_named || given.iter().all(|(name, _)| name.is_none()) {
            given
        } else {
            split_arguments(&text, |_| false)
        };
        let mut texts: Vec<Option<Arc<[u8]>>> = vec![None; wanted.max(given.len())];
        for (index, (name, text)) in given.iter().enumerate() {
            match name.and_then(position).or((!is_named).then_some(index)).map(|place| &mut texts[place]) {
                Some(place @ None) => *place = Some(text[..].into()),
                _ => return Err(self.error("name each argument once, or name none")),
            }
        }
        if given.len() != wanted {
            let message = format!(
                "{} takes {}, but this call has {}",
                quote(&self.tree()[statement.head]),
                count(wanted, "argument"),
                given.len()
            );
            let error = Diagnostic::error(message)
                .at(statement.body)
                .related(self.lines[called.body.start as usize - 1].span, "defined here");
            return Err(self.report(if given.len() > wanted && wanted > 0 {
                error.help("`<` and `>` keep commas within one argument")
            } else {
                error
            }));
        }
        Ok(called.parameters.iter().cloned().zip(texts.into_iter().flatten()).collect())
    }

    /// `DUP`, `REPT` and `WHILE`.
    pub(super) fn repeat_block(&mut self, directive: S, arguments: List, end: LineId) -> Outcome<Flow> {
        let body = self.block_body(Block::Loop, end)?;
        let flow = self.nested(FrameKind::Block, |assembler| {
            let turned = if directive == S::Dup {
                assembler.turn_counted(arguments, &body)
            } else {
                assembler.turn_while(arguments, &body)
            };
            turned.unwrap_or(Flow::Next)
        });
        if flow == Flow::Stop {
            return Ok(flow);
        }
        if self.lines[body.end as usize].marker == Marker::Close(Block::Macro) {
            self.count_warning();
        }
        self.define_end_label(body.end, Block::Loop);
        Ok(Flow::Jump(body.end + 1))
    }

    fn repeat_count(&mut self, arguments: List) -> Outcome<i64> {
        self.required_within(arguments, 0, 0..=i32::MAX.into(), "a count")
    }

    fn turn_counted(&mut self, arguments: List, body: &LineRange) -> Outcome<Flow> {
        let count = self.repeat_count(arguments)?;
        let index = self
            .tree()
            .argument(arguments, 1)
            .map(|node| Ok((self.label_argument(arguments, 1)?, self.tree()[node].span)))
            .transpose()?;
        if let Some((reference, _)) = index {
            self.note_operator_label(reference);
        }
        let index = index.map(|(reference, span)| (self.slot_for(reference), span));
        for turn in 0..count {
            self.charge(1)?;
            if let Some((slot, span)) = index {
                self.define(slot, SymbolKind::Variable, Some(Value::Integer(turn)), Some(span))?;
            }
            if self.run_lines(body.clone()) == Flow::Stop {
                return Ok(Flow::Stop);
            }
        }
        Ok(Flow::Next)
    }

    fn turn_while(&mut self, arguments: List, body: &LineRange) -> Outcome<Flow> {
        let limit = self.optional_integer(arguments, 1)?.unwrap_or(crate::limits::WHILE_TURNS);
        for turn in 0.. {
            // The body may have changed a define that the condition holds.
            let header = self.enter_line(self.pass.line);
            let Kind::Directive(_, condition) = self.tree()[header].kind else { break };
            if self.charge(1).is_err() || !self.holds(condition)? {
                break;
            }
            if turn >= limit {
                return Err(self.report(
                    Diagnostic::error(format!("this loop turns more than {limit} times"))
                        .help("a second argument raises the limit"),
                ));
            }
            if self.run_lines(body.clone()) == Flow::Stop {
                return Ok(Flow::Stop);
            }
        }
        Ok(Flow::Next)
    }

    /// `.3 nop`
    pub(super) fn repeat_line(&mut self, arguments: List, end: LineId) -> Outcome<Flow> {
        let (count, text) = (self.repeat_count(arguments)?, self.required_string(arguments, 1)?);
        let repeated = self.parse_text(&text, self.dialect.pass.syntax.mode.with(Mode::FIRST_COLUMN, false));
        let end = end.min(self.pass.line + 1);
        Ok(self.nested(FrameKind::Block, |assembler| {
            let stops = (0..count).any(|_| {
                assembler.charge(1).is_err() || assembler.run_statement(repeated, end) == Flow::Stop
            });
            if stops { Flow::Stop } else { Flow::Next }
        }))
    }
}
