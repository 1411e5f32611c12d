//! The splines of Royston and Parmar (2002): a score of the cdf is a natural cubic spline in log x.
//!
//! The score is gamma0 + gamma1·y + Σ gammaⱼ₊₁·vⱼ(y) at y = log x, with one basis function for each interior
//! knot. Nothing in those parameters keeps it from falling. Where it would, it stays level instead, so the
//! hazard is 0 there and the family is still a distribution. Any spline that rises throughout is unchanged.

use super::{at_score, score, Baseline, CdfPoint, Ends, Placement};
use crate::family::{with_parameters, Parameter, Point, Range, Role, Tail};
use crate::graph::{Expr, Graph, Program};
use crate::{Error, Result};
use std::sync::OnceLock;

/// Between two knots, this many even steps stand for the times of the failures. Knots are at their quantiles.
const TYPICAL_STEPS: usize = 8;

/// The score of the cdf that the spline gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SplineScale {
    /// The log of the cumulative hazard. With no interior knot the family is the Weibull.
    Hazard,
    /// The log of the odds of failure: the log-logistic.
    Odds,
    /// The normal score: the lognormal.
    Normal,
}

impl SplineScale {
    /// The scale that users call "hazard", "odds" or "normal".
    pub fn named(name: &str) -> Option<Self> {
        let rows = [("hazard", Self::Hazard), ("odds", Self::Odds), ("normal", Self::Normal)];
        rows.iter().find(|row| row.0 == name).map(|row| row.1)
    }

    fn point<'g>(self, score: Expr<'g>, log_slope: Expr<'g>) -> Point<'g> {
        match self {
            Self::Hazard => Point::from_upper(Tail::from_log_log(score, log_slope)),
            Self::Odds => Point::from_logit(score, log_slope),
            Self::Normal => at_score(score, log_slope),
        }
    }

    fn score(self, point: CdfPoint) -> f64 {
        match self {
            Self::Hazard => point.log_log(),
            Self::Odds => point.logit,
            Self::Normal => score(point),
        }
    }
}

/// The family on some knots.
pub struct Spline {
    /// The logs of all the knots in rising order. The first and the last are the boundary knots.
    knots: Vec<f64>,
    scale: SplineScale,
    /// The score at a column of y, for placing.
    scores: OnceLock<Program>,
}

/// The slope of the spline between two knots: s₀ + s₁u + s₂u² at a distance u from the first.
struct Segment<'g> {
    start: f64,
    width: f64,
    slope: [Expr<'g>; 3],
}

impl<'g> Segment<'g> {
    fn slope_at(&self, u: Expr<'g>) -> Expr<'g> {
        self.slope[0] + u * (self.slope[1] + u * self.slope[2])
    }

    /// The least slope, but for that at its start, which ends the segment before.
    fn least_slope(&self) -> Expr<'g> {
        let width = self.slope[0].constant(self.width);
        self.slope_at(within(-0.5 * self.slope[1] / self.slope[2], width)).min(self.slope_at(width))
    }

    /// The integral of the slope where that is positive, up to y. It keeps one sign between its roots.
    fn rise(&self, y: Expr<'g>) -> Expr<'g> {
        let ([s0, s1, s2], end) = (self.slope, within(y - self.start, y.constant(self.width)));
        let root = (s1 * s1 - 4.0 * s0 * s2).sqrt();
        let q = -0.5 * s1.if_below(0.0, s1 - root, s1 + root);
        let roots = [q / s2, s0 / q].map(|root| within(root, end));
        let [first, second, last] = [roots[0].min(roots[1]), roots[0].max(roots[1]), end]
            .map(|u| u * (s0 + u * (0.5 * s1 + u * s2 / 3.0)));
        first.max(0.0) + (second - first).max(0.0) + (last - second).max(0.0)
    }
}

/// The nearest number to `u` from 0 to `end`. NaN, as for a root that is not real, gives 0.
fn within<'g>(u: Expr<'g>, end: Expr<'g>) -> Expr<'g> {
    u.constant(0.0).if_below(u, u.min(end), 0.0)
}

impl Spline {
    /// Fails unless the logs of the `knots` are two or more finite numbers that rise.
    pub fn new(knots: &[f64], scale: SplineScale) -> Result<Self> {
        let rises = knots.windows(2).all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite());
        if knots.len() < 2 || !rises {
            return Err(Error::invalid("a spline needs two or more knots, at different positive times"));
        }
        Ok(Self { knots: knots.to_vec(), scale, scores: OnceLock::new() })
    }

    fn boundary(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    /// Each interior knot k, with the λ of its basis function (y − k)₊³ − λ(y − first)₊³ between the boundary
    /// knots. Beyond the last it goes on in a straight line.
    fn interior(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let [first, last] = self.boundary();
        self.knots[1..self.knots.len() - 1].iter().map(move |&knot| (knot, (last - knot) / (last - first)))
    }

    /// The basis functions of gamma1 and on at y, each with its slope.
    fn basis<'g>(&self, y: Expr<'g>) -> Vec<[Expr<'g>; 2]> {
        let [first, last] = self.boundary();
        let (inside, beyond) = (y.min(last), (y - last).max(0.0));
        let from_first = (inside - first).max(0.0);
        let cubic = |(knot, lambda): (f64, f64)| {
            let from_knot = (inside - knot).max(0.0);
            let squares = [from_knot * from_knot, lambda * (from_first * from_first)];
            let slope = 3.0 * (squares[0] - squares[1]);
            [squares[0] * from_knot - squares[1] * from_first + slope * beyond, slope]
        };
        std::iter::once([y, y.constant(1.0)]).chain(self.interior().map(cubic)).collect()
    }

