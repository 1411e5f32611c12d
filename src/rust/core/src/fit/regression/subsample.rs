//! A smaller regression that stands in for a large one during a search.
//!
//! Its rows are spread evenly over the residuals, and keep the extreme ones. Each of its predictors has one
//! column: the linear predictor of a first fit. So the search moves the size of each effect but not its
//! direction, which differs little between shapes, and a rare level cannot be left without cases.

use super::likelihood::Regression;
use crate::data::{graded_runs, Cases, Observation};
use crate::family::Support;
use crate::math::jet::Jet;
use crate::math::matrix::Symmetric;
use crate::model::Predictor;
use crate::optimise::Space;
use crate::runtime::Runtime;
use crate::Result;
use std::collections::HashMap;

/// The rows that count: those that failed, and those that are right-censored.
#[derive(Clone)]
pub struct Strata([Vec<(f64, usize)>; 2]);

impl Strata {
    /// Each row has its typical time beside it.
    pub fn new(cases: &Cases, support: Support) -> Self {
        let mut strata = [Vec::new(), Vec::new()];
        for i in (0..cases.rows()).filter(|&i| cases.counts(i)) {
            match cases.observation(i, support) {
                Observation::Anywhere => (),
                event => strata[usize::from(matches!(event, Observation::Above(_)))]
                    .push((event.typical(support), i)),
            }
        }
        Self(strata)
    }

    /// Sorts each stratum by its times, once each has been multiplied by its row's `factor`.
    pub fn sort(&mut self, factor: impl Fn(usize) -> f64, runtime: &Runtime) -> Result<()> {
        for stratum in &mut self.0 {
            stratum.iter_mut().for_each(|(time, row)| *time = (*time * factor(*row)).max(f64::MIN));
            runtime.sort(stratum, |a, b| a.0 < b.0)?;
        }
        Ok(())
    }

    /// About `count` rows of each stratum, and for each the factor by which its weight must grow to stand for
    /// its neighbours too. The rows of the earliest and the latest failure are among them, since an edge can
    /// sit there.
    pub fn thinned(&self, cases: &Cases, count: usize) -> (Vec<usize>, Vec<f64>) {
        let size = |&(_, row): &(f64, usize)| {
            cases.exposure.as_ref().map_or(cases.weight(row), |exposure| exposure[row])
        };
        let mut chosen: Vec<(usize, f64)> = Vec::new();
        for stratum in &self.0 {
            if stratum.len() <= 2 * count {
                chosen.extend(stratum.iter().map(|&(_, row)| (row, 1.0)));
                continue;
            }
            chosen.extend(graded_runs(stratum.len(), count).into_iter().map(|run| {
                let middle = &stratum[(run.start + run.end) / 2];
                (middle.1, stratum[run].iter().map(size).sum::<f64>() / size(middle))
            }));
        }
        let (failed, by_time) = (
            || self.0[0].iter().map(|&(_, row)| row),
            |&a: &usize, &b: &usize| cases.right[a].total_cmp(&cases.right[b]),
        );
        for row in [failed().min_by(by_time), failed().max_by(by_time)].into_iter().flatten() {
            if chosen.iter().all(|taken| taken.0 != row) {
                chosen.push((row, 1.0));
            }
        }
        chosen.into_iter().unzip()
    }
}

impl Regression<'_> {
    /// The cases that a subsample is chosen from. Under cumulative exposure a unit is taken whole or not at
    /// all, so only its last row counts, and from birth.
    pub(super) fn lives(&self) -> Cases<'_> {
        let cases = self.cases().borrowed();
        let Some(joint) = self.joint.as_ref().filter(|joint| joint.is_cumulative()) else { return cases };
        let mut weights = vec![0.0; cases.rows()];
        joint.units.last_rows().for_each(|i| weights[i] = cases.weight(i));
        Cases { weights: Some(weights.into()), entry: None, ..cases }
    }

    /// About `count` of those lives from each of the `strata`, as their rows and their cases. These have no
    /// groups: a few cases from each of many would say nothing of the frailty.
    pub(super) fn subsample(&self, strata: &Strata, count: usize) -> (Vec<usize>, Cases<'static>) {
        let (mut rows, mut factors) = strata.thinned(&self.lives(), count);
        if let Some(joint) = self.joint.as_ref().filter(|joint| joint.is_cumulative()) {
            let chosen: HashMap<usize, f64> = rows.into_iter().zip(factors).collect();
            let units = joint.units.each().filter_map(|rows| Some((rows, *chosen.get(rows.last()?)?)));
            (rows, factors) = units.flat_map(|(rows, factor)| rows.iter().map(move |&i| (i, factor))).unzip();
        }
        let cases = Cases { group: None, ..self.cases().select(&rows, &factors) };
        (rows, cases)
    }

    /// The same model for evenly spread whole groups, with about so many `rows` and at least so many `groups`
    /// in all. `None` if that would leave more than a quarter of them.
    pub(in crate::fit) fn some_groups(
        &self,
        rows: usize,
        groups: usize,
        runtime: &Runtime,
    ) -> Result<Option<Regression<'static>>> {
        let (cases, number) = (self.cases(), |i: usize| self.cases().group_of(i) as usize);
        let stride = (cases.rows() / rows).min((0..cases.rows()).map(number).max().unwrap_or(0) / groups);
        if stride < 4 {
            return Ok(None);
        }
        let rows: Vec<usize> = (0..cases.rows()).filter(|&i| number(i) % stride == 0).collect();
        Regression::new(self.model().select(&rows), cases.select(&rows, &vec![1.0; rows.len()]), runtime)
            .map(Some)
    }
}

