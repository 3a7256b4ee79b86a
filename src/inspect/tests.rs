use std::io::Cursor;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::output::hx20::{Cartridge, File};
use crate::output::nex::{Nex, Screen, Version};
use crate::output::seeded;
use crate::picture::{Palette, ScreenMode};

fn program() -> Nex {
    Nex { pc: 0x8000, banks: [(2, vec![0x18, 0xFE, 0])].into(), ..Nex::default() }
}

fn showing(mode: ScreenMode, bytes: &[(usize, u8)], colour: u8) -> Nex {
    Nex {
        screen: Some(Screen::Picture { mode, pixels: patched(vec![0; mode.size()], bytes), colour }),
        ..program()
    }
}

fn patched(mut bytes: Vec<u8>, changes: &[(usize, u8)]) -> Vec<u8> {
    changes.iter().for_each(|&(offset, byte)| bytes[offset] = byte);
    bytes
}

fn full_nex() -> Vec<u8> {
    let mut nex = Nex {
        palette: Some(Palette::identity()),
        copper: Some(vec![0xFF; 2]),
        checksum: true,
        entry_bank: 50,
        file_handle: 0xC000,
        command_line_address: 0x9000,
        command_line_size: 80,
        core: [3, 1, 10],
        bar: 1,
        start_delay: 1,
        appended: b"level".to_vec(),
        ..showing(ScreenMode::Layer2At320, &[], 3)
    };
    nex.banks.insert(50, vec![0; 9]);
    nex.write().unwrap()
}

/// A segment, a marked one that sets both vectors, and a raw block.
const XEX: &[u8] = b"\xFF\xFF\x00\x06\x01\x06\xEA\x60\xFF\xFF\xE0\x02\xE3\x02\x00\x06\x01\x06packed";

fn cartridge() -> Vec<u8> {
    let mut cartridge = Cartridge::default();
    cartridge.set_date("123182").unwrap();
    cartridge
        .add(File::program("GO.BIN", [(0x0B00, [1; 17].as_slice()), (0x0B12, &[2])], None).unwrap())
        .unwrap();
    cartridge.add(File::basic("A/B.BAS", b"\xFF\0\x08\x01\x01\0\x0A\x80\0\0\0").unwrap()).unwrap();
    cartridge.add(File::data("OLD", b"x").unwrap()).unwrap();
    patched(cartridge.write().unwrap(), &[(64, 0)])
}

fn report(bytes: &[u8]) -> Report<'_> {
    inspect(bytes, Format::recognise(bytes).unwrap())
}

fn data(bytes: &[u8]) -> Value {
    serde_json::from_str(&report(bytes).json("name")).unwrap()
}

fn everything(bytes: &[u8]) -> String {
    let report = report(bytes);
    let parts: Vec<_> =
        report.parts.iter().map(|(name, bytes)| format!("{name}: {}\n", bytes.len())).collect();
    [report.text(), report.findings_text(), parts.concat(), report.json("name")].join("\n")
}

fn findings<const N: usize>(files: [Vec<u8>; N]) -> String {
    files.map(|bytes| report(&bytes).findings_text()).join("--\n")
}

#[test]
fn nex_report() {
    insta::assert_snapshot!(everything(&full_nex()));
}

#[test]
fn xex_report() {
    insta::assert_snapshot!(everything(XEX));
}

#[test]
fn hx20_report() {
    insta::assert_snapshot!(everything(&cartridge()));
}

