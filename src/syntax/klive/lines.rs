//! Cutting a Klive source into lines, and finding the `{{arguments}}` in one.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::scan::{after_last_where, first_where, is_not_blank};
use crate::syntax::token::{is_blank, is_name_byte, run_end};

/// The first line from `from` on that holds anything, and where the line after it starts. A comment after
/// a quote stays, for the lexer to find.
#[inline]
pub fn next_line(text: &[u8], mut from: usize) -> Option<(Span, usize)> {
    while from < text.len() {
        let start = first_where(text, from, is_not_blank);
        let stop = first_where(text, start, is_stop);
        let line_end = match text.get(stop) {
            Some(b'\n') | None => stop,
            _ => first_where(text, stop, |byte| byte == b'\n'),
        };
        from = line_end + 1;
        let end = if text.get(stop) == Some(&b';') { stop } else { line_end };
        if end > start && !text[start..end].starts_with(b"//") {
            return Some((Span::new(start, after_last_where(&text[..end], is_not_blank)), from));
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
