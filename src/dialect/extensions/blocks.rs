//! The blocks that are open, and what cannot stand in them.

use super::Host;
use crate::assemble::Assembler;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::limits;
use crate::program::LineId;
use crate::syntax::Extension;

pub struct OpenBlock {
    opener: Extension,
    line: LineId,
}

impl<D: Host> Assembler<'_, D> {
    pub(super) fn open_own_block(&mut self, opener: Extension) -> Outcome {
        if self.dialect.extensions().open.len() >= limits::NESTING_DEPTH {
            return Err(self.exceed("blocks are nested deeper", limits::NESTING_DEPTH));
        }
        self.dialect.extensions().open.push(OpenBlock { opener, line: self.pass.line });
        self.charge(20)
    }

    pub(super) fn close_own_block(&mut self, closer: Extension) -> Outcome {
        let open = &self.dialect.extensions().open;
        let Some(at) = open.iter().rposition(|block| block.opener.closer() == Some(closer)) else {
            return Err(self.error(format!("{} closes nothing", self.quoted_body())));
        };
        self.abandon_blocks(at + 1);
        self.dialect.extensions().open.pop().map_or(Ok(()), |block| self.finish_block(&block))
    }

    /// At the end of the source.
    pub(in crate::dialect) fn close_own_blocks(&mut self) {
        self.abandon_blocks(0);
    }

    fn abandon_blocks(&mut self, keep: usize) {
        for block in self.dialect.extensions().open.split_off(keep).into_iter().rev() {
            let closer = block.opener.closer().map(Extension::name).unwrap_or_default();
            let error = Diagnostic::error(format!("this block has no `{closer}`"));
            self.report_placed(Diagnostic { span: self.span_of_line(block.line), ..error });
            let _ = self.finish_block(&block);
        }
    }

    fn finish_block(&mut self, block: &OpenBlock) -> Outcome {
        self.close_compressed(block.line)
    }

    /// For a directive that sets the address or the page.
    pub(in crate::dialect) fn check_can_move(&mut self) -> Outcome {
        self.refuse_in_block(|_| true, "this would move the address or change the page")
    }

    /// For a directive that reads or saves memory.
    pub(in crate::dialect) fn check_memory_is_real(&mut self) -> Outcome {
        let is_scratch = self.memory.is_scratch();
        self.refuse_in_block(|_| is_scratch, "memory cannot be read or saved here")
    }

    fn refuse_in_block(&mut self, applies: impl Fn(Extension) -> bool, what: &str) -> Outcome {
        let Some(&OpenBlock { opener, line }) =
            self.dialect.extensions().open.iter().rfind(|block| applies(block.opener))
        else {
            return Ok(());
        };
        let error = Diagnostic::error(format!("{what}, inside `{}`", opener.name()));
        Err(self.report(error.related(self.lines[line as usize].span, "the block starts here")))
    }
}
