//! Reads R values. R code has checked what users pass, so an error here means a damaged object.

use extendr_api::prelude::*;
use extendr_ffi::{R_NamesSymbol, R_NilValue, Rf_getAttrib, R_CHAR, STRING_ELT, VECTOR_ELT, XLENGTH};
use oddgompertz_core::{Error, Result};
use std::ffi::CStr;

fn expected(name: &str, kind: &str) -> Error {
    Error::invalid(format!("`{name}` must be {kind}."))
}

/// The element of a list with exactly this name, or `NULL`.
pub fn field(list: &Robj, name: &str) -> Robj {
    // Each `Robj` enters a locked table, so going through the list's own iterator would cost more than a
    // small fit's arithmetic. Only the element that is wanted becomes one.
    // SAFETY: `list` keeps its names and elements alive, and R gives a list as many names as elements.
    unsafe {
        let names = if list.is_list() { Rf_getAttrib(list.get(), R_NamesSymbol) } else { R_NilValue };
        let count = if names == R_NilValue { 0 } else { XLENGTH(names) };
        let is_named =
            |&i: &isize| CStr::from_ptr(R_CHAR(STRING_ELT(names, i))).to_bytes() == name.as_bytes();
        Robj::from_sexp((0..count).find(is_named).map_or(R_NilValue, |i| VECTOR_ELT(list.get(), i)))
    }
}

/// The values of a double vector, not copied.
pub fn doubles<'a>(value: &'a Robj, name: &str) -> Result<&'a [f64]> {
    value.as_real_slice().ok_or_else(|| expected(name, "a vector of doubles"))
}

/// One number that is not NA.
pub fn number(value: &Robj, name: &str) -> Result<f64> {
    value.as_real().or(value.as_integer().map(f64::from)).ok_or_else(|| expected(name, "one number"))
}

/// One `TRUE` or `FALSE`.
pub fn flag(value: &Robj, name: &str) -> Result<bool> {
    value.as_bool().ok_or_else(|| expected(name, "TRUE or FALSE"))
}

/// The strings of a character vector; none for `NULL`.
pub fn strings(value: &Robj, name: &str) -> Result<Vec<String>> {
    if value.is_null() {
        return Ok(Vec::new());
    }
    value.as_string_vector().ok_or_else(|| expected(name, "a character vector"))
}

/// One string.
pub fn string<'a>(value: &'a Robj, name: &str) -> Result<&'a str> {
    value.as_str().ok_or_else(|| expected(name, "one string"))
}
