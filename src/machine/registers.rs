//! The Next's registers, and the ports that page memory.

use super::Hardware;

const CPU_SPEED: u8 = 0x07;
const PERIPHERAL_3: u8 = 0x08;
const LAYER2_BANK: u8 = 0x12;
const MMU: u8 = 0x50;
const NO_RAM: u8 = 0xFF;

/// The layouts of the +3's mode with no ROM, in 16K banks.
const ALL_RAM: [[u8; 4]; 4] = [[0, 1, 2, 3], [4, 5, 6, 7], [4, 5, 6, 3], [4, 7, 6, 3]];

#[derive(Clone)]
pub struct Settings {
    /// As last written.
    pub(super) registers: [u8; 256],
    pub(super) selected: u8,
    pub layer2_port: u8,
    pub(super) layer2_offset: u8,
    port_7ffd: u8,
    port_dffd: u8,
    port_1ffd: u8,
    pub(super) has_paging_ports: bool,
}

impl Default for Settings {
    /// As the NEX loader leaves them.
    fn default() -> Self {
        let mut registers = [0; 256];
        // The machine and core 3.2, Layer 2's banks, what is transparent, and the frame interrupt.
        for (register, value) in [
            (0x00, 10),
            (0x01, 0x32),
            (0x12, 9),
            (0x13, 12),
            (0x14, 0xE3),
            (0x4B, 0xE3),
            (0x4C, 15),
            (0xC4, 0x81),
        ] {
            registers[register] = value;
        }
        registers[usize::from(MMU)..][..8].copy_from_slice(&[NO_RAM, NO_RAM, 10, 11, 4, 5, 0, 1]);
        // Both high bits of the ROM's number are set: 48K BASIC is the last.
        Settings {
            registers,
            selected: 0,
            layer2_port: 0,
            layer2_offset: 0,
            port_7ffd: 0x10,
            port_dffd: 0,
            port_1ffd: 4,
            has_paging_ports: true,
        }
    }
}

impl Settings {
    pub(super) fn get(&self, register: u8) -> u8 {
        self.registers[usize::from(register)]
    }

    fn set_bits(&mut self, register: u8, mask: u8, value: u8) {
        self.registers[usize::from(register)] = self.get(register) & !mask | value & mask;
    }

    pub(super) fn ties_sprite_numbers(&self) -> bool {
        self.get(0x09) & 0x10 != 0
    }

    fn map_bank(&mut self, quarter: usize, bank: Option<u8>) {
        let pages = bank.map_or([NO_RAM; 2], |bank| [bank * 2, bank * 2 + 1]);
        self.registers[usize::from(MMU) + 2 * quarter..][..2].copy_from_slice(&pages);
    }

    fn top_bank(&self) -> u8 {
        (self.port_dffd & 15) << 3 | self.port_7ffd & 7
    }
}

impl Hardware {
    pub fn read_register(&self, register: u8) -> u8 {
        let (settings, value) = (&self.settings, self.settings.get(register));
        match register {
            CPU_SPEED => (value & 3) * 0x11,
            PERIPHERAL_3 => value & 0x7F | (!settings.port_7ffd & 0x20) << 2,
            0x1E => (self.raster_line() >> 8) as u8,
            0x1F => self.raster_line() as u8,
            0x22 => value & 7,
            0x69 => value & 0x3F | (settings.layer2_port & 2) << 6 | (settings.port_7ffd & 8) << 3,
            0x8E => {
                settings.top_bank() << 4
                    | 8
                    | (settings.port_1ffd & 1) << 2
                    | settings.port_1ffd >> 1 & 2
                    | if settings.port_1ffd & 1 != 0 {
                        settings.port_1ffd >> 1 & 1
                    } else {
                        settings.port_7ffd >> 4 & 1
                    }
            }
            0xC8 => self.interrupts.status,
            _ => self.video.read_register(register, settings.get(0x43)).unwrap_or(value),
        }
    }

