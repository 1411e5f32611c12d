//! Following a path outward until the deviance reaches the cutoff.

use super::path::Path;
use super::point::{Departure, ProfilePoint, Profiler};
use crate::optimise::tuning::{
    BASIN_CHANGES, COLLAPSED_BRACKET, END_TOLERANCES, OTHER_BASIN, PROFILE_POINTS, PROFILE_RETRIES, STEP_CUT,
    STEP_CUTS, STEP_GROWTH,
};
use crate::Result;

/// From a neighbour's end, the secant method takes about three steps. After this many it is given up.
const SECANT_STEPS: usize = 6;

/// One end of an interval.
#[derive(Clone, Debug)]
pub struct End {
    /// The parameters there, or where the profile was last followed.
    pub parameters: Vec<f64>,
    /// Whether the objective leaves this side unbounded, so that the end is that of the range.
    pub open: bool,
    /// What was met on the way.
    pub departure: Departure,
}

impl From<LastPoint> for End {
    fn from(end: LastPoint) -> Self {
        Self { parameters: end.point.parameters, open: end.open, departure: end.departure }
    }
}

/// Where a profile stopped.
#[derive(Clone)]
pub(super) struct LastPoint {
    pub point: ProfilePoint,
    /// Whether it came to the end of the path with the deviance still below the cutoff.
    pub open: bool,
    /// The worst that was met on the way.
    pub departure: Departure,
}

/// Follows a path, downward (`side` 0) or upward (1).
pub(super) struct Tracer<'a> {
    pub profiler: &'a Profiler<'a>,
    pub path: &'a dyn Path,
    pub side: usize,
}

