//! The core's [`Runtime`] as the R session wants it (how many threads, and when to stop), and its kernels.

use crate::guard::guard;
use crate::jump;
use extendr_api::prelude::*;
use extendr_ffi::{R_NilValue, Rf_install, SEXP};
use oddgompertz_core::math::dispatch::InstructionSet;
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::LazyLock;

extern "C" {
    fn R_CheckUserInterrupt();
    fn Rf_GetOption1(tag: SEXP) -> SEXP;
}

/// More threads than this would only cost memory.
const MOST_THREADS: f64 = 1024.0;

/// The process that may use every core. Any other is a forked worker, one of many.
static MAIN_PROCESS: AtomicU32 = AtomicU32::new(0);

/// A runtime that R can interrupt. Work that calls back into R must stay on R's own thread.
pub fn runtime(calls_r: bool) -> Result<Runtime> {
    Ok(Runtime::interruptible(if calls_r { 1 } else { threads()? }, should_stop))
}

fn should_stop() -> bool {
    // SAFETY: a runtime polls only on the thread that made it, which is R's.
    let poll = || unsafe {
        R_CheckUserInterrupt();
        R_NilValue
    };
    jump::hold(poll).is_err()
}

fn threads() -> Result<usize> {
    // SAFETY: the options list protects its values.
    let option = unsafe { Robj::from_sexp(Rf_GetOption1(Rf_install(c"oddgompertz.threads".as_ptr()))) };
    if option.is_null() {
        return Ok(default_threads());
    }
    match option.as_real().or(option.as_integer().map(f64::from)) {
        Some(n) if n >= 1.0 && n.fract() == 0.0 => Ok(n.min(MOST_THREADS) as usize),
        _ => Err(Error::invalid("The option `oddgompertz.threads` must be one whole number, 1 or more.")),
    }
}

fn default_threads() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    if std::process::id() != MAIN_PROCESS.load(Relaxed) {
        return 1;
    }
    let setting = |name| std::env::var(name).ok().map(|value| value.trim().to_lowercase());
    let openmp = setting("OMP_THREAD_LIMIT").and_then(|limit| limit.parse().ok()).filter(|&n| n > 0);
    let check = setting("_R_CHECK_LIMIT_CORES_").filter(|v| !v.is_empty() && v != "false").map(|_| 2);
    [openmp, check].into_iter().flatten().fold(*CORES, usize::min)
}

/// Marks this process as the main one.
#[extendr]
fn claim_cores() {
    MAIN_PROCESS.store(std::process::id(), Relaxed);
}

/// The number of threads that a computation would use now.
#[extendr]
fn thread_count() -> Robj {
    guard(|| Ok(threads()? as i32))
}

/// The names of the kernels that this machine can run, from the narrowest to the widest.
#[extendr]
fn available_kernels() -> Robj {
    guard(|| Ok(InstructionSet::available().iter().map(|set| set.name()).collect_robj()))
}

/// The name of the kernel that this process runs.
#[extendr]
fn kernel_in_use() -> Robj {
    guard(|| Ok(InstructionSet::in_use().name()))
}

extendr_module! {
    mod runtime;
    fn available_kernels;
    fn claim_cores;
    fn kernel_in_use;
    fn thread_count;
}
