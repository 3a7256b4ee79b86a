//! Orders palette indices as the hardware reads them.

use std::borrow::Cow;

use super::{PictureError, ScreenMode};

/// `indices` run by rows.
pub(super) fn as_layer2(indices: &[u8], width: usize, height: usize) -> Result<Cow<'_, [u8]>, PictureError> {
    match ScreenMode::of_picture(width, height) {
        Some(ScreenMode::Layer2At320) => Ok(by_columns(indices).into()),
        Some(ScreenMode::Layer2At640) => match indices.iter().position(|&index| index > 15) {
            Some(at) => Err(PictureError::IndexTooHigh { x: at % width, y: at / width, index: indices[at] }),
            None => Ok(by_columns(&pack_pairs(indices)).into()),
        },
        _ => Ok(indices.into()),
    }
}

/// Every pixel's position: cell by cell from left to right and then down, and by rows within a cell.
pub(super) fn cell_order(width: usize, height: usize, side: usize) -> impl Iterator<Item = usize> {
    (0..width * height).map(move |count| {
        let (cell, within) = (count / (side * side), count % (side * side));
        let (left, top) = (cell % (width / side) * side, cell / (width / side) * side);
        (top + within / side) * width + left + within % side
    })
}

/// The low four bits of each, the left pixel high.
pub(super) fn pack_pairs(indices: &[u8]) -> Vec<u8> {
    indices.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1] & 15).collect()
}

/// Turns 256 rows of 320 bytes into 320 columns.
fn by_columns(rows: &[u8]) -> Vec<u8> {
    (0..rows.len()).map(|offset| rows[offset % 256 * 320 + offset / 256]).collect()
}
