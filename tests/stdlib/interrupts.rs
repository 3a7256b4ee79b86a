//! Interrupt mode 2 and the line interrupt.

use super::next::{DATA, machines};

#[test]
fn any_vector_leads_to_the_handler() {
    for mut next in machines() {
        for page in [0xB0, 0xFD] {
            next.set_registers(&[0xC0], 0xEB);
            next.call("im2_init", &[("A", page), ("HL", DATA + 0x123)]);
            assert_eq!((next.get("I"), next.register(0xC0)), (page, 0x08));
            assert_eq!(next.cpu.registers().interrupt_mode, hg80::InterruptMode::Mode2);
            for vector in next.bytes(page << 8, 257).windows(2) {
                let target = u16::from_le_bytes([vector[0], vector[1]]);
                assert_eq!(next.bytes(target, 3), [0xC3, 0x23, 0xA1]);
                assert!((257..=510).contains(&(target - (page << 8))));
            }
        }
    }
}

#[test]
fn the_line_interrupt_takes_nine_bits_with_or_without_the_ulas() {
    for mut next in machines() {
        let alone = next.symbol("LINE_INTERRUPT_NO_ULA");
        for (line, others, expected) in [(192, alone, [0b110, 192]), (300, 0, [0b011, 44])] {
            next.call("line_interrupt_start", &[("HL", line), ("A", others)]);
            assert_eq!([next.register(0x22), next.register(0x23)], expected);
        }
        next.call("line_interrupt_stop", &[]);
        assert_eq!(next.register(0x22), 0);
    }
}
