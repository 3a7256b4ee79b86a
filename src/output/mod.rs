//! File formats, as pure functions between values and bytes.

pub mod depfile;
pub mod hobeta;
pub mod hx20;
pub mod intel_hex;
pub mod nex;
pub mod plus3dos;
pub mod sna;
pub mod spectrum_image;
pub mod spectrum_ram;
pub mod tap;
pub mod tape_loader;
pub mod trd;
pub mod xex;
pub mod zx0;

/// Settings for a property test that tries the same cases on every run.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(0x4E45_5854), failure_persistence: None, ..Config::default() }
}
