//! The Klive dialect's reserved words.

use crate::syntax::directive::Signature;
use crate::syntax::token::Folded;
use crate::syntax::{Block, Directive, KliveDirective as K, extension};
use crate::z80::Mnemonic;

/// How firmly a word belongs to the language when it has no leading dot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reserve {
    Always,
    /// A label where one could stand, such as `loop` and `next`.
    Loosely,
    /// Not a keyword in the Klive IDE, so programs may use it as any name.
    Added,
}

#[derive(Clone, Copy)]
pub enum Keyword {
    Mnemonic(Mnemonic),
    Directive(Signature),
}

const fn klive(directive: K) -> Directive {
    Directive::Klive(directive)
}

macro_rules! directives {
    ($($($name:literal)|+ => $directive:expr, $reserve:ident, $usage:literal;)*) => {
        pub const DIRECTIVE_NAMES: &[&[u8]] = &[$($($name),+),*];

        fn directive(word: &[u8]) -> Option<(Signature, Reserve)> {
            match word {
                $($($name)|+ => Some((const { Signature::new($directive, $usage) }, Reserve::$reserve)),)*
                _ => None,
            }
        }
    };
}

directives! {
    b"defb" | b"db" => Directive::Bytes, Always, "BYTE[, BYTE]...";
    b"defw" | b"dw" => Directive::Words, Always, "WORD[, WORD]...";
    b"defm" | b"dm" => klive(K::Text), Always, "STRING";
    b"defn" | b"dn" => klive(K::TextWithZero), Always, "STRING";
    b"defc" | b"dc" => klive(K::TextWithEndBit), Always, "STRING";
    b"defh" | b"dh" => klive(K::Hex), Always, "STRING";
    b"defs" | b"ds" => klive(K::FillBytes), Always, "COUNT[, BYTE]";
    b"fillb" => klive(K::FillBytes), Always, "COUNT, BYTE";
    b"fillw" => klive(K::FillWords), Always, "COUNT, WORD";
    b"defg" | b"dg" => klive(K::Graphics), Always, "PATTERN";
    b"defgx" | b"dgx" => klive(K::AlignedGraphics), Always, "STRING";
    b"skip" => klive(K::Skip), Always, "ADDRESS[, BYTE]";
    b"align" => klive(K::Align), Always, "[BOUNDARY]";
    b"dma" => klive(K::Dma), Always, "COMMAND[, SETTING]...";
    b"includebin" | b"include_bin" => klive(K::IncludeBinary), Always, "FILE[, OFFSET[, LENGTH]]";
    b"comparebin" => klive(K::CompareBinary), Always, "FILE[, OFFSET[, LENGTH]]";
    b"include" => Directive::Include, Added, "FILE";

    b"model" => klive(K::Model), Always, "NAME";
    b"org" => klive(K::Org), Always, "ADDRESS";
    b"xorg" => klive(K::Xorg), Always, "ADDRESS";
    b"bank" => klive(K::Bank), Always, "BANK[, OFFSET][, noexport][, span]";
    b"disp" => klive(K::Disp), Always, "DISTANCE";
    b"ent" => klive(K::Entry), Always, "ADDRESS";
    b"xent" => klive(K::NoEffect), Always, "ADDRESS";
    b"injectopt" => klive(K::NoEffect), Always, "OPTION";
    b"onsuccess" => klive(K::NoEffect), Always, "STRING";
    b"extern" => klive(K::NoEffect), Always, "";
    b"equ" => klive(K::Equ), Always, "VALUE";
    b"var" => klive(K::Var), Always, "VALUE";

    b"trace" => klive(K::Trace), Always, "VALUE[, VALUE]...";
    b"tracehex" => klive(K::TraceHex), Always, "VALUE[, VALUE]...";
    b"error" => klive(K::Error), Always, "MESSAGE";
    b"assert" => Directive::Assert, Added, "CONDITION[, MESSAGE]";
    b"rndseed" => klive(K::RandomSeed), Always, "[SEED]";

    b"if" => Directive::If, Always, "CONDITION";
    b"ifused" => klive(K::IfUsed), Always, "NAME";
    b"ifnused" => klive(K::IfNotUsed), Always, "NAME";
    b"elif" => Directive::ElseIf, Loosely, "CONDITION";
    b"else" => Directive::Else, Loosely, "";
    b"endif" => Directive::End(Block::If), Loosely, "";
    b"loop" => klive(K::Loop), Loosely, "COUNT";
    b"endl" | b"lend" => Directive::End(Block::Loop), Loosely, "";
    b"repeat" => klive(K::Repeat), Loosely, "";
    b"until" => Directive::End(Block::Repeat), Loosely, "CONDITION";
    b"while" => klive(K::While), Loosely, "CONDITION";
    b"endw" | b"wend" => Directive::End(Block::While), Loosely, "";
    b"for" => klive(K::For), Always, "NAME = FIRST .to LAST [.step STEP]...";
    b"next" => Directive::End(Block::For), Loosely, "";
    b"proc" => klive(K::Proc), Loosely, "";
    b"endp" | b"pend" => Directive::End(Block::Proc), Loosely, "";
    b"break" => klive(K::Break), Loosely, "";
    b"continue" => klive(K::Continue), Loosely, "";
    b"macro" => klive(K::Macro), Always, "[NAME]...";
    b"endm" | b"mend" => Directive::End(Block::Macro), Loosely, "";
    b"struct" => klive(K::Struct), Always, "";
    b"ends" => Directive::End(Block::Struct), Loosely, "";
    b"module" | b"scope" => klive(K::Module), Always, "[NAME]";
    b"endmodule" | b"endscope" | b"moduleend" | b"scopeend" => Directive::End(Block::Module), Always, "";

    b"savenex" => klive(K::SaveNex), Always, "SETTING, VALUE[, VALUE]...";
    b"savexex" => klive(K::SaveXex), Added, "SETTING, VALUE";
    b"savehx20" => klive(K::SaveHx20), Added, "SETTING, VALUE[, FILE]";
    b"output_nex" => klive(K::OutputNex), Added, "FILE, SP, PC[, CORE[, ENTRY_BANK[, START_DELAY[, KEEP_REGISTERS]]]]";
    b"output_nex_block" => klive(K::OutputNexBlock), Added, "FILE, START, LENGTH[, START, LENGTH]...";
    b"output_nex_screen" => klive(K::OutputNexScreen), Added, "FILE, PICTURE[, BAR[, BAR_COLOUR[, PALETTE][, INK]]]";
    b"output_nex_data" => klive(K::OutputNexData), Added, "FILE, BYTE_OR_STRING[, BYTE_OR_STRING]...";

    b"#if" => klive(K::PreIf), Always, "CONDITION";
    b"#ifdef" => klive(K::PreIfDefined), Always, "NAME";
    b"#ifndef" => klive(K::PreIfNotDefined), Always, "NAME";
    b"#ifmod" => klive(K::PreIfModel), Always, "MODEL";
    b"#ifnmod" => klive(K::PreIfNotModel), Always, "MODEL";
    b"#else" => klive(K::PreElse), Always, "";
    b"#endif" => klive(K::PreEndIf), Always, "";
    b"#define" => klive(K::PreDefine), Always, "NAME";
    b"#undef" => klive(K::PreUndefine), Always, "NAME";
    b"#include" => Directive::Include, Always, "FILE";
    b"#line" => Directive::LineNumber, Always, "NUMBER[, FILE]";
}

