//! Sources that do not say which dialect they are in.

use crate::Folder;

fn said(source: &str) -> String {
    Folder::with_source(source).run("main.asm -o out.nex --error-format=short", 0)
}

#[test]
fn a_guess_that_changes_bytes_names_the_line() {
    let printed = said(" org $8000\n nop\n ld a,7/2*2\n");
    assert!(printed.starts_with("main.asm:3:2: warning: this source is read as sjasmplus"), "{printed}");
    assert!(said(" org $8000\n nop\n .align\n ret\n").starts_with("main.asm:3:2: warning"));
}

#[test]
fn a_slip_that_the_other_dialect_accepts_is_named() {
    let printed = said(" org $8000\nAgain: jr again\n");
    assert!(
        printed.contains("2:11: warning: this source is read as Klive, by a guess: as sjasmplus, `again`"),
        "{printed}"
    );
}

#[test]
fn a_clear_source_or_a_guess_that_changes_nothing_is_silent() {
    for source in [" org $8000\ngo: jp go\n", " .model next\n ld a,7/2*2\n", " org $8000\n ld a,ink(3)\n"] {
        assert_eq!(said(source), "", "{source}");
    }
}

#[test]
fn the_warning_obeys_the_flags() {
    let folder = Folder::with_source(" org $8000\n ld a,7/2*2\n");
    folder.fails("main.asm -Werror", "by a guess");
    assert_eq!(folder.names(), ["main.asm"]);
    folder.builds("main.asm -Wno-dialect-guess").builds("main.asm --dialect klive");
}

#[test]
fn an_ending_that_promises_another_format_is_refused() {
    let folder = Folder::with_source(" org $8000\n ret\n");
    folder.fails("main.asm -o game.TZX", "does not write `.tzx`");
    assert_eq!(folder.builds("main.asm -o game.z80 --format bin").read("game.z80"), [0xC9]);
}
