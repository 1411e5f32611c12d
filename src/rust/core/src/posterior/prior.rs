//! The prior of all a model's free parameters, and the coordinates in which it is sampled.
//!
//! A parameter's coordinate is its standard score under its default prior, whatever prior it has. That
//! centres the covariates and straightens the ridge between a centre and the shapes. One that is kept to a
//! narrower range has the link of that range instead, so that every point of the space is a set of
//! parameters.

use super::defaults::{Axis, Defaults};
use super::normal::Normal;
use crate::family::{with_parameters, Combining, Family, Level, Quantity, Scale, Varying};
use crate::graph::Program;
use crate::model::{Link, Model};
use crate::replicate::Stream;
use crate::{Error, Result};
use rand::distributions::Open01;
use rand::Rng;
use std::sync::Arc;

/// A prior that the user gave.
#[derive(Clone)]
pub struct Stated {
    /// The family of its distribution.
    pub family: Family,
    /// The parameters of that.
    pub parameters: Vec<f64>,
    /// Whether it is the distribution of the parameter's link, and not of the parameter.
    pub is_of_link: bool,
}

/// What the fit allows each of a model's parameters.
#[derive(Clone, Copy)]
pub struct Constraints<'a> {
    /// The value that it is held at, or NaN.
    pub fixed: &'a [f64],
    /// The user's lower bound, or −∞; and the upper, or ∞.
    pub bounds: [&'a [f64]; 2],
}

enum Law {
    Default,
    /// That of a weight among three or more. Kept to a sum below 1, such weights are uniform on the simplex,
    /// and so treat every component alike.
    Uniform,
    Stated {
        stated: Stated,
        link: Link,
        log_density: Arc<Program>,
        /// Its cdf at the parameter's limits.
        levels: [f64; 2],
    },
}

/// The prior of one free parameter, cut to its limits.
struct Term {
    law: Law,
    /// The ends of its range, or the fit's bounds.
    limits: [f64; 2],
    /// The ends that its coordinate runs between, unless they are those of its default's link.
    narrowed: Option<[f64; 2]>,
    /// For such a weight, the others that are held or come before it.
    earlier_weights: Vec<usize>,
}

/// The product of those terms.
pub(super) struct Prior {
    defaults: Defaults,
    terms: Vec<Term>,
}

/// What a point of the space stands for.
pub(super) struct Located {
    /// All the model's parameters.
    pub parameters: Vec<f64>,
    /// The log of the prior's density in the coordinates.
    pub log_density: f64,
    /// Half the sum of the squared standard scores of the parameters that have default priors.
    pub default_penalty: f64,
}

fn within([lower, upper]: [f64; 2], [from, to]: [f64; 2]) -> [f64; 2] {
    [lower.max(from), upper.min(to)]
}

/// The positions of the weights of each mixture in `family` that has three components or more.
fn simplexes(family: &Family, first: usize) -> Vec<std::ops::Range<usize>> {
    let spans = family.component_spans();
    let mut found: Vec<_> =
        spans.iter().flat_map(|(component, span)| simplexes(component, first + span.start)).collect();
    if let (Some((Combining::Mixture, _)), [_, _, .., (_, last)]) = (family.components(), &spans[..]) {
        found.push(first + last.end..first + last.end + spans.len() - 1);
    }
    found
}

impl Term {
    fn new(axis: &Axis, range: [f64; 2], limits: [f64; 2], law: Law) -> Self {
        let mut ends = within(axis.range, limits);
        if let Law::Stated { stated: Stated { family, parameters, is_of_link: false }, .. } = &law {
            ends = within(ends, family.support_at(parameters));
        }
        // A default is cut only by bounds. A threshold's never passes the first failure in any case.
        let limits = if matches!(law, Law::Default) { ends } else { within(range, limits) };
        Self { law, limits, narrowed: (ends != axis.range).then_some(ends), earlier_weights: Vec::new() }
    }

