//! Fits with a ridge penalty, against closed forms and likelihoods that are written out here.

use super::{DataTerm, Penalty};
use crate::data::{Cases, Sample};
use crate::family::{Effect, Family};
use crate::fit::problem::Data;
use crate::fit::regression::Reduction;
use crate::fit::{Diagnosis, Estimator, Fit, Prefer, Problem, Profile, Regression, LIKELIHOOD};
use crate::math::jet::Jet;
use crate::math::matrix::Symmetric;
use crate::model::{Model, Predictor, Target};
use crate::optimise::tuning::{REFINEMENT_FACTOR, SUBSAMPLE_ROWS, UNCOMPRESSED_ROWS};
use crate::optimise::Objective;
use crate::runtime::Runtime;
use std::f64::consts::TAU;
use std::sync::Arc;

/// Half of `weight` times the square of the parameter at `position`, which must not be a positive one.
struct Ridge {
    position: usize,
    weight: f64,
}

impl Penalty for Ridge {
    fn jet(&self, p: &[f64]) -> Jet {
        let weight = |i: usize| if i == self.position { self.weight } else { 0.0 };
        Jet {
            value: 0.5 * self.weight * p[self.position].powi(2),
            gradient: (0..p.len()).map(|i| weight(i) * p[i]).collect(),
            hessian: Symmetric::from_fn(p.len(), |i, j| if i == j { weight(i) } else { 0.0 }),
        }
    }
}

fn with_ridge<'a>(mut problem: Problem<'a>, positions: &[usize], weight: f64) -> Problem<'a> {
    for &position in positions {
        problem.penalties.push(Arc::new(Ridge { position, weight }));
    }
    problem
}

fn fit(problem: &Problem) -> Fit {
    let fit = problem.fit(None, Prefer::Highest, &Runtime::new(1)).unwrap();
    assert_eq!(fit.diagnosis, Diagnosis::Interior);
    fit
}

#[track_caller]
fn assert_close(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() <= tolerance * wanted.abs().max(1.0), "{got} is not {wanted}");
}

/// The multiples of an irrational `step`, modulo 1, which are evenly spread.
fn uniforms(count: usize, step: f64) -> impl Iterator<Item = f64> {
    (1..=count).map(move |i| (i as f64 * step).fract())
}

fn sample_of(x: &[f64], family: &Family) -> Sample {
    Sample::new(&Cases::between(x, x), family.support(), &Runtime::new(1)).unwrap()
}

#[test]
fn a_ridge_shrinks_a_normal_mean_as_a_normal_prior_does_in_a_sample_of_any_size() {
    let (family, runtime) = (Family::named("norm").unwrap(), Runtime::new(1));
    for count in [10, 2 * REFINEMENT_FACTOR * UNCOMPRESSED_ROWS] {
        let x: Vec<f64> = uniforms(count, 2.0_f64.sqrt()).map(|u| 1.0 + 4.0 * u).collect();
        let (sample, n) = (sample_of(&x, &family), count as f64);
        let mut problem = with_ridge(Problem::new(&family, &sample, LIKELIHOOD).unwrap(), &[0], 0.5 * n);
        problem.space.fix(1, 1.0);
        let (fit, precision) = (fit(&problem), 1.5 * n);
        let (estimate, mean) = (fit.estimate(), x.iter().sum::<f64>() / precision);
        let log_likelihood = -0.5 * x.iter().map(|x| (x - mean).powi(2) + TAU.ln()).sum::<f64>();
        assert_close(estimate.parameters[0], mean, 1e-9);
        assert_close(fit.uncertainty.errors[0], precision.sqrt().recip(), 1e-9);
        assert_close(estimate.log_likelihood, log_likelihood, 1e-9);
        assert_close(estimate.penalty, 0.25 * n * mean * mean, 1e-9);

        let (estimate, others) = (estimate.parameters.clone(), Vec::new());
        let profile = Profile {
            problem: &problem,
            estimate,
            others,
            global: true,
            search: true,
            cutoff: 2.0,
            calibrated: Vec::new(),
        };
        for (end, side) in profile.parameters(&[0], &runtime).unwrap().iter().zip([-2.0, 2.0]) {
            assert_close(end.parameters[0], mean + side / precision.sqrt(), 1e-6);
        }
    }
}

#[test]
fn a_compressed_sample_has_the_penalty_of_the_sample() {
    let (family, runtime) = (Family::named("norm").unwrap(), Runtime::new(1));
    let x: Vec<f64> = uniforms(4 * UNCOMPRESSED_ROWS, 2.0_f64.sqrt()).collect();
    let sample = sample_of(&x, &family);
    let problem = with_ridge(Problem::new(&family, &sample, LIKELIHOOD).unwrap(), &[0], 100.0);
    let compressed = sample.compressed(64).unwrap();
    let value = problem.objective_on(DataTerm::Sample(&compressed)).unwrap().value(&[2.0, 1.0], &runtime);
    let wanted = 0.5 * x.iter().map(|x| (x - 2.0).powi(2) + TAU.ln()).sum::<f64>() + 200.0;
    assert_close(value.unwrap(), wanted, 1e-6);
}

