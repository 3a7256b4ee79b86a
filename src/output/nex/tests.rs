use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;

use super::*;
use crate::output::seeded;
use crate::picture::{Palette, ScreenMode};

fn picture(mode: ScreenMode, colour: u8) -> Option<Screen> {
    Some(Screen::Picture { mode, pixels: vec![0x55; mode.size()], colour })
}

fn with_banks(banks: &[u8], nex: Nex) -> Nex {
    Nex { banks: banks.iter().map(|&bank| (bank, vec![bank])).collect(), ..nex }
}

#[test]
fn the_default_headers_are_those_of_each_dialect() {
    let klive = with_banks(&[2], Nex { pc: 0x8000, ..Nex::default() }).write().unwrap();
    assert_eq!(klive[..22], *b"NextV1.1\0\x01\x80\x07\0\0\0\x80\0\0\0\0\x01\0");
    assert_eq!(klive[130..138], [0, 2, 0, 0, 0, 0, 0, 0]);
    let sjasmplus = with_banks(&[2], Nex { pc: 0x8000, ..Nex::sjasmplus() }).write().unwrap();
    assert_eq!(sjasmplus[..22], *b"NextV1.2\0\x01\0\0\xFE\xFF\0\x80\0\0\0\0\x01\0");
    assert_eq!(sjasmplus[130..138], [0, 0, 0, 0, 0, 2, 0, 28]);
    for file in [klive, sjasmplus] {
        assert_eq!(file[138..HEADER_SIZE], [0; HEADER_SIZE - 138]);
        assert_eq!(file.len(), HEADER_SIZE + BANK_SIZE);
    }
}

#[test]
fn banks_are_stored_in_the_loaders_order() {
    let file = with_banks(&[0, 1, 2, 3, 5, 6, 111], Nex::default()).write().unwrap();
    assert_eq!(
        file[HEADER_SIZE..].chunks(BANK_SIZE).map(|bank| bank[0]).collect::<Vec<_>>(),
        [5, 2, 0, 1, 3, 6, 111]
    );
}

#[test]
fn screens_set_their_header_fields() {
    let fields = |screen, base: Nex| {
        let file = Nex { screen, ..base }.write().unwrap();
        [7, 10, 138, 152, 158].map(|offset| file[offset])
    };
    assert_eq!(fields(picture(ScreenMode::HiRes, 5), Nex::default()), [b'1', 0x88, 40, 0, 0]);
    assert_eq!(fields(picture(ScreenMode::HiRes, 5), Nex::sjasmplus()), [b'2', 0x08, 40, 0, 0]);
    assert_eq!(fields(picture(ScreenMode::LoRes, 5), Nex::sjasmplus()), [b'2', 0x84, 0, 0, 0]);
    assert_eq!(fields(picture(ScreenMode::Layer2At640, 3), Nex::default()), [b'3', 0xC0, 3, 2, 254]);
    assert_eq!(fields(picture(ScreenMode::Layer2At320, 0), Nex::sjasmplus()), [b'3', 0xC0, 0, 1, 0]);
    assert_eq!(fields(Some(Screen::Tilemap([0; 4])), Nex::default()), [b'3', 0xC0, 0, 3, 0]);
    assert_eq!(fields(None, Nex { bar_row: Some(9), ..Nex::sjasmplus() }), [b'2', 0, 0, 0, 0]);
}

#[test]
fn ram_follows_the_highest_bank() {
    let ram = |nex: Nex| nex.write().unwrap()[8];
    assert_eq!(ram(with_banks(&[47], Nex::default())), 0);
    assert_eq!(ram(with_banks(&[48], Nex::default())), 1);
    assert_eq!(ram(Nex { entry_bank: 48, ..Nex::default() }), 1);
    assert_eq!(ram(Nex { entry_bank: 48, ..Nex::sjasmplus() }), 0);
    assert_eq!(ram(Nex { ram: Some(1), ..Nex::default() }), 1);
}

#[test]
fn the_checksum_is_crc_32c_with_the_header_last() {
    let file = Nex { checksum: true, appended: b"123456789".to_vec(), ..Nex::default() }.write().unwrap();
    let bitwise = |crc: u32, &byte: &u8| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0x82F6_3B78))
    };
    assert_eq!(file[508..512], (!file[512..].iter().chain(&file[..508]).fold(!0, bitwise)).to_le_bytes());
}

