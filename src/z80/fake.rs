//! Instructions that the processor lacks, such as `ld hl,de`, spelt as real ones.

use super::encode::encode;
use super::encoding::{Encoding, FieldKind, InstructionSet};
use super::mnemonic::Mnemonic::{self, *};
use super::operand::Operand::{self, Immediate, Indexed, Indirect, Register as Reg};
use super::operand::Register::{self, *};

/// The real instructions behind a fake one, or `None` when there is no such fake.
pub fn expand_fake(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Vec<Encoding>> {
    let parts = match (mnemonic, operands) {
        (Ld, &[Reg(target), Reg(source)]) => copy_pair(target, source)?,
        (Ld, &[target, source]) => transfer_pair(target, source, false)?,
        (Ldi, &[target, source]) => {
            transfer_pair(target, source, true).or_else(|| transfer_byte(target, source, Inc))?
        }
        (Ldd, &[target, source]) => transfer_byte(target, source, Dec)?,
        (Add | Adc | Sbc | Sub, &[Reg(target), Reg(source)]) => add_pairs(mnemonic, target, source)?,
        (_, &[Reg(pair @ (Bc | De | Hl))]) if mnemonic.is_shift() => shift_pair(mnemonic, pair)?,
        (Mul, []) => vec![encode(Mul, &[Reg(De)])],
        (Setbrk | Clrbrk, &[Immediate(kind), Immediate(first), Immediate(last)]) => {
            let opcode = if mnemonic == Setbrk { 0x01 } else { 0x02 };
            let head =
                Encoding::new(&[0xED, opcode], 8).with(FieldKind::Byte, kind).of(InstructionSet::CSpect);
            vec![
                Some(head),
                Some(Encoding::new(&[], 0).with(FieldKind::Word, first).with(FieldKind::Word, last)),
            ]
        }
        _ => return None,
    };
    parts.into_iter().collect()
}

/// A fake is valid only if each of its parts is.
type Parts = Vec<Option<Encoding>>;

fn halves(pair: Register) -> Option<(Register, Register)> {
    pair.halves().filter(|_| pair != Af)
}

fn copy_pair(target: Register, source: Register) -> Option<Parts> {
    let ((target_high, target_low), (source_high, source_low)) = (halves(target)?, halves(source)?);
    Some(match encode(Ld, &[Reg(target_high), Reg(source_high)]) {
        Some(high) => vec![Some(high), encode(Ld, &[Reg(target_low), Reg(source_low)])],
        None => vec![encode(Push, &[Reg(source)]), encode(Pop, &[Reg(target)])],
    })
}

fn pointer(operand: Operand) -> Option<Register> {
    match operand {
        Indirect(pair) | Indexed(pair, _) => Some(pair),
        _ => None,
    }
}

fn transfer_pair(target: Operand, source: Operand, advance: bool) -> Option<Parts> {
    let (pair, memory) = match (target, source) {
        (Reg(pair), memory) | (memory, Reg(pair)) => (pair, memory),
        _ => return None,
    };
    let ((high, low), through) = (halves(pair)?, pointer(memory)?);
    if pair == through || !matches!(through, Hl | Ix | Iy) {
        return None;
    }
    let copy = |half| encode(Ld, &if memory == source { [Reg(half), memory] } else { [memory, Reg(half)] });
    let step = |mnemonic| encode(mnemonic, &[Reg(through)]);
    Some(match (advance, through) {
        (true, _) => vec![copy(low), step(Inc), copy(high), step(Inc)],
        (false, Hl) => vec![copy(low), step(Inc), copy(high), step(Dec)],
        (false, _) => vec![copy(low), copy(high).map(Encoding::one_byte_on)],
    })
}

fn transfer_byte(target: Operand, source: Operand, step: Mnemonic) -> Option<Parts> {
    let through = pointer(target).or(pointer(source))?;
    Some(vec![encode(Ld, &[target, source]), encode(step, &[Reg(through)])])
}

fn add_pairs(mnemonic: Mnemonic, target: Register, source: Register) -> Option<Parts> {
    let mut parts = Parts::new();
    let real = if mnemonic == Sub { Sbc } else { mnemonic };
    if mnemonic == Sub {
        parts.push(encode(Or, &[Reg(A)]));
    }
    let exchanged = match source {
        De => Hl,
        Hl => De,
        Bc | Sp => source,
        _ => return None,
    };
    match target {
        Hl => parts.push(encode(real, &[Reg(Hl), Reg(source)])),
        De => parts.extend([encode(Exd, &[]), encode(real, &[Reg(Hl), Reg(exchanged)]), encode(Exd, &[])]),
        _ => return None,
    }
    Some(parts)
}

fn shift_pair(mnemonic: Mnemonic, pair: Register) -> Option<Parts> {
    let (high, low) = halves(pair)?;
    Some(match mnemonic {
        Sla if pair == Hl => vec![encode(Add, &[Reg(Hl), Reg(Hl)])],
        Rl | Sla | Sll => vec![encode(mnemonic, &[Reg(low)]), encode(Rl, &[Reg(high)])],
        Rr | Sra | Srl => vec![encode(mnemonic, &[Reg(high)]), encode(Rr, &[Reg(low)])],
        _ => return None,
    })
}
