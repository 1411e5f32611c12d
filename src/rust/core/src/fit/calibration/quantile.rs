//! The quantile of a few hundred signed roots.

use statrs::function::erf::erfc;
use std::f64::consts::SQRT_2;

/// The roots are smoothed by a normal kernel, whose share of their standard deviation is the nominal cutoff
/// over this. So at extreme levels, which no replicate reaches, only their mean and variance count.
const UNREACHED_CUTOFF: f64 = 4.0;
/// The kernel's least share, which evens out the steps that whole numbers of failures make.
const LEAST_BANDWIDTH: f64 = 0.3;
/// Roots have a standard deviation near 1, or near 0.6 if half of them stop at an end of a range. Far less
/// shows that the replicates' fits could not leave their start, as on a kink of the likelihood.
const LEAST_DEVIATION: f64 = 0.3;
/// Halvings of the bracket, which leave an error far below that of the simulation.
const HALVINGS: usize = 30;

/// The quantile of `roots` at the level where that of a standard normal is `nominal`. They are smoothed by a
/// kernel, and drawn in so that their variance stays. NaN if there are none, or if they hardly vary.
pub(super) fn smooth_quantile(roots: &[f64], nominal: f64) -> f64 {
    let mean_of =
        |term: &dyn Fn(f64) -> f64| roots.iter().map(|&root| term(root)).sum::<f64>() / roots.len() as f64;
    let mean = mean_of(&|root| root);
    let deviation = mean_of(&|root| (root - mean).powi(2)).sqrt();
    if deviation < LEAST_DEVIATION {
        return f64::NAN;
    }
    let bandwidth = (nominal / UNREACHED_CUTOFF).clamp(LEAST_BANDWIDTH, 1.0);
    let shrinkage = (1.0 - bandwidth * bandwidth).sqrt();
    let is_below = |x: f64| {
        let tail = |root: f64| erfc((x - shrinkage * (root - mean) / deviation) / (SQRT_2 * bandwidth));
        mean_of(&tail) > erfc(nominal / SQRT_2)
    };
    // In standard deviations, no root is further from the mean than the root of their number.
    let (mut x, mut step) = (0.0, (roots.len() as f64).sqrt() + nominal);
    for _ in 0..HALVINGS {
        step /= 2.0;
        x += if is_below(x) { step } else { -step };
    }
    mean + deviation * x
}
