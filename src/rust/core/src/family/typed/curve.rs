//! A formula and its parameters as a [`Point`], by the quickest way that keeps its digits.

use super::estimate::{merged, Estimate, Kind};
use super::formula::{Formula, Variable};
use super::integral::{Integrals, Integrand, Precision};
use super::limits::{support, Limits};
use super::number::Number;
use super::precise::{count_loss, Evaluator, Output, PROMISED};
use crate::family::baseline::Ends;
use crate::family::inputs::{piece, with_parameters};
use crate::family::parameter::{Parameter, Range};
use crate::family::point::{Point, Tail};
use crate::family::solve::Numerical;
use crate::graph::{Expr, Graph, Program};
use std::sync::{Arc, OnceLock};

/// A result whose bound on its relative error is above this is computed another way.
const ACCURATE: f64 = 1e-10;

/// A fit has no slower way, since it needs derivatives. Beyond this bound its terms are NaN, and it turns back.
const FIT_TO_CLIMB: f64 = 1e-7;

/// A root found in doubles stands if its level is this near the wanted one, relatively.
const ON_LEVEL: f64 = 1e-11;

/// The size of logit, that of the least double, beyond which a baseline's quantile is not sought with many bits.
/// It is NaN if doubles cannot find it. A generator's far tails are quickly had from their straight lines.
const DEEPEST_SEARCH: f64 = 745.0;

/// The limit of the hazard is read where the logit is above this.
const FAR_LOGIT: f64 = 30.0;

/// A typed formula, and what is known of its parameters.
pub struct Curve {
    pub(super) formula: Arc<Formula>,
    pub(super) parameters: Vec<Parameter>,
    /// Whether it ends below 1 for any parameters that were tried.
    pub(super) is_defective: bool,
    limits: Vec<Limits>,
    /// Those of a hazard or a density.
    pub(super) integrals: Option<Integrals>,
    at_ends: OnceLock<Program>,
    hazards: OnceLock<Program>,
}

/// `value` moved by `step` on the scale that takes its range to the whole line.
pub(super) fn moved(range: Range, value: f64, step: f64) -> f64 {
    let (below, above) = (value - range.lower, range.upper - value);
    match (below.is_finite(), above.is_finite()) {
        (true, true) => range.lower + (range.upper - range.lower) / (1.0 + above / below * (-step).exp()),
        (true, false) => range.lower + below * step.exp(),
        (false, true) => range.upper - above * (-step).exp(),
        (false, false) => value + step * value.abs().max(1.0),
    }
}

fn unless_nan<'g>(value: Expr<'g>, otherwise: Expr<'g>) -> Expr<'g> {
    // Only NaN is neither below ∞ nor above 0.
    value.if_below(f64::INFINITY, value, value.constant(0.0).if_below(value, value, otherwise))
}

/// A moderate number inside a range.
pub(super) fn inside(Range { lower, upper, .. }: Range) -> f64 {
    let guesses = [0.5 * (lower + upper), lower + 1.0 + lower.abs(), upper - 1.0 - upper.abs()];
    guesses.into_iter().find(|x| x.is_finite()).unwrap_or(1.0)
}

/// Moderate values of the parameters with no relation among them, so that what holds there holds everywhere.
fn unrelated(parameters: &[Parameter]) -> Vec<f64> {
    let value = |(i, parameter): (usize, &Parameter)| {
        let size = if parameter.range == Range::REAL {
            0.5_f64.copysign(parameter.start.unwrap_or(1.0))
        } else {
            inside(parameter.range)
        };
        moved(parameter.range, size, 0.3 * (1.0 + i as f64).sin().abs() + 0.01)
    };
    parameters.iter().enumerate().map(value).collect()
}

/// The formula with its domain cut at 0, if an end that moves has a sign that keeps the support on one side.
fn with_signed_domain(mut formula: Formula, parameters: &[Parameter]) -> Formula {
    let (graph, mut domain) = (Graph::new(false), formula.variable.domain());
    for (side, sign) in [(0, 1.0), (1, -1.0)] {
        let Some(end) = formula.ends[side] else { continue };
        let p = graph.inputs(0..parameters.len());
        let is_signed =
            formula.constants(graph.constant(0.0), parameters, &p)[end].value.known_sign() == Some(sign);
        domain[side] = if is_signed { 0.0 } else { -sign * f64::INFINITY };
        formula.variable = Variable::X(domain);
    }
    formula
}

