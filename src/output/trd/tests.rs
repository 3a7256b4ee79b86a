use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

fn code<'a>(name: &'a FileName, bytes: &'a [u8]) -> File<'a> {
    File { name, address: 0x8000, bytes, first_line: None, size_without_variables: None }
}

#[test]
fn an_entry_has_a_name_two_words_and_a_place() {
    let (basic, screen) = (FileName::new(b"boot.B"), FileName::new(b"a long name.scr"));
    let program = File { first_line: Some(10), size_without_variables: Some(1), ..code(&basic, &[7, 8]) };
    let image = Disk::empty(b"x").add(&program).unwrap().add(&code(&screen, &[9; 257])).unwrap().into_bytes();
    assert_eq!(&image[..32], b"boot    B\x02\0\x01\0\x01\0\x01a long nscr\x01\x01\x02\x01\x01");
    assert_eq!(image[0x8E1..0x8E8], [3, 1, 0x16, 2, 0xED, 9, 0x10]);
    assert_eq!(image[0x1000..0x1007], [7, 8, 0x80, 0xAA, 10, 0, 0]);
}

#[test]
fn what_does_not_fit_is_refused() {
    let (name, large) = (FileName::new(b"a.C"), [0; LARGEST_FILE]);
    let filled =
        |count, bytes| (0..count).try_fold(Disk::empty(b""), |disk, _| disk.add(&code(&name, bytes)));
    assert!(filled(128, &[1]).is_ok());
    assert_eq!(filled(129, &[1]).err(), Some(TrdError::CatalogueFull));
    assert_eq!(filled(10, &large).err(), Some(TrdError::DiskFull { needed: 255, free: 249 }));
    assert_eq!(
        filled(1, &large).unwrap().extend(&name, &[1]).err(),
        Some(TrdError::TooLong { sectors: 256 })
    );
}

proptest! {
    #![proptest_config(crate::output::seeded(64))]

    #[test]
    fn files_read_back_whatever_is_done_to_the_others(
        steps in vec((b'a'..b'e', any::<bool>(), vec(any::<u8>(), 1..600)), 1..20),
    ) {
        let (mut disk, mut wanted) = (Disk::empty(b""), BTreeMap::new());
        for (letter, extends, bytes) in steps {
            let name = FileName::new(&[letter, b'.', b'C']);
            if extends && disk.has(&name) {
                disk = disk.extend(&name, &bytes).unwrap();
            } else {
                disk = disk.replace(&code(&name, &bytes)).unwrap();
                wanted.insert(letter, bytes);
            }
        }
        let disk = Disk::open(disk.into_bytes()).unwrap();
        for (letter, bytes) in wanted {
            prop_assert_eq!(disk.read(&FileName::new(&[letter, b'.', b'C'])).unwrap(), bytes);
        }
    }

    #[test]
    fn a_damaged_image_is_refused_or_keeps_what_is_written(
        changes in vec((prop_oneof![8..48usize, FIRST_FREE..SIGNATURE], any::<u8>()), 1..4),
        length in RECORD_END..0x1800,
    ) {
        let (name, new) = (FileName::new(b"a.C"), FileName::new(b"new.C"));
        let mut image = Disk::empty(b"").add(&code(&name, &[1; 300])).unwrap().into_bytes();
        image.truncate(length);
        changes.into_iter().for_each(|(at, byte)| image[at] = byte);
        let disk = Disk::open(image).unwrap();
        let _ = (disk.read(&name), disk.clone().extend(&name, &[2]), disk.clone().replace(&code(&name, &[2])));
        if let Ok(disk) = disk.add(&code(&new, &[3, 4])) {
            prop_assert_eq!(disk.read(&new).unwrap(), [3, 4]);
        }
    }
}