    fn segments<'g>(&self, p: &[Expr<'g>]) -> Vec<Segment<'g>> {
        let segment = |ends: &[f64]| {
            let mut slope = [p[1], p[0].constant(0.0), p[0].constant(0.0)];
            for ((knot, lambda), &gamma) in self.interior().zip(&p[2..]) {
                let square = |from: f64| if from < 0.0 { [0.0; 3] } else { [from * from, 2.0 * from, 1.0] };
                let (of_knot, of_first) = (square(ends[0] - knot), square(ends[0] - self.knots[0]));
                for (i, sum) in slope.iter_mut().enumerate() {
                    *sum = gamma.mul_add(3.0 * (of_knot[i] - lambda * of_first[i]), *sum);
                }
            }
            Segment { start: ends[0], width: ends[1] - ends[0], slope }
        };
        self.knots.windows(2).map(segment).collect()
    }

    /// The spline at y and its slope, whether or not it rises.
    fn unconstrained<'g>(&self, y: Expr<'g>, p: &[Expr<'g>]) -> [Expr<'g>; 2] {
        let add = |sums: [Expr<'g>; 2], (&gamma, terms): (&Expr<'g>, [Expr<'g>; 2])| {
            [sums[0] + gamma * terms[0], sums[1] + gamma * terms[1]]
        };
        p[1..].iter().zip(self.basis(y)).fold([p[0], y.constant(0.0)], add)
    }

    /// The score at y and its slope.
    fn curve<'g>(&self, y: Expr<'g>, p: &[Expr<'g>]) -> [Expr<'g>; 2] {
        let ([first, last], segments) = (self.boundary(), self.segments(p));
        let least = segments.iter().fold(p[1], |least, segment| least.min(segment.least_slope()));
        let [score, slope] = self.unconstrained(y, p);
        let outside = p[1].max(0.0) * (y - first).min(0.0) + slope.max(0.0) * (y - last).max(0.0);
        let levelled = segments.iter().fold(p[0] + p[1] * first + outside, |sum, part| sum + part.rise(y));
        [least.if_rarely_below(0.0, levelled, score), slope.if_rarely_below(0.0, 0.0, slope)]
    }

    /// The score at y, its slope, and then the basis functions there.
    fn values(&self, y: f64, p: &[f64]) -> Vec<f64> {
        let program = self.scores.get_or_init(|| {
            Program::compile(1, |graph| {
                let (y, p) = (graph.input(0), (1..=self.knots.len()).map(|i| graph.input(i)));
                let basis = self.basis(y).into_iter().map(|terms| terms[0]);
                self.curve(y, &p.collect::<Vec<_>>()).into_iter().chain(basis).collect()
            })
        });
        let mut values = vec![0.0; 1 + self.knots.len()];
        program.map(&with_parameters(&[&[y]], p), &mut values.chunks_mut(1).collect::<Vec<_>>());
        values
    }
}

impl Baseline for Spline {
    fn parameters(&self) -> Vec<Parameter> {
        let steps = (0..TYPICAL_STEPS).map(|step| (step as f64 + 0.5) / TYPICAL_STEPS as f64);
        let typical =
            |ends: &[f64]| steps.clone().map(|share| ends[0] + share * (ends[1] - ends[0])).collect();
        let times: Vec<Vec<f64>> = self.knots.windows(2).map(typical).collect();
        let zeros = vec![0.0; self.knots.len()];
        let rows: Vec<Vec<f64>> = times.concat().into_iter().map(|y| self.values(y, &zeros)).collect();
        let gamma = |j: usize| Parameter {
            name: format!("gamma{j}").into(),
            basis: (j > 0).then(|| rows.iter().map(|row| row[1 + j]).collect()),
            ..Parameter::new("gamma", Range::REAL, Role::Shape, None)
        };
        (0..self.knots.len()).map(gamma).collect()
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let [score, slope] = self.curve(x.ln(), p);
        self.scale.point(score, slope.ln() - x.ln())
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let [score, slope] = self.curve(graph.constant(self.boundary()[1]), p);
        let certain = Point::before_support(score).mirrored();
        Some(certain.unless_at_most(slope, 0.0, self.scale.point(score, graph.constant(0.0))))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let last = self.boundary()[1];
        let [score, slope] = [0, 1].map(|i| self.values(last, p)[i]);
        let last_hazard = match self.scale {
            SplineScale::Hazard => f64::INFINITY.powf(slope - 1.0) * (score - slope * last).exp(),
            SplineScale::Odds | SplineScale::Normal => 0.0,
        };
        let power = if self.scale == SplineScale::Normal { f64::INFINITY } else { p[1] };
        Ends { power, log_factor: p[0], last_hazard }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(1)
    }

    /// The likelihood of failures and survivors is concave in all of them, so no start need bend the spline.
    fn placed_parameters(&self) -> Vec<usize> {
        (0..self.knots.len()).collect()
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        let [low, high] = points.map(|point| self.scale.score(point) - self.values(point.x.ln(), p)[0]);
        p[1] += (high - low) / (points[1].x / points[0].x).ln();
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = 0.0;
        p[0] = self.scale.score(point) - self.values(point.x.ln(), p)[0];
    }

    fn fault(&self, p: &[f64]) -> Option<String> {
        self.is_suspect(p).then(|| {
            format!(
                "The spline does not rise before its first knot, at {:.4}: its slope there, `gamma1` with any \
                 covariates, is {:.4}. So the cdf does not start from 0.",
                self.knots[0].exp(),
                p[1]
            )
        })
    }

    fn is_suspect(&self, p: &[f64]) -> bool {
        p[1] <= 0.0
    }
}
