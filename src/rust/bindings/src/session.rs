//! Bare R values, for the paths that cannot afford an `Robj`: memory, and the package's R code.

use crate::jump;
use extendr_ffi::{R_NilValue, Rf_allocVector, Rf_protect, Rf_unprotect, SEXP, SEXPTYPE};
use oddgompertz_core::{Error, Result};
use std::ffi::{c_char, c_void, CStr};

extern "C" {
    fn R_FindNamespace(name: SEXP) -> SEXP;
    fn R_tryCatchError(
        body: unsafe extern "C" fn(*mut c_void) -> SEXP,
        data: *mut c_void,
        handler: unsafe extern "C" fn(SEXP, *mut c_void) -> SEXP,
        handler_data: *mut c_void,
    ) -> SEXP;
    fn Rf_eval(call: SEXP, environment: SEXP) -> SEXP;
    fn Rf_mkString(text: *const c_char) -> SEXP;
}

/// Catching R's errors costs as much as 50,000 densities, so it is kept for requests from 64 MB. A smaller
/// one that fails ends in R's own error.
const LARGE: usize = 1 << 23;

/// Below this length, even holding that error back until Rust has unwound would cost more than the work.
const SMALL: usize = 1 << 10;

/// R's longest vector.
const LONGEST: usize = isize::MAX as usize >> if usize::BITS == 64 { 11 } else { 0 };

/// A value on R's protection stack. These must be dropped in reverse order, as locals are.
pub struct Protected(pub SEXP);

impl Protected {
    /// Protects `value` until this is dropped.
    ///
    /// # Safety
    /// `value` must be a live R object, and this must be R's thread.
    pub unsafe fn new(value: SEXP) -> Self {
        Self(Rf_protect(value))
    }

    /// A new vector of doubles, not yet filled.
    pub fn doubles(len: usize) -> Result<Self> {
        // SAFETY: the length is one that R can represent, and the vector is protected at once.
        let vector = allocating(len, || unsafe { Rf_allocVector(SEXPTYPE::REALSXP, len as isize) })?;
        #[cfg(target_os = "linux")]
        prepare_pages(unsafe { extendr_ffi::REAL(vector) } as usize, 8 * len);
        Ok(Self(unsafe { Rf_protect(vector) }))
    }
}

/// Asks Linux for huge pages under new memory, and for the small ones at its ends all at once. Taken
/// one at a time, a small page costs as much as the densities that go on it.
#[cfg(target_os = "linux")]
fn prepare_pages(address: usize, bytes: usize) {
    if bytes < 1 << 17 {
        return;
    }
    let whole_pages = |page: usize| (address.next_multiple_of(page), (address + bytes) / page * page);
    let ((start, end), (from, to)) = (whole_pages(1 << 12), whole_pages(1 << 21));
    let (from, to) = (from.min(end), to.max(from.min(end)));
    let (huge, now) = (libc::MADV_HUGEPAGE, libc::MADV_POPULATE_WRITE);
    for (from, to, advice) in [(start, from, now), (from, to, huge), (to, end, now)] {
        if from < to {
            // SAFETY: this is only advice, on memory that is ours. A kernel that lacks it declines.
            unsafe { libc::madvise(from as *mut c_void, to - from, advice) };
        }
    }
}

impl Drop for Protected {
    fn drop(&mut self) {
        // SAFETY: this undoes the protection that made it.
        unsafe { Rf_unprotect(1) }
    }
}

/// Runs `work`, for which R may have to allocate `len` values. It must not return `NULL`.
pub fn allocating<F: Fn() -> SEXP>(len: usize, work: F) -> Result<SEXP> {
    /// # Safety
    /// Only R may call this, as the handler of an error. It reads neither argument.
    unsafe extern "C" fn give_up(_: SEXP, _: *mut c_void) -> SEXP {
        R_NilValue
    }
    if len < LARGE {
        return if len < SMALL { Ok(work()) } else { jump::hold(work) };
    }
    // SAFETY: `work` outlives the call that it is passed to.
    unsafe {
        let data = (&raw const work).cast_mut().cast();
        let caught = || R_tryCatchError(jump::call_closure::<F>, data, give_up, std::ptr::null_mut());
        let value = if len <= LONGEST { jump::hold(caught)? } else { R_NilValue };
        if value == R_NilValue {
            return Err(Error::invalid(format!("There is not enough memory for {:e} values.", len as f64)));
        }
        Ok(value)
    }
}

/// Calls a function of the package's namespace.
///
/// # Safety
/// The arguments must be protected, and evaluate to themselves. R may jump out of this, so the
/// caller must be inside [`jump::hold`] or own nothing that needs dropping.
pub unsafe fn call_package(function: &CStr, arguments: &[SEXP]) -> SEXP {
    use extendr_ffi::{Rf_cons, Rf_install, Rf_lcons};
    let namespace = R_FindNamespace(Rf_protect(Rf_mkString(c"oddgompertz".as_ptr())));
    let function = Rf_install(function.as_ptr());
    let arguments = arguments.iter().rev().fold(R_NilValue, |rest, &argument| Rf_cons(argument, rest));
    let value = Rf_eval(Rf_protect(Rf_lcons(function, arguments)), namespace);
    Rf_unprotect(2);
    value
}
