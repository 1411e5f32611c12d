//! Moments of the part of a distribution on one side of a point, and of the distance to that point.

use super::distribution::{expect, Conditional, Distribution};
use super::logit::Side;
use super::moments::{central, centred};
use super::Estimate;
use crate::family::Quantity;
use crate::math::elementary::ln_add_exp;
use crate::math::quadrature::Term;

/// Past these log odds, what remains is exponential to the last digit, at the point's own hazard.
const REMOTE: f64 = 1e18;
/// A distance below this share of the point's size loses too many digits as a difference.
const CLOSE: f64 = 1e-3;
/// A relative step that is small, but not lost to rounding on the way to a rate.
const NUDGE: f64 = 64.0 * f64::EPSILON;
/// The nodes and weights of the four-point Gauss rule on [0, 1].
const GAUSS: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];

/// Discounting leaves less than 1e-19 of what comes after this many e-folds.
pub const DISCOUNT_DEPTH: f64 = 45.0;

/// The integral of e^(−rate × u) from 0 to `time`.
pub fn discounted_time(time: f64, rate: f64) -> f64 {
    if rate == 0.0 {
        time
    } else {
        -(-rate * time).exp_m1() / rate
    }
}

/// The log of the hazard accumulated within a part, where its conditional logit is `s`.
fn log_exposure(s: f64) -> f64 {
    if s < -40.0 {
        s
    } else {
        ln_add_exp(0.0, s).ln()
    }
}

/// The conditional logit where the log of that accumulated hazard is `log`.
fn logit_at_exposure(log: f64) -> f64 {
    if log < -40.0 {
        log
    } else {
        log.exp() + (-(-log.exp()).exp_m1()).ln()
    }
}

impl Distribution {
    /// E(X^order | X is on this `side` of t).
    pub fn conditional_moment(&self, side: Side, t: f64, order: f64) -> Estimate {
        self.over_components(side, t, |component| component.conditional_moment(side, t, order))
            .unwrap_or_else(|| self.conditional(side, t, order).1.into())
    }

    /// The integral of x^order times the density, up to t.
    pub fn incomplete_moment(&self, t: f64, order: f64) -> Estimate {
        match self.conditional(Side::Below, t, order) {
            (part, _) if part.odds == f64::INFINITY && !order.is_nan() => Estimate::exact(0.0),
            (part, moment) => (moment * part.probability()).into(),
        }
    }

    fn conditional(&self, side: Side, t: f64, order: f64) -> (Conditional, Term) {
        let part = self.part(side, t - self.location);
        let range = if side == Side::Below { [f64::NEG_INFINITY, t] } else { [t, f64::INFINITY] };
        let moment = match part.odds {
            odds if odds <= REMOTE => self.power_over(part, range, order),
            _ if t.is_nan() || t < self.start + self.location => Term::UNDEFINED,
            _ if self.is_custom() => Term::UNKNOWN,
            _ => Term::new(t).pow(order),
        };
        (part, moment)
    }

    /// E(|X − t|^order | X is on this `side` of t): the residual life above t, and the reversed
    /// residual life below it. It holds where the probability of that side has underflowed.
    pub fn residual_moment(&self, side: Side, t: f64, order: f64) -> Estimate {
        if let Some(moment) =
            self.over_components(side, t, |component| component.residual_moment(side, t, order))
        {
            return moment;
        }
        let x = t - self.location;
        match self.part_within(side, x) {
            Some(part) if order.is_finite() => self.distance_moment(part, x, order).into(),
            _ => Estimate::UNDEFINED,
        }
    }

    /// E(X − t | X > t).
    pub fn mean_residual_life(&self, t: f64) -> Estimate {
        self.residual_moment(Side::Above, t, 1.0)
    }