impl Tracer<'_> {
    /// How far `to` is beyond `from`.
    fn beyond(&self, to: f64, from: f64) -> f64 {
        [from - to, to - from][self.side]
    }

    fn is_inside(&self, point: &ProfilePoint) -> bool {
        point.root < self.profiler.cutoff
    }

    /// Whether a point is inside or at the end.
    fn is_allowed(&self, point: &ProfilePoint) -> bool {
        point.root < self.profiler.cutoff + END_TOLERANCES[1]
    }

    /// The outermost end that can be reached from the estimate or from `seeds`, in any basin that
    /// they or, with `search`, a global search lead to. Seeds are points that fit about as well as an
    /// end, or better.
    pub fn end(&self, seeds: &[Vec<f64>], search: bool) -> Result<LastPoint> {
        let origin = self.point_at(self.profiler.estimate)?;
        let mut end = self.bracket(origin.clone(), None)?;
        for (rank, seed) in self.furthest_first(seeds).into_iter().enumerate() {
            // A minimisation can stick, on a kink or a plateau, where one from elsewhere would not.
            let retry = rank < PROFILE_RETRIES && !self.profiler.is_at_cutoff(&end.point);
            if !end.open && (retry || self.beyond(self.path.coordinate(seed), self.reached(&end)) > 0.0) {
                end = self.further(self.end_from(seed)?, end);
            }
        }
        for _ in 0..BASIN_CHANGES {
            let Some(better) = self.better_basin(&end, seeds, search)? else { break };
            let other = if self.is_inside(&better) {
                self.bracket(better, None)?
            } else {
                self.bracket(origin.clone(), Some(better))?
            };
            let before = self.reached(&end);
            end = self.further(other, end);
            if self.reached(&end) == before {
                break;
            }
        }
        Ok(end)
    }

    /// The end of the basin that holds `seed`.
    pub fn end_from(&self, seed: &[f64]) -> Result<LastPoint> {
        let origin = self.point_at(self.profiler.estimate)?;
        let seed = self.point_at(seed)?;
        let [first, last] = self.path.limits();
        let t = (seed.t + self.path.lead(seed.t - origin.t, seed.root)).max(first).min(last);
        let point = self.path.visit(t, &[&seed.parameters])?;
        // Minimising may lose ground, and the seed is then kept. Points in other basins are compared with it
        // at the t that holds it.
        let seed = ProfilePoint { t, total: if t == seed.t { seed.total } else { point.total }, ..seed };
        let end = if self.is_inside(&point) {
            self.bracket(point, None)?
        } else {
            self.bracket(origin, Some(point))?
        };
        if !self.is_allowed(&seed) {
            return Ok(end);
        }
        Ok(self.further(LastPoint { point: seed, open: false, departure: Departure::None }, end))
    }

    /// The same from the `end` of a path that is nearly this one. The secant method then needs no bracket.
    pub fn end_beside(&self, end: &LastPoint) -> Result<LastPoint> {
        let (cutoff, seed) = (self.profiler.cutoff, &end.point.parameters);
        let (origin, reached) = (self.path.coordinate(self.profiler.estimate), self.path.coordinate(seed));
        let [first, last] = self.path.limits();
        if end.open && self.is_allowed(&end.point) && self.path.is_exhausted(seed) {
            return Ok(end.clone());
        }
        let mut t = (reached + self.path.lead(reached - origin, cutoff)).clamp(first, last);
        let (mut before, mut start) = ([origin, 0.0], seed.clone());
        for _ in (0..SECANT_STEPS).filter(|_| !end.open) {
            if !(first..=last).contains(&t) {
                break;
            }
            let point = self.path.visit(t, &[&start])?;
            if point.departure > Departure::None {
                break;
            }
            if (point.root - cutoff).abs() < END_TOLERANCES[usize::from(!point.converged)] {
                return Ok(LastPoint { point, open: false, departure: Departure::None });
            }
            let next = t + (cutoff - point.root) * (t - before[0]) / (point.root - before[1]);
            (before, t, start) = ([t, point.root], next, point.parameters);
        }
        self.end_from(seed)
    }

    /// The seeds, in order of how far out they are. Those with no coordinate come last.
    pub fn furthest_first<'s>(&self, seeds: &'s [Vec<f64>]) -> Vec<&'s [f64]> {
        let reach = |seed: &[f64]| self.beyond(self.path.coordinate(seed), 0.0).max(f64::NEG_INFINITY);
        let mut ranked: Vec<(f64, &[f64])> = seeds.iter().map(|seed| (reach(seed), &seed[..])).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, seed)| seed).collect()
    }

    fn point_at(&self, p: &[f64]) -> Result<ProfilePoint> {
        self.profiler.point_at(self.path.coordinate(p), p)
    }

    fn reached(&self, end: &LastPoint) -> f64 {
        self.path.coordinate(&end.point.parameters)
    }

    fn further(&self, new: LastPoint, old: LastPoint) -> LastPoint {
        let reached = self.reached(&old);
        if reached.is_nan() || (!old.open && self.beyond(self.reached(&new), reached) > 0.0) {
            LastPoint { departure: new.departure.max(old.departure), ..new }
        } else {
            old
        }
    }

    /// The best point at an end's t in another basin, if it beats the end's own and is no singularity.
    fn better_basin(
        &self,
        end: &LastPoint,
        seeds: &[Vec<f64>],
        search: bool,
    ) -> Result<Option<ProfilePoint>> {
        if end.open {
            return Ok(None);
        }
        let found = if search { self.path.search(end.point.t)? } else { Vec::new() };
        let mut best: Option<ProfilePoint> = None;
        for start in seeds.iter().chain(&found) {
            let point = self.path.visit(end.point.t, &[start])?;
            let bar = best.as_ref().map_or(end.point.total - OTHER_BASIN, |best| best.total);
            let allowed = if self.profiler.global { Departure::Better } else { Departure::None };
            if point.total < bar && point.departure <= allowed {
                best = Some(point);
            }
        }
        Ok(best)
    }

    /// Steps outward from `inside` until a point is outside, then closes in between the two by the secant
    /// method, safeguarded by bisection.
    fn bracket(&self, mut inside: ProfilePoint, mut outside: Option<ProfilePoint>) -> Result<LastPoint> {
        let (cutoff, limit) = (self.profiler.cutoff, self.path.limits()[self.side]);
        let (mut step, mut departure, mut cuts) = (self.path.first_step(), Departure::None, 0);
        let mut recent = [inside.clone(), outside.clone().unwrap_or_else(|| inside.clone())];
        let mut widths = [f64::INFINITY; 2];
        for _ in 0..PROFILE_POINTS {
            let [older, newer] = &recent;
            let secant = newer.t + (cutoff - newer.root) * (newer.t - older.t) / (newer.root - older.root);
            let ahead = self.beyond(secant, inside.t);
            let width = outside.as_ref().map(|outside| self.beyond(outside.t, inside.t));
            let room = self.beyond(limit, inside.t);
            // A bracket this narrow holds a jump, or an outer end that was reached from too poor a start.
            let collapsed = width.is_some_and(|width| width < COLLAPSED_BRACKET * self.path.first_step());
            let distance = match width {
                None if room > 0.0 => if ahead > 0.0 { ahead.min(step) } else { step }.min(room),
                None => {
                    let open = self.path.is_exhausted(&inside.parameters);
                    return Ok(LastPoint { point: inside, open, departure });
                }
                Some(width) if collapsed => width,
                Some(width) if ahead > 0.0 && ahead < width && width < 0.5 * widths[0] => ahead,
                Some(width) => 0.5 * width,
            };
            widths = [widths[1], width.unwrap_or(f64::INFINITY)];
            let t = if distance == room { limit } else { inside.t + [-distance, distance][self.side] };
            let guess = self.profiler.extrapolated(older, newer, t);
            let mut starts = vec![&inside.parameters[..], &guess];
            starts.extend(outside.as_ref().map(|outside| &outside.parameters[..]));
            let point = self.path.visit(t, &starts)?;

            // A long step may have jumped the barrier that keeps a singularity apart from the estimate.
            if point.departure > departure && outside.is_none() && cuts < STEP_CUTS {
                (step, cuts) = (STEP_CUT * distance, cuts + 1);
                continue;
            }
            if (point.root - cutoff).abs() < END_TOLERANCES[usize::from(!point.converged)] {
                return Ok(LastPoint { point, open: false, departure });
            }
            if self.is_inside(&point) {
                // After an outer end proves false, the steps start short again.
                step = if collapsed { self.path.first_step() } else { step.min(distance) * STEP_GROWTH };
                outside = outside.filter(|_| !collapsed);
                (departure, inside) = (departure.max(point.departure), point.clone());
            } else if collapsed {
                break;
            } else if point.root > 2.0 * cutoff && distance > self.path.first_step() && width.is_none() {
                // So large a rise after a long step says more of the start than of the profile.
                step = STEP_CUT * distance;
                continue;
            } else {
                outside = Some(point.clone());
            }
            recent = [newer.clone(), point];
        }
        Ok(LastPoint { point: inside, open: false, departure })
    }
}
