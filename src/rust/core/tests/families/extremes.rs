//! Parameters and points as far out as a fit wanders, and the ends of the support.

use crate::{cases, report, Case};
use oddgompertz_core::family::{Level, Quantity, Support};

const QUANTITIES: [Quantity; 5] =
    [Quantity::Density, Quantity::Cdf, Quantity::Survival, Quantity::Hazard, Quantity::CumulativeHazard];

#[test]
fn valid_input_never_gives_nan_and_the_cdf_never_falls() {
    let sizes = (-323..=308).step_by(3).map(|power| 10.0_f64.powi(power).max(5e-324)).chain([
        0.0,
        1.0,
        f64::MAX,
        f64::INFINITY,
    ]);
    let grid: Vec<f64> = sizes.flat_map(|x| [x, -x]).collect();
    let levels = [
        -f64::MAX,
        -1e100,
        -1e15,
        -1e6,
        -700.0,
        -30.0,
        -1.0,
        0.0,
        1.0,
        30.0,
        700.0,
        1e6,
        1e15,
        1e100,
        f64::MAX,
    ];
    let mut complaints = Vec::new();
    for case in cases(6, 12, 3, 1e15, 1e15).into_iter().chain(cases(7, 4, 2, 1e15, 1e140)) {
        let quantiles = levels.map(|level| case.quantile(Level::Logit, level));
        if quantiles.iter().any(|x| x.is_nan()) {
            complaints.push(format!("{}: the quantiles are {quantiles:?}", case.label));
            continue;
        }
        let mut x = [&grid[..], &quantiles].concat();
        x.sort_by(f64::total_cmp);
        for quantity in QUANTITIES {
            if let Some(i) = case.family.logs(quantity, &x, &case.p).iter().position(|y| y.is_nan()) {
                complaints.push(format!("{}: {quantity:?} at {:e} is NaN", case.label, x[i]));
            }
        }
        let logits = case.family.logs(Quantity::Odds, &x, &case.p);
        let apart = |i: usize| x[i] - x[i - 1] > 1e-9 * x[i].abs();
        if let Some(i) =
            (1..x.len()).find(|&i| apart(i) && logits[i] < logits[i - 1] - 1e-9 * (1.0 + logits[i].abs()))
        {
            complaints.push(format!(
                "{}: the logit falls at {:e}: {:?}",
                case.label,
                x[i],
                &logits[i - 1..=i]
            ));
        }
    }
    report(&complaints);
}

/// An optimiser could climb on a density that is too high, so its integral between two quantiles
/// must be the probability between them.
#[test]
fn the_density_stays_true_at_extreme_shapes() {
    let mut complaints = Vec::new();
    for case in cases(8, 30, 1, 1e15, 1e3) {
        for level in [-3.0, 0.0, 3.0] {
            let x = [-1e-3, 0.0, 1e-3].map(|shift| case.quantile(Level::Logit, level + shift));
            let size = case.p.iter().fold(x[1].abs(), |size, p| {
                if case.family.support() == Support::Real {
                    size.max(p.abs())
                } else {
                    size
                }
            });
            // The formulas work with log x, whose rounding error grows with its size.
            let size = size * x[1].abs().ln().abs().max(1.0);
            if !(x[2] - x[0] > 1e-10 * size && x[2] - x[0] < 0.01 * x[1].abs() && x[1].abs() > 1e-300) {
                continue;
            }
            let cdf = x.map(|x| case.log(Quantity::Cdf, x).exp());
            let density = [x[0], 0.5 * (x[0] + x[2]), x[2]].map(|x| case.log(Quantity::Density, x).exp());
            let (low, high) =
                density.iter().fold((f64::INFINITY, 0.0_f64), |(low, high), &f| (low.min(f), high.max(f)));
            let mean = (cdf[2] - cdf[0]) / (x[2] - x[0]);
            if high < 1.1 * low && !(mean > low * (1.0 - 1e-4) && mean < high * (1.0 + 1e-4)) {
                complaints
                    .push(format!("{}: the density at {:e} is {density:?}, not {mean:e}", case.label, x[1]));
            }
        }
    }
    report(&complaints);
}

#[test]
fn the_ends_of_the_support_give_the_limits() {
    for case in cases(9, 4, 3, 3.0, 3.0) {
        let (start, label) = (case.family.support_at(&case.p)[0], &case.label);
        let end = case.is_proper().then_some((f64::INFINITY, 1.0));
        for (x, cdf) in [(f64::NEG_INFINITY, 0.0), (start, 0.0)].into_iter().chain(end) {
            assert_eq!(case.log(Quantity::Cdf, x).exp(), cdf, "{label}");
            assert_eq!(case.log(Quantity::Survival, x).exp(), 1.0 - cdf, "{label}");
        }
        assert_eq!([0.0, 1.0].map(|p| case.quantile(Level::Cdf, p)), [start, f64::INFINITY], "{label}");
        assert!(case.quantile(Level::LogCdf, 0.1).is_nan(), "{label}");
        // The log density and log hazard must be heading for their limits.
        let heads_for = |quantity, path: [f64; 3]| {
            let [before, near, limit] = path.map(|x| case.log(quantity, x));
            let right = if limit.is_finite() {
                (near - limit).abs() < 1e-9
            } else {
                near == limit || (near - before) * limit > 0.0
            };
            assert!(right, "{label}: {quantity:?} along {path:?} is {before}, {near}, {limit}");
        };
        if !case.is_proper() {
            heads_for(Quantity::Survival, [1e200, 1e300, f64::INFINITY]);
        }
        heads_for(Quantity::Hazard, [1e200, 1e300, f64::INFINITY]);
        if start == 0.0 {
            heads_for(Quantity::Density, [1e-200, 1e-300, 0.0]);
        }
    }
}

#[test]
fn a_density_that_is_finite_at_zero_has_the_right_value_there() {
    let known = [
        (Case::new("go", &[], &[2.0, 0.3]), 0.3),
        (Case::new("betago", &[], &[0.3, 2.0, 1.0, 5.0]), 1.5),
        (Case::new("expw", &[], &[4.0, 2.0, 0.25]), 0.5),
        (Case::new("transw", &[], &[0.5, 4.0, -1.0]), 0.25),
        (Case::new("exp", &["marshall_olkin", "topp_leone"], &[3.0, 1.0, 4.0]), 1.5),
    ];
    for (case, density) in known {
        assert!((case.log(Quantity::Density, 0.0).exp() - density).abs() < 1e-14, "{}", case.label);
    }
}
