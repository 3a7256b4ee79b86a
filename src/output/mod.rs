//! File formats, as pure functions between values and bytes.

pub mod hx20;
pub mod intel_hex;
pub mod nex;
pub mod plus3dos;
pub mod sna;
pub mod spectrum_ram;
pub mod tap;
pub mod xex;
