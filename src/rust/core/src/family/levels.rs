//! The baseline and the generators apart: for levels whose quantile is beyond the range of a double.

use super::inputs::with_parameters;
use super::point::Point;
use super::tree::Family;

impl Family {
    /// For each of the family's `logits`: the baseline's logit, and the log of the derivative of the
    /// first by the second.
    pub fn baseline_logits(&self, logits: &[f64], p: &[f64]) -> [Vec<f64>; 2] {
        let program = self.program(("baseline logit and gain", 0), 1, |graph, p| {
            let level = self.baseline_level(Point::at_logit(graph.input(0)), p).logit;
            vec![level, self.generated(Point::at_logit(level), p).log_slope]
        });
        let [mut level, mut gain] = [(); 2].map(|()| vec![0.0; logits.len()]);
        program.map(&with_parameters(&[logits], p), &mut [&mut level, &mut gain]);
        [level, gain]
    }

    /// Writes the logit of the baseline's cdf at points strictly inside the support.
    pub fn baseline_cdf_logit(&self, x: &[f64], p: &[f64], out: &mut [f64]) {
        let program = self.program(("baseline cdf logit", 0), 1, |graph, p| {
            let inner = self.baseline_point(graph.input(0), p).0;
            vec![self.baseline().part.at(inner, &self.baseline().expressions(p)).logit]
        });
        program.map(&with_parameters(&[x], p), &mut [out]);
    }
}
