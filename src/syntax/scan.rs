//! Looking at many bytes at once.
//!
//! A test for these functions joins its comparisons with `|`, since `||` and tables do not become vectors.

use std::ops::Range;

use super::{is_blank, run_end};

const WIDTH: usize = 16;
const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

/// One bit for each byte that passes.
#[inline(always)]
fn marks(chunk: &[u8; WIDTH], test: impl Fn(u8) -> bool) -> u32 {
    let mut marks = [0; WIDTH];
    for index in 0..WIDTH {
        marks[index] = u8::from(test(chunk[index])).wrapping_neg();
    }
    top_bits(marks)
}

/// One instruction for every 16 bytes of source, where the portable form takes a dozen.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn top_bits(bytes: [u8; WIDTH]) -> u32 {
    use std::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
    // SAFETY: every x86-64 processor has SSE2, and this reads the array's 16 bytes at any alignment.
    unsafe { _mm_movemask_epi8(_mm_loadu_si128(bytes.as_ptr().cast())) as u32 }
}

#[cfg(not(target_arch = "x86_64"))]
use portable_top_bits as top_bits;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_top_bits(bytes: [u8; WIDTH]) -> u32 {
    (gathered(packed(&bytes[..8])) | gathered(packed(&bytes[8..])) << 8) as u32
}

/// The top bit of each of eight bytes.
#[inline(always)]
fn gathered(eight: u64) -> u64 {
    (eight >> 7 & EACH_BYTE).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// Where the first byte from `from` on that passes is, or else the end.
#[inline(always)]
pub fn first_where(text: &[u8], mut from: usize, test: impl Fn(u8) -> bool + Copy) -> usize {
    while let Some(chunk) = text[from..].first_chunk() {
        match marks(chunk, test) {
            0 => from += WIDTH,
            marks => return from + marks.trailing_zeros() as usize,
        }
    }
    run_end(text, from, |byte| !test(byte))
}

#[inline(always)]
pub fn line_end(text: &[u8], from: usize) -> usize {
    first_where(text, from, |byte| byte == b'\n')
}

/// As [`first_where`], for a test that no blank passes; and what lies before that, without the blanks around it.
#[inline(always)]
pub fn filled_before(
    text: &[u8],
    mut from: usize,
    test: impl Fn(u8) -> bool + Copy,
) -> (usize, Range<usize>) {
    let (mut start, mut end) = (usize::MAX, from);
    loop {
        let Some(chunk) = text[from..].first_chunk() else {
            let stop = run_end(text, from, |byte| !test(byte));
            let rest = filled(text, from..stop);
            return (
                stop,
                if rest.is_empty() { start.min(end)..end } else { start.min(rest.start)..rest.end },
            );
        };
        let stops = marks(chunk, test);
        let before_stop = marks(chunk, is_not_blank) & !stops & stops.wrapping_sub(1);
        if before_stop != 0 {
            start = start.min(from + before_stop.trailing_zeros() as usize);
            end = from + before_stop.ilog2() as usize + 1;
        }
        if stops != 0 {
            return (from + stops.trailing_zeros() as usize, start.min(end)..end);
        }
        from += WIDTH;
    }
}

/// Part of a text without the blanks around it.
pub fn filled(text: &[u8], part: Range<usize>) -> Range<usize> {
    let start = run_end(&text[..part.end], part.start, is_blank);
    start
        ..text[start..part.end]
            .iter()
            .rposition(|&byte| !is_blank(byte))
            .map_or(start, |last| start + last + 1)
}

/// The opposite of [`is_blank`].
#[inline(always)]
fn is_not_blank(byte: u8) -> bool {
    !((byte == b' ') | (byte.wrapping_sub(b'\t') < 5) & (byte != b'\n'))
}

/// Up to eight bytes as one number, the first of them lowest.
#[inline(always)]
pub fn packed(bytes: &[u8]) -> u64 {
    if let Some(&eight) = bytes.first_chunk() {
        u64::from_le_bytes(eight)
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (bytes.len() - 4))
    } else if bytes.is_empty() {
        0
    } else {
        let placed = |index: usize| u64::from(bytes[index]) << (8 * index);
        placed(0) | placed(bytes.len() / 2) | placed(bytes.len() - 1)
    }
}

/// Copying a fixed size and dropping the excess is quicker than copying a few bytes.
#[inline(always)]
pub fn push_start<const N: usize>(text: &mut Vec<u8>, all: [u8; N], count: usize) {
    text.extend_from_slice(&all);
    text.truncate(text.len() - N + count);
}

/// Without a call, for the short texts that most are.
#[inline(always)]
pub fn are_equal(left: &[u8], right: &[u8]) -> bool {
    match left.len() {
        length if length != right.len() => false,
        ..=8 => packed(left) == packed(right),
        9..=16 => (packed(left) == packed(right)) & (left.last_chunk::<8>() == right.last_chunk()),
        _ => left == right,
    }
}

