//! A question about some subjects, and its answers.

use super::acceleration::Acceleration;
use super::history::{stretches_of, History};
use super::kind::{Argument, Kind, Measure, Place, Points, Values};
use super::people::People;
use super::population::Population;
use super::rows::Rows;
use super::scale::ScoreScale;
use crate::math::jet::Jet;
use crate::math::jets::{logarithm, Jets, Order};
use crate::model::{Link, Model, Row};
use crate::runtime::Runtime;
use crate::{Error, Result};
use std::cell::Cell;

/// Points are answered in blocks of about this many rows, which stay in the cache.
const ROWS_AT_ONCE: usize = 1024;
/// With fewer blocks than this, threads share the rows of a block instead.
const SHARED_BLOCKS: usize = 4;
/// The slope of a bound is taken over this relative step.
const SLOPE_STEP: f64 = 1e-3;
/// A smaller fall of a bound over that step is rounding error.
const SLOPE_ROUNDING: f64 = 1e-8;

/// A vector of parameters, after its number among those that are asked about.
type Numbered<'p> = (usize, &'p [f64]);

/// Whom predictions are for. Subject s is the mixture of rows s × `size` and on, under every model.
#[derive(Clone)]
pub struct Subjects<'a> {
    models: Vec<Model<'a>>,
    size: usize,
    /// For each model, the weight of each of a subject's rows. They add up to 1 over all models.
    weights: Vec<Vec<f64>>,
    ages: Option<&'a [f64]>,
    /// Empty, or sets of one acceleration for each subject.
    accelerations: Vec<&'a [Acceleration]>,
    /// Who each row is in a general population, if its hazard is added to the models'.
    people: Option<People>,
    /// The number of each row's stretches, and when each starts. The models have a row for each stretch.
    history: Option<(usize, &'a [f64])>,
    /// For each of a subject's rows, the age beyond which a forecast does not count its failure.
    limits: Option<&'a [f64]>,
}

/// How a subject is compared with the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contrast {
    /// It is not.
    None,
    /// Its prediction less the first's.
    Difference,
    /// Its prediction over the first's.
    Ratio,
}

/// What is asked.
#[derive(Clone, Copy)]
pub struct Question {
    /// The type of prediction.
    pub kind: &'static Kind,
    /// The force of discount: time u counts e^(−rate × u).
    pub rate: f64,
    /// How subjects are compared.
    pub contrast: Contrast,
    /// The least time, from which times are scored. Models that are averaged need the same.
    pub floor: f64,
}

/// Where it is asked.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The number of the subject.
    pub subject: usize,
    /// A time or a probability; ∞ for a type that takes neither.
    pub at: f64,
    /// The age that has been reached, or −∞.
    pub given: f64,
}

/// The covariance of an estimate, as its standard `errors` times a `root` of its correlations. Kept apart,
/// they cannot overflow where a parameter is 1e-200.
#[derive(Clone, Copy)]
pub struct Spread<'a> {
    /// One for each parameter; 0 where it is held.
    pub errors: &'a [f64],
    /// By columns, with a row for each parameter.
    pub root: &'a [f64],
}

/// The answers at some points.
#[derive(Default)]
pub struct Answers {
    /// The predictions.
    pub values: Vec<f64>,
    /// Their scores.
    pub scores: Vec<f64>,
    /// If asked for, the gradient of each score in turn, by the logs of positive parameters and by the
    /// others.
    pub gradients: Vec<f64>,
    /// If a spread was given, the standard errors of the scores. One that is not finite has NaN.
    pub errors: Vec<f64>,
    /// The greatest relative error that a quadrature reported.
    pub inaccuracy: f64,
}

/// A question about subjects.
#[derive(Clone)]
pub struct Prediction<'a> {
    /// Whom it is for.
    pub subjects: Subjects<'a>,
    /// What is asked.
    pub question: Question,
}

