use super::*;
use crate::math::elementary::{log_sum_exp, normal_cdf};
use crate::math::matrix::Symmetric;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::{Error, Result};
use rand::Rng;
use rand_distr::StandardNormal;
use std::f64::consts::PI;

struct Formula(fn(&[f64]) -> f64);

impl Density for Formula {
    fn log_at(&self, point: &[f64], _: &Runtime) -> Result<f64> {
        Ok(self.0(point))
    }
}

fn log_normal(x: f64, mean: f64, deviation: f64) -> f64 {
    -0.5 * ((x - mean) / deviation).powi(2) - (deviation * (2.0 * PI).sqrt()).ln()
}

/// A round Student's distribution about 0.
fn round(dimension: usize, variance: f64) -> Mixture {
    let covariance = Symmetric::from_fn(dimension, |i, j| if i == j { variance } else { 0.0 });
    Mixture::new([(0.0, Student::covering(vec![0.0; dimension], &covariance).unwrap())])
}

/// 8,000 draws in two dimensions, tempered from a wide start.
fn chains(density: &Formula, runtime: &Runtime) -> Result<Chains> {
    let (known, stream) = (Mixture::default(), &mut Stream::new(1));
    let population =
        Population::drawn(density, round(2, 100.0), &known, particle_count(2, 2), stream, runtime)?;
    run_chains(
        population.tempered(stream, runtime)?.ok_or(Error::invalid("no density"))?,
        8000,
        stream,
        runtime,
    )
}

fn mean_of(chains: &Chains, function: impl Fn(&[f64]) -> f64) -> f64 {
    chains.points.chunks(2).map(function).sum::<f64>() / (chains.points.len() / 2) as f64
}

fn assert_near(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() < tolerance, "{got} is not within {tolerance} of {wanted}");
}

#[test]
fn separate_modes_of_different_widths_get_their_shares() {
    let density = Formula(|x| {
        let mode = |share: f64, at: f64, width: f64| {
            share.ln() + log_normal(x[0], at, width) + log_normal(x[1], -at, width)
        };
        3.0 + log_sum_exp(&[mode(0.7, -8.0, 1.5), mode(0.25, 9.0, 0.3), mode(0.05, 1.0, 0.2)])
    });
    let found = chains(&density, &Runtime::new(1)).unwrap();
    assert_near(mean_of(&found, |x| f64::from(x[0] > 5.0)), 0.25, 0.025);
    assert_near(mean_of(&found, |x| f64::from(x[0].abs() < 2.0)), 0.05, 0.015);
    assert_near(found.evidence.log, 3.0, 0.04);
    assert!(found.evidence.error < 0.02 && found.correlation < 0.3);
}

#[test]
fn a_thin_curved_ridge_is_followed_to_its_ends() {
    let found = chains(
        &Formula(|x| log_normal(x[0], 0.0, 1.0) + log_normal(x[1], x[0] * x[0], 0.05)),
        &Runtime::new(1),
    )
    .unwrap();
    assert_near(mean_of(&found, |x| x[1]), 1.0, 0.1);
    assert_near(mean_of(&found, |x| f64::from(x[0].abs() > 2.0)), 2.0 * normal_cdf(-2.0), 0.015);
    assert_near(found.evidence.log, 0.0, 0.05);
}

#[test]
fn a_funnel_and_a_wall_keep_their_margins() {
    // The second coordinate is half of a normal, whose log standard deviation is the first.
    let density = Formula(|x| {
        if x[1] < 0.0 {
            f64::NAN
        } else {
            log_normal(x[0], 0.0, 1.0) + log_normal(x[1], 0.0, x[0].exp())
        }
    });
    let found = chains(&density, &Runtime::new(1)).unwrap();
    assert_near(mean_of(&found, |x| x[0]), 0.0, 0.07);
    assert_near(mean_of(&found, |x| x[0] * x[0]), 1.0, 0.1);
    assert_near(found.evidence.log, 0.5_f64.ln(), 0.05);
}

#[test]
fn the_draws_do_not_depend_on_the_threads() {
    let density = Formula(|x| log_normal(x[0], 1.0, 0.1) + log_normal(x[1], x[0], 2.0));
    let [one, three] = [1, 3].map(|threads| chains(&density, &Runtime::new(threads)).unwrap());
    assert!(one.points == three.points && one.evidence.log == three.evidence.log);
}

#[test]
fn no_density_is_an_error_and_an_interrupt_is_heard() {
    assert!(matches!(chains(&Formula(|_| f64::NEG_INFINITY), &Runtime::new(1)), Err(Error::Invalid(_))));
    let slow = Formula(|_| {
        std::thread::sleep(std::time::Duration::from_millis(1));
        0.0
    });
    assert!(matches!(chains(&slow, &Runtime::interruptible(2, || true)), Err(Error::Interrupted)));
}

/// Four chains of a standard normal autoregression with this `correlation`.
fn autoregression(correlation: f64, len: usize) -> Vec<f64> {
    let (mut stream, mut x) = (Stream::new(2), 0.0);
    let mut next = || {
        x = correlation * x
            + (1.0 - correlation * correlation).sqrt() * stream.sample::<f64, _>(StandardNormal);
        x
    };
    (0..CHAINS * len).map(|_| next()).collect()
}

#[test]
fn the_effective_size_of_an_autoregression_is_the_known_one() {
    for correlation in [0.0, 0.5, 0.9] {
        let found = Convergence::of(&autoregression(correlation, 20_000), CHAINS);
        assert_near(found.bulk_size / 80_000.0 * (1.0 + correlation) / (1.0 - correlation), 1.0, 0.1);
        assert!(found.r_hat < 1.005);
    }
}

#[test]
fn r_hat_sees_a_chain_with_another_centre_or_spread() {
    for change in [|x: f64| x + 0.6, |x: f64| 2.0 * x] {
        let mut values = autoregression(0.0, 1000);
        values[..1000].iter_mut().for_each(|x| *x = change(*x));
        assert!(Convergence::of(&values, CHAINS).r_hat > 1.02);
    }
    assert_eq!(Convergence::of(&[1.0; 400], CHAINS).least_size(), 1.0);
}
