//! Running integrals against closed forms.

use super::{integrate, Effort, LogIntegrand, NEGATIVE};
use crate::math::special::{LogitCdf, Normal};
use std::f64::consts::TAU;

const EFFORT: Effort = Effort { tolerance: 1e-12, panels: 600 };

/// A log with its derivatives by one parameter, and any peaks.
struct Known<F>(F, Vec<f64>);

impl<F: Fn(f64) -> [f64; 3]> LogIntegrand for Known<F> {
    fn values(&self, t: &[f64], logs: &mut [f64], errors: &mut [f64]) {
        for (i, &t) in t.iter().enumerate() {
            let [log, slope, _] = self.0(t);
            (logs[i], errors[i]) =
                (log, if slope == NEGATIVE { slope } else { 4.0 * f64::EPSILON * log.abs() });
        }
    }

    fn jets(&self, t: &[f64], planes: &mut [f64]) {
        planes.iter_mut().enumerate().for_each(|(i, value)| *value = self.0(t[i % t.len()])[i / t.len()]);
    }

    fn peaks(&self) -> Vec<f64> {
        self.1.clone()
    }
}

/// The logs of the integrals of e^`log` up to `points`, and their errors.
fn logs_of(log: impl Fn(f64) -> f64, peaks: &[f64], points: &[f64]) -> [Vec<f64>; 2] {
    let [mut logs, mut errors] = [(); 2].map(|()| vec![0.0; points.len()]);
    integrate(&Known(|t| [log(t), 0.0, 0.0], peaks.to_vec()), points, None, EFFORT, &mut logs, &mut errors);
    [logs, errors]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "{found} is not {expected}");
}

#[test]
fn each_integral_is_accurate_relative_to_itself_wherever_the_peak_is_and_however_narrow() {
    let scores: Vec<f64> = (0..300).map(|i| f64::from(i * 37 % 300) / 6.0 - 42.0).collect();
    let mut logits = vec![0.0; scores.len()];
    Normal.values(&scores, &[], &mut logits, None);
    for (centre, width) in [(0.0, 1.0), (300.0, 0.5), (-20.0, 0.01), (5.0, 1e3)] {
        let log = |t: f64| -0.5 * ((t - centre) / width).powi(2) - (width * TAU.sqrt()).ln();
        let points: Vec<f64> = scores.iter().map(|z| centre + width * z).collect();
        let [logs, errors] = logs_of(log, &[], &points);
        for i in 0..points.len() {
            assert_near(logs[i], logits[i].min(0.0) - (-logits[i].abs()).exp().ln_1p(), 1e-11);
            assert!(errors[i] < 1e-9 * logs[i].abs().max(1.0));
        }
        assert_near(logs_of(log, &[], &[f64::INFINITY])[0][0], 0.0, 1e-11);
    }
}

#[test]
fn the_jets_are_those_of_the_closed_form() {
    // The integral of e^(kt) is e^(kt)/k.
    let (k, points) = (0.7_f64, [3.0, -40.0, 0.25, 0.25, 90.0]);
    let (mut logs, mut errors) = ([0.0; 30], [0.0; 5]);
    integrate(&Known(|t| [k * t, t, 0.0], Vec::new()), &points, Some(1), EFFORT, &mut logs, &mut errors);
    for (i, t) in points.into_iter().enumerate() {
        let expected = [k * t - k.ln(), k, t - k.recip(), 0.0, 1.0, k.powi(-2)];
        expected
            .into_iter()
            .enumerate()
            .for_each(|(plane, value)| assert_near(logs[5 * plane + i], value, 1e-8));
    }
}

#[test]
fn slow_tails_kinks_and_named_peaks_are_followed() {
    let whole = |log: fn(f64) -> f64, peaks: &[f64]| logs_of(log, peaks, &[f64::INFINITY])[0][0];
    assert_near(whole(|t| -1e-6 * t.abs(), &[]), 2e6_f64.ln(), 1e-11);
    assert_near(whole(|t| -(t - 0.7).abs(), &[]), 2_f64.ln(), 1e-11);
    let two_humps = |t: f64| (-t * t).max(-1e4 * (t - 60.0).powi(2));
    assert_near(whole(two_humps, &[60.0]), (1.01 * (0.5 * TAU).sqrt()).ln(), 1e-11);
}

#[test]
fn what_has_no_integral_says_so() {
    for log in [|_| 0.0, |t| -t, |t: f64| -0.5 * t.mul_add(t, 1.0).ln()] as [fn(f64) -> f64; 3] {
        assert_eq!(logs_of(log, &[], &[f64::INFINITY])[0], [f64::INFINITY]);
    }
    let [logs, errors] =
        logs_of(|t| if t < 1.0 { t } else { f64::NAN }, &[], &[0.0, 2.0, f64::NAN, f64::NEG_INFINITY]);
    assert!(logs[0].abs() < 1e-12 && errors[0] < 1e-11 && errors[1] > 0.1);
    assert!(logs[2].is_nan() && logs[3] == f64::NEG_INFINITY);
    let (mut log, mut error) = ([0.0], [0.0]);
    let negative =
        Known(|t: f64| if t < -3.0 { [f64::NAN, NEGATIVE, 0.0] } else { [t, 0.0, 0.0] }, Vec::new());
    integrate(&negative, &[0.0], None, EFFORT, &mut log, &mut error);
    assert!(log[0].is_nan());
}
