//! Profile intervals for predictions: the least and the greatest value among the parameters that fit well
//! enough.

use super::profile::Profile;
use crate::math::jet::Jet;
use crate::math::jets::Order;
use crate::model::Link;
use crate::optimise::profile::{
    band, extreme_from, intervals, Departure, End, Functional, ProfileScale, Profiler,
};
use crate::optimise::tuning::{LEAST_CUTOFF, LEAST_PENALTY};
use crate::predict::{Contrast, Measure, Point, Prediction, ScoreScale};
use crate::runtime::Runtime;
use crate::Result;
use std::ops::Range;

/// The coordinate of a logarithm reaches to sinh(8) = 1490, which is beyond that of any double.
const LOG_REACH: f64 = 8.0;
/// Any other reaches to 1e12 of its units.
const PLAIN_REACH: f64 = 30.0;
/// A prediction that has moved by this factor, or this many units, from the estimate's has no bound.
const RUN_OFF: f64 = 1e8;
/// A fifth of the range of the data is about their standard deviation.
const DEVIATIONS_IN_RANGE: f64 = 5.0;
/// A mean that is this many times the size of the data, at the edge of the box, is finite only because the
/// box stops the way to a limit that has none.
const BOXED_MEAN: f64 = 1e3;
/// The parameters at every end fit well enough, so each interval covers what those of this many neighbours
/// give.
const NEIGHBOURS: usize = 32;
/// A curve is followed afresh from the best known point this many times, in case the extreme has changed
/// arms.
const RUNS_IN_CURVE: usize = 16;
/// The late part of a survival curve is bounded at the times by which these shares of the failures are left.
const LATE_FAILURES: [f64; 6] = [0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-6];

/// The intervals of some predictions.
pub struct Intervals {
    /// The lower and the upper end of each.
    pub ends: Vec<[f64; 2]>,
    /// The worst that a profile met on its way.
    pub departure: Departure,
}

/// The score of one prediction.
pub(super) struct Score<'a> {
    prediction: &'a Prediction<'a>,
    point: Point,
    /// Its value where the profile starts.
    start: f64,
    scale: ProfileScale,
}

impl Functional for Score<'_> {
    fn jet(&self, p: &[f64]) -> Jet {
        self.prediction.jet(self.point, p)
    }

    fn scale(&self) -> ProfileScale {
        self.scale
    }

    fn has_run_off(&self, p: &[f64]) -> bool {
        let score = self.jet(p).value;
        match self.prediction.scales(&[self.point])[0] {
            ScoreScale::Link(Link::Identity) => (score - self.start).abs() > RUN_OFF * self.scale.unit,
            _ => (score - self.start).abs().min((score - self.scale.origin).abs()) > RUN_OFF.ln().floor(),
        }
    }
}

