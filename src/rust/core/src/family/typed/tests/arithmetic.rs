//! The long arithmetic: its digits, and the honesty of its bounds.

use super::*;
use crate::family::typed::ball::Ball;
use crate::family::typed::losses;
use crate::family::typed::precise::{is_undefined, Evaluator, Output};
use crate::family::Quantity;

const BITS: u64 = 512;

/// Asserts that two balls overlap, and are within 2^−`bits` of each other.
#[track_caller]
fn assert_same(a: &Ball, b: &Ball, bits: f64, label: &str) {
    let gap = a - b;
    assert!(gap.relative_error() >= 1.0, "{label}: the bounds leave out the true value");
    assert!(gap.bound() < -bits, "{label}: only {} bits", -gap.bound());
}

#[test]
fn a_double_is_held_exactly() {
    for value in [0.0, 1.0, -0.1, 1e300, -1e-300, f64::MAX, 5e-324] {
        let ball = Ball::new(value, BITS);
        assert_eq!((ball.value(), ball.error()), (value, 0.0));
    }
}

#[test]
fn a_typed_number_is_its_decimal() {
    let decimal = |value| Ball::decimal(value, BITS);
    assert_same(&(&decimal(0.1) + &decimal(0.2)), &decimal(0.3), 500.0, "0.1 + 0.2");
    assert_same(&(&decimal(2.5e-40) * &decimal(4e39)), &decimal(1.0), 500.0, "powers of 10");
}

#[test]
fn constants_have_their_digits_beyond_a_doubles() {
    use std::f64::consts::{E, LN_2, PI};
    let one = Ball::new(1.0, BITS);
    for (ball, double, rest) in [
        (Ball::pi(BITS), PI, 1.224_646_799_147_353_2e-16),
        (one.exp(), E, 1.445_646_891_729_250_2e-16),
        (one.like(2.0).ln(), LN_2, 2.319_046_813_846_299_6e-17),
    ] {
        assert_near((&ball - &one.like(double)).value() / rest, 1.0, 1e-15, "the rest");
    }
}

#[test]
fn functions_match_doubles_and_keep_their_identities_to_hundreds_of_bits() {
    let (mut rng, one) = (Xoshiro256PlusPlus::seed_from_u64(1825), Ball::new(1.0, BITS));
    for _ in 0..40 {
        let x: f64 = rng.gen_range(-20.0..20.0);
        let (z, label) = (one.like(x), format!("at {x}"));
        let (sin, cos) = z.sin_cos();
        for (ball, double) in [(&z.exp(), x.exp()), (&sin, x.sin()), (&cos, x.cos()), (&z.atan(), x.atan())] {
            assert_near(ball.value() / double, 1.0, 1e-15, &label);
        }
        assert_same(&(&z * &z.recip()), &one, 500.0, &label);
        assert_same(&z.exp().ln(), &z, 400.0, &label);
        assert_same(&(&(&sin * &sin) + &(&cos * &cos)), &one, 400.0, &label);
        let right_angle = &Ball::pi(BITS) * &one.like(0.5_f64.copysign(x));
        assert_same(&(&z.atan() + &z.recip().atan()), &right_angle, 400.0, &label);
    }
}

#[test]
fn the_normal_cdf_matches_the_built_in_one_by_both_of_its_series() {
    for x in [-200.0, -17.0, -16.0, -5.0, -0.3, 0.0, 2.0] {
        let (cdf, density) = Ball::new(x, BITS).normal();
        for (ball, quantity) in [(cdf, Quantity::Cdf), (density, Quantity::Density)] {
            assert!(ball.relative_error() < 1e-30);
            assert_near(ball.log_size(), named("norm").logs(quantity, &[x], &[0.0, 1.0])[0], 1e-13, "normal");
        }
    }
}

#[test]
fn cancellation_shows_in_the_bound_until_there_are_bits_enough() {
    let [few, many] = [192, 1280].map(|bits| &Ball::new(1e-100, bits).exp() - &Ball::new(1.0, bits));
    assert!(few.may_be_zero() && many.relative_error() < 1e-200);
    assert_near(many.value() / 1e-100, 1.0, 1e-15, "expm1");
    // More bits might give these a value, but none would give one to the log of a negative number.
    assert!([few.recip(), few.ln()].iter().all(|ball| ball.error() == f64::INFINITY && !ball.is_nan()));
    assert!(few.like(-1.0).ln().exp().is_nan());
}

#[test]
fn a_formula_gets_as_many_bits_as_it_needs() {
    // This gamma cdf of shape 2 is x²/2 near 0, and its density is x.
    let formula = read("1 x negative exp - x x negative exp * -", Given::Cdf, POSITIVE).unwrap();
    let mut evaluator = Evaluator::new(&formula);
    for x in [1e-20_f64, 1e-60, 1e-150, 1e-300] {
        for (output, expected) in [(Output::Logit, 2.0 * x.ln() - 2_f64.ln()), (Output::LogDensity, x.ln())] {
            let (value, error) = evaluator.find(output, x, &[]);
            assert!(error < 1e-14, "{output:?} at {x:e} has an error of {error:e}");
            assert_near(value, expected, 1e-14, "gamma");
        }
    }
}

#[test]
fn a_generators_logit_goes_on_straight_beyond_the_reach_of_the_bits() {
    let formula = read(TOPP_LEONE, Given::Cdf, Variable::G).unwrap();
    let logit = Evaluator::new(&formula).improve(Output::Logit, 1e5, &[1.7], 1.0, false);
    assert_near(logit, 2e5 - 1.7_f64.ln(), 1e-13, "Topp-Leone");
}

#[test]
fn a_value_that_no_bits_can_save_is_counted_as_lost() {
    // The gamma cdf has only the digits of a double, so a difference of two near values has few.
    let formula = read("1 x + a pgamma 1 a pgamma -", Given::Cdf, POSITIVE).unwrap();
    let before = losses();
    Evaluator::new(&formula).improve(Output::LogCdf, 1e-12, &[2.0], 1.0, true);
    assert!(losses() > before);
}

#[test]
fn a_formula_is_undefined_only_where_it_has_no_value() {
    let formula = read("x 1 - sqrt", Given::Cdf, POSITIVE).unwrap();
    assert!(is_undefined(&formula, 0.5, &[]) && !is_undefined(&formula, 1.5, &[]));
}
