//! What the optimiser is told of a model: its coordinates, and where to start.
//!
//! Shapes are scattered, and the baseline is placed on the data for each. With covariates, the cdf that is
//! placed, and that gives the invariants, is the mean row's. That has the effect of centring them while the
//! parameters stay at x = 0.

use super::collinearity::collinear_coefficients;
use super::rough_cdf::RoughCdf;
use crate::family::{CdfPoint, Effect, Quantity, Role};
use crate::math::jet::Jet;
use crate::model::{Model, Row, Summary};
use crate::optimise::tuning::{
    COLLINEAR_INFLATION, DISTANT_ORIGIN, FALLBACK_HEIGHTS, FALLBACK_RISES, FURTHEST_ORIGIN, HUGE_SHAPE,
    MODERATE_CHANCE, NULL_START_PERIOD, PLACING_SHARES, REAL_SCATTER, SCATTER_WIDTHS, SPIKE_OTHER_SHAPES,
    SPIKE_SHAPES, STEEP_END, THRESHOLD_DISTANCE, WINDOW_SHARES,
};
use crate::optimise::{Collinear, Dimension, Geometry, Reparameterisation, Scaling, Space, Starts};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::sync::Arc;

/// Any fixed number would do: it makes every fit repeatable.
const SEED: u64 = 1825;

/// Coefficients to start from, and the mean row's rough cdf if they are right.
#[derive(Clone)]
pub(super) struct Guess {
    pub coefficients: Vec<f64>,
    pub rough_cdf: RoughCdf,
}

/// A column of a design matrix.
struct Covariate {
    predictor: usize,
    /// That of [`Summary::spread`].
    spread: f64,
    /// The size of its mean, in spreads.
    distance: f64,
}

/// Makes a model's starts and coordinates from the rough cdf of its data.
pub(super) struct StartMaker {
    row: Row,
    /// The cdf whose logits are the invariants, and where they are taken. A cure fraction is left out, since
    /// with it the cdf ends level.
    invariant_cdf: (Row, [f64; 2]),
    /// The position of a threshold that must stay below the first failure.
    threshold: Option<usize>,
    covariates: Vec<Covariate>,
    collinear: Option<Collinear>,
    /// The best guess.
    pub guess: Guess,
    /// The guess with every coefficient 0, if that is another.
    pub null: Option<Guess>,
}

impl Covariate {
    fn new(predictor: usize, column: &[f64]) -> Self {
        let summary = Summary::of(column);
        Self { predictor, spread: summary.spread(), distance: summary.mean.abs() / summary.spread() }
    }
}

/// The position of the parameter that is the lower end of the support in every row, if there is one.
pub(crate) fn shared_threshold(model: &Model) -> Option<usize> {
    let family = model.family();
    let [position] = family.thresholds()[..] else { return None };
    let mut p: Vec<f64> =
        family.parameters().iter().map(|parameter| parameter.start.unwrap_or(0.5)).collect();
    p[position] = 0.0;
    let is_shared = (0..model.predictors().len()).all(|m| model.target(m) != position)
        && model.effect() != Some(Effect::Exposure);
    (is_shared && family.support_at(&p)[0] == 0.0).then_some(position)
}

/// Whether the parameter at `position`, which is a time, is the same time in every row.
pub(super) fn is_shared_time(model: &Model, position: usize) -> bool {
    (0..model.predictors().len()).all(|m| model.target(m) != position)
        && !model.effect().is_some_and(Effect::acts_on_time)
}

impl StartMaker {
    pub fn new(model: &Model, guess: Guess, null: Option<Guess>) -> Arc<Self> {
        let (row, mut covariates) = (Row::mean(model), Vec::new());
        for (m, predictor) in model.predictors().iter().enumerate() {
            covariates.extend(predictor.columns().map(|column| Covariate::new(m, column)));
        }
        let (RoughCdf { mut ends, last_failure, .. }, has_cure) =
            (&guess.rough_cdf, !model.family().cure_fractions().is_empty());
        ends[1] = if has_cure { *last_failure } else { ends[1] };
        Arc::new(Self {
            invariant_cdf: (row.uncured(), ends),
            threshold: shared_threshold(model),
            row,
            covariates,
            collinear: collinear_coefficients(model, COLLINEAR_INFLATION),
            guess,
            null,
        })
    }

