//! What a check can ask of the machine.

use crate::machine::Machine;

/// The machine, and the T-states at which the test began.
#[derive(Clone, Copy)]
pub struct State<'a>(pub &'a Machine, pub u64);

type Reader = fn(State) -> i64;

/// A register of 16 bits, and the names of its halves.
#[rustfmt::skip]
const PAIRS: [(&str, &str, &str, Reader); 12] = [
    ("AF", "A", "F", |state| state.0.cpu.registers().af.into()),
    ("BC", "B", "C", |state| state.0.cpu.registers().bc.into()),
    ("DE", "D", "E", |state| state.0.cpu.registers().de.into()),
    ("HL", "H", "L", |state| state.0.cpu.registers().hl.into()),
    ("IX", "IXH", "IXL", |state| state.0.cpu.registers().ix.into()),
    ("IY", "IYH", "IYL", |state| state.0.cpu.registers().iy.into()),
    ("SP", "", "", |state| state.0.cpu.registers().sp.into()),
    ("PC", "", "", |state| state.0.cpu.registers().pc.into()),
    ("AF'", "A'", "F'", |state| state.0.cpu.registers().af_alt.into()),
    ("BC'", "B'", "C'", |state| state.0.cpu.registers().bc_alt.into()),
    ("DE'", "D'", "E'", |state| state.0.cpu.registers().de_alt.into()),
    ("HL'", "H'", "L'", |state| state.0.cpu.registers().hl_alt.into()),
];
const IR: (&str, &str, &str, Reader) = ("IR", "I", "R", |state| {
    i64::from(state.0.cpu.registers().i) << 8 | i64::from(state.0.cpu.registers().r)
});

/// Each with its bit of F, and whether it is true when that is clear.
#[rustfmt::skip]
const FLAGS: [(&str, u8, bool); 15] = [
    ("SF", 7, false), ("ZF", 6, false), ("HF", 4, false), ("PF", 2, false), ("NF", 1, false), ("CF", 0, false),
    ("VF", 2, false), ("Z", 6, false), ("NZ", 6, true), ("CY", 0, false), ("NC", 0, true), ("PE", 2, false),
    ("PO", 2, true), ("M", 7, false), ("P", 7, true),
];

/// Some bits of what a reader gives.
#[derive(Clone, Copy)]
pub struct Input {
    reader: Reader,
    shift: u8,
    mask: i64,
    is_inverted: bool,
}

impl Input {
    fn whole(reader: Reader) -> Input {
        Input { reader, shift: 0, mask: -1, is_inverted: false }
    }

    /// For a name in upper case. These hide a label of the same name.
    pub fn register(name: &str) -> Option<Input> {
        PAIRS.into_iter().chain([IR]).find_map(|(pair, high, low, reader)| {
            let half = [low, high].iter().position(|&half| half == name).map(|at| Input {
                shift: 8 * at as u8,
                mask: 0xFF,
                ..Input::whole(reader)
            });
            half.or((name == pair).then(|| Input::whole(reader)))
        })
    }

    /// For a name in upper case that is no label.
    pub fn other(name: &str) -> Option<Input> {
        if let Some(&(_, shift, is_inverted)) = FLAGS.iter().find(|(flag, ..)| *flag == name) {
            return Some(Input { reader: PAIRS[0].3, shift, mask: 1, is_inverted });
        }
        Some(Input::whole(match name {
            "TSTATES" | "REMOTE.TSTATES" => |state| (state.0.hardware.tstates - state.1) as i64,
            "IM" => |state| state.0.cpu.registers().interrupt_mode as i64,
            "IFF" => |state| state.0.cpu.registers().iff1.into(),
            "TRUE" => |_| 1,
            "FALSE" => |_| 0,
            _ => return None,
        }))
    }

    pub fn read(self, state: State) -> i64 {
        ((self.reader)(state) >> self.shift & self.mask) ^ i64::from(self.is_inverted)
    }
}

/// What `NAME@(x)` reads, for a name in upper case.
pub fn accessor(name: &str) -> Option<fn(State, usize) -> i64> {
    Some(match name {
        "B" => |state, at| state.0.hardware.memory.read(at as u16).into(),
        "W" => |state, at| state.0.hardware.memory.read_word(at as u16).into(),
        "NEXTREG" => |state, at| state.0.hardware.read_register(at as u8).into(),
        "PATTERN" => |state, at| state.0.hardware.video.patterns[at % 0x4000].into(),
        "SPRITE" => |state, at| state.0.hardware.video.sprites[at / 5 % 128][at % 5].into(),
        "PALETTE" => |state, at| {
            let [high, low] = state.0.hardware.video.palettes[at / 256 % 8][at % 256];
            i64::from(high) << 1 | i64::from(low & 1)
        },
        _ => return None,
    })
}

/// Two lines for a message.
pub fn registers_text(state: State) -> [String; 2] {
    let pairs = |pairs: &[(&str, &str, &str, Reader)]| {
        pairs
            .iter()
            .map(|(name, _, _, reader)| format!("{name}=${:04X}", reader(state)))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let set: Vec<&str> = FLAGS[..6]
        .iter()
        .filter(|(_, bit, _)| state.0.cpu.registers().af >> bit & 1 != 0)
        .map(|(name, ..)| *name)
        .collect();
    let pages: Vec<String> =
        (0x50..0x58).map(|register| state.0.hardware.read_register(register).to_string()).collect();
    [
        format!(
            "{}, flags: {}",
            pairs(&PAIRS[..8]),
            if set.is_empty() { "none".into() } else { set.join(" ") }
        ),
        format!("{}, pages: {}", pairs(&PAIRS[8..]), pages.join(" ")),
    ]
}
