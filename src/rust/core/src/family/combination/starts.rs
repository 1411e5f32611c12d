//! Starting values for a combination: each component is put on a stretch of the data.

use super::components::{Combination, Combining};
use crate::family::baseline::CdfPoint;
use crate::family::tree::Family;

/// How much more of the data each component takes than the one before. Two components are thus split at about
/// 5%, 10%, 20%, 33%, 50% and so on.
const SHARE_RATIOS: [f64; 9] = [0.05, 0.11, 0.25, 0.5, 1.0, 2.0, 4.0, 9.0, 19.0];

/// The shares of the data in a narrow component that lies within broad ones. It is tried at every half of its
/// width.
const NARROW_SHARES: [f64; 2] = [0.12, 0.3];

/// How far below the data's logit a late risk starts: it has next to no effect at the start of its stretch,
/// and accounts for about a third of the hazard at the end.
const LATE_RISK_DEFICITS: [f64; 2] = [3.5, 1.0];

/// The shares of the failures that come before a late risk takes over.
const LATE_RISK_ONSETS: [f64; 7] = [0.1, 0.25, 0.4, 0.55, 0.7, 0.82, 0.92];

/// The distance of a threshold below its component's first point, in distances between its two points. That
/// is below the least of any ordinary stretch of data.
const THRESHOLD_MARGIN: f64 = 3.0;

fn logit(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln()
}

/// The point at which the line through `rough_cdf` reaches a probability. It is straight on log-logistic
/// paper, or on logistic paper for data that are not all positive; beyond its ends it goes on at its mean
/// slope.
fn point_at(rough_cdf: &[CdfPoint], probability: f64) -> CdfPoint {
    let (level, last) = (logit(probability), rough_cdf.len() - 1);
    let (from, to) = match rough_cdf.partition_point(|point| point.logit < level) {
        next if next == 0 || next > last => (rough_cdf[0], rough_cdf[last]),
        next => (rough_cdf[next - 1], rough_cdf[next]),
    };
    let share = (level - from.logit) / (to.logit - from.logit);
    let x = if rough_cdf[0].x > 0.0 {
        from.x * (to.x / from.x).powf(share)
    } else {
        from.x + share * (to.x - from.x)
    };
    CdfPoint { x, logit: level }
}

/// The data's cdf at the quartiles of the stretch between two probabilities.
fn quartiles(rough_cdf: &[CdfPoint], [from, to]: [f64; 2]) -> [CdfPoint; 2] {
    [0.25, 0.75].map(|share| point_at(rough_cdf, from + share * (to - from)))
}

/// Puts a component through two points, with any threshold below them.
fn place(family: &Family, points: [CdfPoint; 2], p: &mut [f64]) {
    for i in family.thresholds() {
        p[i] = points[0].x - THRESHOLD_MARGIN * (points[1].x - points[0].x);
    }
    family.place(&points, p, |_| {});
}

impl Combination {
    /// Places the components one after another, each on the share of the data that its weight says.
    pub fn place_in_order(&self, rough_cdf: &[CdfPoint], p: &mut [f64]) {
        let mut shares = self.weights(p);
        if shares.iter().any(|&share| share <= 0.0) {
            shares.fill(1.0);
        }
        self.place_on(rough_cdf, &self.stretches(rough_cdf, &shares, 0), p);
    }

    /// Stretches of probability in the proportions `shares`, starting with the component at `first`.
    fn stretches(&self, rough_cdf: &[CdfPoint], shares: &[f64], first: usize) -> Vec<[f64; 2]> {
        // Risks are told apart within the data, while a mixture's last component also holds the survivors.
        let covered = match self.combining {
            Combining::Mixture => 1.0,
            Combining::Least | Combining::Causes => 1.0 - rough_cdf[rough_cdf.len() - 1].survival(),
        };
        let unit = covered / shares.iter().sum::<f64>();
        let mut end = 0.0;
        let mut stretches: Vec<_> = shares
            .iter()
            .map(|share| {
                let start = end;
                end += unit * share;
                [start, end]
            })
            .collect();
        stretches.rotate_right(first);
        stretches
    }

