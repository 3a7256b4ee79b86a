//! The names of the instructions.

macro_rules! mnemonics {
    ($($variant:ident = $name:literal,)* ; $($extra:ident = $extra_name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mnemonic { $($variant,)* $($extra,)* }

        impl Mnemonic {
            /// The instructions of the real processors.
            pub const ALL: &[Mnemonic] = &[$(Mnemonic::$variant),*];

            /// The Z80 or Z80N instruction with this lower-case name. Aliases belong to the dialects.
            pub fn named(word: &[u8]) -> Option<Mnemonic> {
                match word {
                    $($name => Some(Mnemonic::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                let name: &[u8] = match self {
                    $(Mnemonic::$variant => $name,)*
                    $(Mnemonic::$extra => $extra_name,)*
                };
                str::from_utf8(name).unwrap_or_default()
            }
        }
    };
}

mnemonics! {
    Adc = b"adc", Add = b"add", And = b"and", Bit = b"bit", Brlc = b"brlc", Bsla = b"bsla",
    Bsra = b"bsra", Bsrf = b"bsrf", Bsrl = b"bsrl", Call = b"call", Ccf = b"ccf",
    Cp = b"cp", Cpd = b"cpd", Cpdr = b"cpdr", Cpi = b"cpi", Cpir = b"cpir", Cpl = b"cpl",
    Daa = b"daa", Dec = b"dec", Di = b"di", Djnz = b"djnz", Ei = b"ei", Ex = b"ex",
    Exx = b"exx", Halt = b"halt", Im = b"im", In = b"in", Inc = b"inc", Ind = b"ind",
    Indr = b"indr", Ini = b"ini", Inir = b"inir", Jp = b"jp", Jr = b"jr", Ld = b"ld",
    Ldd = b"ldd", Lddr = b"lddr", Lddrx = b"lddrx", Lddx = b"lddx", Ldi = b"ldi",
    Ldir = b"ldir", Ldirx = b"ldirx", Ldix = b"ldix", Ldpirx = b"ldpirx", Ldws = b"ldws",
    Mirror = b"mirror", Mul = b"mul", Neg = b"neg", Nextreg = b"nextreg", Nop = b"nop",
    Or = b"or", Otdr = b"otdr", Otir = b"otir", Out = b"out", Outd = b"outd",
    Outi = b"outi", Outinb = b"outinb", Pixelad = b"pixelad", Pixeldn = b"pixeldn",
    Pop = b"pop", Push = b"push", Res = b"res", Ret = b"ret", Reti = b"reti",
    Retn = b"retn", Rl = b"rl", Rla = b"rla", Rlc = b"rlc", Rlca = b"rlca", Rld = b"rld",
    Rr = b"rr", Rra = b"rra", Rrc = b"rrc", Rrca = b"rrca", Rrd = b"rrd", Rst = b"rst",
    Sbc = b"sbc", Scf = b"scf", Set = b"set", Setae = b"setae", Sla = b"sla", Sll = b"sll",
    Sra = b"sra", Srl = b"srl", Sub = b"sub", Swapnib = b"swapnib", Test = b"test",
    Xor = b"xor",
    ;
    // Shorthands, and the pseudo-instructions of the CSpect emulator.
    Exa = b"exa", Exd = b"exd", Inf = b"inf",
    Break = b"break", Exit = b"exit", Setbrk = b"setbrk", Clrbrk = b"clrbrk",
}

impl Mnemonic {
    /// Whether the first operand may be a condition.
    pub fn takes_condition(self) -> bool {
        matches!(self, Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Call | Mnemonic::Ret)
    }

    pub fn is_shift(self) -> bool {
        use Mnemonic::*;
        matches!(self, Rlc | Rrc | Rl | Rr | Sla | Sra | Sll | Srl)
    }
}
