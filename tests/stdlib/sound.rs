//! The AY chips.

use super::next::machines;

#[test]
fn all_three_chips_start_silent_and_other_settings_stay() {
    for mut next in machines() {
        next.set_registers(&[0x06], 0xAB);
        next.set_registers(&[0x08], 0xD0);
        next.call("ay_init", &[]);
        assert_eq!((next.register(0x06), next.register(0x08)), (0xA9, 0xD2));
        assert!(next.hardware.ay.iter().all(|chip| chip[7..11] == [0x38, 0, 0, 0]));
    }
}

#[test]
fn each_of_nine_channels_plays_and_stops_alone() {
    for mut next in machines() {
        next.call("ay_init", &[]);
        let mut expected = next.hardware.ay;
        for number in 0..9 {
            let (chip, channel) = (usize::from(number / 3), usize::from(number % 3));
            next.call("ay_tone", &[("A", number), ("DE", 0xA10 + number), ("B", 15)]);
            next.call("ay_write", &[("A", 13), ("E", number)]);
            expected[chip][2 * channel..][..2].copy_from_slice(&[0x10 + number as u8, 0x0A]);
            (expected[chip][8 + channel], expected[chip][13]) = (15, number as u8);
            assert_eq!(next.hardware.ay, expected);
        }
        next.call("ay_silence", &[("A", 4)]);
        expected[1][9] = 0;
        assert_eq!(next.hardware.ay, expected);
    }
}

#[test]
fn every_note_has_the_nearest_period() {
    for mut next in machines() {
        for note in 21..=127 {
            let hertz = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
            let period = (1_750_000.0 / 16.0 / hertz).round() as u16;
            assert_eq!(next.call("ay_note", &[("A", note)]).get("DE"), period, "note {note}");
        }
    }
}
