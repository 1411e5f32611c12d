//! The time that a row's cases live between two ages: the area under their survival curve.
//!
//! Let y be the log of the distance d from the first age, stretched toward the last, which is W away, so that
//! both are at infinity: 1/d = e^−y + 1/W. The rule is the trapezoid in τ, where y = centre + spread × sinh τ
//! (Takahasi and Mori 1974). Its nodes gather about the quartiles of the failures, and crowd toward both
//! ends, so a narrow peak, a pole and a heavy tail all cost little. The step is halved until the area
//! settles, and the same nodes give the derivatives. A row on which it does not settle takes its value from
//! the adaptive quadrature of [`Distribution`], which is many times slower.

use super::acceleration::Acceleration;
use super::interpolate::Areas;
use super::rows::{Amounts, Rows};
use crate::family::{with_parameters, Level, Quantity, Scale};
use crate::graph::Program;
use crate::math::jets::{exponential, logarithm, Jets, Order};
use crate::math::matrix::Short;
use crate::math::quadrature::{self, Term};
use crate::properties::{discounted_time, Distribution, Estimate, DISCOUNT_DEPTH};
use crate::runtime::Runtime;
use crate::Result;
use std::sync::{Arc, LazyLock};

/// The first step in τ, at which the usual families settle.
const FIRST_STEP: f64 = 0.1;
/// The most times that it is halved, which leaves some 2,000 nodes.
const HALVINGS: usize = 5;
/// The area has settled if a step twice as long changes it by less than the first of these shares, and one
/// four times as long by less than the second. Its error is then below 1e-10, and mostly near the square of
/// the first. Either change alone can be small by chance, since the error of the rule oscillates with the
/// position of its nodes.
const SETTLED: [f64; 2] = [1e-9, 2e-4];
/// The greatest τ. With the narrowest spread it still reaches beyond [`END_DEPTH`].
const REACH: f64 = 16.0;
/// The least and the greatest spread. A wider one would step over the bend where d nears W.
const SPREADS: [f64; 2] = [1e-4, 2.0];
/// The nodes go this far in y beyond the centre and that bend, which leaves out e^−32 = 1e-14 of the area.
const END_DEPTH: f64 = 32.0;
/// Their y stays above this, so that e^−y is a double.
const LEAST_LOG_DISTANCE: f64 = -700.0;
/// The area ends where the log survival has fallen by this much, near the least double. Only a tail too heavy
/// to have a mean gets further than [`FURTHEST`].
const SURVIVAL_DEPTH: f64 = 700.0;
pub(super) const FURTHEST: f64 = 1e280;
/// What lies beyond the end is about the distance times the survival there. It may be this share of the area.
const NEGLIGIBLE_TAIL: f64 = 1e-14;
/// The rule loses this many times the rounding error of a double before the adaptive one takes over: from a
/// cumulative hazard of this size at the first age, or from an area that is this much smaller than that age.
const CANCELLATION: f64 = 1e3;
/// On the whole line, the area for a mean starts at this quantile.
const FIRST_FAILURES: f64 = 1e-18;
/// Rows that a thread takes at a time.
const ROWS_AT_ONCE: usize = 128;

/// sinh τ and cosh τ at the finest step, from −[`REACH`] on.
static NODES: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let tau = |k: usize| (k as f64 - MIDDLE as f64) * FINEST_STEP;
    (0..=2 * MIDDLE).map(|k| [tau(k).sinh(), tau(k).cosh()]).collect()
});
const FINEST_STEP: f64 = FIRST_STEP / (1 << HALVINGS) as f64;
/// The position of τ = 0 among them.
const MIDDLE: usize = ((REACH / FIRST_STEP) as usize) << HALVINGS;

/// Where one row's nodes go.
struct Stretch {
    start: f64,
    width: f64,
    /// The log survival at `start`.
    entered: f64,
    centre: f64,
    spread: f64,
    /// About the area that lies beyond the end, if that is sooner than was asked.
    tail: f64,
}

/// Memory that the rows of a thread share.
#[derive(Default)]
struct Scratch {
    nodes: [Vec<f64>; 2],
    planes: Vec<f64>,
}

