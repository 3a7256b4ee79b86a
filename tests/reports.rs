//! Listings, debugger files and statistics, through the command line.

use std::fs;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use insta::assert_snapshot;
use tempfile::TempDir;

const KLIVE: &str = r#"; A program in the Klive dialect.
    .savenex entrybank 50
#include "wait.asm"
Size: .equ 3
Fill: .macro(register, value)
    ld {{register}},{{value}} ; ASSERTION in a macro
    ; LOGPOINT at its end
    .endm
Store: .macro(value)
    ld (hl),{{value}}
    .endm
Start:
    Fill(b, Size)
`again: djnz `again
    Store(Size + 1)
#ifdef MISSING
    ; WPMEM never read
#endif
    .loop 2
    ldir
    .endl
Text: .defm "a;b//c, WPMEM" ; WPMEM after a string
Quiet: .defm "; WPMEM"
    .defs 20
    .org $C000
Entry: nop
    .bank 3, $2000
    .module Far
Draw: ret
    .endmodule
"#;

const SJASMPLUS: &str = "    DEVICE ZXSPECTRUMNEXT
    SLDOPT COMMENT WPMEM, LOGPOINT
    ORG $8000
    MACRO pause count
.turn: djnz .turn ; LOGPOINT count
    ld b,count
    ENDM
    STRUCT point
x   BYTE
y   WORD
    ENDS
start: xor a : pause 3
.loop: ld de,hl
    IF 0
    ; WPMEM passed over
    nop
    ENDIF
    ; WPMEM on its own
here point
1   jr 1b
Size EQU $12345
paged EQU $C000, 9
turns = 2
    MODULE far
    MMU 6, 30, $C000
draw: .2 rlca
.end:
    ENDMODULE
    DISP $4000
moved:
    SLDOPT swapon
    pause 1
    SLDOPT swapoff
    ENT
";

struct Project(TempDir);

impl Project {
    fn new(main: &str) -> Project {
        Project(TempDir::new().unwrap()).with("main.asm", main)
    }

    fn klive() -> Project {
        Project::new(KLIVE).with("wait.asm", "Wait: halt\n    ret\n; LOGPOINT after the last line\n")
    }

