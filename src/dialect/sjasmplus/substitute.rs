//! Putting macro arguments and defines into a line's text.
//!
//! A name is replaced as a whole word, or as any run of a word's underscore-separated parts; of those that
//! start at the same place, the shortest wins. The line is searched again until nothing changes.

use std::borrow::Cow;
use std::ops::Range;

use super::Assembler;
use super::define_table::{Define, name_ends, part_end, starts_word};
use crate::diagnostic::{Diagnostic, Outcome, quote};
use crate::limits;
use crate::syntax::scan::{are_equal, holds_byte};
use crate::syntax::sjasmplus::string_end;
use crate::syntax::{Folded, Kind, Mode, is_blank, run_end};

/// Marks a lone `_` beside a replaced name, which joins its neighbours once nothing is left to replace.
const GLUE: u8 = b'\n';

/// Buffers that have served their turn, since every substituted line needs two.
#[derive(Default)]
pub struct SpareTexts(Vec<Vec<u8>>);

impl SpareTexts {
    pub fn take(&mut self) -> Vec<u8> {
        self.0.pop().unwrap_or_else(|| Vec::with_capacity(128))
    }

    pub fn give_back(&mut self, mut text: Vec<u8>) {
        text.clear();
        self.0.push(text);
    }
}

struct Round {
    result: Vec<u8>,
    has_changed: bool,
    /// Nothing that changes between uses went into it.
    lasts: bool,
    only_arguments: bool,
}

