//! A sjasmplus device: pages of memory behind a map of slots.

use crate::output::spectrum_ram;
use crate::program::DeviceModel;

/// What happens when bytes run past the end of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    None,
    Warn,
    Refuse,
    /// The slot takes the next page, and the address goes back to its start.
    Wrap,
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub page: usize,
    pub guard: Guard,
    /// By the source, and not only from the start.
    pub was_mapped: bool,
}

pub struct Device {
    pub model: DeviceModel,
    pub slots: Vec<Slot>,
    pub current_slot: usize,
    /// `None` starts with zeros in place of a Spectrum's system variables.
    pub ramtop: Option<u16>,
    /// By page, and empty where that is all zeros: clearing a whole Next takes longer than a small build.
    pages: Vec<Vec<u8>>,
    /// By page: whether the source has put bytes there.
    is_written: Vec<bool>,
    /// One bit for each bank that holds a section.
    kept_banks: u128,
    /// 2³² divided by the size of a page, rounded up: every label needs its slot, and dividing is slow.
    per_page: u64,
}

impl Device {
    pub fn new(model: DeviceModel, ramtop: Option<u16>) -> Device {
        let slots: Vec<Slot> = model
            .initial_pages
            .iter()
            .map(|&page| Slot { page, guard: Guard::None, was_mapped: false })
            .collect();
        Device {
            current_slot: slots.len() - 1,
            slots,
            ramtop: ramtop.filter(|_| model.takes_ramtop()),
            is_written: vec![false; model.page_count],
            per_page: (1u64 << 32).div_ceil(model.page_size as u64),
            model,
            pages: Vec::new(),
            kept_banks: 0,
        }
    }

    #[inline]
    pub fn slot_of(&self, address: u16) -> usize {
        ((u64::from(address) * self.per_page) >> 32) as usize
    }

    /// Where an address is in memory, under the current map.
    pub fn offset_of(&self, address: u16) -> usize {
        self.slots[self.slot_of(address)].page * self.model.page_size
            + usize::from(address) % self.model.page_size
    }

    /// They are made only once something needs them.
    fn pages(&mut self) -> &mut [Vec<u8>] {
        if self.pages.is_empty() {
            self.pages = vec![Vec::new(); self.model.page_count];
            let contents = self.ramtop.map(spectrum_ram::initial_memory).unwrap_or_default();
            for (bytes, &page) in contents.chunks(self.model.page_size).zip(&self.model.initial_pages) {
                self.pages[page] = bytes.to_vec();
            }
        }
        &mut self.pages
    }

    /// Bytes from an offset into memory.
    pub fn copy(&mut self, offset: usize, length: usize) -> Vec<u8> {
        self.gather(length, |_, done| offset + done)
    }

    /// `offset_of` says where the byte after so many is.
    fn gather(&mut self, length: usize, offset_of: impl Fn(&Device, usize) -> usize) -> Vec<u8> {
        let (mut bytes, size) = (Vec::with_capacity(length), self.model.page_size);
        while bytes.len() < length {
            let offset = offset_of(self, bytes.len());
            let end = length.min(bytes.len() + size - offset % size);
            let stored = self.pages()[offset / size].get(offset % size..).unwrap_or_default();
            bytes.extend_from_slice(&stored[..stored.len().min(end - bytes.len())]);
            bytes.resize(end, 0);
        }
        bytes
    }

    /// The bytes lie within one page.
    pub fn store(&mut self, offset: usize, bytes: &[u8]) {
        let size = self.model.page_size;
        self.is_written[offset / size] = true;
        let page = &mut self.pages()[offset / size];
        page.resize(size, 0);
        page[offset % size..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn keep_even_zeros(&mut self, offsets: std::ops::Range<usize>) {
        if !offsets.is_empty() {
            (offsets.start / 0x4000..offsets.end.div_ceil(0x4000))
                .for_each(|bank| self.kept_banks |= 1 << bank);
        }
    }

    /// Whether a section, or anything but zeros, was stored in a 16K bank of the Next.
    pub fn uses_bank(&self, bank: u8) -> bool {
        let first = usize::from(bank) * 2;
        let has_bytes = |page: usize| self.pages[page].iter().fold(0, |all, byte| all | byte) != 0;
        (first..first + 2).any(|page| {
            self.is_written.get(page) == Some(&true) && (self.kept_banks >> bank & 1 != 0 || has_bytes(page))
        })
    }

    /// Bytes as the Z80 would see them, up to the end of its addresses.
    pub fn read(&mut self, start: u16, length: usize) -> Vec<u8> {
        let length = length.min(0x10000 - usize::from(start));
        self.gather(length, |device, done| device.offset_of(start + done as u16))
    }
}

#[test]
fn every_address_finds_its_slot_whatever_the_size() {
    for page_size in [0x100, 0x101, 0x300, 0x2000, 0x5555, 0xFFFF, 0x10000] {
        let device =
            Device::new(DeviceModel { page_size, ..DeviceModel::built_in("NOSLOT64K").unwrap() }, None);
        assert!((0..=u16::MAX).all(|address| device.slot_of(address) == usize::from(address) / page_size));
    }
}
