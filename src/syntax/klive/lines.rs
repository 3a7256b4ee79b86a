//! Cutting a Klive source into lines, and finding the `{{arguments}}` in one.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::scan::{filled, filled_before, line_end};
use crate::syntax::token::{is_blank, is_name_byte, run_end};

/// The first line from `from` on that holds anything, and where the line after it starts. A comment after
/// a quote stays, for the lexer to find.
#[inline]
pub fn next_line(text: &[u8], mut from: usize) -> Option<(Span, usize)> {
    while from < text.len() {
        let (stop, before) = filled_before(text, from, is_stop);
        let end = if text.get(stop) == Some(&b'\n') { stop } else { line_end(text, stop) };
        let line = match text[stop..] {
            [] | [b'\n' | b';', ..] => before,
            [b'/', b'/', ..] if before.is_empty() => before,
            _ => filled(text, from..end),
        };
        from = end + 1;
        if !line.is_empty() {
            return Some((Span::new(line.start, line.end), from));
        }
    }
    None
}

/// The end of the line, a comment, and what may hide a `;`.
#[inline(always)]
fn is_stop(byte: u8) -> bool {
    (byte == b'\n') | (byte == b';') | (byte == b'"') | (byte == b'\'') | (byte == b'/')
}

/// Each `{{name}}` in `text`, strings included: where it stands, and the name.
pub fn placeholders(text: &[u8]) -> impl Iterator<Item = (Range<usize>, &[u8])> {
    memchr::memmem::find_iter(text, b"{{").filter_map(|open| {
        let start = run_end(text, open + 2, is_blank);
        let end = run_end(text, start, is_name_byte);
        let close = run_end(text, end, is_blank);
        (end > start && text[close..].starts_with(b"}}")).then(|| (open..close + 2, &text[start..end]))
    })
}
