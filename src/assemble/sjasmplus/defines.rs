//! `DEFINE`, `DEFARRAY` and the predefined names; and the stamps that say when a line has to be read again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::assemble::{Assembler, Outcome};
use crate::diagnostic::{Warning, quote};
use crate::syntax::sjasmplus::split_arguments;
use crate::syntax::{Block, List, Marker, is_name_byte, run_end};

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
    table: FxHashMap<Box<[u8]>, Define>,
    /// Of all that defines and macro arguments have been called: the first bytes, and for each mix of the first
    /// and the last byte, one bit for each length.
    first_bytes: [bool; 256],
    lengths: [u64; 256],
    /// Whether any name besides the predefined ones has been.
    has_own_names: bool,
    counter: u32,
    /// Stand for all changes to the table so far, and for the arguments of all calls under way.
    table_stamp: u32,
    pub call_stamp: u32,
}

#[inline]
fn mix_ends(name: &[u8]) -> usize {
    name[0].wrapping_mul(37).wrapping_add(name[name.len() - 1]).into()
}

impl Default for Defines {
    fn default() -> Self {
        Defines {
            table: FxHashMap::default(),
            first_bytes: [false; 256],
            lengths: [0; 256],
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
    #[inline]
    pub fn may_touch(&self, text: &[u8]) -> bool {
        let starts_word = |at: usize| at == 0 || !text[at - 1].is_ascii_alphabetic();
        if self.has_own_names {
            return super::substitute::has_candidate(self, text);
        }
        let could_be_one = |(at, pair): (usize, &[u8])| {
            matches!(pair, [b'_', b'_' | b'S' | b'V' | b'R' | b'E' | b'W']) && starts_word(at)
        };
        text.windows(2).enumerate().any(could_be_one)
    }

    fn insert(&mut self, name: &[u8], define: Define) -> bool {
        self.expect(name);
        self.table.insert(name.into(), define).is_none()
    }
}

/// Numbers for sequences of events. The same events give the same number in every pass.
#[derive(Default)]
pub struct Stamps {
    known: FxHashMap<(Event, u32, u32, u32), u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    /// The stamp before, and the statement that changed a define.
    Define,
    /// The stamp before, the call, and the first line of the macro.
    Call,
    /// The two stamps, and the syntax options.
    Line,
}

impl Stamps {
    #[inline]
    pub fn after(&mut self, event: Event, first: u32, second: u32, third: u32) -> u32 {
        let fresh = self.known.len() as u32 + 1;
        *self.known.entry((event, first, second, third)).or_insert(fresh)
    }
}

/// The date of a day counted from 1970, by the Gregorian calendar's cycle of 400 years.
fn date_of(days: i64) -> String {
    let (era, day_of_era) = ((days + 719_468).div_euclid(146_097), (days + 719_468).rem_euclid(146_097));
    let year = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let from_march = day_of_era - (365 * year + year / 4 - year / 100);
    let month = (5 * from_march + 2) / 153;
    let day = from_march - (153 * month + 2) / 5 + 1;
    format!("{:04}-{:02}-{day:02}", year + era * 400 + i64::from(month >= 10), (month + 2) % 12 + 1)
}

impl Assembler<'_> {
    pub(super) fn predefine(&mut self) {
        let (time, defines) = (self.options.time.rem_euclid(86_400), &mut self.pass.sjasmplus.defines);
        let date = format!("\"{}\"", date_of(self.options.time.div_euclid(86_400)));
        let time = format!("\"{:02}:{:02}:{:02}\"", time / 3600, time / 60 % 60, time % 60);
        let fixed = [
            ("__SJASMPLUS__", "0x00011701"),
            ("_SJASMPLUS", "1"),
            ("_RELEASE", "0"),
            ("__DATE__", &date),
            ("__TIME__", &time),
        ];
        for (name, text) in
            fixed.into_iter().chain(["__VERSION__", "_VERSION"].map(|name| (name, "\"1.23.1\"")))
        {
            defines.insert(name.as_bytes(), Define::Text(text.as_bytes().into()));
        }
        use Changing::*;
        #[rustfmt::skip]
        let changing = [
            ("__ERRORS__", Errors), ("_ERRORS", Errors), ("__WARNINGS__", Warnings), ("_WARNINGS", Warnings),
            ("__PASS__", Pass), ("__INCLUDE_LEVEL__", IncludeLevel), ("__BASE_FILE__", BaseFile),
            ("__FILE__", File), ("__LINE__", Line), ("__COUNTER__", Counter),
        ];
        for (name, what) in changing {
            defines.insert(name.as_bytes(), Define::Changing(what));
        }
        defines.has_own_names = false;
        for (name, text) in &self.options.defines {
            defines
                .insert(name.as_bytes(), Define::Text(text.as_deref().unwrap_or_default().as_bytes().into()));
        }
    }

    /// The pass as sjasmplus would count it: 3 is the one that emits.
    pub(super) fn sjasmplus_pass(&mut self) -> u16 {
        self.counts_passes = true;
        if self.pass.is_emitting { 3 } else { self.pass.number.min(2) }
    }

    /// nexasm's own warnings do not count, since a source that tests this expects sjasmplus's number.
    pub(super) fn sjasmplus_warnings(&self) -> usize {
        self.diagnostics
            .current
            .report
            .shown
            .iter()
            .filter(|each| !each.is_error && each.warning.is_some_and(Warning::is_from_sjasmplus))
            .count()
    }

    pub(super) fn changing_text(&mut self, what: Changing) -> Vec<u8> {
        let place = |line| self.sources.file_and_line(self.lines[line as usize].span.start);
        let in_file = self
            .pass
            .frames
            .iter()
            .rev()
            .take_while(|frame| frame.kind != crate::assemble::blocks::FrameKind::Include);
        let outermost = in_file.filter_map(|frame| frame.call_site).last().unwrap_or(self.pass.line);
        let base_name = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        let text = match what {
            Changing::Errors => self.diagnostics.errors().to_string(),
            Changing::Warnings => self.sjasmplus_warnings().to_string(),
            Changing::IncludeLevel => self.pass.sjasmplus.include_depth.to_string(),
            Changing::BaseFile => {
                base_name(&place(self.pass.frames.first().map_or(self.pass.line, |frame| frame.line)).0)
            }
            Changing::File => base_name(&place(outermost).0),
            // In a script, sjasmplus has read on to the `ENDLUA`.
            Changing::Line if self.lines[self.pass.line as usize].marker == Marker::Open(Block::Lua) => {
                place(self.pass.line + 2).1.to_string()
            }
            Changing::Line => place(self.pass.line).1.to_string(),
            Changing::Pass => self.sjasmplus_pass().to_string(),
            Changing::Counter => {
                self.pass.sjasmplus.defines.counter += 1;
                (self.pass.sjasmplus.defines.counter - 1).to_string()
            }
        };
        text.into_bytes()
    }

    /// After a change to the defines, the calls under way or the syntax options.
    #[inline]
    pub(super) fn restamp(&mut self) {
        let (defines, syntax) = (&self.pass.sjasmplus.defines, self.pass.sjasmplus.syntax);
        let options = u32::from(syntax.mode.bits()) << 1 | u32::from(syntax.whole_words_only);
        self.pass.stamp =
            self.sjasmplus.stamps.after(Event::Line, defines.table_stamp, defines.call_stamp, options);
    }

    /// `cause` is a number that only the same change has.
    fn note_change(&mut self, cause: (u32, u32)) -> Outcome {
        let defines = &mut self.pass.sjasmplus.defines;
        defines.table_stamp =
            self.sjasmplus.stamps.after(Event::Define, defines.table_stamp, cause.0, cause.1);
        self.restamp();
        self.charge(30)
    }

    /// For a script. Returns whether the name is new.
    #[cfg(feature = "lua")]
    pub(super) fn set_define(&mut self, name: &[u8], text: &[u8]) -> Outcome<bool> {
        self.charge(text.len())?;
        let is_new = self.pass.sjasmplus.defines.insert(name, Define::Text(text.into()));
        let cause = self.builder.tree.name(&[name, b" ", text].concat());
        self.note_change((0, cause.0)).map(|()| is_new)
    }

    /// The name that a directive's raw text starts with, and the text after it.
    fn name_and_rest(&mut self, arguments: List) -> Outcome<(Vec<u8>, Vec<u8>)> {
        let text = self.required_string(arguments, 0)?;
        let (name, rest) = text.split_at(run_end(&text, 0, is_name_byte));
        if name.first().is_none_or(u8::is_ascii_digit) {
            return Err(self.error(format!("expected a name, found {}", quote(&text))));
        }
        Ok((name.into(), rest.trim_ascii().into()))
    }

    pub(super) fn is_define(&mut self, arguments: List) -> Outcome<bool> {
        let (name, _) = self.name_and_rest(arguments)?;
        self.charge(4)?;
        Ok(self.pass.sjasmplus.defines.get(&name).is_some())
    }

    pub(super) fn define_text(&mut self, arguments: List, may_replace: bool) -> Outcome {
        let (name, text) = self.name_and_rest(arguments)?;
        let is_new = self.pass.sjasmplus.defines.insert(&name, Define::Text(text.into()));
        self.note_change((self.pass.statement.0, 0))?;
        if is_new || may_replace {
            Ok(())
        } else {
            Err(self.error(format!("{} is already a define; `DEFINE+` replaces one", quote(&name))))
        }
    }

    pub(super) fn undefine(&mut self, arguments: List) -> Outcome {
        if self.required_string(arguments, 0)?.starts_with(b"*") {
            self.pass.sjasmplus.defines.table.clear();
        } else {
            let (name, _) = self.name_and_rest(arguments)?;
            if self.pass.sjasmplus.defines.table.remove(&name[..]).is_none() {
                self.warn(Warning::NoEffect, format!("{} is not a define", quote(&name)));
            }
        }
        self.note_change((self.pass.statement.0, 0))
    }

    pub(super) fn define_array(&mut self, arguments: List, extends: bool) -> Outcome {
        let (name, text) = self.name_and_rest(arguments)?;
        if text.is_empty() {
            return Err(self.error("an array needs at least one item"));
        }
        self.charge(text.len() * 2)?;
        let items = split_arguments(&text, |_| false).into_iter().map(|(_, item)| Arc::from(item));
        let defines = &mut self.pass.sjasmplus.defines;
        match (defines.table.get_mut(&name[..]), extends) {
            (Some(Define::Array(known)), true) => Arc::make_mut(known).extend(items),
            (None, false) => _ = defines.insert(&name, Define::Array(Arc::new(items.collect()))),
            (_, true) => return Err(self.error(format!("{} is not an array", quote(&name)))),
            (_, false) => return Err(self.error(format!("{} is already a define", quote(&name)))),
        }
        self.note_change((self.pass.statement.0, 0))
    }
}
