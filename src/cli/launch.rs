//! `--run COMMAND`: starts an emulator on the output.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::str::FromStr;
use std::{env, fmt};

use super::write::{plain_reason, quoted};

/// A program and its arguments. It is `FromStr`, so clap refuses a malformed one before any build.
#[derive(Clone, Debug)]
pub struct RunCommand {
    program: String,
    arguments: Vec<String>,
}

#[derive(Debug)]
pub enum LaunchError {
    Empty,
    UnclosedQuote(char),
    NotStarted { program: String, error: io::Error },
    Failed { program: String, status: ExitStatus },
}

impl fmt::Display for LaunchError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("the command names no program"),
            Self::UnclosedQuote(quote) => write!(f, "the command has a {quote} that is never closed"),
            Self::NotStarted { program, error } if error.kind() == ErrorKind::NotFound => {
                write!(f, "cannot run {}: no such program", quoted(program))
            }
            Self::NotStarted { program, error } => {
                write!(f, "cannot run {}: {}", quoted(program), plain_reason(error))
            }
            Self::Failed { program, status } => write!(f, "{} failed ({status})", quoted(program)),
        }
    }
}

impl std::error::Error for LaunchError {}

impl FromStr for RunCommand {
    type Err = LaunchError;

    fn from_str(text: &str) -> Result<Self, LaunchError> {
        let mut words = split_words(text)?.into_iter();
        let program = words.next().filter(|program| !program.is_empty()).ok_or(LaunchError::Empty)?;
        Ok(RunCommand { program, arguments: words.collect() })
    }
}

