//! The benchmark's programs, spelt for either dialect.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Klive,
    Sjasmplus,
}

impl Dialect {
    fn pick<T>(self, klive: T, sjasmplus: T) -> T {
        if self == Dialect::Klive { klive } else { sjasmplus }
    }
}

/// Names and contents; the first is the main source.
pub type Files = Vec<(String, String)>;

pub struct Workload {
    pub name: &'static str,
    pub size: usize,
    pub write: fn(Dialect, usize) -> Files,
}

/// Whole programs, which a peer can build too.
pub const PROGRAMS: [Workload; 4] = [
    Workload { name: "ten lines", size: 0, write: code },
    Workload { name: "3 banks of code", size: 3, write: code },
    Workload { name: "100 banks of code", size: 100, write: code },
    Workload { name: "100 banks of macros", size: 100, write: macro_calls },
];

/// One way of growing each, to be timed at this size and at ten times it.
pub const GROWTH: [Workload; 9] = [
    Workload { name: "labels", size: 40_000, write: labels },
    Workload { name: "includes", size: 1_000, write: includes },
    Workload { name: "modules", size: 10_000, write: modules },
    Workload { name: "macros", size: 5_000, write: macros },
    Workload { name: "defines", size: 10_000, write: defines },
    Workload { name: "org sections", size: 3_000, write: sections },
    Workload { name: "placed sections", size: 250, write: placed_sections },
    Workload { name: "errors", size: 20_000, write: errors },
    Workload { name: "one long line", size: 3_000, write: long_line },
];

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn program(dialect: Dialect, body: &str) -> Files {
    let head = dialect.pick(" .model next\n .savenex ram 1792", " device zxspectrumnext\n org $8000");
    let save = " savenex open \"out.nex\", $8000\n savenex cfg 7,0,0,1\n savenex auto\n savenex close\n";
    let start = "start:\n inc a\n out ($FE),a\n jr start";
    vec![("main.asm".into(), format!("{head}\n{start}\n{body}{}", dialect.pick("", save)))]
}

fn in_banks(dialect: Dialect, banks: usize, contents: impl Fn(usize) -> String) -> String {
    repeated(banks, |bank| {
        let number = bank + 8;
        dialect.pick(format!(" .bank {number}\n"), format!(" mmu 6 7, {}, $C000\n", number * 2))
            + &contents(bank)
    })
}

/// Routines that call one another across all banks, with comments and tables.
fn code(dialect: Dialect, banks: usize) -> Files {
    const ROUTINES: usize = 400;
    let routine = |bank: usize, index: usize| {
        let mut seed = (bank * ROUTINES + index) as u64;
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814F);
            (seed >> 33) as usize % limit
        };
        let mut text = format!("\n; Draws one row of sprite {index}.\ndraw_{bank}_{index}:\n");
        for _ in 0..12 {
            let (register, pair) =
                (["a", "b", "c", "d", "e", "h", "l"][below(7)], ["bc", "de", "hl"][below(3)]);
            let target = format!("draw_{}_{}", below(banks), below(ROUTINES));
            let _ = match below(8) {
                0 => writeln!(text, "    call nz,{target}"),
                1 => writeln!(text, "    ld {pair},{target}+{}*2", below(16)),
                2 => writeln!(text, "    ld {register},${:02X}          ; the next pixels", below(256)),
                3 => writeln!(text, "    ld (iy+{}),{register}", below(64)),
                4 => writeln!(text, "    push {pair}              ; kept for the next row"),
                5 => writeln!(text, "    nextreg {},a", below(128)),
                6 => writeln!(text, "    ld (hl),{register}"),
                _ => writeln!(text, "    inc {pair}"),
            };
        }
        text + &format!("    djnz draw_{bank}_{index}\n    ret\n    db {},{}\n", below(256), below(256))
    };
    program(dialect, &in_banks(dialect, banks, |bank| repeated(ROUTINES, |index| routine(bank, index))))
}

fn macro_calls(dialect: Dialect, banks: usize) -> Files {
    let (definition, calls) = dialect.pick(
        (
            "plot: .macro(at, ink)\n ld hl,{{at}}\n ld a,{{ink}}\n or (hl)\n ld (hl),a\n .endm\n",
            " .for n = 0 .to 1499\n plot($4000+n, n&255)\n .next\n",
        ),
        (
            " macro plot at, ink\n ld hl,at\n ld a,ink\n or (hl)\n ld (hl),a\n endm\n",
            " dup 1500, n\n plot $4000+n, n&255\n edup\n",
        ),
    );
    program(dialect, &(definition.to_string() + &in_banks(dialect, banks, |_| calls.into())))
}

fn labels(dialect: Dialect, count: usize) -> Files {
    program(dialect, &repeated(count, |n| format!("label{n}:\nvalue{n} equ label{}\n", count - 1 - n)))
}

fn includes(dialect: Dialect, count: usize) -> Files {
    let keyword = dialect.pick("#include", " include");
    let mut files = program(dialect, &repeated(count, |n| format!("{keyword} \"part{n}.asm\"\n")));
    files.extend((0..count).map(|n| (format!("part{n}.asm"), format!("part{n}: nop\n"))));
    files
}

fn modules(dialect: Dialect, count: usize) -> Files {
    program(dialect, &repeated(count, |n| format!(" module part{n}\nvalue equ start+{n}\n endmodule\n")))
}

fn macros(dialect: Dialect, count: usize) -> Files {
    let each = |n| {
        dialect.pick(
            format!("set{n}: .macro(to)\nvalue equ {{{{to}}}}+{n}\n .endm\n set{n}(1)\n"),
            format!(" macro set{n} to\n.value equ to+{n}\n endm\n set{n} 1\n"),
        )
    };
    program(dialect, &repeated(count, each))
}

fn defines(dialect: Dialect, count: usize) -> Files {
    let each = |n| {
        dialect.pick(
            format!("#define NAME{n}\n#ifdef NAME{n}\nvalue{n} equ 1\n#endif\n"),
            format!(" define NAME{n} {n}\nvalue{n} equ NAME{n}\n"),
        )
    };
    program(dialect, &repeated(count, each))
}

fn sections(dialect: Dialect, count: usize) -> Files {
    program(dialect, &repeated(count, |n| format!(" org {}\n db 1\n", 0xFFF0 - n)))
}

fn errors(dialect: Dialect, count: usize) -> Files {
    program(dialect, &repeated(count, |n| format!("here{n} equ missing{n}\n")))
}

fn long_line(dialect: Dialect, count: usize) -> Files {
    program(dialect, &format!(" db {}0\n", repeated(count, |n| format!("(start+{n}*3-{n}*2+{n})&1,"))))
}

/// Each names another, so all their places matter.
fn placed_sections(dialect: Dialect, count: usize) -> Files {
    let section = |n: usize| {
        let (other, size) = ((n + 7) % count, 20 + n * 37 % 900);
        format!(" section s{n}\nl{n}: defb page(l{other})\n defw l{other}\n defs {size}, 1\n endsection\n")
    };
    program(dialect, &repeated(count, section))
}