    /// The model of the mean row.
    pub fn model(&self) -> &Model<'static> {
        self.row.model()
    }

    /// The space in which every parameter is free.
    pub fn space(self: &Arc<Self>) -> Space {
        let model = self.model();
        let has_distant_origin = |i: usize| {
            self.covariates.iter().any(|covariate| {
                model.target(covariate.predictor) == i && covariate.distance > DISTANT_ORIGIN
            })
        };
        let (placed, rough_cdf) = (model.family().placed_parameters(), &self.null().rough_cdf);
        let of_family = model.family().parameters().iter().enumerate().map(|(i, parameter)| Dimension {
            range: [
                parameter.range.lower,
                if self.threshold == Some(i) { rough_cdf.first_failed } else { parameter.range.upper },
            ],
            closed: [parameter.range.lower_closed, parameter.range.upper_closed],
            scaling: match parameter.role {
                _ if self.threshold == Some(i) => Scaling::Threshold { span: rough_cdf.span() },
                Role::Shape if !has_distant_origin(i) => Scaling::Shape,
                Role::AddedRate => Scaling::Rate,
                Role::Shape | Role::Scale | Role::Location => Scaling::Scale,
            },
            neutral: parameter.neutral,
            is_scattered: !placed.contains(&i),
        });
        let coefficients = self.covariates.iter().map(|covariate| Dimension {
            range: [f64::NEG_INFINITY, f64::INFINITY],
            closed: [false; 2],
            scaling: Scaling::Coefficient { inflation: covariate.distance.hypot(1.0) },
            neutral: None,
            is_scattered: false,
        });
        let mut space =
            Space::new(of_family.chain(coefficients).collect(), Arc::clone(self) as Arc<dyn Geometry>);
        let allowed = [[f64::NEG_INFINITY, rough_cdf.first_failed], [rough_cdf.last_reached, f64::INFINITY]];
        for (end, [lower, upper]) in model.family().end_parameters().into_iter().zip(allowed) {
            // If that leaves it no value, the data have no likelihood, and the search will say so.
            let _ = end
                .filter(|&position| is_shared_time(model, position))
                .map(|position| space.restrict(position, lower, upper));
        }
        space
    }

    /// The guess with every coefficient 0.
    fn null(&self) -> &Guess {
        self.null.as_ref().unwrap_or(&self.guess)
    }

    /// The guess that most starts are made from. A baseline that cannot be placed has starting values of its
    /// own, which suit the data only while the coefficients are 0.
    fn usual(&self) -> &Guess {
        match &self.null {
            Some(null) if self.model().family().placed_parameters().is_empty() => null,
            _ => &self.guess,
        }
    }

    /// The plain start with every coefficient 0, from which the way to a limit is measured.
    pub fn ordinary(&self, space: &Space) -> Vec<f64> {
        self.start(space, self.null(), |_| 0.0, self.null().rough_cdf.quartiles())
    }

    /// The start whose parameters are `offset` e-folds from their usual values, placed on `points`.
    fn start(
        &self,
        space: &Space,
        guess: &Guess,
        offset: impl Fn(usize) -> f64,
        points: [CdfPoint; 2],
    ) -> Vec<f64> {
        let size = self.model().family_size();
        let mut p = [&vec![0.0; size][..], &guess.coefficients].concat();
        for i in 0..size {
            p[i] = self.offset(space, &p, i, offset(i));
        }
        self.place(space, p, points)
    }

    fn place(&self, space: &Space, mut p: Vec<f64>, points: [CdfPoint; 2]) -> Vec<f64> {
        space.confine(&mut p);
        self.row.place(&points, &mut p, &|p| space.confine(p));
        p
    }

    /// The family's parameter at `position`, `offset` e-folds from its usual value. `p` has the coefficients.
    fn offset(&self, space: &Space, p: &[f64], position: usize, offset: f64) -> f64 {
        let (parameter, bounds) = (&self.model().family().parameters()[position], space.bounds(position));
        let (range, given) = (parameter.range, parameter.start);
        let value = match (range.lower.is_finite(), range.upper.is_finite()) {
            _ if self.model().family().thresholds().contains(&position) => {
                let rough_cdf = &self.null().rough_cdf;
                let below = rough_cdf.ends[0].min(self.guess.rough_cdf.ends[0]);
                let distance = THRESHOLD_DISTANCE * (rough_cdf.quartiles()[1].x - rough_cdf.ends[0]);
                (below - distance * (0.5 * offset).exp()) / self.stretch_of_thresholds(p)
            }
            (true, true) => {
                let odds = given.map_or(1.0, |x| ((x - range.lower) / (range.upper - x)).clamp(1e-3, 1e3));
                range.lower + (range.upper - range.lower) / (1.0 + (-offset).exp() / odds)
            }
            _ if parameter.role == Role::AddedRate => (0.5 * offset).exp() / self.size_at_origin(p),
            (true, false) => range.lower + given.map_or(1.0, |x| x - range.lower) * offset.exp(),
            (false, true) => range.upper - given.map_or(1.0, |x| range.upper - x) * offset.exp(),
            (false, false) if parameter.role == Role::Shape => given.unwrap_or(0.0) + (0.5 * offset).sinh(),
            (false, false) => {
                given.map_or(0.0, |x| x + REAL_SCATTER * offset * x.abs().max(self.guess.rough_cdf.span()))
            }
        };
        // Starts outside the caller's bounds are spread over them instead of piling up on an end. Any quickly
        // varying function of the offset would do.
        let outside = value < bounds.lower || value > bounds.upper;
        if outside && bounds.closed == [true; 2] {
            return bounds.lower + (bounds.upper - bounds.lower) * (7.0 * offset).sin().abs();
        }
        value
    }

    /// Whether x = 0 is so far from the data that the parameters there can hardly be represented.
    pub fn is_origin_out_of_reach(&self, p: &[f64]) -> bool {
        self.row.log_time_factor(p).abs() > FURTHEST_ORIGIN
    }

    /// The size that the data would have at x = 0.
    fn size_at_origin(&self, p: &[f64]) -> f64 {
        self.guess.rough_cdf.size() / self.row.log_time_factor(p).exp()
    }

    /// The factor by which the mean row's thresholds exceed those at x = 0.
    fn stretch_of_thresholds(&self, p: &[f64]) -> f64 {
        match self.model().effect() {
            Some(Effect::Exposure) => self.row.log_time_factor(p).exp(),
            _ => 1.0,
        }
    }

    fn role(&self, position: usize) -> Option<Role> {
        self.model().family().parameters().get(position).map(|parameter| parameter.role)
    }

    /// Starts with a spike on the least or the greatest observation: one or two shapes are tiny, which
    /// stretches the tails of a narrow baseline over the rest of the data.
    fn spiked(&self, space: &Space, guess: &Guess) -> Vec<Vec<f64>> {
        let (shapes, rough_cdf, mut starts) = (space.positive_shapes(), &guess.rough_cdf, Vec::new());
        for (k, &i) in shapes.iter().enumerate() {
            for &j in &shapes[..=k] {
                let placed = SPIKE_SHAPES.map(|tiny| {
                    let offset =
                        |shape: usize| if shape == i || shape == j { tiny } else { SPIKE_OTHER_SHAPES };
                    self.start(space, guess, offset, rough_cdf.extremes())
                });
                let fits = |p: &&Vec<f64>| space.edges(p).all(|i| self.role(i) == Some(Role::Shape));
                let Some(placed) = placed.iter().find(fits) else { continue };
                starts.extend(rough_cdf.ends.map(|x| {
                    let mut p = placed.clone();
                    self.row.centre_baseline(x, &mut p);
                    p
                }));
            }
        }
        // Or a constant hazard carries the rest of the data, and the baseline is steep at the greatest.
        if space.scattered().into_iter().any(|i| self.role(i) == Some(Role::AddedRate)) {
            let (last, (share, rise)) = (rough_cdf.extremes()[1], STEEP_END);
            let steep = CdfPoint { x: last.x - share * rough_cdf.span(), logit: last.logit - rise };
            starts.push(self.start(space, guess, |_| 0.0, [steep, last]));
        }
        starts
    }

    /// `count` starts, or for truncated data twice as many, whose shapes range from moderate to the edge of
    /// the box; placed on the extremes of the data, the latter are spikes and limits ready made.
    pub fn random(&self, space: &Space, count: usize) -> Vec<Vec<f64>> {
        let (mut rng, scattered) = (Xoshiro256PlusPlus::seed_from_u64(SEED), space.scattered());
        let start = |number: usize| {
            let mut offsets = vec![0.0; self.model().family_size()];
            for &i in &scattered {
                let width = SCATTER_WIDTHS
                    [if rng.gen_bool(MODERATE_CHANCE) { 0 } else { number % SCATTER_WIDTHS.len() }];
                offsets[i] = rng.gen_range(-width..width);
            }
            let [low, high] = PLACING_SHARES.map(|shares| rng.gen_range(shares).clamp(0.0, 1.0));
            let guess = if (number + 1) % NULL_START_PERIOD == 0 { self.null() } else { self.usual() };
            let share = WINDOW_SHARES[number % WINDOW_SHARES.len()];
            let moved =
                |point| if number < count { point } else { guess.rough_cdf.within_window(point, share) };
            self.start(space, guess, |i| offsets[i], guess.rough_cdf.pair(low, high).map(moved))
        };
        (0..count * if self.guess.rough_cdf.truncated == [false; 2] { 1 } else { 2 }).map(start).collect()
    }
}

