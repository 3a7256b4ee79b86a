//! The fields that nexasm works out, and the settings that fill the rest.

use crate::Folder;

const BANK: usize = 0x4000;

fn nex(settings: &str) -> Vec<u8> {
    Folder::with_source(format!(" .model next\n ret\n{settings}")).builds("main.asm").read("main.nex")
}

fn banks(file: &[u8]) -> Vec<usize> {
    (0..112).filter(|bank| file[18 + bank] == 1).collect()
}

#[test]
fn the_smallest_program() {
    let file = nex("");
    assert_eq!(file[..16], *b"NextV1.1\x00\x01\x80\x07\x00\x00\x00\x80");
    assert_eq!((banks(&file), file.len(), file[512]), (vec![2], 512 + BANK, 0xC9));
}

#[test]
fn settings_may_look_forward_and_the_last_one_wins() {
    let file = nex(
        " .savenex border 1\n .savenex border 2\n .savenex stackaddr top\n .savenex entryaddr go\n \
        .savenex core \"3.1.10\"\n .savenex bar \"on\", 5, 6, 7\n .savenex preserve 1\ngo: ret\ntop .equ $BFF0",
    );
    assert_eq!(file[11..16], [2, 0xF0, 0xBF, 0x01, 0x80]);
    assert_eq!(file[130..138], [1, 5, 6, 7, 1, 3, 1, 10]);
}

#[test]
fn the_version_is_the_lowest_that_holds_the_settings() {
    assert_eq!(nex(" .savenex filehandle \"open\"")[4..8], *b"V1.2");
    assert_eq!(nex(" .savenex version \"1.3\"\n .savenex checksum \"on\"")[4..8], *b"V1.3");
    let unasked = Folder::with_source(" ret\n .savenex checksum \"on\"");
    assert!(unasked.run("main.asm", 0).contains("nexload2"));
    Folder::with_source(" ret\n .savenex version \"1.1\"\n .savenex entrybank 3").fails("main.asm", "1.2");
}

#[test]
fn the_highest_bank_decides_the_ram() {
    assert_eq!(nex(" .bank 47\n nop")[8], 0);
    assert_eq!(nex(" .bank 48\n nop")[8], 1);
    assert_eq!(nex(" .savenex entrybank 48")[8], 1);
}

#[test]
fn a_bank_is_present_once_any_byte_is_written_to_it() {
    assert_eq!(banks(&nex(" .bank 9\n .defb 0\n .bank 10\n .bank 11 noexport\n nop")), [2, 9]);
    assert_eq!(banks(&nex(" .bank 20 span\n .defs $4001")), [2, 20, 21]);
    assert_eq!(banks(&nex(" .savenex entrybank 7\n .org $C000\n nop\n .org $4000\n nop")), [2, 5, 7]);
}

#[test]
fn bytes_in_rom_cannot_go_into_a_nex_file() {
    Folder::with_source(" .model next\n .org $3FFF\n nop").fails("main.asm", "$4000");
}

#[test]
fn zeus_directives_fill_the_same_settings() {
    let zeus =
        nex(" output_nex \"main.nex\", $BFF0, $8000, \"3.0.0\"\n output_nex_data \"main.nex\", \"ab\", 1");
    let mut klive = nex(" .savenex stackaddr $BFF0\n .savenex core 3, 0, 0\n .savenex filehandle \"close\"");
    klive.extend(b"ab\x01");
    assert!(zeus == klive);
    let blocks =
        nex(" output_nex \"main.nex\", 0, $8000\n output_nex_block \"main.nex\", $8000, 1, zeuspage(30), 1");
    assert_eq!(banks(&blocks), [2, 30]);
}

#[test]
fn savenex_writes_the_banks_as_they_are_where_it_stands() {
    let source = " device zxspectrumnext\n org $8000\n db 1\n savenex open \"a.nex\", $8000, $BFF0\n savenex cfg 3\n \
        savenex auto\n savenex close\n org $8001\n db 2";
    let folder = Folder::with_source(source);
    folder.run("main.asm", 0);
    let file = folder.read("a.nex");
    assert_eq!((&file[4..8], file[11], &file[512..514]), (&b"V1.2"[..], 3, &[1, 0][..]));
}

#[test]
fn the_expansion_bus_needs_no_later_version() {
    let folder = Folder::with_source(" .model next\n ret\n .savenex expansionbus \"keep\"");
    let file = folder.builds("main.asm").read("main.nex");
    assert_eq!((&file[4..8], file[142]), (&b"V1.1"[..], 1));
}
