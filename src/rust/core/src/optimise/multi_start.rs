//! The global search: short runs from many starts, jumps from the best solution, then long runs.

use super::candidates::Candidates;
use super::continuation::tighten;
use super::local::{minimise, Solution};
use super::space::Space;
use super::task::Task;
use super::trajectories::{Trajectories, Trajectory};
use super::tuning::{
    Budget, CONTENDER_MARGIN, CONTINUED_RUNS, CONTINUED_SOLUTIONS, FALLBACK_STARTS, IMPROVEMENT_ROUNDS,
    JUMP_FACTORS, LIMITS_REVISITED, PRUNING_MARGIN, RETURN_SHARES, ROUND_SIZE, SCATTERED_STARTS,
    SHORT_RUN_MARGIN, STARTS_PER_PARAMETER, WORTHWHILE_GAIN,
};
use crate::Result;

/// Where a search begins. Every method must give the same points on every call.
pub trait Starts: Sync {
    /// An ordinary point of the space.
    fn plain(&self, space: &Space) -> Vec<f64>;

    /// `count` or more points, from ordinary to the edge of the box.
    fn scattered(&self, space: &Space, count: usize) -> Vec<Vec<f64>>;

    /// Other ordinary points, for where the plain one happens to be poor.
    fn alternatives(&self, _space: &Space) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Points to choose among where the plain one has no finite objective, or is extreme.
    fn fallbacks(&self, _space: &Space) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Points that the structure of the problem suggests.
    fn suggested(&self, _space: &Space) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Points on the way to where the objective falls without bound.
    fn singular(&self, _space: &Space) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// A caller's start, with the parameters that follow invariants moved to meet ordinary ones.
    fn repaired(&self, _space: &Space, p: &[f64]) -> Vec<f64> {
        p.to_vec()
    }

    /// The parameters whose constraints keep the other methods from giving good points.
    fn obstructed(&self, _space: &Space) -> Vec<usize> {
        Vec::new()
    }
}

/// The objective of a point that is far worse than a plain start, where it is `ordinary`.
fn pruning_threshold(space: &Space, ordinary: f64) -> f64 {
    ordinary + space.geometry().observations() + PRUNING_MARGIN
}

/// Minimises from a caller's start. Where the objective is far worse there than at an ordinary point, it is a
/// cliff or a plateau, and the run can stall or be flung far away. It then begins again from the repaired
/// start, and failing that from the plain one.
pub fn search_from(task: Task, starts: &dyn Starts, start: &[f64]) -> Result<Solution> {
    let space = task.space;
    let mut best = minimise(task, &space.snapped(start), Budget::FULL)?;
    if best.is_proper(space) || !best.value.is_finite() {
        return Ok(best);
    }
    let plain = starts.plain(space);
    let ordinary = task.value(&plain)?;
    let was_lost = task.value(start)? > pruning_threshold(space, ordinary);
    for start in [starts.repaired(space, start), plain] {
        if (was_lost || best.value > ordinary) && !best.is_proper(space) {
            let other = minimise(task, &start, Budget::FULL)?;
            best = if other.value < best.value { other } else { best };
        }
    }
    Ok(best)
}

/// Searches the whole space. `breadth` multiplies the number of scattered starts.
pub fn search(task: Task, starts: &dyn Starts, breadth: usize) -> Result<Candidates> {
    let space = task.space;
    let (first, ordinary) = first_starts(task, starts)?;
    let mut search =
        Search { task, found: Candidates::default(), trajectories: Trajectories::default(), ordinary };
    let dimensions = space.scattered().len();
    let count = SCATTERED_STARTS.get(dimensions).copied().unwrap_or(STARTS_PER_PARAMETER * dimensions);
    search.short_runs(&first)?;
    for round in starts.suggested(space).chunks(ROUND_SIZE) {
        search.short_runs(round)?;
    }
    search.try_smaller_problems(starts)?;
    search.try_singularities(&starts.singular(space))?;
    search.short_runs(&continued_starts(task, starts)?)?;
    for round in starts.scattered(space, breadth * count).chunks(ROUND_SIZE) {
        search.short_runs(round)?;
    }
    search.continue_best()?;
    for _ in 0..IMPROVEMENT_ROUNDS {
        let before = search.found.best();
        search.jump_from_best()?;
        search.return_from_limits()?;
        search.continue_best()?;
        if search.found.best() > before - WORTHWHILE_GAIN {
            break;
        }
    }
    Ok(search.found)
}

