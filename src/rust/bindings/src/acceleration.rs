//! The accelerations of time after the follow-up, as `R/predict-beyond.R` describes them.

use crate::convert::{doubles, field, number, string};
use crate::guard::guard;
use extendr_api::prelude::*;
use oddgompertz_core::predict::Acceleration;
use oddgompertz_core::{Error, Result};

/// Reads a list of an `end`, an `onset` and the `logs` of some factors. `NULL` has none.
pub fn read_accelerations(list: &Robj) -> Result<Vec<Acceleration>> {
    if list.is_null() {
        return Ok(Vec::new());
    }
    let (end, onset) = (number(&field(list, "end"), "end")?, number(&field(list, "onset"), "onset")?);
    doubles(&field(list, "logs"), "logs")?.iter().map(|&log| Acceleration::new(end, onset, log)).collect()
}

/// The `age` that is reached at each of the times `x`, or the `time` at which each of those ages is, under
/// the first of the `accelerations`.
#[extendr]
fn accelerate(accelerations: Robj, what: Robj, x: Robj) -> Robj {
    guard(|| {
        let first = read_accelerations(&accelerations)?.first().copied();
        let acceleration = first.ok_or_else(|| Error::invalid("There is no acceleration."))?;
        let convert = match string(&what, "what")? {
            "age" => Acceleration::age,
            "time" => Acceleration::time,
            other => return Err(Error::invalid(format!("An acceleration has nothing called \"{other}\"."))),
        };
        Ok(doubles(&x, "x")?.iter().map(|&x| convert(acceleration, x)).collect::<Vec<f64>>())
    })
}

extendr_module! {
    mod acceleration;
    fn accelerate;
}
