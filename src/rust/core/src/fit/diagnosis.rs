//! What kind of place each solution is, and what that says of the fit.

use super::information::Uncertainty;
use super::problem::Problem;
use crate::optimise::tuning::{REPORTED_MARGIN, TIE};
use crate::optimise::{
    closed_ends_reached, compass_search, survey_ridge, Budget, Candidate, Candidates, Solution, Space, Task,
    Trend,
};
use crate::runtime::Runtime;
use crate::{Error, Result};

/// The verdict on a fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// A proper optimum, and nothing better was found.
    Interior,
    /// The best value is finite, but at the end of a range or approached in a limit.
    Boundary,
    /// A spike on an observation passes every optimum, and is still growing at the edge of the box.
    Unbounded,
    /// The data cannot tell some parameters apart.
    Flat,
}

/// What kind of place a minimisation ended at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A strict optimum inside every range.
    Interior,
    /// A strict optimum with a parameter at a closed end of its range, or at the caller's bound.
    End,
    /// A point on the way to a limit.
    Limit,
    /// A point on a level ridge.
    Ridge,
    /// A point on the way to a spike on this observation.
    Spike(f64),
}

impl Kind {
    /// Whether it is an optimum, rather than a point on the way somewhere.
    pub fn is_optimum(self) -> bool {
        matches!(self, Self::Interior | Self::End)
    }

    /// Whether it is a spike.
    pub fn is_spike(self) -> bool {
        matches!(self, Self::Spike(_))
    }
}

/// A distinct place where minimisations ended.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// All the model's parameters.
    pub parameters: Vec<f64>,
    /// The estimator's statistic there, with no penalty; smaller is better.
    pub statistic: f64,
    /// The log-likelihood of the data there.
    pub log_likelihood: f64,
    /// The sum of the penalties there, which counts in the order of the optima.
    pub penalty: f64,
    /// What kind of place it is.
    pub kind: Kind,
    /// How many runs ended there.
    pub count: usize,
}

/// Which point to report when the best value is approached in a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    /// A point near the limit, or the closed end.
    Highest,
    /// The best optimum inside every range, if there is one.
    Interior,
}

/// The result of a fit.
#[derive(Clone, Debug)]
pub struct Fit {
    /// The verdict.
    pub diagnosis: Diagnosis,
    /// The distinct places where runs ended, best first. The verdict is about the first.
    pub optima: Vec<Optimum>,
    /// The position in `optima` of the estimate.
    pub chosen: usize,
    /// The parameters that the verdict concerns, by position.
    pub trends: Vec<(usize, Trend)>,
    /// The standard errors of the estimate. Only likelihood and spacings have any.
    pub uncertainty: Uncertainty,
}

impl Fit {
    /// The estimate.
    pub fn estimate(&self) -> &Optimum {
        &self.optima[self.chosen]
    }
}

type Place = (Kind, Candidate);

