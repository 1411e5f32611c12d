//! The box that a minimisation keeps to, and how distances are measured within it.

use super::collinear::Collinear;
use super::tuning::{EXTREME_SHARE, ROUNDING_DISTANCE, SCALE_LIMIT, SHAPE_LIMIT, THRESHOLD_LIMIT};
use crate::math::jet::Jet;
use crate::math::matrix::Short;
use std::sync::Arc;

/// How far a parameter can sensibly go, and how it moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scaling {
    /// It has no unit, and is usually near 1.
    Shape,
    /// It may be astronomically large or small.
    Scale,
    /// It moves additively within a unit of 0, and by factors beyond.
    Rate,
    /// It moves by the logarithm of its distance below the upper end of its range, which is finite and open.
    Threshold {
        /// A large distance.
        span: f64,
    },
    /// A regression coefficient. It moves additively.
    Coefficient {
        /// Its column's root mean square over its spread. The objective's curvature by the coefficient
        /// alone is the square of this times what it is once the intercept follows.
        inflation: f64,
    },
}

/// One parameter, as the optimiser sees it.
#[derive(Clone, Copy, Debug)]
pub struct Dimension {
    /// The ends of its range, which may be infinite.
    pub range: [f64; 2],
    /// Whether each end is itself allowed.
    pub closed: [bool; 2],
    /// How it moves.
    pub scaling: Scaling,
    /// The value at which it drops out and leaves a smaller problem, if there is one.
    pub neutral: Option<f64>,
    /// Whether starts are scattered over it, rather than setting it from the others.
    pub is_scattered: bool,
}

/// The parameters that are replaced, as coordinates, by invariants, and so follow them.
///
/// An invariant is a function of the parameters that the objective pins down well, so that it hardly changes
/// along a ridge. For a fit the two invariants are the logit of the cdf at the two ends of the data.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reparameterisation {
    /// The one that sets the gap between the two invariants.
    pub spread: Option<usize>,
    /// The one that sets the last invariant.
    pub centre: Option<usize>,
    /// How many invariants they can meet exactly, counting from the last.
    pub exact: usize,
}

/// What the owner of an objective knows of its shape.
pub trait Geometry: Send + Sync {
    /// The number of observations, each of which adds about 1 to the curvature.
    fn observations(&self) -> f64;

    /// A change of the parameter at `position` that is neither negligible nor huge, for one that is not
    /// measured by its logarithm.
    fn unit(&self, position: usize, p: &[f64]) -> f64;

    /// The coefficients whose columns are nearly combinations of one another, if there are any.
    fn collinear(&self) -> Option<&Collinear> {
        None
    }

    /// The parameters that follow invariants. If none does, the methods below are never called.
    fn reparameterisation(&self) -> Reparameterisation {
        Reparameterisation::default()
    }

    /// The two invariants at `p`.
    fn invariants(&self, _p: &[f64]) -> Vec<f64> {
        Vec::new()
    }

    /// The last `count` invariants, with their derivatives.
    fn invariant_jets(&self, _count: usize, _p: &[f64]) -> Vec<Jet> {
        Vec::new()
    }

    /// Moves the parameters that follow invariants, so that the last one or two invariants have these
    /// `values`. `confine` must be applied after each change.
    fn meet_invariants(&self, _values: &[f64], _p: &mut [f64], _confine: &dyn Fn(&mut [f64])) {}
}

/// The values that one parameter may take. Equal ends fix it.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The least.
    pub lower: f64,
    /// The greatest.
    pub upper: f64,
    /// For each end, whether it is a true end (of the range, or one that the caller set) rather than
    /// the edge of the box, where the search stops on the way to a limit.
    pub closed: [bool; 2],
}

/// Parameters, and the bounds on them.
#[derive(Clone)]
pub struct Space {
    dimensions: Arc<[Dimension]>,
    bounds: Vec<Bounds>,
    geometry: Arc<dyn Geometry>,
}

impl Dimension {
    /// Whether it can come as close to 0 as it likes but never reach it, and so goes by its logarithm.
    pub fn is_positive(&self) -> bool {
        self.range[0] == 0.0 && !self.closed[0]
    }

    /// For one that moves by factors: the point from which it does, and the side of that point that it is on.
    pub fn pole(&self) -> Option<(f64, f64)> {
        match self.scaling {
            Scaling::Threshold { .. } => Some((self.range[1], -1.0)),
            _ => self.is_positive().then_some((0.0, 1.0)),
        }
    }

    /// Whether it is a regression coefficient.
    pub fn is_coefficient(&self) -> bool {
        matches!(self.scaling, Scaling::Coefficient { .. })
    }

    fn limit(&self) -> f64 {
        if self.scaling == Scaling::Shape {
            SHAPE_LIMIT
        } else {
            SCALE_LIMIT
        }
    }