    #[inline(never)]
    pub fn write_register(&mut self, register: u8, value: u8) {
        match register {
            // These only tell what machine it is.
            0x00 | 0x01 | 0x0E => return,
            CPU_SPEED | 0x22 | 0x23 | 0x64 | 0xC0 | 0xC4 => self.prepare_for_new_timing(),
            _ => {}
        }
        let settings = &mut self.settings;
        settings.registers[usize::from(register)] = value;
        match register {
            PERIPHERAL_3 => settings.port_7ffd &= !(value >> 2 & 0x20),
            // The two registers share their enabling bits.
            0x22 => settings.set_bits(0xC4, 3, value & 2 | !value >> 2 & 1),
            0xC4 => settings.set_bits(0x22, 6, value & 2 | (!value & 1) << 2),
            0xC8 => self.interrupts.status &= !value,
            0x69 => {
                settings.layer2_port = settings.layer2_port & !2 | value >> 6 & 2;
                settings.port_7ffd = settings.port_7ffd & !8 | value >> 3 & 8;
            }
            0x8E => self.write_paging_register(value),
            LAYER2_BANK | 0x13 | 0x50..=0x57 => self.remap(),
            _ => {
                self.video.write_register(register, value, settings.get(0x43), settings.ties_sprite_numbers())
            }
        }
    }

    pub fn map_page(&mut self, slot: usize, page: u8) {
        self.write_register(MMU + slot as u8, page);
    }

    pub(super) fn write_layer2_port(&mut self, value: u8) {
        if value & 0x10 != 0 {
            self.settings.layer2_offset = value & 7
        } else {
            self.settings.layer2_port = value
        }
        self.remap();
    }

    pub(super) fn write_paging_port(&mut self, port: u16, value: u8) {
        let (was_all_ram, settings) = (self.settings.port_1ffd & 1 != 0, &mut self.settings);
        match port >> 12 {
            _ if !settings.has_paging_ports || settings.port_7ffd & 0x20 != 0 => return,
            0x1 => settings.port_1ffd = value,
            0x4..=0x7 => settings.port_7ffd = value,
            0xD => settings.port_dffd = value,
            _ => return,
        }
        self.follow_paging_ports(was_all_ram, true);
    }

    fn write_paging_register(&mut self, value: u8) {
        let (was_all_ram, sets_bank) = (self.settings.port_1ffd & 1 != 0, value & 8 != 0);
        let settings = &mut self.settings;
        if sets_bank {
            (settings.port_7ffd, settings.port_dffd) = (settings.port_7ffd & !7 | value >> 4 & 7, value >> 7);
        }
        if value & 4 == 0 {
            settings.port_7ffd = settings.port_7ffd & !0x10 | (value & 1) << 4;
        }
        settings.port_1ffd = (value & 3) << 1 | value >> 2 & 1;
        self.follow_paging_ports(was_all_ram, sets_bank);
    }

    fn follow_paging_ports(&mut self, was_all_ram: bool, sets_bank: bool) {
        let settings = &mut self.settings;
        let banks = if settings.port_1ffd & 1 != 0 {
            ALL_RAM[usize::from(settings.port_1ffd >> 1 & 3)].map(Some)
        } else {
            settings.map_bank(0, None);
            [
                None,
                was_all_ram.then_some(5),
                was_all_ram.then_some(2),
                (sets_bank || was_all_ram).then_some(settings.top_bank()),
            ]
        };
        for (quarter, bank) in banks.into_iter().enumerate().filter(|(_, bank)| bank.is_some()) {
            settings.map_bank(quarter, bank);
        }
        self.remap();
    }

    /// Layer 2 lies over what the MMU maps, in the first 16K or the first 48K.
    pub(super) fn remap(&mut self) {
        let settings = &self.settings;
        let (port, rom) = (settings.layer2_port, settings.port_1ffd >> 1 & 2 | settings.port_7ffd >> 4 & 1);
        let (first_bank, segment) =
            (settings.get(LAYER2_BANK + (port >> 3 & 1)) & 0x7F, usize::from(port >> 6));
        for slot in 0..8 {
            let third = if segment == 3 {
                Some(slot / 2).filter(|&third| third < 3)
            } else {
                (slot < 2).then_some(segment)
            };
            let layer2 =
                third.map(|third| (usize::from(first_bank + settings.layer2_offset) + third) * 2 + slot % 2);
            let page =
                |bit: u8| layer2.filter(|_| port & bit != 0).unwrap_or(settings.get(MMU + slot as u8).into());
            self.memory.map(slot, [page(4), page(1)], rom.into());
        }
    }
}
