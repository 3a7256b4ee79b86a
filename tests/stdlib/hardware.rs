//! As much of the Next as the library touches. Its numbers come from the core's documents and not from the
//! library's constants, and a port that it does not know fails the test.

use std::collections::VecDeque;

pub const BANK_SIZE: usize = 0x4000;
/// At 3.5 MHz, where a routine has least time to see a line go by.
pub const LINE_T_STATES: u64 = 224;
pub const FRAME_T_STATES: u64 = 312 * LINE_T_STATES;

pub struct Hardware {
    pub memory: Vec<u8>,
    pub has_rom: bool,
    /// The 16K banks as Layer 2 sees them.
    pub banks: Vec<u8>,
    /// T-states since the top of the first frame.
    pub clock: u64,
    pub registers: [u8; 256],
    pub layer2_port: u8,
    pub layer2_offset: u8,
    pub layer2_clip: [u8; 4],
    pub tilemap_clip: [u8; 4],
    pub palettes: [[[u8; 2]; 256]; 8],
    pub sprites: [[u8; 5]; 128],
    pub patterns: Vec<u8>,
    /// From when on, and which keys are held then, each as its half-row and bit.
    pub keyboard: Vec<(u64, Vec<(usize, usize)>)>,
    pub joysticks: [u8; 2],
    pub ay: [[u8; 16]; 3],
    ay_chip: usize,
    ay_register: usize,
    tilemap_clip_index: usize,
    selected_register: u8,
    clip_index: usize,
    first_colour_byte: Option<u8>,
    pattern_index: usize,
    dma: Dma,
}

impl Hardware {
    /// Settings start as some earlier program might have left them.
    pub fn new() -> Self {
        Hardware {
            memory: vec![0; 0x10000],
            has_rom: true,
            banks: vec![0; 32 * BANK_SIZE],
            clock: 0,
            registers: [0; 256],
            layer2_port: 0,
            layer2_offset: 0,
            layer2_clip: [9; 4],
            tilemap_clip: [9; 4],
            palettes: [[[0; 2]; 256]; 8],
            sprites: [[0xFF; 5]; 128],
            patterns: vec![0; 64 * 256],
            keyboard: Vec::new(),
            joysticks: [0; 2],
            ay: [[9; 16]; 3],
            ay_chip: 1,
            ay_register: 0,
            tilemap_clip_index: 1,
            selected_register: 0,
            clip_index: 1,
            first_colour_byte: Some(9),
            pattern_index: 9,
            dma: Dma { prescaler: 9, repeats: true, ..Dma::default() },
        }
    }

    pub fn line(&self) -> u16 {
        (self.clock % FRAME_T_STATES / LINE_T_STATES) as u16
    }

    pub fn write_register(&mut self, register: u8, value: u8) {
        self.registers[usize::from(register)] = value;
        match register {
            0x18 => {
                self.layer2_clip[self.clip_index] = value;
                self.clip_index = (self.clip_index + 1) % 4;
            }
            0x1B => {
                self.tilemap_clip[self.tilemap_clip_index] = value;
                self.tilemap_clip_index = (self.tilemap_clip_index + 1) % 4;
            }
            0x1C => {
                if value & 1 != 0 {
                    self.clip_index = 0;
                }
                if value & 8 != 0 {
                    self.tilemap_clip_index = 0;
                }
            }
            0x35..=0x39 => {
                self.sprites[usize::from(self.registers[0x34])][usize::from(register - 0x35)] = value
            }
            0x40 | 0x43 => self.first_colour_byte = None,
            0x41 => self.store_colour([value, u8::from(value & 3 != 0)]),
            0x44 => match self.first_colour_byte.take() {
                Some(first) => self.store_colour([first, value]),
                None => self.first_colour_byte = Some(value),
            },
            0x69 => self.layer2_port = self.layer2_port & !2 | value >> 7 << 1,
            _ => {}
        }
    }

    fn store_colour(&mut self, colour: [u8; 2]) {
        let (index, control) = (self.registers[0x40], self.registers[0x43]);
        self.palettes[usize::from(control >> 4 & 7)][usize::from(index)] = colour;
        self.registers[0x40] = index.wrapping_add(u8::from(control < 0x80));
    }

    fn read_keys(&self, rows: u8) -> u8 {
        let held =
            self.keyboard.iter().rfind(|(from, _)| *from <= self.clock).map_or(&[][..], |(_, keys)| keys);
        // Bit 6, the tape input, is as likely to be low as high.
        held.iter().filter(|(row, _)| rows >> row & 1 == 0).fold(0xBF, |byte, (_, bit)| byte & !(1 << bit))
    }

    fn run_dma(&mut self) {
        use iz80::Machine;
        assert!(self.dma.prescaler == 0 && !self.dma.repeats && self.dma.is_continuous);
        let [mut from, mut to] = self.dma.loaded.take().expect("the addresses are loaded first");
        for _ in 0..u16::from_le_bytes(self.dma.length) {
            let byte = self.peek(from);
            self.poke(to, byte);
            from = from.wrapping_add_signed(self.dma.steps[0]);
            to = to.wrapping_add_signed(self.dma.steps[1]);
        }
    }
}