#[test]
fn the_statistic_of_a_distance_is_that_of_the_data_alone() {
    let (family, x) = (Family::named("logis").unwrap(), [0.4, 1.1, 1.5, 2.3, 3.6]);
    let sample = sample_of(&x, &family);
    let problem = Problem::new(&family, &sample, Estimator::named("cvm").unwrap()).unwrap();
    let fit = fit(&with_ridge(problem, &[0], 0.2));
    let (estimate, p) = (fit.estimate(), &fit.estimate().parameters);
    let gap = |(i, x): (usize, &f64)| (1.0 + ((p[0] - x) / p[1]).exp()).recip() - (i as f64 + 0.5) / 5.0;
    let distance = 1.0 / 60.0 + x.iter().enumerate().map(gap).map(|gap| gap * gap).sum::<f64>();
    assert!(estimate.penalty > 0.1);
    assert_close(estimate.statistic, distance, 1e-7);
}

/// Weibull times, and a matrix of two covariates that accelerate them.
fn weibull_rows(count: usize) -> (Vec<f64>, Vec<f64>) {
    let x: Vec<f64> = [2.0_f64, 3.0].iter().flat_map(|k| uniforms(count, k.sqrt())).collect();
    let time = |(i, u): (usize, f64)| (1.0 + 0.8 * x[i] - 1.5 * x[count + i]).exp() * (-u.ln()).sqrt();
    (uniforms(count, 5.0_f64.sqrt()).enumerate().map(time).collect(), x)
}

fn weibull_regression<'a>(times: &'a [f64], x: &'a [f64]) -> Regression<'a> {
    let predictor = Predictor { target: Target::Effect, rows: times.len(), x: x.into(), offset: None };
    let model = Model::new(&Family::named("weibull").unwrap(), Some(Effect::Aft), vec![predictor]).unwrap();
    Regression::new(model, Cases::between(times, times), &Runtime::new(1)).unwrap()
}

#[test]
fn a_weibull_regression_of_any_size_solves_the_penalised_score_equations() {
    // The second is searched on both stand-ins.
    for count in [40, 5 * SUBSAMPLE_ROWS * REFINEMENT_FACTOR] {
        let ((times, x), n) = (weibull_rows(count), count as f64);
        let regression = weibull_regression(&times, &x);
        let problem = Problem::regression(&regression, &Runtime::new(1)).unwrap();
        assert!(problem.only_optimum().is_some());
        let fit = fit(&with_ridge(problem, &[2, 3], 0.3 * n));
        let [shape, scale, first, second] = fit.estimate().parameters[..] else { panic!() };
        let (mut log_likelihood, mut scores) = (0.0, [0.0, 0.0, -0.3 * n * first, -0.3 * n * second]);
        for (i, time) in times.iter().enumerate() {
            let z = shape * ((time / scale).ln() - first * x[i] - second * x[count + i]);
            let slope = shape * z.exp_m1();
            log_likelihood += (shape / time).ln() + z - z.exp();
            let terms = [1.0 - z * z.exp_m1(), slope, slope * x[i], slope * x[count + i]];
            scores.iter_mut().zip(terms).for_each(|(score, term)| *score += term);
        }
        scores.iter().for_each(|score| assert_close(score / n, 0.0, 1e-8));
        assert_close(fit.estimate().log_likelihood, log_likelihood, 1e-10);
    }
}

#[test]
fn a_stand_in_has_the_penalty_of_the_coefficients_that_it_stands_for() {
    let ((times, x), runtime) = (weibull_rows(2000), Runtime::new(1));
    let regression = weibull_regression(&times, &x);
    // With the second coefficient held, the size of the predictor moves only the first.
    for (is_held, moving, held) in [(false, 4.25, 0.0), (true, 0.25, 4.0)] {
        let mut problem = with_ridge(Problem::regression(&regression, &runtime).unwrap(), &[2, 3], 10.0);
        if is_held {
            problem.space.fix(3, -2.0);
        }
        let Data::Rows(_, pilot) = &problem.data else { panic!() };
        let reduction = Reduction::new(&regression, &problem.space, vec![2.0, 3.0, 0.5, -2.0]);
        let stand_in = reduction.stand_in(&pilot.strata, 100, &runtime).unwrap();
        let (objective, p) =
            (problem.objective_on(DataTerm::Reduced(&stand_in, &reduction)), [2.0, 3.0, 0.5]);
        let penalty =
            objective.unwrap().jet(&p, &runtime).unwrap().plus(-1.0, &stand_in.jet(&p, &runtime).unwrap());
        assert_close(penalty.value, 5.0 * (0.25 * moving + held), 1e-9);
        for i in 0..3 {
            let curvature = if i == 2 { 10.0 * moving } else { 0.0 };
            assert_close(penalty.gradient[i], 0.5 * curvature, 1e-9);
            assert_close(penalty.hessian[(2, i)], curvature, 1e-9);
        }
    }
}
