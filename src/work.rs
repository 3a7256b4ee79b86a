//! The one budget that all work is charged to, which is what stops an endless source.

use crate::diagnostic::Diagnostic;

pub struct Work {
    /// Negative once the budget is spent.
    left: i64,
    limit: u64,
}

impl Work {
    pub fn new(limit: u64) -> Work {
        Work { left: limit.try_into().unwrap_or(i64::MAX), limit }
    }

    /// For small amounts, which the next [`Work::allows`] will notice.
    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.left -= steps as i64;
    }

    /// Counts the steps, and says whether the build may go on.
    #[inline]
    pub fn allows(&mut self, steps: usize) -> bool {
        self.left = self.left.saturating_sub_unsigned(steps as u64);
        self.left >= 0
    }

    pub fn stop(&mut self) {
        self.left = -1;
    }

    /// The count itself, for an interpreter that keeps it while it runs.
    #[cfg(feature = "lua")]
    pub fn left(&mut self) -> &mut i64 {
        &mut self.left
    }

    pub fn exhausted(&self) -> Diagnostic {
        Diagnostic::error(format!("the build takes more than the limit of {} steps of work", self.limit))
            .help("look for a loop that never ends; `--max-work` raises the limit")
    }
}
