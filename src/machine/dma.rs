//! The zxnDMA. A transfer happens at once, and its time is added to the instruction that started it.

use std::collections::VecDeque;

use hg80::Host;

use super::Hardware;

/// Port A or port B.
#[derive(Clone, Copy)]
struct Side {
    start: [u8; 2],
    address: u16,
    step: i16,
    is_io: bool,
    tstates: u64,
}

/// A byte that a register's first byte has announced.
#[derive(Clone, Copy)]
enum Parameter {
    Start { side: usize, byte: usize },
    Length { byte: usize },
    Timing { side: usize },
    Prescaler,
    ReadMask,
    Unused,
}

#[derive(Clone)]
pub struct Dma {
    sides: [Side; 2],
    is_from_b: bool,
    length: [u8; 2],
    /// Of the bytes moved since the addresses were loaded.
    count: u16,
    prescaler: u8,
    is_burst: bool,
    restarts: bool,
    has_ended: bool,
    is_running: bool,
    expected: VecDeque<Parameter>,
    read_mask: u8,
    read_next: u8,
}

impl Default for Dma {
    fn default() -> Self {
        Dma {
            sides: [Side { start: [0; 2], address: 0, step: 1, is_io: false, tstates: 3 }; 2],
            is_from_b: false,
            length: [0; 2],
            count: 0,
            prescaler: 0,
            is_burst: false,
            restarts: false,
            has_ended: false,
            is_running: false,
            expected: VecDeque::new(),
            read_mask: 0x7F,
            read_next: 0,
        }
    }
}

impl Dma {
    /// The next of the status, the count and the two addresses that the read mask chooses.
    pub fn read(&mut self) -> u8 {
        let status = 0x1A | u8::from(!self.has_ended) << 5;
        let [count, a, b] = [self.count, self.sides[0].address, self.sides[1].address].map(u16::to_le_bytes);
        let index =
            (self.read_next..7).chain(0..7).find(|index| self.read_mask >> index & 1 != 0).unwrap_or(0);
        self.read_next = index + 1;
        [status, count[0], count[1], a[0], a[1], b[0], b[1]][usize::from(index)]
    }

    /// Each parameter follows if its bit of `value`, counting from `first_bit`, is set.
    fn expect(&mut self, value: u8, first_bit: u8, parameters: impl IntoIterator<Item = Parameter>) {
        let announced = parameters.into_iter().zip(first_bit..).filter(|(_, bit)| value >> bit & 1 != 0);
        self.expected.extend(announced.map(|(parameter, _)| parameter));
    }

    fn load(&mut self) {
        self.sides.iter_mut().for_each(|side| side.address = u16::from_le_bytes(side.start));
        self.count = 0;
    }

    /// Returns whether the byte starts a transfer.
    fn write(&mut self, value: u8) -> bool {
        match self.expected.pop_front() {
            Some(Parameter::Start { side, byte }) => self.sides[side].start[byte] = value,
            Some(Parameter::Length { byte }) => self.length[byte] = value,
            Some(Parameter::Timing { side }) => {
                self.sides[side].tstates = [4, 3, 2, 4][usize::from(value & 3)];
                self.expect(value, 5, [if side == 1 { Parameter::Prescaler } else { Parameter::Unused }]);
            }
            Some(Parameter::Prescaler) => self.prescaler = value,
            Some(Parameter::ReadMask) => (self.read_mask, self.read_next) = (value, 0),
            Some(Parameter::Unused) => {}
            None => return self.write_register(value),
        }
        false
    }

    fn write_register(&mut self, value: u8) -> bool {
        let start = |side| [0, 1].map(|byte| Parameter::Start { side, byte });
        match (value >> 7, value & 3) {
            (0, 0) => {
                let side = usize::from(value & 4 == 0);
                (self.sides[side].is_io, self.sides[side].step) =
                    (value & 8 != 0, [-1, 1, 0, 0][usize::from(value >> 4 & 3)]);
                self.expect(value, 6, [Parameter::Timing { side }]);
            }
            (0, _) => {
                self.is_from_b = value & 4 == 0;
                self.expect(
                    value,
                    3,
                    start(0).into_iter().chain([0, 1].map(|byte| Parameter::Length { byte })),
                );
            }
            (_, 0) => {
                self.expect(value, 3, [Parameter::Unused; 2]);
                return value & 0x40 != 0;
            }
            (_, 1) => {
                self.is_burst = value >> 5 & 3 == 2;
                self.expect(value, 2, start(1));
            }
            (_, 2) => self.restarts = value & 0x20 != 0,
            _ => return self.command(value),
        }
        false
    }

    fn command(&mut self, value: u8) -> bool {
        match value {
            0xC3 => {
                (self.prescaler, self.restarts, self.has_ended) = (0, false, false);
                self.sides.iter_mut().for_each(|side| side.tstates = 3);
            }
            0xC7 | 0xCB => self.sides[usize::from(value == 0xCB)].tstates = 3,
            0xCF => {
                self.load();
                self.has_ended = false;
            }
            0xD3 => (self.count, self.has_ended) = (0, false),
            0x8B => self.has_ended = false,
            0xA7 | 0xBF => self.read_next = 0,
            0xBB => self.expected.push_back(Parameter::ReadMask),
            _ => {}
        }
        value == 0x87
    }
}

impl Hardware {
    /// Through the Zilog port, a transfer has one byte more than its length.
    pub(super) fn write_dma(&mut self, value: u8, is_zilog: bool) {
        // A transfer may have the DMA's own port as its target.
        if self.dma.is_running || !self.dma.write(value) {
            return;
        }
        let (from, to) = if self.dma.is_from_b { (1, 0) } else { (0, 1) };
        let bytes = (u64::from(u16::from_le_bytes(self.dma.length).saturating_sub(self.dma.count))
            + u64::from(is_zilog))
        .max(1);
        self.dma.is_running = true;
        for _ in 0..bytes {
            let (source, target) = (self.dma.sides[from], self.dma.sides[to]);
            let byte =
                if source.is_io { self.input(source.address, 0) } else { self.read(source.address, 0) };
            if target.is_io {
                self.output(target.address, byte, 0)
            } else {
                self.write(target.address, byte, 0)
            }
            self.dma
                .sides
                .iter_mut()
                .for_each(|side| side.address = side.address.wrapping_add_signed(side.step));
        }
        // The prescaler counts at 875 kHz, and in burst mode the CPU runs on meanwhile.
        let slowed = if self.dma.is_burst {
            0
        } else {
            (u64::from(self.dma.prescaler) * 4) << (self.settings.get(0x07) & 3)
        };
        self.tstates += bytes * slowed.max(self.dma.sides[0].tstates + self.dma.sides[1].tstates);
        (self.dma.is_running, self.dma.has_ended, self.dma.count) =
            (false, true, u16::from_le_bytes(self.dma.length));
        if self.dma.restarts {
            self.dma.load();
        }
    }
}
