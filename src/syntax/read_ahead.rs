//! Parsing a file on two threads: one finds the statements and numbers their texts, while the other parses
//! each new one. Numbers go in order of first appearance, so the two agree on them without a word.

use std::sync::{Mutex, mpsc};
use std::thread;

use super::builder::{Builder, Parse};
use super::{Interner, Mode, StatementId};

/// The size of a file from which a second thread gains more than it costs.
pub const LARGE_FILE: usize = 256 << 10;
const BATCH_BYTES: usize = 4 << 10;

/// New texts, one after another.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    ends: Vec<(usize, Mode)>,
}

pub struct Feed {
    texts: Interner,
    batch: Batch,
    parser: mpsc::Sender<Batch>,
}

impl Feed {
    /// The statement that this text will be, once [`Builder::read_ahead`] has returned.
    #[inline]
    pub fn statement(&mut self, text: &[u8], mode: Mode) -> StatementId {
        let (known, id) = (self.texts.len(), StatementId::of(&mut self.texts, text, mode));
        if self.texts.len() > known {
            self.batch.bytes.extend_from_slice(text);
            self.batch.ends.push((self.batch.bytes.len(), mode));
            if self.batch.bytes.len() >= BATCH_BYTES {
                self.send();
            }
        }
        id
    }

    fn send(&mut self) {
        let _ = self.parser.send(std::mem::take(&mut self.batch));
    }
}

impl Builder {
    /// Parses all that `find` gives to its feed, from a file of `size` bytes.
    pub(super) fn read_ahead(&mut self, size: usize, parse: Parse, find: impl FnOnce(&mut Feed) + Send) {
        if size >= LARGE_FILE {
            self.tree.expect_source(size);
        }
        let (parser, batches) = mpsc::channel();
        let feed = Feed { texts: std::mem::take(&mut self.tree.texts), batch: Batch::default(), parser };
        // Kept outside the thread, so that it can still be done here if no thread starts.
        let job = Mutex::new(Some((find, feed)));
        let run = || {
            let (find, mut feed) = job.lock().ok()?.take()?;
            find(&mut feed);
            feed.send();
            Some(feed.texts)
        };
        let texts = thread::scope(|scope| {
            let finder = (size >= LARGE_FILE).then(|| thread::Builder::new().spawn_scoped(scope, run).ok());
            let finder = finder.flatten().ok_or_else(run);
            for batch in batches {
                let mut start = 0;
                for (end, mode) in batch.ends {
                    self.add_statement(&batch.bytes[std::mem::replace(&mut start, end)..end], mode, parse);
                }
            }
            match finder {
                Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(done_here) => done_here,
            }
        });
        self.tree.texts = texts.unwrap_or_default();
    }
}
