//! The checks that a source's comments ask for.

use rustc_hash::FxHashMap;

use super::code::Entry;
use super::condition::Condition;
use super::inputs::State;
use crate::diagnostic::{Diagnostic, Warning};
use crate::machine::{Paging, Spot, Watches};
use crate::program::{Event, LineId, Program, Record, Scope};
use crate::report::KeywordComments;
use crate::source::Span;
use crate::syntax::{Name, is_name_byte};

const KEYWORDS: [&[u8]; 3] = [b"ASSERTION", b"WPMEM", b"LOGPOINT"];
/// Over all `WPMEM` comments.
const MOST_WATCHED_BYTES: usize = 1 << 21;

/// Where a comment stands.
#[derive(Clone, Copy)]
pub struct Source {
    pub span: Span,
    /// The outermost macro call that it is part of.
    pub call: Option<LineId>,
}

pub enum Probe {
    Assertion(Condition, String, Source),
    /// Each text is followed by a value in some format, if there is one.
    Log(Vec<(String, Option<(Condition, String)>)>),
    Success,
}

pub struct Watch {
    pub source: Source,
    pub condition: Option<Condition>,
    /// It is one of the two words round DeZog's stack.
    pub guards_stack: bool,
}

pub struct Probes {
    /// By address, whether any page has a probe there.
    pub is_marked: Box<[bool; 0x10000]>,
    pub at: FxHashMap<Spot, Vec<Probe>>,
    pub watches: Vec<Watch>,
}

struct Gatherer<'a> {
    program: &'a Program,
    paging: &'a Paging<'a>,
    values: FxHashMap<Name, i64>,
    /// Of the last symbol so far; a name may be short for one beside or under it.
    last_name: Name,
    probes: Probes,
    watches: Watches,
    watched_bytes: usize,
}

impl Probes {
    pub fn gather(
        program: &Program,
        paging: &Paging,
        success: Option<Entry>,
        stack_guards: impl Iterator<Item = Entry>,
    ) -> (Probes, Watches, Vec<Diagnostic>) {
        let named = program
            .symbols
            .iter()
            .filter(|symbol| symbol.is_defined && !symbol.is_dropped && symbol.scope == Scope::OUTERMOST);
        let values =
            named.filter_map(|symbol| Some((symbol.name, symbol.value.as_ref()?.whole()?))).collect();
        let probes =
            Probes { is_marked: Box::new([false; 0x10000]), at: FxHashMap::default(), watches: Vec::new() };
        let mut gatherer = Gatherer {
            program,
            paging,
            values,
            last_name: Name::EMPTY,
            probes,
            watches: Watches::default(),
            watched_bytes: 0,
        };
        let (mut comments, mut warnings) = (KeywordComments::new(program, &KEYWORDS), Vec::new());
        for record in &program.trace.records {
            if let Event::Symbol { id, .. } = record.event
                && program.symbols[id as usize].scope == Scope::OUTERMOST
            {
                gatherer.last_name = program.symbols[id as usize].name;
            }
            for &(near, comment) in comments.at(record) {
                warnings.extend(gatherer.read_comment(record, near, comment));
            }
        }
        for guard in stack_guards {
            let source = Source { span: program.span_of_line(guard.line).unwrap_or_default(), call: None };
            gatherer.add_watch(
                Watch { source, condition: None, guards_stack: true },
                guard.address,
                Some(guard.spot),
                2,
                "rw",
            );
        }
        if let Some(success) = success {
            gatherer.add(success.spot, success.address, Probe::Success);
        }
        (gatherer.probes, gatherer.watches, warnings)
    }
}

