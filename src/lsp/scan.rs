//! The statements and names of a text, whether or not it assembles. It decides nothing about what they mean.

use std::ops::Range;

use crate::source::Span;
use crate::syntax::scan::{first_where, line_end};
use crate::syntax::{Folded, extension, is_blank, is_name_byte, klive, run_end, sjasmplus};

/// An index into [`Scan::words`].
pub type WordId = usize;

#[derive(Clone)]
pub struct Statement {
    /// Without indentation and comment.
    pub span: Span,
    pub words: Range<WordId>,
    pub label: Option<WordId>,
    /// The instruction, directive, macro or struct. The comment that is a debugger's assertion has none.
    pub head: Option<WordId>,
}

impl Statement {
    pub fn operands(&self) -> Range<WordId> {
        self.head.or(self.label).map_or(self.words.start, |last| last + 1)..self.words.end
    }
}

#[derive(Default)]
pub struct Scan {
    /// Names with their leading marks, and numbers that could be temporary labels.
    pub words: Vec<Span>,
    pub statements: Vec<Statement>,
    pub scripts: Vec<Span>,
}

/// A word's part in the structure of blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    Opens,
    Branches,
    Closes,
}

pub fn nesting(head: &[u8], is_klive: bool) -> Option<Nesting> {
    Some(match (Folded::new(head).without_dot(), is_klive) {
        (b"if" | b"ifused" | b"ifnused" | b"while" | b"macro" | b"struct" | b"module", _)
        | (b"section" | b"optional" | b"compress", _)
        | (b"ifn" | b"ifdef" | b"ifndef" | b"dup" | b"rept" | b"lua", false)
        | (b"loop" | b"repeat" | b"for" | b"proc" | b"scope", true)
        | (b"#if" | b"#ifdef" | b"#ifndef" | b"#ifmod" | b"#ifnmod", true) => Nesting::Opens,
        (b"else", _) | (b"elseif", false) | (b"elif" | b"#else", true) => Nesting::Branches,
        (b"endif" | b"endw" | b"endm" | b"ends" | b"endmodule", _)
        | (b"endsection" | b"endoptional" | b"endcompress", _)
        | (b"edup" | b"endr" | b"endmod" | b"endlua", false)
        | (
            b"endl" | b"lend" | b"until" | b"wend" | b"next" | b"endp" | b"pend" | b"mend" | b"#endif",
            true,
        )
        | (b"endscope" | b"moduleend" | b"scopeend", true) => Nesting::Closes,
        _ => return None,
    })
}

pub fn is_keyword(word: &[u8], is_klive: bool) -> bool {
    let folded = Folded::new(word);
    extension(folded.without_dot()).is_some()
        || if is_klive {
            klive::is_reserved(word) || klive::is_directive(folded.without_dot())
        } else {
            sjasmplus::is_keyword(word)
        }
}

/// How many bytes at the start of a word only say where its name is looked up.
pub fn mark_length(word: &[u8], is_klive: bool) -> usize {
    match word {
        [b'`', ..] => 1,
        _ if is_klive => 0,
        [b'@', b'.', ..] => 2,
        [b'@' | b'.', ..] => 1,
        _ => 0,
    }
}

struct Scanner<'a> {
    scan: &'a mut Scan,
    text: &'a [u8],
    base: usize,
    is_klive: bool,
    at: usize,
}

impl Scan {
    /// Adds a text whose first byte is at `base`.
    pub fn add(&mut self, text: &[u8], base: u32, is_klive: bool) {
        let mut scanner = Scanner { scan: self, text, base: base as usize, is_klive, at: 0 };
        while scanner.at < text.len() {
            scanner.statement();
        }
    }

    pub fn of(text: &[u8], is_klive: bool) -> Scan {
        let mut scan = Scan::default();
        scan.add(text, 0, is_klive);
        scan
    }

    pub fn words_in(&self, span: Span) -> Range<WordId> {
        let first = self.words.partition_point(|word| word.start < span.start);
        first..first + self.words[first..].iter().take_while(|word| word.start < span.end).count()
    }
}

