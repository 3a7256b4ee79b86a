//! The sjasmplus dialect's instructions and directives.

use crate::syntax::directive::{Signature, Unsupported};
use crate::syntax::extension::EXTENSIONS;
use crate::syntax::scan::packed;
use crate::syntax::token::Folded;
use crate::syntax::{Block, Builder, Directive, Name, SjasmplusDirective as S};
use crate::z80::Mnemonic;

/// How a directive's arguments are written, where they are not just values between commas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Values,
    /// The rest of the statement is text for the directive to read.
    Raw,
    /// A file name, quoted or not, then values.
    File,
    /// Nothing but file names.
    Files,
    /// One value with no comma after it, then values.
    Offset,
    /// A value, then raw text.
    Assertion,
    /// Values and switches such as `/D`.
    Display,
    Mmu,
    Nex,
    Tape,
    /// A file name, the name of a TR-DOS file, then values.
    TrDos,
    /// One of nexasm's own.
    Extension,
}

#[derive(Clone, Copy)]
pub enum Keyword {
    Mnemonic(Mnemonic),
    Directive(Signature, Shape),
}

const fn sj(directive: S) -> Directive {
    Directive::Sjasmplus(directive)
}

const fn no(what: Unsupported) -> Directive {
    Directive::Unsupported(what)
}

macro_rules! directives {
    ($($($name:literal)|+ => $directive:expr, $shape:ident, $usage:literal;)*) => {
        const DIRECTIVE_NAMES: &[&[u8]] = &[$($($name),+),*];

        pub fn directive(word: &[u8]) -> Option<(Signature, Shape)> {
            match word {
                $($($name)|+ => Some((const { Signature::new($directive, $usage) }, Shape::$shape)),)*
                _ => None,
            }
        }
    };
}

