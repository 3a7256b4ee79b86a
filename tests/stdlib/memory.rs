//! The DMA and ZX0.

use crate::next::{DATA, machines};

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

    let streams: Vec<_> = originals.iter().map(|original| zx0::compress(original)).collect();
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
