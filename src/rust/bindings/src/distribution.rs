//! The d, p, q, r, h and H functions of every family.
//!
//! R calls these with no code of its own before or after, so they check their arguments and raise
//! their conditions themselves.

use crate::family::{loses_digits, read_family};
use crate::guard::attempt;
use crate::jump::{self, bare_routines};
use crate::recycle::{fill, has_nan, numeric_length, Column};
use crate::session::{call_package, Protected};
use crate::uniforms::draw_uniforms;
use extendr_api::metadata::Metadata;
use extendr_api::{CanBeNA, GetSexp, Robj, RobjItertools};
use extendr_ffi::{
    Rf_isVector, Rf_protect, Rf_unprotect, REAL, R_CHAR, SEXP, SEXPTYPE, STRING_ELT, TYPEOF, VECTOR_ELT,
    XLENGTH,
};
use oddgompertz_core::family::{Family, Level, Quantity, Scale};
use oddgompertz_core::{Error, Result};
use std::ffi::{c_char, c_int, CStr};
use std::sync::atomic::{AtomicBool, Ordering};

extern "C" {
    fn Rf_asReal(value: SEXP) -> f64;
    fn Rf_isObject(value: SEXP) -> c_int;
    fn Rf_warning(format: *const c_char, ...);
    fn SHALLOW_DUPLICATE_ATTRIB(to: SEXP, from: SEXP);
}

/// A result that is no longer protected, and the warning to give with it.
type Answer = (SEXP, Option<&'static CStr>);

/// Notes whether any parameters, though in range, gave no distribution.
#[derive(Default)]
struct Faults(AtomicBool);

impl Faults {
    /// Makes the results for such parameters NaN.
    fn blank(&self, family: &Family, parameters: &[&[f64]], out: &mut [f64]) {
        if !family.has_suspect_rows(parameters) {
            return;
        }
        let is_shared = parameters.iter().all(|column| column.len() == 1);
        for (row, _) in family.faulty_rows(parameters) {
            self.0.store(true, Ordering::Relaxed);
            let rows = if is_shared { 0..out.len() } else { row..row + 1 };
            out[rows].fill(f64::NAN);
        }
    }

    fn warning(self) -> Option<&'static CStr> {
        let text =
            c"NaNs produced: the formula is no distribution at these parameters, as distribution() will show";
        self.0.into_inner().then_some(text)
    }
}

/// `letter` is "d", "p", "q", "h" or "H", and `arguments` lists the points and then the parameters.
///
/// # Safety
/// Only R may call this, through `.Call`, which protects the arguments.
unsafe extern "C" fn evaluate(letter: SEXP, family: SEXP, arguments: SEXP, lower: SEXP, log: SEXP) -> SEXP {
    answer(|| {
        let letter = text(letter).unwrap_or_default();
        let family = described(family)?;
        let (first, log_name) = match letter {
            "p" => ("q", "log.p"),
            "q" => ("p", "log.p"),
            _ => ("x", "log"),
        };
        let (lower, log) = (flag(lower, "lower.tail")?, flag(log, log_name)?);
        let list = decoded(arguments, Some(first), &family)?;
        let arguments = checked(list.0, Some(first), &family)?;
        let lengths = arguments.iter().map(|&(_, len)| len);
        let len = if lengths.clone().any(|len| len == 0) { 0 } else { lengths.max().unwrap_or(0) };
        let result = Protected::doubles(len)?;
        // As in R, an empty result takes attributes from the points alone.
        let model = arguments.iter().take(if len == 0 { 1 } else { usize::MAX }).find(|&&(_, n)| n == len);
        if let Some(&(model, _)) = model {
            SHALLOW_DUPLICATE_ATTRIB(result.0, model);
        }
        if len == 0 {
            return Ok((result.0, None));
        }
        let quantity = match letter {
            "d" => Some(Quantity::Density),
            "p" => Some(if lower { Quantity::Cdf } else { Quantity::Survival }),
            "h" => Some(Quantity::Hazard),
            "H" => Some(Quantity::CumulativeHazard),
            _ => None,
        };
        let scale = if log { Scale::Log } else { Scale::Plain };
        let faults = Faults::default();
        let compute = |inputs: &[&[f64]], out: &mut [f64]| {
            match quantity {
                Some(quantity) => family.evaluate(quantity, scale, inputs[0], &inputs[1..], out),
                None => family.quantile(Level::new(lower, log), inputs[0], &inputs[1..], out),
            }
            faults.blank(&family, &inputs[1..], out);
        };
        let out = std::slice::from_raw_parts_mut(REAL(result.0), len);
        let columns = columns(&arguments)?;
        let (new_nans, is_lost) = loses_digits(|| fill(&columns, out, !family.is_thread_safe(), compute));
        let new_nans = new_nans?;
        if let Some(warning) = faults.warning() {
            return Ok((result.0, Some(warning)));
        }
        if is_lost && (quantity.is_some() || quantiles_lose_digits(&family, out, &columns[1..])) {
            return Ok((result.0, Some(c"the formula loses its digits here: some values have fewer than 9")));
        }
        Ok((result.0, new_nans.then_some(c"NaNs produced")))
    })
}

