//! `nexasm test`: runs a program's unit tests on the built-in machine. It reads a `Program`, and nothing of the
//! assembler.

mod code;
mod condition;
mod coverage;
mod explain;
mod inputs;
mod probes;
mod run;
mod summary;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use crate::diagnostic::Diagnostic;
use crate::machine::{self, Machine, Paging};
use crate::program::Program;
use code::Code;
pub use code::Entry;
pub use coverage::Measures;
use probes::Probes;
use run::{Failure, Runner};
pub use summary::{junit, profile};

pub struct Settings {
    /// T-states for each test.
    pub budget: u64,
    pub keeps_state: bool,
    pub counts_lines: bool,
    pub counts_routines: bool,
}

pub struct Verdict {
    pub name: String,
    pub tstates: u64,
    pub failure: Option<Diagnostic>,
}

/// The labels of DeZog's `UNITTEST_INITIALIZE`.
#[derive(Clone, Copy)]
struct Protocol {
    start: Entry,
    wrapper: Entry,
    call: Entry,
    success: Entry,
}

/// A program, loaded and ready to be tested.
pub struct Bench<'a> {
    code: Code<'a>,
    machine: Machine,
    paging: Paging<'a>,
    probes: Probes,
    protocol: Option<Protocol>,
    /// About the comments that look like checks and are none.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Bench<'a> {
    pub fn new(
        program: &'a Program,
        nex_file: Option<&[u8]>,
        rom: &[u8],
    ) -> Result<Bench<'a>, Box<Diagnostic>> {
        let (mut machine, paging) = machine::load(program, nex_file, rom).map_err(|offset| {
            let error =
                Diagnostic::error("the tests run on a Next with 1792K, and these bytes lie beyond that");
            Diagnostic { span: program.span_of_byte(offset), ..error }
        })?;
        let code = Code::new(program, &paging);
        let label = |name: &str| code.label(name);
        let protocol = (|| {
            let (start, wrapper) = (label("UNITTEST_START")?, label("UNITTEST_TEST_WRAPPER")?);
            Some(Protocol {
                start,
                wrapper,
                call: label("UNITTEST_CALL_ADDR")?,
                success: label("UNITTEST_TEST_READY_SUCCESS")?,
            })
        })();
        let guards = ["UNITTEST_STACK_BOTTOM", "UNITTEST_STACK"].into_iter().filter_map(label);
        let (probes, watches, warnings) =
            Probes::gather(program, &paging, protocol.map(|protocol| protocol.success), guards);
        machine.hardware.watches = Arc::new(watches);
        Ok(Bench { code, machine, paging, probes, protocol, warnings })
    }

    /// In the order of the source.
    pub fn tests(&self) -> Vec<Entry> {
        self.code.tests()
    }

    pub fn name_of(&self, test: Entry) -> String {
        self.code.name_of(test)
    }

    pub fn run(&self, tests: &[Entry], settings: &Settings) -> (Vec<Verdict>, Measures) {
        // The start routine gives the same machine every time, so it runs once.
        let mut first = Runner::new(self, self.machine.clone(), settings);
        let start_failure = self.protocol.and_then(|protocol| first.run(protocol.start).err());
        let verdict = |test: Entry, tstates, failure: Option<&Failure>| {
            let name = self.name_of(test);
            Verdict {
                failure: failure
                    .map(|failure| explain::explain(self, &name, test, failure, start_failure.is_some())),
                name,
                tstates,
            }
        };
        if let Some(failure) = &start_failure {
            return (tests.iter().map(|&test| verdict(test, 0, Some(failure))).collect(), first.measures);
        }
        let run_one = |runner: &mut Runner, test| {
            let outcome = runner.run(test);
            verdict(test, runner.elapsed(), outcome.err().as_deref())
        };
        if settings.keeps_state {
            return (tests.iter().map(|&test| run_one(&mut first, test)).collect(), first.measures);
        }

        let next = AtomicUsize::new(0);
        let work = || {
            let (mut runner, mut verdicts) = (Runner::new(self, first.machine.clone(), settings), Vec::new());
            while let (index, Some(&test)) = {
                let index = next.fetch_add(1, Relaxed);
                (index, tests.get(index))
            } {
                runner.machine.restore(&first.machine);
                verdicts.push((index, run_one(&mut runner, test)));
            }
            (verdicts, runner.measures)
        };
        let results: Vec<_> = thread::scope(|scope| {
            let others =
                thread::available_parallelism().map_or(1, usize::from).min(tests.len()).saturating_sub(1);
            let others: Vec<_> =
                (0..others).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            let own = work();
            others
                .into_iter()
                .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .chain([own])
                .collect()
        });
        let (mut verdicts, mut measures) = (Vec::new(), first.measures);
        for (some, more) in results {
            verdicts.extend(some);
            measures.add(more);
        }
        verdicts.sort_by_key(|&(index, _)| index);
        (verdicts.into_iter().map(|(_, verdict)| verdict).collect(), measures)
    }
}
