//! Samples whose failures have causes.

use super::source::{Draw, Source};
use super::stream::{uniform, Stream};
use super::truth::Truth;
use crate::data::Cases;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::Result;

/// The samples of another source, in which each failure is given a cause with a chance in proportion to that
/// cause's hazard at the time.
pub(super) struct WithCauses<'a> {
    times: Box<dyn Source + 'a>,
    all: Truth,
    each: Vec<Truth>,
    /// The chance that the cause of a failure is masked, whatever it is.
    masked: f64,
}

impl<'a> WithCauses<'a> {
    /// `times` must draw from `model` at `p`.
    pub fn new(times: Box<dyn Source + 'a>, model: &Model, p: &[f64], masked: f64) -> Result<Self> {
        let each = (0..model.family().causes()).map(|k| Truth::new(&model.acting(1 << k), p));
        Ok(Self { times, all: Truth::new(model, p)?, each: each.collect::<Result<_>>()?, masked })
    }

    /// The share of the failures among `cases` whose cause is masked.
    pub fn masked_share(cases: &Cases) -> f64 {
        let is_masked = |&i: &usize| cases.right[i] < f64::INFINITY && cases.cause_of(i) == 0.0;
        (0..cases.rows()).filter(is_masked).map(|i| cases.weight(i)).sum::<f64>() / cases.failures()
    }

    /// The time of each of the `failed` cases, which are at these `rows` of the model. One that is known only
    /// to lie within an interval is drawn there.
    fn times(&self, cases: &Cases, failed: &[usize], rows: &[usize], stream: &mut Stream) -> Vec<f64> {
        let left: Vec<f64> = failed.iter().map(|&i| cases.left[i].max(cases.entry_of(i))).collect();
        let mut times: Vec<f64> = failed.iter().map(|&i| cases.right[i]).collect();
        if left == times {
            return times;
        }
        let [from, to] = [&left, &times].map(|x| self.all.log_survivals(rows.iter().copied(), x));
        let level = |(from, to): (f64, f64)| from + (uniform(stream) * (to - from).exp_m1()).ln_1p();
        let levels: Vec<f64> = from.into_iter().zip(to).map(level).collect();
        for (j, x) in self.all.lifetimes(rows.iter().copied(), &levels).into_iter().enumerate() {
            times[j] = x.max(left[j]).min(times[j]);
        }
        times
    }
}

impl Source for WithCauses<'_> {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let mut draw = self.times.draw(stream, runtime)?;
        let cases = &draw.cases;
        let failed: Vec<usize> = (0..cases.rows()).filter(|&i| cases.right[i] < f64::INFINITY).collect();
        let rows: Vec<usize> = failed.iter().map(|&i| draw.rows.as_ref().map_or(i, |rows| rows[i])).collect();
        let times = self.times(cases, &failed, &rows, stream);
        let log_hazards = |truth: &Truth| truth.log_hazards(rows.iter().copied(), &times);
        let (all, each) = (log_hazards(&self.all), self.each.iter().map(log_hazards).collect::<Vec<_>>());
        let mut causes = vec![0.0; cases.rows()];
        for (j, &i) in failed.iter().enumerate() {
            // One number settles both whether the cause is masked and, if not, which it is.
            let mut left = uniform(stream) - self.masked;
            for logs in &each {
                causes[i] += f64::from(left > 0.0);
                left -= (1.0 - self.masked) * (logs[j] - all[j]).exp();
            }
        }
        draw.cases.cause = Some(causes.into());
        Ok(draw)
    }
}
