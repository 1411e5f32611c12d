use super::defaults::Defaults;
use super::prior::Prior;
use super::scale::DataScale;
use super::*;
use crate::data::{Cases, Sample};
use crate::family::with_parameters;
use crate::family::{Combining, Effect, Family, Level, FAMILIES};
use crate::model::{Model, Predictor, Target};
use crate::replicate::Stream;
use crate::runtime::Runtime;
use statrs::function::gamma::ln_gamma;

const TIMES: [f64; 10] = [3.1, 4.7, 5.2, 6.8, 7.4, 8.9, 9.3, 11.6, 12.2, 15.5];

/// Gives `work` constraints that hold and bound nothing.
fn unconstrained<T>(size: usize, work: impl FnOnce(Constraints) -> T) -> T {
    let [fixed, lower, upper] = [f64::NAN, f64::NEG_INFINITY, f64::INFINITY].map(|value| vec![value; size]);
    work(Constraints { fixed: &fixed, bounds: [&lower, &upper] })
}

/// The default prior for the ten times, each multiplied by `unit`.
fn default_prior(model: &Model, unit: f64) -> Prior {
    let (times, support) = (TIMES.map(|time| time * unit), model.family().support());
    let scale = DataScale::new(
        &Cases::between(&times[..], &times[..]),
        &Sample::complete(&times, support).unwrap(),
        support,
    );
    unconstrained(model.size(), |constraints| {
        let defaults = Defaults::new(model, scale, constraints.fixed, None);
        Prior::new(model, defaults, &vec![None; model.size()], constraints).unwrap()
    })
}

fn mixture(count: usize) -> Family {
    Family::combined(Combining::Mixture, vec![Family::named("weibull").unwrap(); count]).unwrap()
}

/// Every family of the table, and some that are built of them.
fn families() -> Vec<(&'static str, Family)> {
    let cured = Family::named("go").unwrap().compose(&["cure", "shift", "oll"]).unwrap();
    let named = FAMILIES.iter().map(|row| (row.name, Family::named(row.name).unwrap()));
    named.chain([("cured", cured), ("mixture", mixture(3))]).collect()
}

/// A point that is on no axis.
fn some_point(size: usize) -> Vec<f64> {
    (0..size).map(|i| 0.7 * (2.0 * i as f64 + 1.0).sin()).collect()
}

#[test]
fn coordinates_and_parameters_go_back_and_forth() {
    let x: Vec<f64> = (0..10).map(|i| f64::from(20 + i)).collect();
    let predictor = |target| Predictor { target, rows: 10, x: x.clone().into(), offset: None };
    for (name, family) in families() {
        let predictors = vec![predictor(Target::Effect), predictor(Target::Parameter(0))];
        for model in [Model::plain(&family), Model::new(&family, Some(Effect::Aft), predictors).unwrap()] {
            let (prior, mut point) = (default_prior(&model, 1.0), some_point(model.size()));
            // Small coefficients keep the parameters at x = 0 away from the ends of their ranges.
            point[..model.size() - model.family_size()].iter_mut().for_each(|x| *x *= 0.05);
            let located = prior.locate(&point);
            assert!(
                located.log_density.is_finite() && family.accepts(&located.parameters[..model.family_size()]),
                "{name}"
            );
            for (back, forth) in prior.point_of(&located.parameters).iter().zip(point) {
                assert!((back - forth).abs() < 1e-7, "{name}: {back} is not {forth}");
            }
        }
    }
}

#[test]
fn a_default_prior_is_the_same_in_any_unit() {
    // No change of these families' parameters changes their unit.
    let unscaled = ["wgo", "muth", "glindley", "wlindley", "nwlindley", "chen"];
    for (name, family) in families().into_iter().filter(|(name, _)| !unscaled.contains(name)) {
        let medians = [1.0, 3600.0].map(|unit| {
            let p = default_prior(&Model::plain(&family), unit)
                .locate(&some_point(family.parameters().len()))
                .parameters;
            let mut x = [0.0];
            family.quantile(Level::Logit, &[-1.0], &with_parameters(&[], &p), &mut x);
            x[0] / unit
        });
        assert!((medians[1] / medians[0] - 1.0).abs() < 1e-6, "{name}: {medians:?}");
    }
}

#[test]
fn a_gamma_prior_on_a_rate_gives_the_conjugate_posterior() {
    let model = Model::plain(&Family::named("exp").unwrap());
    let stated = [Some(Stated {
        family: Family::named("gamma").unwrap(),
        parameters: vec![3.0, 20.0],
        is_of_link: false,
    })];
    let found = unconstrained(1, |constraints| {
        let request = Request {
            constraints,
            stated: &stated,
            beliefs: None,
            estimate: None,
            starts: &[],
            draws: 10_001,
        };
        draw_posterior(
            &model,
            Cases::between(&TIMES[..], &TIMES[..]),
            request,
            &mut Stream::new(1),
            &Runtime::new(1),
        )
        .unwrap()
    });
    let (shape, rate) = (13.0, 20.0 + TIMES.iter().sum::<f64>());
    let mean = found.parameters.iter().map(|p| p[0]).sum::<f64>() / 10_001.0;
    assert!((mean * rate / shape - 1.0).abs() < 0.015 && found.parameters.len() == 10_001);
    let marginal = 3.0 * 20.0_f64.ln() - ln_gamma(3.0) + ln_gamma(shape) - shape * rate.ln();
    assert!((found.evidence.log - marginal).abs() < 0.02);
}

#[test]
fn a_normal_that_is_cut_far_out_keeps_its_digits() {
    // Beyond z the normal is nearly exponential, with the rate z + 1/z.
    let median = Normal::STANDARD.quantile(0.5, [20.0, f64::INFINITY]);
    assert!(((median - 20.0) * 20.05 / 2.0_f64.ln() - 1.0).abs() < 0.01);
    assert!((Normal::STANDARD.mass([20.0, f64::INFINITY]) / 2.753_624_118_606_23e-89 - 1.0).abs() < 1e-8);
}
