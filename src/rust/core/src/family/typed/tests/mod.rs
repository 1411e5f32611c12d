//! Typed formulas against closed forms, the built-in families and statrs.

mod arithmetic;
mod fuzz;
mod integrals;
mod placement;
mod reader;
mod validity;
mod values;

use super::{checked, CheckedCurve, Fault, Formula, Given, TypedBaseline, TypedGenerator, Variable};
use crate::family::{Family, Parameter, Range};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::sync::Arc;

const POSITIVE: Variable = Variable::X([0.0, f64::INFINITY]);
const REAL: Variable = Variable::X([f64::NEG_INFINITY, f64::INFINITY]);
const NAMES: [&str; 3] = ["a", "b", "c"];

/// 1 − exp(−(x/b)^a).
const WEIBULL: &str = "1 x b / a ^ negative exp -";
/// 1 − exp(−(b/a)(exp(ax) − 1)).
const GOMPERTZ: &str = "1 b a / a x * exp 1 - * negative exp -";
/// Φ((x − a)/b).
const NORMAL: &str = "x a - b / pnorm";
/// Φ((log x − a)/b).
const LOGNORMAL: &str = "x log a - b / pnorm";
/// (a^G − 1)/(a − 1), whose terms cancel at both ends.
const ALPHA_POWER: &str = "a G ^ 1 - a 1 - /";
/// G^a (2 − G)^a, whose first-order terms cancel too as G nears 1.
const TOPP_LEONE: &str = "G a ^ 2 G - a ^ *";

/// Reads words in postfix order, with `x` or `G` for the variable and [`NAMES`] for the parameters.
fn read(text: &str, given: Given, variable: Variable) -> crate::Result<Formula> {
    let token = |word| match (NAMES.iter().position(|&name| name == word), str::parse(word)) {
        (Some(position), _) => ("parameter", position as f64),
        (_, Ok(number)) => ("number", number),
        _ if word == "x" || word == "G" => ("variable", 0.0),
        _ => (word, 0.0),
    };
    Formula::read(&text.split_whitespace().map(token).collect::<Vec<_>>(), given, variable, NAMES.len())
}

/// A formula as its author gives it, with the range and the start of each parameter.
struct Typed {
    text: &'static str,
    given: Given,
    variable: Variable,
    parameters: Vec<(Range, f64)>,
}

impl Typed {
    /// A cdf of positive parameters, on the positive numbers unless it is in `G`.
    fn cdf(text: &'static str) -> Self {
        let has = |name: &str| text.split_whitespace().any(|word| word == name);
        let starts = NAMES.into_iter().zip([1.13, 1.16, 1.19]).filter(|(name, _)| has(name));
        let parameters = starts.map(|(_, start)| (Range::POSITIVE, start)).collect();
        Self { text, given: Given::Cdf, variable: if has("G") { Variable::G } else { POSITIVE }, parameters }
    }

    /// The same, with this range and start for `a`.
    fn with_a(mut self, range: Range, start: f64) -> Self {
        self.parameters[0] = (range, start);
        self
    }

    fn normal() -> Self {
        Self { variable: REAL, ..Self::cdf(NORMAL).with_a(Range::REAL, 0.13) }
    }

    fn lognormal() -> Self {
        Self::cdf(LOGNORMAL).with_a(Range::REAL, 0.13)
    }

    fn checked(&self) -> Result<CheckedCurve, Fault> {
        let parameter = |(&(range, start), name): (&(Range, f64), &str)| Parameter {
            start: Some(start),
            ..Parameter::custom(name.to_string(), range)
        };
        let parameters = self.parameters.iter().zip(NAMES).map(parameter).collect();
        checked(read(self.text, self.given, self.variable).unwrap(), parameters)
    }

    /// Its family. A generator stands on the exponential, whose rate is then the first parameter.
    fn family(&self) -> Family {
        let curve = Arc::new(self.checked().unwrap());
        match self.variable {
            Variable::G => named("exp").with_generator(Arc::new(TypedGenerator(curve))),
            Variable::X(_) => Family::from_baseline(Arc::new(TypedBaseline::new(curve))),
        }
    }
}

fn named(name: &str) -> Family {
    Family::named(name).unwrap()
}

/// Seeded parameters for a family, each within a factor of 3 of 1.
fn draws(family: &Family, count: usize) -> Vec<Vec<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1825);
    let draw = |_| family.parameters().iter().map(|_| 3_f64.powf(rng.gen_range(-1.0..1.0))).collect();
    (0..count).map(draw).collect()
}

/// The error is relative where `expected` is above 1, and absolute below, as suits logarithms.
#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, label: &str) {
    let is_near = expected.is_finite() && (found - expected).abs() <= tolerance * expected.abs().max(1.0);
    assert!(found == expected || is_near, "{label}: {found:e} is not {expected:e}");
}
