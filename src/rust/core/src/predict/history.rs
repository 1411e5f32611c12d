//! Rows whose covariates change with time: see [`Histories`].
//!
//! Each stretch has linear predictors of its own, so the derivatives of such rows are by the model's
//! parameters from the start. Times here are on the model's own scale.

use super::rows::Rows;
use crate::family::{frailty_terms, Effect, Level, Quantity};
use crate::math::elementary::{log1mexp, log1pexp};
use crate::math::jets::{logarithm, Jets, Order};
use crate::model::{stretch_at, time_shares, Histories, Model, Predictor};

/// The stretches of some rows, which each have the same number.
#[derive(Clone)]
pub(super) struct History {
    /// The model's, with a row for each stretch of each row in turn.
    pub predictors: Vec<Predictor<'static>>,
    /// The time at which each of those starts. That of a row's first is not read, and ∞ is never.
    pub starts: Vec<f64>,
    pub stretches: usize,
    /// All the model's parameters.
    pub p: Vec<f64>,
}

/// The numbers of the stretches of these `rows`, which have so many each.
pub(super) fn stretches_of(rows: &[usize], stretches: usize) -> Vec<usize> {
    rows.iter().flat_map(|row| row * stretches..(row + 1) * stretches).collect()
}

/// Rows with no age, weight or history.
fn plain_rows(model: Model<'static>, p: &[f64]) -> Rows {
    let len = model.predictors()[0].rows;
    Rows::new(model, p, vec![1.0; len], vec![f64::NEG_INFINITY; len], None)
}

impl History {
    /// That of some of the rows.
    pub fn picked(&self, rows: &[usize]) -> Self {
        let picked = stretches_of(rows, self.stretches);
        Self {
            predictors: self.predictors.iter().map(|predictor| predictor.select(&picked)).collect(),
            starts: picked.iter().map(|&j| self.starts[j]).collect(),
            stretches: self.stretches,
            p: self.p.clone(),
        }
    }

    /// The starts of row i's stretches.
    pub fn starts_of(&self, i: usize) -> &[f64] {
        &self.starts[i * self.stretches..][..self.stretches]
    }