impl<'a> Subjects<'a> {
    /// Subjects of `size` rows each, under `models` that each have a weight. The rows of every subject have
    /// the same `weights`, and have reached the same `ages`.
    pub fn new(
        models: Vec<(Model<'a>, f64)>,
        size: usize,
        weights: Option<&[f64]>,
        ages: Option<&'a [f64]>,
    ) -> Result<Self> {
        let total =
            models.iter().map(|model| model.1).sum::<f64>() * weights.map_or(size as f64, |w| w.iter().sum());
        if !total.is_normal() || [weights, ages].iter().flatten().any(|column| column.len() != size) {
            return Err(Error::invalid(
                "a population needs a model, and a weight and an age for each of its rows",
            ));
        }
        let shares = |share: f64| (0..size).map(|i| share * weights.map_or(1.0, |w| w[i]) / total).collect();
        let (models, weights) = models.into_iter().map(|(model, share)| (model, shares(share))).unzip();
        Ok(Self {
            models,
            size,
            weights,
            ages,
            accelerations: Vec::new(),
            people: None,
            history: None,
            limits: None,
        })
    }

    /// The same `count` subjects, each with one of the `accelerations`. Further sets of that many serve
    /// further vectors of parameters. Too few are recycled.
    pub fn accelerated(self, accelerations: &'a [Acceleration], count: usize) -> Self {
        Self { accelerations: accelerations.chunks(count.max(1)).collect(), ..self }
    }

    /// The same subjects with the background hazard of any `people`, who have a row for each of theirs.
    pub fn among(self, people: Option<People>) -> Self {
        Self { people, ..self }
    }

    /// The same subjects, each of whose rows is so many successive rows of the models: the `stretches` of one
    /// life, which begin at the times in `starts`. Too few of those are recycled.
    pub fn along(self, stretches: usize, starts: &'a [f64]) -> Result<Self> {
        if stretches == 0 || starts.is_empty() || starts.len() % stretches != 0 {
            return Err(Error::invalid("a history needs a start for each of its stretches"));
        }
        Ok(Self { history: Some((stretches, starts)), ..self })
    }

    /// The same subjects, whose rows count in a forecast only up to any `limits` on their ages.
    pub fn limited(self, limits: Option<&'a [f64]>) -> Result<Self> {
        if limits.is_some_and(|limits| limits.len() != self.size) {
            return Err(Error::invalid("a subject needs a limit for each of its rows"));
        }
        Ok(Self { limits, ..self })
    }

    fn stretches(&self) -> usize {
        self.history.map_or(1, |history| history.0)
    }

    /// That of a subject, at the vector of parameters with this `number`.
    fn acceleration(&self, subject: usize, number: usize) -> Option<Acceleration> {
        let set = self.accelerations[number.checked_rem(self.accelerations.len())?];
        Some(set[subject % set.len()])
    }

    /// The number of the parameters of all the models, which are given one model after another.
    pub fn parameters(&self) -> usize {
        self.models.iter().map(Model::size).sum()
    }

    fn has(&self, subject: usize) -> bool {
        let predictors = self.models.iter().flat_map(Model::predictors);
        let mut rows = predictors
            .map(|predictor| predictor.rows / self.stretches())
            .chain(self.people.as_ref().map(People::rows));
        rows.all(|rows| subject < rows / self.size)
    }

    /// The rows of these subjects, which have the same acceleration, under each model.
    fn rows(&self, subjects: &[usize], (number, mut p): Numbered) -> Vec<Rows> {
        let acceleration = subjects.first().and_then(|&subject| self.acceleration(subject, number));
        let rows: Vec<usize> = subjects.iter().flat_map(|s| s * self.size..(s + 1) * self.size).collect();
        let first_stretches: Vec<usize> = rows.iter().map(|row| row * self.stretches()).collect();
        let of_model = |(model, weights): (&Model, &Vec<f64>)| {
            let ages =
                self.ages.map_or(vec![f64::NEG_INFINITY; rows.len()], |ages| ages.repeat(subjects.len()));
            let (parameters, rest) = p.split_at(model.size());
            p = rest;
            let weights = weights.repeat(subjects.len());
            let mut of_model =
                Rows::new(model.select(&first_stretches), parameters, weights, ages, acceleration);
            of_model.limits = self.limits.map(|limits| limits.repeat(subjects.len()));
            of_model.history = self.history.filter(|_| !model.is_plain()).map(|(stretches, starts)| {
                let numbers = stretches_of(&rows, stretches);
                let times = numbers.iter().map(|j| starts[j % starts.len()]);
                History {
                    predictors: model
                        .predictors()
                        .iter()
                        .map(|predictor| predictor.select(&numbers))
                        .collect(),
                    starts: times.map(|time| acceleration.map_or(time, |change| change.age(time))).collect(),
                    stretches,
                    p: parameters.to_vec(),
                }
            });
            of_model.people = self.people.as_ref().map(|people| people.select(&rows));
            of_model
        };
        self.models.iter().zip(&self.weights).map(of_model).collect()
    }
}

impl Prediction<'_> {
    fn places<'p>(&self, points: &'p [Point]) -> impl Iterator<Item = Place> + 'p {
        let families = || self.subjects.models.iter().map(Model::row_family);
        let ends =
            families().map(|family| if family.may_never_fail() { f64::NAN } else { family.domain()[1] });
        let youngest = self.subjects.ages.map(|ages| ages.iter().copied().fold(f64::INFINITY, f64::min));
        let earliest = youngest.unwrap_or(f64::NEG_INFINITY).max(self.question.floor);
        let end = ends.max_by(f64::total_cmp).unwrap_or(f64::NAN);
        let (has_threshold, rate) =
            (families().any(|family| family.has_moving_support()), self.question.rate);
        points.iter().map(move |point| Place {
            at: point.at,
            start: earliest.max(point.given),
            end,
            has_threshold,
            rate,
        })
    }

    /// The type with this name for the same subjects, each by itself and with no discount.
    pub fn asking(&self, name: &str) -> Result<Self> {
        let question =
            Question { kind: Kind::named(name)?, rate: 0.0, contrast: Contrast::None, ..self.question };
        Ok(Self { question, ..self.clone() })
    }

    /// The one distribution that a point is about, unless it is about a mixture, a contrast, survivors, a
    /// background or a history.
    pub fn single_row(&self, point: Point) -> Option<Row> {
        let Subjects { models, size, ages, people, history, .. } = &self.subjects;
        let is_single = models.len() == 1 && *size == 1 && self.question.contrast == Contrast::None;
        let is_from_birth = ages.is_none() && point.given == f64::NEG_INFINITY;
        (is_single && is_from_birth && people.is_none() && history.is_none())
            .then(|| Row::mean(&models[0].select(&[point.subject])))
    }

    /// The least and the greatest value that each prediction can take.
    pub fn ranges(&self, points: &[Point]) -> Vec<[f64; 2]> {
        let range = |place| match self.question.contrast {
            Contrast::None => (self.question.kind.range)(place),
            Contrast::Difference => [f64::NEG_INFINITY, f64::INFINITY],
            Contrast::Ratio => [0.0, f64::INFINITY],
        };
        self.places(points).map(range).collect()
    }

    /// Whether each is the same at all parameters.
    pub fn are_fixed(&self, points: &[Point]) -> Vec<bool> {
        self.places(points).map(self.question.kind.is_fixed).collect()
    }

    /// The scale of each one's score.
    pub fn scales(&self, points: &[Point]) -> Vec<ScoreScale> {
        match self.question.kind.scale {
            scale if scale != ScoreScale::PLAIN && self.question.contrast == Contrast::None => {
                vec![scale; points.len()]
            }
            _ => self.ranges(points).into_iter().map(|ends| ScoreScale::Link(Link::between(ends))).collect(),
        }
    }

    /// The predictions for one block of points, their scores, and the error of any quadrature.
    fn block(&self, points: &[Point], p: Numbered, order: Order, runtime: &Runtime) -> Result<(Values, f64)> {
        let (Question { kind, rate, contrast, .. }, error) = (self.question, Cell::new(0.0));
        let (at, given): (Vec<f64>, Vec<f64>) = points.iter().map(|point| (point.at, point.given)).unzip();
        let values_of = |subjects: Vec<usize>| {
            let members = &self.subjects.rows(&subjects, p);
            let population = Population { members, size: self.subjects.size, order, runtime, error: &error };
            (kind.formula)(population, &Points { at: &at, given: &given, rate })
        };
        let values = values_of(points.iter().map(|point| point.subject).collect())?;
        let values = match contrast {
            Contrast::None if kind.scale != ScoreScale::PLAIN => values,
            Contrast::None => {
                let ranges = self.ranges(points);
                Values { jets: values.jets.through(|i, x| Link::between(ranges[i]).apply(x)), ..values }
            }
            _ => contrasted([values, values_of(vec![0; points.len()])?], kind.scale, contrast),
        };
        Ok((values, error.get()))
    }

    /// The answers at each of `points`, for each of the parameter vectors in `p` in turn.
    ///
    /// Gradients and standard errors need one model. With a `spread`, the errors take the place of the
    /// gradients.
    pub fn answers(
        &self,
        points: &[Point],
        p: &[f64],
        order: Order,
        spread: Option<Spread>,
        runtime: &Runtime,
    ) -> Result<Answers> {
        if points.is_empty() {
            return Ok(Answers::default());
        }
        let (size, models) = (self.subjects.parameters(), &self.subjects.models);
        let is_spread = |spread: Spread| spread.errors.len() == size && spread.root.len() % size == 0;
        if p.len() % size != 0
            || (order != Order::Value && models.len() > 1)
            || !spread.is_none_or(|spread| order != Order::Value && is_spread(spread))
            || (self.subjects.history.is_some() && self.question.kind.measure == Measure::Other)
            || !points.iter().all(|point| self.subjects.has(point.subject))
        {
            return Err(Error::invalid("the parameters or the rows do not suit the model"));
        }
        let at_once = (ROWS_AT_ONCE / (self.subjects.size * models.len())).max(1);
        let blocks_at = |(number, p)| {
            let acceleration = move |point: &Point| self.subjects.acceleration(point.subject, number);
            let alike = points.chunk_by(move |a, b| acceleration(a) == acceleration(b));
            alike.flat_map(move |points| points.chunks(at_once)).map(move |block| ((number, p), block))
        };
        let blocks: Vec<_> = p.chunks(size).enumerate().flat_map(blocks_at).collect();
        let serial = runtime.serial();
        let (outer, inner) =
            if blocks.len() < SHARED_BLOCKS { (&serial, runtime) } else { (runtime, &serial) };
        let blocks = outer.map(blocks.into_iter(), |(p, points)| {
            let (Values { plain, jets }, inaccuracy) = self.block(points, p, order, inner)?;
            let mut answers =
                Answers { values: plain, scores: jets.values().to_vec(), inaccuracy, ..Answers::default() };
            match spread {
                Some(spread) => answers.errors = self.standard_errors(points, p.1, &jets, spread),
                None if order == Order::Value => (),
                None => {
                    let jets = &jets;
                    answers.gradients =
                        (0..points.len()).flat_map(|i| (0..size).map(move |j| jets.slopes(j)[i])).collect();
                }
            }
            Ok(answers)
        })?;
        let joined = |part: fn(&Answers) -> &[f64]| blocks.iter().map(part).collect::<Vec<_>>().concat();
        Ok(Answers {
            values: joined(|block| &block.values),
            scores: joined(|block| &block.scores),
            gradients: joined(|block| &block.gradients),
            errors: joined(|block| &block.errors),
            inaccuracy: blocks.iter().map(|block| block.inaccuracy).fold(0.0, f64::max),
        })
    }

    /// The score at one point with its second derivatives, as an optimiser needs it: smooth in the parameters
    /// of the one model.
    pub fn jet(&self, point: Point, p: &[f64]) -> Jet {
        let found = self.scores(&[point], p, Order::Hessian);
        found.map_or_else(|_| Jet::constant(f64::NAN, p.len()), |scores| scores.jet(0))
    }

    /// The same for a block of points, with derivatives of any order.
    pub fn scores(&self, points: &[Point], p: &[f64], order: Order) -> Result<Jets> {
        Ok(self.block(points, (0, p), order, &Runtime::new(1))?.0.jets)
    }

    /// The delta method.
    fn standard_errors(&self, points: &[Point], p: &[f64], scores: &Jets, spread: Spread) -> Vec<f64> {
        let unit =
            |j: usize| spread.errors[j] / if self.subjects.models[0].is_logged(j) { p[j] } else { 1.0 };
        let mut variances = vec![0.0; points.len()];
        for column in spread.root.chunks(p.len()) {
            let mut changes = vec![0.0; points.len()];
            for j in (0..p.len()).filter(|&j| spread.errors[j] != 0.0 && column[j] != 0.0) {
                let step = unit(j) * column[j];
                changes.iter_mut().zip(scores.slopes(j)).for_each(|(change, slope)| *change += step * slope);
            }
            variances.iter_mut().zip(changes).for_each(|(variance, change)| *variance += change * change);
        }
        let error = |((variance, &score), scale): ((f64, &f64), ScoreScale)| match scale {
            _ if score.is_finite() => variance.sqrt(),
            // So early that nothing fails to within rounding, a restricted mean is the time itself.
            ScoreScale::Link(Link::Logit(..)) if score == f64::INFINITY => 0.0,
            _ => f64::NAN,
        };
        variances.into_iter().zip(scores.values()).zip(self.scales(points)).map(error).collect()
    }

    /// Whether Wald's approximation has broken down at each point. The sign of that is a bound, `z` standard
    /// errors out, that falls there: of the quantiles, or else of the cumulative hazard. No true curve does.
    pub fn are_bounds_falling(
        &self,
        points: &[Point],
        p: &[f64],
        spread: Spread,
        z: f64,
        runtime: &Runtime,
    ) -> Result<Vec<bool>> {
        let Question { kind, contrast, .. } = self.question;
        let is_curve = matches!(kind.measure, Measure::Risk | Measure::Rate | Measure::Quantile);
        if !is_curve || contrast != Contrast::None {
            return Ok(vec![false; points.len()]);
        }
        let of_kind = |kind| Self { question: Question { kind, ..self.question }, ..self.clone() };
        let rising = of_kind(if kind.measure == Measure::Rate { Kind::named("cumhaz")? } else { kind });
        let distances: Vec<f64> = self.places(points).map(|place| place.at - place.start).collect();
        // On the whole line, the unit of the step is the time in which the cumulative hazard grows by an
        // e-fold.
        let mut logs = [Vec::new(), Vec::new()];
        if kind.argument == Argument::Time && distances.contains(&f64::INFINITY) {
            for (logs, name) in logs.iter_mut().zip(["cumhaz", "hazard"]) {
                *logs = of_kind(Kind::named(name)?).answers(points, p, Order::Value, None, runtime)?.scores;
            }
        }
        let later = |(i, &point): (usize, &Point)| {
            let step = match distances[i] {
                _ if kind.argument == Argument::Probability => point.at * (1.0 - point.at),
                f64::INFINITY => (logs[0][i] - logs[1][i]).exp(),
                distance => distance,
            };
            Point { at: point.at + SLOPE_STEP * step, ..point }
        };
        let both: Vec<Point> = points.iter().copied().chain(points.iter().enumerate().map(later)).collect();
        let Answers { scores, errors, .. } =
            rising.answers(&both, p, Order::Gradient, Some(spread), runtime)?;
        let change = |values: &[f64], i: usize| (values[points.len() + i] - values[i]).abs();
        Ok((0..points.len()).map(|i| z * change(&errors, i) - change(&scores, i) > SLOPE_ROUNDING).collect())
    }
}