/// For a short text, and any byte but 0.
#[inline(always)]
pub fn holds_byte(text: &[u8], wanted: u8) -> bool {
    let holds = |eight: u64| {
        let differences = eight ^ (u64::from(wanted) * EACH_BYTE);
        differences.wrapping_sub(EACH_BYTE) & !differences & (0x80 * EACH_BYTE) != 0
    };
    let (whole, rest) = text.as_chunks();
    whole.iter().any(|&eight| holds(u64::from_le_bytes(eight))) || holds(packed(rest))
}

/// The top bit of each of eight bytes that is one of the 26 letters from `first` on.
#[inline(always)]
pub fn letters_from(first: u8, eight: u64) -> u64 {
    let from = |least: u8| (eight & (0x7F * EACH_BYTE)) + u64::from(0x80 - least) * EACH_BYTE;
    from(first) & !from(first + 26) & !eight & (0x80 * EACH_BYTE)
}

/// One bit for each letter among the first 64 bytes.
#[inline(always)]
fn letter_bits(text: &[u8]) -> u64 {
    let text = &text[..text.len().min(64)];
    let bits = |chunk| u64::from(marks(chunk, |byte| (byte | 0x20).wrapping_sub(b'a') < 26));
    let Some(last) = text.last_chunk() else {
        let bits = |bytes| gathered(letters_from(b'a', packed(bytes) | (0x20 * EACH_BYTE)));
        return bits(text) | bits(text.get(8..).unwrap_or_default()) << 8;
    };
    let before =
        text[..text.len() - 1].as_chunks().0.iter().rfold(0, |later, chunk| later << WIDTH | bits(chunk));
    before | bits(last) << (text.len() - WIDTH)
}

/// Whether any whole run of letters passes. One of 64 letters or more always does.
#[inline(always)]
pub fn has_letter_run(mut text: &[u8], test: impl Fn(&[u8]) -> bool) -> bool {
    loop {
        let (letters, mut next) = (letter_bits(text), 64);
        let (mut starts, mut lasts) = (letters & !(letters << 1), letters & !(letters >> 1));
        while starts != 0 {
            let (start, last) = (starts.trailing_zeros() as usize, lasts.trailing_zeros() as usize);
            if last == 63 && start > 0 {
                next = start;
            } else if last == 63 || test(&text[start..last + 1]) {
                return true;
            }
            (starts, lasts) = (starts & (starts - 1), lasts & lasts.wrapping_sub(1));
        }
        if next >= text.len() {
            return false;
        }
        text = &text[next..];
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::syntax::Folded;

    #[test]
    fn both_tests_for_blanks_agree() {
        (0..=255).for_each(|byte| assert_eq!(is_blank(byte), !is_not_blank(byte), "{byte}"));
    }

    fn text(longest: usize) -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"@AZ[`az{_      \t\r"[..])];
        prop::collection::vec(byte, 0..longest)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn searches_agree_with_one_byte_at_a_time(text in text(80), wanted in prop::sample::select(&b"_x"[..])) {
            let test = |byte| byte == wanted;
            prop_assert_eq!(holds_byte(&text, wanted), text.contains(&wanted));
            prop_assert_eq!(first_where(&text, 0, test), text.iter().copied().position(test).unwrap_or(text.len()));
            let (stop, before) = filled_before(&text, 0, test);
            prop_assert_eq!(stop, first_where(&text, 0, test));
            prop_assert_eq!(&text[before], &text[filled(&text, 0..stop)]);
            prop_assert!(text.first_chunk().is_none_or(|&chunk| top_bits(chunk) == portable_top_bits(chunk)));
        }

        #[test]
        fn any_changed_byte_makes_texts_differ(text in text(24), place: prop::sample::Index) {
            let mut other = [&text[..], b"\0"].concat();
            prop_assert!(are_equal(&text, &other[..text.len()]) && !are_equal(&text, &other));
            let place = place.index(other.len());
            other[place] ^= 1;
            prop_assert_eq!(are_equal(&text, &other[..text.len()]), place == text.len());
        }

        #[test]
        fn each_run_of_letters_is_seen_once_and_whole(text in text(300)) {
            let seen = RefCell::new(Vec::new());
            let note = |run: &[u8]| {
                seen.borrow_mut().push(run.to_vec());
                false
            };
            prop_assert!(!has_letter_run(&text, note));
            let runs = text.split(|byte| !byte.is_ascii_alphabetic()).filter(|run| !run.is_empty());
            prop_assert_eq!(seen.into_inner(), runs.collect::<Vec<_>>());
        }

        #[test]
        fn folding_changes_only_capitals(word in text(21)) {
            let folded = Folded::new(&word);
            prop_assert_eq!(folded.text(), word.to_ascii_lowercase());
            let is_mixed = word.iter().any(u8::is_ascii_lowercase) && word.iter().any(u8::is_ascii_uppercase);
            prop_assert_eq!(folded.is_mixed_case, is_mixed);
        }
    }
}
