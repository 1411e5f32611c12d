//! A value with its first and second derivatives.

use super::matrix::{Short, Symmetric};

/// A function of several variables at one point.
#[derive(Clone, Debug, Default)]
pub struct Jet {
    /// Its value.
    pub value: f64,
    /// Its first derivatives.
    pub gradient: Short<f64>,
    /// Its second derivatives.
    pub hessian: Symmetric,
}

impl Jet {
    /// The jet whose value, gradient and lower triangle of the Hessian, by rows, are `plane(0)`,
    /// `plane(1)` and so on.
    pub fn from_planes(variables: usize, plane: impl Fn(usize) -> f64) -> Self {
        let hessian = Symmetric::from_fn(variables, |i, j| plane(1 + variables + i * (i + 1) / 2 + j));
        Self { value: plane(0), gradient: (1..=variables).map(plane).collect(), hessian }
    }

    /// A number that depends on none of the variables.
    pub fn constant(value: f64, variables: usize) -> Self {
        Self::from_planes(variables, |plane| if plane == 0 { value } else { 0.0 })
    }

    /// This plus `factor` × `other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let entry = |i: usize, j: usize| self.hessian[(i, j)] + factor * other.hessian[(i, j)];
        Self {
            value: self.value + factor * other.value,
            gradient: self.gradient.iter().zip(&other.gradient).map(|(a, b)| a + factor * b).collect(),
            hessian: Symmetric::from_fn(self.gradient.len(), entry),
        }
    }

    /// A function of this one, given its value, its slope, and its second derivative over its slope
    /// squared. In that form nothing overflows where the slope is tiny or huge.
    pub fn through(&self, [value, slope, bend]: [f64; 3]) -> Self {
        let gradient: Short<f64> = self.gradient.iter().map(|inner| slope * inner).collect();
        let entry = |i: usize, j: usize| slope * self.hessian[(i, j)] + bend * gradient[i] * gradient[j];
        Self { value, hessian: Symmetric::from_fn(gradient.len(), entry), gradient }
    }

    /// Its logarithm.
    pub fn ln(&self) -> Self {
        self.through([self.value.ln(), self.value.recip(), -1.0])
    }
}
