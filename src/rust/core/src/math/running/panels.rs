//! Cutting the line into panels, until the integral up to every stop is resolved.

use super::{Effort, LogIntegrand, NEGATIVE};
use crate::math::chebyshev::{dot, integral, integral_error, nodes, Values, PADDED, POINTS};
use crate::math::dispatch::{dispatch, Kernel};
use crate::math::elementary::ln_add_exp;
use crate::math::vector::{functions::exp, Vector};

/// The width of the first panel beyond the stops. One panel resolves about a dozen e-folds.
const FIRST_WIDTH: f64 = 6.0;

/// Where the search for a whole integral starts. It is not round, since formulas tend to be 0/0 at round
/// numbers.
const ORIGIN: f64 = 0.123;

/// The most by which a panel that extends the range is wider than the one before it.
const GROWTH: f64 = 6.0;

/// How far out a function that has been 0 so far is still looked for: beyond the log of any double.
const SEARCHED: f64 = 1e3;

/// How far out a function is followed. Beyond, rounding in its log would pass for growth or decay.
const FURTHEST: f64 = 1e12;

/// An integral diverges if what is left of it that far out is more than about this log of a share.
const DIVERGENT: f64 = -7.0;

/// The e-folds by which what is left out must be below what is allowed, since that is known only roughly.
const MARGIN: f64 = 3.0;

/// The log of a share of a panel's greatest value that counts as 0.
const NEGLIGIBLE: f64 = -100.0;

/// Where the function ceases to be a number, it may have fallen off a cliff just before. That is looked for
/// down to panels this narrow.
const NARROWEST_GAP: f64 = 1e-5;

/// Each round halves a panel at least, and a double has 53 bits.
const MAX_ROUNDS: usize = 80;

/// A stop that is far from the others needs about this many panels of its own.
const PANELS_PER_STOP: usize = 24;

/// An interval, and what is known of the function on it. All but `noise` are logs.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub ends: [f64; 2],
    /// The position of its samples. It has none if a wider panel showed it to be negligible.
    pub samples: Option<usize>,
    /// The greatest value.
    pub top: f64,
    pub mass: f64,
    /// The error of any integral over a part of it.
    pub error: f64,
    /// The relative error that the values bring with them.
    pub noise: f64,
    /// Whether the function is no number anywhere on it.
    pub is_unknown: bool,
    /// Whether its mass shows in any integral.
    pub matters: bool,
}

/// The function at the Chebyshev points of a panel, which fall.
pub(super) struct Samples {
    /// A value that is no number has the log of a neighbour.
    logs: [f64; POINTS],
    /// The values over the greatest, and 0 for those that are no number.
    pub heights: Values,
    /// The first point at which the function ceases or starts to be a number.
    change: Option<usize>,
}

/// The function at an end of the range.
#[derive(Clone, Copy)]
struct Edge {
    log: f64,
    /// How fast the log falls outward.
    decay: f64,
    /// The width of the last panel that was added there.
    reach: f64,
}

pub(super) struct Panels {
    pub list: Vec<Panel>,
    pub samples: Vec<Samples>,
    /// The logs of what is left out below and above them. It is ∞ where the integral diverges.
    pub remainders: [f64; 2],
    edges: [Edge; 2],
}

impl Panel {
    /// One that has yet to be evaluated, unless its `top` is known to be negligible.
    fn new(ends: [f64; 2], top: Option<f64>) -> Self {
        let error = top.map_or(f64::NAN, |top| top + (ends[1] - ends[0]).ln());
        let (top, is_unknown, matters) = (top.unwrap_or(f64::NAN), false, false);
        Self { ends, samples: None, top, mass: f64::NEG_INFINITY, error, noise: 0.0, is_unknown, matters }
    }

    fn is_pending(&self) -> bool {
        self.samples.is_none() && self.top.is_nan()
    }

    pub fn half_width(&self) -> f64 {
        0.5 * (self.ends[1] - self.ends[0])
    }

    /// Its Chebyshev points, which fall.
    pub fn nodes(&self) -> impl Iterator<Item = f64> {
        let (lower, half_width) = (self.ends[0], self.half_width());
        nodes().iter().map(move |node| lower + half_width * (1.0 + node))
    }

    /// The one with this number.
    fn node(&self, j: usize) -> f64 {
        self.ends[0] + self.half_width() * (1.0 + nodes()[j])
    }

