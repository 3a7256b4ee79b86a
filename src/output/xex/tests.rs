use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::output::seeded;

#[test]
fn adjoining_bytes_share_a_segment_until_an_init() {
    let mut xex = Xex { run: Some(0x0600), ..Xex::default() };
    xex.add_bytes(0x0600, &[1]).unwrap();
    xex.add_bytes(0x0601, &[2]).unwrap();
    xex.add_init(0x0601);
    xex.add_bytes(0x0602, &[3]).unwrap();
    xex.add_bytes(0xFFFF, &[4]).unwrap();
    let segments: [&[u8]; 5] = [
        b"\xFF\xFF\x00\x06\x01\x06\x01\x02",
        b"\xE2\x02\xE3\x02\x01\x06",
        b"\x02\x06\x02\x06\x03",
        b"\xFF\xFF\xFF\xFF\xFF\xFF\x04",
        b"\xE0\x02\xE1\x02\x00\x06",
    ];
    assert_eq!(xex.write().unwrap(), segments.concat());
}

#[test]
fn a_raw_block_ends_at_the_run_segment() {
    let mut xex = Xex { run: Some(0x2000), ..Xex::default() };
    xex.add_init(0x0600);
    xex.add_raw(b"pack").unwrap();
    xex.add_raw(b"ed").unwrap();
    let bytes = xex.write().unwrap();
    let file = read(&bytes);
    assert_eq!(file.blocks[1], Block { offset: 8, address: None, bytes: b"packed", repeats_marker: false });
    assert_eq!((file.run(), file.damage), (Some(0x2000), None));
}

#[test]
fn refusals() {
    let mut xex = Xex::default();
    let errors = [
        xex.write().unwrap_err(),
        xex.add_raw(b"x").unwrap_err(),
        xex.add_bytes(0xFFFE, &[0; 5]).unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}

#[test]
fn reading_stops_after_too_many_segments() {
    let bytes = [MARKER.to_vec(), vec![0; 5 * (XEX_SEGMENTS + 1)]].concat();
    assert_eq!(read(&bytes).damage, Some((2 + 5 * XEX_SEGMENTS, Damage::TooManyBlocks)));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn what_is_written_is_read_back(
        steps in vec((prop_oneof![0x0300..=0xFFFF_u16, 0xFFFC..=0xFFFF_u16], vec(any::<u8>(), 0..6)), 1..8),
        run in any::<Option<u16>>(),
    ) {
        // What DOS does, in order: stores a byte at an address, or calls it.
        let mut events = Vec::new();
        let mut xex = Xex { run, ..Xex::default() };
        for (address, mut bytes) in steps {
            bytes.truncate(0x1_0000 - usize::from(address));
            if bytes.is_empty() {
                xex.add_init(address);
                events.push((address, None));
            }
            xex.add_bytes(address, &bytes).unwrap();
            events.extend((address..=0xFFFF).zip(bytes.into_iter().map(Some)));
        }

        let bytes = xex.write().unwrap();
        let file = read(&bytes);
        let mut loaded = Vec::new();
        for block in file.blocks.iter().filter(|block| block.run().is_none()) {
            match block.init() {
                Some(init) => loaded.push((init, None)),
                None => loaded.extend((block.address.unwrap()..=0xFFFF).zip(block.bytes.iter().copied().map(Some))),
            }
        }
        prop_assert_eq!((loaded, file.run(), file.damage), (events, run, None));
    }
}
