//! What the CPU's bus leads to.

use std::sync::Arc;

use hg80::{Host, Z80nCommand};
use rustc_hash::FxHashMap;

use super::dma::Dma;
use super::interrupts::Interrupts;
use super::memory::{Memory, Spot};
use super::registers::Settings;
use super::video::Video;

/// A read or a write of a watched byte.
#[derive(Clone, Copy)]
pub struct Touch {
    pub watch: usize,
    pub address: u16,
    pub is_write: bool,
}

/// The place that the address has to lead to, if that matters, and the watch's number.
type Watch = (Option<Spot>, usize);

/// The bytes whose use is to be noted. Each is known by its address, and perhaps its page.
pub struct Watches {
    /// Bit 0 if any page is watched for reads at that address, and bit 1 for writes.
    interest: Box<[u8; 0x10000]>,
    watches: FxHashMap<(u16, bool), Vec<Watch>>,
}

impl Default for Watches {
    fn default() -> Self {
        Watches { interest: Box::new([0; 0x10000]), watches: FxHashMap::default() }
    }
}

impl Watches {
    pub fn add(&mut self, address: u16, spot: Option<Spot>, is_write: bool, watch: usize) {
        self.interest[usize::from(address)] |= 1 << u8::from(is_write);
        self.watches.entry((address, is_write)).or_default().push((spot, watch));
    }
}

#[derive(Clone)]
pub struct Hardware {
    pub memory: Memory,
    pub settings: Settings,
    pub video: Video,
    pub(super) dma: Dma,
    pub(super) interrupts: Interrupts,
    /// Up to the start of the instruction under way.
    pub tstates: u64,
    pub watches: Arc<Watches>,
    pub touches: Vec<Touch>,
    pub has_taken_interrupt: bool,
}

impl Hardware {
    pub fn new(rom: &[u8]) -> Hardware {
        let mut hardware = Hardware {
            memory: Memory::new(rom),
            settings: Settings::default(),
            video: Video::default(),
            dma: Dma::default(),
            interrupts: Interrupts::default(),
            tstates: 0,
            watches: Arc::default(),
            touches: Vec::new(),
            has_taken_interrupt: false,
        };
        hardware.remap();
        hardware
    }

    pub(super) fn restore(&mut self, other: &Hardware) {
        self.memory.restore(&other.memory);
        (self.settings, self.dma, self.interrupts) =
            (other.settings.clone(), other.dma.clone(), other.interrupts);
        self.video.clone_from(&other.video);
        self.tstates = other.tstates;
    }

    #[cold]
    fn note_touch(&mut self, address: u16, is_write: bool) {
        let here = self.memory.spot(address, is_write);
        let watches = self.watches.watches.get(&(address, is_write)).into_iter().flatten();
        let touched = watches.filter(|(spot, _)| spot.is_none_or(|spot| spot == here));
        self.touches.extend(touched.map(|&(_, watch)| Touch { watch, address, is_write }));
    }
}

impl Host for Hardware {
    #[inline]
    fn read(&mut self, address: u16, _: u32) -> u8 {
        if self.watches.interest[usize::from(address)] & 1 != 0 {
            self.note_touch(address, false);
        }
        self.memory.read(address)
    }

    #[inline]
    fn fetch(&mut self, address: u16, _: u32) -> u8 {
        self.memory.read(address)
    }

    #[inline]
    fn write(&mut self, address: u16, value: u8, _: u32) {
        if self.watches.interest[usize::from(address)] & 2 != 0 {
            self.note_touch(address, true);
        }
        self.memory.write(address, value);
    }

    #[inline(never)]
    fn input(&mut self, port: u16, _: u32) -> u8 {
        match port.to_be_bytes() {
            [0x24, 0x3B] => self.settings.selected,
            [0x25, 0x3B] => self.read_register(self.settings.selected),
            [0x12, 0x3B] => self.settings.layer2_port,
            // No sprites have collided.
            [0x30, 0x3B] => 0,
            [_, 0x6B | 0x0B] => self.dma.read(),
            _ => 0xFF,
        }
    }

    #[inline(never)]
    fn output(&mut self, port: u16, value: u8, _: u32) {
        match port.to_be_bytes() {
            [0x24, 0x3B] => self.settings.selected = value,
            [0x25, 0x3B] => self.write_register(self.settings.selected, value),
            [0x12, 0x3B] => self.write_layer2_port(value),
            [0x30, 0x3B] => self.video.select_sprite_by_port(value, self.settings.ties_sprite_numbers()),
            [_, 0x57] => self.video.write_attribute_by_port(value, self.settings.ties_sprite_numbers()),
            [_, 0x5B] => self.video.write_pattern(value),
            [_, low @ (0x6B | 0x0B)] => self.write_dma(value, low == 0x0B),
            _ if port & 3 == 1 => self.write_paging_port(port, value),
            _ => {}
        }
    }

    fn interrupt_vector(&mut self) -> u8 {
        self.has_taken_interrupt = true;
        self.acknowledge_interrupt()
    }

    #[inline]
    fn z80n_command(&mut self, command: Z80nCommand, data: u16) {
        if command == Z80nCommand::NextRegWrite {
            self.write_register((data >> 8) as u8, data as u8);
        }
    }
}
