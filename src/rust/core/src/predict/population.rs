//! Mixtures of rows. What a mixture has is a mean of what its rows have, among those who are still alive.

use super::rows::{Amounts, Rows};
use crate::math::elementary::log1mexp;
use crate::math::jets::{exponential, logarithm, Expansion, Jets, Order};
use crate::runtime::Runtime;
use crate::Result;
use std::cell::Cell;

/// A mixture for each of some points. Each has `size` successive rows of every member.
#[derive(Clone, Copy)]
pub(super) struct Population<'a> {
    /// The rows under each model. With several models there are no derivatives.
    pub members: &'a [Rows],
    pub size: usize,
    pub order: Order,
    pub runtime: &'a Runtime,
    /// The greatest relative error that a quadrature has reported.
    pub error: &'a Cell<f64>,
}

/// Those of a population who reach an age.
struct Survivors<'a> {
    population: Population<'a>,
    /// For each member, the log survival of its rows, less the greatest in their mixture. There is none where
    /// all survive.
    logs: Option<Vec<Jets>>,
}

impl<'a> Population<'a> {
    /// The number of points.
    pub fn len(self) -> usize {
        self.members[0].len() / self.size
    }

    /// The same, with no derivatives.
    pub fn undifferentiated(self) -> Self {
        Self { order: Order::Value, ..self }
    }

    /// Each point's value, for each of its rows.
    pub fn by_row(self, values: &[f64]) -> Vec<f64> {
        values.iter().flat_map(|&value| std::iter::repeat_n(value, self.size)).collect()
    }

    /// Whether each mixture is one distribution.
    pub fn is_single(self) -> bool {
        self.members.len() == 1 && self.size == 1
    }

    /// What `reduce` makes of each point's `values`, which are by member and row. Rows with no weight are
    /// left out, and with none left it is NaN.
    pub fn reduced(self, values: &[&[f64]], reduce: fn(f64, f64) -> f64) -> Vec<f64> {
        let mut results = vec![f64::NAN; self.len()];
        for (rows, values) in self.members.iter().zip(values) {
            let mixtures = values.chunks(self.size).zip(rows.weights.chunks(self.size));
            for (result, (values, weights)) in results.iter_mut().zip(mixtures) {
                let counted = values.iter().zip(weights).filter(|pair| *pair.1 > 0.0);
                *result = counted.fold(*result, |result, (&value, _)| reduce(result, value));
            }
        }
        results
    }

    /// The weighted sums of a `function` of the members' jets, which is given the number of the point.
    fn sum(self, jets: Vec<Jets>, function: impl Fn(usize, f64) -> Expansion) -> Jets {
        let total = |(rows, jets): (&Rows, Jets)| {
            let weighted = jets.through(|i, x| match (rows.weights[i], function(i / self.size, x)) {
                (0.0, _) => [0.0; 3],
                (weight, [value, slope, bend]) => [weight * value, weight * slope, bend],
            });
            rows.totals(weighted, self.size)
        };
        let mut totals = self.members.iter().zip(jets).map(total);
        let first = totals.next().expect("a population has a member");
        totals.fold(first, |sum, total| sum.plus(1.0, &total))
    }

    /// The greatest of each point's logs, or 0 if that is not finite.
    fn peaks(self, logs: &[Jets]) -> Vec<f64> {
        let peaks = self.reduced(&logs.iter().map(Jets::values).collect::<Vec<_>>(), f64::max);
        peaks.into_iter().map(|peak| if peak.is_finite() { peak } else { 0.0 }).collect()
    }

    /// The logs of the weighted sums of the exponentials.
    fn log_sum(self, logs: Vec<Jets>) -> Jets {
        let peaks = self.peaks(&logs);
        self.sum(logs, |point, log| exponential(log - peaks[point])).through(|point, sum| {
            let [log, slope, bend] = logarithm(sum);
            [log + peaks[point], slope, bend]
        })
    }