    /// Its whole range, cut off where an end is open.
    fn bounds(&self) -> Bounds {
        if let Scaling::Threshold { span } = self.scaling {
            let end = self.range[1];
            let (lower, upper) = (end - THRESHOLD_LIMIT * span, end - span.max(end.abs()) / SHAPE_LIMIT);
            return Bounds { lower: lower.min(upper), upper, closed: [false; 2] };
        }
        let end = |side: usize, inward: f64| match self.range[side] {
            end if self.closed[side] => end,
            end if end.is_infinite() => end.signum() * self.limit(),
            0.0 => inward / self.limit(),
            end => end + inward * end.abs() / SHAPE_LIMIT,
        };
        Bounds { lower: end(0, 1.0), upper: end(1, -1.0), closed: self.closed }
    }
}

impl Bounds {
    /// Whether the parameter can move.
    pub fn is_free(&self) -> bool {
        self.lower < self.upper
    }

    /// The two ends.
    pub fn ends(&self) -> [f64; 2] {
        [self.lower, self.upper]
    }

    /// The end that a free parameter is at, if any: 0 for the lower and 1 for the upper.
    pub fn end_at(&self, value: f64) -> Option<usize> {
        self.ends().iter().position(|&end| self.is_free() && value == end)
    }

    /// The same, if that end is closed.
    pub fn closed_end_at(&self, value: f64) -> Option<usize> {
        self.end_at(value).filter(|&end| self.closed[end])
    }
}

impl Space {
    /// The space in which every parameter is free over its range.
    pub fn new(dimensions: Vec<Dimension>, geometry: Arc<dyn Geometry>) -> Self {
        Self {
            bounds: dimensions.iter().map(Dimension::bounds).collect(),
            dimensions: dimensions.into(),
            geometry,
        }
    }

    /// The number of parameters, free or held.
    pub fn size(&self) -> usize {
        self.bounds.len()
    }

    /// The parameter at `position`.
    pub fn dimension(&self, position: usize) -> &Dimension {
        &self.dimensions[position]
    }

    /// Its bounds.
    pub fn bounds(&self, position: usize) -> Bounds {
        self.bounds[position]
    }

    /// What is known of the objective's shape.
    pub fn geometry(&self) -> &dyn Geometry {
        self.geometry.as_ref()
    }

    /// Keeps the parameter at `position` between `lower` and `upper` too. Tells whether that leaves it any
    /// value; if not, nothing is changed.
    #[must_use]
    pub fn restrict(&mut self, position: usize, lower: f64, upper: f64) -> bool {
        let bounds = &mut self.bounds[position];
        let (from, to) = (lower.max(bounds.lower), upper.min(bounds.upper));
        if from > to || lower.is_nan() || upper.is_nan() {
            return false;
        }
        let closed = [bounds.closed[0] || lower >= bounds.lower, bounds.closed[1] || upper <= bounds.upper];
        *bounds = Bounds { lower: from, upper: to, closed };
        true
    }

    /// Gives the parameter at `position` these bounds, which must be within its range.
    pub fn set_bounds(&mut self, position: usize, bounds: Bounds) {
        self.bounds[position] = bounds;
    }

    /// Holds the parameter at `position` at `value`, which must be in its range.
    pub fn fix(&mut self, position: usize, value: f64) {
        self.bounds[position] = Bounds { lower: value, upper: value, closed: [true; 2] };
    }

    /// The same space with one more parameter held.
    pub fn with_fixed(&self, position: usize, value: f64) -> Self {
        let mut space = self.clone();
        space.fix(position, value);
        space
    }

    /// The same space with the parameters at `positions` free over their whole ranges.
    pub fn released(&self, positions: &[usize]) -> Self {
        let mut space = self.clone();
        positions.iter().for_each(|&i| space.bounds[i] = self.dimensions[i].bounds());
        space
    }

    /// The positions of the parameters that are not held.
    pub fn free(&self) -> Short<usize> {
        (0..self.size()).filter(|&i| self.bounds[i].is_free()).collect()
    }

    /// The free parameters that starts are scattered over.
    pub fn scattered(&self) -> Vec<usize> {
        self.free().into_iter().filter(|&i| self.dimensions[i].is_scattered).collect()
    }

    /// Those of them that are positive.
    pub fn positive_shapes(&self) -> Vec<usize> {
        self.scattered().into_iter().filter(|&i| self.dimensions[i].is_positive()).collect()
    }

    /// The parameters that are at the edge of the box: an end that is no end of their range.
    pub fn edges<'a>(&'a self, p: &'a [f64]) -> impl Iterator<Item = usize> + 'a {
        (0..p.len()).filter(|&i| self.bounds[i].end_at(p[i]).is_some_and(|end| !self.bounds[i].closed[end]))
    }