    fn place_on(&self, rough_cdf: &[CdfPoint], stretches: &[[f64; 2]], p: &mut [f64]) {
        for ((family, span), &stretch) in self.spans().zip(stretches) {
            let mut points = quartiles(rough_cdf, stretch);
            match self.combining {
                Combining::Mixture => (points[0].logit, points[1].logit) = (logit(0.25), logit(0.75)),
                Combining::Least if stretch[0] > 0.0 => {
                    points
                        .iter_mut()
                        .zip(LATE_RISK_DEFICITS)
                        .for_each(|(point, deficit)| point.logit -= deficit);
                }
                Combining::Least | Combining::Causes => {}
            }
            place(family, points, &mut p[span]);
        }
        let total: f64 = stretches.iter().map(|[from, to]| to - from).sum();
        self.set_weights(&stretches.iter().map(|[from, to]| (to - from) / total).collect::<Vec<_>>(), p);
    }

    /// The components in a row, split at many places; and one narrow component, or one late risk, among the
    /// rest.
    pub fn starts_on(&self, rough_cdf: &[CdfPoint], p: &[f64]) -> Vec<Vec<f64>> {
        let count = self.families.len();
        let all_alike = self.families.iter().all(|family| family.is_same(&self.families[0]));
        let mut layouts = Vec::new();
        for first in 0..if all_alike { 1 } else { count } {
            for ratio in SHARE_RATIOS {
                let shares: Vec<f64> =
                    (0..count).map(|k| ratio.powf(k as f64 / (count - 1) as f64)).collect();
                layouts.push(self.stretches(rough_cdf, &shares, first));
            }
            if self.combining == Combining::Mixture {
                layouts.extend(self.narrow_layouts(rough_cdf, first));
            }
        }
        let start = |stretches: Vec<[f64; 2]>| {
            let mut start = p.to_vec();
            self.place_on(rough_cdf, &stretches, &mut start);
            start
        };
        let mut starts: Vec<Vec<f64>> = layouts.into_iter().map(start).collect();
        if self.combining == Combining::Least {
            let late = if all_alike { count - 1..count } else { 0..count };
            starts.extend(late.flat_map(|late| self.late_risk_starts(rough_cdf, late, p)));
        }
        starts
    }

    /// The component at `late` takes nearly all who outlive some point, while the others go on as they began.
    fn late_risk_starts(&self, rough_cdf: &[CdfPoint], late: usize, p: &[f64]) -> Vec<Vec<f64>> {
        let failed = 1.0 - rough_cdf[rough_cdf.len() - 1].survival();
        let start = |onset: f64| {
            let (mut start, onset) = (p.to_vec(), onset * failed);
            let [middle, last] = quartiles(rough_cdf, [onset, failed]);
            for (number, (family, span)) in self.spans().enumerate() {
                let points = if number == late {
                    [CdfPoint { logit: logit(0.25), ..middle }, CdfPoint { logit: logit(0.75), ..last }]
                } else {
                    // Each of the early risks starts elsewhere, or they would never part.
                    let first = point_at(rough_cdf, onset / (3 + number) as f64);
                    [first, CdfPoint { logit: logit(onset), ..middle }]
                };
                place(family, points, &mut start[span]);
            }
            start
        };
        LATE_RISK_ONSETS.map(start).into()
    }

    /// The component at `narrow` on each short stretch of the failures, with the others sharing all the data.
    fn narrow_layouts(&self, rough_cdf: &[CdfPoint], narrow: usize) -> Vec<Vec<[f64; 2]>> {
        let failed = 1.0 - rough_cdf[rough_cdf.len() - 1].survival();
        let broad = self.stretches(rough_cdf, &vec![1.0; self.families.len() - 1], 0);
        let layouts = NARROW_SHARES.into_iter().flat_map(|share| {
            (0..(2.0 / share) as u32 - 1).map(move |step| {
                [0.5 * f64::from(step), 0.5 * f64::from(step) + 1.0].map(|end| end * share * failed)
            })
        });
        let with_narrow = |stretch| {
            let mut stretches = broad.clone();
            stretches.insert(narrow, stretch);
            stretches
        };
        layouts.map(with_narrow).collect()
    }
}
