//! Seeded random formulas. Each is refused or evaluated, and none panics or hangs.

use super::{read, NAMES, POSITIVE, REAL};
use crate::family::typed::{checked, Given, TypedBaseline};
use crate::family::{Family, Parameter, Quantity, Range};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::sync::Arc;

const GIVEN: [Given; 5] =
    [Given::Cdf, Given::Survival, Given::CumulativeHazard, Given::Hazard, Given::Density];

/// The words with no operand, with one, and so on.
const WORDS: [&str; 5] = [
    "x x x x a b c 0 1 2 0.5 -3 1e300 1e-300 pi infinity",
    "negative negative exp exp log sqrt expm1 log1p abs sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh \
     gamma lgamma erf erfc dnorm pnorm",
    "+ + - * * * / ^ ^ pmin pmax beta pgamma",
    "pbeta",
    "if_below",
];

fn word(operands: usize, rng: &mut impl Rng) -> &'static str {
    WORDS[operands].split_whitespace().collect::<Vec<_>>().choose(rng).unwrap()
}

fn expression(depth: usize, rng: &mut impl Rng) -> String {
    let operands = if depth == 0 { 0 } else { *[0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 4].choose(rng).unwrap() };
    (0..operands).map(|_| expression(depth - 1, rng) + " ").collect::<String>() + word(operands, rng)
}

#[test]
fn any_words_in_any_order_are_read_or_refused() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1825);
    let mut is_read = || {
        let any = |rng: &mut Xoshiro256PlusPlus| match rng.gen_range(0..12_usize) {
            10 => "lower_end",
            11 => "upper_end",
            choice => word(choice.saturating_sub(5), rng),
        };
        let words: Vec<&str> = (0..rng.gen_range(0..12)).map(|_| any(&mut rng)).collect();
        read(&words.join(" "), *GIVEN.choose(&mut rng).unwrap(), POSITIVE).is_ok()
    };
    assert!((500..10_000).contains(&(0..20_000).filter(|_| is_read()).count()));
}

#[test]
fn a_formula_that_is_accepted_has_a_cdf_that_never_falls() {
    let (mut rng, mut accepted) = (Xoshiro256PlusPlus::seed_from_u64(1825), 0);
    for _ in 0..4000 {
        let end = ["", "", "", " c lower_end", " c upper_end"].choose(&mut rng).unwrap();
        let (text, given) = (expression(3, &mut rng) + end, *GIVEN.choose(&mut rng).unwrap());
        let Ok(formula) = read(&text, given, if rng.gen_bool(0.8) { POSITIVE } else { REAL }) else {
            continue;
        };
        let start = [1.13, 1.16, 1.19];
        let parameter = |i: usize| Parameter {
            start: Some(start[i]),
            ..Parameter::custom(NAMES[i].into(), Range::POSITIVE)
        };
        let Ok(curve) = checked(formula, (0..3).map(parameter).collect()) else { continue };
        let family = Family::from_baseline(Arc::new(TypedBaseline::new(Arc::new(curve))));
        let logs = family.logs(Quantity::Cdf, &[0.01, 0.5, 1.5, 3.0], &start);
        assert!(
            !logs.windows(2).any(|pair| pair[1] < pair[0] - 1e-9 || pair[1] > 0.0),
            "{text}, {given:?}: {logs:?}"
        );
        accepted += 1;
    }
    assert!(accepted > 100, "{accepted}");
}
