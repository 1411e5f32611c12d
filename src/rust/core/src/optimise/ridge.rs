//! Whether a solution is an optimum, a point on a level ridge, or a point on the way to a limit.
//!
//! Derivatives cannot tell these apart far out, so each test holds a parameter at another value and minimises
//! over the rest.

use super::candidates::{Candidate, Candidates};
use super::local::{minimise, Solution};
use super::space::{Scaling, Space};
use super::task::Task;
use super::tuning::{
    Budget, ILL_DETERMINED, LEVEL_PROBE, OPTIMA_CONFIRMED, REAL_SHAPE_STEP, SAME_OPTIMUM, TIE, TREND_CHANGE,
    TREND_PROBE, UNDETERMINED_CHANGE,
};
use crate::Result;

/// Why a parameter has no ordinary estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// It is at the lower end of its range.
    AtLower,
    /// It is at the upper end of its range.
    AtUpper,
    /// It falls without end: to 0, or to −∞.
    Falls,
    /// It rises without end.
    Rises,
    /// It can change with no effect on the objective.
    Undetermined,
}

/// What moves along the ridge that a solution is on.
pub struct Ridge {
    /// The parameters that move, and how.
    pub trends: Vec<(usize, Trend)>,
    /// Whether it is level, rather than the way to a limit.
    pub is_level: bool,
    /// The space in which a parameter is held for each of its directions.
    pub section: Space,
    /// The strict optimum in that space.
    pub optimum: Solution,
    /// Other points that are as good.
    pub evidence: Vec<Solution>,
}

/// The parameters that are at a closed end.
pub fn closed_ends_reached(space: &Space, p: &[f64]) -> Vec<(usize, Trend)> {
    let reached =
        |i: usize| Some((i, [Trend::AtLower, Trend::AtUpper][space.bounds(i).closed_end_at(p[i])?]));
    (0..p.len()).filter_map(reached).collect()
}

/// The free parameter with the largest standard error, in e-folds or units, if that is
/// [huge](ILL_DETERMINED). Where the Hessian is singular, it is the largest coefficient.
pub fn ill_determined(space: &Space, solution: &Solution) -> Option<usize> {
    let (p, mut inner) = (&solution.parameters, space.free());
    inner.retain(|&mut i| space.bounds(i).end_at(p[i]).is_none());
    let unit = |i: usize| if space.dimension(i).is_positive() { 1.0 } else { space.unit(i, p) };
    let by_size = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
    let Some(factor) = solution.jet.hessian.select(&inner).cholesky(|d| d) else {
        let coefficients = inner.into_iter().filter(|&i| space.dimension(i).is_coefficient());
        return coefficients.map(|i| (p[i].abs() / unit(i), i)).max_by(by_size).map(|largest| largest.1);
    };
    let covariance = factor.inverse();
    let errors = inner.iter().enumerate().map(|(k, &i)| (covariance[(k, k)].sqrt() / unit(i), i));
    errors.max_by(by_size).filter(|largest| largest.0 > ILL_DETERMINED).map(|largest| largest.1)
}

/// Checks the best optima that have an extreme or ill-determined parameter. Far along a ridge, rounding error
/// in the Hessian can pass for curvature; at a true optimum the objective is worse on both sides. An
/// approximate Hessian, which is right only where the objective is 0, has every shape checked.
///
/// Of ill-determined parameters only coefficients are checked, unless the problem `may_be_level`: a very
/// shallow optimum is still an optimum.
pub fn confirm_optima(task: Task, found: &mut Candidates, may_be_level: bool) -> Result<()> {
    let space = task.space;
    let proper = found.0.iter_mut().filter(|candidate| candidate.solution.is_proper(space));
    for Candidate { solution, .. } in proper.take(OPTIMA_CONFIRMED) {
        let mut suspects = Vec::from_iter(space.most_extreme(&solution.parameters));
        let is_suspect = |&i: &usize| {
            suspects.first() != Some(&i) && (may_be_level || space.dimension(i).is_coefficient())
        };
        let ill_determined = ill_determined(space, solution).filter(is_suspect);
        suspects.extend(ill_determined);
        if !task.objective.has_exact_hessian() && solution.value > TIE {
            suspects.extend(space.positive_shapes());
        }
        for (suspect, side) in suspects.into_iter().flat_map(|suspect| [(suspect, 1.0), (suspect, -1.0)]) {
            let value = shifted(space, &solution.parameters, suspect, side);
            if space.bounds(suspect).closed_end_at(value).is_some() {
                continue;
            }
            let beside = held_at(task, solution, suspect, value)?;
            if beside.value < solution.value + SAME_OPTIMUM {
                let best = if beside.value < solution.value { beside } else { solution.clone() };
                let least_determined = Some(suspect);
                *solution =
                    Solution { converged: false, least_determined, iteration_limit: usize::MAX, ..best };
                break;
            }
        }
    }
    found.sort();
    Ok(())
}

