//! One build, from options to files and diagnostics: chooses the dialect and runs the assembler.

mod build;

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use crate::assemble::Opened;
use crate::dialect::{Reading, assemble};
use crate::options::{Dialect, Options};
use crate::source::Files;
use crate::syntax::{Evidence, gather_evidence};
pub use build::Build;

/// Room for the deepest nesting that the limits allow, even in a debug build. Only what is used is touched.
const STACK_SIZE: usize = 128 << 20;

/// Assembles what `options` names.
pub fn build(options: &Options, files: &dyn Files) -> Build {
    std::thread::scope(|scope| {
        let work = || try_dialects(options, &RememberedInput { files, standard_input: OnceLock::new() });
        match std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Build::failure(format!("cannot start the assembler: {error}")),
        }
    })
}

fn try_dialects(options: &Options, files: &dyn Files) -> Build {
    let (mut plan, mut evidence) = (Vec::new(), Evidence::default());
    let mut best = build_once(options, files, |found| {
        (plan, evidence) = (readings(options, found), found);
        plan[0]
    });
    let mut chosen = plan.first().copied();
    for &reading in plan.iter().skip(1) {
        if best.succeeded() || best.report.was_cut_short {
            break;
        }
        let other = build_once(options, files, |_| reading);
        if other.report.errors < best.report.errors && !other.report.was_cut_short {
            (best, chosen) = (other, Some(reading));
        }
    }
    let looks_like = match chosen {
        Some(Reading::Klive) if evidence.sjasmplus > evidence.klive => Some("sjasmplus"),
        Some(Reading::Sjasmplus) if evidence.klive > evidence.sjasmplus => Some("klive"),
        _ => None,
    };
    if let (Some(other), Some(error)) = (looks_like, best.report.shown.iter_mut().find(|each| each.is_error))
    {
        error.notes.push(format!("help: this source looks like the other dialect; try `--dialect {other}`"));
    }
    best
}

fn build_once(options: &Options, files: &dyn Files, choose: impl FnOnce(Evidence) -> Reading) -> Build {
    match Opened::new(options, files) {
        Ok(opened) => {
            let reading = choose(gather_evidence(opened.first_text()));
            build::complete(assemble(options, opened, reading), options)
        }
        Err(message) => Build { missing: options.sources.clone(), ..Build::failure(message) },
    }
}

/// The ways to read the source, the likeliest first. The first that builds is taken.
fn readings(options: &Options, evidence: Evidence) -> Vec<Reading> {
    use Reading::{Klive, Listing, Sjasmplus};
    let is_named_klive =
        options.sources.iter().any(|source| source.to_string_lossy().to_lowercase().ends_with(".kz80.asm"));
    match options.dialect {
        Some(Dialect::Klive) => vec![Klive],
        Some(Dialect::Sjasmplus) => vec![Sjasmplus],
        None if options.as_sjasmplus => vec![Sjasmplus],
        None if is_named_klive || evidence.klive > evidence.sjasmplus => vec![Klive],
        None if evidence.sjasmplus > evidence.klive && evidence.ignores_columns => vec![Sjasmplus, Listing],
        None if evidence.sjasmplus > evidence.klive => vec![Sjasmplus],
        None if evidence.ignores_columns => vec![Klive, Listing],
        // With no `org`, sjasmplus starts at 0, where a NEX file can hold nothing.
        None if evidence.has_org || options.raw.is_some() && options.output.is_none() => {
            vec![Sjasmplus, Klive, Listing]
        }
        None => vec![Klive, Sjasmplus, Listing],
    }
}

/// Standard input can be read only once, but a second dialect may have to be tried on it.
struct RememberedInput<'a> {
    files: &'a dyn Files,
    standard_input: OnceLock<Result<Vec<u8>, String>>,
}

impl Files for RememberedInput<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path != Path::new("-") {
            return self.files.read(path);
        }
        let read = || self.files.read(path).map_err(|error| error.to_string());
        self.standard_input.get_or_init(read).clone().map_err(io::Error::other)
    }

    fn list(&self, folder: &Path) -> Vec<std::ffi::OsString> {
        self.files.list(folder)
    }
}
