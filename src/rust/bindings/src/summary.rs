//! The summary of a distribution object.
//!
//! Its integrals take a few microseconds, less than building the result in R would. So it is a bare
//! routine, as the distribution functions are.

use crate::guard::attempt;
use crate::jump::bare_routines;
use crate::properties::distribution;
use crate::session::call_package;
use extendr_api::metadata::Metadata;
use extendr_api::{GetSexp, Robj};
use extendr_ffi::{Rf_protect, Rf_unprotect, SET_VECTOR_ELT, SEXP, XLENGTH};
use oddgompertz_core::properties::Summary;

extern "C" {
    fn Rf_ScalarReal(value: f64) -> SEXP;
    fn Rf_asReal(value: SEXP) -> f64;
    fn Rf_shallow_duplicate(value: SEXP) -> SEXP;
}

/// A copy of the list `blank`, filled in. It warns if the error is above `goal`.
///
/// # Safety
/// Only R may call this, through `.Call`, and `blank` must be a list.
unsafe extern "C" fn summary(d: SEXP, blank: SEXP, goal: SEXP) -> SEXP {
    let compute = || Ok(distribution(&Robj::from_sexp(d))?.0.summary());
    let result = match attempt(compute).map_err(|failure| Rf_protect(failure.get())) {
        Ok(Summary { mean, variance, sd, skewness, kurtosis, bowley, moors, error }) => {
            if error.is_nan() || error > Rf_asReal(goal) {
                call_package(c"check_accuracy", &[Rf_protect(Rf_ScalarReal(error))]);
                Rf_unprotect(1);
            }
            let result = Rf_protect(Rf_shallow_duplicate(blank));
            for (i, value) in
                (0..XLENGTH(result)).zip([mean, variance, sd, skewness, kurtosis, bowley, moors])
            {
                SET_VECTOR_ELT(result, i, Rf_ScalarReal(value));
            }
            result
        }
        Err(failure) => call_package(c"raise_failure", &[failure]),
    };
    Rf_unprotect(1);
    result
}

/// The entry point of this module.
pub fn get_summary_metadata() -> Metadata {
    bare_routines(&[("C_summary", summary as *const u8, 3)])
}
