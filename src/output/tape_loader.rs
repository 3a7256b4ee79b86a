//! A tape that loads a whole program and starts it, on a 48K or 128K Spectrum.
//!
//! A line of BASIC loads and calls a little machine code. That reads blocks with no headers, so no name is
//! printed over the loading screen, and the 128K editor does not run while its bank is being filled.

use std::ops::Range;
use std::path::Path;

use super::spectrum_image::{BANK, BANKS, SpectrumImage};
use super::tap::{self, DATA_FLAG, Header, TapError};

/// BASIC, the loader and the stack stay below this.
pub const LOWEST_ADDRESS: u16 = 0x5E00;
const SCREEN: Range<usize> = 5 * BANK..5 * BANK + 6912;
/// The offsets between the screen and [`LOWEST_ADDRESS`], where no block can be loaded.
pub const RESERVED: Range<usize> = SCREEN.end..4 * BANK + LOWEST_ADDRESS as usize;

/// In port $7FFD, the ROM that has the tape routines.
const ROM_48K: u8 = 0x10;

const LINE: u16 = 10;

struct Block {
    top_bank: usize,
    address: u16,
    bytes: Vec<u8>,
}

/// A file's name in characters that a Spectrum prints as they are.
pub fn name_of(path: &Path) -> Vec<u8> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.chars().map(|each| if matches!(each, ' '..='~') { each as u8 } else { b'?' }).collect()
}

/// `name` is what `LOAD ""` shows.
pub fn tape(name: &[u8], image: &SpectrumImage, start: u16) -> Result<Vec<u8>, TapError> {
    let blocks = blocks(image);
    let mut tape =
        tap::file(name, Header::Basic { first_line: Some(LINE), size_without_variables: None }, &basic())?;
    let header = Header::Code { load_address: LOWEST_ADDRESS, third_word: None };
    tape.extend(tap::file(name, header, &out_of_the_way(&loader(image, &blocks, start)))?);
    for block in blocks {
        tape.extend(tap::block(DATA_FLAG, &block.bytes)?);
    }
    Ok(tape)
}

/// The screen, each bank that is paged out at the start, and then all that is mapped.
fn blocks(image: &SpectrumImage) -> Vec<Block> {
    let whole = |bank: usize| bank * BANK..(bank + 1) * BANK;
    let block = |top_bank, parts: &[(Range<usize>, usize)]| {
        let mut written = parts.iter().filter_map(|(offsets, address)| {
            let used = image.written_within(offsets.clone())?;
            Some(address + used.start - offsets.start..address + used.end - offsets.start)
        });
        let first = written.next()?;
        let (start, end) = (first.start, written.next_back().unwrap_or(first).end);
        let all = parts.iter().flat_map(|(offsets, _)| &image.bytes[offsets.clone()]);
        let bytes = all.skip(start - parts[0].1).take(end - start).copied().collect();
        Some(Block { top_bank, address: start as u16, bytes })
    };
    let top = image.top_bank;
    let screen = image.written_within(SCREEN).map(|_| Block {
        top_bank: top,
        address: 0x4000,
        bytes: image.bytes[SCREEN].to_vec(),
    });
    let paged_out = (0..BANKS).filter(|bank| ![5, 2, top].contains(bank));
    let mut mapped = vec![(RESERVED.end..6 * BANK, LOWEST_ADDRESS.into()), (whole(2), 0x8000)];
    if ![5, 2].contains(&top) {
        mapped.push((whole(top), 0xC000));
    }
    let banks = paged_out.filter_map(|bank| block(bank, &[(whole(bank), 0xC000)]));
    screen.into_iter().chain(banks).chain(block(top, &mapped)).collect()
}

/// Code that runs at any address, and its table of blocks. The last row has the start address and no length.
fn loader(image: &SpectrumImage, blocks: &[Block], start: u16) -> Vec<u8> {
    #[rustfmt::skip]
    const PAGE: &[u8] = &[
        0x7E, 0x23,             // ld a,(hl) : inc hl
        0x32, 0x5C, 0x5B,       // ld (BANKM),a
        0x01, 0xFD, 0x7F,       // ld bc,$7FFD
        0xED, 0x79,             // out (c),a
    ];
    #[rustfmt::skip]
    const LOAD: &[u8] = &[
        0x4E, 0x23, 0x46, 0x23, // ld bc,(hl) : the address
        0x5E, 0x23, 0x56, 0x23, // ld de,(hl) : the length
        0xC5,                   // push bc
        0x7A, 0xB3, 0xC8,       // ld a,d : or e : ret z
        0xDD, 0xE1,             // pop ix
        0xE5,                   // push hl
        0x3E, DATA_FLAG, 0x37,  // ld a,DATA_FLAG : scf
        0xCD, 0x56, 0x05,       // call LD_BYTES
        0xE1,                   // pop hl
    ];
    let is_paged = image.needs_128k();
    let turn = [if is_paged { PAGE } else { &[] }, LOAD].concat();
    // It starts with its own address in BC.
    let mut code = vec![0x21, turn.len() as u8 + 8, 0, 0x09]; // ld hl,table-loader : add hl,bc
    code.extend(&turn);
    code.extend([0x38, (turn.len() as u8 + 2).wrapping_neg()]); // jr c,turn
    code.extend([0xCF, 0x1A]); // rst 8 : "R Tape loading error"
    let rows = blocks.iter().map(|block| (block.top_bank, block.address, block.bytes.len() as u16));
    for (bank, address, length) in rows.chain([(image.top_bank, start, 0)]) {
        code.extend(is_paged.then_some(ROM_48K | bank as u8));
        code.extend([address, length].map(u16::to_le_bytes).as_flattened());
    }
    code
}