impl Geometry for StartMaker {
    fn observations(&self) -> f64 {
        self.guess.rough_cdf.total
    }

    fn unit(&self, position: usize, p: &[f64]) -> f64 {
        let Some(parameter) = self.model().family().parameters().get(position) else {
            let covariate = &self.covariates[position - self.model().family_size()];
            return self.row.added_to(covariate.predictor).map_or(1.0, |i| self.unit(i, p))
                / covariate.spread;
        };
        match parameter.role {
            Role::AddedRate => self.size_at_origin(p).recip(),
            Role::Location => {
                let span = || self.guess.rough_cdf.span() / self.stretch_of_thresholds(p);
                parameter.unit.map_or_else(span, |i| self.row.parameters(p)[i])
            }
            Role::Shape => parameter.basis.as_ref().map_or(1.0, |basis| Summary::of(basis).spread().recip()),
            Role::Scale => {
                p[position].abs().max(parameter.start.map_or(0.0, |x| if x == 0.0 { 1.0 } else { x.abs() }))
            }
        }
    }

    fn collinear(&self) -> Option<&Collinear> {
        self.collinear.as_ref()
    }

    fn reparameterisation(&self) -> Reparameterisation {
        let placement = self.model().row_family().placement();
        Reparameterisation { spread: placement.spread, centre: placement.centre, exact: placement.exact }
    }

