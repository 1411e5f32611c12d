//! The inputs of a family's programs: columns of points, and parameters that are shared or vary by point.

use crate::math::matrix::Short;

/// The parameters that vary from point to point, a bit for each. The last bit stands for all the rest too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Varying(u64);

impl Varying {
    /// Every point has the same parameters.
    pub const NONE: Self = Self(0);

    /// The parameters at these positions.
    pub fn at(positions: impl IntoIterator<Item = usize>) -> Self {
        Self(positions.into_iter().fold(0, |bits, position| bits | Self::bit(position)))
    }

    /// The parameters that have more than one value.
    pub fn of(parameters: &[&[f64]]) -> Self {
        Self::at((0..parameters.len()).filter(|&i| parameters[i].len() > 1))
    }

    pub(super) fn includes(self, position: usize) -> bool {
        self.0 & Self::bit(position) != 0
    }

    fn bit(position: usize) -> u64 {
        1 << position.min(63)
    }
}

/// A program's inputs: these columns, then each parameter as a value for all points.
pub fn with_parameters<'a>(columns: &[&'a [f64]], p: &'a [f64]) -> Short<&'a [f64]> {
    columns.iter().copied().chain(p.chunks(1)).collect()
}

/// The part of a column, of length 1 or more, that belongs to `len` points from `start`.
pub fn piece(column: &[f64], start: usize, len: usize) -> &[f64] {
    if column.len() == 1 {
        column
    } else {
        &column[start..start + len]
    }
}

/// Whether any parameter varies from point to point.
pub(super) fn any_varies(parameters: &[&[f64]]) -> bool {
    Varying::of(parameters) != Varying::NONE
}