#[test]
fn nex_findings() {
    let plain = program().write().unwrap();
    let plain_with = |changes| patched(plain.clone(), changes);
    let v1_3 = |nex| Nex { version: Some(Version::V1_3), ..nex }.write().unwrap();
    let summed = Nex { checksum: true, ..program() }.write().unwrap();
    let mut by_sjasmplus = summed.clone();
    by_sjasmplus[508..512]
        .copy_from_slice(&crate::output::nex::read(&summed).unwrap().sjasmplus_checksum().to_le_bytes());
    insta::assert_snapshot!(findings([
        plain[..100].to_vec(),
        plain[..1000].to_vec(),
        plain_with(&[(7, 0x1B)]),
        plain_with(&[(9, 3), (135, 15), (12, 1), (15, 0x10)]),
        plain_with(&[(139, 48)]),
        plain_with(&[(139, 112)]),
        plain_with(&[(15, 0xC0)]),
        plain_with(&[(153, 1)]),
        patched(Nex { copper: Some(vec![]), ..program() }.write().unwrap(), &[(7, b'2')]),
        Nex { appended: vec![0; 512], ..program() }.write().unwrap(),
        Nex { bar: 1, pc: 0, banks: [(11, vec![])].into(), ..program() }.write().unwrap(),
        patched(v1_3(program()), &[(144, 1), (10, 0xC0), (152, 9)]),
        patched(v1_3(showing(ScreenMode::Ula, &[], 0)), &[(152, 1)]),
        v1_3(Nex { command_line_address: 0xFFF0, command_line_size: 17, ..program() }),
        patched(summed, &[(600, 1)]),
        by_sjasmplus,
    ]));
}

#[test]
fn a_program_may_start_in_its_loading_screen() {
    let starting_at = |pc| Nex { pc, ..showing(ScreenMode::LoRes, &[], 0) }.write().unwrap();
    assert_eq!(data(&starting_at(0x6000))["findings"], json!([]));
    assert_eq!(data(&starting_at(0x5800))["ok"], false);
}

#[test]
fn the_size_tells_which_loader_a_file_of_several_screens_is_for() {
    for (palette, loader) in [(None, "nexload"), (Some(Palette::identity()), "nexload2")] {
        let nex = Nex { palette, appended: vec![0; 6912], ..showing(ScreenMode::Layer2, &[], 0) };
        let data = data(&patched(nex.write().unwrap(), &[(10, 1 | 2)]));
        assert_eq!(data["header"]["screens"], json!(["layer2", "ula"]));
        assert_eq!((&data["loaders"], &data["findings"][0]["code"]), (&json!([loader]), &json!("palette")));
    }
}

#[test]
fn xex_findings() {
    insta::assert_snapshot!(findings([
        XEX[..7].to_vec(),
        XEX[..11].to_vec(),
        patched(XEX.to_vec(), &[(5, 5)]),
        b"\x84\x09\x00\x06".to_vec(),
        b"\xFF\xFF\0\0\x01\0MR".to_vec(),
    ]));
}

#[test]
fn hx20_findings() {
    let with = |changes| patched(cartridge(), changes);
    insta::assert_snapshot!(findings([
        cartridge()[..40].to_vec(),
        cartridge()[..140].to_vec(),
        with(&[(0, 0)])[..32].repeat(256),
        with(&[(131, 9)]),
        with(&[(11, 7), (12, 1), (32, 0x1B), (48, b'g')]),
        with(&[(22, b'9'), (23, b'E')]),
        with(&[(22, b'9'), (23, b'F')]),
        with(&[(164, 9)]),
        with(&[(16, b'1')]),
        with(&[(50, b'9')]),
        with(&[(50, b'1')]),
    ]));
}

#[test]
fn records_may_have_any_length() {
    let mut image = patched(cartridge(), &[(22, b'8'), (23, b'8'), (21, b'1'), (32, 0xFF)]);
    image[128..0x188].fill(0);
    image[128..131].copy_from_slice(&[255, 0x0B, 0x00]);
    image[128 + 258] = 0xF6;
    let data = data(&image);
    assert_eq!((&data["files"][0]["records"][0]["size"], &data["findings"]), (&json!(255), &json!([])));
}

/// The colours of some pixels, as `0xRRGGBBAA`.
fn drawn<const N: usize>(nex: Nex, points: [(usize, usize); N]) -> [u32; N] {
    let mut decoder = png::Decoder::new(Cursor::new(screen_png(&nex.write().unwrap()).unwrap()));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    points.map(|(x, y)| u32::from_be_bytes(pixels.as_chunks().0[y * width + x]))
}