    /// The free parameter that is furthest out, if any is [extreme](EXTREME_SHARE).
    pub fn most_extreme(&self, p: &[f64]) -> Option<usize> {
        let share_of_box = |i: usize| {
            let dimension = &self.dimensions[i];
            let share = match dimension.scaling {
                _ if self.bounds[i].end_at(p[i]).is_some() => 0.0,
                Scaling::Threshold { span } => {
                    ((dimension.range[1] - p[i]) / span).ln().abs() / THRESHOLD_LIMIT.ln()
                }
                _ if dimension.is_positive() => p[i].ln().abs() / dimension.limit().ln(),
                _ => 0.0,
            };
            (share, i)
        };
        let furthest = self.free().into_iter().map(share_of_box).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (furthest.0 > EXTREME_SHARE).then_some(furthest.1)
    }

    /// Whether every parameter is within its bounds.
    pub fn contains(&self, p: &[f64]) -> bool {
        p.iter().zip(&self.bounds).all(|(value, bounds)| (bounds.lower..=bounds.upper).contains(value))
    }

    /// Moves each parameter to the nearest value allowed. NaN goes to the lower end.
    pub fn confine(&self, p: &mut [f64]) {
        for (value, bounds) in p.iter_mut().zip(&self.bounds) {
            *value = value.max(bounds.lower).min(bounds.upper);
        }
    }

    /// The point on the line through two others, in logs where it can be, this `share` of their distance
    /// beyond the newer.
    pub fn extrapolated(&self, older: &[f64], newer: &[f64], share: f64) -> Vec<f64> {
        let beyond = |((&from, &to), dimension): ((&f64, &f64), &Dimension)| {
            if dimension.is_positive() {
                (to.ln() + share * (to.ln() - from.ln())).exp()
            } else {
                to + share * (to - from)
            }
        };
        let mut p: Vec<f64> = older.iter().zip(newer).zip(self.dimensions.iter()).map(beyond).collect();
        self.confine(&mut p);
        p
    }

    /// `p` with any parameter that is within rounding error of a closed end put on it. The local optimiser
    /// cannot tell that so short a step is worth taking.
    pub fn snapped(&self, p: &[f64]) -> Vec<f64> {
        let snap = |(i, bounds): (usize, &Bounds)| {
            let mut ends = bounds.ends().into_iter().zip(bounds.closed);
            let is_near = |end: f64| {
                !self.dimensions[i].is_positive() && (p[i] - end).abs() < ROUNDING_DISTANCE * self.unit(i, p)
            };
            ends.find(|&(end, closed)| closed && is_near(end)).map_or(p[i], |end| end.0)
        };
        self.bounds.iter().enumerate().map(snap).collect()
    }

    /// That of [`Geometry::unit`], but longer for a collinear coefficient, whose change the others make up for.
    pub fn unit(&self, position: usize, p: &[f64]) -> f64 {
        let independence =
            self.geometry.collinear().map_or(1.0, |collinear| collinear.independence(position));
        self.geometry.unit(position, p) / independence
    }

    /// Whether the parameter at `position` is free, and has no closed end.
    pub fn is_unbounded(&self, position: usize) -> bool {
        self.bounds[position].closed == [false; 2]
    }

    /// How far apart two points are in the parameter at `position`, with a sign: in logs, or in units.
    pub fn change(&self, position: usize, from: &[f64], to: &[f64]) -> f64 {
        let dimension = &self.dimensions[position];
        if let Some((pole, side)) = dimension.pole() {
            return side * ((to[position] - pole).abs().ln() - (from[position] - pole).abs().ln());
        }
        let unit = self.unit(position, from).max(self.unit(position, to));
        if dimension.scaling == Scaling::Rate {
            let signed_log = |x: f64| (x.abs() / unit).ln_1p().copysign(x);
            return signed_log(to[position]) - signed_log(from[position]);
        }
        (to[position] - from[position]) / unit
    }

    /// `p` with some parameters set, given as positions and values, and others moved so that the invariants
    /// stay as they were, and the linear predictors nearly so. That keeps a point on its ridge.
    pub fn along_ridge(&self, p: &[f64], changes: &[(usize, f64)]) -> Vec<f64> {
        let mut moved = p.to_vec();
        let confine = |moved: &mut [f64]| {
            self.confine(moved);
            changes.iter().for_each(|&(position, value)| moved[position] = value);
        };
        confine(&mut moved);
        if let Some(collinear) = self.geometry.collinear() {
            let may_move = |i: usize| self.is_unbounded(i) && changes.iter().all(|change| change.0 != i);
            collinear.compensate(p, &mut moved, may_move);
        }
        let exact = self.geometry.reparameterisation().exact;
        if exact > 0 {
            let invariants = self.geometry.invariants(p);
            if invariants.iter().all(|invariant| invariant.is_finite()) {
                self.geometry.meet_invariants(&invariants[2 - exact..], &mut moved, &confine);
            }
        }
        moved
    }
}
