//! nexasm's own directives and functions, which both dialects spell alike and neither reserves.

use super::builder::{Builder, Fault, fault};
use super::directive::Signature;
use super::token::{Token, is_blank, is_name_byte, run_end};
use super::{Directive, Expr};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    IncludeImage,
    IncludePalette,
    IncludeZx0,
    Compress,
    EndCompress,
    Section,
    EndSection,
    SectionPages,
    Optional,
    EndOptional,
}

/// Each word in lower case, and its arguments as the manual gives them.
pub const EXTENSIONS: &[(&str, Extension, &str)] = &[
    ("includeimage", Extension::IncludeImage, "FILE, LAYOUT[, REFERENCE]"),
    ("includepalette", Extension::IncludePalette, "FILE[, LAYOUT]"),
    ("includezx0", Extension::IncludeZx0, "FILE"),
    ("compress", Extension::Compress, "[ADDRESS]"),
    ("endcompress", Extension::EndCompress, ""),
    ("section", Extension::Section, "NAME[, ADDRESS[, 8k|16k|span]]"),
    ("endsection", Extension::EndSection, ""),
    ("sectionpages", Extension::SectionPages, "FIRST, LAST"),
    ("optional", Extension::Optional, ""),
    ("endoptional", Extension::EndOptional, ""),
];

pub const FUNCTION_NAMES: [&[u8]; 3] = [b"bank", b"page", b"tstates"];

/// For a word in lower case, without its dot.
pub fn extension(word: &[u8]) -> Option<(Extension, Signature)> {
    let &(_, extension, usage) = EXTENSIONS.iter().find(|(name, ..)| name.as_bytes() == word)?;
    Some((extension, Signature::new(Directive::Extension(extension), usage)))
}

impl Extension {
    pub fn name(self) -> String {
        EXTENSIONS[self as usize].0.to_ascii_uppercase()
    }

    /// The directive that ends the block which this one opens.
    pub fn closer(self) -> Option<Extension> {
        match self {
            Extension::Compress => Some(Extension::EndCompress),
            Extension::Section => Some(Extension::EndSection),
            Extension::Optional => Some(Extension::EndOptional),
            _ => None,
        }
    }

    pub fn names_a_file(self) -> bool {
        matches!(self, Extension::IncludeImage | Extension::IncludePalette | Extension::IncludeZx0)
    }
}

impl Builder {
    /// The tokens of a section's arguments, from `start` on. Its name may be any word, and `8k` is no number, so
    /// only the address is for `lex`, which is given where to start.
    pub(super) fn lex_section(
        &mut self,
        text: &[u8],
        start: usize,
        lex: impl FnOnce(&mut Builder, &[u8], usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let start = run_end(text, start, is_blank);
        let quotes = usize::from(text[start..].starts_with(b"\""));
        let end =
            run_end(text, start + quotes, |byte| if quotes > 0 { byte != b'"' } else { is_name_byte(byte) });
        if end == start + quotes || end + quotes > text.len() {
            return Err(fault(
                Span::new(0, text.len()),
                "a section needs a name: a word, or a text in quotes",
            ));
        }
        self.push_word(text, Span::new(start + quotes, end));
        let kind = (end..text.len())
            .take_while(|&at| text[at] != b';')
            .filter(|&at| text[at] == b',')
            .find_map(|comma| {
                let start = run_end(text, comma + 1, is_blank);
                let end = run_end(text, start, is_name_byte);
                let is_last =
                    matches!(text[end..].trim_ascii_start(), [] | [b';', ..] | [b'/', b'/' | b'*', ..]);
                let is_kind = matches!(text[start..end], [b'0'..=b'9', .., b'k' | b'K'])
                    || text[start..end].eq_ignore_ascii_case(b"span");
                (is_last && is_kind).then_some((comma, Span::new(start, end)))
            });
        lex(self, &text[..kind.map_or(text.len(), |(comma, _)| comma)], end + quotes)?;
        if let Some((comma, word)) = kind {
            self.tokens.push(Token::Comma.at(Span::new(comma, comma + 1)));
            self.push_word(text, word);
        }
        Ok(())
    }

    fn push_word(&mut self, text: &[u8], span: Span) {
        let word = self.tree.name(&text[span.range()]);
        self.tokens.push(Token::Leaf(Expr::Word(word)).at(span));
    }
}
