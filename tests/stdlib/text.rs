//! Printing.

use super::next::{DATA, Next, machines, pixel_address};

/// A font in which each glyph spells out its own code, so that the screen can be read back.
fn font() -> Vec<u8> {
    (32..=255).flat_map(glyph).collect()
}

fn glyph(code: u8) -> [u8; 8] {
    std::array::from_fn(|line| code ^ line as u8)
}

fn machines_with_font() -> impl Iterator<Item = Next> {
    machines().map(|mut next| {
        next.put_ram_over_the_rom();
        next.load(0x3D00, &font()[..96 * 8]);
        next
    })
}

/// A row's text, with `.` for each empty cell before its end.
fn row(next: &Next, row: u8) -> String {
    let character = |column: u8| {
        let cell =
            [0, 1, 2, 3, 4, 5, 6, 7].map(|line| next.bytes(pixel_address(column * 8, row * 8 + line), 1)[0]);
        assert!(cell == [0; 8] || cell == glyph(cell[0]), "a torn glyph at {row}, {column}");
        if cell == [0; 8] { '.' } else { char::from(cell[0]) }
    };
    (0..32).map(character).collect::<String>().trim_end_matches('.').to_owned()
}

#[test]
fn clearing_wipes_the_screen_and_nothing_after_it() {
    for mut next in machines_with_font() {
        next.load(0x4000, &[0xFF; 6913]);
        next.call("print_at", &[("D", 5), ("E", 5)]);
        next.call("print_cls", &[("A", 0x4F)]);
        assert_eq!(next.bytes(0x4000, 6913), [vec![0; 6144], vec![0x4F; 768], vec![0xFF]].concat());
        next.call("print_char", &[("A", 65)]);
        assert_eq!((row(&next, 0).as_str(), next.bytes(0x5800, 1)[0]), ("A", 0x4F));
    }
}

#[test]
fn a_character_lands_in_its_cell_with_its_colours() {
    for mut next in machines_with_font() {
        for line in 0..24 {
            let column = line + 8;
            next.load(next.symbol("print_attribute"), &[line + 1]);
            next.call("print_at", &[("D", line.into()), ("E", column.into())]);
            next.call("print_char", &[("A", b'~'.into())]);
            assert_eq!(row(&next, line), ".".repeat(column.into()) + "~");
            assert_eq!(next.bytes(0x5800 + 32 * u16::from(line) + u16::from(column), 1), [line + 1]);
        }
    }
}

#[test]
fn text_runs_on_past_rows_and_the_screen() {
    for mut next in machines_with_font() {
        let text = b"wrap\rone\x07\ntwo\0";
        next.load(DATA, text);
        next.call("print_at", &[("D", 22), ("E", 30)]);
        assert_eq!(next.call("print_string", &[("HL", DATA)]).get("HL"), DATA + text.len() as u16);
        assert_eq!([22, 23, 0, 1].map(|at| row(&next, at)), [&(".".repeat(30) + "wr"), "ap", "one", "two"]);
    }
}

#[test]
fn another_font_can_be_chosen() {
    for mut next in machines() {
        next.load(DATA, &font());
        next.load(next.symbol("print_font"), &DATA.to_le_bytes());
        assert_eq!(row(next.call("print_char", &[("A", 0xE9)]), 0), "é");
    }
}

#[test]
fn prints_numbers() {
    for mut next in machines_with_font() {
        for number in [0, 9, 10, 99, 100, 255, 256, 2560, 9999, 10_000, 0xA9F0, 65_535] {
            next.call("print_cls", &[]);
            next.call("print_decimal", &[("HL", number)]);
            next.call("print_hex_word", &[("HL", number)]);
            next.call("print_hex", &[("A", number & 255)]);
            assert_eq!(row(&next, 0), format!("{number}{number:04X}{:02X}", number & 255));
        }
    }
}