// A struct member may have no value, so the data directives check for one when they run.
directives! {
    b"db" | b"defb" | b"byte" | b"dm" | b"defm" => Directive::Bytes, Values, "[BYTE]...";
    b"dw" | b"defw" | b"word" => Directive::Words, Values, "[WORD]...";
    b"d24" => sj(S::Triples), Values, "[VALUE]...";
    b"dd" | b"defd" | b"dword" => sj(S::DoubleWords), Values, "[VALUE]...";
    b"dc" => sj(S::BytesWithEndBits), Values, "BYTE[, BYTE]...";
    b"dz" => sj(S::BytesWithZero), Values, "BYTE[, BYTE]...";
    b"dp" | b"defp" => sj(S::CountedBytes), Values, "BYTE[, BYTE]...";
    b"abyte" => sj(S::OffsetBytes), Offset, "OFFSET, BYTE[, BYTE]...";
    b"abytec" => sj(S::OffsetBytesWithEndBits), Offset, "OFFSET, BYTE[, BYTE]...";
    b"abytez" => sj(S::OffsetBytesWithZero), Offset, "OFFSET, BYTE[, BYTE]...";
    b"dh" | b"defh" | b"hex" => sj(S::Hex), Raw, "DIGITS";
    b"dg" | b"defg" => sj(S::Graphics), Raw, "PATTERN";
    b"ds" | b"defs" | b"block" | b"#" => sj(S::Block), Values, "LENGTH[, BYTE]...";
    b"align" | b"##" => sj(S::Align), Values, "[BOUNDARY[, BYTE]]";
    b"incbin" | b"binary" | b"insert" => sj(S::IncludeBinary), File, "FILE[, OFFSET[, LENGTH]]";
    b"inctrd" => sj(S::IncludeTrd), TrDos, "FILE, NAME[, OFFSET[, LENGTH]]";
    b"inchob" => sj(S::IncludeHobeta), File, "FILE[, OFFSET[, LENGTH]]";
    b"text" => sj(S::Text), Values, "LENGTH[, {BYTES}]";
    b"include" => Directive::Include, File, "FILE";

    b"equ" => sj(S::Equ), Values, "VALUE[, PAGE]";
    b"defl" | b"=" => sj(S::Defl), Values, "VALUE";
    b"define" => sj(S::Define), Raw, "NAME [TEXT]";
    b"define+" => sj(S::Redefine), Raw, "NAME [TEXT]";
    b"undefine" => sj(S::Undefine), Raw, "NAME";
    b"defarray" => sj(S::DefineArray), Raw, "NAME TEXT[, TEXT]...";
    b"defarray+" => sj(S::ExtendArray), Raw, "NAME TEXT[, TEXT]...";
    b"module" => sj(S::Module), Raw, "NAME";
    b"endmodule" | b"endmod" => Directive::End(Block::Module), Values, "";
    b"opt" => sj(S::Opt), Raw, "[OPTION]...";
    b"encoding" => sj(S::Encoding), File, "NAME";
    b"assert" => Directive::Assert, Assertion, "CONDITION[, TEXT]";
    b"display" => sj(S::Display), Display, "[VALUE]...";
    b"end" => sj(S::Stop), Values, "[START]";
    b"::" => sj(S::EndSize), Values, "";
    b":.:" => sj(S::EndLocalSize), Values, "";

    b"if" => Directive::If, Values, "CONDITION";
    b"ifn" => sj(S::IfNot), Values, "CONDITION";
    b"ifdef" => sj(S::IfDefined), Raw, "NAME";
    b"ifndef" => sj(S::IfNotDefined), Raw, "NAME";
    b"ifused" => sj(S::IfUsed), Values, "[LABEL]";
    b"ifnused" => sj(S::IfNotUsed), Values, "[LABEL]";
    b"elseif" => Directive::ElseIf, Values, "CONDITION";
    b"else" => Directive::Else, Raw, "[COMMENT]";
    b"endif" => Directive::End(Block::If), Raw, "[COMMENT]";
    b"dup" | b"rept" => sj(S::Dup), Values, "COUNT[, INDEX_NAME]";
    b"while" => sj(S::While), Values, "CONDITION[, LIMIT]";
    b"edup" | b"endr" | b"endw" => Directive::End(Block::Loop), Values, "";
    b"macro" => sj(S::Macro), Raw, "[NAME [ARGUMENT]...";
    b"endm" => Directive::End(Block::Macro), Raw, "[COMMENT]";
    b"struct" => sj(S::Struct), Values, "NAME[, OFFSET]";
    b"ends" => Directive::End(Block::Struct), Raw, "[COMMENT]";

    b"org" => sj(S::Org), Values, "ADDRESS[, PAGE]";
    b"disp" | b"phase" | b"textarea" => sj(S::Disp), Values, "ADDRESS[, PAGE]";
    b"ent" | b"endt" | b"unphase" | b"dephase" => sj(S::EndDisp), Values, "";
    b"device" => sj(S::Device), Values, "NAME[, RAMTOP]";
    b"defdevice" => sj(S::DefineDevice), Values, "NAME, SLOT_SIZE, PAGE_COUNT[, PAGE]...";
    b"slot" => sj(S::Slot), Values, "SLOT";
    b"page" => sj(S::Page), Values, "PAGE";
    b"mmu" => sj(S::Mmu), Mmu, "FIRST_SLOT, LAST_SLOT, PAGE[, ADDRESS]";

    b"output" => sj(S::Output), File, "[FILE[, t|r|a]]";
    b"outend" => sj(S::OutputEnd), Values, "";
    b"fpos" => sj(S::OutputPosition), Values, "POSITION";
    b"size" => sj(S::OutputSize), Values, "BYTES";
    b"hexout" => sj(S::HexOut), File, "FILE";
    b"hexend" => sj(S::HexEnd), Values, "[START]";
    b"tapout" => sj(S::TapOut), File, "FILE[, FLAG]";
    b"tapend" => sj(S::TapEnd), Values, "";
    b"emptytap" => sj(S::EmptyTap), File, "FILE";
    b"savetap" => sj(S::SaveTap), Tape, "FILE[, KIND, NAME, START, LENGTH[, VALUE[, VALUE]]]";
    b"savebin" => sj(S::SaveBin), File, "FILE, START[, LENGTH]";
    b"savedev" => sj(S::SaveDev), File, "FILE, PAGE, OFFSET, LENGTH";
    b"savehex" => sj(S::SaveHex), File, "FILE, START, LENGTH[, ENTRY]";
    b"save3dos" => sj(S::Save3Dos), File, "FILE, START, LENGTH[, TYPE[, WORD2[, WORD3]]]";
    b"savesna" => sj(S::SaveSna), File, "FILE[, START]";
    b"emptytrd" => sj(S::EmptyTrd), Files, "FILE[, LABEL]";
    b"savetrd" => sj(S::SaveTrd), TrDos, "FILE, NAME, START, LENGTH[, LINE[, PROGRAM_LENGTH]]";
    b"savehob" => sj(S::SaveHobeta), TrDos, "FILE, NAME, START[, LENGTH]";
    b"savenex" => sj(S::SaveNex), Nex, "COMMAND[, ARGUMENT]...";

    b"relocate_start" => sj(S::Relocate), Raw, "[HIGH]";
    b"relocate_end" => sj(S::EndRelocate), Values, "";
    b"relocate_table" => sj(S::RelocationTable), Values, "[BASE]";

    b"export" => sj(S::Export), Values, "LABEL";
    b"cspectmap" => sj(S::CspectMap), File, "[FILE]";
    b"labelslist" => sj(S::LabelsList), File, "FILE[, VIRTUAL]";
    b"bplist" => sj(S::BreakpointList), Files, "FILE[, FORMAT]";
    b"setbp" | b"setbreakpoint" => sj(S::SetBreakpoint), Values, "[ADDRESS][, CONDITION]";
    b"sldopt" => sj(S::SldOption), Raw, "OPTION";

    b"lua" => sj(S::Lua), Values, "[PASS]";
    b"endlua" => Directive::End(Block::Lua), Values, "";
    b"includelua" => sj(S::IncludeLua), File, "FILE";
    b"shellexec" => sj(S::Shell), Files, "COMMAND[, ARGUMENTS]";

    b"saveamsdos" | b"savecdt" | b"savecpcsna" | b"savecpr" => no(Unsupported::Amstrad), Raw, "[TEXT]";
    b"mulub" | b"muluw" => no(Unsupported::R800), Raw, "[TEXT]";
}

