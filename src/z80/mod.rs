//! Z80 and Z80N operands, encodings and timings. Pure functions: no assembler state.

mod encode;
mod encoding;
mod fake;
mod flags;
mod forms;
mod load;
mod mnemonic;
mod operand;

pub use encode::encode;
pub use encoding::{Encoding, FieldKind, FieldProblem, InstructionSet};
pub use fake::expand_fake;
pub use flags::{FLAG_NAMES, changed_flags};
pub use forms::describe_operands;
#[cfg(test)]
pub use forms::every_operand;
pub use mnemonic::Mnemonic;
pub use operand::{Condition, Operand, Register};
