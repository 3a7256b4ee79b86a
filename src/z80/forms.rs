//! Help for wrong operands, found by asking the encoder so that it cannot go stale.

use super::{Condition, Mnemonic, Operand, Register, encode};

fn every_operand() -> impl Iterator<Item = Operand> + Clone {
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

/// Sentences that say which operands `mnemonic` would take in place of `given`.
pub fn describe_operands(mnemonic: Mnemonic, given: &[Operand]) -> Vec<String> {
    let name = mnemonic.name();
    let valid = |operands: &[Operand]| encode(mnemonic, operands).is_some();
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