impl Curve {
    /// Each parameter must have a start.
    pub(super) fn new(formula: Formula, parameters: Vec<Parameter>) -> Self {
        let formula = Arc::new(with_signed_domain(formula, &parameters));
        let (limits, (at_ends, hazards)) =
            (Limits::at_ends(&formula, &unrelated(&parameters)), Default::default());
        let integrals = formula.given.is_integrand().then(|| {
            let (formula, parameters, limits) = (Arc::clone(&formula), parameters.clone(), limits.clone());
            Integrals::new(Integrand { formula, parameters, limits })
        });
        Self { formula, parameters, is_defective: false, limits, integrals, at_ends, hazards }
    }

    /// Whether it ends below 1, for some parameters or for all.
    pub fn has_mass_at_infinity(&self) -> bool {
        self.is_defective
    }

    pub(super) fn start(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.start.unwrap_or(1.0)).collect()
    }

    /// Moderate parameters with no relation among them.
    pub(super) fn unrelated(&self) -> Vec<f64> {
        unrelated(&self.parameters)
    }

    /// The ends of the support at these parameters, as the variable is given.
    pub(super) fn support(&self, p: &[f64]) -> [f64; 2] {
        support(&self.formula, p)
    }

    /// `value` where x is inside the ends of the support that move, and beyond them these numbers.
    pub(super) fn within<'g>(
        &self,
        x: Expr<'g>,
        p: &[Expr<'g>],
        value: Expr<'g>,
        [below, above]: [f64; 2],
    ) -> Expr<'g> {
        let [lower, upper] = self.formula.moving_ends(&self.parameters, p);
        let value = lower.map_or(value, |lower| lower.if_below(x, value, below));
        upper.map_or(value, |upper| x.if_below(upper, value, above))
    }

    /// The same for a level that rises from −∞ to ∞ over the support.
    pub(super) fn level_within<'g>(&self, x: Expr<'g>, p: &[Expr<'g>], level: Expr<'g>) -> Expr<'g> {
        self.within(x, p, level, [f64::NEG_INFINITY, f64::INFINITY])
    }

    /// A program whose inputs are a column of the variable and then the parameters.
    pub(super) fn program(&self, build: impl for<'g> Fn(Point<'g>, &[Expr<'g>]) -> Vec<Expr<'g>>) -> Program {
        Program::compile(1, |graph| {
            let p = graph.inputs(1..=self.parameters.len());
            build(Self::input(graph.input(0)), &p)
        })
    }

    /// The variable as the other methods take it: G as the point with this logit, and x in the place of a logit.
    pub(super) fn input(at: Expr<'_>) -> Point<'_> {
        Point::at_logit(at)
    }

    /// The value of each node, as typed.
    pub(super) fn numbers<'g>(&self, input: Point<'g>, p: &[Expr<'g>]) -> Vec<Number<'g>> {
        self.formula.numbers(self.formula.variable_at(input), &self.parameters, p)
    }

    /// The formula as typed, and the best that doubles can do.
    fn estimates<'g>(&self, input: Point<'g>, p: &[Expr<'g>]) -> [Estimate<'g>; 2] {
        if let Some(integrals) = &self.integrals {
            return [integrals.estimate(input.logit, p, Precision::Doubles); 2];
        }
        let numbers = self.numbers(input, p);
        let estimate = if self.formula.is_piecewise() { Estimate::piecewise } else { Estimate::new };
        let direct = estimate(self.formula.tails.map(|id| numbers[id]));
        let from_ends = self.limits.iter().filter_map(|limits| {
            let tail = limits.tail(&self.formula, &numbers, None)?;
            let mut tails = [(-tail).one_plus(); 2];
            tails[limits.end] = tail;
            Some(estimate(tails))
        });
        [direct, from_ends.fold(direct, Estimate::better)]
    }

    /// The distribution at `input`, as well as doubles give it.
    pub(super) fn in_doubles<'g>(&self, input: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let [direct, best] = self.estimates(input, p);

        merged(best.point, direct.point, |kind, rare, usual| match rare.is_same(usual) {
            true => usual,
            false => direct.error(kind).if_rarely_above(FIT_TO_CLIMB, rare, usual),
        })
    }

    /// The log of the cumulative hazard at x, well enough to place the cdf on data. Near an end of the
    /// support other than 0, a rough integral could miss much of a pole.
    pub(super) fn rough_level<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        let has_far_end = self.formula.has_moving_support()
            || self.formula.variable.domain().iter().any(|end| end.is_normal());
        let point = match &self.integrals {
            Some(integrals) if !has_far_end => integrals.estimate(x, p, Precision::Rough).point,
            _ => self.in_doubles(Self::input(x), p),
        };
        self.level_within(x, p, point.upper.log_log)
    }

    /// The distribution at `input`. With `is_reported`, values that lack their digits are counted.
    pub(super) fn at<'g>(&self, input: Point<'g>, p: &[Expr<'g>], is_reported: bool) -> Point<'g> {
        let [direct, best] = self.estimates(input, p);
        let inside = self.within(input.logit, p, input.logit, [f64::NAN; 2]);
        let precise = match &self.integrals {
            Some(integrals) => integrated_again(integrals, inside, p, &best, is_reported),
            None => self.precise(inside, p, &best, is_reported).with_jacobian(input.log_slope),
        };
        let rare = merged(precise, best.point, |kind, precise, in_doubles| {
            unless_nan(precise, in_doubles)
                .unless_differentiated(in_doubles * best.error(kind).if_below(FIT_TO_CLIMB, 1.0, f64::NAN))
        });
        let [strict, loose] = [ACCURATE, FIT_TO_CLIMB].map(|bound| input.logit.constant(bound));
        let bound = strict.unless_differentiated(loose);
        merged(rare, direct.point, |kind, rare, usual| bound.if_rarely_below(direct.error(kind), rare, usual))
    }

    /// The value of the variable at which the cdf has this level. It is sought in doubles first, since the points on
    /// the way need no digits, and again with many bits only if the root itself lacks them.
    pub(super) fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        // Against log x the log cumulative hazard is straight in the lower tail, and so is the logit against G's.
        fn measure(variable: Variable, point: Point<'_>) -> [Expr<'_>; 2] {
            match variable {
                Variable::X(_) => [point.upper.log_log, point.upper.log_log_slope],
                Variable::G => [point.logit, point.log_slope],
            }
        }
        let (variable, count) = (self.formula.variable, p.len());
        let wanted = measure(variable, level)[0];
        let quick = Numerical::new(variable.domain(), count, |at, p| {
            let point = self.in_doubles(Self::input(at), p);
            let [value, log_slope] = measure(variable, point);
            // Where one tail is lost, the other still shows which.
            let side = at.constant(0.5).if_below(point.upper.p, f64::NEG_INFINITY, f64::INFINITY);
            [self.level_within(at, p, unless_nan(value, side)), log_slope]
        });
        let root = quick.root_of(wanted, p);
        let best = self.estimates(Self::input(root), p)[1];
        let miss = (measure(variable, best.point)[0] - wanted).abs() / (1.0 + wanted.abs());
        let doubt = (miss * (ACCURATE / ON_LEVEL) + best.error(Kind::Tails)).min(f64::INFINITY);
        let precise = Numerical::new(variable.domain(), count, |at, p| {
            let [value, log_slope] = measure(variable, self.at(Self::input(at), p, true));
            [self.level_within(at, p, value), log_slope]
        });
        // The solver skips a level that is NaN.
        let deepest = if variable == Variable::G { f64::INFINITY } else { DEEPEST_SEARCH };
        let if_near = |near, far| level.logit.abs().if_below(deepest, near, far);
        let (none, is_doubted) =
            (root.constant(f64::NAN), |yes, no| root.constant(ACCURATE).if_below(doubt, yes, no));
        let again = precise.root_of(is_doubted(if_near(wanted, none), none), p);
        let [lower, upper] = variable.domain();
        let unless_at_end = root.constant(lower).if_below(root, root.if_below(upper, none, root), root);
        let kept = best.error(Kind::Tails).if_below(PROMISED, root, unless_at_end);
        doubt.if_rarely_above(ACCURATE, if_near(again, kept), root)
    }

    /// The fields that many bits improve on; NaN for the rest.
    fn precise<'g>(
        &self,
        at: Expr<'g>,
        p: &[Expr<'g>],
        rival: &Estimate<'g>,
        is_reported: bool,
    ) -> Point<'g> {
        let find = |kind: Kind, output: Output| {
            let (formula, [lower, upper]) = (Arc::clone(&self.formula), self.formula.variable.domain());
            let ranges: Vec<Range> = self.parameters.iter().map(|parameter| parameter.range).collect();
            let improve = move |errors: &[f64], inputs: &[&[f64]], out: &mut [f64]| {
                let mut evaluator = Evaluator::new(&formula);
                out.fill(f64::NAN);
                for (i, &error) in errors.iter().enumerate().filter(|pair| *pair.1 > ACCURATE) {
                    let row: Vec<f64> = inputs.iter().map(|column| piece(column, i, 1)[0]).collect();
                    let is_inside = (row[0] > lower && row[0] < upper)
                        || (formula.variable == Variable::G && !row[0].is_nan());
                    if is_inside && ranges.iter().zip(&row[1..]).all(|(range, &value)| range.contains(value))
                    {
                        out[i] = evaluator.improve(output, row[0], &row[1..], error, is_reported);
                    }
                }
            };
            rival.error(kind).call(improve, &[&[at], p].concat())
        };
        let logit = find(Kind::Tails, Output::Logit);
        let tails = Point::from_logit(logit, at);
        let rates =
            Point::from_logit(unless_nan(logit, rival.point.logit), find(Kind::Rates, Output::LogSlope));
        let point =
            merged(tails, rates, |kind, tails, rates| if kind == Kind::Rates { rates } else { tails });
        Point {
            lower: Tail { p: find(Kind::Cdf, Output::LogCdf).exp(), ..point.lower },
            upper: Tail { p: find(Kind::Survival, Output::LogSurvival).exp(), ..point.upper },
            log_pdf: find(Kind::Density, Output::LogDensity),
            ..point
        }
    }

    /// Two values of the variable, the second nearer than the first to this end of the support at `p`.
    pub(super) fn approach(&self, end: usize, p: &[f64]) -> [f64; 2] {
        match self.formula.variable {
            Variable::X(_) => Ends::approach(self.support(p), end),
            Variable::G => [1e4, 2e4].map(|logit| if end == 0 { -logit } else { logit }),
        }
    }

    /// The level at which the cdf ends, unless that is always 1. It must be 1 at an end that moves.
    pub(super) fn at_infinity<'g>(&self, like: Expr<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let logit = |at: f64| self.in_doubles(Self::input(like.constant(at)), p).logit;
        self.is_defective.then(|| Point::level_reached(self.approach(1, &self.start()).map(logit)))
    }

    /// The logit and the log of its slope at two points.
    pub(super) fn probe(&self, at: [f64; 2], p: &[f64]) -> [[f64; 2]; 2] {
        let program = self.at_ends.get_or_init(|| {
            self.program(|input, p| {
                let point = self.at(input, p, false);
                vec![point.logit, point.log_slope]
            })
        });
        let mut found = [[0.0; 2]; 2];
        program.map(&with_parameters(&[&at], p), &mut found.each_mut().map(|output| &mut output[..]));
        found
    }

    /// The limit of the hazard at ∞, from the powers of 10 at which doubles have it; NaN if those do not show it.
    pub(super) fn last_hazard(&self, p: &[f64]) -> f64 {
        let program = self.hazards.get_or_init(|| {
            self.program(|input, p| {
                let best = self.estimates(input, p)[1];
                let log = best.error(Kind::Rates).if_below(FIT_TO_CLIMB, best.point.upper.log_rate, f64::NAN);
                vec![best.point.logit.if_below(FAR_LOGIT, f64::NAN, log)]
            })
        });
        let x: Vec<f64> = (-100..=150).map(|power| 10_f64.powi(power)).collect();
        let mut logs = vec![0.0; x.len()];
        program.map(&with_parameters(&[&x], p), &mut [&mut logs]);
        let reaches_the_end = !logs[logs.len() - 1].is_nan();
        logs.retain(|log| !log.is_nan());
        let [first, .., last] = logs[logs.len().saturating_sub(if reaches_the_end { 50 } else { 2 })..]
        else {
            return f64::NAN;
        };
        match Ends::limit_of([first, last]) {
            limit if limit.is_normal() && !reaches_the_end && (last - first).abs() > ACCURATE => f64::NAN,
            limit => limit,
        }
    }
}

