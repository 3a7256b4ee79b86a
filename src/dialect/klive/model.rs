//! The machines that `.model` names.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    Spectrum48,
    Spectrum128,
    SpectrumPlus3,
    #[default]
    Next,
}

impl Model {
    pub const NAMES: [(&str, Model); 4] = [
        ("Spectrum48", Model::Spectrum48),
        ("Spectrum128", Model::Spectrum128),
        ("SpectrumP3", Model::SpectrumPlus3),
        ("Next", Model::Next),
    ];

    pub fn is_next(self) -> bool {
        self == Model::Next
    }

    pub fn bank_count(self) -> u8 {
        match self {
            Model::Spectrum48 => 0,
            Model::Spectrum128 | Model::SpectrumPlus3 => 8,
            Model::Next => crate::output::nex::BANK_COUNT,
        }
    }
}