    /// Fills in what these `logs` and their `errors` show.
    #[inline(always)]
    fn measure<V: Vector>(&mut self, logs: [f64; POINTS], errors: &[f64]) -> Samples {
        let (mut top, mut sum, mut least_error) = (f64::NEG_INFINITY, 0.0, 0.0_f64);
        for j in 0..POINTS {
            top = if logs[j] > top { logs[j] } else { top };
            sum += logs[j];
            least_error = if errors[j] < least_error { errors[j] } else { least_error };
        }
        let (mut heights, mut bounds) = ([NEGLIGIBLE; PADDED], [0.0; PADDED]);
        for j in 0..POINTS {
            heights[j] = if logs[j] - top > NEGLIGIBLE { logs[j] - top } else { NEGLIGIBLE };
            bounds[j] = if errors[j] < 1.0 - NEGLIGIBLE + top.abs() {
                errors[j]
            } else {
                1.0 - NEGLIGIBLE + top.abs()
            };
        }
        for lanes in heights.chunks_exact_mut(V::LANES) {
            // SAFETY: the chunk has a number for each lane.
            unsafe {
                let log = V::load(lanes.as_ptr());
                V::choose(V::splat(NEGLIGIBLE).below(log), exp(log), V::splat(0.0)).store(lanes.as_mut_ptr());
            }
        }
        let (mass, half_width) = (integral(&heights), self.half_width());
        // The points themselves are rounded, and the function may change by an e-fold from one to the next.
        let rounding = f64::EPSILON * POINTS as f64 * self.ends[0].abs().max(self.ends[1].abs()) / half_width;
        self.noise =
            if mass > 0.0 { dot(&heights, &bounds) / dot(&heights, &[1.0; PADDED]) + rounding } else { 0.0 };
        let error = integral_error(&heights) + f64::EPSILON * mass;
        (self.top, self.mass, self.error) =
            (top, top + (mass * half_width).ln(), top + (error * half_width).ln());
        let mut samples = Samples { logs, heights, change: None };
        if sum.is_nan() && logs.iter().any(|log| log.is_nan()) {
            self.is_unknown = logs.iter().all(|log| log.is_nan());
            samples.change = (1..POINTS).find(|&j| logs[j].is_nan() != logs[j - 1].is_nan());
            self.error = self.error.max(samples.fill_gaps() + half_width.max(1.0).ln());
        }
        if least_error == NEGATIVE {
            (self.mass, self.error) = (f64::NAN, f64::NAN);
        }
        samples
    }
}

impl Samples {
    /// Gives each value that is no number the greater of the nearest on its two sides, and tells the
    /// greatest.
    fn fill_gaps(&mut self) -> f64 {
        let (known, mut greatest) = (self.logs, f64::NEG_INFINITY);
        for j in (0..POINTS).filter(|&j| known[j].is_nan()) {
            let is_number = |log: &&f64| !log.is_nan();
            let nearest = [known[..j].iter().rfind(is_number), known[j..].iter().find(is_number)];
            self.logs[j] = nearest.into_iter().flatten().fold(f64::NEG_INFINITY, |top, &log| top.max(log));
            greatest = greatest.max(self.logs[j]);
        }
        greatest
    }
}

/// Takes the values and the errors at the points of the pending panels into them.
struct Measure<'a>(&'a mut Panels, &'a [f64], &'a [f64]);

impl Kernel for Measure<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(Panels { list, samples, edges, .. }, mut logs, mut errors) = self;
        let last = list.len() - 1;
        for (position, panel) in list.iter_mut().enumerate() {
            let Some(&own) = logs.first_chunk().filter(|_| panel.is_pending()) else { continue };
            panel.samples = Some(samples.len());
            samples.push(panel.measure::<V>(own, &errors[..POINTS]));
            for (side, outer, inner) in [(0, POINTS - 1, POINTS - 2), (1, 0, 1)] {
                if position == side * last {
                    let decay = (own[inner] - own[outer]) / (panel.node(inner) - panel.node(outer)).abs();
                    edges[side] = Edge { log: own[outer], decay, ..edges[side] };
                }
            }
            (logs, errors) = (&logs[POINTS..], &errors[POINTS..]);
        }
    }
}

