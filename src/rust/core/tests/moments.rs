//! The method of moments against the estimators that have a closed form.

use oddgompertz_core::data::Sample;
use oddgompertz_core::family::Family;
use oddgompertz_core::fit::{Diagnosis, Estimator, Fit, MatchedMoments, Prefer, Problem};
use oddgompertz_core::properties::Distribution;
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::Result;

const DATA: [f64; 10] = [3.1, 4.7, 5.2, 6.8, 7.4, 8.9, 9.3, 11.6, 12.2, 15.5];

fn fit(name: &str, x: &[f64], orders: &[f64], targets: &[f64]) -> Result<Fit> {
    let family = Family::named(name)?;
    let sample = Sample::complete(x, family.support())?;
    let mut problem = Problem::new(&family, &sample, Estimator::named("mme")?)?;
    problem.moments = MatchedMoments { orders: orders.to_vec(), targets: targets.to_vec() };
    problem.fit(None, Prefer::Highest, &Runtime::new(1))
}

fn average(x: &[f64], value: impl Fn(f64) -> f64) -> f64 {
    x.iter().map(|&x| value(x)).sum::<f64>() / x.len() as f64
}

#[track_caller]
fn assert_estimate(fit: Result<Fit>, expected: &[f64]) {
    let fit = fit.unwrap();
    let found = &fit.estimate().parameters;
    assert!(found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-7), "{found:?}, {expected:?}");
    assert_eq!(fit.diagnosis, Diagnosis::Interior);
}

#[test]
fn classical_estimators_are_found_in_any_unit_and_for_any_spread() {
    for (shift, power, unit) in [(0.0, 1, 1.0), (0.0, 1, 1e-9), (0.0, 8, 1e9), (1e3, 1, 1.0)] {
        let x = DATA.map(|x| (x.powi(power) + shift) * unit);
        let mean = average(&x, |x| x);
        let variance = average(&x, |x| (x - mean).powi(2));
        let log_variance = (variance / (mean * mean)).ln_1p();
        assert_estimate(fit("exp", &x, &[], &[]), &[1.0 / mean]);
        assert_estimate(fit("gamma", &x, &[], &[]), &[mean * mean / variance, mean / variance]);
        assert_estimate(fit("norm", &x, &[], &[]), &[mean, variance.sqrt()]);
        assert_estimate(fit("lnorm", &x, &[], &[]), &[mean.ln() - 0.5 * log_variance, log_variance.sqrt()]);
    }
}

#[test]
fn orders_and_targets_may_be_given() {
    assert_estimate(fit("exp", &DATA, &[2.0], &[]), &[(2.0 / average(&DATA, |x| x * x)).sqrt()]);
    let lognormal = |order: f64| (2.0 * order + 0.125 * order * order).exp();
    let orders = [0.5, 1.0, 3.0];
    assert_estimate(fit("lnorm", &DATA, &orders, &orders.map(lognormal)), &[2.0, 0.5]);
    assert_estimate(fit("norm", &DATA, &[1.0, 2.0], &[7.0, 58.0]), &[7.0, 3.0]);
    assert!(fit("gamma", &DATA, &[1.0], &[]).is_err());
    assert!(fit("norm", &DATA, &[0.5, 1.0], &[]).is_err());
    assert!(fit("gamma", &DATA, &[], &[1.0]).is_err());
}

#[test]
fn the_moments_of_larger_families_match() {
    for (name, count) in [("llogis", 2), ("wgo", 2), ("ollgo", 3), ("expw", 3)] {
        let fit = fit(name, &DATA, &[], &[]).unwrap();
        let d = Distribution::new(&Family::named(name).unwrap(), &fit.estimate().parameters).unwrap();
        for order in 1..=count {
            let ratio = d.raw_moment(order.into()).value / average(&DATA, |x| x.powi(order));
            assert!((ratio - 1.0).abs() < 1e-7, "{name}, order {order}: {ratio}");
        }
    }
}

#[test]
fn four_or_five_moments_are_matched_where_they_can_be() {
    let moments = |name, p: &[f64]| {
        let d = Distribution::new(&Family::named(name).unwrap(), p).unwrap();
        (1..=p.len()).map(|order| d.raw_moment(order as f64).value).collect::<Vec<_>>()
    };
    for (name, p) in [
        ("tlollw", &[2.0, 9.0, 0.7, 1.5][..]),
        ("betago", &[0.02, 0.2, 2.0, 0.8]),
        ("olltw", &[0.6, 0.5, 10.0, 3.0]),
        ("tlgollw", &[2.0, 0.7, 1.5, 0.1, 2.0]),
    ] {
        let targets = moments(name, p);
        let found = moments(name, &fit(name, &DATA, &[], &targets).unwrap().estimate().parameters);
        assert!(
            found.iter().zip(&targets).all(|(a, b)| (a / b - 1.0).abs() < 1e-6),
            "{name}: {found:?}, {targets:?}"
        );
    }
}

#[test]
fn the_gradient_is_the_slope_and_a_missing_moment_is_infinitely_far() {
    let runtime = Runtime::new(1);
    let sample = Sample::complete(&DATA, Family::named("exp").unwrap().support()).unwrap();
    let objective = |name| {
        let estimator = Estimator::named("mme").unwrap();
        Problem::new(&Family::named(name).unwrap(), &sample, estimator).unwrap().objective().unwrap()
    };
    for (name, p) in [("weibull", [2.0, 9.0]), ("llogis", [2.3, 5.0]), ("gamma", [0.004, 0.01])] {
        let objective = objective(name);
        let jet = objective.jet(&p, &runtime).unwrap();
        for i in 0..2 {
            let at = |step: f64| {
                let mut p = p;
                p[i] *= step.exp();
                objective.value(&p, &runtime).unwrap()
            };
            assert!(((at(1e-5) - at(-1e-5)) / 2e-5 / jet.gradient[i] - 1.0).abs() < 1e-6, "{name}, {i}");
        }
    }
    assert_eq!(objective("llogis").jet(&[2.0, 5.0], &runtime).unwrap().value, f64::INFINITY);
}
