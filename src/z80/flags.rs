//! The flags that an instruction changes, from its bytes.

const S: u8 = 0x80;
const Z: u8 = 0x40;
const H: u8 = 0x10;
const PV: u8 = 0x04;
const N: u8 = 0x02;
const C: u8 = 0x01;
const ALL: u8 = S | Z | H | PV | N | C;

pub const FLAG_NAMES: [(u8, &str); 6] = [(S, "S"), (Z, "Z"), (H, "H"), (PV, "P/V"), (N, "N"), (C, "C")];

/// As bits of the F register. One that is left undefined counts as changed.
pub fn changed_flags(bytes: &[u8]) -> u8 {
    match *bytes {
        [0xDD | 0xFD, 0xCB, _, opcode] | [0xCB, opcode, ..] => match opcode {
            0x00..=0x3F => ALL,
            0x40..=0x7F => ALL & !C,
            _ => 0,
        },
        // CSpect's `exit` and `break`.
        [0xDD | 0xFD, 0x00 | 0x01] => 0,
        [0xED, opcode, ..] => extended(opcode),
        [0xDD | 0xFD, opcode, ..] | [opcode, ..] => plain(opcode),
        [] => 0,
    }
}

fn plain(opcode: u8) -> u8 {
    match opcode {
        0x08 | 0xF1 | 0x80..=0xBF => ALL,
        0x27 => ALL & !N,
        0x2F => H | N,
        0x07 | 0x0F | 0x17 | 0x1F | 0x37 | 0x3F | 0x09 | 0x19 | 0x29 | 0x39 => H | N | C,
        _ if opcode & 0xC6 == 0x04 => ALL & !C,
        _ if opcode & 0xC7 == 0xC6 => ALL,
        _ => 0,
    }
}

fn extended(opcode: u8) -> u8 {
    match opcode {
        0x27 | 0x44 | 0x90 => ALL,
        0x31..=0x33 => C,
        0x57 | 0x5F | 0x67 | 0x6F | 0xA5 => ALL & !C,
        _ if opcode & 0xC7 == 0x40 || opcode & 0xE7 == 0xA1 => ALL & !C,
        _ if opcode & 0xC7 == 0x42 || opcode & 0xE6 == 0xA2 => ALL,
        _ if opcode & 0xE7 == 0xA0 => H | PV | N,
        _ => 0,
    }
}
