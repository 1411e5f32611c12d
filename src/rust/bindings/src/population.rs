//! People in a table of population rates, as `R/background-population.R` describes them.

use crate::convert::{doubles, field, flag};
use crate::guard::guard;
use extendr_api::prelude::*;
use oddgompertz_core::data::{Person, RateTable};
use oddgompertz_core::predict::People;
use oddgompertz_core::{Error, Result};

/// Reads a list with a `table` of `ages`, `periods` and `rates`, and `people` with an `age`, a `date` and a
/// `group`.
pub fn read_people(population: &Robj) -> Result<People> {
    let numbers = |part, name| doubles(&field(&field(population, part), name), name).map(<[f64]>::to_vec);
    let table =
        RateTable::new(numbers("table", "ages")?, numbers("table", "periods")?, numbers("table", "rates")?)?;
    let columns = numbers("people", "age")?
        .into_iter()
        .zip(numbers("people", "date")?)
        .zip(numbers("people", "group")?);
    let person =
        |((age, date), group): ((f64, f64), f64)| Person { age, date, group: (group - 1.0) as usize };
    People::new(table, columns.map(person).collect())
}

/// Each person's cumulative hazard between two times. With `mean`, it is their mean hazard there instead, or
/// their hazard where the times are the same.
#[extendr]
fn population_hazards(population: Robj, from: Robj, to: Robj, mean: Robj) -> Robj {
    guard(|| {
        let (people, is_mean) = (read_people(&population)?, flag(&mean, "mean")?);
        let (from, to) = (doubles(&from, "from")?, doubles(&to, "to")?);
        if from.len() != people.rows() || to.len() != people.rows() {
            return Err(Error::invalid("There must be two times for each person."));
        }
        let hazard = |i: usize| match to[i] - from[i] {
            _ if !is_mean => people.cumulative_hazard(i, from[i], to[i]),
            width if width > 0.0 => people.cumulative_hazard(i, from[i], to[i]) / width,
            _ => people.hazard(i, to[i]),
        };
        Ok((0..people.rows()).map(hazard).collect::<Vec<f64>>())
    })
}

extendr_module! {
    mod population;
    fn population_hazards;
}
