//! Next registers, the raster, Layer 2, palettes and sprites.

use super::hardware::{BANK_SIZE, FRAME_T_STATES, LINE_T_STATES};
use super::next::{DATA, Next, machines};

#[test]
fn reads_a_next_register() {
    for mut next in machines() {
        next.set_registers(&[0x56], 99);
        assert_eq!(next.call("nextreg_read", &[("A", 0x56)]).get("A"), 99);
    }
}

#[test]
fn the_raster_line_is_never_half_of_one_and_half_of_another() {
    for mut next in machines() {
        // Every moment around the two lines at which the high byte changes.
        for start in [254, 310].into_iter().flat_map(|line| line * LINE_T_STATES..(line + 3) * LINE_T_STATES)
        {
            next.hardware.core.tstates = start;
            let line = u64::from(next.call("raster_line", &[]).get("HL"));
            let mut passed = start / LINE_T_STATES..=next.hardware.core.tstates / LINE_T_STATES;
            assert!(passed.any(|passed| passed % 312 == line), "line {line} at {start}");
        }
    }
}

#[test]
fn a_raster_wait_ends_when_the_line_next_begins() {
    for mut next in machines() {
        for (from, to) in [(100, 192), (192, 192), (100, 0), (200, 20), (10, 276), (276, 20), (0, 311)] {
            next.hardware.core.tstates = from * LINE_T_STATES;
            next.call("raster_wait", &[("HL", to as u16)]);
            let begins = to * LINE_T_STATES + if to <= from { FRAME_T_STATES } else { 0 };
            assert!(
                (begins..begins + LINE_T_STATES).contains(&next.hardware.core.tstates),
                "from {from} to {to}"
            );
        }
    }
}

fn show_layer2(next: &mut Next, bank: u16, mode: &str) {
    let mode = next.symbol(&format!("LAYER2_{mode}"));
    next.call("layer2_init", &[("A", bank), ("B", mode)]);
}

#[test]
fn layer2_is_shown_whole_in_each_mode() {
    let (narrow, wide) = ([0, 255, 0, 191], [0, 159, 0, 255]);
    for mut next in machines() {
        for (mode, control, clip) in
            [("256X192", 0, narrow), ("320X256", 0x10, wide), ("640X256", 0x20, wide)]
        {
            next.set_registers(&[0x12, 0x70, 0x16, 0x17, 0x71, 0x69], 0x46);
            show_layer2(&mut next, 20, mode);
            let registers = [0x12, 0x70, 0x16, 0x17, 0x71, 0x69].map(|number| next.register(number));
            assert_eq!((registers, next.hardware.core.video.clips[0]), ([20, control, 0, 0, 0, 0xC6], clip));
        }
    }
}

#[test]
fn clearing_layer2_fills_its_banks_and_no_others() {
    for mut next in machines() {
        for (mode, banks, port) in [("256X192", 3, 0b0000_0010), ("320X256", 5, 0b0100_1001)] {
            show_layer2(&mut next, 9, mode);
            next.hardware.core.write_layer2_port(port);
            next.call("layer2_clear", &[("A", banks as u16)]);
            let mut expected = vec![0; next.banks().len()];
            expected[9 * BANK_SIZE..][..banks * BANK_SIZE].fill(banks as u8);
            assert!(next.banks() == expected, "{mode}");
            assert_eq!(
                (next.hardware.core.settings.layer2_port, next.hardware.core.settings.layer2_offset),
                (port, 0)
            );
        }
    }
}

#[test]
fn plotting_sets_one_byte_of_layer2() {
    for mut next in machines() {
        show_layer2(&mut next, 9, "320X256");
        let mut expected = next.banks();
        for (place, colour) in [0, 0x3FFF, 0x4000, 0xBFFF, 0xC123, 0x1_0000, 0x1_3FFF].into_iter().zip(1..) {
            let (high, low) = ((place >> 16) as u16, place as u16);
            next.call("layer2_plot", &[("A", colour.into()), ("E", high), ("HL", low)]);
            expected[9 * BANK_SIZE + place] = colour;
        }
        assert!(next.banks() == expected);
        assert_eq!(
            (next.hardware.core.settings.layer2_port, next.hardware.core.settings.layer2_offset),
            (2, 0)
        );
    }
}

