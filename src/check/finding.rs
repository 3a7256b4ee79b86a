//! What is wrong with a file, whoever made it.

use std::fmt::Display;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file is damaged or cannot load.
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

pub struct Finding {
    pub severity: Severity,
    /// A stable name for scripts.
    pub code: &'static str,
    pub offset: usize,
    pub message: String,
    /// The Next's RAM that it is about, by which a build finds the line at fault.
    pub ram: Range<usize>,
}

#[derive(Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn error(&mut self, code: &'static str, offset: usize, message: impl Display) {
        self.0.push(Finding {
            severity: Severity::Error,
            code,
            offset,
            message: message.to_string(),
            ram: 0..0,
        });
    }

    pub fn warning(&mut self, code: &'static str, offset: usize, message: impl Display) {
        self.warning_about(0..0, code, offset, message);
    }

    pub fn warning_about(
        &mut self,
        ram: Range<usize>,
        code: &'static str,
        offset: usize,
        message: impl Display,
    ) {
        self.0.push(Finding { severity: Severity::Warning, code, offset, message: message.to_string(), ram });
    }
}
