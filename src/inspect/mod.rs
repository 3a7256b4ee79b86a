//! Describes and checks a NEX, XEX or HX-20 file, whoever made it.

mod format;
mod hx20;
mod nex;

mod report;
mod screen;
#[cfg(test)]
mod tests;
mod xex;

pub use format::Format;
pub use report::Report;
pub use screen::screen_png;

/// Any bytes give a report; what is wrong with them is in its findings.
pub fn inspect(bytes: &[u8], format: Format) -> Report<'_> {
    let mut report = Report::new(format, bytes.len());
    match format {
        Format::Nex => nex::describe(bytes, &mut report),
        Format::Xex => xex::describe(bytes, &mut report),
        Format::Hx20 => hx20::describe(bytes, &mut report),
    }
    report
}

/// Runs every reader and every rendering over the bytes, for fuzzing. Returns how many bytes they made.
pub fn exercise(bytes: &[u8]) -> usize {
    let reports = [Format::Nex, Format::Xex, Format::Hx20].map(|format| inspect(bytes, format));
    let rendered: usize = reports.iter().map(|report| report.text().len() + report.json("").len()).sum();
    rendered + screen_png(bytes).map_or(0, |png| png.len())
}
