//! Calls routines on iz80, adding the Z80N opcodes that they use.

use iz80::{Cpu, Flag, Machine, Reg8, Reg16};

use crate::hardware::Hardware;
use crate::library::{LIBRARIES, Library, ORIGIN, ROUTINES};

/// Free memory for a test's data, up to the end of the address space.
pub const DATA: u16 = 0xA000;
const STACK_TOP: u16 = 0x9F00;
const RETURN_ADDRESS: u16 = 0x9F10;
const MAX_INSTRUCTIONS: usize = 1_000_000;

const REGISTERS: [(&str, Reg8); 13] = [
    ("A", Reg8::A),
    ("F", Reg8::F),
    ("B", Reg8::B),
    ("C", Reg8::C),
    ("D", Reg8::D),
    ("E", Reg8::E),
    ("H", Reg8::H),
    ("L", Reg8::L),
    ("I", Reg8::I),
    ("IXH", Reg8::IXH),
    ("IXL", Reg8::IXL),
    ("IYH", Reg8::IYH),
    ("IYL", Reg8::IYL),
];

pub struct Next {
    pub hardware: Hardware,
    pub interrupt_mode: u8,
    cpu: Cpu,
    library: &'static Library,
    noise: u32,
}

/// A fresh machine for each dialect's build of the library.
pub fn machines() -> impl Iterator<Item = Next> {
    LIBRARIES.iter().map(|library| {
        println!("in the {} dialect:", library.dialect);
        let mut next =
            Next { hardware: Hardware::new(), interrupt_mode: 1, cpu: Cpu::new(), library, noise: 1 };
        next.load(ORIGIN, &library.code);
        next
    })
}

impl Next {
    pub fn symbol(&self, name: &str) -> u16 {
        self.library.symbols[name]
    }

    pub fn load(&mut self, address: u16, bytes: &[u8]) {
        self.hardware.memory[address.into()..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn bytes(&self, address: u16, length: usize) -> &[u8] {
        &self.hardware.memory[address.into()..][..length]
    }

    /// The same run of arbitrary bytes in every test.
    pub fn noise(&mut self, length: usize) -> Vec<u8> {
        let next_byte = |_| {
            self.noise = self.noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            self.noise.to_be_bytes()[0]
        };
        (0..length).map(next_byte).collect()
    }

    /// Reads a register or a pair, such as `"A"` or `"HL"`.
    pub fn get(&self, name: &str) -> u16 {
        halves(name).fold(0, |value, half| value << 8 | u16::from(self.cpu.immutable_registers().get8(half)))
    }

    pub fn zero_flag(&self) -> bool {
        self.cpu.immutable_registers().get_flag(Flag::Z)
    }

    /// Calls a routine with noise in all registers but its inputs, and holds it to its `Changes:` line.
    pub fn call(&mut self, routine: &str, inputs: &[(&str, u16)]) -> &Self {
        for ((_, register), value) in REGISTERS.into_iter().zip(self.noise(REGISTERS.len())) {
            self.cpu.registers().set8(register, value);
        }
        for &(name, value) in inputs {
            for (half, byte) in halves(name).rev().zip(value.to_le_bytes()) {
                self.cpu.registers().set8(half, byte);
            }
        }
        let before = REGISTERS.map(|(_, register)| self.cpu.registers().get8(register));
        self.run(self.symbol(routine));
        let changes = ROUTINES[routine];
        for ((name, register), before) in REGISTERS.into_iter().zip(before) {
            let is_kept = self.cpu.registers().get8(register) == before;
            assert!(is_kept || changes.contains(name), "{routine} changed {name}, but admits to: {changes}");
        }
        self
    }

    fn run(&mut self, address: u16) {
        self.hardware.poke16(STACK_TOP - 2, RETURN_ADDRESS);
        self.cpu.registers().set16(Reg16::SP, STACK_TOP - 2);
        self.cpu.registers().set_pc(address);
        for _ in 0..MAX_INSTRUCTIONS {
            if self.cpu.registers().pc() == RETURN_ADDRESS {
                return assert_eq!(self.cpu.registers().get16(Reg16::SP), STACK_TOP);
            }
            self.step();
        }
        panic!("the routine did not return");
    }

    fn step(&mut self) {
        let pc = self.cpu.registers().pc();
        let code: [u8; 4] = self.bytes(pc, 4).try_into().unwrap();
        let registers = self.cpu.registers();
        let (a, [d, e]) = (registers.a(), registers.get16(Reg16::DE).to_be_bytes());
        let (length, t_states) = match code {
            [0x08 | 0xD9 | 0xF3 | 0xFB, ..] => {
                panic!("the library leaves EX AF, EXX, DI and EI to its caller")
            }
            [0xED, 0x23, ..] => {
                registers.set_a(a.rotate_left(4));
                (2, 8)
            }
            [0xED, 0x30, ..] => {
                registers.set16(Reg16::DE, u16::from(d) * u16::from(e));
                (2, 8)
            }
            [0xED, 0x5E, ..] => {
                self.interrupt_mode = 2;
                (2, 8)
            }
            [0xED, 0x31, ..] => {
                registers.set16(Reg16::HL, registers.get16(Reg16::HL).wrapping_add(a.into()));
                (2, 8)
            }
            [0xED, 0x91, register, value] => {
                self.hardware.write_register(register, value);
                (4, 20)
            }
            [0xED, 0x92, register, _] => {
                self.hardware.write_register(register, a);
                (3, 17)
            }
            [0xED, 0x94, ..] => {
                registers.set16(Reg16::HL, pixel_address(e, d));
                (2, 8)
            }
            [0xED, 0x95, ..] => {
                registers.set_a(0x80 >> (e & 7));
                (2, 8)
            }
            [0xED, opcode, ..] if opcode < 0x40 || (0x80..0xA0).contains(&opcode) => {
                panic!("ED {opcode:02X} is not emulated")
            }
            _ => {
                let before = self.cpu.cycle_count();
                self.cpu.execute_instruction(&mut self.hardware);
                self.hardware.clock += self.cpu.cycle_count() - before;
                return;
            }
        };
        registers.set_pc(pc + length);
        self.hardware.clock += t_states;
    }
}

fn halves(name: &str) -> impl DoubleEndedIterator<Item = Reg8> {
    (0..name.len()).map(|at| REGISTERS.iter().find(|(half, _)| *half == &name[at..=at]).unwrap().1)
}

/// Where the ULA's bitmap keeps a pixel.
pub fn pixel_address(x: u8, y: u8) -> u16 {
    let (x, y) = (u16::from(x), u16::from(y));
    0x4000 + y / 64 * 2048 + y % 8 * 256 + y / 8 % 8 * 32 + x / 8
}
