//! The emitted bytes as a 48K or 128K Spectrum would hold them, for tapes and snapshots.

use super::Run;
use crate::output::spectrum_image::{BANK, BANKS, SpectrumImage};
use crate::output::tape_loader::{LOWEST_ADDRESS, RESERVED};

/// Bytes that a tape or a snapshot cannot hold.
pub struct Misfit {
    /// Of the first, in the stream.
    pub offset: usize,
    pub reason: String,
    /// They are in the ROM or among the system variables, where sources also lay out what they never load.
    pub is_low: bool,
}

/// Stores the `runs` of a stream's `bytes`. Zeros that do not fit only name memory, and are no misfits.
pub fn spectrum_image(
    bytes: &[u8],
    runs: &[Run],
    top_bank: usize,
    is_for_tape: bool,
) -> (SpectrumImage, Vec<Misfit>) {
    let (mut image, mut misfits) = (SpectrumImage::new(top_bank), Vec::new());
    for run in runs {
        let own = &bytes[run.bytes.clone()];
        let (part, is_low, place) = match run.ram_offset(0) {
            None if run.address < 0x4000 => (0..own.len(), true, "below $4000, where the ROM is".into()),
            None => (0..own.len(), false, "outside the Spectrum's memory".into()),
            Some(offset) if offset >= BANKS * BANK => (
                0..own.len(),
                false,
                format!("in bank {}, and a 128K Spectrum has banks 0 to 7", offset / BANK),
            ),
            Some(offset) => {
                image.store(offset, own);
                let [start, end] =
                    [RESERVED.start, RESERVED.end].map(|at| at.saturating_sub(offset).min(own.len()));
                if !is_for_tape || start == end {
                    continue;
                }
                (
                    start..end,
                    true,
                    format!("between the screen and ${LOWEST_ADDRESS:04X}, where BASIC and the loader are"),
                )
            }
        };
        if let Some(at) = part.into_iter().find(|&at| own[at] != 0) {
            let reason = format!("${:04X} is {place}", run.address + at as i64);
            misfits.push(Misfit { offset: run.bytes.start + at, reason, is_low });
        }
    }
    (image, misfits)
}
