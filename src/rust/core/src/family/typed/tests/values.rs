//! Values, quantiles, derivatives and limits, out to both far tails.

use super::*;
use crate::family::typed::limits::values;
use crate::family::{with_parameters, Level, Quantity};
use crate::graph::Expr;

/// From probabilities of 1e-250 below to as little above.
const LOGITS: [f64; 9] = [-575.0, -100.0, -30.0, -3.0, 0.2, 3.0, 30.0, 100.0, 575.0];
const QUANTITIES: [Quantity; 5] =
    [Quantity::Cdf, Quantity::Survival, Quantity::Density, Quantity::Hazard, Quantity::CumulativeHazard];

fn on_exponential(generator: &str) -> Family {
    named("exp").compose(&[generator]).unwrap()
}

/// Typed formulas that keep their digits in doubles, each with the built-in family that it spells out.
fn twins() -> Vec<(Typed, Family)> {
    vec![
        (Typed::cdf(WEIBULL), named("weibull")),
        (Typed { given: Given::CumulativeHazard, ..Typed::cdf("x b / a ^") }, named("weibull")),
        (Typed::cdf(GOMPERTZ), named("go")),
        (Typed::cdf("b x * a pgamma"), named("gamma")),
        (Typed::normal(), named("norm")),
        (Typed::cdf("G a ^ G a ^ 1 G - a ^ + /"), on_exponential("oll")),
        (Typed::cdf("1 1 G a ^ - b ^ -"), on_exponential("kumaraswamy")),
        (Typed::cdf("G a b pbeta"), on_exponential("beta")),
        (Typed::cdf(ALPHA_POWER), on_exponential("alpha_power")),
        (Typed::cdf("pi G * 2 / sin"), on_exponential("sine")),
    ]
}

/// The same, and one that needs the long arithmetic.
fn all_twins() -> impl Iterator<Item = (Typed, Family)> {
    twins().into_iter().chain([(Typed::cdf(TOPP_LEONE), on_exponential("topp_leone"))])
}

fn quantiles(family: &Family, logits: &[f64], p: &[f64]) -> Vec<f64> {
    let mut x = vec![0.0; logits.len()];
    family.quantile(Level::Logit, logits, &with_parameters(&[], p), &mut x);
    x
}

/// The quantiles that a double can hold, with their logits.
fn points(family: &Family, p: &[f64]) -> (Vec<f64>, Vec<f64>) {
    quantiles(family, &LOGITS, p).into_iter().zip(LOGITS).filter(|(x, _)| x.abs() > 1e-290).unzip()
}

#[test]
fn values_match_the_built_in_families_in_both_far_tails() {
    for (typed, built_in) in all_twins() {
        let family = typed.family();
        for (p, quantity) in draws(&family, 5).iter().flat_map(|p| QUANTITIES.map(|quantity| (p, quantity))) {
            let (x, _) = points(&built_in, p);
            let [found, expected] = [&family, &built_in].map(|family| family.logs(quantity, &x, p));
            for i in 0..x.len() {
                let label = format!("{quantity:?} of {} at {:e} and {p:?}", typed.text, x[i]);
                assert_near(found[i], expected[i], 1e-10, &label);
            }
        }
    }
}

#[test]
fn quantiles_match_the_built_in_families_in_both_far_tails() {
    for (typed, built_in) in all_twins() {
        let family = typed.family();
        for p in draws(&family, 2) {
            let (x, logits) = points(&built_in, &p);
            for (found, expected) in quantiles(&family, &logits, &p).into_iter().zip(x) {
                assert_near(
                    found / expected,
                    1.0,
                    1e-9,
                    &format!("{} at {expected:e} and {p:?}", typed.text),
                );
            }
        }
    }
}