#[test]
fn messages() {
    let copper = |size| Nex { copper: Some(vec![0; size]), ..Nex::default() };
    let palette = Nex { palette: Some(Palette::identity()), ..Nex::default() };
    let short_screen = Screen::Picture { mode: ScreenMode::Ula, pixels: vec![0], colour: 0 };
    let lines: Vec<_> = [
        copper(1),
        Nex { version: Some(Version::V1_3), ..copper(2049) },
        Nex { version: Some(Version::V1_1), entry_bank: 1, ..copper(1) },
        with_banks(&[48], Nex { ram: Some(0), ..Nex::default() }),
        with_banks(&[112], Nex::default()),
        Nex { banks: [(3, vec![0; BANK_SIZE + 2])].into(), ..Nex::default() },
        Nex { screen: picture(ScreenMode::Ula, 0), ..palette.clone() },
        Nex { screen: Some(short_screen), ..Nex::default() },
        palette,
    ]
    .iter()
    .flat_map(|nex| {
        let warnings = nex.warnings().into_iter().map(|warning| format!("warning: {warning}"));
        warnings.chain(nex.write().err().map(|error| format!("error: {error}")))
    })
    .collect();
    insta::assert_snapshot!(lines.join("\n"));
}

fn any_screen() -> impl Strategy<Value = Screen> {
    let picture = (prop::sample::select(ScreenMode::ALL.to_vec()), any::<[u8; 8]>(), 0..8_u8).prop_map(
        |(mode, pattern, colour)| Screen::Picture { mode, pixels: pattern.repeat(mode.size() / 8), colour },
    );
    prop_oneof![7 => picture, 1 => any::<[u8; 4]>().prop_map(Screen::Tilemap)]
}

prop_compose! {
    fn any_nex()(
        base in prop::sample::select(vec![Nex::default(), Nex::sjasmplus()]),
        [border, bar, bar_colour, bank_delay, start_delay, preserve_registers] in any::<[u8; 6]>(),
        (sp, pc, core) in any::<(u16, u16, [u8; 3])>(),
        v1_2 in option::of((0..BANK_COUNT, any::<u16>())),
        v1_3 in option::weighted(0.3, any::<(bool, bool, u16, u16)>()),
        screen in option::weighted(0.8, any_screen()),
        palette in option::of(vec(any::<u8>(), 8)),
        copper in option::weighted(0.2, vec(any::<u8>(), 0..20)),
        banks in btree_map(0..BANK_COUNT, vec(any::<u8>(), 0..20), 0..5),
        appended in prop_oneof![vec(any::<u8>(), 0..20), Just(vec![7; 512])],
    ) -> Nex {
        let (entry_bank, file_handle) = v1_2.unwrap_or_default();
        let (keep_expansion_bus, checksum, command_line_address, command_line_size) = v1_3.unwrap_or_default();
        let palette = palette.map(|bytes| Palette::from_bytes(&bytes));
        Nex {
            border, bar, bar_colour, bank_delay, start_delay, preserve_registers, sp, pc, core, entry_bank,
            file_handle, keep_expansion_bus, checksum, command_line_address, command_line_size, screen,
            palette, copper, banks, appended, ..base
        }
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn what_is_written_is_read_back(nex in any_nex()) {
        let bytes = nex.write().unwrap();
        let file = read(&bytes).unwrap();

        let mut blocks = Vec::new();
        blocks.extend(nex.stored_palette().map(|palette| (BlockKind::Palette, palette.bytes().to_vec())));
        if let Some(Screen::Picture { mode, pixels, .. }) = &nex.screen {
            blocks.push((BlockKind::Screen(*mode), pixels.clone()));
        }
        blocks.extend(nex.copper.clone().map(|copper| (BlockKind::Copper, copper)));
        blocks.extend(bank_order().filter_map(|bank| Some((BlockKind::Bank(bank), nex.banks.get(&bank)?.clone()))));
        prop_assert_eq!(file.blocks.len(), blocks.len());
        for (block, (kind, mut contents)) in file.blocks.iter().zip(blocks) {
            contents.resize(kind.size(), 0);
            prop_assert!(block.kind == kind && block.bytes == contents, "{kind} differs");
        }
        prop_assert_eq!(file.appended, &nex.appended);

        let header = &file.header;
        prop_assert_eq!(header, &Header { checksum: header.checksum, ..nex.header(file.first_bank_offset() as u32) });
        prop_assert_eq!(header.version(), Some(nex.file_version()));
        prop_assert_eq!(header.checksum, if nex.checksum { file.computed_checksum() } else { 0 });
        prop_assert_eq!(header.nexload_reads_palette(), header.nexload2_reads_palette());
    }
}
