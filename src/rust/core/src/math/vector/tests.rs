//! Every instruction set that the processor has, against the C library.

use super::{functions as f, Scalar, Vector};
use crate::math::dispatch::{dispatch, Kernel};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::LN_2;

fn check<V: Vector>(name: &str, points: &[f64], ours: impl Fn(V) -> V, theirs: fn(f64) -> f64) {
    check_beside_extremes(name, points, &ours);
    for &x in points {
        let mut got = [0.0];
        ours(V::splat(x)).write(&mut got);
        let (got, want) = (got[0], theirs(x));
        let close = (got - want).abs() <= 2.0 * f64::EPSILON * want.abs() + 5e-324;
        let same = got == want || (got.is_nan() && want.is_nan());
        assert!(same || (close && want.is_finite()), "{name}({x:e}) is {got:e}, not {want:e}");
    }
}

/// Vectors take a shorter way when no lane is extreme, which must not change a bit of any other lane.
fn check_beside_extremes<V: Vector>(name: &str, points: &[f64], function: impl Fn(V) -> V) {
    for (&x, &other) in points.iter().zip([f64::NAN, -1e308, 1e308, f64::INFINITY].iter().cycle()) {
        let [mut alone, mut beside] = [[0.0]; 2];
        function(V::splat(x)).write(&mut alone);
        function(V::read(&[x, other], 0)).write(&mut beside);
        assert!(
            alone == beside || (alone[0].is_nan() && beside[0].is_nan()),
            "{name}({x:e}) beside {other:e}"
        );
    }
}

fn check_all<V: Vector>() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut sizes = vec![0.0, 1.0, 5e-324, 1e-310, 709.7, 709.8, 745.0, f64::MAX, f64::INFINITY, f64::NAN];
    // Either side of where the shorter way ends.
    sizes.extend([354.4, 354.6, 355.1, 355.3, 1.4e-154, 1.5e-154, 1.3e154, 1.4e154, 1e300, 1.1e300]);
    sizes.extend((0..20_000).map(|_| f64::from_bits(rng.gen())));
    sizes.extend((0..60_000).map(|_| rng.gen_range(-8.0..7.0_f64).exp()));
    let x: Vec<f64> = sizes.iter().flat_map(|&x| [x, -x]).collect();
    check::<V>("exp", &x, f::exp, f64::exp);
    check::<V>("expm1", &x, f::expm1, f64::exp_m1);
    check::<V>("log", &x, f::log, f64::ln);
    check::<V>("log1p", &x, f::log1p, f64::ln_1p);
    check::<V>(
        "log1mexp",
        &x,
        f::log1mexp,
        |x| if x > -LN_2 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() },
    );
    check::<V>("log1pexp", &x, f::log1pexp, |x| x.max(0.0) + (-x.abs()).exp().ln_1p());
    let near_three = [3.0 + 2.0_f64.powi(-40), 3.0 - 2.0_f64.powi(-50), 3.01, 2.9];
    check("log_ratio", &near_three, |x| f::log_ratio(x, V::splat(3.0)), |x| ((x - 3.0) / 3.0).ln_1p());
    check("log_ratio", &[1e100], |x| f::log_ratio(x, V::splat(1e-100)), |_| 200.0 * 10.0_f64.ln());
    check("log_ratio", &near_three, |x| f::log_ratio(V::splat(3.0), x), |x| ((3.0 - x) / x).ln_1p());
    check("log_ratio", &[1e100], |x| f::log_ratio(V::splat(1e-100), x), |_| -200.0 * 10.0_f64.ln());
}

struct Widest;

impl Kernel for Widest {
    type Output = ();

    fn run<V: Vector>(self) {
        check_all::<V::Narrow>();
    }
}

#[test]
fn single_doubles_agree_with_the_c_library() {
    check_all::<Scalar>();
}

#[test]
fn vectors_agree_with_the_c_library() {
    dispatch(Widest);
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    check_all::<super::portable::Portable>();
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        check_all::<super::x86::Avx2>();
    }
}
