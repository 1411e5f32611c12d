//! One member of a family, and expectations over all or part of it.

use super::extrapolate::{outermost, Extrapolation, HUGE, TINY};
use super::logit::{log_weight, Side};
use crate::family::{with_parameters, Family, Level, Quantity, Scale};
use crate::math::elementary::ln_add_exp;
use crate::math::quadrature::{integrate, Quadrature, Term};
use crate::{Error, Result};
use std::sync::OnceLock;

/// How close to the level at which a cdf ends its quantiles are still told apart, in the logit.
const LAST_RESOLVED: f64 = 16.0 * f64::EPSILON;

/// A family with a value for each parameter.
pub struct Distribution {
    pub(super) family: Family,
    /// The parameters with the location set to 0, so that a narrow peak far from 0 keeps its digits.
    /// Within this module, x is measured from that location.
    pub(super) p: Vec<f64>,
    pub(super) location: f64,
    /// The lower end of the support.
    pub(super) start: f64,
    /// The logit at which the cdf ends. It is finite if there is mass at infinity.
    pub(super) last_logit: f64,
    /// For the lower and the upper end.
    extrapolations: [OnceLock<Option<Extrapolation>>; 2],
}

/// The distribution given that it lies on one side of a point.
#[derive(Clone, Copy)]
pub(super) struct Conditional {
    pub side: Side,
    /// The log odds against lying there.
    pub odds: f64,
}

impl Conditional {
    /// No condition at all.
    pub const ALL: Self = Self { side: Side::Above, odds: f64::NEG_INFINITY };

    /// The logit of the unconditional cdf where the conditional logit, counted away from the point, is `s`.
    pub fn level(self, s: f64) -> f64 {
        if self.odds == f64::NEG_INFINITY {
            return self.side.sign() * s;
        }
        self.side.sign() * ln_add_exp(self.odds + ln_add_exp(0.0, s), s)
    }

    pub fn probability(self) -> Term {
        Term::from_log(-ln_add_exp(0.0, self.odds))
    }
}

/// A quantile.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// As a double, which may have overflowed or underflowed.
    pub x: f64,
    /// If it has come near to that: its true value, and the log slope of the logit there.
    pub far: Option<(Term, f64)>,
}

impl Place {
    /// x − `origin`.
    pub fn less(self, origin: f64) -> Term {
        match self.far {
            Some((x, _))
                if origin == 0.0
                    || x.log == f64::INFINITY
                    || x.log.is_nan()
                    || x.log > origin.abs().ln() + 40.0 =>
            {
                x
            }
            Some((x, _)) if self.x.is_infinite() => x.minus(Term::new(origin)),
            _ => Term::new(self.x - origin).doubted(f64::EPSILON * origin.abs() / (self.x - origin).abs()),
        }
    }
}

/// The expectations of `count` functions of a standard logistic variable, whose values at a batch of
/// points `values` returns point by point.
pub(super) fn expect(count: usize, values: impl Fn(&[f64]) -> Vec<Term>) -> Quadrature {
    integrate(count, |points| {
        let mut terms = values(points);
        for (terms, &s) in terms.chunks_mut(count).zip(points) {
            let weight = Term::from_log(log_weight(s)).doubted(f64::EPSILON * s.abs());
            terms.iter_mut().for_each(|term| *term = *term * weight);
        }
        terms
    })
}

impl Distribution {
    /// The member of `family` with these parameters, if they are in range.
    pub fn new(family: &Family, parameters: &[f64]) -> Result<Self> {
        if !family.accepts(parameters) {
            return Err(Error::invalid(
                "each parameter of the distribution needs one value within its range",
            ));
        }
        let (p, location) = family.without_location(parameters);
        let (start, last_logit) = (family.support_at(&p)[0], family.last_logit(&p));
        Ok(Self {
            family: family.clone(),
            p,
            location,
            start,
            last_logit,
            extrapolations: Default::default(),
        })
    }

    /// Whether no value lies below the location.
    pub(super) fn is_positive(&self) -> bool {
        self.start >= 0.0
    }

    /// Whether the baseline is a caller's, whose far tails may be rough or missing.
    pub(super) fn is_custom(&self) -> bool {
        !self.family.is_smooth()
    }

    /// Whether some of `part` never fails. However little that is, its positive moments are infinite.
    pub(super) fn reaches_infinity(&self, part: Conditional) -> bool {
        self.last_logit < f64::INFINITY && (part.side == Side::Above || -part.odds > self.last_logit)
    }

    /// Whether x is well within the range of a double.
    pub(super) fn holds(&self, x: f64) -> bool {
        x.abs() < HUGE && (x > TINY || !self.is_positive())
    }

