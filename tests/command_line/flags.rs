use crate::{DIALECTS, Folder};

#[test]
fn the_output_is_named_by_the_flag_then_the_source_then_the_file() {
    assert_eq!(Folder::with_source(" nop").builds("main.asm").names(), ["main.asm", "main.nex"]);
    let named = " .savenex file \"own.nex\"\n nop";
    assert_eq!(Folder::with_source(named).builds("main.asm").names(), ["main.asm", "own.nex"]);
    assert_eq!(Folder::with_source(named).builds("main.asm -o x.nex").names(), ["main.asm", "x.nex"]);
}

#[test]
fn the_output_flag_renames_what_savenex_opens() {
    let source =
        " device zxspectrumnext\n org $8000\n ret\n savenex open \"own.nex\", $8000, $BFF0\n savenex auto";
    assert_eq!(Folder::with_source(source).builds("main.asm -o x.nex").names(), ["main.asm", "x.nex"]);
}

#[test]
fn raw_is_in_the_order_emitted_and_bin_in_the_order_of_memory() {
    for dialect in DIALECTS {
        let folder = Folder::with_source(" org $2003\n db 1\n org $2000\n db 2");
        assert_eq!(folder.bytes(dialect), [1, 2]);
        assert_eq!(folder.names(), ["main.asm", "out.raw"]);
        assert_eq!(folder.builds(&format!("main.asm -o dot.bin {dialect}")).read("dot.bin"), [2, 0, 0, 1]);
        assert_eq!(
            folder.builds(&format!("main.asm -o dot --format bin {dialect}")).read("dot"),
            [2, 0, 0, 1]
        );
    }
}

#[test]
fn defines_and_include_folders() {
    for dialect in DIALECTS {
        let folder = Folder::with_source(" include \"part.asm\"\n db LEVEL");
        folder.write("first/part.asm", " db 1");
        folder.write("second/part.asm", " db 2");
        assert_eq!(folder.bytes(&format!("-I first -I second -D LEVEL=7 {dialect}")), [2, 7]);
    }
}

#[test]
fn several_sources_and_standard_input_run_on() {
    let folder = Folder::with_source(" org 0\n db later");
    folder
        .command("--zxnext main.asm - --raw=-")
        .write_stdin("later db 9")
        .assert()
        .success()
        .stdout(&[1, 9][..]);
}

#[test]
fn a_wrong_call_has_status_2() {
    let folder = Folder::with_source(" nop");
    assert!(folder.run("main.asm --no-such-flag", 2).contains("--no-such-flag"));
    assert!(folder.run("main.asm -Wno-overlop", 2).contains("did you mean `overlap`"));
    assert!(folder.run("main.asm --i8080", 2).contains("does not support"));
    folder.fails("absent.asm", "no such file");
}

#[test]
fn colour_is_used_only_when_asked_or_on_a_terminal() {
    let folder = Folder::with_source(" ld");
    assert!(!folder.run("main.asm", 1).contains('\x1B'));
    assert!(folder.run("main.asm --color always", 1).contains('\x1B'));
}

#[test]
fn dates_obey_source_date_epoch() {
    let folder = Folder::with_source(" db __DATE__, ' ', __TIME__");
    let mut command = folder.command("--zxnext main.asm --raw=-");
    command.env("SOURCE_DATE_EPOCH", "951827696").assert().success().stdout("2000-02-29 12:34:56");
}

#[test]
fn random_numbers_repeat_from_build_to_build() {
    let folder = Folder::with_source(" .model next\n .defw rnd(0, 65535), rnd(0, 65535)");
    let first = folder.bytes("");
    assert_ne!(first[..2], first[2..]);
    assert_eq!(folder.bytes(""), first);
}

#[test]
fn completions_and_the_manual_page_know_the_flags() {
    for arguments in ["completions bash", "completions powershell", "man"] {
        let output = Folder::with_source("").command(arguments).output().unwrap();
        assert!(String::from_utf8(output.stdout).unwrap().contains("depfile"), "{arguments}");
    }
}