    /// `model`, which is that of the rows, with a row for each stretch and at a frailty of 1.
    fn of_stretches(&self, model: &Model) -> Model<'static> {
        model.with_predictors(self.predictors.clone()).given_frailty()
    }

    fn distributions(&self, model: &Model) -> Histories {
        let bounds = (0..=self.starts.len()).step_by(self.stretches).collect();
        Histories::new(&self.of_stretches(model), &self.p, bounds, self.starts.clone())
    }

    fn variance(&self, model: &Model) -> f64 {
        model.family().shared_frailty().map_or(0.0, |i| self.p[i])
    }

    /// The log of `quantity` at each row's x.
    pub fn logs(&self, model: &Model, quantity: Quantity, x: &[f64], order: Order) -> Jets {
        if x.is_empty() {
            return Jets::constant(Vec::new(), self.p.len(), order);
        }
        let of_stretches = self.of_stretches(model);
        let present: Vec<usize> = (0..x.len()).map(|i| stretch_at(self.starts_of(i), x[i])).collect();
        let given_frailty = |quantity| match model.effect() {
            Some(Effect::Exposure) => self.cumulative_logs(&of_stretches, &present, quantity, x, order),
            _ if quantity == Quantity::Survival => self.switched_survivals(&of_stretches, &present, x, order),
            _ => {
                let rows = self.present_rows(&of_stretches, &present);
                rows.totals(rows.logs(quantity, x, order), 1)
            }
        };
        let [survivals, hazards] = match (quantity, model.family().shared_frailty()) {
            (Quantity::Hazard, None) => return given_frailty(quantity),
            (Quantity::Hazard | Quantity::Density, _) => {
                [Quantity::Survival, Quantity::Hazard].map(|quantity| Some(given_frailty(quantity)))
            }
            _ => [Some(given_frailty(Quantity::Survival)), None],
        };
        self.marginal_logs(
            model,
            quantity,
            survivals.expect("every other quantity needs the survival"),
            hazards,
        )
    }

    /// The log of `quantity` in a new group, from the log `survivals` and any log `hazards` at a frailty of
    /// 1.
    fn marginal_logs(
        &self,
        model: &Model,
        quantity: Quantity,
        survivals: Jets,
        hazards: Option<Jets>,
    ) -> Jets {
        // The log of the mean of Zᵈ over those still alive, plus w times the log survival: see
        // `frailty_terms`.
        let mixed = |w: f64, d: f64| {
            let Some(position) = model.family().shared_frailty() else { return survivals.clone() };
            let spent: Vec<f64> = survivals.values().iter().map(|log| -log).collect();
            let terms = frailty_terms(&spent, &[w], &[d], self.p[position]);
            let mut variances = survivals.like(vec![0.0; spent.len()]);
            variances.planes_mut().skip(1 + position).take(1).for_each(|slopes| slopes.fill(1.0));
            let bend = |v: usize, i: usize| terms.curvatures(v, v)[i] / terms.slopes(v)[i];
            let mut logs =
                survivals.clone().through(|i, _| [-terms.values()[i], terms.slopes(0)[i], -bend(0, i)]);
            logs = logs.plus(1.0, &variances.clone().through(|i, _| [0.0, -terms.slopes(1)[i], bend(1, i)]));
            logs.add_outer_product(|i| terms.curvatures(0, 1)[i], &survivals, &variances);
            logs
        };
        match (quantity, hazards) {
            (Quantity::Hazard, Some(hazards)) => hazards.plus(1.0, &mixed(0.0, 1.0)),
            (_, Some(hazards)) => {
                let is_over = |i: usize| survivals.values()[i] == f64::NEG_INFINITY;
                let logs = hazards.plus(1.0, &mixed(1.0, 1.0));
                logs.through(|i, log| [if is_over(i) { f64::NEG_INFINITY } else { log }, 1.0, 0.0])
            }
            (Quantity::Survival, None) => mixed(1.0, 0.0),
            (Quantity::CumulativeHazard, None) => mixed(1.0, 0.0).through(|_, log| logarithm(log)),
            _ => unreachable!("a prediction is made of hazards, survivals and densities"),
        }
    }

    /// The stretch that each row is in, whose number among that row's is in `present`.
    fn present_rows(&self, of_stretches: &Model, present: &[usize]) -> Rows {
        let rows: Vec<usize> = present.iter().enumerate().map(|(i, j)| i * self.stretches + j).collect();
        plain_rows(of_stretches.select(&rows), &self.p)
    }

    /// The log survivals where each stretch has the hazard of a case that always had its covariates.
    fn switched_survivals(
        &self,
        of_stretches: &Model<'static>,
        present: &[usize],
        x: &[f64],
        order: Order,
    ) -> Jets {
        let ends = |number: usize| match (number / self.stretches, number % self.stretches) {
            (i, j) if j > present[i] => (f64::NEG_INFINITY, f64::NEG_INFINITY),
            (i, j) => (
                if j == 0 { f64::NEG_INFINITY } else { self.starts[number] },
                if j == present[i] { x[i] } else { self.starts[number + 1] },
            ),
        };
        let (from, to): (Vec<f64>, Vec<f64>) = (0..self.starts.len()).map(ends).unzip();
        let rows = plain_rows(of_stretches.clone(), &self.p);
        let [from, to] = [from, to].map(|x| rows.logs(Quantity::Survival, &x, order));
        let over: Vec<usize> = (0..rows.len()).filter(|&j| to.values()[j] == f64::NEG_INFINITY).collect();
        let mut logs = to.plus(-1.0, &from);
        over.into_iter().for_each(|j| logs.set_constant(j, f64::NEG_INFINITY));
        rows.totals(logs, self.stretches)
    }

    /// The linear predictor at which a row whose covariates never changed has the same survival at x.
    fn mean_predictors(
        &self,
        of_stretches: &Model<'static>,
        present: &[usize],
        x: &[f64],
        order: Order,
    ) -> Jets {
        let shares_of = |i: usize| {
            let shares = time_shares(&self.starts_of(i)[..=present[i]], x[i]);
            shares.chain(std::iter::repeat(0.0)).take(self.stretches)
        };
        let shares: Vec<f64> = (0..x.len()).flat_map(shares_of).collect();
        let rows = plain_rows(of_stretches.clone(), &self.p);
        let etas = rows.effect(order);
        let least_of = |(etas, shares): (&[f64], &[f64])| {
            etas.iter()
                .zip(shares)
                .filter(|pair| *pair.1 > 0.0)
                .fold(f64::NAN, |least, pair| pair.0.min(least))
        };
        let least: Vec<f64> =
            etas.values().chunks(self.stretches).zip(shares.chunks(self.stretches)).map(least_of).collect();
        let speeds = etas.through(|j, eta| {
            let speed = shares[j] * (least[j / self.stretches] - eta).min(0.0).exp();
            [speed, -speed, -1.0]
        });
        rows.totals(speeds, self.stretches)
            .through(|i, sum| [least[i] - sum.ln(), -sum.recip(), -sum.recip()])
    }

    /// The log survivals or hazards under cumulative exposure. They are those of rows that have the mean
    /// predictors, and for their covariates the gradients of those.
    fn cumulative_logs(
        &self,
        of_stretches: &Model<'static>,
        present: &[usize],
        quantity: Quantity,
        x: &[f64],
        order: Order,
    ) -> Jets {
        let (means, now) =
            (self.mean_predictors(of_stretches, present, x, order), self.present_rows(of_stretches, present));
        let (mut predictors, mut p) = (now.model.predictors().to_vec(), self.p.clone());
        for (m, effect) in predictors.iter_mut().enumerate().filter(|pair| pair.1.target.is_effect()) {
            let positions = now.model.coefficients(m);
            p[positions.clone()].fill(0.0);
            effect.offset = Some(means.values().to_vec().into());
            if order != Order::Value {
                effect.x = positions.flat_map(|i| means.slopes(i)).copied().collect();
            }
        }
        let steady = plain_rows(now.model.with_predictors(predictors), &p);
        let by_variables = steady.logs(quantity, x, order);
        let mut logs = steady.totals(by_variables.clone(), 1);
        if order == Order::Hessian {
            let (bends, slopes) = (means.clone(), by_variables.slopes(steady.model.family_size()));
            let bends = bends.plus(-1.0, &steady.totals(steady.effect(order), 1));
            logs = logs.plus(1.0, &bends.through(|i, _| [0.0, slopes[i], 0.0]));
        }
        if quantity == Quantity::Hazard {
            logs = logs.plus(1.0, &means.plus(-1.0, &now.totals(now.effect(order), 1)));
        }
        logs
    }

    /// Each row's quantile.
    pub fn quantiles(&self, model: &Model, level: Level, levels: &[f64]) -> Vec<f64> {
        let variance = self.variance(model);
        let log_survival = |&value: &f64| match level {
            Level::Cdf => (-value).ln_1p(),
            Level::Survival => value.ln(),
            Level::LogCdf => log1mexp(value),
            Level::LogSurvival => value,
            Level::Logit => -log1pexp(value),
        };
        let given_frailty =
            |log: f64| if variance > 0.0 { -(-variance * log).exp_m1() / variance } else { log };
        self.distributions(model).times(levels.iter().map(log_survival).map(given_frailty).enumerate())
    }

    /// The derivative in time of the log of each row's hazard.
    pub fn hazard_slopes(&self, model: &Model, x: &[f64]) -> Vec<f64> {
        let (distributions, hazards) =
            (self.distributions(model), self.logs(model, Quantity::Hazard, x, Order::Value));
        // The frail die first, which lowers the hazard of the rest.
        let thinning = |i: usize| match self.variance(model) {
            0.0 => 0.0,
            variance => variance * hazards.values()[i].exp(),
        };
        (0..x.len()).map(|i| distributions.hazard_slope(i, x[i]) - thinning(i)).collect()
    }
}
