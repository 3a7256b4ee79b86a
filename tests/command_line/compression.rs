//! `COMPRESS`, against `INCLUDEZX0` of the bytes that it should hold.

use crate::{DIALECTS, Folder};

fn packed(bytes: &[u8], dialect: &str) -> Vec<u8> {
    let folder = Folder::with_source(" .includezx0 \"plain.bin\"");
    folder.write("plain.bin", bytes);
    folder.bytes(dialect)
}

#[test]
fn labels_inside_count_from_the_address_and_those_after_follow_the_packed_bytes() {
    let source = " .org $8000\n .dw inside, after\n .compress $6000\n .ds 300,7\ninside: .dw after\n .endcompress\nafter:";
    for dialect in DIALECTS {
        let bytes = Folder::with_source(source).bytes(dialect);
        let after = (0x8000 + bytes.len() as u16).to_le_bytes();
        assert_eq!(bytes[..4], [0x2C, 0x61, after[0], after[1]]);
        assert!(bytes[4..].starts_with(&packed(&[&[7; 300][..], &after].concat(), dialect)));
    }
}

#[test]
fn blocks_nest_and_need_no_address() {
    let source = " .compress\n .db 1\nhere: .db here\n .compress\n .ds 50,2\n .endcompress\n .endcompress";
    for dialect in DIALECTS {
        let inner = packed(&[2; 50], dialect);
        assert_eq!(
            Folder::with_source(source).bytes(dialect),
            packed(&[&[1, 1][..], &inner].concat(), dialect)
        );
    }
}

#[test]
fn the_size_of_a_label_before_a_block_is_the_packed_size() {
    let bytes = Folder::with_source(" db sizeof data\ndata COMPRESS\ninner ds 900,5\n ENDCOMPRESS\nnext")
        .bytes(DIALECTS[1]);
    assert_eq!(usize::from(bytes[0]), bytes.len() - 1);
}

#[test]
fn a_listing_shows_the_packed_bytes_where_they_are() {
    let folder = Folder::with_source(" org $8000\n compress $6000\n ld a,1\n endcompress\n ret");
    let bytes = folder.bytes("--dialect=sjasmplus --lst=a.lst");
    let listing = String::from_utf8(folder.read("a.lst")).unwrap();
    let row = listing.lines().find(|row| row.contains("endcompress")).unwrap();
    assert!(row.contains(&format!("8000  {:02X} {:02X}", bytes[0], bytes[1])), "{listing}");
}
