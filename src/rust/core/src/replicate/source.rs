//! Where the samples of replicates come from.

use super::scheme::running_weights;
use super::stream::{poisson, uniform, Stream};
use super::truth::Truth;
use crate::data::Cases;
use crate::error::try_with_capacity;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};
use std::borrow::Cow;

/// Cases are drawn this many at a time, with a look for interrupts in between.
pub(super) const PIECE: usize = 4096;

/// Makes random samples.
pub trait Source: Sync {
    /// The next sample of `stream`.
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>>;
}

/// A random sample.
pub struct Draw<'a> {
    /// Its cases.
    pub cases: Cases<'a>,
    /// For each of their rows, the row of the data's model whose covariates it has. `None` if they have that
    /// model as it is. The rows can differ from one sample to the next.
    pub rows: Option<Cow<'a, [usize]>>,
}

impl Draw<'_> {
    /// The model of this sample, given that of the data.
    pub fn model<'m>(&self, of_data: &'m Model<'m>) -> Cow<'m, Model<'m>> {
        self.rows.as_ref().map_or(Cow::Borrowed(of_data), |rows| Cow::Owned(of_data.select(rows)))
    }
}

impl<'a> From<Cases<'a>> for Draw<'a> {
    fn from(cases: Cases<'a>) -> Self {
        Self { cases, rows: None }
    }
}

/// One lifetime for each row, which keeps its sampling weight.
pub(super) struct Weighted<S> {
    /// The source of the lifetimes, which must give a row for each weight.
    pub source: S,
    /// How many cases of the population each row stands for.
    pub weights: Vec<f64>,
}

impl<S: Source> Source for Weighted<S> {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
        let mut draw = self.source.draw(stream, runtime)?;
        draw.cases.weights = Some(self.weights[..].into());
        Ok(draw)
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
        let truth = Truth::new(model, p)?;
        let [from, to] = [&table.left, &table.right].map(|ages| truth.log_survivals(0..ages.len(), ages));
        let mean = |i: usize| table.band(i).map_or(f64::NAN, |band| band.at_risk * (from[i] - to[i]));
        Ok(Self { means: (0..table.rows()).map(mean).collect(), table })
    }

    /// Draws them about the deaths that were seen, which is what resampling the lives behind them comes to.
    pub fn about_observed(table: Cases<'a>) -> Self {
        Self { means: (0..table.rows()).map(|i| table.weight(i)).collect(), table }
    }
}

impl Source for PoissonDeaths<'_> {
    fn draw(&self, stream: &mut Stream, _: &Runtime) -> Result<Draw<'_>> {
        let deaths = self.means.iter().map(|&mean| poisson(mean, stream)).collect();
        Ok(Cases { weights: Some(deaths), ..self.table.borrowed() }.into())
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

    /// Draws whole units, which are numbered as clusters are. The rows of one share a weight, which is how
    /// many such units there were.
    pub fn of_units(cases: Cases<'a>, units: Vec<usize>) -> Result<Self> {
        let mut source = Self::of_clusters(cases, units)?;
        for (i, &unit) in source.clusters.iter().flatten().enumerate() {
            source.running[unit] = source.cases.weight(i);
        }
        (1..source.running.len()).for_each(|unit| source.running[unit] += source.running[unit - 1]);
        Ok(Self { is_counted: source.cases.weights.is_some(), ..source })
    }

    /// The sample that has each row so many `times`. A group that is drawn twice is two groups, each with a
    /// frailty and units of its own, which no weight could say.
    fn copied(&self, times: &[f64]) -> Draw<'_> {
        let copies = |(i, &times): (usize, &f64)| (0..times as usize).map(move |copy| (i, copy as f64));
        let (rows, copies): (Vec<usize>, Vec<f64>) = times.iter().enumerate().flat_map(copies).unzip();
        let mut cases = self.cases.select(&rows, &vec![1.0; rows.len()]);
        for numbers in [&mut cases.group, &mut cases.id].into_iter().flatten() {
            let stride = numbers.iter().copied().fold(0.0, f64::max) + 1.0;
            numbers.to_mut().iter_mut().zip(&copies).for_each(|(number, copy)| *number += copy * stride);
        }
        Draw { cases, rows: Some(rows.into()) }
    }
}

impl Source for Resampling<'_> {
    fn draw(&self, stream: &mut Stream, runtime: &Runtime) -> Result<Draw<'_>> {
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
            return Ok(Cases { weights: Some(counts.into()), ..self.cases.borrowed() }.into());
        };
        let factors: Vec<f64> = clusters.iter().map(|&cluster| counts[cluster]).collect();
        if self.cases.group.is_some() {
            return Ok(self.copied(&factors));
        }
        if self.is_counted {
            return Ok(Cases { weights: Some(factors.into()), ..self.cases.borrowed() }.into());
        }
        Ok(self.cases.select(&(0..factors.len()).collect::<Vec<_>>(), &factors).into())
    }
}
