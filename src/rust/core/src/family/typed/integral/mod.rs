//! Distributions that are typed as a hazard or a density, and so have their tails from an integral.

mod integrand;
mod many_bits;
mod routine;
mod stretch;

pub(super) use integrand::{Integrand, Precision};

use super::bounded::Bounded;
use super::estimate::{merged, Estimate, LOG_UNDERFLOW};
use super::formula::Given;
use super::number::Number;
use super::signed::Signed;
use crate::family::point::{Point, Tail};
use crate::graph::Expr;
use routine::{StretchIntegral, StretchIntegrand};
use std::sync::Arc;
use stretch::Stretch;

/// The size of log beyond which an integrand over its integral is taken to be the slope of the integrand's
/// log. That is right to a share of about 1 over this. The difference of the two logs is then no better.
const DEEP: f64 = 2e7;

/// The integrals of a hazard or a density.
pub(super) struct Integrals {
    pub integrand: Arc<Integrand>,
    stretches: Vec<Arc<StretchIntegrand>>,
}

/// A logarithm, and its error.
#[derive(Clone, Copy)]
pub(super) struct Log<'g> {
    pub value: Expr<'g>,
    pub error: Expr<'g>,
}

/// What counts as the error of a probability with this log: once it has underflowed, the log need only be
/// right relatively.
fn weight(log: Expr<'_>) -> Expr<'_> {
    1.0 / (1.0 + log.abs().min(f64::MAX) / -LOG_UNDERFLOW)
}

impl Integrals {
    pub fn new(integrand: Integrand) -> Self {
        let (has_offsets, integrand) = (integrand.has_offsets(), Arc::new(integrand));
        let stretch = |position| Arc::new(StretchIntegrand::new(&integrand, position, has_offsets));
        Self { stretches: (0..=integrand.formula.breaks.len()).map(stretch).collect(), integrand }
    }

    /// The sum over the stretches, from the lower end or with a `direction` of −1 from the upper. `until`
    /// gives the coordinate in each at which to stop.
    fn sum<'g>(
        &self,
        like: Expr<'g>,
        p: &[Expr<'g>],
        (direction, precision): (f64, Precision),
        until: impl Fn(&Stretch<'g>) -> Expr<'g>,
    ) -> Log<'g> {
        let Integrand { formula, parameters, .. } = &*self.integrand;
        // The routine takes each parameter as it is, and differentiates by the log of a positive one.
        let shape = |(i, &value): (usize, &Expr<'g>)| {
            if parameters[i].is_positive() {
                value.ln().smooth(value, 1.0, 0.0)
            } else {
                value
            }
        };
        let shapes: Vec<Expr> = p.iter().enumerate().map(shape).collect();
        let parts = Stretch::all(formula, like, parameters, p).into_iter().zip(&self.stretches).map(
            |(stretch, own)| {
                let routine = StretchIntegral { integrand: Arc::clone(own), direction, precision };
                let (value, error) =
                    stretch.unless_empty(until(&stretch) * direction).logit_cdf(Arc::new(routine), &shapes);
                Log { value, error }
            },
        );
        let add = |a: Log<'g>, b: Log<'g>| {
            let (smaller, larger) = (a.value.min(b.value), a.value.max(b.value));
            let ratio = smaller.if_below(
                f64::MIN,
                smaller,
                larger.if_below(f64::INFINITY, smaller - larger, -larger),
            );
            let value = larger + ratio.ln_1p_exp();
            let share = |part: Log<'g>| part.error.mul_add((part.value - value).exp(), 0.0);
            Log { value, error: share(a) + share(b) }
        };
        parts.reduce(add).expect("a support has a stretch")
    }

    /// The integral over the whole support, wherever `wanted` is not NaN.
    pub fn total<'g>(&self, wanted: Expr<'g>, p: &[Expr<'g>], precision: Precision) -> Log<'g> {
        self.sum(wanted, p, (1.0, precision), |_| wanted + f64::INFINITY)
    }

    /// The integral from the lower end of the support to x.
    pub fn up_to<'g>(&self, x: Expr<'g>, p: &[Expr<'g>], precision: Precision) -> Log<'g> {
        self.sum(x, p, (1.0, precision), |stretch| stretch.coordinate(x))
    }

    /// The distribution at x. Where x is NaN, next to nothing is computed.
    pub fn estimate<'g>(&self, x: Expr<'g>, p: &[Expr<'g>], precision: Precision) -> Estimate<'g> {
        let formula = &self.integrand.formula;
        let typed = self.integrand.at(formula.variable_at(Point::at_logit(x))[0], [None; 2], p, precision);
        let (log, slope) = (Integrand::log_of(typed.value), self.log_slope(x, typed, p));
        // The log has truly overflowed if its own log has not. The integral that it dominates has then too.
        let has_overflowed = |yes, no| {
            log.value.abs().if_rarely_above(
                f64::MAX,
                typed.log.log.value.if_below(f64::INFINITY, yes, no),
                no,
            )
        };
        let lost = if formula.is_piecewise() {
            log.error
        } else {
            log.value.abs().if_below(f64::INFINITY, log.error, f64::NAN)
        };
        let log = Log { value: log.value, error: has_overflowed(x.constant(0.0), lost * f64::EPSILON) };
        let from_end = |direction: f64| {
            let found = self.sum(x, p, (direction, precision), |stretch| stretch.coordinate(x));
            let pick = |own, found| has_overflowed((slope.sign * direction).if_below(0.0, found, own), found);
            Log { value: pick(log.value, found.value), error: pick(log.error, found.error) }
        };
        let lower = from_end(1.0);
        if formula.given == Given::Hazard {
            return from_hazard(log, lower, rate(log, lower, lower.value, slope), formula.is_piecewise());
        }
        let total =
            self.total(if precision == Precision::ManyBits { x } else { x.constant(0.0) }, p, precision);
        from_density(log, slope, [lower, from_end(-1.0)], total, formula.is_piecewise())
    }

    /// The slope in x of the log of the integrand over the coordinate of a stretch.
    fn log_slope<'g>(&self, x: Expr<'g>, typed: Number<'g>, p: &[Expr<'g>]) -> Signed<'g> {
        let stretches = Stretch::all(&self.integrand.formula, x, &self.integrand.parameters, p);
        let ends = [stretches[0].ends[0], stretches[stretches.len() - 1].ends[1]];
        let of_jacobian =
            ends.into_iter().flatten().map(|end| 1.0 / (x - end)).reduce(|a, b| a + b).unwrap_or(1.0 / x);
        let of_jacobian = Signed::from_plain(Bounded::rounded(of_jacobian, x.constant(0.0)), None);
        typed.slopes.map_or(of_jacobian, |slopes| slopes.log + of_jacobian)
    }
}

/// The integrand over its `integral`, whose log has this `depth`. `slope` is that of the integrand's log,
/// away from where the integral starts.
fn rate<'g>(integrand: Log<'g>, integral: Log<'g>, depth: Expr<'g>, slope: Signed<'g>) -> Log<'g> {
    let is_deep =
        |rare, usual| depth.abs().if_rarely_above(DEEP, slope.sign.if_below(0.0, usual, rare), usual);
    Log {
        value: is_deep(slope.log.value, integrand.value - integral.value),
        error: is_deep(1.0 / depth.abs() + slope.log.error * f64::EPSILON, integrand.error + integral.error),
    }
}

/// `point`, but where a piecewise integrand has been 0 all the way from an end.
fn with_flat_ends<'g>(point: Point<'g>, integrals: &[Log<'g>]) -> Point<'g> {
    let before = Point::before_support(point.logit);
    let flat = integrals.iter().zip([before, before.mirrored()]).fold(point, |point, (integral, outside)| {
        merged(outside, point, |_, rare, usual| integral.value.if_rarely_below(f64::MIN, rare, usual))
    });
    flat.with_log_pdf(point.log_pdf)
}

fn from_hazard<'g>(hazard: Log<'g>, cumulative: Log<'g>, rate: Log<'g>, is_piecewise: bool) -> Estimate<'g> {
    let size = cumulative.value.exp();
    let point = Point::from_upper(Tail::new(-size, cumulative.value, hazard.value, rate.value));
    let of_tails =
        cumulative.error * size.if_below(-LOG_UNDERFLOW, 1.0 + size, 1.0) * weight(cumulative.value);
    let of_density = hazard.error * weight(hazard.value) / (1.0 + size)
        + cumulative.error * weight(cumulative.value) * size.min(1.0);
    let of_rates = of_tails + rate.error * weight(cumulative.value) * weight(hazard.value);
    let point = if is_piecewise { with_flat_ends(point, &[cumulative]) } else { point };
    Estimate::with_errors(
        point,
        [of_tails, of_density, cumulative.value.if_below(f64::MIN, of_tails, of_rates)],
    )
}

