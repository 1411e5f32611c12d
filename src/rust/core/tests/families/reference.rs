//! Every family against values computed with 90 digits.

use oddgompertz_core::family::{Family, Level, Quantity, Scale};

const VALUES: &str = include_str!("../../../../../tests/testthat/fixtures/values.csv");
const TOLERANCE: f64 = 1e-13;

#[test]
fn values_and_quantiles_match_the_reference() {
    let mut failures = Vec::new();
    for line in VALUES.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let family = Family::named(cells[0]).unwrap();
        let value_of =
            |name: &str| cells[1].split(';').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        let p: Vec<f64> = family
            .parameters()
            .iter()
            .map(|parameter| value_of(&parameter.name).unwrap().parse().unwrap())
            .collect();
        let p: Vec<&[f64]> = p.chunks(1).collect();
        let numbers: Vec<f64> = cells[2..].iter().map(|cell| cell.parse().unwrap()).collect();
        let (x, wanted, scales) = (numbers[0], &numbers[1..5], &numbers[5..]);
        let mut got = [0.0];
        let mut check = |what: String, error: f64, scale: f64| {
            if error.is_nan() || error > TOLERANCE * scale + 1e-300 {
                failures.push(format!(
                    "{} {} at {x:e}: {what} is off by {:e}",
                    cells[0],
                    cells[1],
                    error / scale
                ));
            }
        };
        let quantities = [Quantity::Density, Quantity::Cdf, Quantity::Survival, Quantity::Hazard];
        for ((quantity, want), &scale) in quantities.into_iter().zip(wanted).zip(scales) {
            family.evaluate(quantity, Scale::Log, &[x], &p, &mut got);
            check(format!("{quantity:?}"), (got[0] - want).abs(), scale);
        }
        family.quantile(Level::new(wanted[1] < wanted[2], true), &[wanted[1].min(wanted[2])], &p, &mut got);
        check("the quantile".to_owned(), (got[0] - x).abs(), scales[4] + x.abs());
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