impl Gatherer<'_> {
    fn add(&mut self, spot: Spot, address: u16, probe: Probe) {
        self.probes.is_marked[usize::from(address)] = true;
        self.probes.at.entry(spot).or_default().push(probe);
    }

    fn label(&self, name: &[u8]) -> Option<i64> {
        let (tree, last) = (&self.program.tree, &self.program.tree[self.last_name]);
        let value = |name: &[u8]| self.values.get(&tree.existing_name(name)?).copied();
        let (name, is_local) = name
            .strip_prefix(b".")
            .map_or((name.strip_prefix(b"@").unwrap_or(name), false), |name| (name, true));
        let outer = [last.len()].into_iter().chain(memchr::memrchr_iter(b'.', last));
        value(name)
            .filter(|_| !is_local)
            .or_else(|| outer.into_iter().find_map(|end| value(&[&last[..end], b".", name].concat())))
    }

    fn parse(&self, text: &[u8]) -> Result<Condition, String> {
        Condition::parse(text, &|name| self.label(name))
    }

    /// Gives a warning for each keyword whose text cannot be used.
    fn read_comment(&mut self, record: &Record, near: Span, comment: &[u8]) -> Vec<Diagnostic> {
        let file = self.program.sources.file_at(near.start);
        let from = (near.start - file.base) as usize;
        let base = file.base as usize + from + memchr::memmem::find(&file.text[from..], comment).unwrap_or(0);
        let (spot, mut warnings) = (self.paging.spot(record.page, record.address), Vec::new());
        for keyword in KEYWORDS {
            let stands_alone = |&at: &usize| {
                !is_name_byte(comment[at - 1])
                    && comment.get(at + keyword.len()).is_none_or(|&next| !is_name_byte(next))
            };
            let Some(at) = memchr::memmem::find_iter(comment, keyword).find(stands_alone) else { continue };
            let rest = &comment[at + keyword.len()..];
            let rest = if keyword == b"LOGPOINT" {
                rest
            } else {
                &rest[..memchr::memchr(b';', rest).unwrap_or(rest.len())]
            }
            .trim_ascii_end();
            let span = Span::new(base + at, base + at + keyword.len() + rest.len());
            let (text, source) = (
                rest.trim_ascii(),
                Source { span, call: (record.site != record.line).then_some(record.site) },
            );
            let outcome = match keyword {
                b"ASSERTION" => self.parse(if text.is_empty() { b"false" } else { text }).map(|condition| {
                    self.add(
                        spot,
                        record.address,
                        Probe::Assertion(condition, String::from_utf8_lossy(text).into(), source),
                    )
                }),
                b"WPMEM" => self.read_watch(text, source, record.address, spot),
                _ => self.read_log(text).map(|log| self.add(spot, record.address, log)),
            };
            if let Err(reason) = outcome {
                let message = format!("this `{}` is ignored: {reason}", String::from_utf8_lossy(keyword));
                warnings.push(Diagnostic::warning(Warning::TestComment, message).at(span));
            }
        }
        warnings
    }

    fn read_watch(&mut self, text: &[u8], source: Source, here: u16, spot: Spot) -> Result<(), String> {
        let mut parts = text.splitn(4, |&byte| byte == b',').map(<[u8]>::trim_ascii);
        let mut part = || parts.next().filter(|part| !part.is_empty());
        let number = |text: Option<&[u8]>| {
            text.map(|text| {
                self.parse(text)?
                    .constant()
                    .ok_or("an address or a length cannot depend on the machine".to_owned())
            })
            .transpose()
        };
        let (address, length) = (number(part())?, number(part())?.unwrap_or(1));
        let access = String::from_utf8_lossy(part().unwrap_or(b"rw")).to_ascii_lowercase();
        let condition = part().map(|text| self.parse(text)).transpose()?;
        let start = address.unwrap_or(here.into());
        if !matches!(access.as_str(), "r" | "w" | "rw") {
            return Err(format!("the access is `r`, `w` or `rw`, but this is `{access}`"));
        }
        if !(0..0x10000).contains(&start) || !(0..=0x10000 - start).contains(&length) {
            return Err("its bytes are not all from 0 to $FFFF".into());
        }
        self.watched_bytes += length as usize;
        if self.watched_bytes > MOST_WATCHED_BYTES {
            return Err(format!("more than {MOST_WATCHED_BYTES} bytes are watched"));
        }
        // As in DeZog, an address that is given holds for every page.
        self.add_watch(
            Watch { source, condition, guards_stack: false },
            start as u16,
            address.is_none().then_some(spot),
            length as usize,
            &access,
        );
        Ok(())
    }

    fn add_watch(&mut self, watch: Watch, start: u16, spot: Option<Spot>, length: usize, access: &str) {
        for (address, step) in (start..=u16::MAX).zip(0..).take(length) {
            // Which page follows in the next slot is not known.
            let spot = spot.filter(|_| address >> 13 == start >> 13).map(|spot| spot + step);
            access
                .chars()
                .for_each(|kind| self.watches.add(address, spot, kind == 'w', self.probes.watches.len()));
        }
        self.probes.watches.push(watch);
    }

    fn read_log(&self, text: &[u8]) -> Result<Probe, String> {
        let (text, mut parts) = (String::from_utf8_lossy(text), Vec::new());
        let mut rest = &*text;
        while let Some((before, after)) = rest.split_once("${") {
            let (inside, after) = after.split_once('}').ok_or("a `}` is missing")?;
            let (value, format) = inside
                .rsplit_once(':')
                .filter(|(_, format)| FORMATS.contains(&format.trim()))
                .unwrap_or((inside, ""));
            parts.push((before.to_owned(), Some((self.parse(value.as_bytes())?, format.trim().to_owned()))));
            rest = after;
        }
        parts.push((rest.to_owned(), None));
        Ok(Probe::Log(parts))
    }
}

const FORMATS: [&str; 9] = ["string", "hex", "hex8", "hex16", "int8", "int16", "uint8", "uint16", "bits"];

pub fn log_text(parts: &[(String, Option<(Condition, String)>)], state: State) -> String {
    let shown = |(condition, format): &(Condition, String)| {
        let value = condition.value(state);
        match format.as_str() {
            "hex8" => format!("${:02X}", value as u8),
            "hex" | "hex16" => format!("${:04X}", value as u16),
            "int8" => (value as i8).to_string(),
            "int16" => (value as i16).to_string(),
            "uint8" => (value as u8).to_string(),
            "uint16" => (value as u16).to_string(),
            "bits" => format!("%{value:08b}"),
            _ => value.to_string(),
        }
    };
    parts.iter().map(|(text, value)| text.clone() + &value.as_ref().map(shown).unwrap_or_default()).collect()
}