/// Whether a typed formula loses its digits at the quantiles themselves, and not only at the points that
/// were tried on the way to them.
fn quantiles_lose_digits(family: &Family, quantiles: &[f64], parameters: &[Column]) -> bool {
    let columns = [&[Column::Doubles(quantiles)], parameters].concat();
    let odds = |inputs: &[&[f64]], out: &mut [f64]| {
        family.evaluate(Quantity::Odds, Scale::Log, inputs[0], &inputs[1..], out);
    };
    loses_digits(|| fill(&columns, &mut vec![0.0; quantiles.len()], !family.is_thread_safe(), odds)).1
}

/// Draws by inversion, from one of R's uniforms each.
///
/// # Safety
/// Only R may call this, through `.Call`, which protects the arguments.
unsafe extern "C" fn draw(family: SEXP, n: SEXP, parameters: SEXP) -> SEXP {
    answer(|| {
        let family = described(family)?;
        let len = draw_count(n)?;
        let list = decoded(parameters, None, &family)?;
        let parameters = checked(list.0, None, &family)?;
        let result = Protected::doubles(len)?;
        if len == 0 {
            return Ok((result.0, None));
        }
        let out = std::slice::from_raw_parts_mut(REAL(result.0), len);
        let faults = Faults::default();
        if parameters.iter().any(|&(_, len)| len == 0) {
            out.fill(f64::na());
        } else {
            draw_uniforms(out)?;
            fill(&columns(&parameters)?, out, !family.is_thread_safe(), |parameters, out| {
                let uniforms = out.to_vec();
                family.quantile(Level::Cdf, &uniforms, parameters, out);
                faults.blank(&family, parameters, out);
            })?;
        }
        Ok((result.0, faults.warning().or(has_nan(out).then_some(c"NAs produced"))))
    })
}

/// The number of draws, read as `rweibull()` reads it.
///
/// # Safety
/// `n` must be a live R object, and this must be R's thread.
unsafe fn draw_count(n: SEXP) -> Result<usize> {
    if bool::from(Rf_isVector(n)) && XLENGTH(n) != 1 {
        return Ok(XLENGTH(n) as usize);
    }
    let n = if has_class(n) && bool::from(Rf_isVector(n)) {
        jump::hold(|| call_package(c"decode_count", &[n]))?
    } else {
        n
    };
    let n = Protected::new(n);
    let count = scalar(n.0).filter(|count| (0.0..f64::INFINITY).contains(count));
    count.map(|count| count as usize).ok_or_else(|| Error::invalid("`n` must be a finite number, 0 or more."))
}

