//! A Z80N cross-assembler for the ZX Spectrum Next.
