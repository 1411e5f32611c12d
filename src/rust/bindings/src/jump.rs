//! Keeps R's long jumps from crossing Rust frames.
//!
//! R leaves a C function by a jump on an error, an interrupt, a time limit, or any condition
//! that a `tryCatch` further out is waiting for. [`hold`] stops the jump, Rust unwinds in the
//! ordinary way with [`Error::Interrupted`], and R then resumes the jump as if nothing had come
//! between. Everything here belongs to R's main thread.

use extendr_api::metadata::{Arg, Func, Metadata};
use extendr_ffi::{R_MakeUnwindCont, R_PreserveObject, R_ReleaseObject, Rf_protect, Rf_unprotect, SEXP};
use oddgompertz_core::{Error, Result};
use std::cell::Cell;
use std::ffi::c_void;

extern "C" {
    fn oddgompertz_hold_jump(
        work: unsafe extern "C" fn(*mut c_void) -> SEXP,
        data: *mut c_void,
        token: SEXP,
    ) -> SEXP;
    fn R_ContinueUnwind(token: SEXP) -> !;
}

thread_local! {
    static HELD: Cell<Option<SEXP>> = const { Cell::new(None) };
}

/// Lets C call a closure.
///
/// # Safety
/// `work` must point to an `F`.
pub unsafe extern "C" fn call_closure<F: Fn() -> SEXP>(work: *mut c_void) -> SEXP {
    (*work.cast::<F>())()
}

/// Runs `work`, which calls R's C API and owns nothing that needs dropping. The result is not
/// protected. Once a jump is held, no more work is run.
pub fn hold<F: Fn() -> SEXP>(work: F) -> Result<SEXP> {
    if is_held() {
        return Err(Error::Interrupted);
    }
    // SAFETY: `work` outlives the call, and the token is protected for as long as it is needed.
    unsafe {
        let token = Rf_protect(R_MakeUnwindCont());
        let value = oddgompertz_hold_jump(call_closure::<F>, (&raw const work).cast_mut().cast(), token);
        if value.is_null() {
            R_PreserveObject(token);
            HELD.set(Some(token));
        }
        Rf_unprotect(1);
        if value.is_null() {
            Err(Error::Interrupted)
        } else {
            Ok(value)
        }
    }
}

/// Whether a jump waits to be resumed.
pub fn is_held() -> bool {
    HELD.get().is_some()
}

/// Hands over the waiting jump, if any, as an unprotected token for `resume_jump`.
pub fn take() -> Option<SEXP> {
    // SAFETY: `hold` preserved the token.
    HELD.take().inspect(|&token| unsafe { R_ReleaseObject(token) })
}

/// Lets R go on with a jump that was held.
///
/// # Safety
/// Only R may call this, through `.Call`, with a token from [`take`].
unsafe extern "C" fn resume_jump(token: SEXP) -> SEXP {
    R_ContinueUnwind(token)
}

/// Registers functions of bare `SEXP`s, given as name, address and number of arguments.
///
/// `#[extendr]` enters each argument in a locked table, which costs as much as a whole density
/// of length 1, and which a jump would leave stale.
pub fn bare_routines(routines: &[(&'static str, *const u8, usize)]) -> Metadata {
    let describe = |&(name, func_ptr, arity)| Func {
        doc: "",
        rust_name: name,
        mod_name: name,
        r_name: name,
        c_name: name,
        args: (0..arity).map(|_| Arg { name: "", arg_type: "SEXP", default: None }).collect(),
        return_type: "SEXP",
        func_ptr,
        hidden: true,
        invisible: None,
    };
    Metadata { name: "", functions: routines.iter().map(describe).collect(), impls: Vec::new() }
}

/// The entry points of this module.
pub fn get_jump_metadata() -> Metadata {
    bare_routines(&[("C_resume_jump", resume_jump as *const u8, 1)])
}
