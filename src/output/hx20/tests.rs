use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

use super::read::Image;
use super::write::Hx20Error;
use super::*;
use crate::output::seeded;

fn cartridge(files: impl IntoIterator<Item = File>) -> Cartridge {
    let mut cartridge = Cartridge::default();
    files.into_iter().for_each(|file| cartridge.add(file).unwrap());
    cartridge
}

#[test]
fn a_program_is_an_entry_and_records() {
    let runs = [(0x0B00, [1; 10].as_slice()), (0x0B0A, &[1; 7])];
    let mut cartridge = cartridge([File::program("go.bin", runs, None).unwrap()]);
    cartridge.set_date("070482").unwrap();
    let image = cartridge.write().unwrap();
    assert_eq!(image[..32], *b"GO      BIN\x02\0\0\0\x000040005D070482\0\0");
    assert_eq!(
        image[64..93],
        [[16, 0x0B, 0].as_slice(), &[1; 16], &[0xD5, 1, 0x0B, 0x10, 1, 0xE3, 0, 0x0B, 0, 0xF5]].concat()
    );
    assert!(image[32..64].iter().chain(&image[93..]).all(|&byte| byte == 0xFF));
}

#[test]
fn text_lines_end_in_cr_lf() {
    let image = cartridge([File::basic("A", b"\xEF\xBB\xBFa\nb\r\n\rc\x1A").unwrap()]).write().unwrap();
    assert_eq!(read(&image).entries[0].contents, b"a\r\nb\r\n\r\nc\r\n");
}

#[test]
fn the_image_is_the_smallest_that_fits() {
    let size = |text: usize| {
        cartridge([File::data("A", &vec![b'x'; text - 2]).unwrap()]).write().map(|image| image.len())
    };
    assert_eq!(size(8192 - 64), Ok(8192));
    assert_eq!(size(8192 - 63), Ok(16384));
    assert_eq!(size(32768 - 64), Ok(32768));
    assert_eq!(size(32768 - 63), Err(Hx20Error::TooBig { needed: 32769, size: 32768 }));
}

#[test]
fn refusals() {
    let data = |name: &str| File::data(name, b"x");
    let mut errors: Vec<_> = ["", "LONGERNAME.X", "A.LONG", "A.B.C", "A B", "é", "\x1B"]
        .map(|name| data(name).unwrap_err())
        .into();
    let programs: [&[u8]; 5] = [
        b"\xFF\0",
        b"\xFF\0\x08\x01\x01\0\x0A\x80",
        b"\xFF\0\x06\x01\x01\0\x0A\x80\0",
        b"\xFF\0\x09\x01\x01\0\x0A\x80\0\0\0",
        b"\xFF\0\x02\0\0\x01",
    ];
    errors.extend(programs.map(|program| File::basic("A", program).unwrap_err()));
    let mut small = cartridge([File::data("A.B", &[b'x'; 9000]).unwrap()]);
    small.set_size(8192).unwrap();
    errors.extend([
        small.write().unwrap_err(),
        small.add(data("a.b").unwrap()).unwrap_err(),
        small.set_size(4096).unwrap_err(),
        small.set_date("311282").unwrap_err(),
        small.set_date("1é234").unwrap_err(),
        cartridge([]).write().unwrap_err(),
        cartridge((0..33).map(|number| data(&number.to_string()).unwrap())).write().unwrap_err(),
        File::program("A", [], None).unwrap_err(),
        File::program("A", [(0xFFFF, [0; 3].as_slice())], None).unwrap_err(),
    ]);
    insta::assert_snapshot!(errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn what_is_written_is_read_back(
        files in btree_map(
            prop::sample::select((0..200).map(|n| format!("F{n}{}", ["", ".B", "NAME.DAT"][n % 3])).collect::<Vec<_>>()),
            (0..3_u8, 0..0xFF00_u16, vec(b' '..=b'~', 1..60)),
            1..=MAX_FILES,
        ),
    ) {
        let tokenised = |tokens: &[u8]| [&[0xFF, 0, tokens.len() as u8 + 7, 1, 1, 0, 10], tokens, &[0; 3]].concat();
        let image = cartridge(files.iter().map(|(name, (kind, address, bytes))| match kind {
            0 => File::basic(name, &tokenised(bytes)).unwrap(),
            1 => File::data(name, bytes).unwrap(),
            _ => File::program(name, [(*address, bytes.as_slice())], Some(!address)).unwrap(),
        }))
        .write()
        .unwrap();

        let Image { entries, damage } = read(&image);
        prop_assert!(looks_like_image(&image));
        prop_assert_eq!((entries.len(), damage), (files.len(), vec![]));
        for (entry, (name, (kind, address, bytes))) in entries.iter().zip(files) {
            prop_assert_eq!((&entry.name, entry.kind.unwrap() as u8, entry.is_text), (&name, kind, kind == 1));
            match kind {
                0 => prop_assert_eq!((entry.contents.to_vec(), entry.basic_lines), (tokenised(&bytes), Some(1))),
                1 => prop_assert_eq!(entry.contents, [bytes, b"\r\n".to_vec()].concat()),
                _ => {
                    let loaded = entry.records.iter().flat_map(|record| (record.address..=0xFFFF).zip(record.bytes));
                    prop_assert!(loaded.eq((address..).zip(&bytes)));
                    prop_assert_eq!(entry.records.last().unwrap().address, !address);
                }
            }
        }
    }
}
