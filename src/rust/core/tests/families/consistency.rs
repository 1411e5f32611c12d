//! The functions of a distribution agree with one another, and derivatives with differences.

use crate::{cases, report, Case};
use oddgompertz_core::family::{with_parameters, Level, Quantity, Scale};
use oddgompertz_core::math::jet::Jet;

const LOGITS: [f64; 9] = [-25.0, -8.0, -2.0, -0.3, 0.0, 0.4, 2.0, 8.0, 25.0];

/// The points at `LOGITS` that a double can hold with room to spare.
fn points(case: &Case) -> Vec<f64> {
    let x = LOGITS.map(|logit| case.quantile(Level::Logit, logit));
    x.into_iter().filter(|&x| (1e-250..1e250).contains(&x.abs()) && room(case, x) > 1e-3 * x.abs()).collect()
}

/// The distance from x to the lower end of the support.
fn room(case: &Case, x: f64) -> f64 {
    x - case.family.support_at(&case.p)[0]
}

/// A derivative by Richardson's extrapolation of central differences.
fn difference(f: impl Fn(f64) -> f64, step: f64) -> f64 {
    (8.0 * (f(step) - f(-step)) - (f(2.0 * step) - f(-2.0 * step))) / (12.0 * step)
}

#[test]
fn quantiles_invert_the_cdf_in_all_four_tail_modes() {
    let mut complaints = Vec::new();
    for case in cases(1, 6, 4, 30.0, 1e3) {
        for (lower, log) in [(true, true), (true, false), (false, true), (false, false)] {
            let tail = if lower { Quantity::Cdf } else { Quantity::Survival };
            for log_p in [-1e6, -600.0, -35.0, -3.0, -0.7, -0.1_f64].into_iter().skip(usize::from(!log)) {
                let x = case.quantile(Level::new(lower, log), if log { log_p } else { log_p.exp() });
                if x == f64::INFINITY && !case.is_proper() {
                    let beyond = (log_p - case.log(tail, x)) * if lower { 1.0 } else { -1.0 };
                    assert!(beyond > -1e-12, "{}: {tail:?} reaches {log_p}", case.label);
                    continue;
                }
                // Two generators take F to be 1 where the cumulative hazard beneath them overflows.
                let has_overflowed = || case.log(Quantity::CumulativeHazard, f64::MAX) == f64::INFINITY;
                if x == f64::INFINITY && case.label.contains("_x\"") && has_overflowed() {
                    continue;
                }
                // The level must lie between those at the neighbours of x, which allows for its rounding.
                let location = case.p.iter().fold(0.0, |size: f64, p| size.max(p.abs()))
                    * f64::from(case.family.support().lower() < 0.0);
                let margin = 1e-11 * (x.abs() + location) + 1e-300;
                let sides = [x.min(f64::MAX) - margin.min(1e297), x + margin].map(|x| case.log(tail, x));
                let slack = 1e-12 * log_p.abs().max(1.0);
                if !(sides[0].min(sides[1]) <= log_p + slack && sides[0].max(sides[1]) >= log_p - slack) {
                    complaints
                        .push(format!("{}: {tail:?} {log_p} gives {x:e}, where it is {sides:?}", case.label));
                }
            }
        }
    }
    report(&complaints);
}

#[test]
fn every_quantity_follows_from_the_density_and_the_two_tails() {
    let mut complaints = Vec::new();
    for case in cases(2, 4, 8, 5.0, 1e3) {
        for x in points(&case) {
            let [f, lower, upper] =
                [Quantity::Density, Quantity::Cdf, Quantity::Survival].map(|what| case.log(what, x));
            let implied = [
                (Quantity::Cdf, if lower < upper { lower } else { (-upper.exp()).ln_1p() }),
                (Quantity::Survival, if upper < lower { upper } else { (-lower.exp()).ln_1p() }),
                (Quantity::Density, f),
                (Quantity::Hazard, f - upper),
                (Quantity::ReversedHazard, f - lower),
                (Quantity::CumulativeHazard, (-upper).ln()),
                (Quantity::Odds, lower - upper),
                (Quantity::LogitSlope, f - lower - upper),
            ];
            for (quantity, want) in implied {
                let mut plain = [0.0];
                case.family.evaluate(
                    quantity,
                    Scale::Plain,
                    &[x],
                    &with_parameters(&[], &case.p),
                    &mut plain,
                );
                for got in [case.log(quantity, x), plain[0].ln()] {
                    if got.is_nan() || (got - want).abs() > 1e-11 * (1.0 + want.abs()) {
                        complaints
                            .push(format!("{}: {quantity:?} at {x:e} is {got}, not {want}", case.label));
                    }
                }
            }
        }
    }
    report(&complaints);
}

#[test]
fn the_density_is_the_slope_of_the_cdf() {
    let mut complaints = Vec::new();
    for case in cases(3, 4, 4, 5.0, 10.0) {
        for x in points(&case) {
            let want = case.log(Quantity::LogitSlope, x).exp();
            let step = 1e-4 * want.recip().min(x.abs()).min(room(&case, x));
            let mut exact = [0.0];
            case.family.slope(Quantity::Odds, &[x], &case.p, &mut exact);
            for got in [difference(|h| case.log(Quantity::Odds, x + h), step), exact[0]] {
                if got.is_nan() || (got / want - 1.0).abs() > 1e-6 {
                    complaints.push(format!("{}: the slope at {x:e} is {got:e}, not {want:e}", case.label));
                }
            }
        }
    }
    report(&complaints);
}

