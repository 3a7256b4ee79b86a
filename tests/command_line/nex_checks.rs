//! Builds that succeed and could not run, each beside a twin that can.

use crate::Folder;

const SAVE: &str = " savenex open \"out.nex\",start,$BFF0\n savenex auto\n savenex close\n";

/// The names of the warnings for a source in which `|` ends a line, and `SAVE` saves a NEX file.
fn warnings(source: &str) -> String {
    let folder = Folder::with_source(source.replace('|', "\n").replace("SAVE", SAVE));
    folder.write("ten.bin", [1; 10]);
    folder.write("title.scr", [0x55; 6912]);
    let printed = folder.run("main.asm --error-format=short", 0);
    let names = printed.lines().filter_map(|line| line.split_once(" [-W")?.1.strip_suffix(']'));
    names.collect::<Vec<_>>().join(" ")
}

fn check(header: &str, cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        assert_eq!(warnings(&format!("{header}|{source}")), *wanted, "{source}");
    }
}

fn on_a_device(cases: &[(&str, &str)]) {
    check(" device zxspectrumnext", cases);
}

fn in_klive(cases: &[(&str, &str)]) {
    check(" .model next", cases);
}

#[test]
fn the_entry_point() {
    on_a_device(&[
        ("start jr start|SAVE", "entry-point"),
        (" org $2000|start jr start|SAVE", "entry-point"),
        (" org $8000|start db \"a greeting\"| ret|SAVE", "entry-point"),
        (" org $8000|start db $DD,1| ret|SAVE", ""),
        (" org $8000|start ds 20| ret|SAVE", ""),
        (" org $8000|start incbin ten.bin| ret|SAVE", ""),
        (" org $8000|start include <next/zx0.asm>| call zx0_unpack|SAVE", "entry-point"),
        (" org $C000| nop| ret| mmu 6,20,$C000|start ret|SAVE", "entry-point"),
        (" mmu 6,20,$C000|start ret| savenex open \"a.nex\",start,$BFF0,10| savenex auto", ""),
        (" org $8000| ret| savenex open \"a.nex\"| savenex auto", "entry-point"),
        (" org $8000| ret| savenex open \"a.nex\",0| savenex auto", ""),
        (" org $8000|UT_it ret| savenex open \"a.nex\"| savenex auto", ""),
        (" org $8000|start ret| savenex open \"a.nex\"| savenex auto| end start", ""),
    ]);
    in_klive(&[
        (" .defm \"a greeting\"|start: ret", "entry-point"),
        (" .defm \"a greeting\"|start: ret| .ent start", ""),
        (" .includebin \"ten.bin\"| ret", "entry-point"),
        (" .includebin \"ten.bin\"", ""),
        (" nop| .bank 9|far: ret| .ent far", "entry-point"),
        (" .bank 9|far: ret| .ent far| .savenex entrybank 9", ""),
    ]);
}

#[test]
fn the_stack() {
    on_a_device(&[(" org $BFE8|start ret|SAVE", "nexstack"), (" org $BFF0|start ret|SAVE", "")]);
    in_klive(&[
        (" ret|top: .defs 50| .savenex stackaddr top", "nexstack"),
        (" ret| .defs 50|top:| .savenex stackaddr top", ""),
        (" ret| .savenex stackaddr $4004", "nexstack"),
        (" ret| .org $FFFF| .defb 1", "nexstack"),
    ]);
}

#[test]
fn bytes_that_no_file_takes() {
    on_a_device(&[
        (" org $8000|start ret|SAVE db 1", "unsaved"),
        (" org $8000|start ret|SAVE ds 9", ""),
        (" org $8000|start ret|SAVE output \"more.bin\"| db 1", ""),
        (" org $8000|start ret|SAVE db 1| savebin \"more.bin\",$8001,1", ""),
        (" org $8000|start ret| org $C000| dw 0|SAVE", "unsaved"),
        (" org $8000|start ret| org $C000| ds 2|SAVE", ""),
        (" org $8000|start ret| mmu 6,30,$DFFF| dw $101|SAVE", "unmapped-page"),
        (" org $8000|start ret| mmu 6 7,30,$DFFF| dw $101|SAVE", ""),
        (" org $9FFF|start jr start|SAVE", ""),
    ]);
}

#[test]
fn a_patch_is_no_overlap() {
    on_a_device(&[
        (" org $8000|start inc a| inc b| org $8001| ret|SAVE", "overlap"),
        (" org $8000|start inc a| inc b| org $-1| ret|SAVE", ""),
        (" org $8000|start ld a,1| org start+1| db 2|SAVE", ""),
        (" org $8004| ret| org $8000|start ret| org $+1| dd -1|SAVE", "overlap"),
        (" org $8000|start incbin ten.bin| org $8003| ret|SAVE", ""),
        (" org $8000|start incbin ten.bin| org $8009| jp start|SAVE", "overlap"),
        (" org $8000|start inc a| ret| org $8001| ds 4|SAVE", "overlap"),
        (" org $8000|start ds 4| org $8000| ret|SAVE", ""),
        (" org $8000|start inc a| ret| org $8001| align 4|SAVE", ""),
    ]);
}

#[test]
fn the_loading_screen() {
    in_klive(&[
        (" .org $7000| ret| .savenex screen \"title.scr\"", "loading-screen"),
        (" .org $4000| .includebin \"title.scr\"|go: ret| .ent go| .savenex screen \"title.scr\"", ""),
        (" ret| .savenex bar 1| .bank 11,$3F00| .defb 0", "loading-screen"),
        (" ret| .savenex bar 1| .bank 11| .defb 1", ""),
    ]);
}

#[test]
fn a_file_that_the_source_lays_out_itself() {
    let by_hand = |size| {
        format!(" output \"a.nex\"| db \"NextV1.1\",0,1,0,0| dw 0,$8000,0| db 0,0,1| ds 491| ds {size}")
    };
    check(" device none", &[(&by_hand(16384), ""), (&by_hand(100), "nex-load")]);
}
