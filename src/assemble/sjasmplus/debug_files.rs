//! The directives that describe a program to debuggers and to other builds.

use crate::assemble::{Assembler, Outcome};
use crate::syntax::{List, SjasmplusDirective as S};

impl Assembler<'_> {
    pub(super) fn debug_directive(&mut self, _: S, _: List) -> Outcome {
        Ok(())
    }
}

#[derive(Default)]
pub struct DebugFiles;
