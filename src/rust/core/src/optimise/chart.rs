//! Local coordinates that straighten the ridges of an objective.
//!
//! Along a ridge the parameters change together while the [invariants](super::Reparameterisation) hardly do.
//! So the reparameterised chart takes the invariants as coordinates in place of the parameters that follow
//! them: a step in any other parameter then carries those along, and a ridge runs along an axis. The plain
//! chart scales each parameter by its own curvature. It serves where nothing can follow an invariant, and
//! where the objective is ruled by something that the invariants do not see, such as a kink of a density on
//! an inner observation.

use super::axis::Axis;
use super::collinear::Mixing;
use super::space::Space;
use super::step::Quadratic;
use super::tuning::{
    FOLLOWER_MARGIN, LEADING_COEFFICIENT_PART, LEADING_PART, LONGEST_FOLLOWING_MOVE, RELATIVE_NOISE,
};
use crate::math::jet::Jet;
use crate::math::matrix::{dot, Short, Symmetric};

/// A point, coordinates around it, and the objective's quadratic model in them.
pub(super) struct Chart {
    pub parameters: Vec<f64>,
    pub jet: Jet,
    pub model: Quadratic,
    /// The free parameters that have a coordinate of their own. The invariants' coordinates follow.
    axes: Vec<(usize, Axis)>,
    invariants: Short<f64>,
    followers: Vec<Follower>,
    /// Where coefficients are collinear, each of their coordinates moves several of their axes.
    mixing: Option<Mixing>,
}

/// A parameter that follows the invariants.
struct Follower {
    position: usize,
    axis: Axis,
    /// Its δ for a unit step in each coordinate.
    response: Short<f64>,
}

impl Chart {
    /// The chart at `parameters`, reparameterised if that is asked for and possible. There is none where
    /// the objective or its derivatives are not finite.
    pub fn new(space: &Space, parameters: Vec<f64>, jet: Jet, reparameterised: bool) -> Option<Self> {
        let following = if reparameterised { able_to_follow(space, &parameters) } else { Short::new() };
        let reparameterised = !following.is_empty();
        let axis = |i: usize| Axis::new(space, i, &parameters, jet.hessian[(i, i)], !reparameterised);
        let axes: Vec<(usize, Axis)> =
            space.free().into_iter().filter(|i| !following.contains(i)).map(|i| (i, axis(i))).collect();
        let follower = |position| Follower { position, axis: axis(position), response: Short::new() };
        let followers = following.into_iter().map(follower).collect();
        let unbounded = axes.iter().enumerate().filter(|(_, (i, _))| space.is_unbounded(*i));
        let reaches = unbounded.map(|(k, (i, axis))| (k, *i, axis.derivatives.0));
        let mixing = space.geometry().collinear().and_then(|collinear| collinear.mixing(reaches));
        let (model, invariants) = Default::default();
        let mut chart = Self { model, axes, invariants, followers, mixing, parameters, jet };
        let (mut gradient, mut hessian) =
            if reparameterised { chart.reparameterised_model(space) } else { chart.in_axes(&chart.jet) };
        if let Some(mixing) = &chart.mixing {
            (gradient, hessian) = mixing.derivatives(&gradient, &hessian);
        }
        if !gradient.iter().chain(hessian.entries()).all(|x| x.is_finite()) || !chart.jet.value.is_finite() {
            return if reparameterised { Self::new(space, chart.parameters, chart.jet, false) } else { None };
        }
        let room = chart.axes.iter().map(|(i, axis)| space.bounds(*i).ends().map(|end| axis.to(end)));
        let open = chart.invariants.iter().map(|_| [f64::NEG_INFINITY, f64::INFINITY]);
        chart.model = Quadratic::new(gradient, hessian, room.chain(open).collect());
        Some(chart)
    }

    /// The rounding error of the objective's value.
    pub fn noise(&self, space: &Space) -> f64 {
        RELATIVE_NOISE * (self.jet.value.abs() + space.geometry().observations())
    }

    /// A jet's derivatives by the δ of each axis, those of the followers last.
    fn in_axes(&self, jet: &Jet) -> (Short<f64>, Symmetric) {
        let axis_count = self.axes.len();
        let follower = |follower: &Follower| (follower.position, follower.axis);
        let axis =
            |k: usize| self.axes.get(k).copied().unwrap_or_else(|| follower(&self.followers[k - axis_count]));
        Axis::derivatives_along(axis, axis_count + self.followers.len(), jet)
    }