impl iz80::Machine for Hardware {
    fn peek(&mut self, address: u16) -> u8 {
        assert!(self.layer2_port & 4 == 0 || address >= 0x4000, "Layer 2 hides the ROM");
        self.memory[usize::from(address)]
    }

    fn poke(&mut self, address: u16, value: u8) {
        let address = usize::from(address);
        if address >= BANK_SIZE || !self.has_rom {
            return self.memory[address] = value;
        }
        assert_eq!(self.layer2_port & 0b1100_1001, 1, "a write to the ROM");
        self.banks[usize::from(self.registers[0x12] + self.layer2_offset) * BANK_SIZE + address] = value;
    }

    fn port_in(&mut self, port: u16) -> u8 {
        match port.to_be_bytes() {
            [0x25, 0x3B] => match self.selected_register {
                0x1E => self.line().to_be_bytes()[0],
                0x1F => self.line().to_be_bytes()[1],
                register => self.registers[usize::from(register)],
            },
            [0x12, 0x3B] => self.layer2_port,
            [rows, 0xFE] => self.read_keys(rows),
            [_, 0x1F] => self.joysticks[0],
            [_, 0x37] => self.joysticks[1],
            _ => panic!("a read of port {port:04X}"),
        }
    }

    fn port_out(&mut self, port: u16, value: u8) {
        match port.to_be_bytes() {
            [0x24, 0x3B] => self.selected_register = value,
            [0x12, 0x3B] if value & 0x10 != 0 => self.layer2_offset = value & 7,
            [0x12, 0x3B] => self.layer2_port = value,
            [0x30, 0x3B] => self.pattern_index = usize::from(value & 63) * 256 + usize::from(value & 128),
            [0xFF, 0xFD] if value < 16 => self.ay_register = value.into(),
            [0xFF, 0xFD] if value > 0xFC && self.registers[0x08] & 2 != 0 => {
                self.ay_chip = usize::from(!value)
            }
            [0xBF, 0xFD] => self.ay[self.ay_chip][self.ay_register] = value,
            [_, 0x5B] => {
                self.patterns[self.pattern_index] = value;
                self.pattern_index = (self.pattern_index + 1) % self.patterns.len();
            }
            [_, 0x6B] if value == 0x87 && self.dma.expected.is_empty() => self.run_dma(),
            [_, 0x6B] => self.dma.write(value),
            _ => panic!("a write to port {port:04X}"),
        }
    }
}

/// A DMA that goes from port A to port B, both in memory.
#[derive(Default)]
struct Dma {
    addresses: [[u8; 2]; 2],
    length: [u8; 2],
    steps: [i16; 2],
    prescaler: u8,
    repeats: bool,
    is_continuous: bool,
    loaded: Option<[u16; 2]>,
    expected: VecDeque<Parameter>,
}

enum Parameter {
    Address { port: usize, byte: usize },
    Length { byte: usize },
    Timing { port: usize },
    Prescaler,
}

impl Dma {
    fn write(&mut self, value: u8) {
        match self.expected.pop_front() {
            Some(Parameter::Address { port, byte }) => self.addresses[port][byte] = value,
            Some(Parameter::Length { byte }) => self.length[byte] = value,
            Some(Parameter::Timing { port: 1 }) => self.expect(value, 5, [Parameter::Prescaler]),
            Some(Parameter::Timing { .. }) => {}
            Some(Parameter::Prescaler) => self.prescaler = value,
            None => self.write_register(value),
        }
    }

    fn write_register(&mut self, value: u8) {
        let address = |port| [0, 1].map(|byte| Parameter::Address { port, byte });
        match value {
            0x83 => {}
            0xCF => self.loaded = Some(self.addresses.map(u16::from_le_bytes)),
            _ if value & 0b1000_0111 == 0b0000_0101 => {
                self.expect(value, 3, address(0));
                self.expect(value, 5, [0, 1].map(|byte| Parameter::Length { byte }));
            }
            _ if value & 0b1000_1011 == 0 => {
                let port = usize::from(value & 4 == 0);
                self.steps[port] = [-1, 1, 0, 0][usize::from(value >> 4 & 3)];
                self.expect(value, 6, [Parameter::Timing { port }]);
            }
            _ if value & 0b1001_0011 == 0b1000_0001 => {
                self.is_continuous = value >> 5 & 3 == 1;
                self.expect(value, 2, address(1));
            }
            _ if value & 0b1100_0111 == 0b1000_0010 => self.repeats = value & 0x20 != 0,
            _ => panic!("DMA byte {value:08b}"),
        }
    }

    /// Each parameter follows if its bit of `value`, counting from `first_bit`, is set.
    fn expect(&mut self, value: u8, first_bit: u8, parameters: impl IntoIterator<Item = Parameter>) {
        let announced = parameters.into_iter().zip(first_bit..).filter(|(_, bit)| value >> bit & 1 != 0);
        self.expected.extend(announced.map(|(parameter, _)| parameter));
    }
}