/// `code` after instructions that copy it to the free room above BASIC's workspace, and run it there. As part of
/// the BASIC program it would leave the interpreter too little room.
fn out_of_the_way(code: &[u8]) -> Vec<u8> {
    const OWN_LENGTH: u16 = 16;
    let [low, high] = (LOWEST_ADDRESS + OWN_LENGTH).to_le_bytes();
    #[rustfmt::skip]
    let mover: [u8; OWN_LENGTH as usize] = [
        0x21, low, high,           // ld hl,code
        0xED, 0x5B, 0x65, 0x5C,    // ld de,(STKEND)
        0xD5,                      // push de
        0x01, code.len() as u8, 0, // ld bc,length
        0xED, 0xB0,                // ldir
        0xC1, 0xC5, 0xC9,          // pop bc : push bc : ret
    ];
    [&mover, code].concat()
}

/// `CLEAR 24063: LOAD ""CODE : RANDOMIZE USR 24064`
fn basic() -> Vec<u8> {
    const CLEAR: u8 = 0xFD;
    const LOAD: u8 = 0xEF;
    const CODE: u8 = 0xAF;
    const RANDOMIZE: u8 = 0xF9;
    const USR: u8 = 0xC0;
    // The digits that are listed, and then the value that counts.
    let number =
        |value: u16| [value.to_string().as_bytes(), &[0x0E, 0, 0], &value.to_le_bytes(), &[0]].concat();
    let between = [b':', LOAD, b'"', b'"', CODE, b':', RANDOMIZE, USR];
    let text = [&[CLEAR][..], &number(LOWEST_ADDRESS - 1), &between, &number(LOWEST_ADDRESS), b"\r"].concat();
    [&LINE.to_be_bytes()[..], &(text.len() as u16).to_le_bytes(), &text].concat()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::{Hardware, Machine};

    const STKEND: u16 = 0x5C65;
    const LD_BYTES: u16 = 0x0556;

    /// Runs the tape's machine code up to `start`, and gives it each block that it asks the ROM for.
    fn play(mut tape: &[u8], start: u16) -> Machine {
        let mut next_block = || {
            let (block, rest) = tape[2..].split_at(u16::from_le_bytes([tape[0], tape[1]]).into());
            tape = rest;
            block[1..block.len() - 1].to_vec()
        };
        let load = |machine: &mut Machine, address: u16, block: Vec<u8>| {
            (address..=0xFFFF).zip(block).for_each(|(at, byte)| machine.hardware.memory.write(at, byte));
        };
        // The ROM is all `ret`.
        let mut machine = Machine::new(Hardware::new(&[0xC9; BANK]));
        for _basic_and_headers in 0..3 {
            next_block();
        }
        // As high as it is with a disk interface's variables.
        machine.hardware.memory.write_word(STKEND, 0x5D70);
        load(&mut machine, LOWEST_ADDRESS, next_block());
        let registers = machine.cpu.registers_mut();
        (registers.pc, registers.sp) = (LOWEST_ADDRESS, LOWEST_ADDRESS - 20);
        for _ in 0..1000 {
            let registers = machine.cpu.registers_mut();
            if registers.pc == start {
                assert!(tape.is_empty());
                return machine;
            }
            if registers.pc == LD_BYTES {
                let (block, address) = (next_block(), registers.ix);
                assert_eq!((registers.af >> 8, registers.de), (DATA_FLAG.into(), block.len() as u16));
                load(&mut machine, address, block);
            }
            machine.step();
        }
        panic!("the program does not start");
    }

    proptest! {
        #![proptest_config(crate::output::seeded(48))]

        #[test]
        fn each_byte_is_loaded_where_it_was_put(
            bytes in prop::collection::btree_map(0..BANKS * BANK, 1u8.., 1..8),
            is_48k: bool,
            top_bank in 0..BANKS,
            start in 0x5F00u16..,
        ) {
            let mut image = SpectrumImage::new(if is_48k { 0 } else { top_bank });
            let mut bytes = bytes;
            bytes.retain(|at, _| !RESERVED.contains(at) && (!is_48k || [5, 2, 0].contains(&(at / BANK))));
            bytes.iter().for_each(|(&offset, &byte)| image.store(offset, &[byte]));
            let mut machine = play(&tape(b"test", &image, start).unwrap(), start);
            prop_assert_eq!(machine.hardware.memory.spot(0xC000, false) as usize, image.top_bank * BANK);
            for (offset, byte) in bytes {
                prop_assert_eq!(machine.hardware.memory.ram()[offset], byte);
            }
        }
    }
}