/// The map between a regression and its stand-ins.
pub struct Reduction<'a> {
    full: &'a Regression<'a>,
    space: &'a Space,
    /// The parameters of the first fit.
    first: Vec<f64>,
}

impl<'a> Reduction<'a> {
    /// Reduces each predictor to its direction at `first`, a point of `space`.
    pub fn new(full: &'a Regression<'a>, space: &'a Space, first: Vec<f64>) -> Self {
        Self { full, space, first }
    }

    /// The coefficients of predictor m that are free, or those that are held, with 0 for the others.
    fn part(&self, m: usize, free: bool) -> Vec<f64> {
        let positions = self.full.model().coefficients(m);
        positions.map(|i| if self.space.bounds(i).is_free() == free { self.first[i] } else { 0.0 }).collect()
    }

    /// The stand-in with about `count` rows of each of the `strata`. The first fit is at coefficients of 1.
    pub fn stand_in(&self, strata: &Strata, count: usize, runtime: &Runtime) -> Result<Regression<'static>> {
        let (rows, cases) = self.full.subsample(strata, count);
        let model = self.full.model().select(&rows);
        let reduced = |(m, predictor): (usize, &Predictor)| Predictor {
            target: predictor.target,
            rows: predictor.rows,
            x: Predictor { offset: None, ..predictor.borrowed() }.values(&self.part(m, true)).into(),
            offset: Some(predictor.values(&self.part(m, false)).into()),
        };
        let model = model.with_predictors(model.predictors().iter().enumerate().map(reduced).collect());
        Regression::new(model, cases, runtime)
    }

    /// Gives a stand-in's space the bounds of the family's parameters, and holds a predictor that has no
    /// direction. It has no groups, so the variance of their frailties stays as in the first fit.
    pub fn constrain(&self, space: &mut Space) {
        let size = self.full.model().family_size();
        (0..size).for_each(|i| space.set_bounds(i, self.space.bounds(i)));
        if let Some(i) =
            self.full.model().family().shared_frailty().filter(|_| self.full.cases().group.is_some())
        {
            space.fix(i, self.first[i]);
        }
        for m in (0..space.size() - size).filter(|&m| self.part(m, true).iter().all(|&value| value == 0.0)) {
            space.fix(size + m, 1.0);
        }
    }

    /// A stand-in's parameters as the full regression's.
    pub fn expanded(&self, reduced: &[f64]) -> Vec<f64> {
        let (model, mut p) = (self.full.model(), self.first.clone());
        let (of_family, sizes) = reduced.split_at(model.family_size());
        p[..of_family.len()].copy_from_slice(of_family);
        for (m, size) in sizes.iter().enumerate() {
            model.coefficients(m).filter(|&i| self.space.bounds(i).is_free()).for_each(|i| p[i] *= size);
        }
        p
    }

    /// A jet in the full regression's parameters as one in a stand-in's. [`Self::expanded`] is linear, so the
    /// chain rule has no second derivatives of it.
    pub fn reduced_jet(&self, jet: &Jet) -> Jet {
        let model = self.full.model();
        // For each of the stand-in's parameters, those that move with it, and how fast.
        let of_family = (0..model.family_size()).map(|i| vec![(i, 1.0)]);
        let of_predictor = |m: usize| model.coefficients(m).zip(self.part(m, true)).collect();
        let moved: Vec<Vec<(usize, f64)>> =
            of_family.chain((0..model.predictors().len()).map(of_predictor)).collect();
        let along = |k: usize, slope: &dyn Fn(usize) -> f64| -> f64 {
            moved[k].iter().map(|&(i, rate)| rate * slope(i)).sum()
        };
        let curvature = |k: usize, l: usize| along(k, &|i| along(l, &|j| jet.hessian[(i, j)]));
        Jet {
            value: jet.value,
            gradient: (0..moved.len()).map(|k| along(k, &|i| jet.gradient[i])).collect(),
            hessian: Symmetric::from_fn(moved.len(), curvature),
        }
    }
}