/// Runs `work`, and raises its failure or warning once nothing is left to drop.
///
/// # Safety
/// R may jump out of this, so the caller must be an entry point that owns nothing that needs dropping.
unsafe fn answer(work: impl FnOnce() -> Result<Answer>) -> SEXP {
    let value = match attempt(work).map_err(|failure| Rf_protect(failure.get())) {
        Ok((value, None)) => return value,
        Ok((value, Some(warning))) => {
            Rf_protect(value);
            Rf_warning(c"%s".as_ptr(), warning.as_ptr());
            value
        }
        Err(failure) => call_package(c"raise_failure", &[failure]),
    };
    Rf_unprotect(1);
    value
}

/// The family that a name or a list describes.
///
/// # Safety
/// `family` must be a live R object.
unsafe fn described(family: SEXP) -> Result<Family> {
    text(family).map_or_else(|| read_family(&Robj::from_sexp(family)), Family::named)
}

/// The names of a function's vector arguments.
fn argument_names<'a>(first: Option<&'a str>, family: &'a Family) -> impl Iterator<Item = &'a str> {
    first.into_iter().chain(family.parameters().iter().map(|parameter| &*parameter.name))
}

/// The list of arguments, as plain numbers. A class can change what the stored values mean, so if any
/// argument has one, the package's R code reads them.
///
/// # Safety
/// `list` must be a live R object, and this must be R's thread.
unsafe fn decoded(list: SEXP, first: Option<&str>, family: &Family) -> Result<Protected> {
    let count = usize::from(first.is_some()) + family.parameters().len();
    if TYPEOF(list) != SEXPTYPE::VECSXP || XLENGTH(list) as usize != count {
        return Err(Error::invalid("The family is damaged: its functions do not match its parameters."));
    }
    if !(0..XLENGTH(list)).any(|i| has_class(VECTOR_ELT(list, i))) {
        return Ok(Protected::new(list));
    }
    let names = argument_names(first, family).collect_robj();
    jump::hold(|| call_package(c"decode_arguments", &[list, names.get()])).map(|list| Protected::new(list))
}

/// # Safety
/// `value` must be a live R object.
unsafe fn has_class(value: SEXP) -> bool {
    Rf_isObject(value) != 0
}

/// The elements of a list of numeric arguments, each with its length.
///
/// # Safety
/// `list` must be what [`decoded`] returned for the same `first` and `family`.
unsafe fn checked(list: SEXP, first: Option<&str>, family: &Family) -> Result<Vec<(SEXP, usize)>> {
    let mut arguments = Vec::with_capacity(XLENGTH(list) as usize);
    for (name, i) in argument_names(first, family).zip(0..) {
        let value = VECTOR_ELT(list, i);
        arguments.push((value, numeric_length(value, name)?));
    }
    Ok(arguments)
}

/// # Safety
/// `arguments` must come from [`checked`], none may be empty, and their list must stay protected.
unsafe fn columns(arguments: &[(SEXP, usize)]) -> Result<Vec<Column<'_>>> {
    arguments.iter().map(|&(value, _)| Column::new(value)).collect()
}

/// One string.
///
/// # Safety
/// `value` must be a live R object, and stay protected while the string is in use.
unsafe fn text<'a>(value: SEXP) -> Option<&'a str> {
    let is_string = TYPEOF(value) == SEXPTYPE::STRSXP && XLENGTH(value) == 1;
    is_string.then(|| CStr::from_ptr(R_CHAR(STRING_ELT(value, 0))).to_str().ok())?
}

/// One number or logical that is not missing.
///
/// # Safety
/// `value` must be a live R object.
unsafe fn scalar(value: SEXP) -> Option<f64> {
    (numeric_length(value, "") == Ok(1)).then(|| Rf_asReal(value)).filter(|number| !number.is_nan())
}

/// # Safety
/// `value` must be a live R object.
unsafe fn flag(value: SEXP, name: &str) -> Result<bool> {
    let flag = scalar(value).map(|number| number != 0.0);
    flag.ok_or_else(|| Error::invalid(format!("`{name}` must be TRUE or FALSE.")))
}

/// The entry points of this module.
pub fn get_distribution_metadata() -> Metadata {
    bare_routines(&[("C_evaluate", evaluate as *const u8, 5), ("C_draw", draw as *const u8, 3)])
}
