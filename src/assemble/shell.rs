//! Programs that the source runs. Each waits until a later line could tell, so that one at the end of a source
//! runs only after a good build, with all its files written.

use super::{Assembler, Dialect, Outcome};
use crate::diagnostic::Diagnostic;

pub struct Command {
    pub text: String,
    /// An error at its line, with no message yet.
    place: Diagnostic,
}

impl<D: Dialect> Assembler<'_, D> {
    pub fn check_shell_is_allowed(&mut self) -> Outcome {
        if self.options.shell.is_none() {
            let error = Diagnostic::error("this runs a program, which needs `--allow-shell`");
            return Err(self.report(error.help("pass it only for a source that you trust")));
        }
        // A pass that is only tried would run it for nothing.
        self.counts_passes = true;
        self.charge(1_000)
    }

    pub fn queue_command(&mut self, text: String) {
        let place = self.place(Diagnostic::error(""));
        self.pass.commands.push(Command { text, place });
    }

    /// Before a file is read or begun: runs the waiting commands, with the files saved so far on the disk.
    #[inline]
    pub fn run_waiting_commands(&mut self) {
        if !self.pass.commands.is_empty() {
            self.run_commands();
        }
    }

    #[cold]
    fn run_commands(&mut self) {
        for Command { text, place } in std::mem::take(&mut self.pass.commands) {
            let Some(shell) = self.options.shell.filter(|_| self.diagnostics.errors() == 0) else { return };
            let mut saved: Vec<_> = self.script_files.drain(..).collect();
            // Before the last pass, what is saved has no values yet.
            if self.pass.is_emitting {
                saved.extend(self.pass.saves.files.drain(..));
            }
            let is_ours = |path: &&_| self.written_early.contains_key(*path);
            let inputs: Vec<_> = self.finder.inputs.iter().filter(|path| !is_ours(path)).cloned().collect();
            let outcome = shell(&text, &saved, &inputs);
            self.written_early.extend(saved);
            self.finder.forget_contents();
            self.has_run_commands = true;
            if let Err(message) = outcome {
                self.diagnostics.abandon(Diagnostic { message, ..place });
                self.work.stop();
                return;
            }
        }
    }
}
