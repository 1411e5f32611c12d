//! Moving a family's baseline so that its cdf passes through given points. Fits start this way.

use super::baseline::{CdfPoint, Placement};
use super::generator::Generator;
use super::inputs::with_parameters;
use super::part::Stage;
use super::point::Point;
use super::tree::Family;
use crate::math::matrix::Short;

/// The greatest share of those who outlive a point of the rough cdf that a start takes to be cured.
const MOST_CURED: f64 = 0.9;

/// Such shares to start from: a plateau that is far off, near, and as good as reached.
const CURED_SHARES: [f64; 3] = [0.3, 0.8, 0.98];

/// Stands for the logit of a point that is above the level at which the cdf ends: 99% have failed.
const HIGHEST_LOGIT: f64 = 4.6;

impl Family {
    /// The parameters that [`place`](Self::place) sets, if the baseline has one spread and one centre.
    pub fn placement(&self) -> Placement {
        let in_baseline = self.baseline().part.placement();
        let [spread, centre] =
            [in_baseline.spread, in_baseline.centre].map(|slot| self.baseline().slots[slot?].position());
        Placement { spread, centre, ..in_baseline }
    }

    /// The positions of all the parameters that [`place`](Self::place) sets, in any baseline. Starts need be
    /// scattered over the others alone.
    pub fn placed_parameters(&self) -> Vec<usize> {
        let in_baseline = self.baseline().part.placed_parameters();
        in_baseline.into_iter().filter_map(|slot| self.baseline().slots[slot].position()).collect()
    }

    /// The positions of the baseline's parameters.
    pub fn baseline_parameters(&self) -> Vec<usize> {
        self.baseline().slots.iter().filter_map(|slot| slot.position()).collect()
    }

    /// The positions of its outermost cure fractions.
    pub fn cure_fractions(&self) -> Vec<usize> {
        let position = |stage: &Stage<dyn Generator>| stage.slots[stage.part.cure_fraction()?].position();
        self.generators()[self.uncured_depth()..].iter().filter_map(position).collect()
    }

    /// Sets the baseline's centre in `p`, and with two points its spread, so that the cdf passes
    /// through or near them; where it can meet only one, it meets the last. A cure fraction that would keep
    /// the cdf below them is lowered. `confine` is applied to `p` after each change.
    pub fn place(&self, points: &[CdfPoint], p: &mut [f64], confine: impl Fn(&mut [f64])) {
        self.place_from(false, points, p, confine);
    }

    /// The same for a cdf that passes near the points already, as after a step of a fit.
    pub fn correct(&self, points: &[CdfPoint], p: &mut [f64], confine: impl Fn(&mut [f64])) {
        self.place_from(true, points, p, confine);
    }

    fn place_from(&self, is_near: bool, points: &[CdfPoint], p: &mut [f64], confine: impl Fn(&mut [f64])) {
        let mut pair = [points[0], points[points.len() - 1]];
        for i in self.cure_fractions() {
            p[i] = p[i].min(MOST_CURED * pair[1].survival());
            confine(p);
        }
        self.move_to_baseline(&mut pair, p);
        if pair[1].logit == f64::INFINITY {
            (pair[0].logit, pair[1].logit) = (pair[0].logit.min(HIGHEST_LOGIT - 1.0), HIGHEST_LOGIT);
        }
        let baseline = self.baseline();
        if is_near && baseline.part.is_integrated() {
            baseline.change(p, |p| baseline.part.correct(&pair[2 - points.len().min(2)..], p));
            return confine(p);
        }
        if points.len() > 1 {
            baseline.change(p, |p| baseline.part.spread(pair, p));
            confine(p);
        }
        baseline.change(p, |p| baseline.part.centre(pair[1], p));
        confine(p);
    }

