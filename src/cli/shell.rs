//! Running the commands of `SHELLEXEC`.

use std::path::PathBuf;
use std::process::Command;

use super::write::write_all;

pub fn write_and_run(command: &str, files: &[(PathBuf, Vec<u8>)], inputs: &[PathBuf]) -> Result<(), String> {
    write_all(files, inputs).map_err(|error| error.to_string())?;
    run_in_shell(command)
}

pub fn run_in_shell(command: &str) -> Result<(), String> {
    let (shell, switch) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    match Command::new(shell).args([switch, command]).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{command}` failed with {status}")),
        Err(error) => Err(format!("cannot run `{command}`: {error}")),
    }
}
