//! Where the data lie, and how widely. That is all that default priors know of them, and it changes with the
//! data's unit as a time does.

use crate::data::{Cases, Sample};
use crate::family::{CdfPoint, Support};
use crate::fit::RoughCdf;
use crate::model::Link;

/// The failures that it takes for the data to count as much as the exponential does, in the width of a family
/// of positive lifetimes. Two failures that happen to be close should not centre a shape's prior at 100.
const FAILURES_FOR_WIDTH: f64 = 2.0;
/// The components of a mixture may lie anywhere in the data, whose furthest end is then taken to be at most
/// this many widths out.
const WIDTHS_TO_END: f64 = 3.0;

/// A point in the middle of the data's cdf, and a width over which its logit rises by about 1. The width is
/// on the scale of the link of the support.
#[derive(Clone, Copy)]
pub(super) struct DataScale {
    link: Link,
    middle: f64,
    logit: f64,
    width: f64,
    /// The greatest distance from the middle to a case.
    extent: f64,
    /// The least time by which some case is known to have failed.
    pub first_failed: f64,
}

impl DataScale {
    /// That of `cases`, whose `sample` may be compressed.
    pub fn new(cases: &Cases, sample: &Sample, support: Support) -> Self {
        let link = Link::between([support.lower(), f64::INFINITY]);
        let Ok(rough_cdf) = RoughCdf::new(sample, support) else { return Self::unfailed(cases, link) };
        let [low, high] = rough_cdf.quartiles();
        let [from, to] = [low.x, high.x].map(|x| link.apply(x)[0]);
        let mut width = (to - from) / (high.logit - low.logit).max(f64::EPSILON);
        if support == Support::Positive {
            let spare = (rough_cdf.points.len() as f64).min(rough_cdf.failures) - 1.0;
            width = width.powf(spare.max(0.0) / (spare + FAILURES_FOR_WIDTH));
        }
        let middle = 0.5 * (from + to);
        let extent =
            rough_cdf.ends.map(|end| (link.apply(end)[0] - middle).abs()).into_iter().fold(0.0, f64::max);
        let logit = 0.5 * (low.logit + high.logit);
        Self { link, middle, logit, width, extent, first_failed: rough_cdf.first_failed }
    }

    /// With no failure: the last time seen, by which half a failure is expected among all the cases.
    fn unfailed(cases: &Cases, link: Link) -> Self {
        let ends = cases.left.iter().chain(cases.right.iter()).filter(|end| end.is_finite());
        let last = ends.copied().fold(f64::MIN, f64::max);
        let units = match &cases.exposure {
            Some(exposure) => exposure.iter().sum::<f64>() / last,
            None => (0..cases.rows()).map(|i| cases.weight(i)).sum(),
        };
        let width = if link == Link::Identity && last != 0.0 { 0.25 * last.abs() } else { 1.0 };
        let (middle, logit) = (link.apply(last)[0], (0.5 / units).ln());
        Self { link, middle, logit, width, extent: 0.0, first_failed: f64::INFINITY }
    }

    /// The same, moved later if need be, so that its points are beyond the first failure. A threshold never
    /// passes them then.
    pub fn after_first_failure(self) -> Self {
        Self { middle: self.middle.max(self.first_failed + 1.25 * self.width), ..self }
    }

    fn points(self, width: f64, rise: f64) -> [CdfPoint; 2] {
        let point = |side: f64| CdfPoint {
            x: self.link.invert(self.middle + side * width),
            logit: self.logit + side * rise,
        };
        [-1.0, 1.0].map(point)
    }

    /// Two points that a typical member passes through.
    pub fn typical_points(self) -> [CdfPoint; 2] {
        self.points(self.width, 1.0)
    }

    /// A point that an early member passes through, and one that a late member does.
    pub fn early_and_late(self, has_components: bool) -> [CdfPoint; 2] {
        self.points(
            if has_components { self.width.max(self.extent / WIDTHS_TO_END) } else { self.width },
            -1.0,
        )
    }
}
