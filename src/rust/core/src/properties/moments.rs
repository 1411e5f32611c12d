//! Moments, cumulants, the moment generating function and the summary.

use super::distribution::{expect, Conditional, Distribution, Place};
use super::logit::Side;
use super::rule::{octile_logits, RULE_ERROR};
use super::Estimate;
use crate::math::quadrature::Term;

/// The highest order of a cumulant: beyond it, cancellation leaves no digits.
const MAX_CUMULANT: f64 = 50.0;

/// The usual measures of location, spread and shape.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    /// The mean.
    pub mean: f64,
    /// The variance.
    pub variance: f64,
    /// Its root, which a double may hold even if it cannot hold the variance.
    pub sd: f64,
    /// The third central moment over the cube of the sd.
    pub skewness: f64,
    /// The fourth central moment over the square of the variance.
    pub kurtosis: f64,
    /// Bowley's skewness, from the quartiles.
    pub bowley: f64,
    /// Moors's kurtosis, from the octiles.
    pub moors: f64,
    /// The largest relative error among the moments.
    pub error: f64,
}

/// The mean of a variable, and its central moments of the given orders. `less(points, origin)` gives
/// the variable less an origin at standard logistic points, and `typical` is one of its values.
pub(super) fn centred(
    typical: f64,
    orders: &[f64],
    less: impl Fn(&[f64], f64) -> Vec<Term>,
) -> (Estimate, Vec<Term>) {
    let typical = if typical.is_finite() { typical } else { 0.0 };
    let excess = expect(1, |points| less(points, typical)).integrals[0];
    let mean = typical + excess.value();
    // The rounding of a narrow peak is large beside its width, but not beside its mean.
    let error = excess.doubt * (excess.log.exp() / typical.abs()).min(1.0);
    let moments = if orders.is_empty() {
        Vec::new()
    } else if excess.log < f64::INFINITY && !excess.factor.is_nan() {
        let deviations = |points: &[f64]| match mean {
            _ if mean.is_normal() || excess.log.abs() < 700.0 => less(points, mean),
            _ => less(points, typical).into_iter().map(|term| term.minus(excess)).collect(),
        };
        let powers = |term: Term| orders.iter().map(move |&order| term.pow(order));
        expect(orders.len(), |points| deviations(points).into_iter().flat_map(powers).collect()).integrals
    } else {
        let spread =
            |order: f64| if order % 2.0 == 0.0 { Term::from_log(f64::INFINITY) } else { Term::UNDEFINED };
        let known = |order: &f64| if excess.log.is_nan() { Term::UNKNOWN } else { spread(*order) };
        orders.iter().map(known).collect()
    };
    (Estimate { value: mean, error }, moments)
}

/// A central moment of any order, given `moments`, which is as [`centred`] for a list of orders.
pub(super) fn central(order: f64, moments: impl Fn(&[f64]) -> (Estimate, Vec<Term>)) -> Estimate {
    match order {
        0.0 => Estimate::exact(1.0),
        1.0 => Estimate::exact(0.0 * moments(&[]).0.value.abs()),
        _ if order < 0.0 || order.fract() != 0.0 => Estimate::UNDEFINED,
        _ => moments(&[order]).1[0].into(),
    }
}

impl Distribution {
    /// The mean over `part`, measured from the location, and these central moments.
    pub(super) fn centred(&self, part: Conditional, orders: &[f64]) -> (Estimate, Vec<Term>) {
        if self.reaches_infinity(part) {
            return centred(0.0, orders, |points, _| vec![Term::from_log(f64::INFINITY); points.len()]);
        }
        centred(self.places_in(part, &[0.0])[0].x, orders, |points, origin| {
            self.places_in(part, points).into_iter().map(|place| place.less(origin)).collect()
        })
    }

    /// E X^order over `part`, which runs from `from` to `to`.
    pub(super) fn power_over(&self, part: Conditional, [from, to]: [f64; 2], order: f64) -> Term {
        // A caller's baseline on the whole line may yet begin above 0.
        let above_zero = self.start + self.location >= 0.0
            || (self.is_custom() && self.part(Side::Below, -self.location).odds == f64::INFINITY);
        let has_negatives = from < 0.0 && !above_zero;
        if order.is_nan() || order.is_infinite() || (has_negatives && order.fract() != 0.0) {
            return Term::UNDEFINED;
        }
        if order <= -1.0 && !above_zero && from <= 0.0 && to >= 0.0 {
            let infinite = Term::from_log(f64::INFINITY);
            return match (order % 2.0 == 0.0 || from == 0.0, to == 0.0) {
                (true, _) => infinite,
                (false, true) => Term::new(-1.0) * infinite,
                (false, false) => Term::UNDEFINED,
            };
        }
        if order > 0.0 && self.reaches_infinity(part) {
            return Term::from_log(f64::INFINITY);
        }
        self.expectation(part, |place| place.less(-self.location).pow(order))
    }

    /// E X^order, for any real order. On the whole line only whole orders exist.
    pub fn raw_moment(&self, order: f64) -> Estimate {
        if order == 0.0 {
            return Estimate::exact(1.0);
        }
        if let Some(moment) =
            self.over_components(Side::Above, f64::NEG_INFINITY, |component| component.raw_moment(order))
        {
            return moment;
        }
        if (1.0..=8.0).contains(&order) && order.fract() == 0.0 {
            let order = order as i32;
            if let Some(rule) = self.trapezoid(&self.landmarks(), order + order % 2) {
                let [value] = rule.sums(|x| [(x + self.location).powi(order)]);
                // A power at a node may overflow or underflow where the moment does not.
                if (1e-250..1e250).contains(&value.abs()) {
                    return Estimate { value, error: RULE_ERROR };
                }
            }
        }
        self.power_over(Conditional::ALL, [f64::NEG_INFINITY, f64::INFINITY], order).into()
    }

