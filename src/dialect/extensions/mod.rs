//! nexasm's own directives and functions, written once for any dialect that hosts them.

mod assets;
mod functions;

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::assemble::Dialect;
pub use functions::FUNCTION_NAMES;

#[derive(Default)]
pub struct Extensions {
    /// Pictures and compressed data, by their file and what was made of it.
    converted: FxHashMap<(PathBuf, &'static str), Arc<Vec<u8>>>,
}

pub trait Host: Dialect {
    fn extensions(&mut self) -> &mut Extensions;
    /// The Next's 8K page that a symbol's page means.
    fn ram_page(&self, page: i16) -> Option<i16>;
}