/// Either kind of quote keeps spaces in a word. A backslash is always itself, for Windows's paths.
fn split_words(text: &str) -> Result<Vec<String>, LaunchError> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    for c in text.chars() {
        match open_quote {
            Some(quote) if c == quote => open_quote = None,
            None if c == '"' || c == '\'' => {
                open_quote = Some(c);
                word.get_or_insert_default();
            }
            None if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    open_quote.map_or(Ok(words), |quote| Err(LaunchError::UnclosedQuote(quote)))
}

/// Rust's own search skips the current folder, and supplies no ending but `.exe`.
fn find_as_cmd_does(program: &str, folders: impl Iterator<Item = PathBuf>) -> Option<PathBuf> {
    const ENDINGS: [&str; 4] = [".com", ".exe", ".bat", ".cmd"];
    let has_ending = ENDINGS.iter().any(|ending| program.to_ascii_lowercase().ends_with(ending));
    let endings = if has_ending { &[""][..] } else { &ENDINGS };
    let searched = if program.contains(['/', '\\']) { 1 } else { usize::MAX };
    let within =
        |folder: PathBuf| endings.iter().map(move |ending| folder.join(format!("{program}{ending}")));
    folders.take(searched).flat_map(within).find(|path| path.is_file())
}

impl RunCommand {
    /// Runs the program on `output` and waits for it to end.
    pub fn run(&self, output: &Path) -> Result<(), LaunchError> {
        let status = self.command(output).status().map_err(|error| self.not_started(error))?;
        if status.success() {
            Ok(())
        } else {
            Err(LaunchError::Failed { program: self.program.clone(), status })
        }
    }

    fn command(&self, output: &Path) -> Command {
        let found = cfg!(windows).then(|| {
            let folders = env::var_os("PATH").unwrap_or_default();
            find_as_cmd_does(&self.program, std::iter::once(".".into()).chain(env::split_paths(&folders)))
        });
        let mut command = Command::new(found.flatten().unwrap_or_else(|| self.program.clone().into()));
        let looks_like_option = output.to_string_lossy().starts_with('-');
        let output = if looks_like_option { &Path::new(".").join(output) } else { output };
        command.args(&self.arguments).arg(output);
        command
    }

    fn not_started(&self, error: io::Error) -> LaunchError {
        LaunchError::NotStarted { program: self.program.clone(), error }
    }
}

/// The emulator that `--watch` keeps running on the latest good build. Dropping it ends the program.
#[derive(Default)]
pub struct Emulator(Option<Child>);

impl Emulator {
    /// Ends the last run, if it is still going, and starts another without waiting for it.
    pub fn restart(&mut self, command: &RunCommand, output: &Path) -> Result<(), LaunchError> {
        self.stop();
        self.0 = Some(command.command(output).spawn().map_err(|error| command.not_started(error))?);
        Ok(())
    }

    pub fn stop(&mut self) {
        let Some(mut child) = self.0.take() else { return };
        // Ending a batch file would leave the emulator that it started.
        if cfg!(windows) && matches!(child.try_wait(), Ok(None)) {
            let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &child.id().to_string()]).output();
        }
        // The wait lets go of the old window and debugger port before the next run asks for them.
        if child.kill().is_ok() {
            let _ = child.wait();
        }
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.stop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> RunCommand {
        text.parse().unwrap()
    }

    #[test]
    fn splits_at_spaces_outside_quotes() {
        let words = split_words(r#" "C:\Program Files\CSpect.exe"  -mmc='sd card\' "" "it's" $HOME;* "#);
        assert_eq!(words.unwrap(), [r"C:\Program Files\CSpect.exe", r"-mmc=sd card\", "", "it's", "$HOME;*"]);
    }

    #[test]
    fn refuses_a_malformed_command() {
        let error = |text: &str| text.parse::<RunCommand>().unwrap_err().to_string();
        assert_eq!(error("  "), "the command names no program");
        assert_eq!(error("'' -w3"), "the command names no program");
        assert_eq!(error("cspect \"-w3"), "the command has a \" that is never closed");
    }

    #[test]
    fn the_output_is_one_last_argument_and_never_an_option() {
        let arguments = |output: &str| -> Vec<std::path::PathBuf> {
            parse("cspect -w3").command(Path::new(output)).get_args().map(Into::into).collect()
        };
        assert_eq!(arguments("my game; 2.nex"), ["-w3", "my game; 2.nex"].map(Path::new));
        assert_eq!(arguments("-x.nex"), ["-w3", "./-x.nex"].map(Path::new));
    }

    #[test]
    fn windows_looks_in_each_folder_for_each_ending() {
        let root = tempfile::TempDir::new().unwrap();
        let folders = ["here", "path"].map(|name| root.path().join(name));
        for (folder, name) in [(0, "start.cmd"), (0, "emu.2"), (1, "start.exe"), (1, "emu.2.exe")] {
            std::fs::create_dir_all(&folders[folder]).unwrap();
            std::fs::write(folders[folder].join(name), "").unwrap();
        }
        let find = |program| find_as_cmd_does(program, folders.iter().cloned());
        assert_eq!(find("start"), Some(folders[0].join("start.cmd")));
        assert_eq!(find("start.exe"), Some(folders[1].join("start.exe")));
        assert_eq!(find("emu.2"), Some(folders[1].join("emu.2.exe")));
        assert_eq!(find("./start.exe"), None);
    }

    #[test]
    fn reports_a_missing_program() {
        let error = parse("no-such-emulator -w3").run(Path::new("game.nex")).unwrap_err();
        assert_eq!(error.to_string(), "cannot run `no-such-emulator`: no such program");
    }

    #[cfg(unix)]
    #[test]
    fn waits_for_the_program_and_reports_its_failure() {
        let command = parse("sh -c 'exit $0'");
        assert!(command.run(Path::new("0")).is_ok());
        assert_eq!(command.run(Path::new("3")).unwrap_err().to_string(), "`sh` failed (exit status: 3)");
    }

    #[cfg(unix)]
    #[test]
    fn a_restart_ends_the_last_run() {
        let is_alive = |id: u32| parse("sh -c 'kill -0 $0 2>&-'").run(Path::new(&id.to_string())).is_ok();
        let mut emulator = Emulator::default();
        let [first, second] = [(); 2].map(|()| {
            emulator.restart(&parse("sleep"), Path::new("600")).unwrap();
            emulator.0.as_ref().unwrap().id()
        });
        assert_eq!((is_alive(first), is_alive(second)), (false, true));
        drop(emulator);
        assert!(!is_alive(second));
    }
}