impl Assembler<'_> {
    /// Also says whether the same defines and arguments would give the same text again.
    pub(super) fn substitute(&mut self, text: &[u8]) -> Outcome<(Vec<u8>, bool)> {
        let (mut text, mut lasts) = (Cow::Borrowed(text), true);
        for _ in 0..limits::SUBSTITUTION_ROUNDS {
            self.charge(2 + text.len() / 8)?;
            let round = self.substitute_once(&text)?;
            let mut result = round.result;
            lasts &= round.lasts;
            let may_change = round.has_changed && self.dialect.pass.defines.may_touch(&result);
            if !may_change && !apply_glue(&mut result) {
                return Ok((result, lasts));
            }
            if let Cow::Owned(earlier) = std::mem::replace(&mut text, Cow::Owned(result)) {
                self.dialect.spare_texts.give_back(earlier);
            }
        }
        let error = Diagnostic::error(format!(
            "this line still changes after {} rounds of substitution",
            limits::SUBSTITUTION_ROUNDS
        ));
        Err(self.report(
            error
                .note(format!("it became {}", quote(&text)))
                .help("a define or a macro argument holds its own name"),
        ))
    }

    fn substitute_once(&mut self, text: &[u8]) -> Outcome<Round> {
        let mut round = Round {
            result: self.dialect.spare_texts.take(),
            has_changed: false,
            lasts: true,
            only_arguments: false,
        };
        let (mut copied, mut at) = (0, 0);
        while at < text.len() && text[at] != b';' {
            if !starts_word(text[at]) {
                at = string_end(text, at).unwrap_or(at + 1);
                continue;
            }
            let (end, is_candidate) = self.dialect.pass.defines.weigh_word(text, at);
            round.only_arguments |= matches!(end - at, 5..=8) && self.is_naming_word(&text[at..end]);
            at = if is_candidate {
                round.result.extend_from_slice(&text[copied..at]);
                copied = self.substitute_word(text, at..end, &mut round)?;
                copied
            } else {
                end
            };
        }
        round.result.extend_from_slice(&text[copied..]);
        self.check_length(&round.result).map(|()| round)
    }

    fn check_length(&mut self, text: &[u8]) -> Outcome {
        if text.len() > limits::STATEMENT_LENGTH {
            return Err(self.exceed("substitution makes this line longer", limits::STATEMENT_LENGTH));
        }
        Ok(())
    }

    /// After these words, only macro arguments are replaced.
    fn is_naming_word(&self, word: &[u8]) -> bool {
        let folded = Folded::new(word);
        matches!(folded.text(), b"define" | b"undefine" | b"defarray" | b"ifdef" | b"ifndef" | b"macro")
            && (!folded.is_mixed_case || self.dialect.pass.syntax.mode.has(Mode::ANY_CASE))
    }

    /// Returns where to go on.
    fn substitute_word(&mut self, text: &[u8], place: Range<usize>, round: &mut Round) -> Outcome<usize> {
        let (word_start, word) = (place.start, &text[place]);
        let (whole_only, mut start) = (self.dialect.pass.syntax.whole_words_only, 0);
        while start < word.len() {
            let defines = &self.dialect.pass.defines;
            let mut ends =
                name_ends(word, start).take_while(|_| defines.may_start_with(word[start])).filter(|&end| {
                    defines.may_have(&word[start..end]) && (!whole_only || end - start == word.len())
                });
            let found =
                ends.find_map(|end| Some((end, self.look_up(&word[start..end], round.only_arguments)?)));
            let Some((end, define)) = found else {
                let end = part_end(word, start);
                round.result.extend(&word[start..end]);
                start = end;
                continue;
            };
            round.has_changed = true;
            if start == 0 {
                mark_glue_before(&mut round.result);
            }
            let after = self.append_define(define, text, word_start + end, round)?;
            if after >= word_start + word.len() {
                return Ok(copy_glue_after(text, after, &mut round.result));
            }
            start = end;
        }
        Ok(word_start + word.len())
    }

    /// The arguments of the calls under way come first, from the inside out.
    pub(super) fn look_up(&self, name: &[u8], only_arguments: bool) -> Option<Define> {
        let state = &self.dialect.pass;
        let argument = state
            .calls
            .iter()
            .rev()
            .find_map(|(bindings, _)| bindings.iter().find(|(known, _)| are_equal(known, name)));
        argument
            .map(|(_, text)| Define::Text(text.clone()))
            .or_else(|| state.defines.get(name).filter(|_| !only_arguments).cloned())
    }

    /// Returns where the name, with an array's index, ends.
    fn append_define(
        &mut self,
        define: Define,
        text: &[u8],
        name_end: usize,
        round: &mut Round,
    ) -> Outcome<usize> {
        self.charge(1 + self.dialect.pass.calls.len() / 4)?;
        match define {
            Define::Text(replacement) => round.result.extend(replacement.iter()),
            Define::Changing(what) => {
                round.lasts = false;
                round.result.extend(self.changing_text(what));
            }
            Define::Array(items) => {
                let (open, mut depth) = (run_end(text, name_end, is_blank), 0);
                let length = text[open..].iter().position(|&byte| {
                    depth += i32::from(byte == b'[') - i32::from(byte == b']');
                    depth <= 0
                });
                let Some(length) = length.filter(|&length| length > 0) else {
                    return Err(self.array_without_index(&text[..name_end]));
                };
                round.lasts = false;
                match text[open + 1..open + length].trim_ascii() {
                    b"#" => round.result.extend(items.len().to_string().bytes()),
                    index => {
                        let index = self.calculate(index)?;
                        let item = usize::try_from(index).ok().and_then(|index| items.get(index));
                        let outside = format!(
                            "this array's index is from 0 to {}, but this is {index}",
                            items.len() - 1
                        );
                        round.result.extend(item.ok_or_else(|| self.error(outside))?.iter());
                    }
                }
                return self.check_length(&round.result).map(|()| open + length + 1);
            }
        }
        self.check_length(&round.result).map(|()| name_end)
    }

    /// The value of an expression given as text.
    pub(super) fn calculate(&mut self, text: &[u8]) -> Outcome<i64> {
        self.with_expression(text, |assembler, node| assembler.integer(node))
    }

    /// Parses `text` as one expression, for `read`.
    pub(super) fn with_expression<T>(
        &mut self,
        text: &[u8],
        read: impl Fn(&mut Self, crate::syntax::NodeId) -> Outcome<T>,
    ) -> Outcome<T> {
        let (mode, current) = (self.dialect.pass.syntax.mode.with(Mode::VALUES, true), self.pass.statement);
        let mut value = Err(crate::diagnostic::Failed);
        self.nested(crate::assemble::FrameKind::Block, |assembler| {
            // The plus keeps a leading `{` from opening a group.
            assembler.pass.statement = assembler.parse_substituted(&[b"+", text].concat(), mode).0;
            value = match assembler.tree()[assembler.pass.statement].kind {
                Kind::Values(values) => assembler
                    .at_most(values, 1)
                    .and_then(|()| assembler.required(values, 0))
                    .and_then(|node| read(assembler, node)),
                Kind::Invalid { error, .. } => {
                    Err(assembler.report(assembler.tree().remarks[error as usize].clone()))
                }
                _ => Err(crate::diagnostic::Failed),
            };
            crate::assemble::Flow::Next
        });
        self.pass.statement = current;
        value
    }
}

fn mark_glue_before(result: &mut [u8]) {
    let kept = result.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1);
    if let ([.., before, glue @ b'_'], [_, ..]) = result.split_at_mut(kept)
        && is_blank(*before)
    {
        *glue = GLUE;
    }
}

/// Returns where to go on.
fn copy_glue_after(text: &[u8], after: usize, result: &mut Vec<u8>) -> usize {
    let glue = run_end(text, after, is_blank);
    if glue == after || !matches!(text[glue..], [b'_', next, ..] if is_blank(next)) {
        return after;
    }
    result.extend([b' ', GLUE]);
    glue + 1
}

/// Returns whether there was any.
fn apply_glue(text: &mut Vec<u8>) -> bool {
    if !holds_byte(text, GLUE) {
        return false;
    }
    let mut pieces = text.split(|&byte| byte == GLUE);
    let mut joined = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        joined.truncate(joined.trim_ascii_end().len());
        joined.extend(piece.trim_ascii_start());
    }
    *text = joined;
    true
}