/// The difference or the ratio of two subjects' predictions, whose jets are on this `scale`.
fn contrasted(values: [Values; 2], scale: ScoreScale, contrast: Contrast) -> Values {
    let is_ratio = contrast == Contrast::Ratio;
    let hazard = |side: usize, i: usize| (-values[side].jets.values()[i]).exp();
    let compare = |i: usize| match (values[0].plain[i], values[1].plain[i]) {
        (a, b) if !is_ratio => a - b,
        // Survivals that are too small for a double still have their cumulative hazards.
        (0.0, 0.0) if scale == ScoreScale::Survival => (hazard(1, i) - hazard(0, i)).exp(),
        (a, b) => a / b,
    };
    let plain: Vec<f64> = (0..values[0].plain.len()).map(compare).collect();
    let [subject, first] = values.map(|Values { jets, .. }| match (scale, is_ratio) {
        (ScoreScale::LOG, true) => jets,
        (_, true) => jets.through(|_, x| scale.expanded(x)).through(|_, x| logarithm(x)),
        (_, false) => jets.through(|_, x| scale.expanded(x)),
    });
    // A negative ratio has no log.
    let score = |i: usize, x: f64| [if is_ratio && plain[i] < 0.0 { f64::NAN } else { x }, 1.0, 0.0];
    Values { jets: subject.plus(-1.0, &first).through(score), plain }
}
