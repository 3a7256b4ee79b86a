//! Times the program on generated sources: `cargo bench [-- PATH_TO_SJASMPLUS]`.

mod packing;
mod programs;

use std::error::Error;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use programs::{Dialect, GROWTH, PROGRAMS, Workload};
use tempfile::TempDir;

type Outcome<T> = Result<T, Box<dyn Error>>;

const RUNS: usize = 7;
const NEXASM: &str = env!("CARGO_BIN_EXE_nexasm");

/// A program, and a folder with a source for it.
struct Trial {
    command: Command,
    folder: TempDir,
    times: Vec<f64>,
}

impl Trial {
    fn new(program: &Path, dialect: Dialect, workload: &Workload, size: usize) -> Outcome<Trial> {
        let folder = tempfile::tempdir()?;
        for (name, text) in (workload.write)(dialect, size) {
            fs::write(folder.path().join(name), text)?;
        }
        let mut command = Command::new(program);
        command.current_dir(&folder).arg("main.asm").stdout(Stdio::null()).stderr(Stdio::null());
        if dialect == Dialect::Klive {
            command.args(["-o", "out.nex"]);
        }
        Ok(Trial { command, folder, times: Vec::new() })
    }

    /// `None` if the build failed.
    fn banks(&self) -> Option<Vec<u8>> {
        fs::read(self.folder.path().join("out.nex")).ok().map(|mut file| file.split_off(512))
    }
}

/// The median milliseconds of each. They take turns, so that a machine whose speed varies favours none.
fn time(trials: &mut [Trial], workload: &Workload) -> Outcome<Vec<f64>> {
    for _ in 0..RUNS {
        for trial in trials.iter_mut() {
            let start = Instant::now();
            if trial.command.status()?.success() == (workload.name == "errors") {
                return Err(
                    format!("{:?} gives the wrong status for {}", trial.command, workload.name).into()
                );
            }
            trial.times.push(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    let median = |trial: &mut Trial| *trial.times.select_nth_unstable_by(RUNS / 2, f64::total_cmp).1;
    Ok(trials.iter_mut().map(median).collect())
}

fn compare(peer: Option<&Path>) -> Outcome<()> {
    println!("{:22}{:>12}{:>12}{:>12}{:>8}", "ms", "Klive", "sjasmplus", "peer", "lead");
    for workload in &PROGRAMS {
        let ours = [Dialect::Klive, Dialect::Sjasmplus].map(|dialect| (Path::new(NEXASM), dialect));
        let programs = ours.into_iter().chain(peer.map(|peer| (peer, Dialect::Sjasmplus)));
        let mut trials = programs
            .map(|(program, dialect)| Trial::new(program, dialect, workload, workload.size))
            .collect::<Outcome<Vec<_>>>()?;
        let times = time(&mut trials, workload)?;
        if trials.iter().any(|trial| trial.banks() != trials[0].banks()) {
            return Err(format!("the banks differ for {}", workload.name).into());
        }
        let (klive, sjasmplus) = (times[0], times[1]);
        let lead = times.get(2).map(|peer| format!("{peer:12.1}{:7.1}x", peer / klive.max(sjasmplus)));
        println!("{:22}{klive:12.1}{sjasmplus:12.1}{}", workload.name, lead.unwrap_or_default());
    }
    Ok(())
}

fn grow() -> Outcome<()> {
    println!("\n{:22}{:>28}{:>28}", "ms at 1x and 10x", "Klive", "sjasmplus");
    for workload in &GROWTH {
        print!("{:22}", workload.name);
        for dialect in [Dialect::Klive, Dialect::Sjasmplus] {
            let trial = |size| Trial::new(NEXASM.as_ref(), dialect, workload, size);
            let times = time(&mut [trial(workload.size)?, trial(workload.size * 10)?], workload)?;
            let (small, large) = (times[0], times[1]);
            print!("{small:12.1}{large:8.1}{:7.1}x", large / small);
        }
        println!();
    }
    Ok(())
}

fn main() -> Outcome<()> {
    // Cargo adds `--bench`, except when it runs this as a test.
    let (flags, paths): (Vec<OsString>, Vec<OsString>) =
        env::args_os().skip(1).partition(|word| word == "--bench");
    if flags.is_empty() {
        return Ok(());
    }
    compare(paths.first().map(fs::canonicalize).transpose()?.as_deref())?;
    grow()?;
    packing::compare()
}