    /// The link, and the normal whose standard score is the coordinate. `default` is the default prior.
    fn coordinate(&self, axis: &Axis, default: Normal, p: &[f64]) -> (Link, Normal) {
        if self.narrowed.is_none() && self.earlier_weights.is_empty() {
            return (axis.link, default);
        }
        let mut ends = self.narrowed.unwrap_or(axis.range);
        if !self.earlier_weights.is_empty() {
            ends[1] = ends[1].min(1.0 - self.earlier_weights.iter().map(|&i| p[i]).sum::<f64>());
        }
        (Link::between(ends), Normal::STANDARD)
    }

    /// The log of its density at x, which is within its limits.
    fn log_density(&self, axis: &Axis, default: Normal, x: f64) -> f64 {
        match &self.law {
            Law::Default => {
                let [eta, slope, _] = axis.link.apply(x);
                let mass = default.mass(self.limits.map(|end| axis.link.apply(end)[0]));
                default.log_density(eta) + (slope / mass).ln()
            }
            Law::Uniform => -(self.limits[1] - self.limits[0]).ln(),
            Law::Stated { stated, link, log_density, levels } => {
                let ([eta, slope, _], mut log) = (link.apply(x), [0.0]);
                log_density.map(&with_parameters(&[&[eta]], &stated.parameters), &mut [&mut log]);
                log[0] + (slope / (levels[1] - levels[0])).ln()
            }
        }
    }

    fn quantile(&self, axis: &Axis, default: Normal, level: f64) -> f64 {
        match &self.law {
            Law::Default => {
                axis.link.invert(default.quantile(level, self.limits.map(|end| axis.link.apply(end)[0])))
            }
            Law::Uniform => self.limits[0] + level * (self.limits[1] - self.limits[0]),
            Law::Stated { stated, link, levels, .. } => {
                let (level, mut eta) = ([levels[0] + level * (levels[1] - levels[0])], [0.0]);
                stated.family.quantile(
                    Level::new(true, false),
                    &level,
                    &with_parameters(&[], &stated.parameters),
                    &mut eta,
                );
                link.invert(eta[0])
            }
        }
    }
}

impl Law {
    fn stated(stated: Stated, range: [f64; 2], limits: [f64; 2]) -> Self {
        let link = if stated.is_of_link { Link::between(range) } else { Link::Identity };
        let ends = within(range, limits).map(|end| link.apply(end)[0]);
        let logs = stated.family.logs(Quantity::Cdf, &ends, &stated.parameters);
        let log_density = stated.family.value_program(Quantity::Density, Scale::Log, Varying::NONE);
        Self::Stated { stated, link, log_density, levels: [logs[0].exp(), logs[1].exp()] }
    }
}

impl Prior {
    /// `stated` has the user's prior, if there is one, for each of the model's parameters.
    pub fn new(
        model: &Model,
        defaults: Defaults,
        stated: &[Option<Stated>],
        constraints: Constraints,
    ) -> Result<Self> {
        let simplexes = simplexes(model.family(), 0);
        let term = |axis: &Axis| {
            let (i, parameter) = (axis.position, model.family().parameters().get(axis.position));
            let range =
                parameter.map_or(axis.range, |parameter| [parameter.range.lower, parameter.range.upper]);
            let (limits, simplex) = (
                constraints.bounds.map(|bounds| bounds[i]),
                simplexes.iter().find(|weights| weights.contains(&i)),
            );
            let law = match (stated[i].clone(), simplex) {
                (Some(stated), _) => Law::stated(stated, range, limits),
                (None, Some(_)) => Law::Uniform,
                (None, None) => Law::Default,
            };
            let mut term = Term::new(axis, range, limits, law);
            let is_earlier = |&other: &usize| other < i || !constraints.fixed[other].is_nan();
            term.earlier_weights = simplex.cloned().into_iter().flatten().filter(is_earlier).collect();
            if term.narrowed.is_some_and(|[lower, upper]| lower >= upper) {
                let name =
                    parameter.map_or("a coefficient".into(), |parameter| format!("`{}`", parameter.name));
                return Err(Error::invalid(format!(
                    "`prior` leaves {name} no value that the fit and the data allow."
                )));
            }
            Ok(term)
        };
        Ok(Self { terms: defaults.axes.iter().map(term).collect::<Result<_>>()?, defaults })
    }

