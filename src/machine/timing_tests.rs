//! The T-states that listings give are those that the CPU takes.

use std::collections::BTreeSet;

use hg80::Registers;

use super::{Hardware, Machine};
use crate::z80::{Encoding, InstructionSet, Mnemonic, Operand, encode, every_operand};

const CODE: u16 = 0x8000;

fn every_form() -> impl Iterator<Item = (String, Encoding)> {
    let one = || every_operand().map(|first| vec![first]);
    let longer = |shorter: Vec<Operand>| every_operand().map(move |next| [&shorter[..], &[next]].concat());
    let with_copy = one().flat_map(longer).filter(|two| two[1].is_indexed()).flat_map(longer);
    let lists: Vec<_> =
        [Vec::new()].into_iter().chain(one()).chain(one().flat_map(longer)).chain(with_copy).collect();
    Mnemonic::ALL.iter().flat_map(move |&mnemonic| {
        let form = move |operands: Vec<Operand>| {
            let encoding =
                encode(mnemonic, &operands).filter(|encoding| encoding.set != InstructionSet::CSpect)?;
            Some((
                format!(
                    "{} {:?}",
                    mnemonic.name(),
                    operands.into_iter().map(Operand::pattern).collect::<Vec<_>>()
                ),
                encoding,
            ))
        };
        lists.clone().into_iter().filter_map(form)
    })
}

#[test]
fn every_instruction_takes_the_time_that_its_listing_gives() {
    let mut seed = 1982u32;
    let mut random = move || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) as u16
    };
    let fresh = Machine::new(Hardware::new(&[]));
    let (mut machine, mut wrong, mut forms) = (fresh.clone(), Vec::new(), 0);
    for (name, encoding) in every_form() {
        let mut seen = BTreeSet::new();
        // Every flag both ways, and counters that do and do not run out.
        for (flags, bc) in [(0x00, 0x0001), (0xFF, 0x0100), (0x00, 0x0202), (0xFF, 0x0202)] {
            let mut bytes = encoding.bytes;
            for field in encoding.fields() {
                let values = [
                    random(),
                    random() % 128,
                    random() % 8,
                    random() % 8 * 8,
                    random() % 3,
                    CODE + random() % 100,
                    0,
                ];
                assert!(
                    values.iter().any(|&value| field.store(&mut bytes, value.into(), CODE.into()).is_ok()),
                    "{name}"
                );
            }
            machine.restore(&fresh);
            (CODE..).zip(bytes).for_each(|(address, byte)| machine.hardware.memory.write(address, byte));
            let (af, hl) = (random() & 0xFF00 | 0x100 | flags, 0x9000 + random() % 0x1000);
            *machine.cpu.registers_mut() = Registers {
                pc: CODE,
                sp: 0xB000,
                af,
                bc,
                de: random(),
                hl,
                ix: random(),
                iy: random(),
                ..Registers::default()
            };
            machine.step();
            seen.insert(machine.hardware.tstates);
        }
        forms += 1;
        if seen != BTreeSet::from([encoding.taken.into(), encoding.not_taken.into()]) {
            wrong.push(format!(
                "{name}: listed as {}/{}, but takes {seen:?}",
                encoding.taken, encoding.not_taken
            ));
        }
    }
    assert!(forms > 850 && wrong.is_empty(), "of {forms} forms:\n{}", wrong.join("\n"));
}
