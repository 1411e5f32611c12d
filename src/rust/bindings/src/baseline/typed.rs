//! Typed baselines and generators, from the plain data that `R/family-formula.R` makes of a formula.

use crate::convert::{doubles, field, strings};
use extendr_api::prelude::*;
use oddgompertz_core::family::typed::{
    checked, printed_values, CheckedCurve, Fault, Formula, Given, TypedBaseline, TypedGenerator, Variable,
};
use oddgompertz_core::family::{Family, Generator, Parameter, Range};
use oddgompertz_core::{Error, Result};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// How many compiled formulas are kept. Beyond that all are dropped, and compiled again when next used.
const MOST_KEPT: usize = 64;

/// All that defines a part: its words, and the bits of its numbers.
type Key = (Vec<Vec<String>>, Vec<Vec<u64>>);

/// A formula, and its family if it is a baseline.
type Compiled = (Arc<CheckedCurve>, TypedPart);

/// What a formula that could be read gives, unless it is no distribution.
type Verdict<T> = std::result::Result<T, Fault>;

#[derive(Clone)]
enum TypedPart {
    Baseline(Family),
    Generator(Arc<dyn Generator>),
}

static KEPT: Mutex<BTreeMap<Key, Compiled>> = Mutex::new(BTreeMap::new());

fn damaged() -> Error {
    Error::invalid("The formula is damaged: type it again.")
}

/// The family of an `oddbaseline` that has a formula.
pub(super) fn read_baseline(baseline: &Robj) -> Result<Family> {
    match read_valid(baseline)? {
        TypedPart::Baseline(family) => Ok(family),
        TypedPart::Generator(_) => Err(damaged()),
    }
}

/// The generator of an `oddgenerator`.
pub fn read_generator(generator: &Robj) -> Result<Arc<dyn Generator>> {
    match read_valid(generator)? {
        TypedPart::Generator(generator) => Ok(generator),
        TypedPart::Baseline(_) => Err(damaged()),
    }
}

/// The curve of a typed part, unless it is no distribution near its start.
pub fn read_curve(part: &Robj) -> Result<Verdict<Arc<CheckedCurve>>> {
    Ok(read(part)?.map(|(curve, _)| curve))
}

/// The log of the size of a `formula` in x, and its sign, at each of some points of the `support`.
pub fn formula_values(
    formula: &Robj,
    x: &[f64],
    parameters: &[f64],
    support: &[f64],
) -> Result<[Vec<f64>; 2]> {
    let (operations, values) =
        (strings(&field(formula, "operations"), "operations")?, field(formula, "values"));
    let tokens = tokens(&operations, doubles(&values, "values")?)?;
    let variable = Variable::X(support.try_into().map_err(|_| damaged())?);
    Ok(printed_values(Formula::read(&tokens, Given::Density, variable, parameters.len())?, x, parameters))
}

fn tokens<'a>(operations: &'a [String], values: &[f64]) -> Result<Vec<(&'a str, f64)>> {
    let tokens = operations.iter().map(String::as_str).zip(values.iter().copied());
    (operations.len() == values.len()).then(|| tokens.collect()).ok_or_else(damaged)
}

fn read_valid(part: &Robj) -> Result<TypedPart> {
    read(part)?.map(|(_, part)| part).map_err(|fault| Error::invalid(fault.to_string()))
}

fn read(part: &Robj) -> Result<Verdict<Compiled>> {
    let formula = field(part, "formula");
    let words = [(&formula, "given"), (&formula, "operations"), (part, "parameters")];
    let words = words.iter().map(|(list, name)| strings(&field(list, name), name)).collect::<Result<_>>()?;
    let bits = |&(list, name): &(&Robj, &str)| match field(list, name) {
        values if values.is_null() => Ok(Vec::new()),
        values => Ok(doubles(&values, name)?.iter().map(|value| value.to_bits()).collect()),
    };
    let numbers =
        [(&formula, "values"), (part, "lower"), (part, "upper"), (part, "start"), (part, "support")];
    let key: Key = (words, numbers.iter().map(bits).collect::<Result<_>>()?);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(compiled) = kept.get(&key) {
        return Ok(Ok(compiled.clone()));
    }
    Ok(compile(&key)?.inspect(|compiled| {
        if kept.len() == MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, compiled.clone());
    }))
}

fn compile((words, bits): &Key) -> Result<Verdict<Compiled>> {
    let numbers: Vec<Vec<f64>> =
        bits.iter().map(|bits| bits.iter().copied().map(f64::from_bits).collect()).collect();
    let ([given, operations, names], [values, lower, upper, start, support]) = (&words[..], &numbers[..])
    else {
        return Err(damaged());
    };
    let given = match given.concat().as_str() {
        "cdf" => Given::Cdf,
        "survival" => Given::Survival,
        "cumhaz" => Given::CumulativeHazard,
        "hazard" if !support.is_empty() => Given::Hazard,
        "density" if !support.is_empty() => Given::Density,
        _ => return Err(damaged()),
    };
    let variable = match support[..] {
        [] => Variable::G,
        [lower, upper] if lower < upper => Variable::X([lower, upper]),
        _ => return Err(damaged()),
    };
    if [lower, upper, start].iter().any(|given| given.len() != names.len()) {
        return Err(damaged());
    }
    let declare = |(i, name): (usize, &String)| {
        let parameter = Parameter::custom(name.clone(), Range::open(lower[i], upper[i]));
        parameter
            .range
            .contains(start[i])
            .then_some(Parameter { start: Some(start[i]), ..parameter })
            .ok_or_else(damaged)
    };
    let parameters = names.iter().enumerate().map(declare).collect::<Result<_>>()?;
    let formula = Formula::read(&tokens(operations, values)?, given, variable, names.len())?;
    Ok(checked(formula, parameters).map(Arc::new).map(|curve| {
        let part = match variable {
            Variable::G => TypedPart::Generator(Arc::new(TypedGenerator(Arc::clone(&curve)))),
            Variable::X(_) => {
                TypedPart::Baseline(Family::from_baseline(Arc::new(TypedBaseline::new(Arc::clone(&curve)))))
            }
        };
        (curve, part)
    }))
}