    fn invariants(&self, p: &[f64]) -> Vec<f64> {
        self.invariant_cdf.0.logs(Quantity::Odds, &self.invariant_cdf.1, p)
    }

    fn invariant_jets(&self, count: usize, p: &[f64]) -> Vec<Jet> {
        self.invariant_cdf.0.jets(Quantity::Odds, &self.invariant_cdf.1[2 - count..], p)
    }

    fn meet_invariants(&self, values: &[f64], p: &mut [f64], confine: &dyn Fn(&mut [f64])) {
        let (ends, skipped) = (self.invariant_cdf.1, 2 - values.len());
        let points =
            [0_usize, 1].map(|end| CdfPoint { x: ends[end], logit: values[end.saturating_sub(skipped)] });
        self.invariant_cdf.0.correct(&points[skipped..], p, confine);
    }
}

impl Starts for StartMaker {
    /// Every shape at its neutral value or near 1, and the baseline through the quartiles.
    fn plain(&self, space: &Space) -> Vec<f64> {
        self.start(space, self.usual(), |_| 0.0, self.usual().rough_cdf.quartiles())
    }

    /// The same through the extremes, where a light tail through the quartiles cannot reach an outlier; and
    /// with the coefficients at 0.
    fn alternatives(&self, space: &Space) -> Vec<Vec<f64>> {
        let wide = self.start(space, self.usual(), |_| 0.0, self.usual().rough_cdf.extremes());
        let has_pilot = !std::ptr::eq(self.usual(), self.null());
        std::iter::once(wide).chain(has_pilot.then(|| self.ordinary(space))).collect()
    }

