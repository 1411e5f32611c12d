//! Where the density and the hazard rise and fall.

use super::distribution::Distribution;
use crate::family::Quantity;

/// The grid's spacing, in the asinh of the family's logit and of its baseline's.
const SPACING: f64 = 0.02;
const MAX_GRID: usize = 20_000;
/// The logit up to which a caller's density is far from underflow.
const SOUND: f64 = 200.0;

/// How a function runs over the support.
#[derive(Clone, Debug, PartialEq)]
pub struct Course {
    /// Whether it starts by rising; `None` if it is constant.
    pub rises: Option<bool>,
    /// Where it turns, in order.
    pub turns: Vec<f64>,
}

impl Distribution {
    /// How far the log of a function may move by rounding alone, at a given value.
    pub(super) fn slack(&self, log: f64) -> f64 {
        let size = if log.is_finite() { log.abs().max(1.0) } else { 1.0 };
        size * if self.is_custom() { 1e-6 } else { 1e-10 }
    }

    /// Increasing points, far into both tails and close enough to show every feature.
    pub(super) fn grid(&self) -> Vec<f64> {
        let reach: f64 = if self.is_custom() { 20.0 } else { 1e8 };
        let steps = (reach.asinh() / SPACING) as i32;
        let mut logits: Vec<f64> = (-steps..=steps).map(|i| (f64::from(i) * SPACING).sinh()).collect();
        // A generator can squeeze all of the baseline's features into a sliver of probability.
        for _ in 0..60 {
            let [levels, _] = self.family.baseline_logits(&logits, &self.p);
            let wide =
                (1..logits.len()).filter(|&i| levels[i].asinh() - levels[i - 1].asinh() > 2.0 * SPACING);
            let middles: Vec<f64> = wide.map(|i| 0.5 * (logits[i - 1] + logits[i])).collect();
            if middles.is_empty() || logits.len() > MAX_GRID {
                break;
            }
            logits.extend(middles);
            logits.sort_by(f64::total_cmp);
        }
        if self.is_custom() {
            let [levels, _] = self.family.baseline_logits(&logits, &self.p);
            let mut is_sound = levels.into_iter().map(|level| level.abs() < SOUND);
            logits.retain(|_| is_sound.next().unwrap_or_default());
        } else {
            // So far out nothing turns quickly, but one tail may yet overtake another.
            logits.extend((3..75).flat_map(|k| [-1.0, 1.0].map(|side| side * 1e4_f64.powi(k))));
        }
        let mut x: Vec<f64> = self.quantiles(&logits).into_iter().filter(|&x| self.holds(x)).collect();
        x.sort_by(f64::total_cmp);
        x.dedup();
        x
    }

    /// The course of the density or of the hazard.
    pub fn course(&self, quantity: Quantity) -> Course {
        let mut x = self.grid();
        if !self.is_custom() {
            // The limits show a turn that lies beyond the grid.
            x.insert(0, self.start);
            x.push(self.family.support_at(&self.p)[1]);
        }
        let (x, logs): (Vec<f64>, Vec<f64>) =
            x.iter().zip(self.logs(quantity, &x)).filter(|(_, log)| !log.is_nan()).unzip();
        let mut course = Course { rises: None, turns: Vec::new() };
        // The direction so far, and the furthest point reached in it.
        let (mut direction, mut extreme) = (0.0, 0);
        for i in 1..x.len() {
            let change = logs[i] - logs[extreme];
            if change * direction > 0.0 {
                extreme = i;
            } else if change.abs() > self.slack(logs[extreme]) {
                if direction == 0.0 {
                    course.rises = Some(change > 0.0);
                } else {
                    let around = [x[extreme - 1], x[extreme], x[extreme + 1]];
                    course.turns.push(self.turn(quantity, around, direction) + self.location);
                }
                (direction, extreme) = (change.signum(), i);
            }
        }
        course
    }

    /// Where the slope, whose sign was `direction`, changes near the middle of three points.
    fn turn(&self, quantity: Quantity, [before, at, after]: [f64; 3], direction: f64) -> f64 {
        let (mut low, mut high) = (before, after);
        if !self.holds(low) || !self.holds(high) {
            (low, high) = (
                before.max(if self.is_positive() { f64::MIN_POSITIVE } else { f64::MIN }),
                after.min(f64::MAX),
            );
        }
        let onward = |x: f64| {
            let mut slope = [0.0];
            self.family.slope(quantity, &[x], &self.p, &mut slope);
            slope[0] * direction
        };
        if onward(low) < 0.0 && !self.holds(before) {
            return before;
        }
        let is_jump =
            self.family.has_corners() && !self.is_custom() && !(onward(low) > 0.0 && onward(high) < 0.0);
        if is_jump {
            return self.turn_by_values(quantity, [low, at, high], direction);
        }
        for _ in 0..200 {
            let middle =
                if low > 0.0 && high > 2.0 * low { low.sqrt() * high.sqrt() } else { 0.5 * low + 0.5 * high };
            match onward(middle) {
                slope if slope.is_nan() => return at,
                slope if slope == 0.0 || middle <= low || middle >= high => return middle,
                slope if slope > 0.0 => low = middle,
                _ => high = middle,
            }
        }
        low
    }

    /// The same where the slope does not show it, as at a jump: the wider side of the best point so far is
    /// halved.
    fn turn_by_values(
        &self,
        quantity: Quantity,
        [mut low, mut at, mut high]: [f64; 3],
        direction: f64,
    ) -> f64 {
        let height = |x: f64| self.logs(quantity, &[x])[0] * direction;
        loop {
            let x = 0.5 * at + 0.5 * if at - low > high - at { low } else { high };
            match (height(x) >= height(at), x < at) {
                _ if x == at || x <= low || x >= high => return at,
                (true, true) => (at, high) = (x, at),
                (true, false) => (low, at) = (at, x),
                (false, true) => low = x,
                (false, false) => high = x,
            }
        }
    }

    /// The local maxima of the density, in order. The start of the support is one if the density falls from there.
    pub fn modes(&self) -> Vec<f64> {
        let Course { rises, turns } = self.course(Quantity::Density);
        let falls = rises == Some(false);
        // A caller's baseline may begin later than 0.
        let start = falls.then(|| if self.is_custom() { self.quantiles(&[-700.0])[0] } else { self.start });
        let start = start.map(|x| if x.abs() < 1e-100 { 0.0 } else { x } + self.location);
        // It may also end, with its density still rising.
        let last =
            if self.is_custom() { self.quantiles(&[700.0])[0] } else { self.family.support_at(&self.p)[1] };
        let ends_rising = (self.is_custom() || last.is_finite()) && rises == Some(turns.len() % 2 == 0);
        let end = ends_rising.then_some(last + self.location);
        start.into_iter().chain(turns.into_iter().skip(usize::from(falls)).step_by(2)).chain(end).collect()
    }
}
