//! A baseline that is a typed formula in x.

use super::curve::Curve;
use super::placement::{Path, PlacementPaths};
use super::units::Motion;
use super::validity::CheckedCurve;
use crate::family::baseline::{Baseline, CdfPoint, Ends, Placement};
use crate::family::parameter::{Parameter, Range, Role};
use crate::family::point::Point;
use crate::graph::{Expr, Graph};
use std::sync::Arc;

/// A typed baseline.
pub struct TypedBaseline {
    curve: Arc<CheckedCurve>,
    paths: PlacementPaths,
}

impl TypedBaseline {
    /// The baseline of a formula in x.
    pub fn new(curve: Arc<CheckedCurve>) -> Self {
        Self { paths: PlacementPaths::new(&curve), curve }
    }

    /// How the parameter at `position` changes when x is shifted, if it does.
    fn shift_rate(&self, position: usize) -> Option<(f64, bool)> {
        self.paths
            .centre
            .as_ref()
            .filter(|path| matches!(path, Path::Motion(flow) if flow.motion == Motion::Shift))?
            .rate(position)
    }
}

impl Baseline for TypedBaseline {
    fn parameters(&self) -> Vec<Parameter> {
        let all = &self.curve.parameters;
        let unit_rate = |i: usize| self.paths.rescale.as_ref().and_then(|path| path.rate(i));
        let is_scale =
            |&i: &usize| all[i].is_positive() && unit_rate(i).is_some_and(|rate| (rate.0 - 1.0).abs() < 1e-9);
        let described = |(i, parameter): (usize, &Parameter)| {
            let is_free_centre = parameter.range != Range::REAL && self.placement().centre == Some(i);
            let (role, unit) = match unit_rate(i) {
                _ if self.location() == Some(i) => (Role::Location, (0..all.len()).find(is_scale)),
                Some((_, true)) => (Role::Scale, None),
                _ if is_free_centre => (Role::Scale, None),
                _ => (Role::Shape, None),
            };
            Parameter { role, unit, ..parameter.clone() }
        };
        all.iter().enumerate().map(described).collect()
    }

    fn domain(&self) -> [f64; 2] {
        self.curve.formula.variable.domain()
    }

    fn support_at(&self, p: &[f64]) -> [f64; 2] {
        self.curve.support(p)
    }

    fn has_moving_support(&self) -> bool {
        self.curve.formula.has_moving_support()
    }

    fn moving_ends<'g>(&self, p: &[Expr<'g>]) -> [Option<Expr<'g>>; 2] {
        self.curve.formula.moving_ends(&self.curve.parameters, p)
    }

    fn end_parameters(&self) -> [Option<usize>; 2] {
        self.curve.formula.ends.map(|end| self.curve.formula.as_parameter(end?))
    }

    fn break_parameters(&self) -> Vec<usize> {
        self.curve.formula.breaks.iter().filter_map(|&id| self.curve.formula.as_parameter(id)).collect()
    }

    fn has_corners(&self) -> bool {
        self.curve.formula.is_piecewise() || self.has_moving_support()
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        self.curve.at(Curve::input(x), p, true)
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(self.curve.inverse(level, p))
    }

    /// Read off the formula close to each end.
    fn ends(&self, p: &[f64]) -> Ends {
        let (points, [lower, upper]) = (self.curve.approach(0, p), self.support_at(p));
        let [[_, logit], [_, log_slope]] = self.curve.probe(points, p);
        let last_hazard = if upper.is_finite() { f64::INFINITY } else { self.curve.last_hazard(p) };
        Ends { last_hazard, ..Ends::from_lower_tail(points[1] - lower, logit, log_slope) }
    }

    fn placement(&self) -> Placement {
        let [centre, spread] = self.paths.parameters(self.curve.parameters.len());
        // The cdf at an extreme of the data is no coordinate where an end of the support can come up to it.
        let exact = if self.has_moving_support() { 0 } else { centre.iter().chain(&spread).count() };
        Placement { spread, centre, exact }
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        p.copy_from_slice(&self.paths.placed(&self.curve, points, p));
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p.copy_from_slice(&self.paths.centred(&self.curve, point, p, point.width()));
    }

    fn is_integrated(&self) -> bool {
        self.curve.integrals.is_some()
    }

    fn correct(&self, points: &[CdfPoint], p: &mut [f64]) {
        p.copy_from_slice(&self.paths.corrected(&self.curve, points, p));
    }

    /// The author's own start, as it is.
    fn starts(&self, _: &[CdfPoint], _: &[f64]) -> Vec<Vec<f64>> {
        vec![self.curve.start()]
    }

    fn location(&self) -> Option<usize> {
        let mut shifted = (0..self.curve.parameters.len()).filter_map(|i| Some((i, self.shift_rate(i)?)));
        let (position, (rate, is_proportional)) = shifted.next()?;
        (shifted.next().is_none() && !is_proportional && (rate - 1.0).abs() < 1e-9).then_some(position)
    }

    fn fault(&self, p: &[f64]) -> Option<String> {
        self.curve.fault(p).map(|fault| fault.to_string())
    }

    fn is_suspect(&self, p: &[f64]) -> bool {
        self.curve.is_suspect(p)
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        self.curve.at_infinity(graph.constant(0.0), p)
    }
}
