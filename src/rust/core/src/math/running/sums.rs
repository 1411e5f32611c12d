//! Adding up the panels, with the derivatives of the log of the sum.
//!
//! Those are moments: with l the log of the function, the gradient is the mean of ∇l, and the Hessian is the
//! mean of its Hessian plus the covariance of ∇l. Each panel takes them about a centre near the mean, so that
//! they do not cancel.

use super::panels::{Panel, Panels};
use super::LogIntegrand;
use crate::math::chebyshev::{integral, Basis, Series, Values, LANES, PADDED, POINTS};
use crate::math::dispatch::{dispatch, Kernel};
use crate::math::elementary::ln_add_exp;
use crate::math::jets::pairs;
use crate::math::special::jet_planes;
use crate::math::vector::Vector;

/// For each stop in turn: the log of the integral, any planes of its jet, and its relative error.
pub(super) fn at_stops(
    integrand: &dyn LogIntegrand,
    panels: &Panels,
    stops: &[f64],
    parameters: Option<usize>,
) -> Vec<f64> {
    let (count, mut jets) = (parameters.unwrap_or(0), Vec::new());
    if count > 0 {
        let mattering = panels.list.iter().filter(|panel| panel.matters);
        let mut points = Vec::with_capacity(POINTS * panels.list.len());
        mattering.for_each(|panel| points.extend(panel.nodes()));
        jets.resize(points.len() * jet_planes(count), 0.0);
        integrand.jets(&points, &mut jets);
    }
    let has_jets = parameters.is_some();
    let sum = Sum {
        log: if panels.remainders[0] == f64::INFINITY { f64::INFINITY } else { f64::NEG_INFINITY },
        log_error: panels.remainders[0],
        is_unknown: false,
        moments: vec![0.0; jet_planes(count)],
        centre: vec![0.0; count],
        has_jets,
        found: Vec::with_capacity(stops.len() * (1 + if has_jets { jet_planes(1 + count) } else { 1 })),
    };
    dispatch(Pass { panels, stops, jets: &jets, sum })
}

/// The integral over the panels so far.
struct Sum {
    log: f64,
    log_error: f64,
    /// Whether the function was no number on one of them.
    is_unknown: bool,
    /// The integrals of 1, of ∇l less the centre, and of the second moments about it, over the integral
    /// itself.
    moments: Vec<f64>,
    centre: Vec<f64>,
    has_jets: bool,
    found: Vec<f64>,
}

struct Pass<'a> {
    panels: &'a Panels,
    stops: &'a [f64],
    /// The planes of l at the points of the panels that matter.
    jets: &'a [f64],
    sum: Sum,
}

impl Kernel for Pass<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Vec<f64> {
        let Self { panels, mut stops, jets, mut sum } = self;
        let (stride, mut start) = (jets.len() / sum.moments.len(), 0);
        let mut rows = vec![[0.0; PADDED]; sum.moments.len()];
        for panel in &panels.list {
            let inside;
            (inside, stops) = stops.split_at(stops.partition_point(|&stop| stop <= panel.ends[1]));
            sum.is_unknown |= panel.is_unknown;
            match panel.samples.filter(|_| panel.matters && sum.log < f64::INFINITY) {
                Some(position) => {
                    sum.weigh(
                        panel,
                        &panels.samples[position].heights,
                        (&jets[start.min(jets.len())..], stride),
                        &mut rows,
                    );
                    sum.add(panel, &rows, inside);
                }
                None => {
                    sum.log = ln_add_exp(sum.log, panel.mass);
                    sum.log_error = ln_add_exp(sum.log_error, panel.error);
                    inside.iter().for_each(|_| sum.report_whole());
                }
            }
            start += POINTS * usize::from(panel.matters);
        }
        if !stops.is_empty() {
            sum.log_error = ln_add_exp(sum.log_error, panels.remainders[1]);
            sum.log = if panels.remainders[1] == f64::INFINITY { f64::INFINITY } else { sum.log };
            sum.report_whole();
        }
        sum.found
    }
}

impl Sum {
    /// Moves the centre to where the mass will be after this panel, and writes the integrands of the moments.
    /// The panel's planes of l lie `stride` apart in `jets`.
    #[inline(always)]
    fn weigh(
        &mut self,
        panel: &Panel,
        heights: &Values,
        (jets, stride): (&[f64], usize),
        rows: &mut [Values],
    ) {
        let count = self.centre.len();
        rows[0] = *heights;
        if count == 0 {
            return;
        }
        let highest = heights.iter().position(|&height| height == 1.0).filter(|_| panel.mass > self.log);
        let (means, seconds) = self.moments[1..].split_at_mut(count);
        pairs(count).zip(&mut *seconds).for_each(|((a, b), second)| *second -= means[a] * means[b]);
        for (a, (centre, mean)) in self.centre.iter_mut().zip(&mut *means).enumerate() {
            let absolute = *centre + *mean;
            *centre = highest.map_or(absolute, |j| jets[(1 + a) * stride + j]);
            *mean = absolute - *centre;
        }
        pairs(count).zip(&mut *seconds).for_each(|((a, b), second)| *second += means[a] * means[b]);
        for (number, row) in rows.iter_mut().enumerate().skip(1) {
            row[..POINTS].copy_from_slice(&jets[number * stride..][..POINTS]);
        }
        let (firsts, seconds) = rows[1..].split_at_mut(count);
        let mut seconds = seconds.iter_mut();
        for a in 0..count {
            for slope in &mut firsts[a] {
                *slope -= self.centre[a];
            }
            for (b, second) in (0..=a).zip(&mut seconds) {
                for j in 0..PADDED {
                    second[j] += firsts[a][j] * firsts[b][j];
                }
            }
        }
        // Where the function is 0 its derivatives need be no numbers.
        for row in &mut rows[1..] {
            for j in 0..PADDED {
                row[j] = if heights[j] > 0.0 { heights[j] * row[j] } else { 0.0 };
            }
        }
    }