    /// The area under the survival function from `from` to `to`, given survival to `from`: the mean time that
    /// such a unit lives between the two. It is finite even where the mean is not. Time counts less by `rate`
    /// for each unit after `from`.
    pub fn time_lived(&self, from: f64, to: f64, rate: f64) -> Estimate {
        let to = to.min(from + DISCOUNT_DEPTH / rate);
        if to == f64::INFINITY {
            return self.mean_residual_life(from);
        }
        if !(to > from && from.is_finite()) {
            return if to <= from { Estimate::exact(0.0) } else { Estimate::UNDEFINED };
        }
        // Nobody fails before the support begins. Leaving that stretch out spares the rule a kink.
        let start = (from - self.location).max(self.start).min(to - self.location);
        let (certain, width) = (start - (from - self.location), to - self.location - start);
        let entered = self.logs(Quantity::Survival, &[start])[0];
        if entered < -REMOTE.sqrt() {
            // The difference of two such logs has no digits, but the hazard stays level for as long as any
            // live.
            let hazard = self.logs(Quantity::Hazard, &[start])[0].exp();
            return Estimate { value: discounted_time(width, hazard + rate), error: -1.0 / entered };
        }
        // The share of the way is the logistic function of the variable, so any scale of time is resolved.
        let survival = expect(1, |points| {
            let waits: Vec<f64> = points.iter().map(|s| width / (1.0 + (-s).exp())).collect();
            let x: Vec<f64> = waits.iter().map(|wait| start + wait).collect();
            let given = |(log, wait): (f64, &f64)| {
                Term::from_log(log - entered - rate * wait)
                    .doubted(f64::EPSILON * log.abs().min(40.0 - entered))
            };
            self.logs(Quantity::Survival, &x).into_iter().zip(&waits).map(given).collect()
        });
        let area = Estimate::from(survival.integrals[0]);
        Estimate {
            value: discounted_time(certain, rate) + (-rate * certain).exp() * width * area.value,
            ..area
        }
    }

    /// The central moment of that distance to t, for a whole order.
    pub fn central_residual_moment(&self, side: Side, t: f64, order: f64) -> Estimate {
        let x = t - self.location;
        let Some(part) = self.part_within(side, x) else { return Estimate::UNDEFINED };
        if part.odds < 0.0 || self.reaches_infinity(part) {
            // The point may be far from the bulk, and so a poor origin.
            let moment = central(order, |orders| self.centred(part, orders));
            return Estimate { value: moment.value * side.sign().powf(order), ..moment };
        }
        central(order, |orders| {
            centred(self.distances(part, x, &[0.0])[0].value(), orders, |points, origin| {
                let less = |distance: Term| match distance.value() {
                    f64::INFINITY => distance,
                    value => {
                        Term::new(value - origin).doubted(distance.doubt * value / (value - origin).abs())
                    }
                };
                self.distances(part, x, points).into_iter().map(less).collect()
            })
        })
    }

    /// E|X − mean|.
    pub fn deviation_from_mean(&self) -> Estimate {
        match self.centred(Conditional::ALL, &[]).0 {
            mean if mean.value.is_finite() => self.deviation_from(mean.value),
            mean => Estimate { value: mean.value.abs(), ..mean },
        }
    }

    /// E|X − median|.
    pub fn deviation_from_median(&self) -> Estimate {
        match self.quantiles(&[0.0])[0] {
            f64::INFINITY => Estimate::INFINITE,
            median => self.deviation_from(median),
        }
    }

    fn deviation_from(&self, x: f64) -> Estimate {
        let [below, above] = [Side::Below, Side::Above].map(|side| {
            let part = self.part(side, x);
            Estimate::from(self.distance_moment(part, x, 1.0) * part.probability())
        });
        Estimate { value: below.value + above.value, error: below.error.max(above.error) }
    }

    /// The mean of the lowest share `p` of the distribution, over the whole mean, which must be
    /// positive and finite.
    pub fn bonferroni_curve(&self, p: f64) -> Estimate {
        let mean = self.raw_moment(1.0);
        // On the whole line the mean is a sum that cancels, and may be nothing but rounding error.
        let spread = if self.start + self.location >= 0.0 { 0.0 } else { self.deviation_from_median().value };
        let noise = 16.0 * f64::EPSILON * spread;
        if !(mean.value > noise && mean.value.is_finite() && (0.0..=1.0).contains(&p)) {
            return Estimate { value: f64::NAN, ..mean };
        }
        if p == 0.0 || p == 1.0 {
            return Estimate::exact(if p == 0.0 { (self.start + self.location) / mean.value } else { 1.0 });
        }
        let part = Conditional { side: Side::Below, odds: (-p).ln_1p() - p.ln() };
        let lowest = self.expectation(part, |place| place.less(-self.location));
        (lowest * Term::new(mean.value).pow(-1.0)).doubted(mean.error + noise / mean.value).into()
    }

