//! The raster, and the interrupts that follow it. A frame is a 48K Spectrum's: 312 lines of 224 T-states at 3.5 MHz.

use super::Hardware;

/// In ticks of 28 MHz.
const LINE: u64 = 224 * 8;
const LINES: u64 = 312;
const FRAME: u64 = LINES * LINE;
/// Line 0 is the picture's first, and the frame interrupt comes 64 lines before it.
const FRAME_INTERRUPT: u64 = (LINES - 64) * LINE;
/// A line's interrupt comes as the picture ends in the line before.
const BORDER: u64 = 96 * 8;
const PULSE_TSTATES: u64 = 32;

/// The bits of Next registers $C4 and $C8.
const FROM_FRAME: u8 = 1;
const FROM_LINE: u8 = 2;

#[derive(Clone, Copy, Default)]
pub struct Interrupts {
    /// The count of T-states from which the interrupt line has to be looked at again.
    pub next_change: u64,
    /// The T-states and the ticks when the CPU's speed was last set.
    since: (u64, u64),
    /// Interrupts up to this tick have been raised.
    raised_until: u64,
    pulse_end: u64,
    /// In the hardware's own interrupt mode 2, those that wait to be taken.
    pending: u8,
    pub status: u8,
}

impl Hardware {
    fn ticks_a_tstate(&self) -> u64 {
        8 >> (self.settings.get(0x07) & 3)
    }

    fn ticks(&self) -> u64 {
        let (tstates, ticks) = self.interrupts.since;
        ticks + (self.tstates - tstates) * self.ticks_a_tstate()
    }

    fn line_offset(&self) -> u64 {
        self.settings.get(0x64).into()
    }

    pub fn raster_line(&self) -> u16 {
        ((self.ticks() / LINE + self.line_offset()) % LINES) as u16
    }

    fn has_vectors(&self) -> bool {
        self.settings.get(0xC0) & 1 != 0
    }

    pub(super) fn prepare_for_new_timing(&mut self) {
        self.update_interrupts();
        (self.interrupts.since, self.interrupts.next_change) = ((self.tstates, self.ticks()), 0);
    }

    /// Each source that is enabled, with the first tick after `tick` at which it interrupts.
    fn coming(&self, tick: u64) -> impl Iterator<Item = (u8, u64)> + use<> {
        let (enabled, line) = (
            self.settings.get(0xC4),
            u64::from(self.settings.get(0x22) & 1) << 8 | u64::from(self.settings.get(0x23)),
        );
        let of_line =
            (line < LINES).then(|| ((line + 2 * LINES - self.line_offset()) * LINE - BORDER) % FRAME);
        [(FROM_FRAME, Some(FRAME_INTERRUPT)), (FROM_LINE, of_line)]
            .into_iter()
            .filter(move |(source, _)| enabled & source != 0)
            .filter_map(move |(source, at)| {
                Some((source, tick + 1 + (at? + FRAME - (tick + 1) % FRAME) % FRAME))
            })
    }

    /// Returns whether the CPU is being interrupted.
    #[inline(never)]
    pub(super) fn update_interrupts(&mut self) -> bool {
        let (now, scale, has_vectors) = (self.ticks(), self.ticks_a_tstate(), self.has_vectors());
        for (source, tick) in self.coming(self.interrupts.raised_until).filter(|&(_, tick)| tick <= now) {
            self.interrupts.status |= source;
            self.interrupts.pending |= if has_vectors { source } else { 0 };
            self.interrupts.pulse_end = self
                .interrupts
                .pulse_end
                .max((self.tstates + PULSE_TSTATES).saturating_sub((now - tick) / scale));
        }
        let is_pulsing = !has_vectors && self.tstates < self.interrupts.pulse_end;
        let next = self.coming(now).map(|(_, tick)| self.tstates + (tick - now).div_ceil(scale));
        self.interrupts.next_change =
            next.chain(is_pulsing.then_some(self.interrupts.pulse_end)).min().unwrap_or(u64::MAX);
        self.interrupts.raised_until = now;
        is_pulsing || has_vectors && self.interrupts.pending != 0
    }

    /// The byte on the bus as the CPU takes an interrupt.
    pub(super) fn acknowledge_interrupt(&mut self) -> u8 {
        if !self.has_vectors() {
            return 0xFF;
        }
        let (source, number) =
            if self.interrupts.pending & FROM_LINE != 0 { (FROM_LINE, 0) } else { (FROM_FRAME, 11) };
        (self.interrupts.pending, self.interrupts.next_change) = (self.interrupts.pending & !source, 0);
        self.settings.get(0xC0) & 0xE0 | number << 1
    }
}
