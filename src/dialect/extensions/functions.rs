//! `page()`, `bank()` and `tstates()`.

use super::Host;
use crate::assemble::Assembler;
use crate::diagnostic::{Outcome, count, quote};
use crate::syntax::{Aspect, List, NodeId};

impl<D: Host> Assembler<'_, D> {
    /// Calls the function with this lower-case name; `None` if there is none.
    pub(in crate::dialect) fn own_function(
        &mut self,
        name: &[u8],
        arguments: List,
        node: NodeId,
    ) -> Outcome<Option<i64>> {
        let mut ask = |aspect, wanted: usize, index: usize| {
            if arguments.len() != wanted {
                return Err(self.error_at(node, format!("{} takes {}", quote(name), count(wanted, "label"))));
            }
            let label = self.label_argument(arguments, index)?;
            self.ask_about(aspect, label, self.tree()[arguments][index])
        };
        Ok(Some(match name {
            b"page" | b"bank" => {
                let (page, address) = (ask(Aspect::Page, 1, 0)?, ask(Aspect::Value, 1, 0)?);
                let page = self
                    .dialect
                    .next_page(page as i16, address as u16)
                    .ok_or_else(|| self.error_at(node, "this label is in no bank of RAM"))?;
                if name == b"bank" { page / 2 } else { page }.into()
            }
            b"tstates" => -ask(Aspect::Tstates, 2, 0)? + ask(Aspect::Tstates, 2, 1)?,
            _ => return Ok(None),
        }))
    }
}
