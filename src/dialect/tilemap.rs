//! A NEX file's tilemap screen, whose arguments are the same in both dialects.

use crate::assemble::{Assembler, Dialect};
use crate::diagnostic::Outcome;
use crate::output::nex::Screen;
use crate::syntax::List;

impl<D: Dialect> Assembler<'_, D> {
    pub(super) fn tilemap_screen(&mut self, values: List) -> Outcome<Screen> {
        let mut registers = [0; 4];
        for (index, register) in registers.iter_mut().enumerate() {
            *register = self.required_byte(values, index, 255, "a Next register's value")?;
        }
        Ok(Screen::Tilemap(registers))
    }
}