impl Scanner<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.base + range.start, self.base + range.end)
    }

    fn range(&self, word: WordId) -> Range<usize> {
        let span = self.scan.words[word];
        span.start as usize - self.base..span.end as usize - self.base
    }

    fn statement(&mut self) {
        let (text, from, first) = (self.text, self.at, self.scan.words.len());
        let starts_line = from == 0 || text[from - 1] == b'\n';
        let start = run_end(text, from, is_blank);
        let mut end = start;
        self.at = start;
        while let Some(&byte) = text.get(self.at) {
            let next = text.get(self.at + 1).copied().unwrap_or(0);
            match (byte, next) {
                (b'\n' | b';', _) | (b'/', b'/') => break,
                (b':', _) if !self.is_klive && !self.ends_label(from, starts_line, first) => break,
                (b'/', b'*') => self.block_comment(),
                (b'\\', b'\n' | b'\r') if !self.is_klive => {
                    self.at = text.len().min(line_end(self.text, self.at) + 1)
                }
                _ if is_blank(byte) => self.at = run_end(text, self.at, is_blank),
                _ => {
                    self.token(start);
                    end = self.at;
                }
            }
        }
        let mut head = None;
        if end > start {
            let words = first..self.scan.words.len();
            let label = words.clone().next().filter(|&word| self.is_label(word, from, starts_line, end));
            head = words.clone().nth(label.is_some().into()).filter(|&word| self.is_head(word, label, start));
            self.scan.statements.push(Statement { span: self.span(start..end), words, label, head });
        }
        if text.get(self.at) != Some(&b':') {
            self.comment();
        }
        self.at += 1;
        if !self.is_klive
            && head.is_some_and(|head| Folded::new(&text[self.range(head)]).without_dot() == b"lua")
        {
            self.script();
        }
    }

    fn ends_label(&self, from: usize, starts_line: bool, first: WordId) -> bool {
        let before = &self.text[from..self.at];
        let before = before.trim_ascii_start().strip_prefix(b">").unwrap_or(before);
        starts_line
            && self.scan.words.len() > first
            && before.iter().all(|&byte| is_name_byte(byte) || matches!(byte, b'+' | b'*'))
    }

    fn token(&mut self, statement_start: usize) {
        let (text, start) = (self.text, self.at);
        let (byte, next) = (text[start], text.get(start + 1).copied().unwrap_or(0));
        let starts_name = match byte {
            b'.' | b'@' | b'`' => is_name_byte(next),
            b'#' => self.is_klive && start == statement_start,
            _ => byte.is_ascii_alphanumeric() || byte == b'_',
        };
        self.at = match byte {
            _ if starts_name => {
                let end = run_end(text, start + 1, is_name_byte);
                let end = end - usize::from(text[end - 1] == b'!' && text.get(end) == Some(&b'='));
                self.scan.words.push(self.span(start..end));
                end
            }
            b'$' if next == b'$' => run_end(text, start, |byte| byte == b'$'),
            b'$' | b'#' => run_end(text, start + 1, |byte| byte.is_ascii_alphanumeric() || byte == b'_'),
            _ => {
                let end = sjasmplus::string_end(text, start).unwrap_or(start + 1).min(text.len());
                let found =
                    (self.is_klive && end > start + 1).then(|| klive::placeholders(&text[start..end]));
                for (place, name) in found.into_iter().flatten() {
                    let name_start = run_end(text, start + place.start + 2, is_blank);
                    self.scan.words.push(self.span(name_start..name_start + name.len()));
                }
                end
            }
        };
    }

    /// In the sjasmplus dialect they nest, and go on over lines.
    fn block_comment(&mut self) {
        let (end, mut depth) =
            (if self.is_klive { line_end(self.text, self.at) } else { self.text.len() }, 0);
        while self.at < end {
            let rest = &self.text[self.at..end];
            let change = i32::from(rest.starts_with(b"/*")) - i32::from(rest.starts_with(b"*/"));
            (depth, self.at) = (depth + change, self.at + if change == 0 { 1 } else { 2 });
            if depth == 0 {
                break;
            }
            self.at = first_where(&self.text[..end], self.at, |byte| (byte == b'/') | (byte == b'*'));
        }
    }

    /// A debugger and `nexasm test` read the names in some comments.
    fn comment(&mut self) {
        let (text, end, first) = (self.text, line_end(self.text, self.at), self.scan.words.len());
        let start = run_end(&text[..end], self.at, |byte| is_blank(byte) || matches!(byte, b';' | b'/'));
        if let Some(word) =
            [&b"ASSERTION "[..], b"WPMEM "].iter().find(|word| text[start..end].starts_with(word))
        {
            self.at = start + word.len();
            while self.at < end && text[self.at] != b';' {
                self.token(start);
            }
            let (span, words) = (self.span(start..end), first..self.scan.words.len());
            self.scan.statements.push(Statement { span, words, label: None, head: None });
        }
        self.at = end;
    }

    fn script(&mut self) {
        let start = self.at.min(self.text.len());
        self.at = start;
        while self.at < self.text.len() {
            let word = run_end(self.text, self.at, is_blank);
            if Folded::new(&self.text[word..run_end(self.text, word, is_name_byte)]).without_dot()
                == b"endlua"
            {
                break;
            }
            self.at = self.text.len().min(line_end(self.text, self.at) + 1);
        }
        self.scan.scripts.push(self.span(start..self.at));
    }

    fn is_label(&self, word: WordId, from: usize, starts_line: bool, end: usize) -> bool {
        let range = self.range(word);
        let (before, name) = (&self.text[from..range.start], &self.text[range.clone()]);
        let rest = self.text[range.end..end].trim_ascii_start();
        let is_placed = match self.is_klive {
            true => before.trim_ascii().is_empty() && !rest.starts_with(b"("),
            false => starts_line && (matches!(before, b"" | b"!") || before.trim_ascii_start() == b">"),
        };
        if !is_placed || !is_keyword(name, self.is_klive) {
            return is_placed;
        }
        let second = &rest[..run_end(rest, 0, is_name_byte)];
        let is_loose = if self.is_klive {
            !klive::is_reserved(name) && nesting(name, true).is_none()
        } else {
            nesting(name, false).is_none() || name.starts_with(b".") && rest.is_empty()
        };
        matches!(rest, [b':' | b'=', ..])
            || is_keyword(second, self.is_klive) && !(self.is_klive && klive::is_reserved(name))
            || rest.is_empty() && is_loose
    }

    fn is_head(&self, word: WordId, label: Option<WordId>, start: usize) -> bool {
        let before = &self.text[label.map_or(start, |label| self.range(label).end)..self.range(word).start];
        before.trim_ascii_end().ends_with(b"->")
            || before.iter().all(|&byte| is_blank(byte) || b":+*".contains(&byte))
    }
}
