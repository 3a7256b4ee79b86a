//! From a mnemonic and operands to one real instruction.

use super::encoding::{Encoding, FieldKind, InstructionSet};
use super::load::load;
use super::mnemonic::Mnemonic::{self, *};
use super::operand::Operand::{self, Immediate, Indirect, Memory, Register as Reg};
use super::operand::Register::{self, *};

/// `None` when the processor has no such instruction.
pub fn encode(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Encoding> {
    match (mnemonic, operands) {
        (_, []) => bare(mnemonic),
        (Ld, &[target, source]) => load(target, source),
        (Add | Adc | Sbc, &[Reg(pair @ (Bc | De | Hl | Ix | Iy)), source]) => {
            add_words(mnemonic, pair, source)
        }
        (Add | Adc | Sub | Sbc | And | Xor | Or | Cp, &[source] | &[Reg(A), source]) => {
            arithmetic(mnemonic, source)
        }
        (Inc | Dec, &[target]) => step(target, mnemonic == Dec),
        (Push | Pop, &[operand]) => stack(operand, mnemonic == Push),
        (Jp | Jr | Djnz | Call | Ret, _) => branch(mnemonic, operands),
        (Bit | Res | Set, &[Immediate(bit), ref rest @ ..]) => {
            Some(bit_operation(mnemonic, rest)?.with(FieldKind::BitNumber, bit))
        }
        (Rlc | Rrc | Rl | Rr | Sla | Sra | Sll | Srl, _) => bit_operation(mnemonic, operands),
        (Ex, &[left, right]) => exchange(left, right).or_else(|| exchange(right, left)),
        (Ex, [Reg(Af)]) => bare(Exa),
        (In | Out, _) => port(mnemonic, operands),
        (Rst, &[Immediate(vector)]) => Some(Encoding::new(&[0xC7], 11).with(FieldKind::Restart, vector)),
        (Im, &[Immediate(mode)]) => {
            Some(Encoding::new(&[0xED, 0x46], 8).with(FieldKind::InterruptMode, mode))
        }
        _ => next_only(mnemonic, operands),
    }
}

fn bare(mnemonic: Mnemonic) -> Option<Encoding> {
    let single = |opcode| Encoding::new(&[opcode], 4);
    let extended = |opcode, tstates| Encoding::new(&[0xED, opcode], tstates);
    let repeating = |opcode| extended(opcode, 21).or_not_taken(16);
    Some(match mnemonic {
        Nop => single(0x00),
        Rlca => single(0x07),
        Exa => single(0x08),
        Rrca => single(0x0F),
        Rla => single(0x17),
        Rra => single(0x1F),
        Daa => single(0x27),
        Cpl => single(0x2F),
        Scf => single(0x37),
        Ccf => single(0x3F),
        Halt => single(0x76),
        Exx => single(0xD9),
        Exd => single(0xEB),
        Di => single(0xF3),
        Ei => single(0xFB),
        Ret => Encoding::new(&[0xC9], 10),
        Neg => extended(0x44, 8),
        Retn => extended(0x45, 14),
        Reti => extended(0x4D, 14),
        Rrd => extended(0x67, 18),
        Rld => extended(0x6F, 18),
        Inf => extended(0x70, 12),
        Ldi => extended(0xA0, 16),
        Cpi => extended(0xA1, 16),
        Ini => extended(0xA2, 16),
        Outi => extended(0xA3, 16),
        Ldd => extended(0xA8, 16),
        Cpd => extended(0xA9, 16),
        Ind => extended(0xAA, 16),
        Outd => extended(0xAB, 16),
        Ldir => repeating(0xB0),
        Cpir => repeating(0xB1),
        Inir => repeating(0xB2),
        Otir => repeating(0xB3),
        Lddr => repeating(0xB8),
        Cpdr => repeating(0xB9),
        Indr => repeating(0xBA),
        Otdr => repeating(0xBB),
        Swapnib => Encoding::z80n(0x23, 8),
        Mirror => Encoding::z80n(0x24, 8),
        Outinb => Encoding::z80n(0x90, 16),
        Pixeldn => Encoding::z80n(0x93, 8),
        Pixelad => Encoding::z80n(0x94, 8),
        Setae => Encoding::z80n(0x95, 8),
        Ldix => Encoding::z80n(0xA4, 16),
        Ldws => Encoding::z80n(0xA5, 14),
        Lddx => Encoding::z80n(0xAC, 16),
        Ldirx => repeating(0xB4).of(InstructionSet::Z80N),
        Ldpirx => repeating(0xB7).of(InstructionSet::Z80N),
        Lddrx => repeating(0xBC).of(InstructionSet::Z80N),
        Exit => Encoding::new(&[0xDD, 0x00], 8).of(InstructionSet::CSpect),
        Break => Encoding::new(&[0xFD, 0x00], 8).of(InstructionSet::CSpect),
        _ => return None,
    })
}

fn arithmetic(mnemonic: Mnemonic, source: Operand) -> Option<Encoding> {
    let operation = ([Add, Adc, Sub, Sbc, And, Xor, Or, Cp].iter().position(|&m| m == mnemonic)? as u8) << 3;
    if let Immediate(value) = source {
        return Some(Encoding::new(&[0xC6 | operation], 7).with(FieldKind::Byte, value));
    }
    let place = source.byte_place()?;
    Some(Encoding::on_place(place, 0x80 | operation | place.code, [4, 7, 19]))
}

fn add_words(mnemonic: Mnemonic, target: Register, source: Operand) -> Option<Encoding> {
    let z80n_order = [Hl, De, Bc].iter().position(|&pair| pair == target).map(|order| order as u8);
    Some(match (mnemonic, target, source) {
        (Add, _, Reg(A)) => Encoding::z80n(0x31 + z80n_order?, 8),
        (Add, _, Immediate(value)) => Encoding::z80n(0x34 + z80n_order?, 16).with(FieldKind::Word, value),
        (_, _, Reg(source @ (Hl | Ix | Iy))) if source != target => return None,
        (Add, Hl | Ix | Iy, Reg(source)) => Encoding::on_pair(target, 0x09 | source.pair_code()?, 11),
        (Adc, Hl, Reg(source)) => Encoding::new(&[0xED, 0x4A | source.pair_code()?], 15),
        (Sbc, Hl, Reg(source)) => Encoding::new(&[0xED, 0x42 | source.pair_code()?], 15),
        _ => return None,
    })
}

fn step(target: Operand, down: bool) -> Option<Encoding> {
    let down = u8::from(down);
    match (target.byte_place(), target) {
        (Some(place), _) => Some(Encoding::on_place(place, 0x04 | down | place.code << 3, [4, 11, 23])),
        (None, Reg(pair)) => Some(Encoding::on_pair(pair, 0x03 | down << 3 | pair.pair_code()?, 6)),
        _ => None,
    }
}

fn stack(operand: Operand, push: bool) -> Option<Encoding> {
    let (opcode, tstates) = if push { (0xC5, 11) } else { (0xC1, 10) };
    match operand {
        Reg(Af) => Some(Encoding::new(&[opcode | 0x30], tstates)),
        Reg(pair) if pair != Sp => Some(Encoding::on_pair(pair, opcode | pair.pair_code()?, tstates)),
        Immediate(value) if push => Some(Encoding::z80n(0x8A, 23).with(FieldKind::BigEndianWord, value)),
        _ => None,
    }
}

fn branch(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Encoding> {
    use FieldKind::{Relative, Word};
    let bits = |operand: Operand| operand.condition().map(|condition| (condition as u8) << 3);
    Some(match (mnemonic, operands) {
        (Jp, &[Immediate(to)]) => Encoding::new(&[0xC3], 10).with(Word, to),
        (Jp, &[when, Immediate(to)]) => Encoding::new(&[0xC2 | bits(when)?], 10).with(Word, to),
        (Jp, &[Reg(pair @ (Hl | Ix | Iy)) | Indirect(pair @ (Hl | Ix | Iy))]) => {
            Encoding::on_pair(pair, 0xE9, 4)
        }
        (Jp, [Indirect(C)]) => Encoding::z80n(0x98, 13),
        (Jr, &[Immediate(to)]) => Encoding::new(&[0x18], 12).with(Relative, to),
        (Jr, &[when, Immediate(to)]) => {
            let opcode = 0x20 | bits(when).filter(|&bits| bits < 0x20)?;
            Encoding::new(&[opcode], 12).or_not_taken(7).with(Relative, to)
        }
        (Djnz, &[Immediate(to)]) => Encoding::new(&[0x10], 13).or_not_taken(8).with(Relative, to),
        (Call, &[Immediate(to)]) => Encoding::new(&[0xCD], 17).with(Word, to),
        (Call, &[when, Immediate(to)]) => {
            Encoding::new(&[0xC4 | bits(when)?], 17).or_not_taken(10).with(Word, to)
        }
        (Ret, &[when]) => Encoding::new(&[0xC0 | bits(when)?], 11).or_not_taken(5),
        _ => return None,
    })
}

/// Everything behind the $CB prefix. The caller adds the bit number.
fn bit_operation(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Encoding> {
    let operation = match mnemonic {
        Bit => 0x40,
        Res => 0x80,
        Set => 0xC0,
        _ => ([Rlc, Rrc, Rl, Rr, Sla, Sra, Sll, Srl].iter().position(|&m| m == mnemonic)? as u8) << 3,
    };
    let place = operands.first()?.byte_place().filter(|place| !place.is_index_half())?;
    let code = match operands[1..] {
        [] => place.code,
        [Reg(copy)] if place.is_indexed() && mnemonic != Bit => copy.byte_code()?,
        _ => return None,
    };
    let memory_tstates = if mnemonic == Bit { 12 } else { 15 };
    let start = match place.prefix {
        Some(prefix) => Encoding::new(&[prefix, 0xCB], memory_tstates + 8).displacement(place),
        None => Encoding::new(&[0xCB], if place.is_memory() { memory_tstates } else { 8 }),
    };
    Some(start.byte(operation | code))
}

fn exchange(left: Operand, right: Operand) -> Option<Encoding> {
    match (left, right) {
        (Reg(De), Reg(Hl)) => bare(Exd),
        (Reg(Af), Reg(Af | AfShadow)) => bare(Exa),
        (Indirect(Sp), Reg(pair @ (Hl | Ix | Iy))) => Some(Encoding::on_pair(pair, 0xE3, 19)),
        _ => None,
    }
}

fn port(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Encoding> {
    Some(match (mnemonic, operands) {
        (In, &[Reg(A), Memory(port)]) => Encoding::new(&[0xDB], 11).with(FieldKind::Byte, port),
        (Out, &[Memory(port), Reg(A)]) => Encoding::new(&[0xD3], 11).with(FieldKind::Byte, port),
        (In, [Indirect(C)] | [Reg(F), Indirect(C)]) => bare(Inf)?,
        (In, &[Reg(target), Indirect(C)]) => Encoding::new(&[0xED, 0x40 | target.byte_code()? << 3], 12),
        (Out, &[Indirect(C), Reg(source)]) => Encoding::new(&[0xED, 0x41 | source.byte_code()? << 3], 12),
        (Out, &[Indirect(C), Immediate(zero)]) => {
            Encoding::new(&[0xED, 0x71], 12).with(FieldKind::Zero, zero)
        }
        _ => return None,
    })
}

fn next_only(mnemonic: Mnemonic, operands: &[Operand]) -> Option<Encoding> {
    use FieldKind::Byte;
    Some(match (mnemonic, operands) {
        (Swapnib | Mirror, [Reg(A)]) | (Pixeldn | Pixelad, [Reg(Hl)]) => bare(mnemonic)?,
        (Test, &[Immediate(mask)]) => Encoding::z80n(0x27, 11).with(Byte, mask),
        (_, [Reg(De), Reg(B)]) => {
            let order = [Bsla, Bsra, Bsrl, Bsrf, Brlc].iter().position(|&m| m == mnemonic)?;
            Encoding::z80n(0x28 + order as u8, 8)
        }
        (Mul, [Reg(D), Reg(E)] | [Reg(De)]) => Encoding::z80n(0x30, 8),
        (Nextreg, &[Immediate(register), Immediate(value)]) => {
            Encoding::z80n(0x91, 20).with(Byte, register).with(Byte, value)
        }
        (Nextreg, &[Immediate(register), Reg(A)]) => Encoding::z80n(0x92, 17).with(Byte, register),
        _ => return None,
    })
}