/// Follows each direction of a solution's ridge, by holding its leading parameter and minimising over
/// the rest. `ordinary` gives an ordinary point of a space.
///
/// The ridge is level if the objective is the same with that parameter at ordinary values, and
/// leads to a limit if it is worse there.
pub fn survey_ridge(task: Task, solution: &Solution, ordinary: impl Fn(&Space) -> Vec<f64>) -> Result<Ridge> {
    let (mut space, mut here) = (task.space.clone(), solution.clone());
    let (mut running, mut undetermined, mut evidence) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let Some(lead) = space.edges(&here.parameters).next().or(here.least_determined) else { break };
        let plain = ordinary(&space);
        if let Some([near, far]) = level_stretch(task.within(&space), &here, lead, &plain)? {
            let moves =
                |&i: &usize| space.change(i, &near.parameters, &far.parameters).abs() > UNDETERMINED_CHANGE;
            undetermined.extend(space.free().into_iter().filter(moves).map(|i| (i, Trend::Undetermined)));
            evidence.push(far);
            here = near;
        } else {
            running.extend(trends(task.within(&space), &here, lead, &plain)?);
        }
        space.fix(lead, here.parameters[lead]);
        here = minimise(task.within(&space), &here.parameters, Budget::FULL)?;
    }
    let is_level = running.is_empty() && !undetermined.is_empty();
    let mut trends = if is_level { undetermined } else { running };
    trends.sort_by_key(|trend| trend.0);
    trends.dedup_by_key(|trend| trend.0);
    Ok(Ridge { trends, is_level, section: space, optimum: here, evidence })
}

/// The best point with the parameter at `position` held at `value`, starting near `from`.
fn held_at(task: Task, from: &Solution, position: usize, value: f64) -> Result<Solution> {
    let on_ridge = task.space.along_ridge(&from.parameters, &[(position, value)]);
    let mut bare = from.parameters.clone();
    bare[position] = value;
    let start = if task.value(&bare)? < task.value(&on_ridge)? { bare } else { on_ridge };
    minimise(task.within(&task.space.with_fixed(position, value)), &start, Budget::NEARBY)
}

/// The value of the parameter at `position` after `steps` e-folds or units.
fn shifted(space: &Space, p: &[f64], position: usize, steps: f64) -> f64 {
    let ([lower, upper], own) = (space.bounds(position).ends(), space.dimension(position));
    let unit = space.unit(position, p) * if own.scaling == Scaling::Shape { REAL_SHAPE_STEP } else { 1.0 };
    let by_factors = |(pole, side): (f64, f64)| pole + (p[position] - pole) * (side * steps).exp();
    own.pole().map_or(p[position] + steps * unit, by_factors).clamp(lower, upper)
}

/// Two points as good as `solution`, with the parameter at `lead` at and beside its plain value.
fn level_stretch(
    task: Task,
    solution: &Solution,
    lead: usize,
    plain: &[f64],
) -> Result<Option<[Solution; 2]>> {
    let is_as_good = |other: &Solution| (other.value - solution.value).abs() < TIE;
    let near = held_at(task, solution, lead, plain[lead])?;
    if !is_as_good(&near) {
        return Ok(None);
    }
    for side in [LEVEL_PROBE, -LEVEL_PROBE] {
        let far = held_at(task, &near, lead, shifted(task.space, plain, lead, side))?;
        if is_as_good(&far) && far.parameters[lead] != plain[lead] {
            return Ok(Some([near, far]));
        }
    }
    Ok(None)
}

/// How the parameters move as the one at `lead` goes on to its limit: the reverse of how they
/// move when it is taken back toward its plain value.
fn trends(task: Task, solution: &Solution, lead: usize, plain: &[f64]) -> Result<Vec<(usize, Trend)>> {
    let (space, p) = (task.space, &solution.parameters);
    let distance = space.change(lead, p, plain);
    let steps = (TREND_PROBE * distance.abs()).max(1.0).copysign(distance);
    let back = held_at(task, solution, lead, shifted(space, p, lead, steps))?;
    let trend = |i: usize| {
        let (change, end) = (space.change(i, &back.parameters, p), space.bounds(i).end_at(p[i]));
        let rises = end.map_or(change > 0.0, |end| end == 1);
        // Beside a singularity the run back is rough, and may take a parameter further out.
        let is_outward = change * space.change(i, plain, p) > 0.0;
        (i == lead || (change.abs() > TREND_CHANGE && end.is_none() && is_outward))
            .then_some((i, if rises { Trend::Rises } else { Trend::Falls }))
    };
    Ok(space.free().into_iter().filter_map(trend).collect())
}
