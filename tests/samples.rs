//! Builds each sample, which must raise no warning, and looks in the NEX file for what it shows.

use std::fs;
use std::path::{Path, PathBuf};

const HEADER_SIZE: usize = 512;
const BANK_SIZE: usize = 16384;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples")
}

struct Nex(Vec<u8>);

impl Nex {
    fn build(sample: &str) -> Self {
        let folder = tempfile::TempDir::new().unwrap();
        let mut nexasm = assert_cmd::cargo::cargo_bin_cmd!("nexasm");
        nexasm.current_dir(&folder).arg(samples().join(sample).join("main.asm")).args(["-o", "out.nex"]);
        nexasm.assert().success().stdout("").stderr("");
        Nex(fs::read(folder.path().join("out.nex")).unwrap())
    }

    fn banks(&self) -> Vec<usize> {
        (0..112).filter(|bank| self.0[18 + bank] != 0).collect()
    }

    fn word(&self, offset: usize) -> usize {
        u16::from_le_bytes([self.0[offset], self.0[offset + 1]]).into()
    }

    fn holds(&self, text: &str) -> bool {
        self.0.windows(text.len()).any(|bytes| bytes == text.as_bytes())
    }
}

#[test]
fn every_sample_is_a_program_that_the_nexts_own_loader_starts() {
    for sample in fs::read_dir(samples()).unwrap() {
        let name = sample.unwrap().file_name().into_string().unwrap();
        let nex = Nex::build(&name);
        assert!([b"NextV1.1", b"NextV1.2"].iter().any(|magic| nex.0.starts_with(*magic)), "{name}");
        assert_eq!((nex.word(12), nex.word(14)), (0xC000, 0x8000), "SP and PC of {name}");
    }
}

#[test]
fn hello_is_one_bank() {
    let nex = Nex::build("hello");
    assert_eq!((nex.banks(), nex.0.len()), (vec![2], HEADER_SIZE + BANK_SIZE));
    assert!(nex.holds("Hello, ZX Spectrum Next!\0"));
}

#[test]
fn banks_asks_for_the_larger_memory() {
    let nex = Nex::build("banks");
    assert_eq!((nex.banks(), nex.0[8]), (vec![1, 2, 20, 100], 1));
}

#[test]
fn loading_screen_has_a_layer2_picture_a_palette_and_a_bar() {
    let nex = Nex::build("loading-screen");
    assert_eq!((nex.0[10], &nex.0[130..134]), (1, &[1, 255, 10, 50][..]));
    assert_eq!(nex.0.len(), HEADER_SIZE + 512 + 256 * 192 + 5 * BANK_SIZE);
}

#[test]
fn appended_data_follows_the_bank_and_the_handle_is_kept() {
    let nex = Nex::build("appended-data");
    assert_eq!(
        nex.0[HEADER_SIZE + BANK_SIZE..],
        fs::read(samples().join("appended-data/story.txt")).unwrap()
    );
    assert!((0x8000..0xC000).contains(&nex.word(140)));
}

#[test]
fn the_game_loads_its_sky_into_layer2s_banks() {
    assert_eq!(Nex::build("game").banks(), [2, 9, 10, 11]);
}
