//! The files that sjasmplus's directives write.

use crate::Folder;

fn saved(directives: &str) -> Vec<u8> {
    let source = format!(" device zxspectrum48\n org $8000\n db 1, 2, 3\n{directives}");
    Folder::with_source(source).builds("main.asm").read("out")
}

#[test]
fn memory() {
    assert_eq!(saved(" savebin \"out\", $8001, 2"), [2, 3]);
    assert_eq!(saved(" savedev \"out\", 2, 1, 2"), [2, 3]);
    assert_eq!(saved(" savesna \"out\", $8000").len(), 27 + 0xC000);
    assert!(saved(" savehex \"out\", $8000, 3").starts_with(b":0380000001020377"));
    let with_header = saved(" save3dos \"out\", $8000, 3");
    assert_eq!((&with_header[..8], &with_header[128..]), (&b"PLUS3DOS"[..], &[1, 2, 3][..]));
}

#[test]
fn output_takes_bytes_as_they_come() {
    assert_eq!(saved(" output \"out\"\n db 4, 5\n fpos 0\n db 6\n outend\n db 7"), [6, 5]);
    assert_eq!(saved(" output \"out\"\n size 3\n db 4"), [4, 0, 0]);
    assert_eq!(saved(" output \"out\"\n db 4\n output \"out\", a\n db 5"), [4, 5]);
}

#[test]
fn output_with_no_name_is_named_after_the_source() {
    assert_eq!(Folder::with_source(" output\n db 4").builds("main.asm --zxnext").read("main.out"), [4]);
}

#[test]
fn tapes() {
    assert_eq!(saved(" emptytap \"out\"\n savetap \"out\", headless, $8000, 2"), [4, 0, 0xFF, 1, 2, 0xFC]);
    assert_eq!(saved(" emptytap \"out\"\n tapout \"out\", 7\n db 1\n tapend"), [3, 0, 7, 1, 6]);
}

#[test]
fn outprefix_goes_before_the_name() {
    let folder = Folder::with_source(" output \"out\"\n db 4");
    assert_eq!(folder.builds("main.asm --outprefix=my-").read("my-out"), [4]);
}

#[test]
fn a_comment_reaches_the_sld_file_as_dezog_reads_it() {
    let folder = Folder::with_source(" .model next\n ret // WPMEM here");
    let text = String::from_utf8(folder.builds("main.asm --sld=a.sld").read("a.sld")).unwrap();
    assert!(text.contains("|K|; WPMEM here\n"), "{text}");
}