    /// The share of the mean that the lowest share `p` of the distribution holds.
    pub fn lorenz_curve(&self, p: f64) -> Estimate {
        let curve = self.bonferroni_curve(p);
        Estimate { value: if p == 0.0 && !curve.value.is_nan() { 0.0 } else { p * curve.value }, ..curve }
    }

    /// The part on one side of x, unless that lies outside the support.
    fn part_within(&self, side: Side, x: f64) -> Option<Conditional> {
        let (part, start) = (self.part(side, x), self.start);
        // A caller's baseline may begin later than its support says.
        let is_before = x < start || (self.is_custom() && x > start && part.odds == f64::INFINITY);
        (!(x.is_nan() || (side == Side::Below && is_before))).then_some(part)
    }

    fn distance_moment(&self, part: Conditional, x: f64, order: f64) -> Term {
        if order > 0.0 && self.reaches_infinity(part) {
            return Term::from_log(f64::INFINITY);
        }
        let powers =
            |points: &[f64]| self.distances(part, x, points).into_iter().map(|y| y.pow(order)).collect();
        // A caller's hazard is a difference of two logs as large as the odds.
        let is_rough = self.is_custom() && part.odds.is_finite();
        expect(1, powers).integrals[0].doubted(if is_rough { f64::EPSILON * part.odds.max(0.0) } else { 0.0 })
    }

    /// The distances from x, where `part` begins, to its quantiles at the logits `points`.
    ///
    /// A short distance is not found by subtraction, but as the integral of 1/hazard over the
    /// accumulated hazard, provided that the hazard changes little along the way.
    fn distances(&self, part: Conditional, x: f64, points: &[f64]) -> Vec<Term> {
        let rate = if part.side == Side::Above { Quantity::Hazard } else { Quantity::ReversedHazard };
        if part.odds > REMOTE {
            let log_rate = self.logs(rate, &[x])[0];
            return points.iter().map(|&s| Term::from_log(log_exposure(s) - log_rate)).collect();
        }
        let places = self.places_in(part, points);
        let mut distances: Vec<Term> =
            places.iter().map(|place| Term { factor: 1.0, ..place.less(x) }).collect();
        let is_close = |i: &usize| (places[*i].x - x).abs() < CLOSE * x.abs() && part.odds.is_finite();
        let close: Vec<usize> = (0..points.len()).filter(is_close).collect();
        let stations = close.iter().flat_map(|&i| {
            let exposure = log_exposure(points[i]);
            GAUSS.map(|(node, _)| part.level(logit_at_exposure(exposure + node.ln())))
        });
        let stations = self.quantiles(&stations.collect::<Vec<_>>());
        let log_rates = self.logs(rate, &stations);
        // Rounding a station moves the rate. Unless that is declared, the quadrature tries to resolve it.
        let nudged: Vec<f64> = stations.iter().step_by(GAUSS.len()).map(|x| x * (1.0 + NUDGE)).collect();
        let nudged = self.logs(rate, &nudged);
        for ((&i, rates), nudged) in close.iter().zip(log_rates.chunks(GAUSS.len())).zip(nudged) {
            if rates.iter().all(|rate| (rate - rates[0]).abs() < 0.1) {
                let mean: f64 =
                    GAUSS.iter().zip(rates).map(|((_, weight), rate)| weight * (rates[0] - rate).exp()).sum();
                let doubt = ((nudged - rates[0]).abs() * f64::EPSILON / NUDGE).min(1.0);
                distances[i] = Term::from_log(log_exposure(points[i]) - rates[0] + mean.ln()).doubted(doubt);
            }
        }
        distances
    }
}