/// The first starts, and the best value among them.
fn first_starts(task: Task, starts: &dyn Starts) -> Result<(Vec<Vec<f64>>, f64)> {
    let space = task.space;
    let rated = |points: Vec<Vec<f64>>| {
        points.into_iter().map(|p| Ok((task.value(&p)?, p))).collect::<Result<Vec<_>>>()
    };
    let mut first = rated([vec![starts.plain(space)], starts.alternatives(space)].concat())?;
    let (value, plain) = &first[0];
    if *value == f64::INFINITY || space.edges(plain).chain(space.most_extreme(plain)).next().is_some() {
        first.extend(rated(starts.fallbacks(space))?);
        first.sort_by(|a, b| a.0.total_cmp(&b.0));
        first.truncate(FALLBACK_STARTS);
    }
    let best = first.iter().fold(f64::INFINITY, |best, start| best.min(start.0));
    Ok((first.into_iter().map(|start| start.1).collect(), best))
}

/// The best solutions and the plain start without the constraints that obstruct the starts, each taken into
/// the space by continuation.
fn continued_starts(task: Task, starts: &dyn Starts) -> Result<Vec<Vec<f64>>> {
    let obstructed = starts.obstructed(task.space);
    if obstructed.is_empty() || task.space.free().len() < 2 {
        return Ok(Vec::new());
    }
    let released = task.space.released(&obstructed);
    let (found, plain) = (search(task.within(&released), starts, 1)?, starts.plain(&released));
    let best = |proper: bool| {
        let released = &released;
        found
            .solutions()
            .filter(move |solution| solution.is_proper(released) == proper)
            .take(CONTINUED_SOLUTIONS)
    };
    let sources = best(true).chain(best(false)).map(|solution| &solution.parameters).chain([&plain]);
    sources.map(|from| tighten(task, &released, &obstructed, from.clone(), &plain)).collect()
}

/// A search under way.
struct Search<'a> {
    task: Task<'a>,
    found: Candidates,
    trajectories: Trajectories,
    /// The objective at the best of the first starts.
    ordinary: f64,
}

/// A start at which one parameter is held until the others have adapted to it.
struct HeldStart {
    parameters: Vec<f64>,
    position: usize,
    value: f64,
}

