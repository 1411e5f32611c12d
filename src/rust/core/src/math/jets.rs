//! Many values at once, each with its derivatives.

use super::jet::Jet;
use super::special::jet_planes;

/// How many derivatives are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// None.
    Value,
    /// The first.
    Gradient,
    /// The first and the second.
    Hessian,
}

impl Order {
    /// How many numbers a function of this many variables has.
    pub fn planes(self, variables: usize) -> usize {
        match self {
            Self::Value => 1,
            Self::Gradient => 1 + variables,
            Self::Hessian => jet_planes(variables),
        }
    }
}

/// A function of one number at a point: its value, its slope, and its second derivative over its slope.
pub type Expansion = [f64; 3];

/// The exponential.
pub fn exponential(x: f64) -> Expansion {
    let value = x.exp();
    [value, value, 1.0]
}

/// The logarithm of the size.
pub fn logarithm(x: f64) -> Expansion {
    [x.abs().ln(), x.recip(), -x.recip()]
}

/// Functions of the same variables. They are stored by planes, in the order of [`Jet::from_planes`], and each
/// plane has a number for each function.
#[derive(Clone, Debug)]
pub struct Jets {
    len: usize,
    variables: usize,
    order: Order,
    planes: Vec<f64>,
}

impl Jets {
    /// Numbers that depend on none of the variables.
    pub fn constant(mut values: Vec<f64>, variables: usize, order: Order) -> Self {
        let (len, variables) = (values.len(), if order == Order::Value { 0 } else { variables });
        values.resize(len * order.planes(variables), 0.0);
        Self { len, variables, order, planes: values }
    }

    /// Other such numbers, with the derivatives that these have.
    pub fn like(&self, values: Vec<f64>) -> Self {
        Self::constant(values, self.variables, self.order)
    }

    /// The values.
    pub fn values(&self) -> &[f64] {
        self.plane(0)
    }

    /// The derivatives by variable i.
    pub fn slopes(&self, i: usize) -> &[f64] {
        self.plane(1 + i)
    }

    /// The second derivatives by variables i and j.
    pub fn curvatures(&self, i: usize, j: usize) -> &[f64] {
        self.plane(1 + self.variables + i.max(j) * (i.max(j) + 1) / 2 + i.min(j))
    }

    /// The plane with this number.
    pub fn plane(&self, number: usize) -> &[f64] {
        &self.planes[number * self.len..][..self.len]
    }

    /// Every plane, to be written.
    pub fn planes_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.planes.chunks_mut(self.len.max(1))
    }

    /// The values, to be written. The derivatives stay.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.planes[..self.len]
    }

    /// Which derivatives it has.
    pub fn order(&self) -> Order {
        self.order
    }

    /// Function i alone. It must have second derivatives.
    pub fn jet(&self, i: usize) -> Jet {
        Jet::from_planes(self.variables, |plane| self.plane(plane)[i])
    }

    /// Makes function i a constant.
    pub fn set_constant(&mut self, i: usize, value: f64) {
        self.planes_mut().for_each(|plane| plane[i] = 0.0);
        self.planes[i] = value;
    }

    /// Makes function i that of `other`.
    pub fn copy(&mut self, i: usize, other: &Self) {
        self.planes_mut().enumerate().for_each(|(number, plane)| plane[i] = other.plane(number)[i]);
    }

    /// These plus `factor` × `other`.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.planes.iter_mut().zip(&other.planes).for_each(|(sum, term)| *sum += factor * term);
        self
    }

    /// A function of each, which `function` expands at its position and value. A result that is not finite,
    /// or has no slope, is a constant even where the derivatives of its argument are lost.
    pub fn through(mut self, function: impl Fn(usize, f64) -> Expansion) -> Self {
        let (len, variables) = (self.len, self.variables);
        let (values, derivatives) = self.planes.split_at_mut(len);
        let expand = |(i, value): (usize, &mut f64)| {
            let [result, slope, bend] = function(i, *value);
            *value = result;
            [if result.is_finite() { slope } else { 0.0 }, bend]
        };
        let factors: Vec<[f64; 2]> = values.iter_mut().enumerate().map(expand).collect();
        let times = |slope: f64, derivative: f64| if slope == 0.0 { 0.0 } else { slope * derivative };
        let (gradient, hessian) = derivatives.split_at_mut(variables * len);
        for ((i, j), plane) in pairs(variables).zip(hessian.chunks_mut(len.max(1))) {
            for (k, (entry, &[slope, bend])) in plane.iter_mut().zip(&factors).enumerate() {
                // In this order nothing overflows where the slope is tiny or huge.
                let outer = (slope * gradient[i * len + k]) * (bend * gradient[j * len + k]);
                *entry = if slope == 0.0 { 0.0 } else { slope * *entry + outer };
            }
        }
        for plane in gradient.chunks_mut(len.max(1)) {
            plane.iter_mut().zip(&factors).for_each(|(entry, factor)| *entry = times(factor[0], *entry));
        }
        self
    }

    /// Adds to each Hessian `factor` × the symmetric product ab′ + ba′ of the gradients of `a` and `b`.
    pub fn add_outer_product(&mut self, factor: impl Fn(usize) -> f64, a: &Self, b: &Self) {
        let variables = self.variables;
        for ((i, j), plane) in pairs(variables).zip(self.planes_mut().skip(1 + variables)) {
            for (k, entry) in plane.iter_mut().enumerate() {
                let scale = factor(k);
                *entry += scale * a.slopes(i)[k] * b.slopes(j)[k] + scale * a.slopes(j)[k] * b.slopes(i)[k];
            }
        }
    }
}

/// The positions in the lower triangle of a Hessian, by rows.
pub fn pairs(variables: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..variables).flat_map(|i| (0..=i).map(move |j| (i, j)))
}
