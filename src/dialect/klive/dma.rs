//! `.dma`: the bytes that program the zxnDMA.

use super::Assembler;
use crate::diagnostic::Outcome;
use crate::syntax::List;

#[derive(Clone, Copy)]
enum Command {
    /// A WR6 command with nothing after it.
    Plain(u8),
    ReadMask,
    Raw,
    Transfer,
    /// WR1 or WR2, by its low bits.
    Port(u8),
    Match,
    Mode,
    Restart,
}

const COMMANDS: [(&str, Command); 13] = [
    ("reset", Command::Plain(0xC3)),
    ("load", Command::Plain(0xCF)),
    ("enable", Command::Plain(0x87)),
    ("disable", Command::Plain(0x83)),
    ("continue", Command::Plain(0xD3)),
    ("readmask", Command::ReadMask),
    ("cmd", Command::Raw),
    ("wr0", Command::Transfer),
    ("wr1", Command::Port(0x04)),
    ("wr2", Command::Port(0x00)),
    ("wr3", Command::Match),
    ("wr4", Command::Mode),
    ("wr5", Command::Restart),
];

const MATCH_FLAGS: [(&str, u8); 3] = [("dma_enable", 0x40), ("int_enable", 0x20), ("stop_on_match", 0x04)];

impl Assembler<'_> {
    pub(super) fn dma(&mut self, arguments: List, bytes: &mut Vec<u8>) -> Outcome {
        let rest = arguments.skip(1);
        // How many settings are words, how wide the values after them are, and how many of those there may be.
        let (words, width, most) = match self.choose(arguments, 0, &COMMANDS)? {
            Command::Plain(command) => {
                bytes.push(command);
                (0, 1, 0)
            }
            command @ (Command::ReadMask | Command::Raw) => {
                self.required(rest, 0)?;
                bytes.extend(matches!(command, Command::ReadMask).then_some(0xBB));
                (0, 1, 1)
            }
            Command::Transfer => {
                let direction = self.choose(rest, 0, &[("a_to_b", 0x04), ("b_to_a", 0x00)])?;
                bytes.push(
                    0x78 | direction
                        | self.choose(rest, 1, &[("transfer", 1), ("search", 2), ("search_transfer", 3)])?,
                );
                (2, 2, 2)
            }
            Command::Port(register) => {
                let kind = self.choose(rest, 0, &[("memory", 0x00), ("io", 0x08)])?;
                let motion =
                    self.choose(rest, 1, &[("increment", 0x10), ("decrement", 0x00), ("fixed", 0x20)])?;
                bytes.push(register | kind | motion | if rest.len() > 2 { 0x40 } else { 0 });
                if rest.len() > 2 {
                    let has_prescaler = if rest.len() > 3 { 0x20 } else { 0 };
                    bytes.push(has_prescaler | self.choose(rest, 2, &[("2t", 2), ("3t", 1), ("4t", 0)])?);
                }
                (3, 1, usize::from(register == 0))
            }
            Command::Match => {
                let flag = |&node| {
                    MATCH_FLAGS
                        .iter()
                        .find(|(name, _)| self.word(node).as_deref() == Some(name))
                        .map(|&(_, bit)| bit)
                };
                let flags: Vec<u8> = self.tree()[rest].iter().map_while(flag).collect();
                if rest.is_empty() || rest.len() == flags.len() + 1 {
                    return Err(self.error("`wr3` takes any of `dma_enable`, `int_enable` and `stop_on_match`, then perhaps a mask and a match"));
                }
                bytes.push(
                    flags
                        .iter()
                        .fold(if rest.len() > flags.len() { 0x98 } else { 0x80 }, |byte, flag| byte | flag),
                );
                (flags.len(), 1, 2)
            }
            Command::Mode => {
                bytes.push(
                    0x8D | self.choose(rest, 0, &[("byte", 0x00), ("continuous", 0x20), ("burst", 0x40)])?,
                );
                (1, 2, 1)
            }
            Command::Restart => {
                bytes.push(
                    0x82 | if rest.is_empty() { 0 } else { self.choose(rest, 0, &[("auto_restart", 0x20)])? },
                );
                (1, 1, 0)
            }
        };
        self.at_most(rest, words + most)?;
        self.append_values(rest.skip(words), width, bytes);
        Ok(())
    }
}
