//! A loading screen as it was read from a file.

use super::{Palette, Quantised, ScreenMode};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadedScreen {
    pub mode: ScreenMode,
    /// [`ScreenMode::size`] bytes, as a NEX file stores them.
    pub pixels: Vec<u8>,
    /// The file's own palette. Only a mode that takes one has one.
    pub palette: Option<Palette>,
    /// The HiRes ink, if the file gives it: the default for the directive's `N`.
    pub ink: Option<u8>,
    /// To be reported as a warning.
    pub quantised: Option<Quantised>,
}