impl Profile<'_> {
    /// The interval at each of `points`, which should be in order along their curves.
    pub fn predictions(
        &self,
        prediction: &Prediction,
        points: &[Point],
        runtime: &Runtime,
    ) -> Result<Intervals> {
        let cutoffs = self.cutoffs(points.len())?;
        self.with_profiler(runtime, |profiler| {
            let outward: Vec<_> = cutoffs.iter().map(|pair| pair.map(|x| x.max(LEAST_CUTOFF))).collect();
            let mut found = self.outward_intervals(profiler, prediction, points, &outward)?;
            // An end that lies beyond the estimate is the other end of another interval.
            for side in 0..2 {
                let crossed: Vec<usize> = (0..points.len()).filter(|&i| cutoffs[i][side] < 0.0).collect();
                let (points, inward): (Vec<Point>, Vec<[f64; 2]>) =
                    crossed.iter().map(|&i| (points[i], [LEAST_CUTOFF.max(-cutoffs[i][side]); 2])).unzip();
                let others = self.outward_intervals(profiler, prediction, &points, &inward)?.ends;
                crossed.into_iter().zip(others).for_each(|(i, other)| found.ends[i][side] = other[1 - side]);
            }
            Ok(found)
        })
    }

    /// The same for `cutoffs` that are all positive.
    fn outward_intervals(
        &self,
        profiler: &Profiler,
        prediction: &Prediction,
        points: &[Point],
        cutoffs: &[[f64; 2]],
    ) -> Result<Intervals> {
        let ends = self.prediction_ends(profiler, prediction, points, cutoffs)?;
        let mut intervals = Vec::new();
        let neighbours = points.chunks(NEIGHBOURS).zip(cutoffs.chunks(NEIGHBOURS));
        for ((points, cutoffs), ends) in neighbours.zip(ends.chunks(2 * NEIGHBOURS)) {
            let parameters: Vec<f64> = ends.iter().flat_map(|end| &end.parameters).copied().collect();
            let values =
                prediction.answers(points, &parameters, Order::Value, None, profiler.task.runtime)?.values;
            intervals.extend(prediction.ranges(points).into_iter().enumerate().map(|(i, range)| {
                let extreme = |side: usize| {
                    let reached = values.iter().skip(i).step_by(points.len()).zip(cutoffs.as_flattened());
                    let allowed = reached.filter(|pair| *pair.1 <= cutoffs[i][side]).map(|pair| *pair.0);
                    allowed.fold(f64::NAN, [f64::min, f64::max][side])
                };
                [0, 1].map(|side| if ends[2 * i + side].open { range[side] } else { extreme(side) })
            }));
        }
        let departure = ends.iter().map(|end| end.departure).max().unwrap_or(Departure::None);
        Ok(Intervals { ends: intervals, departure })
    }

    /// The lower and the upper end at each point, by turns.
    fn prediction_ends(
        &self,
        profiler: &Profiler,
        prediction: &Prediction,
        points: &[Point],
        cutoffs: &[[f64; 2]],
    ) -> Result<Vec<End>> {
        let curvatures = profiler.task.jet(&self.estimate)?;
        let score = |&point: &Point| self.score(prediction, point, &self.estimate, &curvatures);
        let scores: Vec<Score> = points.iter().map(score).collect();
        let is_finite: Vec<bool> = scores.iter().map(|score| score.start.is_finite()).collect();
        let (finite, infinite): (Vec<Score>, Vec<Score>) =
            scores.into_iter().partition(|score| score.start.is_finite());

        let [of_infinite, of_finite] = [false, true].map(|kind| {
            cutoffs
                .iter()
                .zip(&is_finite)
                .filter(|pair| *pair.1 == kind)
                .map(|pair| *pair.0)
                .collect::<Vec<_>>()
        });

        let mut climbed = if finite.is_empty() {
            Vec::new()
        } else {
            band(profiler, &finite, &runs(&finite), &self.others, &of_finite)?
        };
        let boxed = (BOXED_MEAN * self.problem.start_maker.guess.rough_cdf.size()).ln();
        for (end, score) in climbed.iter_mut().skip(1).step_by(2).zip(&finite) {
            end.open |= is_log_mean(score)
                && profiler.is_near_edge(&end.parameters)
                && score.jet(&end.parameters).value > score.start.max(boxed);
        }
        let mut from_seeds = Vec::new();
        // Only the end that is away from the infinite estimate is sought.
        let cutoffs =
            infinite.iter().zip(of_infinite).map(|(score, pair)| pair[usize::from(score.start < 0.0)]);
        let infinite: Vec<(&Score, f64)> = infinite.iter().zip(cutoffs).collect();
        for scores in infinite.chunk_by(|a, b| (a.0.point.subject, a.1) == (b.0.point.subject, b.1)) {
            let profiler = &Profiler { cutoff: scores[0].1, ..*profiler };
            let seeds = self.seeds_for_infinite(profiler, prediction, scores[0].0.point, &curvatures)?;
            for (score, _) in scores {
                from_seeds.extend(self.ends_of_infinite(profiler, score, &seeds, &curvatures)?);
            }
        }
        let mut both = [from_seeds.into_iter(), climbed.into_iter()];
        let pair = |is_finite: bool| both[usize::from(is_finite)].by_ref().take(2).collect::<Vec<_>>();
        Ok(is_finite.into_iter().flat_map(pair).collect())
    }

    /// No climb can start from a score that is infinite, as where a quantile is beyond those who ever fail.
    /// These are parameters that may make it finite: those at the ends of each parameter's interval, and
    /// those that bound the late part of the survival curve of the `point`'s subject.
    fn seeds_for_infinite(
        &self,
        profiler: &Profiler,
        prediction: &Prediction,
        point: Point,
        curvatures: &Jet,
    ) -> Result<Vec<Vec<f64>>> {
        let values = |name: &str, at: &[f64]| -> Result<Vec<f64>> {
            let points: Vec<Point> = at.iter().map(|&at| Point { at, ..point }).collect();
            Ok(prediction
                .asking(name)?
                .answers(&points, &self.estimate, Order::Value, None, profiler.task.runtime)?
                .values)
        };
        let mut ends = intervals(profiler, &profiler.task.space.free(), &self.others, false)?;
        let failing = values("cdf", &[f64::INFINITY])?[0];
        if failing < 1.0 {
            let hazard = prediction.asking("cumhaz")?;
            let late = values("quantile", &LATE_FAILURES.map(|left| failing * (1.0 - left)))?;
            let score = |at: f64| self.score(&hazard, Point { at, ..point }, &self.estimate, curvatures);
            let scores: Vec<Score> =
                late.into_iter().chain([f64::INFINITY]).map(score).filter(|s| s.start.is_finite()).collect();
            let cutoffs = vec![[profiler.cutoff; 2]; scores.len()];
            ends.extend(band(profiler, &scores, &runs(&scores), &self.others, &cutoffs)?);
        }
        let sound = ends.into_iter().filter(|end| end.departure == Departure::None);
        Ok(sound.map(|end| end.parameters).collect())
    }

    /// One end of such a score is the estimate. The other is followed from the seed that goes furthest.
    fn ends_of_infinite(
        &self,
        profiler: &Profiler,
        score: &Score,
        seeds: &[Vec<f64>],
        curvatures: &Jet,
    ) -> Result<[End; 2]> {
        let at = |p: &[f64]| End { parameters: p.to_vec(), open: false, departure: Departure::None };
        let (mut ends, side) = ([at(&self.estimate), at(&self.estimate)], usize::from(score.start < 0.0));
        let reach = |seed: &[f64]| score.jet(seed).value * [-1.0, 1.0][side];
        let reached = seeds.iter().map(|seed| (reach(seed), seed)).filter(|pair| pair.0 > f64::NEG_INFINITY);
        if let Some((reach, seed)) = reached.max_by(|a, b| a.0.total_cmp(&b.0)) {
            let from_seed = self.score(score.prediction, score.point, seed, curvatures);
            ends[side] =
                if reach.is_finite() { extreme_from(profiler, &from_seed, seed, side)? } else { at(seed) };
        }
        Ok(ends)
    }

    /// The score of a prediction whose profile starts at `p`. `curvatures` is the objective at the estimate.
    pub(super) fn score<'a>(
        &self,
        prediction: &'a Prediction,
        point: Point,
        p: &[f64],
        curvatures: &Jet,
    ) -> Score<'a> {
        let (data, jet) = (&self.problem.start_maker.guess.rough_cdf, prediction.jet(point, p));
        // Each failure adds about 1 to the curvature in these units.
        let ([first, last], information) = (data.ends, data.failures.max(LEAST_PENALTY));
        let is_contrast = prediction.question.contrast != Contrast::None;
        let measure = if is_contrast { Measure::Other } else { prediction.question.kind.measure };
        let (origin, unit, reach) = match (measure, prediction.scales(&[point])[0]) {
            (Measure::Other, _) => {
                // Its standard error if the parameters were independent, which needs no inverse of the
                // Hessian.
                let variance = |i: usize| jet.gradient[i].powi(2) / curvatures.hessian[(i, i)].abs();
                let variances = self.problem.space.free().into_iter().map(variance).filter(|v| v.is_finite());
                let unit = (information * variances.sum::<f64>()).sqrt();
                (jet.value, if unit.is_normal() { unit } else { 1.0 }, PLAIN_REACH)
            }
            (Measure::Risk | Measure::Incidence, _) => (0.0, 1.0, LOG_REACH),
            (Measure::Rate, _) => (-data.span().ln(), 1.0, LOG_REACH),
            (_, ScoreScale::Link(Link::Identity)) => {
                (jet.value, data.span() / DEVIATIONS_IN_RANGE, PLAIN_REACH)
            }
            (Measure::Quantile, _) => {
                let logs = if first > 0.0 { last.ln() - first.ln() } else { DEVIATIONS_IN_RANGE };
                (jet.value.clamp(-700.0, 700.0), logs / DEVIATIONS_IN_RANGE, PLAIN_REACH)
            }
            (Measure::Mean, ScoreScale::Link(Link::Logit(..))) => (jet.value, 1.0, LOG_REACH),
            // The estimate's mean may be astronomical where others that fit nearly as well are ordinary.
            (Measure::Mean, _) => (jet.value.min(data.span().ln() + 3.0), 1.0, LOG_REACH),
        };
        Score {
            prediction,
            point,
            start: jet.value,
            scale: ProfileScale { origin, unit, reach, information },
        }
    }
}

/// The stretches along which one end leads to the next. On a short curve, each point is by itself.
fn runs(scores: &[Score]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for curve in scores.chunk_by(|a, b| (a.point.subject, a.point.given) == (b.point.subject, b.point.given))
    {
        let (first, length) = (runs.last().map_or(0, |run| run.end), curve.len().div_ceil(RUNS_IN_CURVE));
        runs.extend((0..curve.len()).step_by(length).map(|i| first + i..first + curve.len().min(i + length)));
    }
    runs
}

/// Whether it is the log of a mean that has no upper limit.
fn is_log_mean(Score { prediction, point, .. }: &Score) -> bool {
    prediction.question.kind.measure == Measure::Mean
        && prediction.question.contrast == Contrast::None
        && matches!(prediction.scales(&[*point])[0], ScoreScale::Link(Link::Log(_)))
}
