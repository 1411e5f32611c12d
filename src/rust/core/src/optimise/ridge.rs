//! Whether a solution is an optimum, a point on a level ridge, or a point on the way to a limit.
//!
//! Derivatives cannot tell these apart far out, so each test holds a parameter at another value and minimises
//! over the rest.

use super::candidates::{Candidate, Candidates};
use super::local::{minimise, Solution};
use super::space::{Scaling, Space};
use super::task::Task;
use super::tuning::{
    Budget, ILL_DETERMINED, LEVEL_PROBE, OPTIMA_CONFIRMED, REAL_SHAPE_STEP, SAME_OPTIMUM, SAME_RIDGE,
    SETTLED_CURVATURE, TIE, TREND_CHANGE, TREND_PROBE, UNDETERMINED_CHANGE,
};
use crate::math::matrix::Short;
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
    /// The positions of all that move: on the way to a limit, the undetermined ones too.
    pub moving: Vec<usize>,
    /// Whether it is level, rather than the way to a limit.
    pub is_level: bool,
    /// Whether it leads to a limit in which parameters drop out one by one, and leave an ordinary optimum in
    /// the rest, as at a closed end.
    pub is_regular: bool,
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

/// The free parameters that are at no end.
fn inner_parameters(space: &Space, p: &[f64]) -> Short<usize> {
    space.free().into_iter().filter(|&i| space.bounds(i).end_at(p[i]).is_none()).collect()
}

/// The free parameter with the largest standard error, in e-folds or units, if that is
/// [huge](ILL_DETERMINED). Where the Hessian is singular, it is the largest coefficient.
pub fn ill_determined(space: &Space, solution: &Solution) -> Option<usize> {
    let (p, inner) = (&solution.parameters, inner_parameters(space, &solution.parameters));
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
/// shallow optimum is still an optimum. If it may be, and the Hessian is singular, the rest are checked.
pub fn confirm_optima(task: Task, found: &mut Candidates, may_be_level: bool) -> Result<()> {
    let space = task.space;
    let proper = found.0.iter_mut().filter(|candidate| candidate.solution.is_proper(space));
    for Candidate { solution, .. } in proper.take(OPTIMA_CONFIRMED) {
        confirm_optimum(task, solution, may_be_level)?;
    }
    found.sort();
    Ok(())
}

/// Takes away a solution's claim to be an optimum if a point beside it is as good.
fn confirm_optimum(task: Task, solution: &mut Solution, may_be_level: bool) -> Result<()> {
    let space = task.space;
    let mut suspects = Vec::from_iter(space.most_extreme(&solution.parameters));
    let is_suspect =
        |&i: &usize| suspects.first() != Some(&i) && (may_be_level || space.dimension(i).is_coefficient());
    let ill_determined = ill_determined(space, solution).filter(is_suspect);
    suspects.extend(ill_determined);
    let inner = inner_parameters(space, &solution.parameters);
    if may_be_level && solution.jet.hessian.select(&inner).cholesky(|d| d).is_none() {
        suspects.extend(inner.into_iter().filter(|&i| !space.dimension(i).is_coefficient()));
    }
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
            *solution = Solution { converged: false, least_determined, iteration_limit: usize::MAX, ..best };
            break;
        }
    }
    Ok(())
}

/// Follows each direction of a solution's ridge, by holding its leading parameter and minimising over
/// the rest. `ordinary` gives an ordinary point of a space.
///
/// The ridge is level if the objective is the same with that parameter at ordinary values, and
/// leads to a limit if it is worse there.
///
/// There may be several ways to one best value, as when a term of a sum vanishes with either of two
/// parameters, and rounding error decides which a run takes. So the parameters in `maybe_redundant` are first
/// held at ordinary values, in that order, wherever that costs nothing.
pub fn survey_ridge(
    task: Task,
    solution: &Solution,
    maybe_redundant: &[usize],
    ordinary: impl Fn(&Space) -> Vec<f64>,
) -> Result<Ridge> {
    let (mut space, mut here) = (task.space.clone(), solution.clone());
    let (mut running, mut undetermined, mut evidence) = (Vec::new(), Vec::new(), Vec::new());
    let mut untried = maybe_redundant.iter().copied().filter(|&i| task.space.bounds(i).is_free());
    let mut is_regular = true;
    while !here.is_proper(&space) {
        let (section, plain, on_trial) = (task.within(&space), ordinary(&space), untried.next());
        let lead = if on_trial.is_some() { on_trial } else { leading_parameter(section, &here)? };
        // A run that stopped short of an optimum was on its way somewhere, even if no probe can follow it.
        let has_found_nothing = running.is_empty() && undetermined.is_empty();
        let Some(lead) = lead.or(here.least_determined.filter(|_| has_found_nothing)) else { break };
        let mut stretch = level_stretch(section, &here, lead, &plain)?;
        if stretch.is_none() && on_trial.is_some() {
            // From far along one way there may be no path to another.
            let afresh = Solution { parameters: plain.clone(), ..here.clone() };
            stretch = level_stretch(section, &afresh, lead, &plain)?;
        }
        if let Some([near, far]) = stretch {
            let moves =
                |&i: &usize| space.change(i, &near.parameters, &far.parameters).abs() > UNDETERMINED_CHANGE;
            undetermined.extend(space.free().into_iter().filter(moves).map(|i| (i, Trend::Undetermined)));
            evidence.push(far);
            here = near;
        } else if on_trial.is_some() {
            continue;
        } else {
            let back = taken_back(section, &here, lead, &plain)?;
            let trends = trends(&space, &back.parameters, &here.parameters, lead, &plain);
            is_regular &= trends.len() == 1 && has_settled(&space, &back, &here, lead);
            running.extend(trends);
        }
        space.fix(lead, here.parameters[lead]);
        here = minimise(task.within(&space), &here.parameters, Budget::FULL)?;
        // A second term may have vanished too.
        if here.is_proper(&space) && !maybe_redundant.is_empty() {
            confirm_optimum(task.within(&space), &mut here, true)?;
        }
    }
    let moving = running.iter().chain(&undetermined).map(|trend| trend.0).collect();
    let is_level = running.is_empty() && !undetermined.is_empty();
    is_regular &= !running.is_empty() && here.is_proper(&space);
    let mut trends = if is_level { undetermined } else { running };
    trends.sort_by_key(|trend| trend.0);
    trends.dedup_by_key(|trend| trend.0);
    Ok(Ridge { trends, moving, is_level, is_regular, section: space, optimum: here, evidence })
}