    /// The derivatives in the reparameterised chart, by the implicit function theorem. Sets the invariants.
    fn reparameterised_model(&mut self, space: &Space) -> (Short<f64>, Symmetric) {
        let (axis_count, count) = (self.axes.len(), self.followers.len());
        let size = axis_count + count;
        let invariants = space.geometry().invariant_jets(count, &self.parameters);
        self.invariants = invariants.iter().map(|invariant| invariant.value).collect();
        let invariants: Vec<(Short<f64>, Symmetric)> =
            invariants.iter().map(|invariant| self.in_axes(invariant)).collect();
        let (gradient, hessian) = self.in_axes(&self.jet);

        // The inverse of the invariants' Jacobian by the followers.
        let entry = |invariant: usize, follower: usize| invariants[invariant].0[axis_count + follower];
        let inverse = if count == 1 {
            [[entry(0, 0).recip(), 0.0]; 2]
        } else {
            let determinant = entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0);
            [[entry(1, 1), -entry(0, 1)], [-entry(1, 0), entry(0, 0)]].map(|row| row.map(|x| x / determinant))
        };
        for (follower, row) in self.followers.iter_mut().zip(inverse) {
            let cancelling = |k: usize| {
                -invariants.iter().zip(row).map(|(invariant, weight)| weight * invariant.0[k]).sum::<f64>()
            };
            follower.response =
                (0..size).map(|k| if k < axis_count { cancelling(k) } else { row[k - axis_count] }).collect();
        }

        // The derivative along coordinate k of a function whose derivative by each axis is `slope`.
        let along = |k: usize, slope: &dyn Fn(usize) -> f64| {
            let followers = self.followers.iter().enumerate();
            let direct = if k < axis_count { slope(k) } else { 0.0 };
            followers.fold(direct, |sum, (l, follower)| sum + follower.response[k] * slope(axis_count + l))
        };
        let gradient: Short<f64> = (0..size).map(|k| along(k, &|l| gradient[l])).collect();
        // The Hessian of the Lagrangian, whose multipliers are the objective's slopes by the invariants.
        let lagrangian = Symmetric::from_fn(size, |k, l| {
            let terms = invariants.iter().zip(&gradient[axis_count..]);
            hessian[(k, l)]
                - terms.map(|(invariant, multiplier)| multiplier * invariant.1[(k, l)]).sum::<f64>()
        });
        (gradient, Symmetric::from_fn(size, |k, l| along(k, &|i| along(l, &|j| lagrangian[(i, j)]))))
    }

    /// The parameters after a step in these coordinates.
    pub fn moved(&self, space: &Space, step: &[f64]) -> Vec<f64> {
        let unmixed = self.mixing.as_ref().map(|mixing| mixing.along_axes(step));
        let (step, mut p) = (unmixed.as_deref().unwrap_or(step), self.parameters.clone());
        for (((i, axis), &delta), room) in self.axes.iter().zip(step).zip(&self.model.room) {
            p[*i] = axis.within(delta, *room, space.bounds(*i));
        }
        for Follower { position, axis, response } in &self.followers {
            p[*position] =
                axis.at(dot(response, step).clamp(-LONGEST_FOLLOWING_MOVE, LONGEST_FOLLOWING_MOVE));
        }
        space.confine(&mut p);
        if !self.invariants.is_empty() {
            let rises = self.invariants.iter().zip(&step[self.axes.len()..]);
            let invariants: Short<f64> = rises.map(|(invariant, rise)| invariant + rise).collect();
            space.geometry().meet_invariants(&invariants, &mut p, &|p| space.confine(p));
        }
        p
    }

    /// The parameter that moves most in the direction along which the objective curves least.
    pub fn least_determined(&self, space: &Space) -> Option<usize> {
        let direction = self.model.flattest_direction();
        let largest = (0..self.axes.len()).max_by(|&k, &l| direction[k].abs().total_cmp(&direction[l].abs()));
        let least_part = |k: usize| {
            if space.dimension(self.axes[k].0).is_coefficient() {
                LEADING_COEFFICIENT_PART
            } else {
                LEADING_PART
            }
        };
        match largest {
            Some(k) if direction[k].abs() > least_part(k) || self.followers.is_empty() => {
                Some(self.axes[k].0)
            }
            _ => self.followers.first().map(|follower| follower.position),
        }
    }
}

/// The parameters that can follow invariants from `p`: spread and centre, the centre alone, or none.
fn able_to_follow(space: &Space, p: &[f64]) -> Short<usize> {
    let reparameterisation = space.geometry().reparameterisation();
    let has_room = |&i: &usize| {
        let (bounds, is_positive) = (space.bounds(i), space.dimension(i).is_positive());
        let margin = |side: usize| if is_positive && !bounds.closed[side] { FOLLOWER_MARGIN } else { 1.0 };
        p[i] > bounds.lower * margin(0) && p[i] < bounds.upper / margin(1)
    };
    let Some(centre) = reparameterisation.centre.filter(|i| reparameterisation.exact >= 1 && has_room(i))
    else {
        return Short::new();
    };
    reparameterisation
        .spread
        .filter(|i| reparameterisation.exact >= 2 && has_room(i))
        .into_iter()
        .chain([centre])
        .collect()
}
