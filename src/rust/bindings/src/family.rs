//! R's families as the core's, and what R needs to know of the core's.

use crate::baseline;
use crate::convert::{doubles, field, strings};
use crate::guard::guard;
use crate::parameters::describe_parameters;
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::family::{generator_rows, typed, Combining, Effect, Family, SplineScale, FAMILIES};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// The family for an R family object or the exact name of one, and a runtime that suits it. One that calls a
/// user's R functions must stay on R's thread.
pub fn family_from(value: &Robj) -> Result<(Family, Runtime)> {
    let family = read_family(value)?;
    let runtime = runtime(!family.is_thread_safe())?;
    Ok((family, runtime))
}

fn damaged() -> Error {
    Error::invalid("The family is damaged: a part of it is missing.")
}

/// The family for an exact name, or for a list with `base` and `generators`. Generators come outermost first,
/// as names or as a list of names and typed ones.
pub fn read_family(value: &Robj) -> Result<Family> {
    if let Some(name) = value.as_str() {
        return Family::named(name);
    }
    let (inner, generators) = (read_base(&field(value, "base"))?, field(value, "generators"));
    let Some(parts) = generators.as_list() else {
        return strings(&generators, "generators")?
            .iter()
            .rev()
            .try_fold(inner, |inner, name| wrapped(&inner, name));
    };
    parts.values().collect::<Vec<_>>().iter().rev().try_fold(inner, |inner, part| match part.as_str() {
        Some(name) => wrapped(&inner, name),
        None => Ok(inner.with_generator(baseline::read_generator(part)?)),
    })
}

/// A name, a user's baseline, a spline, or a combination of families.
fn read_base(base: &Robj) -> Result<Family> {
    if let Some(name) = base.as_str() {
        return Family::named(name);
    }
    if let Some(scale) = field(base, "spline").as_str() {
        return read_spline(base, SplineScale::named(scale).ok_or_else(damaged)?);
    }
    let combining = match field(base, "combining").as_str() {
        Some("mixture") => Combining::Mixture,
        Some("competing") if field(base, "causes").is_null() => Combining::Least,
        Some("competing") => Combining::Causes,
        None if base.is_list() => return baseline::read(base),
        _ => return Err(damaged()),
    };
    let components = field(base, "components").as_list().ok_or_else(damaged)?;
    Family::combined(
        combining,
        components.values().map(|component| read_family(&component)).collect::<Result<_>>()?,
    )
}

fn read_spline(base: &Robj, scale: SplineScale) -> Result<Family> {
    let knots = field(base, "knots");
    let times = doubles(&knots, "knots")?;
    if times.iter().any(|time| time.is_nan()) {
        return Err(Error::invalid(
            "This spline takes its knots from the data that it is fitted to. Use the `family` of a fit, or give \
             make_spline() the times of its `knots` and its `boundary`.",
        ));
    }
    Family::spline(&times.iter().map(|time| time.ln()).collect::<Vec<_>>(), scale)
}

/// `inner` under the generator, the effect of covariates or the shared frailty with this name.
fn wrapped(inner: &Family, name: &str) -> Result<Family> {
    if name == Family::SHARED_FRAILTY {
        return Ok(inner.with_shared_frailty());
    }
    Effect::named(name).map_or_else(|| inner.compose(&[name]), |effect| Ok(inner.with_effect(effect)))
}

/// Runs `work`, and tells whether a typed formula lost its digits in it.
pub fn loses_digits<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let before = typed::losses();
    (work(), typed::losses() != before)
}

/// The table of families, by column.
#[extendr]
fn family_table() -> Robj {
    let rows = || FAMILIES.iter();
    list!(
        name = rows().map(|row| row.name).collect_robj(),
        title = rows().map(|row| row.title).collect_robj(),
        source = rows().map(|row| row.source).collect_robj(),
        exported = rows().map(|row| row.exported).collect_robj()
    )
    .into()
}

/// The titles of the generators, and their names.
#[extendr]
fn generator_table() -> Robj {
    let rows = generator_rows;
    list!(
        name = rows().map(|row| row.name).collect_robj(),
        title = rows().map(|row| row.title).collect_robj()
    )
    .into()
}

/// The table of a family's parameters, its support, and what its parts say of it.
#[extendr]
fn describe_family(family: Robj) -> Robj {
    guard(|| {
        let family = read_family(&family)?;
        Ok(list!(
            table = describe_parameters(family.parameters(), 0),
            support = family.domain(),
            thresholds =
                family.thresholds().into_iter().map(|i| &*family.parameters()[i].name).collect_robj(),
            ends =
                family.end_parameters().map(|end| end.map_or("", |i| &*family.parameters()[i].name)).to_vec(),
            cure = family.cure_fractions().into_iter().map(|i| &*family.parameters()[i].name).collect_robj(),
            always_has_spikes = family.always_has_spikes()
        ))
    })
}

/// Whether a typed baseline or generator `is_defective`, at `parameters` if they are given. A density that
/// had to be scaled also has its `integral` as typed, at the parameters `unscaled_at`. If it is no
/// distribution near its start: its `fault` in words instead, and the parameter that is `blamed` if one is.
#[extendr]
fn check_formula(part: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let curve = match baseline::read_curve(&part)? {
            Ok(curve) => curve,
            Err(fault) => return Ok(list!(fault = fault.to_string(), blamed = Vec::from_iter(fault.blamed))),
        };
        let is_defective = parameters
            .as_real_slice()
            .map_or(Ok(curve.has_mass_at_infinity()), |p| curve.ends_below_one(p))?;
        let (at, integral) = curve.unscaled.clone().unzip();
        Ok(list!(
            is_defective = is_defective,
            unscaled_at = at.unwrap_or_default(),
            integral = Vec::from_iter(integral)
        ))
    })
}

/// The `log` of the size of a formula in x, and its `sign`, at each of `x`.
#[extendr]
fn formula_values(formula: Robj, x: Robj, parameters: Robj, support: Robj) -> Robj {
    guard(|| {
        let (x, parameters) = (doubles(&x, "x")?, doubles(&parameters, "parameters")?);
        let [log, sign] = baseline::formula_values(&formula, x, parameters, doubles(&support, "support")?)?;
        Ok(list!(log = log, sign = sign))
    })
}

/// Why the family is no distribution at some row of `parameters`, a list of columns; empty if it always is
/// one.
#[extendr]
fn family_fault(family: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let family = read_family(&family)?;
        let held: Vec<Robj> = parameters.as_list().iter().flat_map(List::values).collect();
        let columns = held.iter().map(|column| doubles(column, "parameters")).collect::<Result<Vec<_>>>()?;
        let len = columns.iter().map(|column| column.len()).max().unwrap_or(0);
        if columns.iter().any(|column| ![1, len].contains(&column.len())) {
            return Err(Error::invalid("each parameter needs one value, or one for each row"));
        }
        let faults: Vec<String> = family.faulty_rows(&columns).take(1).map(|row| row.1).collect();
        Ok(faults)
    })
}

extendr_module! {
    mod family;
    fn check_formula;
    fn describe_family;
    fn family_fault;
    fn family_table;
    fn formula_values;
    fn generator_table;
}
