//! Whatever the input, a build ends with files or with an error.

use nexasm::Dialect;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{DIALECTS, Project, options, seeded};

const WORDS: &str = "ld jp jr djnz push bit rst im nextreg a b c hl de ix (ix af' nz ( ) [ ] { } {{ }} , ,, : :: ; \
    + - * / % << >> ? = == ! ~ $ $$ # @ . ` ' \" \\ < > -> 0 1 2 255 256 $4000 $FFFF -1 1.5 99999999999 one two \
    one: .two 1B 1F \"text\" db dw ds defm dg dh dz org align equ defl if else endif macro endm dup edup while \
    loop endl for to next struct ends module endmodule bank disp ent device zxspectrumnext mmu page define \
    defarray include incbin savenex savebin open auto close screen lua endlua sizeof high fill $cnt";

fn soup() -> impl Strategy<Value = Vec<u8>> {
    let word = select(WORDS.split_whitespace().collect::<Vec<_>>());
    let line = (select(&["", " "][..]), prop::collection::vec(word, 0..5))
        .prop_map(|(indent, words)| format!("{indent}{}\n", words.join(" ")));
    prop::collection::vec(line, 0..12).prop_map(|lines| lines.concat().into_bytes())
}

fn check(dialect: Dialect, source: &[u8], other: &[u8], work: u64) {
    let build = nexasm::build(&options(dialect).max_work(work), &Project(source, other));
    let diagnostics = build.diagnostics();
    assert!(!diagnostics.contains(|each: char| each.is_control() && each != '\n'), "{diagnostics:?}");
    assert!(build.succeeded() || diagnostics.contains("error") && build.outputs().next().is_none());
}

/// Random bytes would hardly ever get past a file's signature.
fn after(starts: &'static [&'static [u8]]) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![3 => Just(0), 2 => 0..9u8, 1 => any::<u8>()];
    (select(starts), prop::collection::vec(byte, 0..700)).prop_map(|(start, rest)| [start, &rest].concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bytes_as_a_source(bytes: Vec<u8>, dialect in select(&DIALECTS[..])) {
        check(dialect, &bytes, b"", 100_000);
    }

    #[test]
    fn words_as_a_source(source in soup(), included in soup(), dialect in select(&DIALECTS[..])) {
        check(dialect, &source, &included, 100_000);
    }

    #[test]
    fn bytes_as_a_picture(bytes in after(&[b"", b"PLUS3DOS", b"\x89PNG\r\n\x1A\n", b"BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0"])) {
        check(Dialect::Klive, b" nop\n .includeimage \"p\", tiles4\n .includepalette \"p\"", &bytes, u64::MAX);
        check(Dialect::Klive, b" nop\n .savenex screen \"p.bmp\"", &bytes, u64::MAX);
    }

    #[test]
    fn bytes_to_inspect(bytes in after(&[b"", b"NextV1.0", b"NextV1.3", b"\xFF\xFF", b"NAME    BAS"])) {
        prop_assert!(nexasm::exercise_readers(&bytes) > 0);
    }
}
