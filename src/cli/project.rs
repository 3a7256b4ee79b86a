//! `nexasm` and `nexasm test` with no source: the builds of `nexasm.toml`.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use super::args::{Arguments, BuildArgs, Command, NO_COMMAND, refuse};
use super::write::plain_reason;
use super::{build, test};
use crate::diagnostic::{Diagnostic, Report};
use crate::options::Options;
use crate::project::{self, Entry, FILE_NAME};
use crate::source::{Disk, Files, SourceMap, decode};

pub fn is_here() -> bool {
    Path::new(FILE_NAME).is_file()
}

fn command_line(first: &str, args: &[String], more: &[OsString]) -> Vec<OsString> {
    ["nexasm", first]
        .into_iter()
        .chain(args.iter().map(String::as_str))
        .map(OsString::from)
        .chain(more.iter().cloned())
        .collect()
}

/// What one build's `args` ask for.
pub fn options(args: &[String]) -> Result<Options, String> {
    let arguments =
        Arguments::read(command_line(NO_COMMAND, args, &[])).map_err(|error| match error.use_stderr() {
            true => {
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
            }
            false => "`--help` and `--version` build nothing".to_owned(),
        })?;
    arguments.build.options()
}

/// Each build's arguments followed by `more`, once all of them are known to be right.
fn read(first: &str, more: &[OsString], flags: &BuildArgs) -> Option<Vec<Arguments>> {
    let mut sources = SourceMap::default();
    let entries =
        entries(&mut sources).map_err(|error| build::show_report(flags, &Report::of(*error), &sources));
    let whole = |entry: &Entry| {
        Arguments::read(command_line(first, &entry.args, more)).unwrap_or_else(|error| error.exit())
    };
    Some(entries.ok()?.iter().map(whole).collect())
}

fn entries(sources: &mut SourceMap) -> Result<Vec<Entry>, Box<Diagnostic>> {
    let cannot = |reason: String| Diagnostic::error(format!("cannot read `{FILE_NAME}`: {reason}"));
    let bytes = Disk.read(Path::new(FILE_NAME)).map_err(|error| cannot(plain_reason(&error)))?;
    let file =
        sources.add(FILE_NAME.into(), decode(bytes).map_err(|reason| cannot(reason.to_string()))?, false);
    let entries = project::read(&sources.file(file).text)?;
    for entry in &entries {
        options(&entry.args).map_err(|message| entry.error(message))?;
    }
    Ok(entries)
}

/// In order, up to the first that fails. `more` are the words that `flags` were read from.
pub fn build(more: &[OsString], flags: &BuildArgs) -> ExitCode {
    let Some(builds) = read(NO_COMMAND, more, flags) else { return ExitCode::FAILURE };
    if builds.len() > 1 && builds.iter().any(|each| each.build.watch) {
        refuse(format!("`--watch` follows one build, but `{FILE_NAME}` has {}; name a source", builds.len()));
    }
    builds
        .iter()
        .map(|each| build::run(&each.build))
        .find(|&status| status != ExitCode::SUCCESS)
        .unwrap_or(ExitCode::SUCCESS)
}

pub fn test(more: &[OsString], flags: &BuildArgs) -> ExitCode {
    let Some(builds) = read("test", more, flags) else { return ExitCode::FAILURE };
    let tests = builds.iter().filter_map(|each| match &each.command {
        Some(Command::Test(arguments)) => Some(&**arguments),
        _ => None,
    });
    test::run_each(tests.collect())
}
