//! A user's own parts. R functions are a baseline once `R/family-baseline-values.R` has put them on the logit
//! scale; [`typed`] reads formulas.

mod differences;
mod inverse;
mod typed;

pub use typed::{formula_values, read_curve, read_generator};

use crate::convert::{doubles, field, strings};
use crate::jump;
use crate::session::call_package;
use extendr_api::prelude::*;
use oddgompertz_core::family::{Custom, Family, Parameter, Range};
use oddgompertz_core::math::special::LogitCdf;
use oddgompertz_core::{Error, Result};
use std::ffi::CStr;
use std::sync::Arc;
use std::thread::{self, ThreadId};

/// The family of an `oddbaseline`.
pub fn read(baseline: &Robj) -> Result<Family> {
    if !field(baseline, "formula").is_null() {
        return typed::read_baseline(baseline);
    }
    let damaged = || Error::invalid("The baseline is damaged: make it again with baseline().");
    let names = strings(&field(baseline, "parameters"), "parameters")?;
    let numbers = |name, len| {
        let values = doubles(&field(baseline, name), name)?.to_vec();
        (values.len() == len && len > 0).then_some(values).ok_or_else(damaged)
    };
    let (lower, upper) = (numbers("lower", names.len())?, numbers("upper", names.len())?);
    let (start, support) = (numbers("start", names.len())?, numbers("support", 2)?);
    let support =
        (support[0] < support[1]).then(|| Range::open(support[0], support[1])).ok_or_else(damaged)?;
    let ranges: Vec<Range> =
        lower.into_iter().zip(upper).map(|(lower, upper)| Range::open(lower, upper)).collect();
    let parameters =
        names.into_iter().zip(&ranges).map(|(name, &range)| Parameter::custom(name, range)).collect();
    let cdf = UserCdf { baseline: baseline.clone(), owner: thread::current().id(), ranges, support };
    let domain = [support.lower, support.upper];
    let is_defective = field(baseline, "defective").as_bool() == Some(true);
    Ok(Family::from_baseline(Arc::new(Custom {
        cdf: Arc::new(cdf),
        parameters,
        start,
        domain,
        is_defective,
    })))
}

struct UserCdf {
    baseline: Robj,
    owner: ThreadId,
    ranges: Vec<Range>,
    support: Range,
}

// SAFETY: `call` alone touches R, and refuses to on any thread but R's. The family is dropped by
// the entry point that made it.
unsafe impl Send for UserCdf {}
unsafe impl Sync for UserCdf {}

/// The logit of the cdf, and the log of its slope, at each of some points.
type Values = [Vec<f64>; 2];

impl UserCdf {
    /// `len` numbers from an R function of the baseline, points and parameters. If R leaves by a
    /// jump they are NaN, and the guard resumes the jump.
    fn call(&self, function: &CStr, points: &[f64], shapes: &[&[f64]], len: usize) -> Vec<f64> {
        assert_eq!(thread::current().id(), self.owner, "a user's baseline was called off R's thread");
        let vector = |values: &[f64]| values.iter().copied().collect_robj();
        let (points, shapes) = (vector(points), List::from_values(shapes.iter().map(|shape| vector(shape))));
        // SAFETY: each `Robj` protects its value, and the jump is held.
        let value = unsafe {
            let arguments = [self.baseline.get(), points.get(), shapes.get()];
            jump::hold(|| call_package(function, &arguments)).map(|value| Robj::from_sexp(value))
        };
        let numbers = value.ok().and_then(|value| value.as_real_vector());
        numbers.filter(|numbers| numbers.len() == len).unwrap_or_else(|| vec![f64::NAN; len])
    }

    fn at(&self, x: &[f64], shapes: &[&[f64]]) -> Values {
        let mut logit = self.call(c"baseline_values", x, shapes, 2 * x.len());
        let log_slope = logit.split_off(x.len());
        [logit, log_slope]
    }
}

impl LogitCdf for UserCdf {
    fn values(&self, s: &[f64], shapes: &[&[f64]], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
        deliver(&self.at(s, shapes), logit, log_slope);
    }

    fn jets(&self, s: &[f64], shapes: &[f64], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
        self.varying_jets(s, &shapes.chunks(1).collect::<Vec<_>>(), logit, log_slope);
    }

    fn varying_jets(&self, s: &[f64], shapes: &[&[f64]], logit: &mut [f64], log_slope: Option<&mut [f64]>) {
        deliver(&differences::jets(self, s, shapes), logit, log_slope);
    }

    fn inverse(&self, logit: &[f64], shapes: &[&[f64]], s: &mut [f64]) {
        s.copy_from_slice(&self.call(c"baseline_guesses", logit, shapes, logit.len()));
        inverse::solve(self, logit, shapes, s);
    }
}

fn deliver(values: &Values, logit: &mut [f64], log_slope: Option<&mut [f64]>) {
    for (values, out) in values.iter().zip([Some(logit), log_slope].into_iter().flatten()) {
        out.iter_mut().zip(values).for_each(|(out, &value)| *out = value);
    }
}
