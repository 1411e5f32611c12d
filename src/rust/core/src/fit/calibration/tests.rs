//! Cutoffs whose values are known from normal theory and the chi-squared distribution.

use super::*;
use crate::data::Sample;
use crate::family::Family;
use crate::fit::{Prefer, Problem, LIKELIHOOD};
use crate::predict::{Contrast, Kind, Point, Prediction, Question, Subjects};
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

const X: [f64; 5] = [3.1, 4.7, 6.8, 9.3, 15.5];
const LEVEL: f64 = 0.9;
/// Three times the error of the simulation.
const NOISE: f64 = 0.09;

/// The lower and upper cutoff for each parameter, and then for the median.
fn cutoffs(family: &str, cases: &Cases, threads: usize) -> Vec<f64> {
    let (family, runtime) = (Family::named(family).unwrap(), Runtime::new(threads));
    let (sample, model) = (Sample::new(cases, family.support(), &runtime).unwrap(), Model::plain(&family));
    let problem = &Problem::new(&family, &sample, LIKELIHOOD).unwrap();
    let estimate = problem.fit(None, Prefer::Highest, &runtime).unwrap().estimate().parameters.clone();
    let (others, calibrated, cutoff) = (Vec::new(), Vec::new(), Normal::standard().inverse_cdf(LEVEL));
    let profile = &Profile { problem, estimate, others, global: true, search: false, cutoff, calibrated };
    let question =
        Question { kind: Kind::named("quantile").unwrap(), rate: 0.0, contrast: Contrast::None, floor: 0.0 };
    let subjects = Subjects::new(vec![(model.clone(), 1.0)], 1, None, None).unwrap();
    let prediction = Prediction { subjects, question };
    let median = Estimand::Prediction(&prediction, Point { subject: 0, at: 0.5, given: f64::NEG_INFINITY });
    let estimands = (0..model.size()).map(Estimand::Parameter).chain([median]);
    let ends: Vec<_> = estimands.flat_map(|estimand| [(estimand, 0), (estimand, 1)]).collect();
    let replicates = &Replicates::like(&model, cases, &runtime).unwrap();
    let found = Calibration { profile, replicates }.cutoffs(&ends, &runtime).unwrap();
    assert!(found.iter().all(|cutoff| cutoff.lost == 0.0));
    found.into_iter().map(|cutoff| cutoff.root).collect()
}

fn assert_near(found: &[f64], wanted: &[f64]) {
    let is_near = |(found, wanted): (&f64, &f64)| (found - wanted).abs() < NOISE;
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(is_near),
        "{found:?} is not {wanted:?}"
    );
}

#[test]
fn the_cutoffs_of_a_lognormal_are_those_of_student_and_of_the_chi_squared() {
    let n = X.len() as f64;
    let t = StudentsT::new(0.0, 1.0, n - 1.0).unwrap().inverse_cdf(LEVEL);
    let centre = (n * (t * t / (n - 1.0)).ln_1p()).sqrt();
    let spread = [LEVEL, 1.0 - LEVEL].map(|level| {
        let ratio = ChiSquared::new(n - 1.0).unwrap().inverse_cdf(level) / n;
        (n * (ratio - 1.0 - ratio.ln())).sqrt()
    });
    let found = cutoffs("lnorm", &Cases::between(&X[..], &X[..]), 1);
    assert_near(&found, &[centre, centre, spread[0], spread[1], centre, centre]);
}

#[test]
fn those_of_an_exponential_follow_the_plan_of_its_test() {
    let (left, right) = ([2.0, 5.0, 5.0], [2.0, 5.0, f64::INFINITY]);
    let (weights, removed) = (Some(vec![1.0, 1.0, 30.0].into()), Some(vec![0.0, 30.0, 0.0].into()));
    let [low, high] = [1.0 - LEVEL, LEVEL].map(|level| {
        let ratio = ChiSquared::new(4.0).unwrap().inverse_cdf(level) / 4.0;
        (4.0 * (ratio - 1.0 - ratio.ln())).sqrt()
    });
    let cases = Cases { weights, removed, ..Cases::between(&left[..], &right[..]) };
    assert_near(&cutoffs("exp", &cases, 1), &[low, high, high, low]);
}

#[test]
fn they_do_not_depend_on_threads_or_on_how_the_rows_are_laid_out() {
    let inf = f64::INFINITY;
    let repeated = Cases::between(vec![9.0, 3.0, 9.0, 8.0, 5.0, 9.0], vec![inf, 3.0, inf, 8.0, 5.0, inf]);
    let weights = Some(vec![1.0, 1.0, 1.0, 3.0].into());
    let counted = Cases { weights, ..Cases::between(vec![3.0, 5.0, 8.0, 9.0], vec![3.0, 5.0, 8.0, inf]) };
    assert_eq!(cutoffs("gamma", &repeated, 1), cutoffs("gamma", &counted, 3));
}

#[test]
fn the_smooth_quantile_of_normal_scores_is_the_normal_one_at_any_level() {
    let score = |i: u32| 0.4 + 1.2 * Normal::standard().inverse_cdf((f64::from(i) + 0.5) / 512.0);
    let roots: Vec<f64> = (0..512).map(score).collect();
    for z in [0.25, 1.28, 2.58, 6.0] {
        assert!((smooth_quantile(&roots, z) - (0.4 + 1.2 * z)).abs() < 0.015, "at {z}");
    }
    assert!(smooth_quantile(&[], 1.28).is_nan());
    assert!(smooth_quantile(&[0.0, 0.01, -0.01], 1.28).is_nan());
}
