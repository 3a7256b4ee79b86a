//! Tapes, snapshots, Intel HEX, TR-DOS disks and Hobeta files.

use crate::{DIALECTS, Folder};

/// Each block's contents, without its flag and parity.
fn blocks(mut tape: &[u8]) -> Vec<&[u8]> {
    let mut blocks = Vec::new();
    while let [low, high, rest @ ..] = tape {
        let block;
        (block, tape) = rest.split_at(u16::from_le_bytes([*low, *high]).into());
        assert_eq!(block.iter().fold(0, |parity, byte| parity ^ byte), 0);
        blocks.push(&block[1..block.len() - 1]);
    }
    blocks
}

fn start_of(tape: &[u8]) -> u16 {
    let [.., low, high, 0, 0] = *blocks(tape)[3] else { panic!("the loader's table has no end") };
    u16::from_le_bytes([low, high])
}

fn on_device(directives: &str) -> Folder {
    Folder::with_source(format!(" device zxspectrum128\n org $8000\n db 1, 2, 3\n{directives}"))
}

#[test]
fn the_ending_or_the_flag_chooses_the_format() {
    for dialect in DIALECTS {
        let folder = Folder::with_source(" .org $9000\n .db 7\n ret");
        for format in ["tap", "sna", "hex"] {
            folder.builds(&format!("main.asm {dialect} -o main.{format}"));
            let named = folder.read(&format!("main.{format}"));
            folder.write(&format!("main.{format}"), "");
            assert_eq!(
                folder
                    .builds(&format!("main.asm {dialect} --format {format}"))
                    .read(&format!("main.{format}")),
                named
            );
        }
        let (tape, snapshot) = (folder.read("main.tap"), folder.read("main.sna"));
        assert_eq!((&blocks(&tape)[0][..11], start_of(&tape)), (&b"\0main      "[..], 0x9001));
        assert_eq!(blocks(&tape)[4..], [[7, 0xC9]]);
        assert_eq!((snapshot.len(), &snapshot[27 + 0x5000..][..2]), (27 + 0xC000, &[7, 0xC9][..]));
        assert_eq!(snapshot[27 + 0x1D56..][..2], [0x01, 0x90]);
        assert_eq!(folder.read("main.hex"), b":0290000007C99E\n:00000001FF\n");
    }
}

#[test]
fn where_a_program_starts() {
    let start = |source| {
        start_of(&Folder::with_source(source).builds("main.asm --dialect=sjasmplus -o a.tap").read("a.tap"))
    };
    assert_eq!(start(" org $7000\n ret\n org $8000\n ret"), 0x8000);
    assert_eq!(start(" org $7FFF\n nop\n ret"), 0x7FFF);
    assert_eq!(start(" org $4000\n db 1\n org $6000\n ret"), 0x6000);
    assert_eq!(start(" org $8000\n nop\n ret\n end $8001"), 0x8001);
    assert_eq!(start(" device zxspectrum48\n org $8000\n nop\ncode ret\n savetap \"b\", code"), 0x8001);
}

#[test]
fn another_bank_makes_a_128k_program() {
    let folder = Folder::with_source(" .org $8000\n ret\n .bank 3\n .db 9");
    assert_eq!(blocks(&folder.builds("main.asm -o a.tap").read("a.tap"))[4..], [[9], [0xC9]]);
    assert_eq!(folder.builds("main.asm -o a.sna").read("a.sna")[49183 + 0x4000], 9);
}

#[test]
fn what_a_format_cannot_hold_is_an_error() {
    for (source, output, wanted) in [
        (" .org $100\n ret", "a.tap", "$0100 is below $4000"),
        (" .org $100\n ret", "a.sna", "a snapshot cannot hold"),
        (" .org $5DFF\n ret", "a.tap", "$5DFF is between the screen and $5E00"),
        (" .bank 8\n ret", "a.sna", "in bank 8"),
        (" .bank 1\n ret", "a.tap", "needs a program to start"),
        (" .bank 1\n ret\n .bank 3\n ret", "a.hex", "one 64K space"),
        (" .savenex border 1\n .org $8000\n ret", "a.tap", "is for a NEX file"),
    ] {
        let folder = Folder::with_source(source);
        folder.fails(&format!("main.asm --dialect=klive -o {output}"), wanted);
        assert_eq!(folder.names(), ["main.asm"]);
    }
}

