//! Where the samples of replicates come from.

use super::scheme::{running_weights, Scheme};
use super::stream::{poisson, uniform, Stream};
use crate::data::Cases;
use crate::error::try_with_capacity;
use crate::family::{piece, Family, Level, Quantity, Scale};
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};

/// Cases are drawn this many at a time, with a look for interrupts in between.
const PIECE: usize = 4096;

/// Makes random samples.
pub trait Source: Sync {
    /// The next sample of `stream`.
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Cases<'_>>;
}

/// The distributions of a number of rows.
struct Truth {
    family: Family,
    /// A column for each parameter, with a single value where it does not vary.
    parameters: Vec<Vec<f64>>,
}

impl Truth {
    fn new(model: &Model, p: &[f64], rows: usize) -> Result<Self> {
        if p.len() != model.size() || !model.family().accepts(&p[..model.family_size()]) {
            return Err(Error::invalid("the parameters to draw from are out of range"));
        }
        Ok(Self { family: model.row_family().clone(), parameters: model.row_parameters(p, 0..rows) })
    }

    fn parameters_at(&self, start: usize, len: usize) -> Vec<&[f64]> {
        self.parameters.iter().map(|column| piece(column, start, len)).collect()
    }

    /// The log survival at each x, for the rows from `start` on.
    fn log_survivals(&self, start: usize, x: &[f64]) -> Vec<f64> {
        let mut logs = vec![0.0; x.len()];
        self.family.evaluate(
            Quantity::Survival,
            Scale::Log,
            x,
            &self.parameters_at(start, x.len()),
            &mut logs,
        );
        logs
    }
}

/// Lifetimes from a model, observed by a scheme. Each is drawn given that it falls within its case's window.
pub struct Parametric {
    truth: Truth,
    scheme: Scheme,
    /// Whether any case has an entry time, and whether any has a cutoff.
    truncated: [bool; 2],
    /// Whether a lifetime can be infinite.
    has_survivors: bool,
}

impl Parametric {
    /// Draws from `model` at `p`. Unless it is plain, it must have the scheme's [rows](Scheme::rows).
    pub fn new(model: &Model, p: &[f64], scheme: Scheme) -> Result<Self> {
        let truth = Truth::new(model, p, scheme.size())?;
        let late = scheme.records.iter().any(|record| record.entry > model.family().support().lower());
        let cut = scheme.records.iter().any(|record| record.cutoff < f64::INFINITY);
        let at_infinity = vec![f64::INFINITY; if model.is_plain() { 1 } else { scheme.size() }];
        let has_survivors = truth.log_survivals(0, &at_infinity).iter().any(|&log| log > f64::NEG_INFINITY);
        Ok(Self { truth, scheme, truncated: [late, cut], has_survivors })
    }

    /// The lifetimes of the cases from `start` on, which have these entries and cutoffs.
    fn lifetimes(&self, start: usize, [entry, cutoff]: [&[f64]; 2], stream: &mut Stream) -> Vec<f64> {
        let entered =
            if self.truncated[0] { self.truth.log_survivals(start, entry) } else { vec![0.0; entry.len()] };
        let passed = if self.truncated[1] { self.truth.log_survivals(start, cutoff) } else { Vec::new() };
        // The survival is uniform between its values at the two ends of the window.
        let level = |(i, entered): (usize, f64)| match uniform(stream) {
            u if cutoff[i] < f64::INFINITY => entered + ((1.0 - u) * (passed[i] - entered).exp_m1()).ln_1p(),
            u => entered + u.ln(),
        };
        let levels: Vec<f64> = entered.into_iter().enumerate().map(level).collect();
        let (mut x, parameters) = (vec![0.0; levels.len()], self.truth.parameters_at(start, levels.len()));
        self.truth.family.quantile(Level::LogSurvival, &levels, &parameters, &mut x);
        x
    }
}

impl Source for Parametric {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Cases<'_>> {
        let (size, support) = (self.scheme.size(), self.truth.family.support());
        let (mut left, mut right) = (try_with_capacity(size)?, try_with_capacity(size)?);
        let records =
            || self.scheme.records.iter().flat_map(|record| std::iter::repeat_n(record, record.count));
        let mut waiting = records();
        while left.len() < size {
            runtime.check()?;
            let piece: Vec<_> = waiting.by_ref().take(PIECE).collect();
            let (entry, cutoff): (Vec<f64>, Vec<f64>) =
                piece.iter().map(|record| (record.entry, record.cutoff)).unzip();
            for (record, x) in piece.into_iter().zip(self.lifetimes(left.len(), [&entry, &cutoff], stream)) {
                let [from, to] = self.scheme.observe(record, x.max(record.entry).min(record.cutoff), stream);
                if x.is_nan() || to <= support.lower() || (from == f64::INFINITY && !self.has_survivors) {
                    return Err(Error::invalid("a draw was too small or too large for a double"));
                }
                left.push(from);
                right.push(to);
            }
        }
        // A case that never fails, and that the scheme would watch for ever, is censored when the last is
        // seen.
        if self.has_survivors {
            let last =
                right.iter().copied().filter(|end| end.is_finite()).fold(self.scheme.last_time(), f64::max);
            left.iter_mut().filter(|end| **end == f64::INFINITY).for_each(|end| *end = last);
        }
        let entry = self.truncated[0].then(|| records().map(|record| record.entry).collect());
        let cutoff = self.truncated[1].then(|| records().map(|record| record.cutoff).collect());
        Ok(Cases { entry, cutoff, ..Cases::between(left, right) })
    }
}

