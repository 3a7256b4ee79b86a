//! Diagnostics as text: for people, for editors' GCC matchers, and as JSON.

use std::fmt::Write;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::{Value, json};

use super::excerpt::Excerpts;
use super::{Diagnostic, Report, count};
use crate::source::{SourceMap, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// With the source lines and help
    #[default]
    Human,
    /// file:line:column: error: message
    Short,
    /// One object a line
    Json,
}

/// `text` with each character that could steer a terminal replaced by one that shows it.
pub fn printable(text: &str) -> String {
    let visible = |character: char| match character {
        '\t' => character,
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('?'),
        '\x7F'..='\u{9F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        text.into()
    } else {
        text.chars().map(visible).collect()
    }
}

pub fn render(report: &Report, sources: &SourceMap, format: Format, colour: bool) -> String {
    let shown_errors = report.shown.iter().filter(|diagnostic| diagnostic.is_error).count();
    let unshown = [
        (report.errors - shown_errors, "more error", true),
        (report.warnings - (report.shown.len() - shown_errors), "more warning", false),
    ];
    let summaries = unshown.into_iter().filter(|&(number, ..)| number > 0).map(|(number, noun, is_error)| {
        Diagnostic { is_error, ..Diagnostic::error(format!("{} not shown", count(number, noun))) }
    });
    let summaries: Vec<Diagnostic> = summaries.collect();
    let one = |diagnostic| match format {
        Format::Human => human(diagnostic, sources, colour),
        Format::Short => short(diagnostic, sources),
        Format::Json => format!("{}\n", to_json(diagnostic, sources)),
    };
    report.shown.iter().chain(&summaries).map(one).collect()
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error { "error" } else { "warning" }
}

fn human(diagnostic: &Diagnostic, sources: &SourceMap, colour: bool) -> String {
    let primary = diagnostic.span.map(|span| (LabelStyle::Primary, span, &diagnostic.label));
    let secondary = diagnostic.related.iter().map(|(span, text)| (LabelStyle::Secondary, *span, text));
    let labels: Vec<_> = primary.into_iter().chain(secondary).collect();
    let (excerpts, places) = Excerpts::new(sources, &labels.iter().map(|label| label.1).collect::<Vec<_>>());

    let mut shown =
        if diagnostic.is_error { codespan::Diagnostic::error() } else { codespan::Diagnostic::warning() };
    shown.message = printable(&diagnostic.message);
    shown.code = diagnostic.warning.map(|warning| warning.name().into());
    shown.notes = diagnostic.notes.iter().map(|note| printable(note)).collect();
    for ((style, _, text), (file, range)) in labels.into_iter().zip(places) {
        shown.labels.push(Label::new(style, file, range).with_message(printable(text)));
    }
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &shown) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into(),
        Err(_) => short(diagnostic, sources),
    }
}

fn short(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let place = |span: Span| {
        let location = sources.location(span.start);
        format!("{}:{}:{}", printable(&location.file), location.line, location.column)
    };
    let start = diagnostic.span.map_or("nexasm".into(), place);
    let mut text = format!("{start}: {}: {}", severity(diagnostic), printable(&diagnostic.message));
    if let Some(warning) = diagnostic.warning {
        let _ = write!(text, " [-W{}]", warning.name());
    }
    for (span, label) in &diagnostic.related {
        let _ = write!(text, "\n{}: note: {}", place(*span), printable(label));
    }
    text + "\n"
}

fn to_json(diagnostic: &Diagnostic, sources: &SourceMap) -> Value {
    let place = |span: Span, label: &str| {
        let (start, end) = (sources.location(span.start), sources.location(span.end));
        json!({
            "file": start.file, "line": start.line, "column": start.column,
            "end_line": end.line, "end_column": end.column, "label": label,
        })
    };
    json!({
        "severity": severity(diagnostic),
        "name": diagnostic.warning.map(|warning| warning.name()),
        "message": diagnostic.message,
        "location": diagnostic.span.map(|span| place(span, &diagnostic.label)),
        "related": diagnostic.related.iter().map(|(span, label)| place(*span, label)).collect::<Vec<_>>(),
        "notes": diagnostic.notes,
    })
}