const BLACK: u32 = 0x0000_00FF;
const RED: u32 = 0xFF00_00FF;
const BLUE: u32 = 0x0000_FFFF;
const CLEAR: u32 = 0xFF00_FF00;

#[test]
fn every_mode_is_drawn() {
    use ScreenMode::*;
    assert_eq!(
        drawn(showing(Layer2, &[(257, 0xE0), (2, 0xE3)], 0), [(1, 1), (2, 0), (0, 0)]),
        [RED, CLEAR, BLACK]
    );
    assert_eq!(drawn(showing(LoRes, &[(129, 0x1A)], 0), [(1, 1)]), [RED]);
    assert_eq!(drawn(showing(Layer2At320, &[(258, 0xD0)], 1), [(1, 2)]), [RED]);
    let palette = Some(Palette::from_bytes(&[0, 0, 0xE0, 0, 3, 1]));
    assert_eq!(
        drawn(Nex { palette, ..showing(Layer2At640, &[(258, 0x12)], 0) }, [(2, 2), (3, 2)]),
        [RED, BLUE]
    );

    // Line 73 is in the second third, the second row of characters, and their second line.
    let (byte, bright_red_on_blue) = (2048 + 256 + 32 + 1, 0b01_001_010);
    let ula = showing(Ula, &[(byte, 0x80), (6144 + 9 * 32 + 1, bright_red_on_blue)], 0);
    assert_eq!(drawn(ula, [(8, 73), (9, 73), (8, 72)]), [RED, BLUE, BLUE]);
    let hi_colour = showing(HiColour, &[(byte, 0x80), (6144 + byte, bright_red_on_blue)], 0);
    assert_eq!(drawn(hi_colour, [(8, 73), (9, 73), (8, 72)]), [RED, BLUE, BLACK]);
    assert_eq!(drawn(showing(HiRes, &[(6144 + byte, 0x80)], 6), [(24, 73), (16, 73)]), [0xFFFF_00FF, BLUE]);
}

#[test]
fn tiles_are_drawn_turned_and_mirrored() {
    let tilemap = |control, bytes| {
        let bank = patched(vec![0; 0x4000], bytes);
        Nex {
            screen: Some(Screen::Tilemap([control, 0xE0, 0x40, 0x60])),
            pc: 0,
            banks: [(5, bank)].into(),
            ..program()
        }
    };
    // Tile 1 has blue as its second pixel; the map has it plain, mirrored each way, and turned.
    let map = [(0, 1), (2, 1), (3, 8), (4, 1), (5, 4), (6, 1), (7, 2), (0x2020, 0xF3)];
    assert_eq!(
        drawn(tilemap(0x80, &map), [(1, 0), (14, 0), (17, 7), (31, 1), (0, 0)]),
        [BLUE, BLUE, BLUE, BLUE, CLEAR]
    );
    // 80 columns of text, with no attributes in the map.
    assert_eq!(drawn(tilemap(0xE8, &[(81, 1), (0x2008, 0x80)]), [(8, 8), (9, 8)]), [0xFF00_6DFF, RED]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_give_a_printable_report(
        mut bytes in prop_oneof![
            Just(program().write().unwrap()),
            Just(XEX.to_vec()),
            Just(cartridge()),
            vec(any::<u8>(), 1..600),
        ],
        changes in vec((0..180_usize, prop_oneof![any::<u8>(), b'0'..=b'F']), 0..12),
        size in prop_oneof![0..600_usize, Just(usize::MAX)],
    ) {
        for (offset, byte) in changes {
            let offset = offset % bytes.len();
            bytes[offset] = byte;
        }
        bytes.truncate(size);
        prop_assert!(exercise(&bytes) > 0);
        for format in [Format::Nex, Format::Xex, Format::Hx20] {
            let report = inspect(&bytes, format);
            let all = report.text() + &report.findings_text() + &report.json("\u{1B}\u{7F}\u{9B}");
            prop_assert!(all.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')));
            prop_assert!(report.parts.iter().all(|(name, _)| !name.contains(['/', '\\', ':']) && !name.starts_with('.')));
        }
    }
}
