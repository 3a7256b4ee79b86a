//! The machines whose memory a source can assemble into.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Spectrum48,
    /// The 128K Spectrum and its larger clones.
    Spectrum128,
    Next,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceModel {
    pub name: String,
    pub machine: Machine,
    pub page_size: usize,
    pub page_count: usize,
    pub initial_pages: Vec<usize>,
}

impl DeviceModel {
    pub const NAMES: [&str; 10] = [
        "ZXSPECTRUM48",
        "ZXSPECTRUM128",
        "ZXSPECTRUM256",
        "ZXSPECTRUM512",
        "ZXSPECTRUM1024",
        "ZXSPECTRUM2048",
        "ZXSPECTRUM4096",
        "ZXSPECTRUM8192",
        "ZXSPECTRUMNEXT",
        "NOSLOT64K",
    ];

    pub fn built_in(name: &str) -> Option<DeviceModel> {
        let index = Self::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        let (machine, page_size, page_count, pages): (_, _, _, &[usize]) = match index {
            0 => (Machine::Spectrum48, 0x4000, 4, &[0, 1, 2, 3]),
            1..=7 => (Machine::Spectrum128, 0x4000, 4 << index, &[7, 5, 2, 0]),
            8 => (Machine::Next, 0x2000, 224, &[14, 15, 10, 11, 4, 5, 0, 1]),
            _ => (Machine::Other, 0x10000, 32, &[0]),
        };
        Some(DeviceModel {
            name: Self::NAMES[index].into(),
            machine,
            page_size,
            page_count,
            initial_pages: pages.into(),
        })
    }

    pub fn size(&self) -> usize {
        self.page_size * self.page_count
    }

    /// Whether its memory is numbered in the Next's banks.
    pub fn has_banks(&self) -> bool {
        matches!(self.machine, Machine::Next | Machine::Spectrum128)
    }

    pub fn takes_ramtop(&self) -> bool {
        matches!(self.machine, Machine::Spectrum48 | Machine::Spectrum128)
    }
}
