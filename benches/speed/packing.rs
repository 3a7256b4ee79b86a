//! Times ZX0 compression, beside salvador's if the environment variable `SALVADOR` names that program.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, iter};

use crate::{NEXASM, Outcome};

const RUNS: usize = 3;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

fn inputs() -> Vec<(&'static str, Vec<u8>)> {
    let mut random = Random(1);
    let mut bytes = |size: usize, byte: fn(&mut Random, usize) -> usize| -> Vec<u8> {
        (0..size).map(|at| byte(&mut random, at) as u8).collect()
    };
    let mut inputs = vec![
        ("sparse map", bytes(16384, |random, _| if random.below(8) == 0 { random.below(40) } else { 0 })),
        ("dithered picture", bytes(49152, |random, at| (at / 256 + random.below(24)) / 24)),
        ("flawed pattern", bytes(65536, |random, at| if random.below(200) == 0 { 255 } else { at % 37 })),
        ("two-colour noise", bytes(65536, |random, _| random.below(2))),
        ("noise", bytes(49152, |random, _| random.below(256))),
        ("zeros", vec![0; 65536]),
    ];
    let letters = bytes(8000, |random, _| b"etaoinshrdlu"[random.below(12)].into());
    let word = || {
        let number = random.below(1000);
        [&letters[8 * number..][..2 + number % 7], b" "].concat()
    };
    inputs.push(("words", iter::repeat_with(word).flatten().take(49152).collect()));
    inputs
}

/// The median time in milliseconds, and the size of the file `out` that the command writes.
fn time(command: &mut Command, folder: &Path) -> Outcome<String> {
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        if !command.current_dir(folder).stdout(Stdio::null()).status()?.success() {
            return Err(format!("{command:?} failed").into());
        }
        times.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    times.sort_by(f64::total_cmp);
    Ok(format!("{:12.1}{:8}", times[RUNS / 2], fs::metadata(folder.join("out"))?.len()))
}

pub fn compare() -> Outcome<()> {
    let salvador = env::var_os("SALVADOR").map(fs::canonicalize).transpose()?;
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join("main.asm"), " org 0\n includezx0 \"in\"\n")?;
    println!("\n{:22}{:>20}{:>20}", "ZX0: ms and bytes", "nexasm", "salvador");
    for (name, bytes) in inputs() {
        fs::write(folder.join("in"), bytes)?;
        let ours =
            time(Command::new(NEXASM).args(["main.asm", "--dialect", "sjasmplus", "--raw=out"]), folder)?;
        let peer =
            salvador.as_ref().map(|peer| time(Command::new(peer).args(["in", "out"]), folder)).transpose()?;
        println!("{name:22}{ours}{}", peer.unwrap_or_default());
    }
    Ok(())
}