    /// Adds a panel whose integrands are `rows`, and reports the integrals up to its `stops`.
    #[inline(always)]
    fn add(&mut self, panel: &Panel, rows: &[Values], stops: &[f64]) {
        let own = panel.top + panel.half_width().ln();
        let (scale, smaller) = (own.max(self.log), (-(own - self.log).abs()).exp());
        let [before, factor] = if own > self.log { [smaller, 1.0] } else { [1.0, smaller] };
        let error = (self.log_error - scale).exp() + (panel.error - scale).exp();
        self.moments[0] = 1.0;
        for moment in &mut self.moments {
            *moment = if before > 0.0 { *moment * before } else { 0.0 };
        }
        let is_only_at_end = !self.has_jets && stops == [panel.ends[1]];
        if !stops.is_empty() && !is_only_at_end {
            self.report_inside(panel, rows, stops, [scale, factor, error]);
        }
        for (moment, row) in self.moments.iter_mut().zip(rows) {
            *moment += factor * integral(row);
        }
        let total = self.moments[0];
        for moment in &mut self.moments {
            *moment /= total;
        }
        (self.log, self.log_error) =
            (scale + total.ln(), scale + (error + panel.noise * (total - before)).ln());
        if is_only_at_end {
            self.report_whole();
        }
    }

    /// Reports the integrals up to the `stops` of a panel. The moments and the `error` are in units whose log
    /// is `scale`, and the `factor` takes the panel's own integrals to those.
    #[inline(always)]
    fn report_inside(
        &mut self,
        panel: &Panel,
        rows: &[Values],
        stops: &[f64],
        [scale, factor, error]: [f64; 3],
    ) {
        let (half_width, count, before) = (panel.half_width(), self.centre.len(), self.moments[0]);
        // Each series comes with what is added to it and its factor. After the integrals come, for the
        // derivatives by t, the integrands of the first moments and the function's slope.
        let mut series = Vec::with_capacity(rows.len() + count + 2);
        for (row, &known) in rows.iter().zip(&self.moments) {
            series.push((Series::through(row), known, factor));
        }
        if self.has_jets {
            for number in 0..=count {
                series.push((series[number].0, 0.0, factor / half_width));
            }
            series.push((series[0].0.derivative(), 0.0, factor / half_width / half_width));
        }
        for (series, ..) in &mut series[..rows.len()] {
            *series = series.integral();
        }
        let mut values = vec![[0.0; LANES]; series.len()];
        for stops in stops.chunks(LANES) {
            let (mut u, mut sums) = ([0.0; LANES], [0.0; LANES]);
            for (u, stop) in u.iter_mut().zip(stops) {
                *u = (stop - panel.ends[0]) / half_width - 1.0;
            }
            let (basis, mut shares) = (Basis::new(u), [0.0; LANES]);
            for (number, (series, known, factor)) in series.iter().enumerate() {
                let own = series.at(&basis);
                if number == 0 {
                    for i in 0..LANES {
                        sums[i] = known + factor * own[i];
                        shares[i] = 1.0 / sums[i];
                    }
                }
                for i in 0..LANES {
                    values[number][i] = (known + factor * own[i]) * shares[i];
                }
            }
            let (moments, rates) = values.split_at(rows.len());
            for i in 0..stops.len() {
                let error = (error + panel.noise * (sums[i] - before).abs()) * shares[i];
                self.report(
                    scale + sums[i].ln(),
                    error,
                    |number| moments[number][i],
                    |number| rates[number][i],
                );
            }
        }
    }

    /// Reports the sum as it stands, at a stop where the function is negligible.
    fn report_whole(&mut self) {
        let (log, error) = match self.log {
            f64::NEG_INFINITY if self.is_unknown => (f64::NAN, f64::NAN),
            log if log.is_infinite() => (log, 0.0),
            log => (log, (self.log_error - log).exp()),
        };
        let moments = std::mem::take(&mut self.moments);
        self.report(log, error, |number| moments[number], |_| 0.0);
        self.moments = moments;
    }

    /// Reports an integral, given its `moments`. The `rates` are the integrands of the first of those at the
    /// stop, and then the function's slope there, all over the integral.
    #[inline(always)]
    fn report(&mut self, log: f64, error: f64, moments: impl Fn(usize) -> f64, rates: impl Fn(usize) -> f64) {
        self.found.push(log);
        if self.has_jets {
            let (count, rate) = (self.centre.len(), rates(0));
            self.found.push(rate);
            for a in 0..count {
                self.found.push(self.centre[a] + moments(1 + a));
            }
            self.found.push(rates(1 + count) - rate * rate);
            for a in 0..count {
                let (mean, row) = (moments(1 + a), 1 + count + a * (a + 1) / 2);
                self.found.push(rates(1 + a) - rate * mean);
                for b in 0..=a {
                    self.found.push(moments(row + b) - mean * moments(1 + b));
                }
            }
        }
        self.found.push(error);
    }
}