    pub(super) fn logs(&self, quantity: Quantity, x: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; x.len()];
        self.family.evaluate(quantity, Scale::Log, x, &with_parameters(&[], &self.p), &mut out);
        out
    }

    pub(super) fn quantiles(&self, logits: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; logits.len()];
        self.family.quantile(Level::Logit, logits, &with_parameters(&[], &self.p), &mut out);
        out
    }

    /// The quantiles, extrapolated where a double cannot hold them.
    pub(super) fn places(&self, logits: &[f64]) -> Vec<Place> {
        let mut places: Vec<Place> =
            self.quantiles(logits).into_iter().map(|x| Place { x, far: None }).collect();
        for (place, _) in places.iter_mut().zip(logits).filter(|(_, &logit)| logit >= self.last_logit) {
            place.far = Some((Term::from_log(f64::INFINITY), f64::NAN));
        }
        if self.is_custom() {
            self.mark_lost(&mut places, logits);
        }
        let is_far = |&i: &usize| places[i].far.is_none() && !self.holds(places[i].x);
        let far: Vec<usize> = (0..places.len()).filter(is_far).collect();
        if far.is_empty() {
            return places;
        }
        let levels: Vec<f64> = far.iter().map(|&i| logits[i]).collect();
        let [levels, gains] = self.family.baseline_logits(&levels, &self.p);
        for ((i, level), gain) in far.into_iter().zip(levels).zip(gains) {
            let place = &mut places[i];
            let side = if place.x > 1.0 { Side::Above } else { Side::Below };
            let line = self.extrapolations[side as usize].get_or_init(|| {
                Extrapolation::new(&self.family, &self.p, outermost(self.is_positive(), side))
            });
            place.far = Some(match line.as_ref().filter(|_| !place.x.is_nan()) {
                Some(line) => line.at(level, gain),
                None if place.x.abs() < 1.0 => (Term::new(place.x.max(TINY)).doubted(1.0), f64::NAN),
                None => (Term::UNKNOWN, f64::NAN),
            });
        }
        places
    }

    /// Marks as unknown the quantiles that stopped where a caller's functions underflow. They also stop at an
    /// end of the support, rightly: there the logit is steep beyond measure.
    fn mark_lost(&self, places: &mut [Place], logits: &[f64]) {
        let inward = |(place, logit): (&Place, &f64)| place.x - (1e-14 * place.x).copysign(*logit);
        let x: Vec<f64> = places.iter().zip(logits).map(inward).collect();
        let (reached, log_slopes) = (self.logs(Quantity::Odds, &x), self.logs(Quantity::LogitSlope, &x));
        for (i, place) in places.iter_mut().enumerate().filter(|(_, place)| self.holds(place.x)) {
            let missed = (reached[i] - logits[i]).abs() > 0.5 + 1e-6 * logits[i].abs();
            if missed && log_slopes[i] + x[i].abs().ln() < 25.0 {
                place.far = Some((Term::UNKNOWN, f64::NAN));
            }
        }
    }

    /// The quantiles where the logit of `part` is each of `points`.
    pub(super) fn places_in(&self, part: Conditional, points: &[f64]) -> Vec<Place> {
        // A part that stops short of the mass at infinity must not reach it by rounding.
        let stops_short = self.last_logit < f64::INFINITY && !self.reaches_infinity(part);
        let highest = if stops_short {
            self.last_logit - LAST_RESOLVED * self.last_logit.abs().max(1.0)
        } else {
            f64::INFINITY
        };
        let level = |&s: &f64| part.level(s).clamp(f64::NEG_INFINITY, highest);
        self.places(&points.iter().map(level).collect::<Vec<_>>())
    }

    /// The expectation over `part` of a function of the quantile.
    pub(super) fn expectation(&self, part: Conditional, value: impl Fn(Place) -> Term) -> Term {
        expect(1, |points| self.places_in(part, points).into_iter().map(&value).collect()).integrals[0]
    }

    /// The part on one side of x.
    pub(super) fn part(&self, side: Side, x: f64) -> Conditional {
        Conditional { side, odds: side.sign() * self.logs(Quantity::Odds, &[x])[0] }
    }

    /// The logit of the cdf at positive numbers of any size, by bisection, and the doubt in each.
    pub(super) fn logits_at(&self, x: &[Term]) -> Vec<(f64, f64)> {
        let (mut logits, mut doubts) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        for step in std::iter::successors(Some(512.0), |step| Some(0.5 * step)).take(60) {
            for (i, place) in self.places(&logits).into_iter().enumerate() {
                let quantile = place.less(0.0);
                logits[i] += if quantile.log < x[i].log { step } else { -step };
                doubts[i] = quantile.doubt;
            }
        }
        logits.into_iter().zip(doubts).collect()
    }

    /// The density at the quantile of each logit.
    pub(super) fn densities(&self, logits: &[f64]) -> Vec<Term> {
        let places = self.places(logits);
        // The slope of the logit, unlike the density, hardly feels the rounding of x. But a caller's
        // slope is a difference of logs, and the density is what was given.
        let given = self.is_custom();
        let x: Vec<f64> = places.iter().map(|place| place.x).collect();
        let logs = self.logs(if given { Quantity::Density } else { Quantity::LogitSlope }, &x);
        let density = |i: usize| {
            let (log, doubt) = match places[i].far {
                Some((x, log_slope)) => (log_slope + log_weight(logits[i]), x.doubt),
                None if given => (logs[i], 0.0),
                None => (logs[i] + log_weight(logits[i]), 0.0),
            };
            Term::from_log(if log.is_finite() { log } else { f64::NAN }).doubted(doubt)
        };
        (0..logits.len()).map(density).collect()
    }
}