#[test]
fn savetap_has_the_screen_the_banks_and_the_program() {
    let folder = on_device(" org $4000\n db 5\n org $C000, 7\n db 7, 0\n page 0\n savetap \"out\", $8001");
    let tape = folder.builds("main.asm").builds("main.asm").read("out");
    let [screen, bank, program] = blocks(&tape)[4..] else { panic!("there are other blocks") };
    assert_eq!((screen.len(), screen[0], screen[6911]), (6912, 5, 0x38));
    assert_eq!((bank, program, start_of(&tape)), (&[7, 0][..], &[1, 2, 3][..], 0x8001));

    on_device(" savetap \"out\"").fails("main.asm", "needs a start address");
    assert!(
        on_device(" org $5B00\n db 1\n savetap \"out\", $8000")
            .run("main.asm", 0)
            .contains("leaves bytes out")
    );
}

#[test]
fn what_is_saved_to_a_disk_can_be_included() {
    let folder = on_device(
        " emptytrd \"a.trd\"\n savetrd \"a.trd\", \"x.C\", $8000, 1\n savetrd \"a.trd\", \"y.C\", $8001, 2\n \
         savetrd \"a.trd\", &\"x.C\", $8000, 3\n savehob \"h.$c\", \"h.C\", $8000, 3",
    );
    folder.builds("main.asm").write(
        "more.asm",
        " device zxspectrum48\n inctrd \"a.trd\", \"y.C\"\n savetrd \"a.trd\", |\"x.C\", $5C00, 1",
    );
    folder
        .builds("more.asm")
        .write("main.asm", " inctrd \"a.trd\", \"x.C\"\n inctrd \"a.trd\", \"y.C\"\n inchob \"h.$c\", 1");
    assert_eq!(folder.bytes("--dialect=sjasmplus"), [0xFF, 2, 3, 2, 3]);
}

#[cfg(feature = "lua")]
#[test]
fn a_script_makes_the_same_disk() {
    let script = " lua\n zx.trdimage_create('a.trd', 'l')\n zx.trdimage_add_file('a.trd', 'x.B', 0x8000, 3, 10)\n endlua";
    let directives = " emptytrd \"a.trd\", \"l\"\n savetrd \"a.trd\", \"x.B\", $8000, 3, 10";
    let [first, second] = [script, directives].map(|text| on_device(text).builds("main.asm").read("a.trd"));
    assert!(first == second);
}

#[test]
fn a_damaged_or_full_disk_stays_as_it_was() {
    let empty = on_device(" emptytrd \"a.trd\"").builds("main.asm").read("a.trd");
    let folder = on_device(" dup 10\n savetrd \"a.trd\", \"x.C\", 0, $FF00 ; trddup-ok\n edup");
    folder.fails("main.asm", "there is no disk image");
    let mut no_tracks = empty.clone();
    no_tracks[0x8E2] = 0;
    for (image, wanted) in [
        (empty, "the disk is full"),
        (no_tracks, "damaged"),
        (vec![1; 99], "too short"),
        (vec![1; 9999], "signature"),
    ] {
        folder.write("a.trd", &image);
        folder.fails("main.asm", wanted);
        assert!(folder.read("a.trd") == image);
    }
}

#[test]
fn cyrillic_is_converted_as_each_line_runs() {
    let source = b" macro m\n db \"\xC0\xFF\xA8\"\n endm\n m\n encoding \"dos\"\n m\n encoding win\n m";
    let (windows, dos) = ([0xC0, 0xFF, 0xA8], [0x80, 0xEF, 0xF0]);
    assert_eq!(Folder::with_source(source).bytes("--dialect=sjasmplus"), [windows, dos, windows].concat());
    assert_eq!(Folder::with_source(source).bytes("--dos866"), [dos, dos, windows].concat());
}
