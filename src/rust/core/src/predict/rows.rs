//! Rows of covariates under one model, each asked about a point of its own.
//!
//! Derivatives here are by the [variables](Model::variables) of a row, however many coefficients there are.
//! [`Rows::totals`] takes them to the model's parameters.

use super::acceleration::Acceleration;
use super::history::History;
use super::people::People;
use crate::family::{with_parameters, Ends, Family, Level, Quantity, Scale};
use crate::math::elementary::log1mexp;
use crate::math::jets::{pairs, Jets, Order};
use crate::math::matrix::Short;
use crate::model::{Model, Predictor, Target};
use std::borrow::Cow;

/// Infinity has no derivatives. The time by which all but this share of the failures have happened stands for
/// it.
const LAST_FAILURES: f64 = 1e-12;

/// Numbers that are not negative. They are kept plainly for their last digits, and as logs for their range.
pub(super) struct Amounts {
    pub plain: Vec<f64>,
    pub logs: Jets,
}

impl Amounts {
    pub fn from_logs(logs: Jets) -> Self {
        Self { plain: logs.values().iter().map(|log| log.exp()).collect(), logs }
    }

    /// Sets those to 0 whose time is before their age.
    fn zero_before_age(mut self, is_early: impl Fn(usize) -> bool) -> Self {
        for i in (0..self.plain.len()).filter(|&i| is_early(i)) {
            self.plain[i] = 0.0;
            self.logs.set_constant(i, f64::NEG_INFINITY);
        }
        self
    }
}

/// Some rows, which may repeat, at one value of the model's parameters.
#[derive(Clone)]
pub(super) struct Rows {
    pub model: Model<'static>,
    /// The weight of each. Those of one mixture add up to 1.
    pub weights: Vec<f64>,
    /// The age that each is known to have reached, or −∞.
    pub ages: Vec<f64>,
    /// How they all depart from the model after the follow-up, if they do.
    pub acceleration: Option<Acceleration>,
    /// Who they are in a general population, if its hazard is added to the model's.
    pub people: Option<People>,
    /// How their covariates change, if they do. `model` then has those of their first stretches, and
    /// derivatives are by the model's parameters.
    pub history: Option<History>,
    /// The age beyond which a forecast does not count each one's failure, if there is one.
    pub limits: Option<Vec<f64>>,
    /// The set of causes whose incidence is asked for.
    pub causes: usize,
    /// What a program takes after its columns: each predictor's values, then the parameters at x = 0.
    pub etas: Vec<Vec<f64>>,
    pub origin: Vec<f64>,
    /// The parameters of the row's family, with a single value where one does not vary.
    parameters: Vec<Vec<f64>>,
}

impl Rows {
    /// `model` has a row for each of `weights`, unless it is plain.
    pub fn new(
        model: Model<'static>,
        p: &[f64],
        weights: Vec<f64>,
        ages: Vec<f64>,
        acceleration: Option<Acceleration>,
    ) -> Self {
        let eta = |m: usize| model.predictors()[m].values(&p[model.coefficients(m)]);
        let etas = model.input_order().into_iter().map(eta).collect();
        let (origin, parameters) = (model.at_origin(p), model.row_parameters(p, 0..weights.len()));
        let causes = model.family().acting_causes();
        Self {
            model,
            weights,
            ages,
            acceleration,
            people: None,
            history: None,
            limits: None,
            causes,
            etas,
            origin,
            parameters,
        }
    }

    /// Rows of the same model, which has one linear predictor, at which that has these values.
    pub fn with_predictor(&self, eta: Vec<f64>) -> Self {
        let (target, rows) = (self.model.predictors()[0].target, eta.len());
        let predictor = Predictor { target, rows, x: Vec::new().into(), offset: Some(eta.into()) };
        let model = self.model.with_predictors(vec![predictor]);
        Self::new(model, &self.origin, vec![1.0; rows], vec![f64::NEG_INFINITY; rows], self.acceleration)
    }

