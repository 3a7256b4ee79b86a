//! The DMA and ZX0.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::library::assemble;
use super::next::{DATA, machines};

#[test]
fn the_dma_copies_and_fills_exactly_the_length_given() {
    for mut next in machines() {
        for length in [0, 1, 255, 256, 0x1234] {
            let size = usize::from(length);
            let source = next.noise(0x2000);
            next.load(DATA, &source);
            next.load(0x4000, &[7; 0x2000]);
            next.call("dma_copy", &[("HL", DATA), ("DE", 0x4001), ("BC", length)]);
            assert_eq!(next.bytes(0x4000, size + 2), [&[7], &source[..size], &[7]].concat());
            next.call("dma_fill", &[("A", 0xA5), ("DE", 0x4001), ("BC", length)]);
            assert_eq!(next.bytes(0x4000, size + 2), [vec![7], vec![0xA5; size], vec![7]].concat());
        }
    }
}

#[test]
fn zx0_unpacks_what_the_compressor_packs() {
    let mut source = machines().next().unwrap();
    let far = source.noise(9000);
    let mut originals = vec![
        vec![42],
        vec![0; 700],
        source.noise(600),
        include_bytes!("../../stdlib/next/print.asm").to_vec(),
        [&far[..], &far[..300], &far[4000..4100]].concat(),
    ];
    // Either side of each step in a distance's high part.
    originals.extend([127, 128, 129, 256, 257].map(|distance| source.noise(distance).repeat(2)));
    // Few letters give many short copies, and these lengths end a stream at every bit of a byte.
    originals.extend((2..80).map(|length| source.noise(length).iter().map(|byte| byte % 3).collect()));

    assert_round_trips(&originals);
}

#[test]
fn zx0_reaches_its_greatest_distance_and_no_further() {
    let mark = machines().next().unwrap().noise(100);
    let apart = |distance: usize| [&mark[..], &vec![0; distance - mark.len()], &mark[..]].concat();
    let streams = pack(&[apart(32640), apart(32641)]);
    assert!(streams[0].len() < 120 && streams[1].len() > 200);
    for mut next in machines() {
        for (packed, distance) in streams.iter().zip([32640, 32641]) {
            // Only the ROM's place has room for so much below the library.
            next.put_ram_over_the_rom();
            next.load(DATA, packed);
            next.call("zx0_unpack", &[("HL", DATA), ("DE", 0)]);
            assert!(next.bytes(0, distance + mark.len()) == apart(distance));
        }
    }
}

/// Noise, runs, and copies with some bytes changed, from an alphabet of any size.
fn compressible() -> impl Strategy<Value = Vec<u8>> {
    let piece = (vec(any::<u8>(), 1..12), 1..400usize, 0..150usize, 2..40usize);
    (vec(piece, 1..12), 0..8u8).prop_map(|(pieces, unused_bits)| {
        let mut data = Vec::new();
        for (literals, distance, length, changed) in pieces {
            data.extend(literals.iter().map(|byte| byte >> unused_bits));
            let distance = 1 + distance % data.len();
            for count in 1..=length {
                data.push(data[data.len() - distance] ^ u8::from(count % changed == 0));
            }
        }
        data
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 8,
        max_shrink_iters: 200,
        rng_seed: RngSeed::Fixed(0x5A58_3030),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn zx0_round_trips_any_data(originals in vec(compressible(), 1..40)) {
        assert_round_trips(&originals);
    }
}

fn assert_round_trips(originals: &[Vec<u8>]) {
    let streams = pack(originals);
    for mut next in machines() {
        for (original, packed) in originals.iter().zip(&streams) {
            next.load(DATA, packed);
            next.load(0x4000, &[0xEE; 0x4000]);
            next.call("zx0_unpack", &[("HL", DATA), ("DE", 0x4000)]);
            assert_eq!(next.bytes(0x4000, original.len() + 1), [&original[..], &[0xEE]].concat());
            assert_eq!(usize::from(next.get("DE") - 0x4000), original.len());
            assert_eq!(usize::from(next.get("HL") - DATA), packed.len());
        }
    }
}

/// Has nexasm pack each original, in one build.
fn pack(originals: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut source = String::new();
    for (number, original) in originals.iter().enumerate() {
        source += &format!(" defw end{number} - start{number}\nstart{number}:\n compress\n");
        source.extend(
            original.chunks(64).map(|row| format!(" defb {}\n", format!("{row:?}").trim_matches(['[', ']']))),
        );
        source += &format!(" endcompress\nend{number}:\n");
    }
    let mut rest = assemble("sjasmplus", [], &source).into_iter();
    let mut stream = || {
        let length = u16::from_le_bytes([rest.next()?, rest.next()?]);
        Some(rest.by_ref().take(length.into()).collect())
    };
    originals.iter().map(|_| stream().unwrap()).collect()
}
