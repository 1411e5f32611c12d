//! The distribution of the times at which observation stops.

use super::stream::{uniform, Stream};

/// A step in the cumulative hazard that no draw can pass, since −log u is below 37 for a 53-bit u.
/// It stands for ∞, which would hide the steps after a risk set has emptied and filled again.
const CERTAIN: f64 = 40.0;

/// What happens to a case at some time. At equal times, this is the order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Event {
    /// It is seen to fail, so its limit is there or later.
    Fails,
    /// It reaches its limit.
    Censored,
    /// It comes under observation.
    Enters,
}

/// The product-limit estimate for the censoring times. What mass is left over lies at ∞.
pub(super) struct Limits {
    times: Vec<f64>,
    /// Minus the log of the chance of a limit beyond each time.
    hazards: Vec<f64>,
}

impl Limits {
    /// From each case's entry and exit, as (time, event, weight).
    pub fn estimate(mut events: Vec<(f64, Event, f64)>) -> Self {
        events.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let (mut limits, mut at_risk, mut hazard) = (Self { times: vec![], hazards: vec![] }, 0.0, 0.0);
        for ties in events.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (time, event, weight) = (ties[0].0, ties[0].1, ties.iter().map(|tie| tie.2).sum::<f64>());
            if event == Event::Censored {
                hazard += (-(-weight / weight.max(at_risk)).ln_1p()).min(CERTAIN);
                limits.times.push(time);
                limits.hazards.push(hazard);
            }
            at_risk += if event == Event::Enters { weight } else { -weight };
        }
        limits
    }

    /// A limit, given that it is `least` or more.
    pub fn draw(&self, least: f64, stream: &mut Stream) -> f64 {
        let first = self.times.partition_point(|&time| time < least);
        if first == self.times.len() {
            return f64::INFINITY;
        }
        let passed = first.checked_sub(1).map_or(0.0, |last| self.hazards[last]);
        let target = passed - uniform(stream).ln();
        let found = first + self.hazards[first..].partition_point(|&hazard| hazard < target);
        self.times.get(found).copied().unwrap_or(f64::INFINITY)
    }
}