    fn with(self, name: &str, text: &str) -> Project {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    fn run(&self, arguments: &str) -> Assert {
        Command::new(env!("CARGO_BIN_EXE_nexasm")).current_dir(&self.0).args(arguments.split(' ')).assert()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The file `name` after a build of `main.asm`.
    fn report(&self, flags: &str, name: &str) -> String {
        self.run(&format!("main.asm {flags}")).success();
        self.read(name)
    }

    fn refusal(&self, flags: &str) -> String {
        let before = fs::read_dir(&self.0).unwrap().count();
        let run = self.run(&format!("main.asm --error-format short {flags}")).code(1);
        assert_eq!(fs::read_dir(&self.0).unwrap().count(), before);
        text(&run.get_output().stderr)
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

#[test]
fn klive_reports() {
    let project = Project::klive();
    let run = project.run("main.asm --sld --lst --lstlab --map main.map --stats").success();
    assert_snapshot!("klive_stats", text(&run.get_output().stdout));
    assert_snapshot!("klive_sld", project.read("main.sld.txt"));
    assert_snapshot!("klive_listing", project.read("main.lst"));
    assert_snapshot!("klive_map", project.read("main.map"));
}

#[test]
fn sjasmplus_reports() {
    let project = Project::new(&format!("{SJASMPLUS}    CSPECTMAP\n    LABELSLIST \"user.l\"\n"));
    project.run("main.asm --sld=a.sld --lst=a.lst --sym a.sym").success();
    assert_snapshot!("sjasmplus_sld", project.read("a.sld"));
    assert_snapshot!("sjasmplus_listing", project.read("a.lst"));
    assert_snapshot!(
        "sjasmplus_tables",
        ["a.sym", "main.asm.map", "user.l"].map(|name| project.read(name)).join("\n")
    );
}

#[test]
fn reports_change_neither_the_program_nor_one_another() {
    for project in [Project::klive(), Project::new(&format!("{SJASMPLUS}    CSPECTMAP \"own.map\"\n"))] {
        let program = || fs::read(project.0.path().join("main.nex")).unwrap();
        let (map, plain) = (project.report("--map a.map", "a.map"), program());
        assert_eq!(project.report("--map a.map --sld --lst --stats", "a.map"), map);
        assert!(program() == plain);
    }
}

#[test]
fn either_dialect_can_include_a_symbol_file() {
    let project = Project::klive();
    project.run("main.asm --sym main.sym").success();
    for (dialect, include) in [("klive", "#include"), ("sjasmplus", " include")] {
        let project = Project::new(&format!("{include} \"main.sym\"\n defb Size, Far.Draw >> 8\n"))
            .with("main.sym", &project.read("main.sym"));
        project.run(&format!("main.asm --dialect {dialect} --raw -")).success().stdout(&[3, 0xE0][..]);
    }
}

#[test]
fn exports_keep_their_order_and_spelling_and_count_as_uses() {
    let project = Project::new(
        " org $8000\nn = 1\n EXPORT n\nn = -1\n EXPORT n\nmain:\n EXPORT .end\n.end:\n IFUSED\n nop\n ENDIF\n",
    );
    let exports = "n: EQU 0x00000001\nn: EQU 0xFFFFFFFF\n.end: EQU 0x00008000\n";
    assert_eq!(project.report("--nologo --raw a.bin", "main.exp"), exports);
    assert_eq!(project.read("a.bin"), "\0");
    assert_eq!(project.report("--nologo --exp=b.exp", "b.exp"), exports);
    assert_eq!(Project::new(" nop\n").report("--exp=b.exp", "b.exp"), "");
}

#[test]
fn breakpoints_for_each_emulator() {
    for (emulator, expected) in [
        ("", "x0=0x8000\nx0=0x8001\n"),
        ("zesarux", " --enable-breakpoints --set-breakpoint 1 \"PC=32768\" --set-breakpoint 2 \"PC=32769\" "),
        ("mame", "bp 0x8000\nbp 0x8001\nbp 0x8001,a=1\ng\n"),
        ("fuse", "del\nbr 0x8000\nbr 0x8001\nbr 0x8001 if a=1\n"),
    ] {
        let source = format!(
            " DEVICE ZXSPECTRUM48\n BPLIST \"stops\" {emulator}\n ORG $8000\n SETBP\n SETBP end\n nop\n SETBP \"a=1\"\nend:\n"
        );
        assert_eq!(
            Project::new(&source).with("out/.keep", "").report("--outprefix=out/", "out/stops"),
            expected
        );
    }
}

#[test]
fn labels_lists_follow_the_machine_and_the_sorting() {
    let source =
        |flag| format!(" DEVICE ZXSPECTRUM48\n LABELSLIST \"l\",{flag}\nrom:\n ORG $8001\nZed: nop\n");
    assert_eq!(Project::new(&source(0)).report("--nologo", "l"), "02:0001 Zed\n:0000 rom\n");
    assert_eq!(Project::new(&source(1)).report("--nologo --lstlab=sort", "l"), ":0000 rom\n:8001 Zed\n");
}

#[test]
fn opt_chooses_the_lines_of_a_listing() {
    let part = " IF 0\n di\n ENDIF\n ; note\n ei\n";
    let source =
        format!(" OPT push listoff\n{part} OPT pop listact\n{part} OPT listmc\n{part} OPT listall\n{part}");
    let run = Project::new(&source).run("main.asm --msg=lst").success().stdout("");
    assert_snapshot!(text(&run.get_output().stderr));
}

#[test]
fn what_parts_two_statements_is_not_listed_as_passed_over() {
    let listing = Project::new(" di : /* note */ : ei\r\n nop\r\n").report("--nologo --lst", "main.lst");
    assert_eq!((listing.lines().count(), listing.contains('~')), (5, false));
}

#[test]
fn an_sld_file_names_only_files_on_disk_and_gives_all_code_a_page() {
    for (dialect, include) in [("klive", "#include"), ("sjasmplus", " include")] {
        let project =
            Project::new(&format!(" org $2000\n nop\n org $8000\n{include} <next/raster.asm>\n ret\n"));
        let sld = project.report(&format!("--dialect {dialect} --raw a.bin --sld=a.sld"), "a.sld");
        let records: Vec<&str> = sld.lines().filter(|line| !line.starts_with('|')).collect();
        let of_kind = |kind| records.iter().filter(move |record| record.contains(kind));
        assert!(
            of_kind("|L|").count() > 0 && of_kind("|L|").all(|record| record.starts_with("main.asm|4||0|"))
        );
        let code: Vec<_> = of_kind("|T|").map(|record| record.rsplitn(4, '|').last().unwrap()).collect();
        assert_eq!(code, ["main.asm|2||0|255", "main.asm|5||0|4"]);
    }
}

#[test]
fn no_name_breaks_an_sld_record() {
    let sld = Project::new("#line 7 \"a|b\\c.asm\"\n nop\n").report("--dialect klive --sld=a.sld", "a.sld");
    assert_eq!(sld.lines().last(), Some("a%7Cb/c.asm|7||0|4|32768|T|"));
}

#[test]
fn sources_without_statements_have_reports() {
    for source in ["", "; only a comment", "\r\n\r\n"] {
        for dialect in ["klive", "sjasmplus"] {
            let flags = format!("--dialect {dialect} --raw a.bin --sld --lst --lstlab --stats --map a.map");
            assert!(Project::new(source).report(&flags, "main.sld.txt").contains("|Z|pages.size:8192"));
        }
    }
}

#[test]
fn wrong_directives_and_endless_records_write_nothing() {
    let directives = " DEVICE ZXSPECTRUM48\n SLDOPT coment A\n SLDOPT COMMENT\n SLDOPT swapon now\n EXPORT 5\n EXPORT missing\n \
                      SETBP\n BPLIST \"a\" cspect\n BPLIST \"a\"\n BPLIST \"b\"\n";
    assert_snapshot!(Project::new(directives).refusal("--sld --lst"));
    assert!(
        Project::new(" org $8000\n DUP 70000\nn = 1\n EDUP\n")
            .refusal("--lst --max-work 800000")
            .contains("too many statements")
    );
    assert!(Project::new(" nop\n").refusal("--lst=a --sym=a").contains("two different outputs"));
    assert!(Project::new(" nop\n").refusal("--lst=main.asm").contains("main.asm"));
}