    /// E (X − mean)^order, for a whole order. Without a finite mean, the even ones are infinite.
    pub fn central_moment(&self, order: f64) -> Estimate {
        central(order, |orders| self.centred(Conditional::ALL, orders))
    }

    /// The cumulant of a whole order, from 1 to 50.
    pub fn cumulant(&self, order: f64) -> Estimate {
        if !(1.0..=MAX_CUMULANT).contains(&order) || order.fract() != 0.0 {
            return Estimate::UNDEFINED;
        }
        if order == 1.0 {
            return self.raw_moment(1.0);
        }
        let last = order as usize;
        let (_, moments) = self.centred(Conditional::ALL, &(2..=last).map(|r| r as f64).collect::<Vec<_>>());
        if !moments[last - 2].log.is_finite() {
            let defined = last < 4 || moments[last - 4].log.is_finite();
            return if defined { moments[last - 2].into() } else { Estimate::UNDEFINED };
        }
        // In units of the sd; the size of each sum's terms is what its error is relative to.
        let unit = moments[0].pow(0.5);
        let standard = |n: usize| moments[n - 2] * Term::from_log(-unit.log * n as f64);
        let (mut cumulants, mut sizes) = (vec![0.0; last + 1], vec![0.0; last + 1]);
        for n in 2..=last {
            (cumulants[n], sizes[n]) = (standard(n).value(), standard(n).log.exp());
            let mut binomial = 1.0;
            for r in 2..n - 1 {
                binomial *= (n - r + 1) as f64 / (r - 1) as f64;
                cumulants[n] -= binomial * cumulants[r] * standard(n - r).value();
                sizes[n] += binomial * sizes[r] * standard(n - r).log.exp();
            }
        }
        let lost = 4.0 * f64::EPSILON * sizes[last] / cumulants[last].abs().max(1.0);
        (Term::new(cumulants[last]) * unit.pow(order)).doubted(moments[last - 2].doubt + lost).into()
    }

    /// E exp(tX).
    pub fn moment_generating(&self, t: f64) -> Estimate {
        if t == 0.0 || !t.is_finite() {
            return Estimate::exact(match t {
                0.0 => 1.0,
                f64::NEG_INFINITY if self.start + self.location >= 0.0 => 0.0,
                _ => t.abs(),
            });
        }
        // A tail that is only just heavier than exponential overtakes exp(tx) beyond any probe.
        let last_hazard = self.family.ends(&self.p).last_hazard;
        if (t > last_hazard && !self.is_custom()) || (t > 0.0 && self.reaches_infinity(Conditional::ALL)) {
            return Estimate::INFINITE;
        }
        let value = |place: Place| match place.far {
            Some((x, _)) if x.log.is_nan() => x,
            _ if place.x == f64::INFINITY && t < 0.0 => Term::new(0.0),
            _ => Term::from_log(t * place.x).doubted(f64::EPSILON * (t * place.x).abs()),
        };
        (self.expectation(Conditional::ALL, value) * Term::from_log(t * self.location)).into()
    }

    /// Bowley's and Moors's measures. Octiles that a double cannot hold are taken in units of the third quartile.
    fn octile_shape(&self, mut octiles: [f64; 7]) -> (f64, f64) {
        if !self.holds(octiles[5]) {
            let places = self.places(&octile_logits());
            let unit = places[5].less(0.0).pow(-1.0);
            octiles = std::array::from_fn(|i| (places[i].less(0.0) * unit).value());
        }
        let [e1, e2, e3, e4, e5, e6, e7] = octiles;
        (((e6 - e4) - (e4 - e2)) / (e6 - e2), ((e7 - e5) + (e3 - e1)) / (e6 - e2))
    }

    /// The mean, the variance and the measures of shape.
    pub fn summary(&self) -> Summary {
        let landmarks = self.landmarks();
        let [e1, _, _, e4, _, _, e7] = landmarks.octiles;
        let (mean, sd, skewness, kurtosis, error) = if let Some(rule) = self.trapezoid(&landmarks, 4) {
            let (mean, unit) = (e4 + rule.sums(|x| [x - e4])[0], 1.0 / (e7 - e1));
            let [second, third, fourth] = rule.sums(|x| {
                let z = (x - mean) * unit;
                [z * z, z * z * z, (z * z) * (z * z)]
            });
            let sd = second.sqrt();
            (mean, sd / unit, third / (second * sd), fourth / (second * second), RULE_ERROR)
        } else {
            let (mean, moments) = self.centred(Conditional::ALL, &[2.0, 3.0, 4.0]);
            let standard = |i: usize| (moments[i] * moments[0].pow(-1.0 - 0.5 * i as f64)).value();
            let error = moments.iter().fold(mean.error, |worst, moment| worst.max(moment.doubt));
            (mean.value, moments[0].pow(0.5).value(), standard(1), standard(2), error)
        };
        let (bowley, moors) = self.octile_shape(landmarks.octiles);
        Summary {
            mean: mean + self.location,
            variance: sd * sd,
            sd,
            skewness,
            kurtosis,
            bowley,
            moors,
            error,
        }
    }
}
