//! `nexasm inspect` as a command: its exit status, its streams and the files that it writes.

use std::fs;
use std::process::Stdio;

use assert_cmd::Command;
use tempfile::TempDir;

/// A NEX file with a ULA screen and bank 2.
fn nex() -> Vec<u8> {
    let mut file = b"NextV1.1\0\x01\x82\x07\0\0\0\x80\0\0\0\0\x01".to_vec();
    file.resize(512 + 6912, 0);
    file.extend([0xC9; 0x4000]);
    file
}

fn folder_with(name: &str, bytes: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    folder
}

fn inspect(folder: &TempDir, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nexasm"));
    command.current_dir(folder).arg("inspect").args(args);
    command
}

/// What a run that must fail says.
fn refusal(folder: &TempDir, args: &[&str]) -> String {
    String::from_utf8(inspect(folder, args).assert().code(1).get_output().stderr.clone()).unwrap()
}

#[test]
fn a_sound_file_is_described_drawn_and_extracted() {
    let folder = folder_with("game", &nex());
    let run = inspect(&folder, &["game", "--screen", "title.png", "--extract", "new/parts"])
        .assert()
        .success()
        .stderr("");
    assert!(run.get_output().stdout.starts_with(b"ZX Spectrum Next executable"));
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    assert!(read("title.png").starts_with(b"\x89PNG"));
    assert!(
        ["new/parts/header.bin", "new/parts/screen.scr", "new/parts/bank002.bin"].map(read).concat() == nex()
    );
}

#[test]
fn json_holds_the_findings_and_standard_input_is_read() {
    let folder = TempDir::new().unwrap();
    let run = inspect(&folder, &["-", "--json"]).write_stdin(&nex()[..600]).assert().code(1).stderr("");
    let report: serde_json::Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(report["ok"], false);
    assert_eq!(report["findings"][0]["code"], "cut-short");
}

#[test]
fn the_picture_can_have_standard_output_to_itself() {
    let folder = folder_with("a.nex", &nex());
    assert!(inspect(&folder, &["a.nex", "--screen", "-"]).unwrap().stdout.starts_with(b"\x89PNG"));
}

#[test]
fn a_damaged_file_is_salvaged_but_replaces_nothing() {
    let folder = folder_with("a.nex", &nex()[..8000]);
    let bank = folder.path().join("bank002.bin");
    refusal(&folder, &["a.nex", "--extract", "."]);
    assert_eq!(fs::read(&bank).unwrap(), [0xC9; 576]);
    fs::write(&bank, "whole").unwrap();
    assert!(refusal(&folder, &["a.nex", "--extract", "."]).contains("nothing was written"));
    assert_eq!(fs::read(&bank).unwrap(), b"whole");
}

#[test]
fn refusals_leave_nothing_behind() {
    let folder = folder_with("a.nex", &nex());
    for (name, bytes) in
        [("a.xex", b"\xFF\xFF\0\x06\0\x06\x60".as_slice()), ("text", b"hello"), ("b.NEX", b"hello")]
    {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let calls: [&[&str]; 9] = [
        &["gone\x1B.nex"],
        &["."],
        &["text"],
        &["text", "--format", "xex"],
        &["b.NEX"],
        &["a.xex", "--screen", "a.png", "--extract", "parts"],
        &["a.nex", "--screen", "a.nex", "--extract", "parts/deep"],
        &["a.nex", "--screen", "a.png", "--extract", "text"],
        &["a.nex", "--screen", "missing/a.png"],
    ];
    // Windows refuses the first name itself.
    let said = calls.map(|args| refusal(&folder, args));
    assert!(said[0].starts_with("error: cannot read `gone\\u{1b}.nex`: "));
    insta::assert_snapshot!(said[1..].concat());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
    assert!(fs::read(folder.path().join("a.nex")).unwrap() == nex());
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = TempDir::new().unwrap();
    fs::File::create(folder.path().join("a.nex")).unwrap().set_len((512 << 20) + 1).unwrap();
    assert_eq!(
        refusal(&folder, &["a.nex"]),
        "error: cannot read `a.nex`: it is larger than the limit of 512 MiB\n"
    );
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let folder = folder_with("a.nex", &nex());
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_nexasm"));
    let output = command
        .current_dir(&folder)
        .args(["inspect", "a.nex"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