fn mnemonic(word: &[u8]) -> Option<Mnemonic> {
    Mnemonic::named(word).or_else(|| {
        Some(match word {
            b"sli" => Mnemonic::Sll,
            b"exa" => Mnemonic::Exa,
            b"exd" => Mnemonic::Exd,
            b"inf" => Mnemonic::Inf,
            b"break" => Mnemonic::Break,
            b"exit" => Mnemonic::Exit,
            b"setbrk" => Mnemonic::Setbrk,
            b"clrbrk" => Mnemonic::Clrbrk,
            _ => return None,
        })
    })
}

/// The first word of a statement.
#[derive(Clone, Copy, Default)]
pub struct Head {
    /// Its bytes, if they are few enough to be remembered.
    packed: u64,
    pub name: Name,
    pub keyword: Option<Keyword>,
}

/// A few dozen words start nearly all statements.
pub struct RecentHeads(Box<[Head; 256]>);

impl Default for RecentHeads {
    fn default() -> Self {
        RecentHeads(Box::new([Head::default(); 256]))
    }
}

impl Builder {
    /// `word` is not empty.
    #[inline]
    pub(super) fn head(&mut self, word: &[u8]) -> Head {
        // The length keeps apart words that differ only in zeros at their end.
        let packed = if word.len() < 8 { packed(word) | (word.len() as u64) << 56 } else { 0 };
        let recent = &mut self.recent_heads.0[(packed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize];
        if recent.packed != packed || packed == 0 {
            let keyword = keyword_named(word.strip_prefix(b"@").unwrap_or(word).trim_ascii_start());
            *recent = Head { packed, name: self.tree.name(word), keyword };
        }
        *recent
    }
}

/// In any letter case.
pub fn keyword_named(word: &[u8]) -> Option<Keyword> {
    let word = Folded::new(word);
    let as_directive =
        || directive(word.without_dot()).map(|(signature, shape)| Keyword::Directive(signature, shape));
    mnemonic(word.text()).map(Keyword::Mnemonic).or_else(as_directive)
}

pub fn is_keyword(word: &[u8]) -> bool {
    keyword_named(word).is_some()
}

/// Whether a lower-case word without a dot is a directive.
pub fn is_directive(word: &[u8]) -> bool {
    directive(word).is_some()
}

/// How the arguments of such a directive are written, unless nexasm does not support it.
pub fn usage_of(word: &[u8]) -> Option<&'static str> {
    let (signature, _) = directive(word)?;
    (!matches!(signature.directive, Directive::Unsupported(_))).then_some(signature.usage)
}

/// Whether a word, in any case, is an operator that a sign or a number may follow.
pub fn is_prefix_operator(word: &[u8]) -> bool {
    matches!(Folded::new(word).text(), b"low" | b"high" | b"u16" | b"not" | b"abs" | b"norel")
}

/// Whether a word is any operator, in one letter case.
pub fn is_operator_word(word: &[u8]) -> bool {
    let folded = Folded::new(word);
    let is_other = matches!(
        folded.text(),
        b"mod" | b"shl" | b"shr" | b"and" | b"xor" | b"or" | b"exist" | b"sizeof" | b"pair"
    );
    (is_other || is_prefix_operator(word)) && !folded.is_mixed_case
}

pub fn keyword_names<'a>() -> impl Iterator<Item = &'a [u8]> {
    Mnemonic::ALL
        .iter()
        .map(|mnemonic| mnemonic.name().as_bytes())
        .chain(DIRECTIVE_NAMES.iter().copied())
        .chain(EXTENSIONS.iter().map(|(name, ..)| name.as_bytes()))
}
