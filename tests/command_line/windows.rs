//! What goes wrong on Windows unless it is seen to. Most of it has to hold everywhere.

use crate::Folder;

#[test]
fn a_command_keeps_its_quotes() {
    let copy = if cfg!(windows) { "copy /b" } else { "cp" };
    let folder = Folder::with_source(format!(" nop\n shellexec '{copy} \"a b.bin\" \"c d.bin\"'"));
    folder.write("a b.bin", [7]);
    assert_eq!(folder.builds("main.asm --dialect=sjasmplus --raw=x --allow-shell").read("c d.bin"), [7]);
}

#[test]
fn outputs_that_differ_in_letter_case_are_both_written_or_refused() {
    let folder = Folder::with_source(" output \"a.bin\"\n db 1\n output \"A.BIN\"\n db 2");
    if folder.path("MAIN.ASM").exists() {
        folder.fails("main.asm", "is the same file");
        assert_eq!(folder.names(), ["main.asm"]);
    } else {
        assert_eq!((folder.builds("main.asm").read("a.bin"), folder.read("A.BIN")), (vec![1], vec![2]));
    }
}

#[test]
fn a_folder_with_an_includes_name_is_passed_over() {
    let folder = Folder::with_source(" include \"part\"");
    folder.write("part/other", "");
    folder.write("lib/part", " db 3");
    assert_eq!(folder.bytes("--dialect=sjasmplus -I lib"), [3]);
}

#[test]
fn debug_data_has_plain_paths() {
    let folder = Folder::with_source(" device zxspectrumnext\n org $8000\n include \"lib\\part.asm\"");
    folder.write("lib/part.asm", " nop");
    let full = std::fs::canonicalize(folder.path("main.asm")).unwrap();
    folder.command("--raw=x --sld=x.sld").arg(full).assert().success();
    let text = String::from_utf8(folder.read("x.sld")).unwrap();
    assert!(text.contains("lib/part.asm|") && !text.contains(['\\', '?']), "{text}");
}

#[cfg(feature = "lua")]
#[test]
fn lua_opens_any_name_and_keeps_every_byte() {
    let script = "sj.add_byte(require 'модуль')\n local text = io.open('é.txt'):read 'a'\n\
        local copy = io.open('ü.txt', 'w')\n copy:write(text)\n copy:close()";
    for flags in ["", "--allow-shell"] {
        let folder = Folder::with_source(format!(" lua allpass\n {script}\n endlua"));
        folder.write("модуль.lua", "return 9");
        folder.write("é.txt", "a\r\nb\n\x1Ac");
        assert_eq!((folder.bytes(flags), folder.read("ü.txt")), (vec![9], folder.read("é.txt")), "{flags}");
    }
}

#[cfg(windows)]
#[test]
fn a_batch_file_in_the_current_folder_runs_without_its_ending() {
    let folder = Folder::with_source(" org $8000\n jr $");
    folder.write("play.cmd", "@copy /b %1 played.bin\r\n");
    assert_eq!(folder.builds("main.asm -o game.bin --run play").read("played.bin"), [0x18, 0xFE]);
}

#[cfg(windows)]
#[test]
fn a_file_that_is_held_open_fails_the_build_and_leaves_nothing_behind() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ_AND_WRITE: u32 = 3;

    let folder = Folder::with_source(" org $8000\n jr $");
    folder.builds("main.asm -o game.bin --sym game.sym");
    let _held =
        std::fs::File::options().read(true).share_mode(SHARE_READ_AND_WRITE).open(folder.path("game.bin"));
    folder.fails("main.asm -o game.bin --sym game.sym", "cannot write `game.bin`");
    assert_eq!(folder.names(), ["game.bin", "game.sym", "main.asm"]);
}

/// A second nexasm stands for the emulator: its script holds the output open until its standard input ends.
#[cfg(feature = "lua")]
#[test]
fn a_watch_ends_the_emulator_before_it_replaces_the_file() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::with_source(" org $8000\n db 1");
    let script = "local held = io.open 'game.bin'\n io.write('holds ', held:read(1):byte(), '\\n'):flush()\n io.read()";
    folder.write("emulator.asm", format!(" lua\n {script}\n endlua"));
    let nexasm = env!("CARGO_BIN_EXE_nexasm");
    let emulator = format!("'{nexasm}' emulator.asm --dialect=sjasmplus --allow-shell --raw=- -D");
    let mut watch = Command::new(nexasm);
    watch.args(["main.asm", "-o", "game.bin", "--watch", "--run", &emulator]).current_dir(folder.path(""));
    let mut watch = watch.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut news = lines.filter(|line| !line.starts_with("built"));

    let first = news.next();
    folder.write("main.asm", " org $8000\n db 2, 0");
    let second = news.next();
    watch.kill().and_then(|()| watch.wait()).unwrap();
    assert_eq!([first.as_deref(), second.as_deref()], [Some("holds 1"), Some("holds 2")]);
}
