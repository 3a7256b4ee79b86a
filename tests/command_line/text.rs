//! Encodings, line ends and paths.

use crate::{DIALECTS, Folder};

const SOURCE: &str = "start:\n\tld a,\u{A0}1 ; caf\u{E9}\n\u{C}\n ret";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(order).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_bytes() {
    let spellings = [
        SOURCE.into(),
        format!("\u{FEFF}{SOURCE}").into_bytes(),
        SOURCE.replace('\n', "\r\n").into_bytes(),
        SOURCE.replace('\n', "\r").into_bytes(),
        format!("{SOURCE}\r\n\x1A").into_bytes(),
        SOURCE.chars().map(|each| each as u8).collect(),
        utf16(SOURCE, u16::to_le_bytes),
        utf16(SOURCE, u16::to_be_bytes),
    ];
    for (spelling, dialect) in spellings.iter().flat_map(|each| DIALECTS.map(|dialect| (each, dialect))) {
        let folder = Folder::with_source(spelling);
        assert_eq!(folder.bytes(dialect), [0x3E, 1, 0xC9]);
        folder.write("part.asm", spelling);
        folder.write("main.asm", " include \"part.asm\"");
        assert_eq!(folder.bytes(dialect), [0x3E, 1, 0xC9]);
    }
}

#[test]
fn the_bytes_of_an_8_bit_string_are_kept() {
    for dialect in DIALECTS {
        assert_eq!(
            Folder::with_source(b" defm \"\xE9\xA0\"").bytes(&format!("{dialect} -Wno-non-ascii")),
            [0xE9, 0xA0]
        );
    }
}

#[test]
fn a_binary_is_named_as_one() {
    Folder::with_source(b"NextV1.2\0\x01\0\x07\0\0\0\x80").fails("main.asm", "not a text file");
}

#[test]
fn paths_may_have_backslashes_spaces_accents_and_another_letter_case() {
    for dialect in DIALECTS {
        let folder = Folder::with_source(" include \"my parts\\D\u{E9}j\u{E0}.ASM\"");
        folder.write("My Parts/d\u{E9}j\u{E0}.asm", " db 4");
        assert_eq!(folder.bytes(dialect), [4]);
    }
}

#[test]
fn two_files_that_differ_only_in_letter_case_are_both_named() {
    let folder = Folder::with_source(" include \"PART.asm\"");
    folder.write("part.asm", " db 1");
    if !folder.path("Part.asm").exists() {
        folder.write("Part.asm", " db 2");
        folder.fails("main.asm", "`Part.asm`, `part.asm`");
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    for format in ["human", "short", "json"] {
        let folder =
            Folder::with_source(" ld a, \x1B[2J\n include \"\x1B]0;title\x07\"\n display \"\x1B[2J\"");
        let output = folder.command(&format!("--zxnext main.asm --error-format {format}")).output().unwrap();
        assert!(!output.stderr.is_empty() && ![output.stdout, output.stderr].concat().contains(&0x1B));
    }
}

/// Such a file is parsed on two threads, before its defines and options are known.
#[test]
fn a_large_file_means_what_a_small_one_does() {
    let sjasmplus =
        " db n\n define n 2\n db n\n sub a,b\n opt --syntax=a\n sub a,b\n if 0\n ?\n endif\n /*\n db 9\n */";
    let klive = " db n\n#ifdef absent\n ?\n#endif\n db 2, $97, $90, $90";
    let filler: String = (0..15000).map(|n| format!("name{n} equ {n}\n")).collect();
    for (source, dialect) in [klive, sjasmplus].iter().zip(DIALECTS) {
        let folder = Folder::with_source(format!("n equ name8999 - 8998\n{filler}{source}"));
        assert_eq!(folder.bytes(&format!("{dialect} -Wno-multi-argument")), [1, 2, 0x97, 0x90, 0x90]);
    }
}
