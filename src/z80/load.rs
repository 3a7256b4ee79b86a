//! The many forms of `ld`.

use super::encoding::{Encoding, FieldKind};
use super::operand::Operand::{self, Immediate, Indirect, Memory, Register as Reg};
use super::operand::Register::{self, *};
use super::operand::{BytePlace, ValueId};

pub fn load(target: Operand, source: Operand) -> Option<Encoding> {
    if let Some(place) = target.byte_place() {
        if let Immediate(value) = source {
            let opcode = 0x06 | place.code << 3;
            return Some(Encoding::on_place(place, opcode, [7, 10, 19]).with(FieldKind::Byte, value));
        }
        if let Some(source) = source.byte_place() {
            return copy_byte(place, source);
        }
    }
    Some(match (target, source) {
        (Reg(A), Indirect(Bc)) => Encoding::new(&[0x0A], 7),
        (Reg(A), Indirect(De)) => Encoding::new(&[0x1A], 7),
        (Indirect(Bc), Reg(A)) => Encoding::new(&[0x02], 7),
        (Indirect(De), Reg(A)) => Encoding::new(&[0x12], 7),
        (Reg(A), Memory(address)) => Encoding::new(&[0x3A], 13).with(FieldKind::ReadAddress, address),
        (Memory(address), Reg(A)) => Encoding::new(&[0x32], 13).with(FieldKind::Word, address),
        (Reg(I), Reg(A)) => Encoding::new(&[0xED, 0x47], 9),
        (Reg(R), Reg(A)) => Encoding::new(&[0xED, 0x4F], 9),
        (Reg(A), Reg(I)) => Encoding::new(&[0xED, 0x57], 9),
        (Reg(A), Reg(R)) => Encoding::new(&[0xED, 0x5F], 9),
        (Reg(Sp), Reg(pair @ (Hl | Ix | Iy))) => Encoding::on_pair(pair, 0xF9, 6),
        (Reg(pair), Immediate(value)) => {
            Encoding::on_pair(pair, 0x01 | pair.pair_code()?, 10).with(FieldKind::Word, value)
        }
        (Reg(pair), Memory(address)) => transfer_word(pair, 0x08, FieldKind::ReadAddress, address)?,
        (Memory(address), Reg(pair)) => transfer_word(pair, 0x00, FieldKind::Word, address)?,
        _ => return None,
    })
}

fn copy_byte(target: BytePlace, source: BytePlace) -> Option<Encoding> {
    // One prefix serves both operands, so beside an index half `h`, `l` and `(hl)` would change meaning.
    let clashes = |half: BytePlace, other: BytePlace| {
        half.is_index_half()
            && (other.is_memory() || matches!(other.code, 4 | 5) && other.prefix != half.prefix)
    };
    if target.is_memory() && source.is_memory() || clashes(target, source) || clashes(source, target) {
        return None;
    }
    let leading = if target.is_memory() || target.prefix.is_some() { target } else { source };
    Some(Encoding::on_place(leading, 0x40 | target.code << 3 | source.code, [4, 7, 19]))
}

fn transfer_word(pair: Register, direction: u8, kind: FieldKind, address: ValueId) -> Option<Encoding> {
    let opcode = match pair {
        Hl | Ix | Iy => Encoding::on_pair(pair, 0x22 | direction, 16),
        _ => Encoding::new(&[0xED, 0x43 | direction | pair.pair_code()?], 20),
    };
    Some(opcode.with(kind, address))
}
