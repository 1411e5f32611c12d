//! Which formulas are distributions, and what is said of those that are not.

use super::*;
use crate::family::typed::Flaw;

/// G + aG(1 − G), which is a cdf for a between −1 and 1.
const TRANSMUTED: &str = "G a G * 1 G - * +";

fn fault(typed: Typed) -> Fault {
    typed.checked().err().expect(typed.text)
}

#[test]
fn each_flaw_is_told_from_the_others() {
    for (text, flaw) in [
        ("1 x 1 - sqrt negative exp -", Flaw::NotANumber),
        ("a x * negative exp", Flaw::Falls),
        ("1 a x / -", Flaw::Negative),
        ("2 G *", Flaw::PassesOne),
        ("1 0.5 a x * negative exp * -", Flaw::StartsAboveZero),
        ("0 x *", Flaw::NeverRises),
    ] {
        let fault = fault(Typed::cdf(text));
        assert_eq!((fault.flaw, fault.blamed), (flaw, None), "{text}");
    }
}

#[test]
fn a_fault_quotes_a_place_that_shows_it() {
    let fault = fault(Typed::cdf("a G *").with_a(Range::POSITIVE, 2.0));
    let [(a, 2.0), (variable, g)] = &fault.at[..] else { panic!("{fault:?}") };
    assert!(a == "a" && variable == "G" && fault.value > Some(1.0));
    assert_near(fault.value.unwrap(), 2.0 * g, 1e-14, "the cdf");
}

#[test]
fn a_fault_is_worded_with_digits_enough_to_tell_a_value_from_1() {
    let at = vec![("a".to_string(), 1.234_56), ("x".to_string(), 2e-9)];
    assert_eq!(
        Fault { flaw: Flaw::PassesOne, given: Given::Cdf, at, value: Some(1.000_002_3), blamed: None }
            .to_string(),
        "The formula is no distribution: its cdf passes 1. At a = 1.235, x = 2e-9 it is 1.000002."
    );
}

#[test]
fn the_parameter_whose_range_is_too_wide_is_blamed() {
    let mut typed = Typed::cdf("G b G * 1 G - * + a ^");
    typed.parameters[1].1 = 0.5;
    assert_eq!(fault(typed).blamed.as_deref(), Some("b"));
}

#[test]
fn an_end_of_a_range_is_closed_only_if_the_formula_holds_there() {
    let closed = |text, [lower, upper]: [f64; 2]| {
        let typed = Typed::cdf(text).with_a(Range::open(lower, upper), 0.4 * lower + 0.6 * upper);
        let range = typed.checked().unwrap().parameters[0].range;
        [range.lower_closed, range.upper_closed]
    };
    assert_eq!(closed(TRANSMUTED, [-1.0, 1.0]), [true, true]);
    assert_eq!(closed(TRANSMUTED, [0.0, 1.0]), [false, true]);
    assert_eq!(closed(TRANSMUTED, [-1.0, 1.01]), [true, false]);
    assert_eq!(closed(ALPHA_POWER, [1.0, 5.0]), [false, true]);
}

#[test]
fn a_formula_is_checked_at_any_parameters() {
    let curve = Typed::cdf(TRANSMUTED).with_a(Range::POSITIVE, 0.1).checked().unwrap();
    assert_eq!(curve.fault(&[0.9]), None);
    assert_eq!(curve.fault(&[1.5]).map(|fault| fault.flaw), Some(Flaw::Falls));
    assert!(curve.is_suspect(&[0.9]));
    let weibull = Typed::cdf(WEIBULL).checked().unwrap();
    assert!(!weibull.is_suspect(&weibull.start()));
    assert!(curve.ends_below_one(&[0.9, 0.9]).is_err());
}

#[test]
fn a_cdf_that_ends_below_1_has_the_rest_at_infinity() {
    // A Gompertz whose hazard decays: H = (b/a)(1 − exp(−ax)).
    let decaying = Typed { given: Given::CumulativeHazard, ..Typed::cdf("b a / 1 a x * negative exp - *") };
    assert!(decaying.checked().unwrap().has_mass_at_infinity());
    assert_near(decaying.family().mass_at_infinity(&[2.0, 3.0]), (-1.5_f64).exp(), 1e-13, "mass");
    // A tail as heavy as 1/log x is still rising at the end of the doubles.
    for text in [WEIBULL, "1 1 1 x log1p + / -"] {
        assert!(!Typed::cdf(text).checked().unwrap().has_mass_at_infinity(), "{text}");
    }
}
