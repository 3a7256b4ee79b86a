//! Doubts about a program that assembles: will its bytes load, and start?

mod entry;
mod finding;
mod nex_build;
mod nex_file;
mod overlap;
mod unsaved;

pub use finding::{Finding, Findings, Severity};
pub use nex_build::{nex_warnings, stack_warning};
pub use nex_file::{judge_nex, loaders};
pub use overlap::overlaps;
pub use unsaved::{banks_left_out, unsaved_bytes};