impl Problem<'_> {
    /// Searches the whole space, or minimises from `start` alone, and diagnoses the result.
    pub fn fit(&self, start: Option<&[f64]>, prefer: Prefer, runtime: &Runtime) -> Result<Fit> {
        if !self.estimator.takes_any_zero && self.has_zero() && !self.takes_zero() {
            return Err(Error::invalid("`data` has a 0, where this family's density is 0 or infinite"));
        }
        let objective = self.objective()?;
        let task = Task { objective: objective.as_ref(), space: &self.space, runtime };
        let mut found = self.candidates(task, start)?;
        if start.is_none() {
            self.scan_change_points(task, &mut found)?;
        }
        let Some(Candidate { solution: best, .. }) = found.0.first_mut() else {
            let place = if start.is_some() {
                "at `start`: leave it out to search globally"
            } else {
                "at any starting value"
            };
            return Err(Error::invalid(format!("the data have no finite likelihood or distance {place}")));
        };
        if self.start_maker.is_origin_out_of_reach(&best.parameters) && self.spike(task.space, best).is_none()
        {
            return Err(Error::invalid(
                "a covariate lies so far from 0 that the parameters at 0 are beyond the range of a double: subtract \
                 a typical value from it, as in I(year - 2000)",
            ));
        }
        let corner =
            if best.converged || !self.family().has_corners() { None } else { compass_search(task, best)? };
        let is_corner = corner.map(|corner| *best = corner).is_some();
        self.conclude(task, self.places(found), prefer, is_corner)
    }

    /// The kind of a solution, but for ridges, which take a survey to tell from limits.
    fn kind(&self, solution: &Solution) -> Kind {
        if let Some(end) = self.spike_on_end(&solution.parameters) {
            Kind::Spike(end)
        } else if !solution.is_proper(&self.space) {
            self.spike(&self.space, solution).map_or(Kind::Limit, Kind::Spike)
        } else if closed_ends_reached(&self.space, &solution.parameters).is_empty() {
            Kind::Interior
        } else {
            Kind::End
        }
    }

    /// The candidates that are worth reporting, each with its kind.
    fn places(&self, found: Candidates) -> Vec<Place> {
        let was_continued = |(rank, candidate): &(usize, Candidate)| {
            *rank == 0 || candidate.solution.iteration_limit >= Budget::LONG.iterations
        };
        let continued = found.0.into_iter().enumerate().filter(was_continued);
        let mut places: Vec<Place> =
            continued.map(|(_, candidate)| (self.kind(&candidate.solution), candidate)).collect();
        // Where every sample has a spike, one says nothing of this sample.
        if self.family().always_has_spikes() && places.iter().any(|place| place.0.is_optimum()) {
            places.retain(|place| !place.0.is_spike());
        }
        // A point on the way to an optimum, or to a closed end, may edge past it by rounding error.
        let best = places[0].1.solution.value;
        let first_optimum = places.iter().position(|place| place.0.is_optimum());
        let bar = first_optimum.map_or(best + REPORTED_MARGIN, |first| places[first].1.solution.value);
        if let Some(tied) = first_optimum.filter(|_| bar < best + TIE) {
            places.drain(..tied);
        }
        // Behind the best optimum, or far behind the best of all, a point on the way somewhere says nothing.
        places.retain(|(kind, candidate)| kind.is_optimum() || candidate.solution.value <= bar);
        places
    }

    /// Finds what moves along the ridge that the best place is on. If that is level, the places on it are put
    /// first. Gives the standard errors of what does not move, where those mean something: on a level ridge,
    /// near a regular limit, and for a regression near any, since an effect can be well determined while a
    /// shape or one level is not.
    fn survey(
        &self,
        task: Task,
        places: &mut Vec<Place>,
        trends: &mut Vec<(usize, Trend)>,
    ) -> Result<Option<Uncertainty>> {
        let (kind, count, best) = (places[0].0, places[0].1.count, places[0].1.solution.value);
        // The last are tried first, so that a mixture's weights are, and a term's shape before its factor.
        let mut maybe_redundant = Vec::new();
        if kind == Kind::Limit && self.may_have_redundant_parameters() {
            maybe_redundant.extend((0..self.family().parameters().len()).rev());
        }
        let ordinary = |space: &Space| self.start_maker.ordinary(space);
        let ridge = survey_ridge(task, &places[0].1.solution, &maybe_redundant, ordinary)?;
        // A spike's location runs to its observation, however many of its own widths that takes.
        let is_location =
            |i: usize| self.family().parameters().get(i).is_some_and(|parameter| parameter.unit.is_some());
        trends.extend(ridge.trends.into_iter().filter(|trend| !(kind.is_spike() && is_location(trend.0))));
        if kind != Kind::Limit {
            return Ok(None);
        }
        let solution = ridge.optimum;
        let uncertainty = (ridge.is_level || ridge.is_regular || self.sample().is_none()).then(|| {
            let hidden: Vec<usize> = trends.iter().map(|trend| trend.0).chain(ridge.moving).collect();
            Uncertainty::at(&ridge.section, &solution.parameters, &solution.jet.hessian, &hidden)
        });
        if ridge.is_level {
            places.retain(|place| place.1.solution.value > best + TIE);
            let evidence = ridge.evidence.into_iter().map(|solution| Candidate { solution, count: 0 });
            let on_ridge = std::iter::once(Candidate { solution, count }).chain(evidence);
            places.splice(..0, on_ridge.map(|candidate| (Kind::Ridge, candidate)));
        } else if !ridge.evidence.is_empty() {
            // The survey moved along a level direction, and the trends are those of where it ended.
            places[0].1.solution = solution;
        }
        Ok(uncertainty)
    }

    /// `is_corner` tells that the best place is a corner, where no parameter is on its way anywhere.
    fn conclude(&self, task: Task, mut places: Vec<Place>, prefer: Prefer, is_corner: bool) -> Result<Fit> {
        let mut trends = closed_ends_reached(task.space, &places[0].1.solution.parameters);
        let is_at_rest = places[0].0.is_optimum() || (is_corner && places[0].0 == Kind::Limit);
        let along_ridge = if is_at_rest { None } else { self.survey(task, &mut places, &mut trends)? };
        let first = |wanted: fn(Kind) -> bool| places.iter().position(|place| wanted(place.0));
        let interior = first(|kind| kind == Kind::Interior).filter(|_| prefer == Prefer::Interior);
        let (diagnosis, chosen) = match places[0].0 {
            Kind::Interior => (Diagnosis::Interior, None),
            Kind::Ridge => (Diagnosis::Flat, None),
            Kind::End | Kind::Limit => (Diagnosis::Boundary, interior),
            Kind::Spike(_) => (Diagnosis::Unbounded, interior.or(first(Kind::is_optimum))),
        };
        let chosen = chosen.unwrap_or(0);

        let (kind, p) = (places[chosen].0, &places[chosen].1.solution.parameters);
        let uncertainty = match along_ridge {
            _ if !self.estimator.is_efficient => Uncertainty::unknown(p.len()),
            _ if kind.is_optimum() => Uncertainty::at(task.space, p, &task.jet(p)?.hessian, &[]),
            along_ridge => along_ridge.unwrap_or_else(|| Uncertainty::unknown(p.len())),
        };
        let describe = |(kind, Candidate { solution, count }): Place| {
            let log_likelihood = self.log_likelihood(&solution.parameters, task.runtime)?;
            let penalty = self.penalty(&solution.parameters);
            let statistic = if self.estimator.is_likelihood() {
                -log_likelihood
            } else {
                task.objective.statistic(solution.value - penalty)
            };
            Ok(Optimum { parameters: solution.parameters, statistic, log_likelihood, penalty, kind, count })
        };
        let optima = places.into_iter().map(describe).collect::<Result<_>>()?;
        Ok(Fit { diagnosis, optima, chosen, trends, uncertainty })
    }
}