impl Stretch {
    /// Sets `sums` to the planes of the area under the survival from `start`, where it is taken to be 1
    /// whatever the parameters. Tells whether it has settled. `inputs` are those of the row.
    fn integrate(
        &self,
        program: &Program,
        rate: f64,
        inputs: &[f64],
        scratch: &mut Scratch,
        sums: &mut [f64],
    ) -> bool {
        let bend = self.width.ln();
        let position = |y: f64| {
            let tau = ((y - self.centre) / self.spread).asinh().clamp(-REACH, REACH);
            (MIDDLE as f64 + tau / FINEST_STEP) as usize
        };
        let first = position((self.centre.min(bend) - END_DEPTH).max(LEAST_LOG_DISTANCE));
        let last = position(self.centre.max(bend) + END_DEPTH).min(2 * MIDDLE);
        let constants = [self.start, self.width.recip(), self.entered, self.centre, self.spread, rate];
        let shared: Short<f64> = constants.iter().chain(inputs).copied().collect();
        let mut rough = [0.0; 4];
        sums.fill(0.0);
        for halvings in 0..=HALVINGS {
            // After the first pass, only the nodes halfway between those before are new.
            let (stride, is_first) = (1 << (HALVINGS - halvings), halvings == 0);
            let from = first.next_multiple_of(2 * stride) + if is_first { 0 } else { stride };
            let positions = (from..=last).step_by(if is_first { stride } else { 2 * stride });
            for (column, nodes) in scratch.nodes.iter_mut().enumerate() {
                nodes.clear();
                nodes.extend(positions.clone().map(|k| NODES[k][column]));
            }
            let count = scratch.nodes[0].len().max(1);
            scratch.planes.resize(count * sums.len(), 0.0);
            let mut planes: Short<&mut [f64]> = scratch.planes.chunks_mut(count).collect();
            if !scratch.nodes[0].is_empty() {
                program.map(&with_parameters(&[&scratch.nodes[0], &scratch.nodes[1]], &shared), &mut planes);
            }
            let step = stride as f64 * FINEST_STEP;
            // The areas by every fourth node, from each of four successive ones.
            let part =
                |first: usize, of: usize| 4.0 * step * planes[0].iter().skip(first).step_by(of).sum::<f64>();
            let earlier = |k: usize| 0.5 * (rough[k] + rough[k + 2]);
            rough = if is_first {
                [0, 1, 2, 3].map(|first| part(first, 4))
            } else {
                [earlier(0), part(0, 2), earlier(1), part(1, 2)]
            };
            let is_complete = planes[0].iter().all(|term| term.is_finite());
            for (sum, plane) in sums.iter_mut().zip(&planes) {
                // Where the survival is 0 or 1 to within rounding, its derivatives may be lost.
                let known = plane.iter().map(|&term| if term.is_finite() { term } else { 0.0 });
                *sum = 0.5 * *sum + step * known.sum::<f64>();
            }
            let changes = [
                0.5 * (rough[0] + rough[2]) - sums[0],
                0.5 * (rough[0] - rough[2]).hypot(rough[1] - rough[3]),
            ];
            if !is_complete
                || changes.iter().zip(SETTLED).all(|(change, most)| change.abs() <= most * sums[0])
            {
                return is_complete
                    && self.tail <= NEGLIGIBLE_TAIL * sums[0]
                    && self.start.abs() <= CANCELLATION * sums[0]
                    && -self.entered <= CANCELLATION;
            }
        }
        false
    }
}