/// A parameter that leads along a ridge from `solution`: one at the edge of the box, or one that can be moved
/// by an e-fold or a unit at no cost. The Hessian only says which to try first, since its flattest direction
/// can be rounding error. That can also keep a run from converging when nothing is left to move.
fn leading_parameter(task: Task, solution: &Solution) -> Result<Option<usize>> {
    let (space, p) = (task.space, &solution.parameters);
    if let Some(at_edge) = space.edges(p).next() {
        return Ok(Some(at_edge));
    }
    let Some(flattest) = solution.least_determined else { return Ok(None) };
    // Of the coefficients, which may be many, only the likeliest is tried.
    let vaguest = ill_determined(space, solution);
    let is_worth_trying = |i: usize| !space.dimension(i).is_coefficient() || Some(i) == vaguest;
    let others = inner_parameters(space, p).into_iter().filter(|&i| i != flattest && is_worth_trying(i));
    for position in std::iter::once(flattest).chain(others) {
        for value in [1.0, -1.0].map(|side| shifted(space, p, position, side)) {
            let is_inside = space.bounds(position).closed_end_at(value).is_none();
            if is_inside && held_at(task, solution, position, value)?.value < solution.value + SAME_RIDGE {
                return Ok(Some(position));
            }
        }
    }
    Ok(None)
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
    let ([lower, upper], dimension) = (space.bounds(position).ends(), space.dimension(position));
    let unit =
        space.unit(position, p) * if dimension.scaling == Scaling::Shape { REAL_SHAPE_STEP } else { 1.0 };
    let by_factors = |(pole, side): (f64, f64)| pole + (p[position] - pole) * (side * steps).exp();
    dimension.pole().map_or(p[position] + steps * unit, by_factors).clamp(lower, upper)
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

/// The best point with the parameter at `lead` taken part of the way back to its plain value.
fn taken_back(task: Task, solution: &Solution, lead: usize, plain: &[f64]) -> Result<Solution> {
    let distance = task.space.change(lead, &solution.parameters, plain);
    let steps = (TREND_PROBE * distance.abs()).max(1.0).copysign(distance);
    held_at(task, solution, lead, shifted(task.space, &solution.parameters, lead, steps))
}

/// How the parameters move from `back` to `p`, as the one at `lead` goes on to its limit.
fn trends(space: &Space, back: &[f64], p: &[f64], lead: usize, plain: &[f64]) -> Vec<(usize, Trend)> {
    let trend = |i: usize| {
        let (change, end) = (space.change(i, back, p), space.bounds(i).end_at(p[i]));
        let rises = end.map_or(change > 0.0, |end| end == 1);
        // Beside a singularity the run back is rough, and may take a parameter further out.
        let is_outward = change * space.change(i, plain, p) > 0.0;
        (i == lead || (change.abs() > TREND_CHANGE && end.is_none() && is_outward))
            .then_some((i, if rises { Trend::Rises } else { Trend::Falls }))
    };
    space.free().into_iter().filter_map(trend).collect()
}

/// Whether the objective at `here` has stopped changing with the parameter at `lead`, and curves in the
/// others as it did at `back`. It has not where the box cuts the way short, or where the limit has an edge on
/// an observation.
fn has_settled(space: &Space, back: &Solution, here: &Solution, lead: usize) -> bool {
    space.free().into_iter().all(|i| {
        let unit = if space.dimension(i).is_positive() { 1.0 } else { space.unit(i, &here.parameters) };
        if i == lead {
            return (here.jet.gradient[i] * unit).abs() < SAME_RIDGE;
        }
        let [before, now] = [back, here].map(|solution| solution.jet.hessian[(i, i)] * unit * unit);
        (before - now).abs() < SETTLED_CURVATURE * now.abs() + SAME_RIDGE
    })
}