impl Search<'_> {
    /// Does `run` for each job, in parallel, and records the solutions in the order of the jobs.
    fn run_all<J: Sync>(
        &mut self,
        jobs: &[J],
        run: impl Fn(Task, &Trajectories, &J) -> Result<(Trajectory, usize)> + Sync,
    ) -> Result<()> {
        let serial = self.task.runtime.serial();
        let task = Task { runtime: &serial, ..self.task };
        for (trajectory, count) in
            self.task.runtime.map(jobs.iter(), |job| run(task, &self.trajectories, job))?
        {
            self.found.add(task.space, trajectory.end.clone(), count);
            self.trajectories.add(trajectory);
        }
        Ok(())
    }

    /// The budget of a short run, which is pruned if it stays far worse than a plain start, or creeps along
    /// behind the best optimum. The best value would be no measure: every optimum can be far behind a
    /// singularity.
    fn short_budget(&self) -> Budget {
        Budget {
            prune_above: pruning_threshold(self.task.space, self.ordinary),
            must_reach: self.found.best_optimum(self.task.space) + SHORT_RUN_MARGIN,
            ..Budget::SHORT
        }
    }

    fn short_runs(&mut self, starts: &[Vec<f64>]) -> Result<()> {
        let budget = self.short_budget();
        self.run_all(starts, |task, trajectories, start| Ok((trajectories.descend(task, start, budget)?, 1)))
    }

    /// Minimises with a parameter held, and from there with it free.
    fn held_then_free(&mut self, starts: &[HeldStart]) -> Result<()> {
        let budget = self.short_budget();
        self.run_all(starts, |task, trajectories, start| {
            let space = task.space.with_fixed(start.position, start.value);
            let held = minimise(task.within(&space), &start.parameters, budget)?;
            Ok((trajectories.descend(task, &held.parameters, budget)?, 1))
        })
    }

    /// Starts from the solutions of the problems that this one contains: a parameter at its neutral value, or
    /// at a closed end.
    fn try_smaller_problems(&mut self, starts: &dyn Starts) -> Result<()> {
        let (space, mut held) = (self.task.space, Vec::new());
        for position in space.free() {
            let bounds = space.bounds(position);
            let neutral = space.dimension(position).neutral.filter(|&x| x > bounds.lower && x < bounds.upper);
            let ends = bounds.ends().into_iter().zip(bounds.closed).filter(|end| end.1).map(|end| end.0);
            let start = |value| HeldStart {
                parameters: starts.plain(&space.with_fixed(position, value)),
                position,
                value,
            };
            held.extend(ends.chain(neutral).map(start));
        }
        self.held_then_free(&held)
    }

    /// Starts with the spread held until the rest has adapted to it. The way to a singularity gains slowly,
    /// so no run is pruned for that.
    fn try_singularities(&mut self, starts: &[Vec<f64>]) -> Result<()> {
        let (space, budget) = (self.task.space, Budget { must_reach: f64::INFINITY, ..self.short_budget() });
        let spread = space.geometry().reparameterisation().spread.filter(|&i| space.bounds(i).is_free());
        self.run_all(starts, |task, trajectories, start| {
            let held = spread.map(|i| space.with_fixed(i, start[i]));
            let adapted = minimise(task.within(held.as_ref().unwrap_or(space)), start, budget)?;
            let goes_on = adapted.value < budget.prune_above;
            Ok((trajectories.descend(task, if goes_on { &adapted.parameters } else { start }, budget)?, 1))
        })
    }

    /// From the best solution, jumps along the ridge of each shape toward both its limits.
    fn jump_from_best(&mut self) -> Result<()> {
        let Some(best) = self.found.solutions().next().map(|best| &best.parameters) else { return Ok(()) };
        let (space, mut held) = (self.task.space, Vec::new());
        for position in space.positive_shapes() {
            let [lower, upper] = space.bounds(position).ends();
            let values = JUMP_FACTORS.map(|factor| (best[position] * factor).clamp(lower, upper));
            let start = |value| HeldStart {
                parameters: space.along_ridge(best, &[(position, value)]),
                position,
                value,
            };
            held.extend(values.into_iter().filter(|&value| value != best[position]).map(start));
        }
        self.held_then_free(&held)
    }

    /// From the best limits and singularities, goes back toward ordinary shapes: an optimum often lies beside
    /// the way out, in a basin too narrow for a scattered start to hit.
    fn return_from_limits(&mut self) -> Result<()> {
        let (space, shapes) = (self.task.space, self.task.space.positive_shapes());
        if shapes.is_empty() {
            return Ok(());
        }
        let limits = self.found.solutions().take_while(|solution| !solution.is_proper(space));
        let shrunk = |p: &[f64], share: f64| {
            space.along_ridge(p, &shapes.iter().map(|&i| (i, p[i].powf(share))).collect::<Vec<_>>())
        };
        let back = |limit: &Solution| RETURN_SHARES.map(|share| shrunk(&limit.parameters, share));
        let starts: Vec<Vec<f64>> = limits.take(LIMITS_REVISITED).flat_map(back).collect();
        self.short_runs(&starts)
    }

    /// Goes on from the best places where a short run was cut off, if they might pass the best optimum.
    fn continue_best(&mut self) -> Result<()> {
        let contending = self.found.best_optimum(self.task.space) + CONTENDER_MARGIN;
        let bar = self.short_budget().prune_above.min(contending);
        let (mut jobs, mut kept) = (Vec::new(), Vec::new());
        for candidate in std::mem::take(&mut self.found.0) {
            let Solution { iteration_limit, value, .. } = candidate.solution;
            let is_open = iteration_limit < Budget::LONG.iterations && value < bar;
            if is_open && jobs.len() < CONTINUED_RUNS { &mut jobs } else { &mut kept }.push(candidate);
        }
        self.found.0 = kept;
        self.run_all(&jobs, |task, _, candidate| {
            Ok((
                Trajectory::at(minimise(task, &candidate.solution.parameters, Budget::LONG)?),
                candidate.count,
            ))
        })
    }
}
