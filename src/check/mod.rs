//! Doubts about a program that assembles: will its bytes load, and start?

mod nex;
mod overlap;

pub use nex::{banks_left_out, unwritten_entry};
pub use overlap::overlaps;