impl Panels {
    /// `stops` rise, and only the last can be infinite.
    pub fn new(integrand: &dyn LogIntegrand, stops: &[f64], effort: Effort) -> Self {
        let last = stops[stops.len() - 1];
        let finite = &stops[..stops.len() - usize::from(last.is_infinite())];
        let mut cuts: Vec<f64> = integrand.peaks();
        cuts.retain(|&peak| peak.abs() < SEARCHED && peak < last);
        cuts.extend(finite.first().into_iter().chain(finite.last()));
        cuts.extend(cuts.is_empty().then_some(ORIGIN));
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        cuts.extend(last.is_infinite().then(|| cuts[cuts.len() - 1] + FIRST_WIDTH));
        cuts.insert(0, cuts[0] - FIRST_WIDTH);
        let mut panels = Self {
            list: cuts.windows(2).map(|ends| Panel::new([ends[0], ends[1]], None)).collect(),
            samples: Vec::with_capacity(POINTS),
            remainders: [f64::NEG_INFINITY; 2],
            edges: [Edge { log: f64::NAN, decay: f64::NAN, reach: FIRST_WIDTH }; 2],
        };
        for round in 1..=MAX_ROUNDS {
            panels.evaluate(integrand);
            let is_spent =
                round == MAX_ROUNDS || panels.samples.len() > effort.panels + PANELS_PER_STOP * stops.len();
            if !panels.refine(finite, last.is_infinite(), effort.tolerance, is_spent) {
                break;
            }
        }
        panels
    }

    /// Evaluates the function on the panels that are pending, all at once.
    fn evaluate(&mut self, integrand: &dyn LogIntegrand) {
        let mut points = Vec::with_capacity(3 * POINTS * self.list.len());
        self.list.iter().filter(|panel| panel.is_pending()).for_each(|panel| points.extend(panel.nodes()));
        let len = points.len();
        points.resize(3 * len, 0.0);
        let (points, results) = points.split_at_mut(len);
        let (logs, errors) = results.split_at_mut(len);
        integrand.values(points, logs, errors);
        dispatch(Measure(self, logs, errors));
    }

    /// Cuts the panels that are not resolved, and extends the range where it leaves out too much. Tells
    /// whether it did either. Once the effort `is_spent`, it only takes stock.
    fn refine(&mut self, stops: &[f64], is_whole: bool, tolerance: f64, is_spent: bool) -> bool {
        let mut masses = Vec::with_capacity(self.list.len() + 1);
        masses.push(f64::NEG_INFINITY);
        for panel in &self.list {
            masses.push(ln_add_exp(masses[masses.len() - 1], panel.mass));
        }
        let (total, log_tolerance) = (masses[self.list.len()], tolerance.ln());
        // The panels are taken from the last, each against the least integral that it is a part of.
        let (mut least, mut stops, mut list) = (total, stops, Vec::with_capacity(2 * self.list.len() + 2));
        list.extend(if is_whole { self.extension(1, total, log_tolerance, is_spent) } else { None });
        for (position, panel) in self.list.iter().enumerate().rev() {
            let (before, mut inside) = stops.split_at(stops.partition_point(|&stop| stop <= panel.ends[0]));
            if inside.last() == Some(&panel.ends[1]) {
                (least, inside) = (masses[position + 1], &inside[..inside.len() - 1]);
            }
            (least, stops) = (if inside.is_empty() { least } else { masses[position] }, before);
            let allowed = least + log_tolerance;
            let is_rough = panel.error > allowed && panel.error > panel.noise.ln() + panel.mass.min(least);
            match panel.samples.map(|position| &self.samples[position]) {
                _ if is_spent || !is_rough => {
                    list.push(Panel { matters: panel.mass > allowed - MARGIN, ..*panel })
                }
                None => list.push(Panel::new(panel.ends, None)),
                Some(samples)
                    if inside.is_empty()
                        && samples.change.is_some()
                        && panel.half_width() < NARROWEST_GAP =>
                {
                    list.push(Panel { matters: panel.mass > f64::NEG_INFINITY, ..*panel })
                }
                Some(_) if !inside.is_empty() => cut_at_stops(panel, inside, &mut list),
                Some(samples) => cut_to_mass(panel, samples, allowed, &mut list),
            }
        }
        list.extend(self.extension(0, least, log_tolerance, is_spent));
        list.reverse();
        self.list = list;
        self.list.iter().any(Panel::is_pending)
    }

