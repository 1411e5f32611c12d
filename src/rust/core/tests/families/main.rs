//! One seeded battery, run over the table of families and over random chains.

mod consistency;
mod extremes;
mod reductions;
mod reference;

use oddgompertz_core::family::{with_parameters, Family, Level, Quantity, Role, FAMILIES, GENERATORS};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A distribution under test.
struct Case {
    label: String,
    family: Family,
    p: Vec<f64>,
}

impl Case {
    fn new(name: &str, generators: &[&str], p: &[f64]) -> Self {
        let family = Family::named(name).unwrap().compose(generators).unwrap();
        Self { label: format!("{generators:?} of {name} at {p:?}"), family, p: p.to_vec() }
    }

    /// Whether it has no mass at infinity.
    fn is_proper(&self) -> bool {
        self.family.last_logit(&self.p) == f64::INFINITY
    }

    fn log(&self, quantity: Quantity, x: f64) -> f64 {
        self.family.logs(quantity, &[x], &self.p)[0]
    }

    fn quantile(&self, level: Level, value: f64) -> f64 {
        let mut x = [0.0];
        self.family.quantile(level, &[value], &with_parameters(&[], &self.p), &mut x);
        x[0]
    }
}

/// `repeats` draws of every named family and as many chains of up to `depth` generators, with shapes
/// within a factor `shapes` of 1 and units within a factor `units`. Closed ends come up often.
fn cases(seed: u64, repeats: usize, depth: usize, shapes: f64, units: f64) -> Vec<Case> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut cases = Vec::new();
    for (row, chained) in (0..repeats).flat_map(|_| FAMILIES).flat_map(|row| [(row, false), (row, true)]) {
        let length = if chained { rng.gen_range(1..=depth) } else { 0 };
        let generators: Vec<&str> = (0..length).map(|_| GENERATORS.choose(&mut rng).unwrap().name).collect();
        let family = Family::named(row.name).unwrap().compose(&generators).unwrap();
        let draw = |parameter: &oddgompertz_core::family::Parameter| {
            let size =
                if parameter.role == Role::Shape { shapes } else { units }.powf(rng.gen_range(-1.0..1.0));
            match parameter.range {
                range if range.lower_closed && rng.gen_bool(0.15) => range.lower,
                range if range.upper_closed && rng.gen_bool(0.15) => range.upper,
                _ if parameter.neutral == Some(0.0) && parameter.range.lower < 0.0 && rng.gen_bool(0.15) => {
                    0.0
                }
                range if range.lower < 0.0 => {
                    size.min(range.upper / size.max(1.0)) * rng.gen_range(-1.0..1.0)
                }
                range => size.min(range.upper / size.max(1.0)),
            }
        };
        let p: Vec<f64> = family.parameters().iter().map(draw).collect();
        cases.push(Case::new(row.name, &generators, &p));
    }
    cases
}

/// Fails with the first few complaints, if there are any.
fn report(complaints: &[String]) {
    let shown: Vec<&str> = complaints.iter().step_by(complaints.len() / 25 + 1).map(String::as_str).collect();
    assert!(complaints.is_empty(), "{} failures:\n{}", complaints.len(), shown.join("\n"));
}
