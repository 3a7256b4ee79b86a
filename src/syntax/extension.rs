//! nexasm's own directives and functions, which both dialects spell alike and neither reserves.

use super::Directive;
use super::directive::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    IncludeImage,
    IncludePalette,
    IncludeZx0,
    Compress,
    EndCompress,
}

/// Each word in lower case, and its arguments as the manual gives them.
pub const EXTENSIONS: &[(&str, Extension, &str)] = &[
    ("includeimage", Extension::IncludeImage, "FILE, LAYOUT[, REFERENCE]"),
    ("includepalette", Extension::IncludePalette, "FILE[, LAYOUT]"),
    ("includezx0", Extension::IncludeZx0, "FILE"),
    ("compress", Extension::Compress, "[ADDRESS]"),
    ("endcompress", Extension::EndCompress, ""),
];

pub const FUNCTION_NAMES: [&[u8]; 3] = [b"bank", b"page", b"tstates"];

/// For a word in lower case, without its dot.
pub fn extension(word: &[u8]) -> Option<(Extension, Signature)> {
    let &(_, extension, usage) = EXTENSIONS.iter().find(|(name, ..)| name.as_bytes() == word)?;
    Some((extension, Signature { directive: Directive::Extension(extension), usage }))
}

impl Extension {
    pub fn name(self) -> String {
        EXTENSIONS[self as usize].0.to_ascii_uppercase()
    }

    /// The directive that ends the block which this one opens.
    pub fn closer(self) -> Option<Extension> {
        match self {
            Extension::Compress => Some(Extension::EndCompress),
            _ => None,
        }
    }

    pub fn names_a_file(self) -> bool {
        matches!(self, Extension::IncludeImage | Extension::IncludePalette | Extension::IncludeZx0)
    }
}