/// One lifetime for each row, which keeps its sampling weight.
pub struct Weighted {
    /// The source of the lifetimes, which must give a row for each weight.
    pub source: Parametric,
    /// How many cases of the population each row stands for.
    pub weights: Vec<f64>,
}

impl Source for Weighted {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Cases<'_>> {
        Ok(Cases { weights: Some(self.weights[..].into()), ..self.source.draw(stream, runtime)? })
    }
}

/// A life table whose deaths are drawn afresh, with its exposures kept.
pub struct PoissonDeaths<'a> {
    table: Cases<'a>,
    means: Vec<f64>,
}

impl<'a> PoissonDeaths<'a> {
    /// Draws each band's deaths with the mean that `model` gives them at `p`.
    pub fn new(model: &Model, p: &[f64], table: Cases<'a>) -> Result<Self> {
        let truth = Truth::new(model, p, table.rows())?;
        let [from, to] = [&table.left, &table.right].map(|ages| truth.log_survivals(0, ages));
        let mean = |i: usize| table.band(i).map_or(f64::NAN, |band| band.at_risk * (from[i] - to[i]));
        Ok(Self { means: (0..table.rows()).map(mean).collect(), table })
    }

    /// Draws them about the deaths that were seen, which is what resampling the lives behind them comes to.
    pub fn about_observed(table: Cases<'a>) -> Self {
        Self { means: (0..table.rows()).map(|i| table.weight(i)).collect(), table }
    }
}

impl Source for PoissonDeaths<'_> {
    fn draw(&self, stream: &mut Stream, _: &Runtime) -> Result<Cases<'_>> {
        let deaths = self.means.iter().map(|&mean| poisson(mean, stream)).collect();
        Ok(Cases { weights: Some(deaths), ..self.table.borrowed() })
    }
}

/// Cases drawn with replacement, each with its censoring and its window. The rows stay, with new weights.
pub struct Resampling<'a> {
    cases: Cases<'a>,
    /// The weight of the units that are drawn, up to and including each.
    running: Vec<f64>,
    clusters: Option<Vec<usize>>,
    /// Whether weights count the units, so that a draw is one of those that a row or a cluster stands for.
    is_counted: bool,
}

impl<'a> Resampling<'a> {
    /// Draws as many cases as the weights add up to, with chances in proportion to the weights.
    pub fn new(cases: Cases<'a>) -> Self {
        Self {
            running: running_weights(&cases).collect(),
            is_counted: cases.weights.is_some(),
            cases,
            clusters: None,
        }
    }

    /// Draws whole clusters. `clusters` has each row's, and numbers them from 0 with no gap.
    pub fn of_clusters(cases: Cases<'a>, clusters: Vec<usize>) -> Result<Self> {
        if clusters.len() != cases.rows() || clusters.iter().any(|&cluster| cluster >= cases.rows()) {
            return Err(Error::invalid("there must be a cluster for each case"));
        }
        let count = clusters.iter().max().map_or(0, |last| last + 1);
        let running = (1..=count).map(|count| count as f64).collect();
        Ok(Self { cases, running, clusters: Some(clusters), is_counted: false })
    }

    /// Draws whole units, which are numbered as clusters are. The rows of one share a weight, which is how many
    /// such units there were.
    pub fn of_units(cases: Cases<'a>, units: Vec<usize>) -> Result<Self> {
        let mut source = Self::of_clusters(cases, units)?;
        for (i, &unit) in source.clusters.iter().flatten().enumerate() {
            source.running[unit] = source.cases.weight(i);
        }
        (1..source.running.len()).for_each(|unit| source.running[unit] += source.running[unit - 1]);
        Ok(Self { is_counted: source.cases.weights.is_some(), ..source })
    }
}

impl Source for Resampling<'_> {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Cases<'_>> {
        let (units, total) = (self.running.len(), self.running.last().copied().unwrap_or(0.0));
        let mut counts = try_with_capacity(units)?;
        counts.resize(units, 0.0);
        for drawn in 0..total.round() as usize {
            if drawn % PIECE == 0 {
                runtime.check()?;
            }
            let at = total * uniform(stream);
            let unit =
                if self.is_counted { self.running.partition_point(|&sum| sum < at) } else { at as usize };
            counts[unit.min(units - 1)] += 1.0;
        }
        let Some(clusters) = &self.clusters else {
            return Ok(Cases { weights: Some(counts.into()), ..self.cases.borrowed() });
        };
        let factors: Vec<f64> = clusters.iter().map(|&cluster| counts[cluster]).collect();
        if self.is_counted {
            return Ok(Cases { weights: Some(factors.into()), ..self.cases.borrowed() });
        }
        Ok(self.cases.select(&(0..factors.len()).collect::<Vec<_>>(), &factors))
    }
}
