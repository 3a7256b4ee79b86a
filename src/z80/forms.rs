//! Help for wrong operands, found by asking the encoder so that it cannot go stale.

use super::{Condition, Mnemonic, Operand, Register, encode};

pub fn every_operand() -> impl Iterator<Item = Operand> + Clone {
    use Register::*;
    let conditions = Condition::ALL.into_iter().filter(|&condition| condition != Condition::C);
    (conditions.map(Operand::Condition))
        .chain(Register::ALL.map(Operand::Register))
        .chain([Bc, De, Hl, Sp, C].map(Operand::Indirect))
        .chain([Operand::Indexed(Ix, 0), Operand::Indexed(Iy, 0), Operand::Memory(0), Operand::Immediate(0)])
}

fn list(operands: impl Iterator<Item = Operand>) -> Option<String> {
    let patterns: Vec<String> = operands.map(Operand::pattern).collect();
    (!patterns.is_empty()).then(|| patterns.join(", "))
}

/// What to write for the instructions that people most often wish for.
fn way_round(mnemonic: Mnemonic, given: &[Operand]) -> Option<&'static str> {
    use Mnemonic::*;
    use Operand::{Immediate, Indirect, Memory, Register as Reg};
    Some(match (mnemonic, given) {
        (Jr, [Operand::Condition(_), Immediate(_)]) => {
            "`jr` tests only `nz`, `z`, `nc` and `c`; `jp` takes every condition"
        }
        (Jp | Call, [Memory(_)]) => "load the address into `hl`, and use `jp (hl)`",
        (Call, [Indirect(_) | Reg(_)]) => "call a label at which `jp (hl)` stands",
        (Ld, [Reg(Register::Hl), Reg(Register::Sp)]) => "write `ld hl,0` and `add hl,sp`",
        (Ld, [Memory(_), Immediate(_) | Memory(_)]) => "load the value into `a` or `hl`, and store that",
        (Cp, [Reg(Register::Hl), ..]) => "`cp` compares only with A; for 16 bits, use `or a` and `sbc hl,de`",
        _ => return None,
    })
}

/// Sentences that say which operands `mnemonic` would take in place of `given`.
pub fn describe_operands(mnemonic: Mnemonic, given: &[Operand]) -> Vec<String> {
    let name = mnemonic.name();
    let valid = |operands: &[Operand]| encode(mnemonic, operands).is_some();
    if let Some(way) = way_round(mnemonic, given) {
        return vec![way.into()];
    }
    let mut help = Vec::new();
    if let &[first, second] = given {
        if let Some(seconds) = list(every_operand().filter(|&other| valid(&[first, other]))) {
            help.push(format!("after `{name} {},` can come: {seconds}", first.pattern()));
        }
        if let Some(firsts) = list(every_operand().filter(|&other| valid(&[other, second]))) {
            help.push(format!("before `,{}` can come: {firsts}", second.pattern()));
        }
    }
    if !help.is_empty() {
        return help;
    }
    if valid(&[]) {
        help.push(format!("`{name}` can stand with no operand"));
    }
    if let Some(singles) = list(every_operand().filter(|&only| valid(&[only]))) {
        help.push(format!("with one operand, `{name}` takes: {singles}"));
    }
    let starts_a_pair = |&first: &Operand| every_operand().any(|second| valid(&[first, second]));
    if let Some(firsts) = list(every_operand().filter(starts_a_pair)) {
        help.push(format!("with two operands, the first of `{name}` is one of: {firsts}"));
    }
    help
}
