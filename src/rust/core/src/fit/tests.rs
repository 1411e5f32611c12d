//! Fits whose answers are known in closed form, or from R's `survreg`.

use super::*;
use crate::data::{Cases, Sample};
use crate::family::{Effect, Family};
use crate::model::{Model, Predictor, Target};
use crate::optimise::{Objective, Trend};
use crate::runtime::Runtime;

const INF: f64 = f64::INFINITY;
const X: [f64; 10] = [3.1, 4.7, 5.2, 6.8, 7.4, 8.9, 9.3, 11.6, 12.2, 15.5];

fn fit(family: &Family, cases: &Cases, estimator: &str) -> Fit {
    let runtime = Runtime::new(1);
    let sample = Sample::new(cases, family.support(), &runtime).unwrap();
    let problem = Problem::new(family, &sample, Estimator::named(estimator).unwrap()).unwrap();
    problem.fit(None, Prefer::Highest, &runtime).unwrap()
}

fn fit_complete(family: &str, x: &[f64], estimator: &str) -> Fit {
    fit(&Family::named(family).unwrap(), &Cases::between(x, x), estimator)
}

fn assert_close(got: &[f64], wanted: &[f64], tolerance: f64) {
    let is_close = |(got, wanted): (&f64, &f64)| (got - wanted).abs() <= tolerance * wanted.abs().max(1e-3);
    assert!(got.len() == wanted.len() && got.iter().zip(wanted).all(is_close), "{got:?} is not {wanted:?}");
}

#[test]
fn the_search_finds_the_weibull_of_survreg() {
    let fit = fit_complete("weibull", &X, "mle");
    assert_eq!(fit.diagnosis, Diagnosis::Interior);
    assert_close(&fit.estimate().parameters, &[2.532_187, 9.573_189], 1e-6);
}

#[test]
fn equal_values_fit_an_exponential_and_make_a_spike_of_a_normal() {
    let fit = fit_complete("exp", &[5.0; 3], "mle");
    assert_close(
        &[fit.estimate().parameters[0], fit.uncertainty.errors[0]],
        &[0.2, 0.2 / 3.0_f64.sqrt()],
        1e-9,
    );
    assert_eq!(fit_complete("norm", &[5.0; 3], "mle").diagnosis, Diagnosis::Unbounded);
}

#[test]
fn moments_can_be_matched_with_a_zero_in_the_data() {
    // The mean is 2 and the variance 3.5.
    let fit = fit_complete("gamma", &[0.0, 1.0, 2.0, 5.0], "mme");
    assert_close(&fit.estimate().parameters, &[4.0 / 3.5, 2.0 / 3.5], 1e-6);
}

#[test]
fn a_gompertz_on_a_falling_hazard_ends_at_the_exponential() {
    let fit = fit_complete("go", &[0.1, 0.2, 0.7, 2.0, 17.0], "mle");
    assert_eq!((fit.diagnosis, &fit.trends[..]), (Diagnosis::Boundary, &[(0, Trend::AtLower)][..]));
    assert_close(&fit.estimate().parameters, &[0.0, 0.25], 1e-9);
}

#[test]
fn a_repeated_generator_is_flat() {
    let family = Family::named("exp").unwrap().compose(&["exponentiated"; 2]).unwrap();
    let fit = fit(&family, &Cases::between(&X[..], &X[..]), "mle");
    assert_eq!(
        (fit.diagnosis, &fit.trends[..]),
        (Diagnosis::Flat, &[1, 2].map(|i| (i, Trend::Undetermined))[..])
    );
}

#[test]
fn a_truncated_exponential_has_the_mean_of_the_data() {
    let cases = Cases { cutoff: Some(vec![20.0; 10].into()), ..Cases::between(&X[..], &X[..]) };
    let rate = fit(&Family::named("exp").unwrap(), &cases, "mle").estimate().parameters[0];
    assert_close(&[rate.recip() - 20.0 / (20.0 * rate).exp_m1()], &[8.47], 1e-9);
}

#[test]
fn a_life_table_gives_an_exponential_its_deaths_over_its_exposure() {
    let (weights, exposure) = (Some(vec![2.0, 0.0, 1.0].into()), Some(vec![10.0, 8.0, 12.0].into()));
    let cases = Cases { weights, exposure, ..Cases::between(vec![0.0, 1.0, 2.0], vec![1.0, 2.0, 7.0]) };
    let fit = fit(&Family::named("exp").unwrap(), &cases, "mle");
    // The Poisson means are 1, 0.8 and 1.2.
    assert_close(
        &[fit.estimate().parameters[0], fit.estimate().log_likelihood],
        &[0.1, 0.6_f64.ln() - 3.0],
        1e-9,
    );
}