impl Rows {
    /// The time lived from `from` to `to` by those who have reached the age `given`, where time counts less
    /// by `rate` for each unit after `from`. Also the greatest relative error that the adaptive quadrature
    /// reports.
    ///
    /// With second derivatives, which are for the optimiser, every value is the rule's.
    pub fn time_lived(
        &self,
        [from, to, given]: [&[f64]; 3],
        rate: f64,
        order: Order,
        runtime: &Runtime,
    ) -> Result<(Amounts, f64)> {
        let given = self.reached(given);
        // Nobody fails before the support begins. Leaving that stretch out spares the rule a kink.
        let onset = if self.family().has_moving_support() {
            self.quantiles(Level::Cdf, &vec![0.0; self.len()])
        } else {
            vec![self.family().domain()[0]; self.len()]
        };
        let start: Vec<f64> = (0..self.len())
            .map(|i| from[i].max(given[i].max(self.first_failure(onset[i])).min(to[i])))
            .collect();
        let integrate =
            |rows: &Self, start: &[f64], to: &[f64]| rows.joined_areas(start, to, rate, order, runtime);
        let (areas, error) = match &self.people {
            Some(people) => (self.areas_among(people, [&start, to], rate, order, runtime)?, 0.0),
            None if self.history.is_some() => (self.areas_along([&start, to], rate, order, runtime)?, 0.0),
            None => self.interpolated([&start, to], integrate)?,
        };

        let survived = self.log_survival_from_birth(&given, order);
        let entered = self.log_values(Quantity::Survival, &self.reached(&start));
        let waited = |i: usize| if start[i] > from[i] { start[i] - from[i] } else { 0.0 };
        // The log of what a unit of the area counts for.
        let worth = |i: usize| {
            let log_survival = if start[i] > given[i] { entered[i] - survived.values()[i] } else { 0.0 };
            log_survival - if rate > 0.0 { rate * waited(i) } else { 0.0 }
        };
        let later = |i: usize, area: f64| if area == f64::INFINITY { area } else { area * worth(i).exp() };
        let total = |(i, &area): (usize, &f64)| discounted_time(waited(i), rate) + later(i, area);
        let plain: Vec<f64> = areas.values().iter().enumerate().map(total).collect();
        let log_areas = areas.through(|_, area| logarithm(area));
        let share = |i: usize| (log_areas.values()[i] + worth(i) - plain[i].ln()).exp();
        let shares: Vec<f64> = (0..self.len()).map(share).collect();
        let logs =
            log_areas.plus(-1.0, &survived).through(|i, _| [plain[i].ln(), shares[i], 1.0 - shares[i]]);
        Ok((Amounts { plain, logs }, error))
    }

    /// The mean lifetime from each row's age, in a family whose values may be negative; and its error.
    pub fn signed_mean(&self, order: Order, runtime: &Runtime) -> Result<(Jets, f64)> {
        let onset = self.quantiles(Level::Cdf, &vec![FIRST_FAILURES; self.len()]);
        let from = self.reached(&onset.into_iter().map(|x| self.first_failure(x)).collect::<Vec<_>>());
        let is_family = self.is_of_family();
        let is_exact = |i: usize| order != Order::Hessian && self.ages[i] == f64::NEG_INFINITY && is_family;
        let mut means = self.constant(vec![0.0; self.len()], order);
        let mut error = 0.0;
        if order != Order::Value || !(0..self.len()).all(is_exact) {
            let ends = [&from[..], &vec![f64::INFINITY; self.len()], &self.ages];
            let (lived, doubt) = self.time_lived(ends, 0.0, order, runtime)?;
            means = lived.logs.through(|_, log| exponential(log));
            (0..self.len()).for_each(|i| means.values_mut()[i] = from[i] + lived.plain[i]);
            error = if is_exact(0) { 0.0 } else { doubt };
        }
        // That sum cancels where the lower tail is long.
        let rows: Vec<usize> = (0..self.len()).filter(|&i| is_exact(i)).collect();
        let moments = runtime.map(rows.iter(), |&i| Ok(self.exactly(i, |d| d.raw_moment(1.0))))?;
        for (i, moment) in rows.into_iter().zip(moments) {
            (means.values_mut()[i], error) = (moment.value, moment.error.max(error));
        }
        Ok((means, error))
    }

    fn exactly(&self, i: usize, property: impl Fn(&Distribution) -> Estimate) -> Estimate {
        Distribution::new(self.family(), &self.parameters_of(i)).map_or(Estimate::UNDEFINED, |d| property(&d))
    }

