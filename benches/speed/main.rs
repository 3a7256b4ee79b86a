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

type Outcome<T> = Result<T, Box<dyn Error>>;

const RUNS: usize = 7;
const NEXASM: &str = env!("CARGO_BIN_EXE_nexasm");

struct Timing {
    milliseconds: f64,
    /// `None` if the build failed.
    banks: Option<Vec<u8>>,
}

/// The median of several runs.
fn time(program: &Path, dialect: Dialect, workload: &Workload, size: usize) -> Outcome<Timing> {
    let folder = tempfile::tempdir()?;
    for (name, text) in (workload.write)(dialect, size) {
        fs::write(folder.path().join(name), text)?;
    }
    let mut command = Command::new(program);
    command.current_dir(&folder).arg("main.asm").stdout(Stdio::null()).stderr(Stdio::null());
    if dialect == Dialect::Klive {
        command.args(["-o", "out.nex"]);
    }
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        if command.status()?.success() == (workload.name == "errors") {
            return Err(format!("{} gives the wrong status for {}", program.display(), workload.name).into());
        }
        times.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    times.sort_by(f64::total_cmp);
    let banks = fs::read(folder.path().join("out.nex")).ok().map(|mut file| file.split_off(512));
    Ok(Timing { milliseconds: times[RUNS / 2], banks })
}

fn compare(peer: Option<&Path>) -> Outcome<()> {
    println!("{:22}{:>12}{:>12}{:>12}{:>8}", "ms", "Klive", "sjasmplus", "peer", "lead");
    for workload in &PROGRAMS {
        let klive = time(NEXASM.as_ref(), Dialect::Klive, workload, workload.size)?;
        let sjasmplus = time(NEXASM.as_ref(), Dialect::Sjasmplus, workload, workload.size)?;
        let peer = peer.map(|peer| time(peer, Dialect::Sjasmplus, workload, workload.size)).transpose()?;
        if peer.iter().chain([&klive]).any(|other| other.banks != sjasmplus.banks) {
            return Err(format!("the banks differ for {}", workload.name).into());
        }
        let slower = klive.milliseconds.max(sjasmplus.milliseconds);
        let lead = peer.map(|peer| format!("{:12.1}{:7.1}x", peer.milliseconds, peer.milliseconds / slower));
        let (klive, sjasmplus) = (klive.milliseconds, sjasmplus.milliseconds);
        println!("{:22}{klive:12.1}{sjasmplus:12.1}{}", workload.name, lead.unwrap_or_default());
    }
    Ok(())
}

fn grow() -> Outcome<()> {
    println!("\n{:22}{:>28}{:>28}", "ms at 1x and 10x", "Klive", "sjasmplus");
    for workload in &GROWTH {
        print!("{:22}", workload.name);
        for dialect in [Dialect::Klive, Dialect::Sjasmplus] {
            let small = time(NEXASM.as_ref(), dialect, workload, workload.size)?.milliseconds;
            let large = time(NEXASM.as_ref(), dialect, workload, workload.size * 10)?.milliseconds;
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
