//! The defines, and a quick test of whether a text could hold one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::syntax::scan::{has_letter_run, holds_byte};
use crate::syntax::{byte_set, is_name_byte, run_end};

/// A predefined name whose text changes.
#[derive(Clone, Copy)]
pub enum Changing {
    Errors,
    Warnings,
    Pass,
    IncludeLevel,
    BaseFile,
    File,
    Line,
    Counter,
}

#[derive(Clone)]
pub enum Define {
    Text(Arc<[u8]>),
    Array(Arc<Vec<Arc<[u8]>>>),
    Changing(Changing),
}

pub struct Defines {
    pub table: FxHashMap<Box<[u8]>, Define>,
    /// Of all that defines and macro arguments have been called: the first bytes, and for each mix of the first
    /// and the last byte, one bit for each length.
    first_bytes: [bool; 256],
    lengths: [u64; 256],
    /// The same for the longest run of letters in each, which any line that holds the name has too.
    letter_runs: [u32; 1024],
    has_name_without_letters: bool,
    /// Whether any name besides the predefined ones has been.
    pub has_own_names: bool,
    pub counter: u32,
    /// Stand for all changes to the table so far, and for the arguments of all calls under way.
    pub table_stamp: u32,
    pub call_stamp: u32,
}

#[inline]
fn mix_ends(name: &[u8]) -> usize {
    name[0].wrapping_mul(37).wrapping_add(name[name.len() - 1]).into()
}

/// A place in [`Defines::letter_runs`], and a bit.
#[inline(always)]
fn mix_run(run: &[u8]) -> (usize, u32) {
    let byte = |index: usize| usize::from(run[index]);
    ((byte(0) * 73 + byte(run.len() / 2) * 9 + byte(run.len() - 1)) % 1024, 1 << (run.len() % 32))
}

impl Default for Defines {
    fn default() -> Self {
        Defines {
            table: FxHashMap::default(),
            first_bytes: [false; 256],
            lengths: [0; 256],
            letter_runs: [0; 1024],
            has_name_without_letters: false,
            has_own_names: false,
            counter: 0,
            table_stamp: 0,
            call_stamp: 0,
        }
    }
}

impl Defines {
    pub fn get(&self, name: &[u8]) -> Option<&Define> {
        self.table.get(name)
    }

    /// Has substitution look out for a name.
    pub fn expect(&mut self, name: &[u8]) {
        if let Some(&first) = name.first() {
            self.first_bytes[usize::from(first)] = true;
            self.lengths[mix_ends(name)] |= 1 << name.len().min(63);
            self.has_own_names = true;
            match name.split(|byte| !byte.is_ascii_alphabetic()).max_by_key(|run| run.len()) {
                Some([]) | None => self.has_name_without_letters = true,
                Some(run) => {
                    let (place, bit) = mix_run(run);
                    self.letter_runs[place] |= bit;
                }
            }
        }
    }

    #[inline]
    pub fn may_start_with(&self, first: u8) -> bool {
        self.first_bytes[usize::from(first)]
    }

    #[inline]
    pub fn may_have(&self, name: &[u8]) -> bool {
        self.lengths[mix_ends(name)] >> name.len().min(63) & 1 != 0
    }

    /// False if substitution is sure to leave `text` as it is. The predefined names all start with `_`.
    pub fn may_touch(&self, text: &[u8]) -> bool {
        let is_known = |run: &[u8]| {
            let (place, bit) = mix_run(run);
            self.letter_runs[place] & bit != 0
        };
        (self.has_own_names || holds_byte(text, b'_'))
            && (self.has_name_without_letters || has_letter_run(text, is_known))
            && self.has_candidate(text)
    }

    /// Whether anything in `text` has the first and last letters and the length of a known name.
    fn has_candidate(&self, text: &[u8]) -> bool {
        let mut at = 0;
        loop {
            at = run_end(text, at, |byte| !starts_word(byte));
            if at == text.len() {
                return false;
            }
            let (end, is_candidate) = self.weigh_word(text, at);
            if is_candidate {
                return true;
            }
            at = end;
        }
    }

    /// Where the word that starts at `at` ends, and whether it may hold a name.
    #[inline(always)]
    pub fn weigh_word(&self, text: &[u8], at: usize) -> (usize, bool) {
        static IN_PART: [bool; 256] =
            byte_set(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz.!?#@");
        let plain_end = run_end(text, at, |byte| IN_PART[usize::from(byte)]);
        // Most words have only one part.
        if text.get(plain_end) != Some(&b'_') {
            return (plain_end, self.may_start_with(text[at]) && self.may_have(&text[at..plain_end]));
        }
        let end = run_end(text, plain_end, is_name_byte);
        (end, self.may_be_in_parts(&text[at..end]))
    }

    fn may_be_in_parts(&self, word: &[u8]) -> bool {
        let mut start = 0;
        while start < word.len() {
            if self.may_start_with(word[start])
                && name_ends(word, start).any(|end| self.may_have(&word[start..end]))
            {
                return true;
            }
            start = part_end(word, start);
        }
        false
    }

    pub fn insert(&mut self, name: &[u8], define: Define) -> bool {
        self.expect(name);
        self.table.insert(name.into(), define).is_none()
    }
}

#[inline]
pub fn starts_word(byte: u8) -> bool {
    static STARTS: [bool; 256] = byte_set(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_");
    STARTS[usize::from(byte)]
}

/// Where the run of underscores, or of other characters, that starts at `start` ends.
#[inline]
pub fn part_end(word: &[u8], start: usize) -> usize {
    let is_underscore = word[start] == b'_';
    run_end(word, start, |byte| (byte == b'_') == is_underscore)
}

/// The places where a name that starts at `start` of a word could end. One that starts with `_` has to start
/// the word.
#[inline]
pub fn name_ends(word: &[u8], start: usize) -> impl Iterator<Item = usize> {
    /// No name has more parts than this, which keeps a very long word from taking quadratic time.
    const MOST_PARTS: usize = 64;
    let first = (word[start] != b'_' || start == 0).then(|| part_end(word, start));
    std::iter::successors(first, |&end| (end < word.len()).then(|| part_end(word, end))).take(MOST_PARTS)
}
