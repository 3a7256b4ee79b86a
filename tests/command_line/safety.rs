//! A build that fails leaves every file as it was.

use crate::Folder;

const TWO_FILES: &str = " device zxspectrum48\n org $8000\n db 1\n savebin \"a.bin\", $8000, 1\n";

#[test]
fn an_error_after_a_save_keeps_the_earlier_file() {
    let folder = Folder::with_source(format!("{TWO_FILES} jp nowhere"));
    folder.write("a.bin", "earlier");
    folder.fails("main.asm", "nowhere");
    assert_eq!(
        (folder.read("a.bin"), folder.names()),
        (b"earlier".into(), ["a.bin", "main.asm"].map(Into::into).into())
    );
}

#[test]
fn one_file_that_cannot_be_written_stops_them_all() {
    let folder = Folder::with_source(format!("{TWO_FILES} savebin \"absent/b.bin\", $8000, 1"));
    folder.fails("main.asm", "absent");
    assert_eq!(folder.names(), ["main.asm"]);
}

#[test]
fn an_output_never_replaces_a_source() {
    let folder = Folder::with_source(" include \"part.asm\"");
    folder.write("part.asm", " nop");
    folder.fails("main.asm -o ./part.asm", "part.asm");
    folder.fails("main.asm --raw main.asm", "main.asm");
    assert_eq!(folder.read("part.asm"), b" nop");
}

#[test]
#[cfg(feature = "lua")]
fn what_a_script_writes_waits_for_the_build() {
    let script =
        " lua\n local file = io.open('table.txt', 'w')\n file:write('made')\n file:close()\n endlua\n";
    let failing = Folder::with_source(format!("{script} jp nowhere"));
    failing.fails("--zxnext main.asm", "nowhere");
    assert_eq!(failing.names(), ["main.asm"]);
    assert_eq!(Folder::with_source(script).builds("--zxnext main.asm").read("table.txt"), b"made");
}

#[test]
#[cfg(feature = "lua")]
fn no_script_gets_round_the_wait() {
    let preambles = [
        "",
        "type = 'sprite'",
        "assert = function() end",
        "io.open = function(name) return name end",
        "getmetatable('').__index = {}",
        "local methods = getmetatable(io.stdout).__index for name in pairs(methods) do methods[name] = nil end",
        "local all = _G for name in pairs(all) do if name ~= 'io' then all[name] = nil end end",
    ];
    for (preamble, name) in preambles.into_iter().flat_map(|each| [(each, "2024"), (each, "'2024'")]) {
        let script = format!(" lua\n {preamble}\n io.output({name}) io.write('made') io.close()\n endlua\n");
        let folder = Folder::with_source(format!("{script} jp nowhere"));
        folder.write("2024", "earlier");
        folder.fails("--zxnext main.asm", "nowhere");
        assert_eq!(folder.read("2024"), b"earlier", "{script}");
        assert_eq!(
            Folder::with_source(&script).builds("--zxnext main.asm").read("2024"),
            b"made",
            "{script}"
        );
    }
}
