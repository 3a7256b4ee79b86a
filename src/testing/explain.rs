//! A failed test as a diagnostic: the line, the values, the registers and the chain of calls.

use super::probes::Source;
use super::run::{Cause, Failure, Position};
use super::{Bench, Entry};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Of a longer chain, the two ends are shown.
const LONGEST_CHAIN: usize = 10;

pub fn explain(bench: &Bench, name: &str, test: Entry, failure: &Failure, is_in_start: bool) -> Diagnostic {
    let (code, program) = (&bench.code, bench.code.program);
    let span = |line| program.span_of_line(line).unwrap_or_default();
    let source_of = |position: Position| {
        let origin = code.instructions.get(&position.spot)?;
        Some(Source { span: span(origin.line), call: (origin.site != origin.line).then_some(origin.site) })
    };
    let (here, last) = (failure.position, failure.previous);
    let (mut label, mut related, mut help) = (String::new(), Vec::<(Span, String)>::new(), None);
    let (what, source) = match &failure.cause {
        Cause::Assertion(text, sides, source) => {
            let what = if text.is_empty() {
                "it has come to an `ASSERTION`".into()
            } else {
                format!("`{text}` does not hold")
            };
            label = sides.join(", and ");
            (if sides.is_empty() { what } else { format!("{what}: {label}") }, Some(*source))
        }
        Cause::Touch(touch) => {
            let (watch, verb) =
                (&bench.probes.watches[touch.watch], if touch.is_write { "writes" } else { "reads" });
            related.push((
                watch.source.span,
                if watch.guards_stack { "the stack is set aside here" } else { "watched here" }.into(),
            ));
            let why = if watch.guards_stack { "beyond the end of the stack" } else { "which is watched" };
            (format!("it {verb} ${:04X}, {why}", touch.address), source_of(last))
        }
        Cause::MissingRom => {
            let is_interrupt = failure
                .frames
                .last()
                .is_some_and(|frame| frame.is_interrupt && frame.target.spot == here.spot);
            help = Some(if is_interrupt {
                "keep interrupts off, handle them in mode 2, or give a ROM with `--rom FILE`"
            } else {
                "`--rom FILE` gives one; if no call was meant, look for a `push` without its `pop`"
            });
            (
                format!(
                    "{} into the ROM at ${:04X}, and there is none",
                    if is_interrupt { "an interrupt goes" } else { "it runs" },
                    here.address
                ),
                source_of(last),
            )
        }
        Cause::Halted => ("it halts with interrupts off, which is for ever".into(), source_of(last)),
        Cause::OverBudget(budget) => {
            help = Some("look for a loop that never ends; `--max-tstates` raises the limit");
            (format!("it still runs after {budget} T-states"), source_of(here).or(source_of(last)))
        }
    };
    let subject = if is_in_start { "fails in the start routine" } else { "fails" };
    let mut error = Diagnostic::error(format!("test `{name}` {subject}: {what}"))
        .at(source.map_or(span(test.line), |source| source.span));
    if matches!(failure.cause, Cause::Assertion(..)) {
        error = error.label(label);
    }
    related
        .extend(source.and_then(|source| source.call).map(|call| (span(call), "in this macro call".into())));
    if source.is_none() {
        error = error.note(format!(
            "the last instruction, at {}, is on no line of the source",
            code.describe(last.spot, last.address)
        ));
    }

    // The outermost call is the test's own.
    let mut chain: Vec<_> = failure.frames.iter().skip(1).rev().collect();
    if chain.len() > LONGEST_CHAIN {
        let hidden = chain.drain(LONGEST_CHAIN / 2..chain.len() - LONGEST_CHAIN / 2).count();
        error = error.note(format!("{hidden} more calls lie between those shown"));
    }
    for frame in chain {
        let target = code.describe(frame.target.spot, frame.target.address);
        let label = if frame.is_interrupt {
            format!("interrupted here, for `{target}`")
        } else {
            format!("`{target}` is called here")
        };
        let place = code.instructions.get(&frame.caller.spot).map(|origin| (span(origin.site), label));
        related.extend(place.filter(|place| Some(place.0) != error.span && related.last() != Some(place)));
    }
    error.related = related;
    let notes =
        failure.registers.iter().cloned().chain(failure.log.iter().map(|line| format!("log: {line}")));
    let error = notes.fold(error, Diagnostic::note);
    help.into_iter().fold(error, Diagnostic::help)
}
