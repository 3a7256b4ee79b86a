//! Describes and checks a NEX, XEX or HX-20 file, whoever made it.

mod hx20;
mod nex;
mod nex_checks;
mod report;
mod screen;
#[cfg(test)]
mod tests;
mod xex;

pub use report::Report;
pub use screen::screen_png;

use crate::output;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// ZX Spectrum Next executable
    Nex,
    /// Atari 8-bit load file
    Xex,
    /// Epson HX-20 ROM cartridge
    Hx20,
}

impl Format {
    /// Goes by the file's first bytes.
    pub fn recognise(bytes: &[u8]) -> Option<Self> {
        // A cartridge has no signature, and its first file may be called anything.
        match bytes {
            [b'N', b'e', b'x', b't', b'V', _, b'.', ..] => Some(Self::Nex),
            _ if [output::xex::MARKER, output::xex::DOS_1_SIGNATURE]
                .iter()
                .any(|start| bytes.starts_with(start)) =>
            {
                Some(Self::Xex)
            }
            _ if output::hx20::looks_like_image(bytes) => Some(Self::Hx20),
            _ => bytes.starts_with(b"Next").then_some(Self::Nex),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Nex => "nex",
            Self::Xex => "xex",
            Self::Hx20 => "hx20",
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Nex => "ZX Spectrum Next executable (NEX)",
            Self::Xex => "Atari 8-bit load file (XEX)",
            Self::Hx20 => "Epson HX-20 ROM cartridge",
        }
    }
}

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
