//! Each way of asking for too much ends in an error that names the limit.

use crate::{DIALECTS, Folder};

#[test]
fn in_both_dialects() {
    let sources = [
        " include \"main.asm\"".to_string(),
        format!(" db {}1{}", "(".repeat(50_000), ")".repeat(50_000)),
        format!(" db {}1", "~".repeat(50_000)),
        format!(" db 1{}", "+1".repeat(50_000)),
    ];
    for (source, dialect) in sources.iter().flat_map(|each| DIALECTS.map(|dialect| (each, dialect))) {
        let printed = Folder::with_source(source).run(&format!("main.asm {dialect}"), 1);
        assert!(printed.contains("limit") || printed.contains("itself"), "{printed}");
        assert!(printed.len() < 5_000);
    }
}

#[test]
fn strings_blocks_and_defines_cannot_grow_without_end() {
    let doubling: String = (0..40).map(|n| format!(" define d{n} d{0}+d{0}\n", n + 1)).collect();
    for source in [
        " .model next\ntext = \"ab\"\n .loop 60\ntext = text + text\n .endl".to_string(),
        " device none\n ds $7FFFFFFF".to_string(),
        doubling + " db d0",
    ] {
        Folder::with_source(source).fails("main.asm --raw out", "limit");
    }
}

#[test]
fn a_flag_sets_the_work_limit() {
    let folder = Folder::with_source(" dup 1000\nn = 1\n edup\n db n");
    folder.fails("main.asm --max-work 1000", "--max-work");
    assert_eq!(folder.bytes("--max-work 100000"), [1]);
}

#[test]
fn errors_after_the_hundredth_are_only_counted() {
    let printed = Folder::with_source(" ld (hl), (hl)\n".repeat(130)).run("main.asm --error-format short", 1);
    assert_eq!(printed.matches("main.asm:").count(), 100);
    assert!(printed.contains("30 more"), "{printed}");
}

#[test]
#[cfg(feature = "lua")]
fn lua_has_a_limit_on_memory() {
    Folder::with_source(" lua\n local text = ('x'):rep(1 << 30)\n endlua")
        .fails("--zxnext main.asm", "memory");
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_build_needs_few_addresses() {
    let folder = Folder::with_source(" org $8000\n jr $");
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", "ulimit -v 230000; exec \"$0\" main.asm -o main.bin", env!("CARGO_BIN_EXE_nexasm")]);
    shell.current_dir(folder.path("")).assert().success();
    assert_eq!(folder.read("main.bin"), [0x18, 0xFE]);
}