    fn survivors(self, age: &[f64]) -> Survivors<'a> {
        if self.members.iter().all(|rows| rows.are_before_support(age)) {
            return Survivors { population: self, logs: None };
        }
        let age = self.by_row(age);
        let logs: Vec<Jets> = self.members.iter().map(|rows| rows.log_survival(&age, self.order)).collect();
        let peaks = self.peaks(&logs);
        let lowered = |logs: Jets| logs.through(|i, log| [log - peaks[i / self.size], 1.0, 0.0]);
        Survivors { population: self, logs: Some(logs.into_iter().map(lowered).collect()) }
    }

    /// The mean of the rows' `amounts` among those who reach `age`.
    pub fn mean(self, age: &[f64], amounts: impl Fn(&Rows) -> Result<Amounts>) -> Result<Amounts> {
        let amounts = self.members.iter().map(amounts).collect::<Result<Vec<_>>>()?;
        let (mut plain, mut logs): (Vec<_>, Vec<_>) = amounts.into_iter().map(|a| (a.plain, a.logs)).unzip();
        if self.is_single() {
            return Ok(Amounts { plain: plain.remove(0), logs: self.members[0].totals(logs.remove(0), 1) });
        }
        let survivors = self.survivors(age);
        Ok(Amounts { plain: survivors.plain_mean(&plain), logs: survivors.log_mean(logs) })
    }

    /// The mean among them of the rows' `values`, with no derivatives.
    pub fn plain_mean(self, age: &[f64], values: impl Fn(&Rows) -> Vec<f64>) -> Vec<f64> {
        let values: Vec<Vec<f64>> = self.members.iter().map(values).collect();
        self.undifferentiated().survivors(age).plain_mean(&values)
    }

    /// The mean over all rows of numbers of either sign.
    pub fn signed_mean(self, values: impl Fn(&Rows) -> Result<Jets>) -> Result<Jets> {
        Ok(self.sum(self.members.iter().map(values).collect::<Result<_>>()?, |_, x| [x, 1.0, 0.0]))
    }

    /// The cumulative hazard of those who reach `age`, given that of each row. It comes from the smaller of
    /// their cdf and their survival, which has the digits.
    pub fn mixed_hazard(self, age: &[f64], of_rows: impl Fn(&Rows) -> Amounts) -> Result<Amounts> {
        if self.is_single() {
            return self.mean(age, |rows| Ok(of_rows(rows)));
        }
        let (survivors, hazards) =
            (self.survivors(age), self.members.iter().map(of_rows).collect::<Vec<_>>());
        let failed = |hazards: &Amounts| hazards.plain.iter().map(|hazard| -(-hazard).exp_m1()).collect();
        let cdf = survivors.plain_mean(&hazards.iter().map(failed).collect::<Vec<_>>());
        let is_early = |point: usize| cdf[point] < 0.5;
        let tail = |Amounts { plain, logs }| {
            logs.through(|i, log| match plain[i] {
                hazard if is_early(i / self.size) => log_cdf(hazard, log),
                hazard => [-hazard, -hazard, 1.0],
            })
        };
        let tails = survivors.log_mean(hazards.into_iter().map(tail).collect());
        let hazard =
            |(point, log): (usize, &f64)| if is_early(point) { -(-cdf[point]).ln_1p() } else { -log };
        let plain: Vec<f64> = tails.values().iter().enumerate().map(hazard).collect();
        let logs = tails.through(|point, log| {
            if !is_early(point) {
                return logarithm(log);
            }
            log_cumulative_hazard(plain[point], log)
        });
        Ok(Amounts { plain, logs })
    }

    /// The hazard accumulated by the time `at` among those who reach the age `given`.
    pub fn cumulative_hazard(self, at: &[f64], given: &[f64]) -> Result<Amounts> {
        let [times, ages] = [at, given].map(|x| self.by_row(x));
        self.mixed_hazard(given, |rows| rows.cumulative_hazard(&times, &ages, self.order))
    }

    /// Their hazard at that time.
    pub fn hazard(self, at: &[f64], given: &[f64]) -> Result<Amounts> {
        let [times, ages] = [at, given].map(|x| self.by_row(x));
        self.mean(at, |rows| Ok(rows.hazard(&times, &ages, self.order)))
    }

    /// The time that they live from `from` to `to`: see [`Rows::time_lived`].
    pub fn time_lived(self, [from, to, given]: [&[f64]; 3], rate: f64) -> Result<Jets> {
        let ends = [from, to, given].map(|x| self.by_row(x));
        let Amounts { plain, logs } = self.mean(given, |rows| {
            let found = rows.time_lived(ends.each_ref().map(Vec::as_slice), rate, self.order, self.runtime);
            found.map(|(lived, error)| self.noting(error, lived))
        })?;
        Ok(logs.through(|point, _| [plain[point], plain[point], 1.0]))
    }

    /// `result`, once its relative `error` has been noted.
    pub fn noting<T>(self, error: f64, result: T) -> T {
        self.error.set(self.error.get().max(error));
        result
    }
}

/// The log of the cdf, as a function of the `log` of the cumulative `hazard`.
fn log_cdf(hazard: f64, log: f64) -> Expansion {
    match hazard {
        f64::INFINITY => [0.0; 3],
        _ if hazard < f64::MIN_POSITIVE => [log, 1.0, 0.0],
        _ => {
            let slope = hazard / hazard.exp_m1();
            [log1mexp(-hazard), slope, 1.0 - hazard - slope]
        }
    }
}

/// Its inverse: the log of the cumulative `hazard`, as a function of the `log` of the cdf.
pub(super) fn log_cumulative_hazard(hazard: f64, log: f64) -> Expansion {
    let [_, slope, bend] = log_cdf(hazard, log);
    [if hazard >= f64::MIN_POSITIVE { hazard.ln() } else { log }, slope.recip(), -bend / slope]
}

impl Survivors<'_> {
    /// The mean of numbers by member and row. One that is infinite counts in full, however small its share.
    fn plain_mean(&self, values: &[Vec<f64>]) -> Vec<f64> {
        let Population { members, size, .. } = self.population;
        let mut sums = vec![[0.0; 2]; self.population.len()];
        for (m, (rows, values)) in members.iter().zip(values).enumerate() {
            let logs = self.logs.as_ref().map(|logs| logs[m].values());
            let log = |i: usize| logs.map_or(0.0, |logs| logs[i]);
            for i in (0..values.len()).filter(|&i| rows.weights[i] > 0.0 && log(i) != f64::NEG_INFINITY) {
                let share = rows.weights[i] * logs.map_or(1.0, |logs| logs[i].exp());
                let [sum, total] = &mut sums[i / size];
                *sum += if values[i].is_finite() { share * values[i] } else { values[i] };
                *total += share;
            }
        }
        sums.into_iter().map(|[sum, total]| sum / total).collect()
    }

    /// The log of the mean of the numbers with these `logs`.
    fn log_mean(self, logs: Vec<Jets>) -> Jets {
        let Some(survivals) = self.logs else { return self.population.log_sum(logs) };
        let among_living = |(logs, survivals): (Jets, &Jets)| {
            let mut terms = logs.plus(1.0, survivals);
            for (i, _) in survivals.values().iter().enumerate().filter(|pair| *pair.1 == f64::NEG_INFINITY) {
                terms.set_constant(i, f64::NEG_INFINITY);
            }
            terms
        };
        let sums = self.population.log_sum(logs.into_iter().zip(&survivals).map(among_living).collect());
        sums.plus(-1.0, &self.population.log_sum(survivals))
    }
}
