//! Distribution functions with no closed form, on the logit scale.
//!
//! The logit t = log F − log(1 − F) holds both tails to full relative accuracy, and the log of
//! its slope stays moderate where the log density and a log tail are both huge.

mod compact;
mod dual;
mod incomplete;
mod normal;
mod stirling;
#[cfg(test)]
mod tests;

pub use super::coefficients::HAZARD_REMAINDER;
pub use incomplete::{Beta, Gamma};
pub use normal::Normal;
pub use stirling::{ln_beta, stirling_error};

/// A continuous cdf F(s; shapes), computed on blocks of points.
///
/// Each slice in `shapes` has length 1 (one value for all points) or the length of the points.
/// A result depends on its own point and shapes alone, to the last bit. Infinite points give
/// the limits; NaN gives NaN.
pub trait LogitCdf: Send + Sync {
    /// Writes logit F(s) and, if asked, log(d logit F / ds).
    fn values(&self, s: &[f64], shapes: &[&[f64]], logit: &mut [f64], log_slope: Option<&mut [f64]>);

    /// The same with first and second derivatives in the k variables (s, then the shapes).
    ///
    /// Each output holds [`jet_planes`]`(k)` planes of `s.len()` numbers, one after another: the
    /// value, the k first derivatives, then the lower triangle of the second by rows
    /// (00, 10, 11, 20, ...).
    fn jets(&self, s: &[f64], shapes: &[f64], logit: &mut [f64], log_slope: Option<&mut [f64]>);

    /// [`jets`](Self::jets) for shapes that may vary by point. This version makes one call for each run of points
    /// with equal shapes.
    fn varying_jets(
        &self,
        s: &[f64],
        shapes: &[&[f64]],
        logit: &mut [f64],
        mut log_slope: Option<&mut [f64]>,
    ) {
        let at = |shape: &[f64], point: usize| shape[point.min(shape.len() - 1)];
        let (mut start, mut run_shapes, mut buffer) = (0, Vec::new(), Vec::new());
        while start < s.len() {
            run_shapes.clear();
            run_shapes.extend(shapes.iter().map(|shape| at(shape, start)));
            let differs = |&point: &usize| {
                shapes.iter().zip(&run_shapes).any(|(shape, &value)| at(shape, point) != value)
            };
            let end = (start + 1..s.len()).find(differs).unwrap_or(s.len());
            let size = (end - start) * jet_planes(1 + shapes.len());
            buffer.resize(2 * size, 0.0);
            let (first, second) = buffer.split_at_mut(size);
            self.jets(&s[start..end], &run_shapes, first, log_slope.is_some().then_some(&mut *second));
            for (run, out) in [first, second].into_iter().zip([Some(&mut *logit), log_slope.as_deref_mut()]) {
                let planes = out.into_iter().flat_map(|out| out.chunks_mut(s.len()));
                planes
                    .zip(run.chunks(end - start))
                    .for_each(|(plane, run)| plane[start..end].copy_from_slice(run));
            }
            start = end;
        }
    }

    /// Writes the s at which logit F(s) has each given value.
    fn inverse(&self, logit: &[f64], shapes: &[&[f64]], s: &mut [f64]);
}

/// The number of planes that hold a value and its first and second derivatives.
pub const fn jet_planes(variables: usize) -> usize {
    (variables + 1) * (variables + 2) / 2
}
