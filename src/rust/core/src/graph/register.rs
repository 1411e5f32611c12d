//! The three kinds of register, and where each lies in the memory of a run.

use crate::math::dispatch::tile_lanes;
use crate::math::vector::MOST_LANES;

/// The points in a block.
pub(super) const BLOCK: usize = 4 * MOST_LANES;

/// The numbers in a register of the setup: enough for any narrow tile.
pub(super) const SETUP: usize = 16;

/// What a register holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A number that is the same for all points.
    Setup,
    /// The points of one tile. Each tile uses the same memory, which so stays in the first-level cache.
    Tile,
    /// The points of a whole block: an input, an output, or what passes from one task to the next.
    Column,
}

/// The position of a register's first number, which is even, plus 1 if it is a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Register(u32);

impl Register {
    /// A new register at the end of a memory of this `size`, which grows.
    pub fn append(kind: Kind, size: &mut usize) -> Self {
        let register = Self(*size as u32 + u32::from(kind == Kind::Column));
        *size += match kind {
            Kind::Setup => SETUP,
            Kind::Tile => tile_lanes(),
            // Were it a power of 2, the columns of a tile would crowd into a few sets of the cache.
            Kind::Column => BLOCK + MOST_LANES / 2,
        };
        register
    }

    pub fn is_column(self) -> bool {
        self.0 % 2 == 1
    }

    /// The position of its first number.
    pub fn first(self) -> usize {
        self.0 as usize & !1
    }
}

/// Where the registers of one tile are.
#[derive(Clone, Copy)]
pub(super) struct Addresses([*mut f64; 2]);

impl Addresses {
    /// Those of the tile that starts at this point of the block.
    #[inline(always)]
    pub fn new(memory: *mut f64, start: usize) -> Self {
        Self([memory, memory.wrapping_add(start).wrapping_sub(1)])
    }

    #[inline(always)]
    pub fn of(&self, register: Register) -> *mut f64 {
        self.0[usize::from(register.is_column())].wrapping_add(register.0 as usize)
    }
}