    /// The [areas](Self::areas) before and after an acceleration starts, added up. The rule would not settle
    /// across that point, where the slope of the hazard jumps.
    fn joined_areas(
        &self,
        start: &[f64],
        to: &[f64],
        rate: f64,
        order: Order,
        runtime: &Runtime,
    ) -> Result<Areas> {
        let Some(acceleration) = self.acceleration else {
            return self.areas([start, to], None, rate, order, runtime);
        };
        let joint: Vec<f64> =
            start.iter().zip(to).map(|(start, to)| acceleration.start().min(*to).max(*start)).collect();
        let before = self.areas([start, &joint], None, rate, order, runtime)?;
        let after = self.areas([&joint, to], self.acceleration, rate, order, runtime)?;
        let [entered, left] = [start, &joint].map(|x| self.log_values(Quantity::Survival, x));
        let later = after.0.through(|i, area| match area {
            0.0 | f64::INFINITY => [area, 0.0, 0.0],
            _ => {
                let worth = (left[i] - entered[i] - rate * (joint[i] - start[i])).exp();
                [worth * area, worth, 0.0]
            }
        });
        Ok((before.0.plus(1.0, &later), before.1.max(after.1)))
    }

    /// The terms of the rule. An acceleration adds its constants to the eight columns.
    fn area_program(&self, is_accelerated: bool, order: Order) -> Arc<Program> {
        let variant = usize::from(is_accelerated);
        self.model.program(("time lived", variant), 8 + 3 * variant, order, |family, columns, p| {
            let &[sinh, cosh, start, per_width, entered, centre, spread, rate, ref more @ ..] = columns
            else {
                unreachable!("the program has eight columns")
            };
            let shrinkage = (-spread.mul_add(sinh, centre)).exp();
            let distance = 1.0 / (shrinkage + per_width);
            let time = start + distance;
            let age = more.try_into().map_or(time, |constants| Acceleration::recorded_age(time, constants));
            let log_survival = family.at(age, p).upper.log_p - entered;
            (distance * (distance * shrinkage) * (spread * cosh), (log_survival - rate * distance).exp())
        })
    }

    /// Row i's area by adaptive quadrature, in the same y, for a stretch within an `acceleration`.
    fn accelerated_area(
        &self,
        i: usize,
        stretch: &Stretch,
        to: f64,
        acceleration: Acceleration,
        rate: f64,
    ) -> Estimate {
        let parameters = self.parameters_of(i);
        let columns: Short<&[f64]> = parameters.chunks(1).collect();
        let integrand = |y: &[f64]| {
            let distance = |y: &f64| ((-stretch.centre - y).exp() + (to - stretch.start).recip()).recip();
            let ages: Vec<f64> = y.iter().map(|y| acceleration.age(stretch.start + distance(y))).collect();
            let mut logs = vec![0.0; y.len()];
            self.family().evaluate(Quantity::Survival, Scale::Log, &ages, &columns, &mut logs);
            let term = |k: usize| match distance(&y[k]) {
                // A heavy tail goes on beyond the greatest double.
                _ if ages[k] == f64::INFINITY => Term::UNKNOWN,
                d => Term::from_log(
                    logs[k] - stretch.entered - rate * d + 2.0 * d.ln() - stretch.centre - y[k],
                ),
            };
            (0..y.len()).map(term).collect()
        };
        let area = quadrature::integrate(1, integrand).integrals[0];
        Estimate { value: area.value(), error: area.doubt }
    }

