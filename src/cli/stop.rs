//! Noticing a request to end, so that `--watch` can first end its emulator.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: [i32; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// The signal that has come, or 0.
pub struct Stop(Arc<AtomicUsize>);

impl Stop {
    /// A second signal ends the program at once, even in the middle of a build.
    pub fn on_signals() -> Stop {
        let (received, is_second) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
        for signal in SIGNALS {
            // If one cannot be caught, it ends the program as it always would.
            let _ = flag::register_conditional_default(signal, is_second.clone())
                .and_then(|_| flag::register(signal, is_second.clone()))
                .and_then(|_| flag::register_usize(signal, received.clone(), signal as usize));
        }
        Stop(received)
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(SeqCst) != 0
    }

    /// Ends the program as the signal would have, if there was one.
    pub fn obey(&self) {
        if self.is_asked() {
            let _ = low_level::emulate_default_handler(self.0.load(SeqCst) as i32);
        }
    }
}
