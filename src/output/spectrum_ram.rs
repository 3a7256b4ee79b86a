//! The memory that a `ZXSPECTRUM…` device starts with: a 48K Spectrum after `CLEAR ramtop`, about to run
//! `USR`. The values are those of sjasmplus, which saves them with every snapshot.

/// The RAMTOP of a `DEVICE` that names none.
pub const DEFAULT_RAMTOP: u16 = 0x5D5B;
/// A lower RAMTOP would put the stack among the system variables.
pub const LOWEST_RAMTOP: u16 = 0x5D00;

/// What ends at RAMTOP: the ROM's error handler as a return address, and the GO SUB stack's end marker.
pub(super) const STACK: [u8; 4] = [0x03, 0x13, 0x00, 0x3E];

const ATTRIBUTES: u16 = 0x5800;
const BLACK_ON_WHITE: u8 = 7 << 3;

/// The system variables that programs find through IY.
pub(super) const ERR_NR: u16 = 0x5C3A;
const CHANNELS: u16 = 0x5CB6;
/// The BASIC program, which is empty, so that its variables start here too.
const PROGRAM: u16 = 0x5CCB;
const EDIT_LINE: u16 = PROGRAM + 1;
const WORKSPACE: u16 = EDIT_LINE + 2;
const END_MARKER: u8 = 0x80;

const UDG: u16 = 0xFF58;
/// The user-defined graphics start as the letters A to U, here without their blank first and last rows.
const LETTERS: [[u8; 6]; 21] = [
    [0x3C, 0x42, 0x42, 0x7E, 0x42, 0x42], // A
    [0x7C, 0x42, 0x7C, 0x42, 0x42, 0x7C], // B
    [0x3C, 0x42, 0x40, 0x40, 0x42, 0x3C], // C
    [0x78, 0x44, 0x42, 0x42, 0x44, 0x78], // D
    [0x7E, 0x40, 0x7C, 0x40, 0x40, 0x7E], // E
    [0x7E, 0x40, 0x7C, 0x40, 0x40, 0x40], // F
    [0x3C, 0x42, 0x40, 0x4E, 0x42, 0x3C], // G
    [0x42, 0x42, 0x7E, 0x42, 0x42, 0x42], // H
    [0x3E, 0x08, 0x08, 0x08, 0x08, 0x3E], // I
    [0x02, 0x02, 0x02, 0x42, 0x42, 0x3C], // J
    [0x44, 0x48, 0x70, 0x48, 0x44, 0x42], // K
    [0x40, 0x40, 0x40, 0x40, 0x40, 0x7E], // L
    [0x42, 0x66, 0x5A, 0x42, 0x42, 0x42], // M
    [0x42, 0x62, 0x52, 0x4A, 0x46, 0x42], // N
    [0x3C, 0x42, 0x42, 0x42, 0x42, 0x3C], // O
    [0x7C, 0x42, 0x42, 0x7C, 0x40, 0x40], // P
    [0x3C, 0x42, 0x42, 0x52, 0x4A, 0x3C], // Q
    [0x7C, 0x42, 0x42, 0x7C, 0x44, 0x42], // R
    [0x3C, 0x40, 0x3C, 0x02, 0x42, 0x3C], // S
    [0xFE, 0x10, 0x10, 0x10, 0x10, 0x10], // T
    [0x42, 0x42, 0x42, 0x42, 0x42, 0x3C], // U
];

/// The one-byte system variables that are not zero.
const BYTE_VARIABLES: [(u16, u8); 15] = [
    (0x5C00, 0xFF),           // KSTATE: first key free
    (0x5C04, 0xFF),           // KSTATE: second key free
    (0x5C09, 20),             // REPDEL
    (0x5C0A, 1),              // REPPER
    (0x5C38, 64),             // RASP
    (ERR_NR, 0xFF),           // no error
    (0x5C3B, 0xCC),           // FLAGS
    (0x5C3C, 1),              // TV_FLAG
    (0x5C48, BLACK_ON_WHITE), // BORDCR
    (0x5C6A, 0x10),           // FLAGS2
    (0x5C6B, 2),              // DF_SZ
    (0x5C7F, 33),             // P_POSN
    (0x5C8C, 1),              // SCR_CT
    (0x5C8D, BLACK_ON_WHITE), // ATTR_P
    (0x5C8F, BLACK_ON_WHITE), // ATTR_T
];

