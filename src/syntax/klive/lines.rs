//! Cutting a Klive source into lines, and finding the `{{arguments}}` in one.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::token::{is_blank, is_name_byte, run_end};

/// The first line from `from` on that holds anything, and where the line after it starts. A comment after
/// a quote stays, for the lexer to find.
#[inline]
pub fn next_line(text: &[u8], mut from: usize) -> Option<(Span, usize)> {
    while from < text.len() {
        let start = run_end(text, from, is_blank);
        let stop = run_end(text, start, |byte| !STOPS[usize::from(byte)]);
        let line_end = match text.get(stop) {
            Some(b'\n') | None => stop,
            _ => memchr::memchr(b'\n', &text[stop..]).map_or(text.len(), |length| stop + length),
        };
        from = line_end + 1;
        let end = if text.get(stop) == Some(&b';') { stop } else { line_end };
        let line = &text[start..end];
        if let Some(last) =
            line.iter().rposition(|&byte| !is_blank(byte)).filter(|_| !line.starts_with(b"//"))
        {
            return Some((Span::new(start, start + last + 1), from));
        }
    }
    None
}

/// The end of the line, a comment, and what may hide a `;`.
static STOPS: [bool; 256] = crate::syntax::token::byte_set(b"\n;\"'/");

/// Each `{{name}}` in `text`, strings included: where it stands, and the name.
pub fn placeholders(text: &[u8]) -> impl Iterator<Item = (Range<usize>, &[u8])> {
    memchr::memmem::find_iter(text, b"{{").filter_map(|open| {
        let start = run_end(text, open + 2, is_blank);
        let end = run_end(text, start, is_name_byte);
        let close = run_end(text, end, is_blank);
        (end > start && text[close..].starts_with(b"}}")).then(|| (open..close + 2, &text[start..end]))
    })
}