    /// Some of the rows, which may repeat, without any background. They have values and derivatives, but no
    /// [totals](Self::totals).
    pub fn picked(&self, rows: &[usize]) -> Self {
        let pick = |column: &Vec<f64>| rows.iter().map(|&i| column[i]).collect::<Vec<f64>>();
        let varying = |column: &Vec<f64>| if column.len() == 1 { column.clone() } else { pick(column) };
        Self {
            model: self.model.select(&[]),
            weights: pick(&self.weights),
            ages: pick(&self.ages),
            acceleration: self.acceleration,
            people: None,
            history: self.history.as_ref().map(|history| history.picked(rows)),
            limits: None,
            causes: self.causes,
            etas: self.etas.iter().map(pick).collect(),
            origin: self.origin.clone(),
            parameters: self.parameters.iter().map(varying).collect(),
        }
    }

    /// The same rows with any causes that were removed acting again.
    pub fn with_all_causes(&self) -> Self {
        Self { model: self.model.acting(usize::MAX), ..self.clone() }
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn family(&self) -> &Family {
        self.model.row_family()
    }

    /// The parameters of row i's distribution.
    pub fn parameters_of(&self, i: usize) -> Short<f64> {
        self.parameters.iter().map(|column| column[i.min(column.len() - 1)]).collect()
    }

    fn columns(&self) -> Short<&[f64]> {
        self.parameters.iter().map(Vec::as_slice).collect()
    }

    pub fn constant(&self, values: Vec<f64>, order: Order) -> Jets {
        let variables =
            self.history.as_ref().map_or_else(|| self.model.variables().0, |history| history.p.len());
        Jets::constant(values, variables, order)
    }

    /// Whether each has the distribution of its row of the model, with nothing changed or added.
    pub fn is_of_family(&self) -> bool {
        self.acceleration.is_none() && self.people.is_none() && self.history.is_none()
    }

    /// The later of `given` and each row's age.
    pub fn reached(&self, given: &[f64]) -> Vec<f64> {
        given.iter().zip(&self.ages).map(|(given, age)| given.max(*age)).collect()
    }

    /// The earlier of `onset`, before which the model has no failure, and the start of any background.
    pub fn first_failure(&self, onset: f64) -> f64 {
        onset.min(if self.people.is_some() { 0.0 } else { onset })
    }

    /// Whether none can have failed by any of these times, whatever the parameters.
    pub fn are_before_support(&self, x: &[f64]) -> bool {
        let floor = self.first_failure(self.family().domain()[0]);
        x.iter().all(|&x| x <= floor)
    }

    /// The times x on the model's own scale.
    fn model_times<'x>(&self, x: &'x [f64]) -> Cow<'x, [f64]> {
        let Some(acceleration) = self.acceleration else { return x.into() };
        // The rows of a population are asked about one time.
        let runs = x.chunk_by(|a, b| a == b);
        runs.flat_map(|run| std::iter::repeat_n(acceleration.age(run[0]), run.len())).collect()
    }

    /// The log of `quantity` at each x, or its limit there.
    pub fn log_values(&self, quantity: Quantity, x: &[f64]) -> Vec<f64> {
        match self.people {
            Some(_) => self.logs(quantity, x, Order::Value).values().to_vec(),
            None => self.model_log_values(quantity, x),
        }
    }

    /// The same without any background.
    fn model_log_values(&self, quantity: Quantity, x: &[f64]) -> Vec<f64> {
        if self.history.is_some() {
            return self.model_logs(quantity, x, Order::Value).values().to_vec();
        }
        let mut logs = vec![0.0; x.len()];
        if quantity != Quantity::Survival || !self.are_before_support(x) {
            self.family().evaluate(quantity, Scale::Log, &self.model_times(x), &self.columns(), &mut logs);
        }
        self.add_log_rates(quantity, x, &mut logs);
        logs
    }

    /// Takes the `logs` of a density or a hazard from the model's scale of time to that of x.
    fn add_log_rates(&self, quantity: Quantity, x: &[f64], logs: &mut [f64]) {
        if let (Some(acceleration), Quantity::Density | Quantity::Hazard) = (self.acceleration, quantity) {
            logs.iter_mut().zip(x).for_each(|(log, &x)| *log += acceleration.log_rate(x));
        }
    }

    /// Gives the rows that have reached no age the values of the family's own function, to the last digit.
    pub fn overwrite_from_birth(&self, quantity: Quantity, x: &[f64], given: &[f64], values: &mut [f64]) {
        if !self.is_of_family() {
            return;
        }
        let mut direct = vec![0.0; x.len()];
        self.family().evaluate(quantity, Scale::Plain, x, &self.columns(), &mut direct);
        self.newborn(given).for_each(|i| values[i] = direct[i]);
    }

    /// The rows for which neither their age nor the one `given` is a condition.
    fn newborn<'a>(&'a self, given: &'a [f64]) -> impl Iterator<Item = usize> + 'a {
        let floor = self.family().domain()[0];
        (0..self.len()).filter(move |&i| given[i].max(self.ages[i]) <= floor)
    }

    /// The quantile at each of `levels`, without any background.
    pub fn quantiles(&self, level: Level, levels: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; levels.len()];
        match &self.history {
            Some(history) => x = history.quantiles(&self.model, level, levels),
            None => self.family().quantile(level, levels, &self.columns(), &mut x),
        }
        if let Some(acceleration) = self.acceleration {
            x.iter_mut().for_each(|x| *x = acceleration.time(*x));
        }
        x
    }

    /// The same as [`log_values`](Self::log_values), with derivatives.
    pub fn logs(&self, quantity: Quantity, x: &[f64], order: Order) -> Jets {
        let of_model = |quantity| self.model_logs(quantity, x, order);
        match &self.people {
            Some(people) => people.added(quantity, x, of_model),
            None => of_model(quantity),
        }
    }

    /// The same without any background.
    ///
    /// The formulas hold strictly inside the support, so a point just inside stands for an end. At the lower
    /// end most densities jump between 0 and ∞ as a shape passes 1. With second derivatives, which are for
    /// the optimiser, the value too is that of the point inside.
    fn model_logs(&self, quantity: Quantity, x: &[f64], order: Order) -> Jets {
        if let Some(history) = &self.history {
            let mut logs = history.logs(&self.model, quantity, &self.model_times(x), order);
            self.add_log_rates(quantity, x, logs.values_mut());
            return logs;
        }
        let values = self.model_log_values(quantity, x);
        let is_rate = matches!(quantity, Quantity::Density | Quantity::Hazard);
        if order == Order::Value || (!is_rate && self.are_before_support(x)) {
            return self.constant(values, order);
        }
        let [lower, upper] = self.family().domain();
        let is_first = |i: usize| is_rate && x[i] == lower && lower.is_finite();
        let is_last = |i: usize| x[i] >= upper && values[i].is_finite();
        let last = if (0..x.len()).any(is_last) { self.last_failures() } else { Vec::new() };
        let inside = |i: usize| match x[i] {
            _ if is_first(i) => Ends::approach([lower, upper], 0)[0],
            _ if is_last(i) => last[i],
            x => x,
        };
        let inside: Vec<f64> = (0..x.len()).map(inside).collect();
        let times = self.model_times(&inside);
        let columns: Vec<&[f64]> =
            std::iter::once(&*times).chain(self.etas.iter().map(Vec::as_slice)).collect();
        let mut jets = self.constant(values.clone(), order);
        let program = self.model.log_program(quantity, order);
        program.map(&with_parameters(&columns, &self.origin), &mut jets.planes_mut().collect::<Vec<_>>());
        for i in (0..x.len()).filter(|&i| !(is_first(i) && order == Order::Hessian)) {
            if values[i].is_finite() && inside[i] > lower {
                jets.values_mut()[i] = values[i];
            } else {
                jets.set_constant(i, values[i]);
            }
        }
        jets
    }

    fn last_failures(&self) -> Vec<f64> {
        let failing = self.model_log_values(Quantity::Cdf, &vec![f64::INFINITY; self.len()]);
        self.quantiles(Level::LogCdf, &failing.iter().map(|log| log - LAST_FAILURES).collect::<Vec<_>>())
    }

    /// The log of the chance of surviving to `age` from birth.
    pub fn log_survival_from_birth(&self, age: &[f64], order: Order) -> Jets {
        self.logs(Quantity::Survival, age, order)
    }

    /// The same from the row's age.
    pub fn log_survival(&self, age: &[f64], order: Order) -> Jets {
        let logs = self.log_survival_from_birth(&self.reached(age), order);
        logs.plus(-1.0, &self.log_survival_from_birth(&self.ages, order))
    }

    /// The hazard accumulated from the age `given` to the time `at`.
    pub fn cumulative_hazard(&self, at: &[f64], given: &[f64], order: Order) -> Amounts {
        let given = self.reached(given);
        let [to, from] = [at, &given].map(|x| self.log_values(Quantity::Survival, x));
        let plain = from.iter().zip(to).map(|(from, to)| if to > *from { 0.0 } else { from - to }).collect();
        let mut logs = self.logs(Quantity::CumulativeHazard, at, order);
        if !self.are_before_support(&given) {
            // H₂ − H₁ = H₂(1 − H₁/H₂).
            let log_ratio = self.logs(Quantity::CumulativeHazard, &given, order).plus(-1.0, &logs);
            let log_rest = log_ratio.through(|_, x| match x {
                _ if x < 0.0 => [log1mexp(x), -(-x).exp_m1().recip(), -x.exp_m1().recip()],
                _ => [f64::NEG_INFINITY, 0.0, 0.0],
            });
            logs = logs.plus(1.0, &log_rest);
        }
        Amounts { plain, logs }.zero_before_age(|i| at[i] <= given[i])
    }

    /// The density at `at` of those who have reached the age `given`.
    pub fn density(&self, at: &[f64], given: &[f64], order: Order) -> Amounts {
        let given = self.reached(given);
        let survived = self.log_survival_from_birth(&given, order);
        let logs = self.logs(Quantity::Density, at, order).plus(-1.0, &survived);
        Amounts::from_logs(logs).zero_before_age(|i| at[i] < given[i])
    }

    /// Their hazard.
    pub fn hazard(&self, at: &[f64], given: &[f64], order: Order) -> Amounts {
        let given = self.reached(given);
        Amounts::from_logs(self.logs(Quantity::Hazard, at, order)).zero_before_age(|i| at[i] < given[i])
    }

    /// The derivative in time of the log of that hazard.
    pub fn hazard_slopes(&self, at: &[f64]) -> Vec<f64> {
        let (mut slopes, times) = (vec![0.0; at.len()], self.model_times(at));
        match &self.history {
            Some(history) => slopes = history.hazard_slopes(&self.model, &times),
            None => slopes.chunks_mut(1).enumerate().for_each(|(i, slope)| {
                self.family().slope(Quantity::Hazard, &times[i..=i], &self.parameters_of(i), slope);
            }),
        }
        if let Some(acceleration) = self.acceleration {
            for (slope, &at) in slopes.iter_mut().zip(at) {
                *slope = *slope * acceleration.log_rate(at).exp() + acceleration.log_rate_slope(at);
            }
        }
        if self.people.is_some() {
            let (of_model, all) =
                (self.model_log_values(Quantity::Hazard, at), self.log_values(Quantity::Hazard, at));
            for (i, slope) in slopes.iter_mut().enumerate() {
                *slope =
                    if of_model[i] > f64::NEG_INFINITY { *slope * (of_model[i] - all[i]).exp() } else { 0.0 };
            }
        }
        slopes
    }

    /// Two times between which the share `level` of them have failed. They are the same unless there is a
    /// background. Then neither hazard alone can pass that level sooner, and one must have gone half the way.
    pub fn quantile_bounds(&self, level: &[f64], given: &[f64]) -> [Vec<f64>; 2] {
        let Some(people) = &self.people else {
            let x = self.conditional_quantiles(level, given);
            return [x.clone(), x];
        };
        let ages = self.reached(given);
        [0.5, 1.0].map(|part| {
            let hazards: Vec<f64> = level.iter().map(|level| -part * (-level).ln_1p()).collect();
            let levels: Vec<f64> = hazards.iter().map(|hazard| -(-hazard).exp_m1()).collect();
            let of_model = self.conditional_quantiles(&levels, given).into_iter().enumerate();
            of_model.map(|(i, x)| x.min(people.time_of(i, ages[i], hazards[i]))).collect()
        })
    }

    /// The time by which the model alone has failed the share `level` of them.
    fn conditional_quantiles(&self, level: &[f64], given: &[f64]) -> Vec<f64> {
        let given = self.reached(given);
        if self.are_before_support(&given) {
            return self.quantiles(Level::Cdf, level);
        }
        let survived = self.model_log_values(Quantity::Survival, &given);
        let levels: Vec<f64> =
            survived.iter().zip(level).map(|(log, level)| log + (-level).ln_1p()).collect();
        let x = self.quantiles(Level::LogSurvival, &levels);
        x.into_iter().zip(given).map(|(x, given)| if x < given { given } else { x }).collect()
    }

    /// The linear predictor of the model's effect, or of that on the one cause that acts. It is 0 if there is
    /// none.
    pub fn effect(&self, order: Order) -> Jets {
        let cause = self.causes.is_power_of_two().then(|| self.causes.trailing_zeros() as usize);
        let is_effect =
            |&m: &usize| self.model.predictors()[m].target == cause.map_or(Target::Effect, Target::Cause);
        let Some(rank) = self.model.input_order().iter().position(is_effect) else {
            return self.constant(vec![0.0; self.len()], order);
        };
        let mut jets = self.constant(self.etas[rank].clone(), order);
        let variable = self.model.family_size() + cause.unwrap_or(0);
        jets.planes_mut().skip(1 + variable).take(1).for_each(|slopes| slopes.fill(1.0));
        jets
    }

    /// The sum of each `size` successive jets, with derivatives by the model's parameters.
    pub fn totals(&self, jets: Jets, size: usize) -> Jets {
        let order = jets.order();
        if size == 1 && (self.model.is_plain() || order == Order::Value || self.history.is_some()) {
            return jets;
        }
        let add = |terms: &[f64], covariates: [Option<&[f64]>; 2], totals: &mut [f64]| {
            let term = |i: usize| covariates.iter().flatten().fold(terms[i], |product, x| product * x[i]);
            for (k, total) in totals.iter_mut().enumerate() {
                *total = (k * size..(k + 1) * size).map(term).sum();
            }
        };
        let moved = match &self.history {
            Some(history) => (0..history.p.len()).map(|i| (i, None)).collect(),
            None => self.model.moved_variables(),
        };
        let mut totals = Jets::constant(vec![0.0; self.len() / size], moved.len(), order);
        let mut planes = totals.planes_mut();
        planes.by_ref().take(1).for_each(|plane| add(jets.values(), [None, None], plane));
        for (&(variable, x), plane) in moved.iter().zip(planes.by_ref()) {
            add(jets.slopes(variable), [x, None], plane);
        }
        for ((i, j), plane) in pairs(moved.len()).zip(planes) {
            add(jets.curvatures(moved[i].0, moved[j].0), [moved[i].1, moved[j].1], plane);
        }
        totals
    }
}
