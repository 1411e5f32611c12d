//! Hazards and densities against the same families from their cdfs, derivatives and all.

use super::{assert_near, draws, named, Typed, WEIBULL};
use crate::family::typed::{Flaw, Given};
use crate::family::{Family, Quantity};

const QUANTITIES: [Quantity; 4] = [Quantity::Density, Quantity::Cdf, Quantity::Survival, Quantity::Hazard];

fn family(text: &'static str, given: Given) -> Family {
    Typed { given, ..Typed::cdf(text) }.family()
}

/// Compares the values, the derivatives by the parameters and the slopes in x, at these multiples of `b`.
fn assert_same(typed: &Family, known: &Family, multiples: &[f64], label: &str) {
    for (p, quantity) in
        draws(known, 6).into_iter().flat_map(|p| QUANTITIES.map(|quantity| (p.clone(), quantity)))
    {
        let x: Vec<f64> = multiples.iter().map(|multiple| multiple * p[1]).collect();
        let label = format!("{label}, {quantity:?} at {p:?}");
        let [found, expected] = [typed, known].map(|family| {
            let mut slopes = vec![0.0; x.len()];
            family.slope(quantity, &x, &p, &mut slopes);
            let jets = family.jets(quantity, &x, &p).into_iter().zip(slopes).zip(&x);
            let numbers = jets.flat_map(|((jet, slope), x)| {
                [&[jet.value, slope * x][..], &jet.gradient[..], jet.hessian.entries()].concat()
            });
            numbers.collect::<Vec<_>>()
        });
        found
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_near(found, expected, 1e-7, &label));
    }
}

#[test]
fn the_weibull_has_the_same_derivatives_from_its_hazard_and_from_its_density() {
    let multiples = [1e-9, 0.1, 0.9, 1.3, 3.0];
    for (text, given) in
        [("a b / x b / a 1 - ^ *", Given::Hazard), ("x a 1 - ^ x b / a ^ negative exp *", Given::Density)]
    {
        assert_same(&family(text, given), &named("weibull"), &multiples, text);
        assert_same(&family(text, given), &family(WEIBULL, Given::Cdf), &multiples, text);
    }
}

#[test]
fn the_derivatives_follow_a_jump_that_moves() {
    // A hazard of a before b, and of c after it.
    let known = family("a x b pmin * c x b - 0 pmax * +", Given::CumulativeHazard);
    let density = "x b a a x * negative exp * c a b * c x b - * + negative exp * if_below";
    for (text, given) in [("x b a c if_below", Given::Hazard), (density, Given::Density)] {
        assert_same(&family(text, given), &known, &[0.01, 0.9, 1.1, 7.0], text);
    }
}

#[test]
fn the_derivatives_follow_an_end_that_moves_even_with_a_pole_on_it() {
    let known = family("x b - a ^ b lower_end", Given::CumulativeHazard);
    let density = "x b - a 1 - ^ x b - a ^ negative exp * b lower_end";
    for (text, given) in [("a x b - a 1 - ^ * b lower_end", Given::Hazard), (density, Given::Density)] {
        assert_same(&family(text, given), &known, &[1.001, 1.5, 2.5], text);
    }
    let power = family("x b / a ^ b upper_end", Given::Cdf);
    assert_same(&family("x a 1 - ^ b upper_end", Given::Density), &power, &[1e-20, 0.5, 0.999], "power");
    assert_eq!(power.support_at(&[2.0, 3.0]), [0.0, 3.0]);
}

#[test]
fn each_flaw_of_a_hazard_a_density_or_a_support_is_found() {
    let cases = [
        ("a x /", Given::Hazard, Flaw::Diverges),
        ("1 a x + /", Given::Density, Flaw::Diverges),
        ("a x * exp", Given::Density, Flaw::Diverges),
        ("a x -", Given::Hazard, Flaw::Negative),
        ("a x - sqrt", Given::Density, Flaw::NotANumber),
        ("a x * negative 0 pmax", Given::Hazard, Flaw::NeverRises),
        ("x 1 x 4 / 1 a x * negative exp 2 / - if_below", Given::Cdf, Flaw::Jumps),
        ("x 2 a * / a upper_end", Given::Cdf, Flaw::StopsShort),
        ("1 a negative upper_end", Given::Density, Flaw::NoSupport),
    ];
    for (text, given, flaw) in cases {
        let fault = Typed { given, ..Typed::cdf(text) }.checked().err();
        assert_eq!(fault.map(|fault| fault.flaw), Some(flaw), "{text}");
    }
}
