//! Change points: parameters at which the pieces of a typed baseline meet.
//!
//! The likelihood can jump whenever one passes a failure, so a climb stops at the nearest. Each is therefore
//! also held just before and just after one failure after another, while the other parameters climb.

use super::problem::{Data, Problem};
use super::starts::is_shared_time;
use crate::optimise::{minimise, Budget, Candidates, Solution, Starts, Task};
use crate::Result;

/// A piece must have this many distinct failure times, or a quarter of them. With fewer it makes a spike of
/// them.
const LEAST_FAILURES: usize = 5;

/// The failures that are tried in one pass, times the rows; and the least and the most of them. With more
/// failures than that, a further pass goes over those near the best.
const ROWS_PER_PASS: usize = 200_000;
const SITES_PER_PASS: [usize; 2] = [16, 256];

/// How far to each side of a failure a change point is held, as a share of its time.
const BESIDE: f64 = 1e-12;

/// With several change points, each is tried this many times in turn.
const TURNS: usize = 2;

impl Problem<'_> {
    /// Adds the best place that the change points can take, and drops the places that leave a piece next to
    /// no failures, unless they are proper optima.
    pub(super) fn scan_change_points(&self, task: Task, found: &mut Candidates) -> Result<()> {
        let mut positions = self.family().break_parameters();
        positions.retain(|&i| task.space.bounds(i).is_free() && is_shared_time(self.start_maker.model(), i));
        if positions.is_empty() || !self.estimator.is_likelihood() {
            return Ok(());
        }
        let times = self.failure_times();
        let spared = LEAST_FAILURES.min(times.len() / 4).saturating_sub(1);
        let sites @ &[first, .., last] = &times[spared..times.len() - spared] else { return Ok(()) };
        let is_among_failures = |p: &[f64]| positions.iter().all(|&i| p[i] > first && p[i] < last);
        let is_kept =
            |solution: &Solution| solution.is_proper(task.space) || is_among_failures(&solution.parameters);
        let start = found.solutions().find(|solution| is_kept(solution));
        let mut p =
            start.map_or_else(|| self.start_maker.plain(task.space), |solution| solution.parameters.clone());
        let mut best = None;
        for &position in
            positions.iter().cycle().take(if positions.len() > 1 { TURNS * positions.len() } else { 1 })
        {
            best = best_site(task, position, sites, &p)?.or(best);
            p = best.as_ref().map_or(p, |best: &Solution| best.parameters.clone());
        }
        if best.is_some() {
            found.0.retain(|candidate| is_kept(&candidate.solution));
            // Where the density is continuous, the optimum lies between two failures.
            let mut solution = minimise(task, &p, Budget::FULL)?;
            if !is_kept(&solution) {
                solution = Solution { value: task.value(&p)?, ..Solution::at(p.clone(), task.jet(&p)?) };
            }
            found.add(task.space, solution, 1);
        }
        Ok(())
    }

    /// The distinct exact failure times, rising.
    fn failure_times(&self) -> Vec<f64> {
        let mut times = match self.data {
            Data::Sample(sample) => sample.exact.x.clone(),
            Data::Rows(regression, _) => {
                let cases = regression.cases();
                (0..cases.rows())
                    .filter(|&i| cases.left[i] == cases.right[i] && cases.counts(i))
                    .map(|i| cases.left[i])
                    .collect()
            }
        };
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }
}

/// The best solution with the parameter at `position` held beside one of `sites`, and between the first and
/// the last.
fn best_site(task: Task, position: usize, mut sites: &[f64], start: &[f64]) -> Result<Option<Solution>> {
    let (bounds, ends) = (task.space.bounds(position), [sites[0], sites[sites.len() - 1]]);
    let (count, mut best) =
        ((ROWS_PER_PASS / sites.len()).clamp(SITES_PER_PASS[0], SITES_PER_PASS[1]), None::<Solution>);
    loop {
        let stride = sites.len().div_ceil(count);
        let places = sites
            .iter()
            .step_by(stride)
            .flat_map(|site| [-BESIDE, BESIDE].map(|step| site + step * site.abs()));
        let mut last = start.to_vec();
        for place in
            places.filter(|&place| place > ends[0].max(bounds.lower) && place < ends[1].min(bounds.upper))
        {
            let space = task.space.with_fixed(position, place);
            let solution = minimise(task.within(&space), &last, Budget::SHORT)?;
            last = if solution.is_proper(&space) { solution.parameters.clone() } else { start.to_vec() };
            if solution.value < best.as_ref().map_or(f64::INFINITY, |best| best.value) {
                best = Some(solution);
            }
        }
        let Some(place) = best.as_ref().filter(|_| stride > 1).map(|best| best.parameters[position]) else {
            return Ok(best);
        };
        let middle = sites.partition_point(|&site| site < place);
        sites = &sites[middle.saturating_sub(2 * stride)..sites.len().min(middle + 2 * stride)];
    }
}