/// The gradient and Hessian at each x, by the logs of the parameters. A jet is by the parameter itself where
/// that may be 0.
fn derivatives_in_logs(family: &Family, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<f64> {
    let is_logged = |i: usize| family.parameters()[i].is_positive();
    let factor = |i: usize| if is_logged(i) { 1.0 } else { p[i] };
    let mut all = Vec::new();
    for jet in family.jets(quantity, x, p) {
        for i in 0..p.len() {
            let slope = jet.gradient[i] * factor(i);
            let extra = |j: usize| if j == i && !is_logged(i) { slope } else { 0.0 };
            all.push(slope);
            all.extend((0..=i).map(|j| jet.hessian[(i, j)] * factor(i) * factor(j) + extra(j)));
        }
    }
    all
}

#[test]
fn gradients_and_hessians_match_the_built_in_families() {
    for (typed, built_in) in twins() {
        let family = typed.family();
        for p in draws(&family, 3) {
            let x = quantiles(&built_in, &LOGITS[2..7], &p);
            for quantity in [Quantity::Cdf, Quantity::Survival, Quantity::Density] {
                let [found, expected] =
                    [&family, &built_in].map(|family| derivatives_in_logs(family, quantity, &x, &p));
                for (found, expected) in found.into_iter().zip(expected) {
                    assert_near(found, expected, 1e-7, &format!("{quantity:?} of {} at {p:?}", typed.text));
                }
            }
        }
    }
}

#[test]
fn the_weibulls_scores_and_slope_have_their_closed_forms() {
    let (family, x, p @ [a, b]) = (Typed::cdf(WEIBULL).family(), [1e-100, 0.01, 2.0, 300.0], [1.7, 2.9]);
    let [mut by_shape, mut by_scale, mut by_x] = [[0.0; 4]; 3];
    family.gradient(Quantity::Density, &x, &p, &mut [&mut by_shape, &mut by_scale]);
    family.slope(Quantity::Density, &x, &p, &mut by_x);
    for (i, x) in x.into_iter().enumerate() {
        let hazard = (x / b).powf(a);
        assert_near(by_shape[i], a.recip() + (x / b).ln() * (1.0 - hazard), 1e-12, "shape");
        assert_near(by_scale[i], a / b * (hazard - 1.0), 1e-12, "scale");
        assert_near(by_x[i], (a - 1.0 - a * hazard) / x, 1e-12, "x");
    }
}

#[test]
fn a_fit_gets_nan_where_only_the_long_arithmetic_has_digits() {
    let (family, p) = (Typed::cdf(TOPP_LEONE).family(), [1.0, 1.7]);
    assert_near(family.logs(Quantity::Survival, &[100.0], &p)[0], 1.7_f64.ln() - 200.0, 1e-13, "value");
    let jets = family.jets(Quantity::Survival, &[1.0, 100.0], &p);
    assert!(jets[0].value.is_finite() && jets[1].value.is_nan());
}

#[test]
fn a_removable_singularity_in_a_parameter_has_its_limit() {
    let (family, x) = (Typed::cdf(ALPHA_POWER).family(), [1e-9, 0.7, 40.0]);
    for (found, x) in family.logs(Quantity::Survival, &x, &[1.0, 1.0]).into_iter().zip(x) {
        assert_near(found / -x, 1.0, 1e-12, "the exponential itself");
    }
}

#[test]
fn the_cdf_has_the_limits_0_and_1_where_its_terms_cancel_or_overflow() {
    for (text, variable, ends) in [
        (ALPHA_POWER, Variable::G, [0.0, 1.0]),
        (GOMPERTZ, POSITIVE, [0.0, f64::INFINITY]),
        ("1 1 a x * + a x * negative exp * -", POSITIVE, [0.0, f64::INFINITY]),
        ("x atan pi / 0.5 +", REAL, [f64::NEG_INFINITY, f64::INFINITY]),
    ] {
        let formula = read(text, Given::Cdf, variable).unwrap();
        let limits =
            ends.map(|end| values(&formula, end, &[1.7, 2.9])).map(|nodes| formula.tails.map(|id| nodes[id]));
        assert_eq!([limits[0][0], limits[1][1]], [0.0; 2], "{text}");
    }
}

#[test]
fn offsets_from_the_limits_keep_a_cancelling_tail_in_doubles() {
    let in_doubles = |typed: Typed, at: f64, p: &[f64]| {
        let curve = typed.checked().unwrap();
        let program = curve.program(|input, p: &[Expr]| vec![curve.in_doubles(input, p).logit]);
        let mut logit = [0.0];
        program.map(&with_parameters(&[&[at]], p), &mut [&mut logit]);
        logit[0]
    };
    // The slope of the cdf in G is log(a)/(a − 1) at 0, and a times that at 1.
    let slope = 3_f64.ln() / 2.0;
    assert_near(in_doubles(Typed::cdf(ALPHA_POWER), -300.0, &[3.0]), -300.0 + slope.ln(), 1e-14, "lower");
    assert_near(
        in_doubles(Typed::cdf(ALPHA_POWER), 300.0, &[3.0]),
        300.0 - (3.0 * slope).ln(),
        1e-14,
        "upper",
    );
    // Each tail of the Cauchy is 1/(π|x|).
    for side in [-1.0, 1.0] {
        let cauchy = Typed { variable: REAL, ..Typed::cdf("x a / atan pi / 0.5 +") };
        let expected = side * (std::f64::consts::PI * 1e100).ln();
        assert_near(in_doubles(cauchy, side * 1e100, &[1.0]), expected, 1e-14, "Cauchy");
    }
}

#[test]
fn the_ends_are_read_off_the_formula() {
    let weibull = Typed::cdf(WEIBULL).family();
    for (shape, last_hazard) in [(0.5, 0.0), (1.0, 0.25), (2.0, f64::INFINITY)] {
        let ends = weibull.ends(&[shape, 4.0]);
        assert_near(ends.power, shape, 1e-9, "power");
        assert_near(ends.log_factor, -shape * 4_f64.ln(), 1e-9, "factor");
        assert_near(ends.last_hazard, last_hazard, 1e-9, "last hazard");
    }
    // Kumaraswamy's F is bG^a near 0, and its hazard ends at b times the baseline's.
    let ends = Typed::cdf("1 1 G a ^ - b ^ -").family().ends(&[0.5, 2.0, 3.0]);
    assert_near(ends.power, 2.0, 1e-9, "power");
    assert_near(ends.log_factor, 0.75_f64.ln(), 1e-9, "factor");
    assert_near(ends.last_hazard, 1.5, 1e-9, "last hazard");
}
