//! A build of files that are only in memory.

use std::io;
use std::path::Path;

use nexasm::{Dialect, Files, Options};

/// Low, so that endless loops do not slow the search.
const WORK: u64 = 50_000;

/// Every name but `main.asm` and `missing` opens `other`.
struct Project<'a> {
    source: &'a [u8],
    other: &'a [u8],
}

impl Files for Project<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match path.to_str() {
            Some("main.asm") => Ok(self.source.to_vec()),
            Some("missing") => Err(io::ErrorKind::NotFound.into()),
            _ => Ok(self.other.to_vec()),
        }
    }
}

pub fn assemble(dialect: Dialect, source: &[u8], other: &[u8], work: u64) {
    let options = Options::new("main.asm").dialect(dialect).max_work(work);
    let build = nexasm::build(&options, &Project { source, other });
    let diagnostics = build.diagnostics();
    assert!(!diagnostics.contains('\x1B'), "an escape character would reach the terminal");
    assert!(build.succeeded() || diagnostics.contains("error") && build.outputs().next().is_none());
}

/// What follows the first byte $01 is the file that the source may include.
pub fn assemble_pair(dialect: Dialect, bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 1);
    assemble(dialect, parts.next().unwrap_or_default(), parts.next().unwrap_or(b" nop\n"), WORK);
}