#[test]
fn uploads_a_whole_nine_bit_palette() {
    for mut next in machines() {
        let colours: Vec<_> = next.noise(512).chunks(2).flat_map(|pair| [pair[0], pair[1] & 0x81]).collect();
        next.load(DATA, &colours);
        next.set_registers(&[0x43], 0xFB);
        let palette = next.symbol("PALETTE_LAYER2_2");
        next.call("palette_upload", &[("A", palette), ("HL", DATA), ("C", 0), ("B", 0)]);
        assert_eq!(next.hardware.core.video.palettes[5].as_flattened(), colours);
        assert_eq!((next.register(0x43) & 15, next.get("HL")), (0x0B, DATA + 512));
    }
}

#[test]
fn uploads_some_eight_bit_colours() {
    for mut next in machines() {
        next.load(DATA, &[0xE0, 0x03, 0xFF]);
        let palette = next.symbol("PALETTE_SPRITES_1");
        next.call("palette_upload_8bit", &[("A", palette), ("HL", DATA), ("C", 16), ("B", 2)]);
        assert_eq!(next.hardware.core.video.palettes[2][15..19], [[0, 0], [0xE0, 0], [0x03, 1], [0, 0]]);
        assert_eq!(next.get("HL"), DATA + 2);
    }
}

#[test]
fn uploads_sprite_patterns() {
    for mut next in machines() {
        for (first, count) in [(0, 64), (61, 2)] {
            let patterns = next.noise(256 * usize::from(count));
            next.load(DATA, &patterns);
            let mut expected = next.hardware.core.video.patterns.clone();
            expected[256 * usize::from(first)..][..patterns.len()].copy_from_slice(&patterns);
            next.call("sprites_upload", &[("HL", DATA), ("A", first), ("B", count)]);
            assert!(next.hardware.core.video.patterns == expected);
            assert_eq!(next.get("HL"), DATA + 256 * count);
        }
    }
}

#[test]
fn sprites_start_hidden_and_are_placed_and_hidden_singly() {
    for mut next in machines() {
        next.set_registers(&[0x15], 0b0001_0100);
        next.call("sprites_init", &[]);
        assert_eq!(next.register(0x15), 0b0001_0101);
        assert!(next.hardware.core.video.sprites.iter().all(|sprite| sprite[3] == 0));

        let mirrored = next.symbol("SPRITE_MIRROR_X") << 8;
        next.call("sprite_place", &[("A", 127), ("B", 63), ("C", 200), ("DE", 300 | mirrored)]);
        next.call("sprite_place", &[("A", 5), ("B", 1), ("C", 32), ("DE", 33)]);
        assert_eq!(next.hardware.core.video.sprites[5][..4], [33, 32, 0, 0x81]);
        next.call("sprite_hide", &[("A", 5)]);
        assert_eq!(
            (next.hardware.core.video.sprites[5][3], &next.hardware.core.video.sprites[127][..4]),
            (0, &[44, 200, 0b1001, 0xBF][..])
        );
    }
}

#[test]
fn four_bit_patterns_are_loaded_and_shown_by_halves() {
    for mut next in machines() {
        for (first, count, attributes) in
            [(0, 128, [0xC0, 0x80]), (5, 3, [0xC2, 0xC0]), (127, 1, [0xFF, 0xC0])]
        {
            let patterns = next.noise(128 * usize::from(count));
            next.load(DATA, &patterns);
            let mut expected = next.hardware.core.video.patterns.clone();
            expected[128 * usize::from(first)..][..patterns.len()].copy_from_slice(&patterns);
            next.call("sprites_upload_4bit", &[("HL", DATA), ("A", first), ("B", count)]);
            assert!(next.hardware.core.video.patterns == expected);
            assert_eq!(next.get("HL"), DATA + 128 * count);

            next.call("sprite_place_4bit", &[("A", 9), ("B", first), ("C", 200), ("DE", 0x2000 + 300)]);
            assert_eq!(next.hardware.core.video.sprites[9], [44, 200, 0x21, attributes[0], attributes[1]]);
        }
    }
}
