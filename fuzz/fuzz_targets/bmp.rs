#![no_main]

use nexasm::Dialect::{Klive, Sjasmplus};

const KLIVE: &[u8] = br#"
    .includepalette "picture.bmp"
    .includeimage "picture.bmp", tiles4
    .savenex screen "picture.bmp"
"#;

const SJASMPLUS: &[u8] = br#"
    device zxspectrumnext
    savenex open "out.nex"
    savenex screen bmp "picture.bmp"
"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    nexasm_fuzz::assemble(Klive, KLIVE, bytes, u64::MAX);
    nexasm_fuzz::assemble(Sjasmplus, SJASMPLUS, bytes, u64::MAX);
});
