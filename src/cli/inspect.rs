//! `nexasm inspect`: describes and checks a NEX, XEX or HX-20 file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::choices::{INSPECTED_FORMATS, named, one_of};
use super::write::{plain_reason, quoted, write_all};
use crate::inspect::{Format, Report, inspect, screen_png};

const MAX_INSPECTED_FILE: u64 = crate::limits::INSPECTED_FILE_SIZE as u64;

const EXAMPLES: &str = "\
Exit status 1 means that the file is damaged or cannot load.

Examples:
  nexasm inspect game.nex
  nexasm inspect game.nex --screen title.png --extract parts
  nexasm inspect demo.xex --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct InspectArgs {
    /// A NEX, XEX or HX-20 file; `-` reads standard input
    file: PathBuf,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Draw a NEX file's loading screen
    #[arg(long, value_name = "OUT.png")]
    screen: Option<PathBuf>,

    /// Write the banks and blocks, segments or files into this folder
    #[arg(long, value_name = "DIR")]
    extract: Option<PathBuf>,

    /// Read the file as this format [default: from its first bytes, else its ending]
    #[arg(long, value_parser = one_of(INSPECTED_FORMATS))]
    format: Option<Format>,
}

pub fn run(args: &InspectArgs) -> ExitCode {
    match examine(args) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(message) => {
            let _ = writeln!(io::stderr(), "error: {message}");
            ExitCode::FAILURE
        }
    }
}

/// Whether the file is sound.
fn examine(args: &InspectArgs) -> Result<bool, String> {
    let name = quoted(&args.file);
    let bytes = read(&args.file).map_err(|reason| format!("cannot read {name}: {reason}"))?;
    let by_ending = || named(INSPECTED_FORMATS, args.file.extension()?.to_str()?);
    let format = args.format.or_else(|| Format::recognise(&bytes)).or_else(by_ending).ok_or_else(|| {
        format!(
            "{name} is not a NEX, XEX or HX-20 file; if it is a damaged one, name its kind with `--format`"
        )
    })?;
    let report = inspect(&bytes, format);

    let text = if args.json { report.json(&args.file.to_string_lossy()) } else { report.text() };
    if args.screen.as_deref() == Some(Path::new("-")) {
        // Standard output is taken by the picture.
        let _ = io::stderr().write_all(text.as_bytes());
    } else {
        write_all(&[("-".into(), text.into_bytes())], &[]).map_err(|error| error.to_string())?;
    }
    if !args.json {
        let _ = io::stderr().write_all(report.findings_text().as_bytes());
    }

    let mut outputs = Vec::new();
    if let Some(path) = &args.screen {
        let png = match format {
            Format::Nex => screen_png(&bytes).map_err(|error| error.to_string()),
            Format::Xex | Format::Hx20 => Err("only a NEX file has one".to_owned()),
        };
        outputs.push((
            path.clone(),
            png.map_err(|reason| format!("cannot draw the screen of {name}: {reason}"))?,
        ));
    }
    write_outputs(args, &report, outputs)?;
    Ok(report.is_sound())
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let too_large = || format!("it is larger than the limit of {} MiB", MAX_INSPECTED_FILE >> 20);
    let reason = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        _ if path.is_dir() => "it is a folder".to_owned(),
        _ => plain_reason(&error),
    };
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if fs::metadata(path).map_err(reason)?.len() > MAX_INSPECTED_FILE => return Err(too_large()),
        _ => Box::new(File::open(path).map_err(reason)?),
    };
    let mut bytes = Vec::new();
    // A pipe or device gives no size, and may have no end.
    source.take(MAX_INSPECTED_FILE + 1).read_to_end(&mut bytes).map_err(reason)?;
    if bytes.len() as u64 > MAX_INSPECTED_FILE { Err(too_large()) } else { Ok(bytes) }
}

fn write_outputs(
    args: &InspectArgs,
    report: &Report,
    mut outputs: Vec<(PathBuf, Vec<u8>)>,
) -> Result<(), String> {
    let folder = args.extract.as_deref().filter(|_| !report.parts.is_empty());
    if let Some(folder) = folder {
        outputs.extend(report.parts.iter().map(|(name, bytes)| (folder.join(name), bytes.to_vec())));
    }
    // What is left of a damaged file is worth having, but not in place of something whole.
    if let Some((path, _)) = outputs.iter().find(|(path, _)| !report.is_sound() && path.is_file()) {
        return Err(format!(
            "nothing was written: {} exists, and the file inspected has errors",
            quoted(path)
        ));
    }

    let new_folders: Vec<_> =
        folder.iter().flat_map(|folder| folder.ancestors()).take_while(|part| !part.exists()).collect();
    let created = folder.map_or(Ok(()), |folder| {
        fs::create_dir_all(folder).map_err(|error| {
            let reason = if folder.is_file() { "it is a file".to_owned() } else { plain_reason(&error) };
            format!("cannot create the folder {}: {reason}", quoted(folder))
        })
    });
    let inputs = [args.file.clone()];
    created.and_then(|()| write_all(&outputs, &inputs).map_err(|error| error.to_string())).inspect_err(|_| {
        for folder in new_folders {
            let _ = fs::remove_dir(folder);
        }
    })
}