/// The fields of the `rival` that integrals in many bits improve on; NaN for the rest. With `is_reported`,
/// values that neither has to nine digits are counted.
fn integrated_again<'g>(
    integrals: &Integrals,
    x: Expr<'g>,
    p: &[Expr<'g>],
    rival: &Estimate<'g>,
    is_reported: bool,
) -> Point<'g> {
    let [lower, upper] = integrals.integrand.formula.variable.domain();
    let x = x.constant(lower).if_below(x, x.if_below(upper, x, f64::NAN), f64::NAN);
    let again = |point: Point<'g>, kind: Kind| {
        let wanted = x.constant(PROMISED).if_below(rival.error(kind), x, f64::NAN);
        let found = integrals.estimate(wanted, p, Precision::ManyBits);
        let count = move |errors: &[f64], inputs: &[&[f64]], out: &mut [f64]| {
            let is_lost = |i: usize| errors[i] > PROMISED && piece(inputs[0], i, 1)[0].is_finite();
            (0..errors.len()).filter(|&i| is_reported && is_lost(i)).for_each(|_| count_loss());
            out.fill(0.0);
        };
        let counted = found.error(kind).min(rival.error(kind)).call(count, &[wanted]);
        let better = |value| (found.error(kind) + counted).if_below(rival.error(kind), value, f64::NAN);
        merged(found.point, point, |own, found, other| if own == kind { better(found) } else { other })
    };
    Kind::ALL.into_iter().fold(rival.point, again)
}
