//! From Windows-1251 to the DOS code page 866, as sjasmplus converts.

/// The letters keep their meaning. The other characters are dealt out, in order, to the codes that are left.
pub fn to_dos_866(byte: u8) -> u8 {
    const CAPITAL_IO: u8 = 0xA8;
    const SMALL_IO: u8 = 0xB8;
    match byte {
        ..0x80 => byte,
        0x80..CAPITAL_IO => byte + 0x30,
        CAPITAL_IO => 0xF0,
        0xA9..=0xB0 => byte + 0x2F,
        0xB1..SMALL_IO => byte + 0x41,
        SMALL_IO => 0xF1,
        0xB9..0xBF => byte + 0x40,
        0xBF => b' ',
        0xC0..0xF0 => byte - 0x40,
        0xF0.. => byte - 0x10,
    }
}
