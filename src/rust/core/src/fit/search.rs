//! Finding the candidates for a fit. Large data are searched on a stand-in, and the best solutions refined.

use super::estimator::LIKELIHOOD;
use super::objective::DataTerm;
use super::problem::{Data, Problem};
use super::regression::{Pilot, Reduction, Regression};
use super::starts::{Guess, StartMaker};
use crate::data::Sample;
use crate::optimise::tuning::{
    CONTENDER_MARGIN, REFINED_SOLUTIONS, REFINEMENT_FACTOR, REGRESSION_COLUMNS, REGRESSION_ROWS,
    SEARCH_POINTS, SETTLED_ROWS, SUBSAMPLE_ROWS, UNCOMPRESSED_ROWS,
};
use crate::optimise::{
    closed_ends_reached, confirm_optima, ill_determined, minimise, search, search_from, Budget, Candidate,
    Candidates, Solution, Space, Starts, Task,
};
use crate::Result;

impl Problem<'_> {
    /// The distinct solutions of a global search, or the one from `start`, best first.
    pub(super) fn candidates(&self, task: Task, start: Option<&[f64]>) -> Result<Candidates> {
        let half = self.half_space(start);
        let mut found = self.explore(task.within(half.as_ref().unwrap_or(task.space)), start)?;
        let is_on_mirror = |p: &[f64]| {
            half.as_ref().is_some_and(|half| {
                closed_ends_reached(half, p).len() > closed_ends_reached(task.space, p).len()
            })
        };
        if half.is_some() || found.solutions().any(|solution| self.relabelled(&solution.parameters).is_some())
        {
            for Candidate { mut solution, count } in std::mem::take(&mut found.0) {
                // An optimum on the mirror is inside the whole space, which only a run there can confirm.
                if is_on_mirror(&solution.parameters) {
                    solution = minimise(task, &solution.parameters, Budget::FULL)?;
                }
                if let Some(ordered) = self.relabelled(&solution.parameters) {
                    let budget = if solution.converged {
                        Budget::FULL
                    } else {
                        Budget { iterations: 0, ..Budget::FULL }
                    };
                    let iteration_limit = solution.iteration_limit;
                    solution = Solution { iteration_limit, ..minimise(task, &ordered, budget)? };
                }
                found.add(task.space, solution, count);
            }
        }
        // A coefficient's intercept can run off with it.
        let may_be_level = self.may_have_redundant_parameters() || self.sample().is_none();
        confirm_optima(task, &mut found, may_be_level)?;
        Ok(found)
    }

    /// Half of the space, if the other half is its mirror image and holds the same distributions.
    fn half_space(&self, start: Option<&[f64]>) -> Option<Space> {
        let symmetry = self.family().symmetry().filter(|_| self.keeps_symmetries())?;
        let (mirrored, partner, mut half) = (symmetry.parameter, symmetry.partner, self.space.clone());
        let applies = self.space.is_unbounded(mirrored)
            && self.space.is_unbounded(partner)
            && start.is_none_or(|start| start[mirrored] >= symmetry.pivot);
        (applies && half.restrict(mirrored, symmetry.pivot, f64::INFINITY)).then_some(half)
    }

    fn explore(&self, task: Task, start: Option<&[f64]>) -> Result<Candidates> {
        match &self.data {
            Data::Sample(sample) => self.explore_sample(task, sample, start),
            Data::Rows(regression, pilot) => {
                if let Some(solution) = self.only_optimum() {
                    return Ok(Candidates(vec![Candidate { solution, count: 1 }]));
                }
                if start.is_none() && self.family().causes() > 0 {
                    return self.explore_causes(task, regression);
                }
                let (rows, columns) = (regression.cases().rows(), pilot.guess.coefficients.len());
                let mut found = if start.is_none() && (rows > REGRESSION_ROWS || columns > REGRESSION_COLUMNS)
                {
                    self.explore_stand_ins(task, regression, pilot)?
                } else {
                    self.first_pass(task, start)?
                };
                if rows <= SETTLED_ROWS {
                    self.settle(task, &mut found)?;
                }
                Ok(found)
            }
        }
    }

    /// With right censoring and no masked cause, the likelihood is a product over the causes, so each is
    /// searched by itself. Their solutions are then joined and refined, which also allows for intervals and
    /// masking.
    fn explore_causes(&self, task: Task, regression: &Regression) -> Result<Candidates> {
        let mut causes = Vec::new();
        for k in 0..self.family().causes() {
            let (model, positions) = regression.model().of_cause(k)?;
            let cases = regression.cases().of_cause(k, model.family().support());
            let found = Problem::with(&model, cases, LIKELIHOOD, task.runtime, |mut part| {
                for (i, &position) in positions.iter().enumerate() {
                    if !task.space.is_unbounded(position) {
                        part.space.set_bounds(i, task.space.bounds(position));
                    }
                }
                part.breadth = self.breadth;
                let objective = part.objective()?;
                let found = part
                    .candidates(Task { objective: objective.as_ref(), space: &part.space, ..task }, None)?;
                let proper = found.solutions().find(|solution| solution.is_proper(&part.space));
                let proper = proper.map(|solution| solution.parameters.clone());
                Ok((proper, contenders(&part.space, found, CONTENDER_MARGIN)))
            })?;
            causes.push((positions, found));
        }
        let with = |mut p: Vec<f64>, positions: &[usize], values: Option<&Vec<f64>>| {
            positions.iter().zip(values.into_iter().flatten()).for_each(|(&i, &value)| p[i] = value);
            task.space.confine(&mut p);
            p
        };
        let (mut best, mut starts) = (self.start_maker.plain(task.space), Vec::new());
        for (positions, (_, found)) in &causes {
            best = with(best, positions, found.first().map(|solution| &solution.0));
        }
        let mut proper = best.clone();
        for (positions, (optimum, found)) in &causes {
            proper = with(proper, positions, optimum.as_ref());
            starts.extend(found.iter().skip(1).map(|other| with(best.clone(), positions, Some(&other.0))));
        }
        starts.extend((proper != best && !starts.contains(&proper)).then_some(proper));
        let mut found = refine(task, std::iter::once(best).chain(starts).map(|p| (p, 1)).collect(), false)?;
        // A masked failure may have no chance under what each cause would be without it.
        if found.0.is_empty() {
            found = self.first_pass(task, None)?;
        }
        if regression.cases().rows() <= SETTLED_ROWS {
            self.settle(task, &mut found)?;
        }
        Ok(found)
    }

    fn first_pass(&self, task: Task, start: Option<&[f64]>) -> Result<Candidates> {
        let Some(start) = start else { return search(task, self.start_maker.as_ref(), self.breadth) };
        let mut found = Candidates::default();
        found.add(task.space, search_from(task, self.start_maker.as_ref(), start)?, 1);
        Ok(found)
    }

    fn explore_sample(&self, task: Task, sample: &Sample, start: Option<&[f64]>) -> Result<Candidates> {
        let rows = sample.rows();
        let sizes = [SEARCH_POINTS, SEARCH_POINTS * REFINEMENT_FACTOR].into_iter();
        let mut rougher: Option<Candidates> = None;
        for size in
            sizes.filter(|size| size * UNCOMPRESSED_ROWS / SEARCH_POINTS < rows).map(Some).chain([None])
        {
            let smaller = size.map(|size| sample.compressed(size)).transpose()?;
            let objective =
                smaller.as_ref().map(|sample| self.objective_on(DataTerm::Sample(sample))).transpose()?;
            let task = Task { objective: objective.as_deref().unwrap_or(task.objective), ..task };
            let mut found = match rougher {
                Some(rough) => refine(task, contenders(task.space, rough, CONTENDER_MARGIN), false)?,
                None => self.first_pass(task, start)?,
            };
            if size.unwrap_or(rows) <= SETTLED_ROWS {
                self.settle(task, &mut found)?;
            }
            rougher = Some(found);
        }
        Ok(rougher.unwrap_or_default())
    }

    fn explore_stand_ins(&self, task: Task, regression: &Regression, pilot: &Pilot) -> Result<Candidates> {
        let (model, rows) = (regression.model(), regression.cases().rows());
        // The pilot gives a direction only to the effect, a penalty can turn it, and it knows of no frailty.
        let mut first = self.start_maker.plain(task.space);
        let has_groups = regression.cases().group.is_some();
        if let Some(some) = regression.some_groups(REGRESSION_ROWS, SUBSAMPLE_ROWS, task.runtime)? {
            let rough = minimise(Task { objective: &some, ..task }, &first, Budget::SHORT)?;
            // A rare level may have no failure in those groups.
            if rough.is_proper(task.space) && ill_determined(task.space, &rough).is_none() {
                first = rough.parameters;
            }
        }
        if has_groups || self.has_varying_parameters() || pilot.null.is_none() || self.is_penalised() {
            first = minimise(task, &first, Budget::SHORT)?.parameters;
        } else {
            first[model.family_size()..].copy_from_slice(&pilot.guess.coefficients);
            task.space.confine(&mut first);
        }
        let reduction = Reduction::new(regression, task.space, first);
        let stand_in = reduction.stand_in(&pilot.strata, SUBSAMPLE_ROWS, task.runtime)?;
        let sized = |guess: &Guess, size: f64| Guess {
            coefficients: vec![size; model.predictors().len()],
            ..guess.clone()
        };
        let null = sized(pilot.null.as_ref().unwrap_or(&pilot.guess), 0.0);
        let start_maker = StartMaker::new(stand_in.model(), sized(&pilot.guess, 1.0), Some(null));
        let mut space = start_maker.space();
        reduction.constrain(&mut space);
        // Each row of a stand-in counts many times over, and so does its noise.
        let best = |found, stand_in: &Regression| {
            contenders(&space, found, CONTENDER_MARGIN * rows as f64 / stand_in.cases().rows() as f64)
        };
        let objective = self.objective_on(DataTerm::Reduced(&stand_in, &reduction))?;
        let rough = Task { objective: objective.as_ref(), space: &space, ..task };
        let found = search(rough, start_maker.as_ref(), self.breadth)?;
        let mut kept = best(found, &stand_in);
        let finer = SUBSAMPLE_ROWS * REFINEMENT_FACTOR;
        if rows > 4 * finer {
            let stand_in = reduction.stand_in(&pilot.strata, finer, task.runtime)?;
            let objective = self.objective_on(DataTerm::Reduced(&stand_in, &reduction))?;
            kept = best(refine(Task { objective: objective.as_ref(), ..rough }, kept, true)?, &stand_in);
        }
        let found =
            refine(task, kept.into_iter().map(|(p, count)| (reduction.expanded(&p), count)).collect(), true)?;
        // A solution of the stand-in can give some row that was left out no probability at all.
        if found.0.is_empty() {
            return self.first_pass(task, None);
        }
        Ok(found)
    }

    /// Goes on to the very end from the best place, which tells a slow optimum from a limit. A spike at
    /// the edge of the box needs no more digits.
    fn settle(&self, task: Task, found: &mut Candidates) -> Result<()> {
        let space = task.space;
        let is_open = |solution: &Solution| {
            let at_edge = space.edges(&solution.parameters).next().is_some();
            solution.iteration_limit < Budget::FULL.iterations
                && !(at_edge && self.spike(space, solution).is_some())
        };
        if found.solutions().next().is_some_and(is_open) {
            let Candidate { solution, count } = found.0.remove(0);
            found.add(space, minimise(task, &solution.parameters, Budget::FULL)?, count);
        }
        Ok(())
    }
}

/// The solutions that could turn out to be the estimate or to decide the verdict, with their counts: the best
/// optimum, and those within `margin` of the best of all.
fn contenders(space: &Space, rough: Candidates, margin: f64) -> Vec<(Vec<f64>, usize)> {
    let (best, mut taken, mut kept) = (rough.best(), [0, 0], Vec::new());
    for Candidate { solution, count } in rough.0 {
        let proper = solution.is_proper(space);
        let taken = &mut taken[usize::from(proper)];
        if (proper && *taken == 0) || (*taken < REFINED_SOLUTIONS && solution.value < best + margin) {
            *taken += 1;
            kept.push((solution.parameters, count));
        }
    }
    kept
}

/// Minimises from each of `starts`. With `prune`, a run is given up if it cannot catch up with an earlier
/// optimum.
fn refine(task: Task, starts: Vec<(Vec<f64>, usize)>, prune: bool) -> Result<Candidates> {
    let mut found = Candidates::default();
    for (start, count) in starts {
        let must_reach = if prune { found.best_optimum(task.space) } else { f64::INFINITY };
        found.add(task.space, minimise(task, &start, Budget { must_reach, ..Budget::LONG })?, count);
    }
    Ok(found)
}
