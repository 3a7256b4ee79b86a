//! Cells of 8x8, and the eight ways in which the hardware can show one.

/// Pixels by rows.
pub(super) type Cell<T> = [T; 64];

/// How a place on the screen leads to a pixel of the tile: the flips come first, and then the swap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Turn {
    pub flip_x: bool,
    pub flip_y: bool,
    pub swap: bool,
}

impl Turn {
    /// No turn first, and mirrors before rotations.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self { flip_x: bits & 1 != 0, flip_y: bits & 2 != 0, swap: bits & 4 != 0 })
    }

    pub fn inverse(self) -> Self {
        if self.swap { Self { flip_x: self.flip_y, flip_y: self.flip_x, swap: true } } else { self }
    }

    /// Where the pixel that shows at `x`, `y` comes from.
    pub fn source(self, (x, y): (usize, usize), (width, height): (usize, usize)) -> (usize, usize) {
        let (x, y) =
            (if self.flip_x { width - 1 - x } else { x }, if self.flip_y { height - 1 - y } else { y });
        if self.swap { (y, x) } else { (x, y) }
    }

    pub fn apply<T: Copy>(self, cell: &Cell<T>) -> Cell<T> {
        std::array::from_fn(|at| {
            let (x, y) = self.source((at % 8, at / 8), (8, 8));
            cell[y * 8 + x]
        })
    }

    /// Bits 3 to 1 of a map's attribute. The hardware's rotation includes a flip of x.
    pub fn attribute(self) -> u8 {
        u8::from(self.flip_x != self.swap) << 3 | u8::from(self.flip_y) << 2 | u8::from(self.swap) << 1
    }
}
