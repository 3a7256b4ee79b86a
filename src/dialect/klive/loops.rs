//! The Klive dialect's loops and procedures, each turn of which is a scope.

use super::Assembler;
use super::scopes::Purpose;
use crate::assemble::{Flow, FrameKind, LineRange, operators};
use crate::diagnostic::{Diagnostic, Outcome, quote};
use crate::limits::KLIVE_LOOP_TURNS;
use crate::program::{LineId, SymbolKind, Value};
use crate::syntax::{BinaryOp, Block, Directive, Kind, KliveDirective as K, List, Marker, NodeId, Reference};

/// What decides how often a loop turns.
enum Plan {
    Count(i64),
    While(List),
    Until,
    For { variable: Reference, node: NodeId, next: Value, last: f64, step: Value },
}

impl Assembler<'_> {
    pub(super) fn run_loop(&mut self, directive: K, arguments: List, end: LineId) -> Outcome<Flow> {
        let Marker::Open(block) = Directive::Klive(directive).marker() else { return Ok(Flow::Next) };
        let body = self.block_body(block, end)?;
        let flow = match self.plan_loop(block, arguments) {
            Ok(plan) => self
                .nested(FrameKind::Block, |assembler| assembler.turn_loop(plan, &body).unwrap_or(Flow::Next)),
            Err(_) => Flow::Next,
        };
        Ok(if flow == Flow::Stop { flow } else { Flow::Jump(body.end + 1) })
    }

    fn plan_loop(&mut self, block: Block, arguments: List) -> Outcome<Plan> {
        match block {
            Block::Loop => return Ok(Plan::Count(self.required_integer(arguments, 0)?)),
            Block::While => return Ok(Plan::While(arguments)),
            Block::Repeat => return Ok(Plan::Until),
            _ => {}
        }
        let (variable, node) = (self.label_argument(arguments, 0)?, self.tree()[arguments][0]);
        if let Some(id) = self.find_in_scopes(variable).filter(|&id| self.symbols.is_defined(id)) {
            let error = Diagnostic::error(format!(
                "a loop needs a new name, but {} is in use",
                quote(&self.tree()[variable.name])
            ));
            let place = self.symbols[id].line.and_then(|line| self.span_of_line(line));
            return Err(self.report(
                place.into_iter().fold(error.at(self.tree()[node].span), |error, span| {
                    error.related(span, "defined here")
                }),
            ));
        }
        let mut number = |index: usize| {
            let Some(node) = self.tree().argument(arguments, index) else { return Ok(Value::Integer(1)) };
            let value = self.value(node)?;
            self.integer_from(&value, node).map(|_| value)
        };
        let (next, last, step) = (number(1)?, number(2)?.real().unwrap_or(0.0), number(3)?);
        if step.real() == Some(0.0) {
            return Err(self.error_at(self.tree()[arguments][3], "a loop's step cannot be 0"));
        }
        Ok(Plan::For { variable, node, next, last, step })
    }

    fn turn_loop(&mut self, mut plan: Plan, body: &LineRange) -> Outcome<Flow> {
        let outer = self.dialect.pass.scopes.len();
        for turn in 1.. {
            if turn > KLIVE_LOOP_TURNS
                && !matches!(plan, Plan::Count(count) if turn > count)
                && !matches!(plan, Plan::For { .. })
            {
                return Err(self.error(format!("this loop turns more than {KLIVE_LOOP_TURNS} times")));
            }
            self.charge(2)?;
            self.open_level(None, Some(Purpose::Turn(turn)));
            let flow = self.one_turn(&mut plan, turn, body);
            self.dialect.pass.scopes.truncate(outer);
            match flow? {
                Flow::Stop => return Ok(Flow::Stop),
                Flow::Break => break,
                _ => {}
            }
        }
        Ok(Flow::Next)
    }

    /// `Break` once the loop is over.
    fn one_turn(&mut self, plan: &mut Plan, turn: i64, body: &LineRange) -> Outcome<Flow> {
        let goes_on = match plan {
            Plan::Count(count) => turn <= *count,
            Plan::While(condition) => self.holds(*condition)?,
            Plan::Until => true,
            Plan::For { variable, node, next, last, step } => {
                let (now, is_rising) = (next.real().unwrap_or(0.0), step.real() > Some(0.0));
                let goes_on = if is_rising { now <= *last } else { now >= *last };
                if goes_on {
                    let slot = self.claim_in_scope(*variable);
                    self.define(
                        slot,
                        SymbolKind::Variable,
                        Some(next.clone()),
                        Some(self.tree()[*node].span),
                    )?;
                    *next = self.checked(operators::binary(BinaryOp::Add, next, step), *node)?;
                }
                goes_on
            }
        };
        if !goes_on {
            return Ok(Flow::Break);
        }
        let flow = self.run_body(body);
        let is_over = flow != Flow::Break
            && flow != Flow::Stop
            && matches!(plan, Plan::Until)
            && self.until_holds(body.end)?;
        Ok(if is_over { Flow::Break } else { flow })
    }

    /// Runs a block's lines. The label on its last line belongs to its scope.
    #[inline]
    pub(super) fn run_body(&mut self, body: &LineRange) -> Flow {
        let flow = self.run_lines(body.clone());
        if self.tree()[self.lines[body.end as usize].statement].label.is_some() {
            self.define_closing_label(body.end);
        }
        flow
    }

    fn until_holds(&mut self, line: LineId) -> Outcome<bool> {
        let opener = (self.pass.line, self.pass.statement);
        let until = self.enter_line(line);
        let holds = match self.tree()[until].kind {
            Kind::Directive(_, condition) => self.holds(condition),
            Kind::Invalid { error, .. } => Err(self.report(self.tree().remarks[error as usize].clone())),
            _ => Ok(true),
        };
        (self.pass.line, self.pass.statement) = opener;
        holds
    }

    pub(super) fn run_procedure(&mut self, end: LineId) -> Outcome<Flow> {
        let body = self.block_body(Block::Proc, end)?;
        let flow = self.run_in_scope(FrameKind::Block, None, &body);
        Ok(if flow == Flow::Stop { flow } else { Flow::Jump(body.end + 1) })
    }

    pub(super) fn run_in_scope(
        &mut self,
        kind: FrameKind,
        purpose: Option<Purpose>,
        body: &LineRange,
    ) -> Flow {
        let outer = self.dialect.pass.scopes.len();
        self.open_level(None, purpose);
        let flow = self.nested(kind, |assembler| assembler.run_body(body));
        self.dialect.pass.scopes.truncate(outer);
        flow
    }

    pub(super) fn leave_turn(&mut self, directive: K) -> Outcome<Flow> {
        match self.dialect.pass.scopes.last().and_then(|level| level.purpose) {
            Some(Purpose::Turn(_)) => Ok(if directive == K::Break { Flow::Break } else { Flow::Continue }),
            _ => Err(self.error(format!("{} has to stand directly in a loop", self.quoted_body()))),
        }
    }

    /// `$cnt`
    #[inline]
    pub(super) fn loop_counter(&mut self, node: NodeId) -> Outcome<i64> {
        let turn = self.dialect.pass.scopes.iter().rev().find_map(|level| match level.purpose {
            Some(Purpose::Turn(turn)) => Some(turn),
            _ => None,
        });
        turn.ok_or_else(|| self.error_at(node, "`$cnt` counts the turns of a loop, but this is in none"))
    }
}
