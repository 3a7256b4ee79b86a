//! Every Z80 opcode, as z80emu disassembles it, assembles to bytes that z80emu reads the same way.

use std::collections::BTreeSet;

use proptest::prelude::*;
use z80emu::Z80NMOS;
use z80emu::disasm::{disasm_memory, disasm_memory_once};

use crate::{DIALECTS, Project, only_output, options, seeded};

const ORIGIN: u16 = 0x8000;

fn text(instruction: z80emu::CpuDebug) -> String {
    let text = format!("{} {}", instruction.mnemonic, instruction.args).trim_end().to_lowercase();
    // z80emu's own spellings of an unused opcode and of `out (c),0`.
    match text.as_str() {
        "nop*" => "nop".into(),
        "out (c)" => "out (c), 0".into(),
        _ => text,
    }
}

fn opcodes([first, second]: [u8; 2]) -> impl Iterator<Item = Vec<u8>> {
    let is_prefix = |opcode: &u8| [0xCB, 0xDD, 0xED, 0xFD].contains(opcode);
    let plain = (0..=255).filter(move |opcode| !is_prefix(opcode)).flat_map(move |opcode| {
        [&[][..], &[0xDD], &[0xFD], &[0xED]].map(|prefix| [prefix, &[opcode, first, second]].concat())
    });
    let on_bits = (0..=255).flat_map(move |opcode| {
        [vec![0xCB, opcode], vec![0xDD, 0xCB, first, opcode], vec![0xFD, 0xCB, first, opcode]]
    });
    plain.chain(on_bits)
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn instructions_agree_with_a_disassembler(operands: [u8; 2]) {
        let all: BTreeSet<String> =
            opcodes(operands).filter_map(|bytes| disasm_memory_once::<Z80NMOS>(ORIGIN, &bytes)).map(text).collect();
        prop_assert!(all.len() > 1100);
        // Only a relative jump depends on its address, so those stand alone.
        let (relative, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|each| each.starts_with("jr") || each.starts_with("djnz"));
        let programs = relative.chunks(1).chain([&others[..]]);
        for (program, dialect) in programs.flat_map(|each| DIALECTS.map(|dialect| (each, dialect))) {
            let source = format!(" org {ORIGIN}\n {}", program.join("\n "));
            let bytes = only_output(&nexasm::build(&options(dialect).raw("out"), &Project(source.as_bytes(), b"")));
            let mut read = Vec::new();
            let note = |each| {
                read.push(text(each));
                Ok::<(), ()>(())
            };
            disasm_memory::<Z80NMOS, _, _>(ORIGIN, &bytes, note).unwrap();
            prop_assert_eq!(program, read);
        }
    }
}