fn predictor(target: Target, x: &[f64]) -> Predictor<'_> {
    Predictor { target, rows: X.len(), x: x.into(), offset: None }
}

fn regress(family: &str, effect: Effect, x: &[f64], right: &[f64]) -> Fit {
    let (family, runtime) = (Family::named(family).unwrap(), Runtime::new(1));
    let model = Model::new(&family, Some(effect), vec![predictor(Target::Effect, x)]).unwrap();
    let regression = Regression::new(model, Cases::between(&X[..], right), &runtime).unwrap();
    Problem::regression(&regression, &runtime).unwrap().fit(None, Prefer::Highest, &runtime).unwrap()
}

const GROUP: [f64; 10] = [0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0];

#[test]
fn two_exponential_groups_have_their_own_rates_in_any_unit() {
    let (first, second): (f64, f64) = (6.0 / 46.1, 4.0 / 38.6);
    for unit in [1.0, 1e6, 1e-6] {
        let fit = regress("exp", Effect::Ph, &GROUP.map(|x| x * unit), &X);
        let (p, errors) = (&fit.estimate().parameters, &fit.uncertainty.errors);
        let wanted = [first, (second / first).ln(), (1.0 / 6.0 + 0.25_f64).sqrt()];
        assert_close(&[p[0], p[1] * unit, errors[1] * unit], &wanted, 1e-8);
    }
}

#[test]
fn the_coefficient_of_a_group_with_no_failure_runs_off() {
    let right: Vec<f64> = X.iter().zip(GROUP).map(|(&x, group)| if group == 1.0 { INF } else { x }).collect();
    let fit = regress("weibull", Effect::Aft, &GROUP, &right);
    assert_eq!((fit.diagnosis, fit.trends), (Diagnosis::Boundary, vec![(2, Trend::Rises)]));
}

#[test]
fn a_regression_has_the_derivatives_of_its_value() {
    let (family, runtime) = (Family::named("olltw").unwrap(), Runtime::new(1));
    let two: Vec<f64> = GROUP.iter().copied().chain(X.map(f64::sin)).collect();
    let predictors = vec![
        predictor(Target::Effect, &two),
        predictor(Target::Parameter(3), &GROUP),
        predictor(Target::Parameter(1), &two),
    ];
    let mut cases = Cases::between(X.to_vec(), X.to_vec());
    (cases.right.to_mut()[1], cases.right.to_mut()[2], cases.left.to_mut()[3]) = (INF, 6.0, 0.0);
    cases.entry = Some(vec![0.0, 1.0, 2.0, 0.0, 3.0, 0.0, 0.0, 1.0, 0.0, 0.0].into());
    cases.cutoff = Some(vec![INF, INF, 9.0, 9.0, INF, 20.0, INF, 15.0, INF, INF].into());
    let regression =
        Regression::new(Model::new(&family, Some(Effect::Po), predictors).unwrap(), cases, &runtime).unwrap();
    let p = [1.3, 0.4, 9.0, 1.7, 0.2, -0.3, 0.1, 0.5, -0.6];
    let is_positive = |i: usize| family.parameters().get(i).is_some_and(|parameter| parameter.is_positive());
    let (jet, scores) = (regression.jet(&p, &runtime).unwrap(), regression.row_scores(&p, &runtime).unwrap());
    for i in 0..p.len() {
        let [below, above] = [-1e-5_f64, 1e-5].map(|step| {
            let mut moved = p;
            moved[i] = if is_positive(i) { p[i] * step.exp() } else { p[i] + step };
            (regression.value(&moved, &runtime).unwrap(), regression.jet(&moved, &runtime).unwrap().gradient)
        });
        let score =
            -scores[i * X.len()..][..X.len()].iter().sum::<f64>() * if is_positive(i) { p[i] } else { 1.0 };
        assert_close(&[jet.gradient[i], score], &[(above.0 - below.0) / 2e-5; 2], 1e-6);
        let slopes: Vec<f64> =
            above.1.iter().zip(below.1).map(|(above, below)| (above - below) / 2e-5).collect();
        assert_close(&(0..p.len()).map(|j| jet.hessian[(i, j)]).collect::<Vec<_>>(), &slopes, 1e-6);
    }
}
