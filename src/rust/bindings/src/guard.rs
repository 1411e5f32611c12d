//! The one way out of Rust: a result, or a failure that `raise_failure()` signals in R.
//!
//! Errors are not raised from here, because extendr would pass their text to `printf`, and
//! because R code can give them a class.

use crate::jump;
use extendr_api::prelude::*;
use oddgompertz_core::Result;
use std::panic::{catch_unwind, AssertUnwindSafe};

/// Runs the body of an entry point. An error, a held jump or a panic becomes a failure.
pub fn guard<T: Into<Robj>>(work: impl FnOnce() -> Result<T>) -> Robj {
    attempt(|| work().map(Into::into)).unwrap_or_else(|failure| failure)
}

/// The value of `work`, or the failure for R to raise.
pub fn attempt<T>(work: impl FnOnce() -> Result<T>) -> std::result::Result<T, Robj> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    // A held jump comes first: whatever followed it was computed from missing values.
    let mut failure = match (jump::take(), outcome) {
        (None, Ok(Ok(value))) => return Ok(value),
        (Some(token), _) => {
            // SAFETY: the token is a live R object, and nothing has been allocated since.
            let token = unsafe { Robj::from_sexp(token) };
            list!(jump = token)
        }
        (None, Ok(Err(error))) => list!(message = error.to_string()),
        (None, Err(panic)) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            list!(bug = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("unknown"))
        }
    };
    failure.set_class(["oddgompertz_failure"]).ok();
    Err(failure.into())
}