    /// A further panel at this side, unless what lies beyond is negligible beside the integral with this
    /// `log`.
    fn extension(&mut self, side: usize, log: f64, log_tolerance: f64, is_spent: bool) -> Option<Panel> {
        let (edge, end) = (self.edges[side], self.list[side * (self.list.len() - 1)].ends[side]);
        let (remainder, furthest) = match edge.log {
            _ if log.is_nan() => (f64::NEG_INFINITY, 0.0),
            _ if !edge.log.is_finite() => (f64::NEG_INFINITY, if log.is_finite() { 0.0 } else { SEARCHED }),
            _ if edge.decay > 0.0 => (edge.log - edge.decay.ln(), FURTHEST),
            _ => (f64::INFINITY, FURTHEST),
        };
        let excess = remainder - (log + log_tolerance - MARGIN);
        if excess <= 0.0 || end.abs() >= furthest || is_spent {
            let diverges = remainder > log + DIVERGENT && !is_spent;
            self.remainders[side] = if diverges { f64::INFINITY } else { remainder.min(f64::MAX) };
            return None;
        }
        let needed = if edge.decay > 0.0 { (excess + MARGIN) / edge.decay } else { f64::INFINITY };
        let reach = needed.min(GROWTH * edge.reach).max(edge.reach / GROWTH).max(end.abs() / FURTHEST.sqrt());
        self.edges[side].reach = reach;
        Some(Panel::new(if side == 0 { [end - reach, end] } else { [end, end + reach] }, None))
    }
}

/// Adds the pieces between these falling `cuts` of a panel, the last piece first.
fn add_pieces(cuts: impl IntoIterator<Item = f64>, ends: [f64; 2], list: &mut Vec<Panel>) {
    let mut upper = ends[1];
    for lower in cuts.into_iter().filter(|&cut| cut > ends[0]).chain([ends[0]]) {
        if lower < upper {
            list.push(Panel::new([lower, upper], None));
            upper = lower;
        }
    }
}

/// Cuts a panel at the stop nearest its middle, or at both ends of a wide gap there. A stop on the end of a
/// panel asks far less of it than one inside.
fn cut_at_stops(panel: &Panel, stops: &[f64], list: &mut Vec<Panel>) {
    let next = stops.partition_point(|&stop| stop <= panel.ends[0] + panel.half_width());
    let [below, above] = [stops[next.saturating_sub(1)], stops[next.min(stops.len() - 1)]];
    let is_wide = above - below > 0.5 * panel.half_width();
    add_pieces(is_wide.then_some(above).into_iter().chain([below]), panel.ends, list);
}

/// Cuts off the ends of a panel on which the mass is below the log `allowed`, and cuts the rest in two: at
/// its peak if that is well inside. Where the function ceases to be a number, the cuts close in on that place
/// instead.
fn cut_to_mass(panel: &Panel, samples: &Samples, allowed: f64, list: &mut Vec<Panel>) {
    if let Some(change) = samples.change {
        return add_pieces([panel.node(change - 1), panel.node(change)], panel.ends, list);
    }
    let level = (allowed - (2.0 * panel.half_width()).ln()).min(panel.top) - MARGIN;
    let (logs, counts) = (&samples.logs, |log: &f64| *log >= level);
    let first = logs.iter().position(counts).unwrap_or(0).saturating_sub(1);
    let last = logs.iter().rposition(counts).map_or(POINTS - 1, |last| (last + 1).min(POINTS - 1));
    let ends = [panel.node(last), if first == 0 { panel.ends[1] } else { panel.node(first) }];
    let peak = panel.node(logs.iter().position(|&log| log == panel.top).unwrap_or(0));
    let (middle, quarter) = (0.5 * (ends[0] + ends[1]), 0.25 * (ends[1] - ends[0]));
    let negligible = |ends: [f64; 2], logs: &[f64]| {
        (ends[0] < ends[1]).then(|| Panel::new(ends, logs.iter().copied().reduce(f64::max)))
    };
    list.extend(negligible([ends[1], panel.ends[1]], &logs[..=first]));
    add_pieces([if (peak - middle).abs() < quarter { peak } else { middle }], ends, list);
    list.extend(negligible([panel.ends[0], ends[0]], &logs[last..]));
}
