//! Orders palette indices as the hardware reads them.

use super::{ImageLayout, PictureError, ScreenMode};

/// `indices` run by rows.
pub(super) fn arrange(
    indices: Vec<u8>,
    width: usize,
    height: usize,
    layout: ImageLayout,
) -> Result<Vec<u8>, PictureError> {
    match (layout.cell_side(), ScreenMode::of_picture(width, height)) {
        (Some(side), _) if !width.is_multiple_of(side) || !height.is_multiple_of(side) => {
            Err(PictureError::NotWholeCells { width, height, layout })
        }
        (Some(side), _) if layout == ImageLayout::Sprites8 => {
            Ok(cell_order(width, height, side).map(|position| indices[position]).collect())
        }
        (Some(side), _) => four_bit_cells(&indices, width, height, side),
        (None, Some(ScreenMode::Layer2At320)) => Ok(by_columns(&indices)),
        (None, Some(ScreenMode::Layer2At640)) => match indices.iter().position(|&index| index > 15) {
            Some(at) => Err(PictureError::IndexTooHigh { x: at % width, y: at / width, index: indices[at] }),
            None => Ok(by_columns(&pack_pairs(&indices))),
        },
        (None, _) => Ok(indices),
    }
}

/// Every pixel's position: cell by cell from left to right and then down, and by rows within a cell.
fn cell_order(width: usize, height: usize, side: usize) -> impl Iterator<Item = usize> {
    (0..width * height).map(move |count| {
        let (cell, within) = (count / (side * side), count % (side * side));
        let (left, top) = (cell % (width / side) * side, cell / (width / side) * side);
        (top + within / side) * width + left + within % side
    })
}

/// A cell may use any one group of 16 colours, since the program picks it with the palette offset.
fn four_bit_cells(indices: &[u8], width: usize, height: usize, side: usize) -> Result<Vec<u8>, PictureError> {
    let mut ordered = Vec::with_capacity(indices.len());
    let mut first = 0;
    for (count, position) in cell_order(width, height, side).enumerate() {
        let index = indices[position];
        if count % (side * side) == 0 {
            first = index;
        } else if index >> 4 != first >> 4 {
            return Err(PictureError::MixedCell { x: position % width, y: position / width, index, first });
        }
        ordered.push(index);
    }
    Ok(pack_pairs(&ordered))
}

/// The low four bits of each, the left pixel high.
fn pack_pairs(indices: &[u8]) -> Vec<u8> {
    indices.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1] & 15).collect()
}

/// Turns 256 rows of 320 bytes into 320 columns.
fn by_columns(rows: &[u8]) -> Vec<u8> {
    (0..rows.len()).map(|offset| rows[offset % 256 * 320 + offset / 256]).collect()
}