fn mnemonic(word: &[u8]) -> Option<Mnemonic> {
    Mnemonic::named(word).or_else(|| {
        Some(match word {
            b"lirx" => Mnemonic::Ldirx,
            b"ldrx" => Mnemonic::Lddrx,
            b"lprx" => Mnemonic::Ldpirx,
            b"mirr" => Mnemonic::Mirror,
            b"nreg" => Mnemonic::Nextreg,
            b"otib" => Mnemonic::Outinb,
            b"pxad" => Mnemonic::Pixelad,
            b"pxdn" => Mnemonic::Pixeldn,
            b"stae" => Mnemonic::Setae,
            b"swap" => Mnemonic::Swapnib,
            _ => return None,
        })
    })
}

#[inline]
pub fn keyword(word: &Folded) -> Option<(Keyword, Reserve)> {
    if let Some(mnemonic) = mnemonic(word.text()) {
        return Some((Keyword::Mnemonic(mnemonic), Reserve::Always));
    }
    let Some((signature, reserve)) = directive(word.without_dot()) else {
        let (extension, signature) = extension(word.without_dot())?;
        // Even with a dot, a block's word may be a label: see `Mode::BLOCK_WORDS`.
        let is_reserved = extension.names_a_file() && word.text().starts_with(b".");
        return Some((
            Keyword::Directive(signature),
            if is_reserved { Reserve::Always } else { Reserve::Added },
        ));
    };
    Some((
        Keyword::Directive(signature),
        if word.text().starts_with(b".") { Reserve::Always } else { reserve },
    ))
}

/// Whether a lower-case word without a dot is a directive.
pub fn is_directive(word: &[u8]) -> bool {
    directive(word).is_some()
}

/// How the arguments of such a directive are written.
pub fn usage_of(word: &[u8]) -> Option<&'static str> {
    directive(word).map(|(signature, _)| signature.usage)
}

/// Whether a word is an instruction or a directive, and not one that a label may be named like.
pub fn is_reserved(word: &[u8]) -> bool {
    keyword(&Folded::new(word)).is_some_and(|(_, reserve)| reserve == Reserve::Always)
}

/// The words that open and close a block.
pub fn keyword_of(block: Block) -> (&'static str, &'static str) {
    match block {
        Block::If => (".if", ".endif"),
        Block::Loop => (".loop", ".endl"),
        Block::Repeat => (".repeat", ".until"),
        Block::While => (".while", ".endw"),
        Block::For => (".for", ".next"),
        Block::Proc => (".proc", ".endp"),
        Block::Macro => (".macro", ".endm"),
        Block::Struct => (".struct", ".ends"),
        Block::Module => (".module", ".endmodule"),
        Block::Lua => ("LUA", "ENDLUA"),
    }
}