    /// The number of free parameters.
    pub fn dimension(&self) -> usize {
        self.terms.len()
    }

    /// The position among the model's parameters of each coordinate.
    pub fn positions(&self) -> impl Iterator<Item = usize> + '_ {
        self.defaults.axes.iter().map(|axis| axis.position)
    }

    /// Whether the parameter at `position` is among them.
    pub fn is_free(&self, position: usize) -> bool {
        self.positions().any(|free| free == position)
    }

    /// What `point` stands for. Where a parameter is too near an end for a double, the density is not finite.
    pub fn locate(&self, point: &[f64]) -> Located {
        let (mut log_density, mut default_penalty) = (0.0, 0.0);
        let parameters = self.defaults.in_turn(|number, default, p| {
            let (axis, term) = (&self.defaults.axes[number], &self.terms[number]);
            let (link, normal) = term.coordinate(axis, default, p);
            let x = link.invert(normal.at(point[number]));
            // A subnormal number has lost digits, and is taken as 0.
            if !(axis.range[0] < x && x < axis.range[1]) || x.is_subnormal() {
                log_density = f64::NEG_INFINITY;
            } else if let (Law::Default, None) = (&term.law, term.narrowed) {
                log_density += Normal::standard_log_density(point[number]);
                default_penalty += 0.5 * point[number].powi(2);
            } else {
                log_density +=
                    term.log_density(axis, default, x) + (normal.deviation / link.apply(x)[1]).ln();
                if let Law::Default = term.law {
                    default_penalty += 0.5 * default.score(axis.link.apply(x)[0]).powi(2);
                }
            }
            x
        });
        Located { parameters, log_density, default_penalty }
    }

    /// The point that stands for the parameters `p`. It is not finite for one at or beyond an end.
    pub fn point_of(&self, p: &[f64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(self.dimension());
        self.defaults.in_turn(|number, default, so_far| {
            let axis = &self.defaults.axes[number];
            let (link, normal) = self.terms[number].coordinate(axis, default, so_far);
            point.push(normal.score(link.apply(p[axis.position])[0]));
            p[axis.position]
        });
        point
    }

    /// The log of its density in the parameters themselves. It is −∞ or NaN beyond their limits.
    pub fn log_density(&self, p: &[f64]) -> f64 {
        let mut log = 0.0;
        self.defaults.in_turn(|number, default, _| {
            let (axis, term) = (&self.defaults.axes[number], &self.terms[number]);
            let (x, [lower, upper]) = (p[axis.position], term.narrowed.unwrap_or(axis.range));
            log +=
                if lower < x && x < upper { term.log_density(axis, default, x) } else { f64::NEG_INFINITY };
            x
        });
        log
    }

    /// Parameters drawn from the terms, but for those to which `given` gives a value, by their position.
    pub fn draw(&self, given: impl Fn(usize) -> Option<f64>, stream: &mut Stream) -> Vec<f64> {
        self.defaults.in_turn(|number, default, _| {
            let axis = &self.defaults.axes[number];
            given(axis.position)
                .unwrap_or_else(|| self.terms[number].quantile(axis, default, stream.sample(Open01)))
        })
    }

    /// For each parameter, its quantile at this level where those before it are at their medians.
    pub fn quantiles(&self, level: f64) -> Vec<f64> {
        let mut found = Vec::new();
        let mut p = self.defaults.in_turn(|number, default, _| {
            let (axis, term) = (&self.defaults.axes[number], &self.terms[number]);
            found.push(term.quantile(axis, default, level));
            term.quantile(axis, default, 0.5)
        });
        self.positions().zip(found).for_each(|(i, quantile)| p[i] = quantile);
        p
    }
}