    /// What [`Stretch::integrate`] gives for each row, and the greatest error. The stretches lie wholly
    /// within the `acceleration`, or wholly before any.
    fn areas(
        &self,
        [start, to]: [&[f64]; 2],
        acceleration: Option<Acceleration>,
        rate: f64,
        order: Order,
        runtime: &Runtime,
    ) -> Result<Areas> {
        let program = self.area_program(acceleration.is_some(), order);
        let (stretches, planes) = (self.stretches(start, to, rate), order.planes(self.model.variables().0));
        // The far tails of a user's R functions may be missing, which only the adaptive quadrature notices.
        let is_trusted = self.family().is_smooth();
        let blocks = runtime.map((0..self.len()).step_by(ROWS_AT_ONCE), |first| {
            let rows = first..self.len().min(first + ROWS_AT_ONCE);
            let (mut scratch, mut sums, mut error) =
                (Scratch::default(), vec![0.0; rows.len() * planes], 0.0);
            for (i, sums) in rows.zip(sums.chunks_mut(planes)) {
                let stretch = match &stretches[i] {
                    Ok(stretch) => stretch,
                    Err(area) => {
                        sums[0] = *area;
                        continue;
                    }
                };
                let of_model = self.etas.iter().map(|eta| eta[i]).chain(self.origin.iter().copied());
                let inputs: Short<f64> =
                    acceleration.into_iter().flat_map(Acceleration::constants).chain(of_model).collect();
                let has_settled = stretch.integrate(&program, rate, &inputs, &mut scratch, sums);
                if !(has_settled && is_trusted) && order != Order::Hessian {
                    runtime.check()?;
                    let area = match acceleration {
                        None => self.exactly(i, |d| d.time_lived(start[i], to[i], rate)),
                        Some(acceleration) => self.accelerated_area(i, stretch, to[i], acceleration, rate),
                    };
                    (sums[0], error) = (area.value, area.error.max(error));
                }
            }
            Ok((sums, error))
        })?;
        let mut areas = self.constant(vec![0.0; self.len()], order);
        for (number, plane) in areas.planes_mut().enumerate() {
            let sums = blocks.iter().flat_map(|block| block.0.iter().skip(number).step_by(planes));
            plane.iter_mut().zip(sums).for_each(|(entry, sum)| *entry = *sum);
        }
        Ok((areas, blocks.iter().map(|block| block.1).fold(0.0, f64::max)))
    }

    /// Each row's stretch, or its area if that takes no integral.
    fn stretches(&self, start: &[f64], to: &[f64], rate: f64) -> Vec<std::result::Result<Stretch, f64>> {
        let each = |value: &dyn Fn(usize) -> f64| (0..self.len()).map(value).collect::<Vec<f64>>();
        let end = each(&|i| to[i].min(start[i] + DISCOUNT_DEPTH / rate));
        let [entered, left] = [start, &end].map(|x| self.log_values(Quantity::Survival, x));
        let quantiles = |fall: &dyn Fn(usize) -> f64| {
            self.quantiles(Level::LogSurvival, &each(&|i| entered[i] + fall(i)))
        };
        let [early, late] =
            [0.25, 0.75].map(|share| quantiles(&|i| (share * (left[i] - entered[i]).exp_m1()).ln_1p()));
        let is_deep = |i: usize| left[i] - entered[i] < -SURVIVAL_DEPTH;
        let (mut last, mut lost) = (end.clone(), left.clone());
        if (0..self.len()).any(is_deep) {
            let deep = quantiles(&|_| -SURVIVAL_DEPTH);
            last =
                each(&|i| if is_deep(i) { end[i].min(deep[i]).min(FURTHEST.max(start[i])) } else { end[i] });
            lost = self.log_values(Quantity::Survival, &last);
        }
        let stretch = |i: usize| {
            let width = last[i] - start[i];
            match () {
                _ if entered[i].is_nan() || left[i].is_nan() => return Err(f64::NAN),
                _ if to[i] <= start[i] || entered[i] == f64::NEG_INFINITY => return Err(0.0),
                _ if start[i] == f64::NEG_INFINITY || last[i] == f64::INFINITY => return Err(f64::INFINITY),
                _ => (),
            }
            let y = |x: f64| (x - start[i]).ln() - (-(x - start[i]) / width).ln_1p();
            let (low, high) = (y(early[i]), y(late[i]));
            let (centre, spread) = if (high - low).is_finite() {
                (0.5 * (low + high), (high - low).clamp(SPREADS[0], SPREADS[1]))
            } else {
                (width.ln(), SPREADS[1])
            };
            let tail = if last[i] < end[i] { width * (lost[i] - entered[i]).exp() } else { 0.0 };
            Ok(Stretch { start: start[i], width, entered: entered[i], centre, spread, tail })
        };
        (0..self.len()).map(stretch).collect()
    }
}