    /// Starts whose cdfs are steeper, flatter or higher than the data's. Those through the data fail where
    /// the baseline's rate would leave the range of a double, or its tail would lack a moment that is to be
    /// matched.
    fn fallbacks(&self, space: &Space) -> Vec<Vec<f64>> {
        let [low, high] = self.usual().rough_cdf.quartiles();
        let start = |top: f64, rise: f64| {
            let points = [CdfPoint { logit: top - rise, ..low }, CdfPoint { logit: top, ..high }];
            self.start(space, self.usual(), |_| 0.0, points)
        };
        FALLBACK_HEIGHTS.into_iter().flat_map(|top| FALLBACK_RISES.map(|rise| start(top, rise))).collect()
    }

    /// The family's own starts.
    fn suggested(&self, space: &Space) -> Vec<Vec<f64>> {
        let mut starts = Vec::new();
        for guess in std::iter::once(&self.guess).chain(&self.null) {
            let plain = self.start(space, guess, |_| 0.0, guess.rough_cdf.quartiles());
            starts.extend(self.row.suggested_starts(&guess.rough_cdf.points, &plain));
        }
        starts.iter_mut().for_each(|start| space.confine(start));
        starts
    }

    /// An effect on time moves a spike from row to row; any other leaves it at an extreme of the data as they
    /// are.
    fn singular(&self, space: &Space) -> Vec<Vec<f64>> {
        if self.model().family().always_has_spikes() {
            return Vec::new();
        }
        let moves = self.model().effect().is_some_and(Effect::acts_on_time);
        self.spiked(space, if moves { self.usual() } else { self.null() })
    }

    /// First, for each shape, a start at which it alone is huge. Few random starts need not have one. A shape
    /// on the whole line gets one on each side. Its limits tend to have an edge, as the generalised gamma's
    /// do, so those starts are placed on the extremes.
    fn scattered(&self, space: &Space, count: usize) -> Vec<Vec<f64>> {
        let (guess, rough_cdf) = (self.usual(), &self.usual().rough_cdf);
        let far = |huge: usize, offset: f64, points| {
            self.start(space, guess, |i| if i == huge { offset } else { 0.0 }, points)
        };
        let is_real = |&i: &usize| {
            self.role(i) == Some(Role::Shape) && space.dimension(i).range.iter().all(|end| end.is_infinite())
        };
        let positive =
            space.positive_shapes().into_iter().map(|i| far(i, HUGE_SHAPE, rough_cdf.pair(0.1, 0.9)));
        let real = space.scattered().into_iter().filter(is_real);
        let real =
            real.flat_map(|i| [-HUGE_SHAPE, HUGE_SHAPE].map(|side| far(i, side, rough_cdf.extremes())));
        positive.chain(real).chain(self.random(space, count)).collect()
    }

    /// `p` with its baseline through the quartiles.
    fn repaired(&self, space: &Space, p: &[f64]) -> Vec<f64> {
        self.place(space, p.to_vec(), self.guess.rough_cdf.quartiles())
    }

    /// The constrained parameters that placing the baseline would set, but for the spread: a start with
    /// the wrong spread is still on the data.
    fn obstructed(&self, space: &Space) -> Vec<usize> {
        let mut baseline = self.model().family().baseline_parameters();
        let released = space.released(&baseline);
        // A shape or an added rate takes no part in placing.
        baseline.retain(|&i| {
            Some(i) != self.reparameterisation().spread
                && space.bounds(i).ends() != released.bounds(i).ends()
                && matches!(self.role(i), Some(Role::Scale | Role::Location))
                && self.plain(&released)[i] != self.plain(space)[i]
        });
        baseline
    }
}