    /// Turns points of the family's cdf into those of its baseline's.
    fn move_to_baseline(&self, points: &mut [CdfPoint], p: &[f64]) {
        let program = self.program(("baseline level", 0), 1, |graph, p| {
            vec![self.baseline_level(Point::at_logit(graph.input(0)), p).logit]
        });
        // In pairs, so that placing, which every step of a fit does, allocates nothing for them.
        for pair in points.chunks_mut(2) {
            let (levels, mut logits) = ([pair[0].logit, pair[pair.len() - 1].logit], [0.0; 2]);
            program.map(&with_parameters(&[&levels], p), &mut [&mut logits]);
            for (point, logit) in pair.iter_mut().zip(logits) {
                *point = CdfPoint { x: self.inward(point.x, p), logit };
            }
        }
    }

    /// The same for two points of the cdf of those who do fail.
    pub fn baseline_points(&self, mut points: [CdfPoint; 2], p: &[f64]) -> [CdfPoint; 2] {
        match self.uncured_depth() {
            0 => points.iter_mut().for_each(|point| point.x = self.inward(point.x, p)),
            depth if depth == self.generators().len() => self.move_to_baseline(&mut points, p),
            _ => self.uncured().move_to_baseline(&mut points, p),
        }
        points
    }

    /// The position of the baseline's centre, and the values of it that take that cdf through or near each of
    /// two points. A combination has these for each of its components, as if it were the only one.
    pub fn centres_through(&self, points: [CdfPoint; 2], p: &[f64]) -> Short<(usize, [f64; 2])> {
        let (points, baseline) = (self.baseline_points(points, p), self.baseline());
        let centred = |position: usize, point: CdfPoint| {
            let mut moved = Short::from_slice(p);
            baseline.change(&mut moved, |p| baseline.part.centre(point, p));
            moved[position]
        };
        let mut centres: Short<_> =
            self.placement().centre.into_iter().map(|i| (i, points.map(|point| centred(i, point)))).collect();
        for ((component, p), (_, span)) in self.component_members(p).zip(self.component_spans()) {
            let of_component = component.centres_through(points, &p);
            centres.extend(of_component.into_iter().map(|(i, values)| (span.start + i, values)));
        }
        centres
    }

    /// Sets the baseline's centre in `p` so that the baseline's own median is at or near `x`.
    pub fn centre_baseline(&self, x: f64, p: &mut [f64]) {
        let point = CdfPoint { x: self.inward(x, p), logit: 0.0 };
        self.baseline().change(p, |p| self.baseline().part.centre(point, p));
    }

    /// The further starts that its parts ask for. `rough_cdf` is the data's cdf at two or more rising points,
    /// and `plain` an ordinary start, whose other parameters they keep.
    pub fn suggested_starts(&self, rough_cdf: &[CdfPoint], plain: &[f64]) -> Vec<Vec<f64>> {
        let plateau = rough_cdf[rough_cdf.len() - 1].survival();
        let cured = self.cure_fractions().into_iter().flat_map(|i| {
            CURED_SHARES.map(|share| {
                let mut p = plain.to_vec();
                p[i] = share * plateau;
                p
            })
        });
        let mut starts = Vec::new();
        for (number, mut p) in std::iter::once(plain.to_vec()).chain(cured).enumerate() {
            let mut points = rough_cdf.to_vec();
            self.move_to_baseline(&mut points, &p);
            points.retain(|point| point.logit.is_finite());
            if points.len() < 2 {
                continue;
            }
            let baseline = self.baseline();
            for values in baseline.part.starts(&points, &baseline.values(&p)) {
                let mut start = p.clone();
                baseline.change(&mut start, |arguments| arguments.copy_from_slice(&values));
                starts.push(start);
            }
            if number > 0 {
                let quartiles = [points[points.len() / 4], points[(3 * points.len() / 4).max(1)]];
                baseline.change(&mut p, |p| {
                    baseline.part.spread(quartiles, p);
                    baseline.part.centre(quartiles[1], p);
                });
                starts.push(p);
            }
        }
        starts
    }
}