/// The tails are the two `integrals` over their sum, so only the density itself needs the `total`.
fn from_density<'g>(
    density: Log<'g>,
    slope: Signed<'g>,
    integrals: [Log<'g>; 2],
    total: Log<'g>,
    is_piecewise: bool,
) -> Estimate<'g> {
    let (logit, log_pdf) = (integrals[0].value - integrals[1].value, density.value - total.value);
    let is_lower = |lower, upper| logit.if_below(0.0, lower, upper);
    let smaller = Log {
        value: integrals[0].value.min(integrals[1].value),
        error: is_lower(integrals[0].error, integrals[1].error),
    };
    let rate = rate(density, smaller, logit, Signed::choose(is_lower, slope, -slope));
    // The slope of the logit is the density over the smaller tail, and over the larger.
    let point = Point::from_logit(logit, rate.value + logit.neg_abs().ln_1p_exp()).with_log_pdf(log_pdf);
    let of_tails = (integrals[0].error + integrals[1].error) * weight(logit);
    let of_tails = integrals[0].value.max(integrals[1].value).if_below(f64::INFINITY, of_tails, f64::NAN);
    let of_density =
        total.value.if_below(f64::INFINITY, density.error + total.error, f64::NAN) / (1.0 + log_pdf.abs());
    let of_rates = smaller.value.if_below(f64::MIN, of_tails, of_tails + rate.error);
    let point = if is_piecewise { with_flat_ends(point, &integrals) } else { point };
    Estimate::with_errors(point, [of_tails, of_density, of_rates])
}