/// The two-byte ones, apart from those that follow RAMTOP.
const WORD_VARIABLES: [(u16, u16); 21] = [
    (0x5C36, 0x3C00),           // CHARS
    (0x5C4B, PROGRAM),          // VARS
    (0x5C4F, CHANNELS),         // CHANS
    (0x5C51, CHANNELS),         // CURCHL
    (0x5C53, PROGRAM),          // PROG
    (0x5C57, PROGRAM - 1),      // DATADD
    (0x5C59, EDIT_LINE),        // E_LINE
    (0x5C5B, EDIT_LINE),        // K_CUR
    (0x5C5D, EDIT_LINE),        // CH_ADD
    (0x5C61, WORKSPACE),        // WORKSP
    (0x5C63, WORKSPACE),        // STKBOT
    (0x5C65, WORKSPACE),        // STKEND
    (0x5C68, 0x5C92),           // MEM, at MEMBOT
    (0x5C7B, UDG),              // UDG
    (0x5C80, 0x005B),           // PR_CC, with its bytes exchanged as sjasmplus has them
    (0x5C82, position(23, 33)), // ECHO_E
    (0x5C84, 0x4000),           // DF_CC
    (0x5C86, 0x50E0),           // DFCCL
    (0x5C88, position(24, 33)), // S_POSN
    (0x5C8A, position(23, 33)), // SPOSNL
    (0x5CB4, 0xFFFF),           // P_RAMT
];
const ERR_SP: u16 = 0x5C3D;
const RAMTOP: u16 = 0x5CB2;
const STRMS: u16 = 0x5C10;

const fn position(line: u8, column: u8) -> u16 {
    u16::from_le_bytes([column, line])
}

/// Each channel's output routine, input routine and letter.
const CHANNEL_TABLE: [(u16, u16, u8); 4] = [
    (PRINT_OUT, KEY_INPUT, b'K'),
    (PRINT_OUT, NO_INPUT, b'S'),
    (ADD_CHAR, NO_INPUT, b'R'),
    (PRINT_OUT, NO_INPUT, b'P'),
];
const PRINT_OUT: u16 = 0x09F4;
const ADD_CHAR: u16 = 0x0F81;
const KEY_INPUT: u16 = 0x10A8;
const NO_INPUT: u16 = 0x15C4;
/// The channel of each stream from -3 to 3, as its place in the table.
const STREAMS: [u16; 7] = [0, 1, 2, 0, 0, 1, 3];

/// Where the stack pointer stands.
pub(super) fn stack_address(ramtop: u16) -> u16 {
    ramtop.saturating_sub(STACK.len() as u16 - 1)
}

/// All 64K, as the Z80 sees them under the device's first page map. They are contents, not assembled bytes.
/// With RAMTOP -1, and on the Next, a device starts with zeros instead.
pub fn initial_memory(ramtop: u16) -> Vec<u8> {
    let mut memory = vec![0; 0x1_0000];
    let mut put = |address: u16, bytes: &[u8]| {
        memory[usize::from(address)..][..bytes.len()].copy_from_slice(bytes);
    };
    put(ATTRIBUTES, &[BLACK_ON_WHITE; 32 * 24]);
    for (index, rows) in (0..).zip(&LETTERS) {
        put(UDG + index * 8 + 1, rows);
    }
    for (address, value) in BYTE_VARIABLES {
        put(address, &[value]);
    }
    for (address, value) in
        WORD_VARIABLES.into_iter().chain([(ERR_SP, stack_address(ramtop)), (RAMTOP, ramtop)])
    {
        put(address, &value.to_le_bytes());
    }
    for (index, channel) in (0..).zip(STREAMS) {
        put(STRMS + index * 2, &(1 + channel * 5).to_le_bytes());
    }
    for (index, (output, input, letter)) in (0..).zip(CHANNEL_TABLE) {
        put(
            CHANNELS + index * 5,
            &[&output.to_le_bytes(), &input.to_le_bytes(), [letter].as_slice()].concat(),
        );
    }
    // The ends of the channels and of the variables, then an empty edit line.
    put(PROGRAM - 1, &[END_MARKER, END_MARKER, b'\r', END_MARKER]);
    put(stack_address(ramtop), &STACK);
    memory
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stack_and_its_pointers_follow_ramtop() {
        let memory = initial_memory(0xC005);
        assert_eq!(memory[0xC002..0xC006], STACK);
        assert_eq!(memory[0x5C3D..0x5C3F], [0x02, 0xC0]);
        assert_eq!(memory[0x5CB2..0x5CB4], [0x05, 0xC0]);
        assert_eq!(initial_memory(0xFFFF)[0xFFFC..], STACK);
    }

    #[test]
    fn the_default_memory_has_the_checksum_of_sjasmpluss() {
        let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
        assert_eq!(crc.checksum(&initial_memory(DEFAULT_RAMTOP)), 0x7478_6F9C);
    }
}
