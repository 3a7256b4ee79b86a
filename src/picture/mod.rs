//! Pictures and palettes, from the files that artists save to the bytes that the Next shows.
//!
//! - [`load_screen`]: a loading screen, for `.savenex screen` and `output_nex_screen`.
//! - [`load_palette`]: a palette, for `.savenex palette` and `.includepalette`.
//! - [`cut_image`]: the bytes of `.includeimage`.
//! - [`load_screen_as_sjasmplus`] and [`load_palette_as_sjasmplus`]: `SAVENEX SCREEN BMP` and `PALETTE BMP`.
//!
//! Each takes a file's bytes and its name, of which only the ending matters. No message names the file.

mod arrange;
mod bmp;
mod decode;
mod error;
mod image;
mod layout;
mod load;
mod mode;
mod palette;
mod png;
mod raw;
mod reduce;
mod screen;
#[cfg(test)]
mod tests;

pub use error::PictureError;
pub use layout::ImageLayout;
pub use load::{cut_image, load_palette, load_palette_as_sjasmplus, load_screen, load_screen_as_sjasmplus};
pub use mode::ScreenMode;
pub use palette::{Colour, Palette};
pub use reduce::Quantised;