#[test]
fn exact_derivatives_match_differences() {
    let mut complaints = Vec::new();
    for case in cases(4, 2, 3, 3.0, 3.0) {
        let parameters = case.family.parameters();
        let x = points(&case);
        for quantity in [Quantity::Density, Quantity::Cdf, Quantity::Survival, Quantity::Hazard] {
            for (&x, jet) in x.iter().zip(case.family.jets(quantity, &x, &case.p)) {
                for (i, parameter) in parameters.iter().enumerate() {
                    let room = if parameter.is_positive() {
                        (parameter.range.upper / case.p[i]).ln()
                    } else if case.family.thresholds().contains(&i) {
                        room(&case, x)
                    } else {
                        (case.p[i] - parameter.range.lower).min(parameter.range.upper - case.p[i])
                    };
                    let step = 1e-4
                        * room
                            .min(jet.hessian[(i, i)].abs().sqrt().recip())
                            .min(1.0 / (1.0 + jet.gradient[i].abs()));
                    let moved = |h: f64| {
                        let mut p = case.p.clone();
                        p[i] = if parameter.is_positive() { p[i] * h.exp() } else { p[i] + h };
                        case.family.jets(quantity, &[x], &p).remove(0)
                    };
                    let mut pairs = vec![(jet.gradient[i], jet.value, difference(|h| moved(h).value, step))];
                    pairs.extend((0..=i).map(|j| {
                        (jet.hessian[(i, j)], jet.gradient[j], difference(|h| moved(h).gradient[j], step))
                    }));
                    for (got, size, want) in pairs {
                        let allowed = 1e-6 * want.abs() + 1e-12 * (1.0 + size.abs()) / step;
                        if got.is_nan() || (step > 0.0 && (got - want).abs() > allowed) {
                            complaints.push(format!(
                                "{}: {quantity:?} by {} at {x:e} is {got}, not {want}",
                                case.label, parameter.name
                            ));
                        }
                    }
                }
            }
        }
    }
    report(&complaints);
}

#[test]
fn no_result_depends_on_its_neighbours_or_on_whether_parameters_are_shared() {
    for case in cases(5, 1, 3, 100.0, 100.0) {
        let levels: Vec<f64> = (0..700).map(|i| f64::from(i - 350) / 50.0).chain([-900.0, 900.0]).collect();
        let columns: Vec<Vec<f64>> = case.p.iter().map(|&p| vec![p; levels.len()]).collect();
        let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
        let (mut x, mut density) = (levels.clone(), levels.clone());
        case.family.quantile(Level::Logit, &levels, &columns, &mut x);
        case.family.evaluate(Quantity::Density, Scale::Log, &x, &columns, &mut density);
        for i in (0..levels.len()).step_by(35) {
            assert_eq!(x[i], case.quantile(Level::Logit, levels[i]), "{}", case.label);
            assert_eq!(density[i], case.log(Quantity::Density, x[i]), "{}", case.label);
        }
    }
}

/// The generalised F changes formula near the normal and near the gamma. One-sided differences reach P = 0, and
/// some steps cross from one formula to the next.
#[test]
fn the_generalised_f_has_exact_derivatives_at_and_near_its_limits() {
    let mut complaints = Vec::new();
    for q in [-0.7, -0.1, -1e-7, 0.0, 0.03, 0.0999, 1.5] {
        for p in [0.0, 1e-9, 1e-5, 3e-4, 0.00499, 0.1] {
            let case = Case::new("genf", &[], &[0.0, 1.0, q, p]);
            for x in [0.05, 0.9, 1.0, 2.5] {
                let jet = |i: usize, h: f64| {
                    let mut moved = case.p.clone();
                    moved[i] += h;
                    case.family.jets(Quantity::Survival, &[x], &moved).remove(0)
                };
                for i in [2, 3] {
                    let (step, exact) = (2e-5, jet(i, 0.0));
                    let ahead = [1.0, 2.0, 3.0].map(|count| jet(i, count * step));
                    let slope = |read: &dyn Fn(&Jet) -> f64| {
                        let [a, b, c] = ahead.each_ref().map(|moved| read(moved) - read(&exact));
                        (3.0 * a - 1.5 * b + c / 3.0) / step
                    };
                    let pairs = [
                        (exact.gradient[i], slope(&|jet| jet.value), 1e-8),
                        (exact.hessian[(i, i)], slope(&|jet| jet.gradient[i]), 1e-5),
                        (exact.hessian[(3, 2)], slope(&|jet| jet.gradient[5 - i]), 1e-5),
                    ];
                    for (got, want, tolerance) in pairs {
                        if got.is_nan() || (got - want).abs() > tolerance * (1.0 + want.abs()) {
                            complaints.push(format!("{}: by {i} at {x}, {got} is not {want}", case.label));
                        }
                    }
                }
            }
        }
    }
    report(&complaints);
}
