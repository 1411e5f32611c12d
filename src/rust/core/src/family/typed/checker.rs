//! The test of one member. A cdf must start at 0, never fall or jump, and never pass 1. A hazard or a density
//! must never be negative, and must have an integral.

use super::curve::{inside, Curve};
use super::fault::{Fault, Flaw};
use super::formula::{Given, Variable};
use super::integral::{Integrals, Precision};
use super::limits::values;
use super::precise::is_undefined;
use crate::family::baseline::Ends;
use crate::family::inputs::with_parameters;
use crate::family::parameter::Range;
use crate::graph::Program;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// A fault must be this many times its bound on rounding error, which is to first order only.
const MARGIN: f64 = 16.0;

/// A cdf that changes by less than this share between two points near an end has settled there.
pub(super) const SETTLED: f64 = 1e-6;

/// An integral with a larger log has met an integrand that overflows on its way to ∞.
const LARGEST_LOG: f64 = 1e200;

/// How many points at which doubles give no number are tried again in many bits.
const SECOND_OPINIONS: usize = 3;

/// A quick check reads one point in so many of the grid, and then costs about as much as a call from R.
const QUICK_STRIDE: usize = 8;

/// How many verdicts are kept: enough for one formula in each component of a mixture.
const VERDICTS_KEPT: usize = 8;

/// Parameters, and the fault there if there is one.
type Verdict = (Vec<f64>, Option<Fault>);

/// How much of the grid is read.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Whole,
    Quick,
}

/// The cdf, or a typed hazard or density, at one value of the variable.
#[derive(Clone, Copy)]
struct Reading {
    at: f64,
    value: f64,
    /// That of a cdf itself, and that of the log of a hazard or density for its size.
    error: f64,
    /// Whether the density is surely negative.
    falls: bool,
}

impl Reading {
    fn has_digits(&self) -> bool {
        self.error < 1e-12 || 2.0 * self.error < self.value.abs().min((1.0 - self.value).abs())
    }
}

/// The points at which a formula is read.
#[derive(Clone)]
struct Grid {
    /// Rising values of the variable, dense where it is moderate.
    points: Vec<f64>,
    /// Their positions, from the most moderate value on. The first that shows a fault is the one to quote.
    by_moderation: Vec<usize>,
}

impl Grid {
    fn new(variable: Variable, [lower, upper]: [f64; 2], reach: Reach) -> Self {
        // From e⁻⁶⁸⁰ to e⁶⁸⁰, in steps of 7% near 1.
        let logs = (-230..=230).map(|i| 2.4 * (f64::from(i) / 36.3).sinh());
        let mut points: Vec<f64> = match (variable, lower.is_finite(), upper.is_finite()) {
            (Variable::G, ..) => logs.collect(),
            (_, true, true) => logs.map(|logit| lower + (upper - lower) / (1.0 + (-logit).exp())).collect(),
            (_, true, false) => logs.map(|log| lower + log.exp()).collect(),
            (_, false, true) => logs.map(|log| upper - log.exp()).collect(),
            (_, false, false) => logs.flat_map(|log| [-log.exp(), log.exp()]).collect(),
        };
        points.retain(|&x| x > lower && x < upper);
        points.sort_by(f64::total_cmp);
        let points: Vec<f64> = points.into_iter().step_by([1, QUICK_STRIDE][reach as usize]).collect();
        let distance = |at: f64| if variable == Variable::G { at.abs() } else { at.abs().ln().abs() };
        let mut by_moderation: Vec<usize> = (0..points.len()).collect();
        by_moderation.sort_by(|&i, &j| distance(points[i]).total_cmp(&distance(points[j])));
        Self { points, by_moderation }
    }
}

pub(super) struct Checker {
    program: Program,
    /// The log of a density's integral, or of a hazard's up to a point, and its error.
    integral: Option<Program>,
    /// For each [`Reach`]: the grid, unless the support moves, and what was last found.
    grids: [Grid; 2],
    verdicts: [Mutex<VecDeque<Verdict>>; 2],
}

impl Checker {
    pub fn new(curve: &Curve) -> Self {
        let program = curve.program(|input, p| {
            let typed = curve.numbers(input, p)[curve.formula.root()];
            let (value, is_integrand) = (typed.value, curve.integrals.is_some());
            let density = typed.slopes.filter(|_| !is_integrand).map_or(value, |slopes| slopes.value);
            let falls = (density.log.error * (MARGIN * f64::EPSILON)).if_below(1.0, -density.sign, 0.0);
            let of_log =
                value.log.value.if_below(f64::MIN, 0.0, value.log.error / (1.0 + value.log.value.abs()));
            let error = if is_integrand { of_log } else { value.plain.error };
            vec![value.plain.value, error * (MARGIN * f64::EPSILON), falls]
        });
        let integral = curve.integrals.as_ref().map(|integrals| {
            curve.program(|input, p| {
                let integral =
                    if curve.formula.given == Given::Hazard { Integrals::up_to } else { Integrals::total };
                let log = integral(integrals, input.logit, p, Precision::Doubles);
                vec![log.value, log.error]
            })
        });
        let variable = curve.formula.variable;
        let grids = [Reach::Whole, Reach::Quick].map(|reach| Grid::new(variable, variable.domain(), reach));
        Self { program, integral, grids, verdicts: Default::default() }
    }

    fn grid(&self, curve: &Curve, reach: Reach, p: &[f64]) -> Cow<'_, Grid> {
        match curve.formula.has_moving_support() {
            true => Cow::Owned(Grid::new(curve.formula.variable, curve.support(p), reach)),
            false => Cow::Borrowed(&self.grids[reach as usize]),
        }
    }

    /// The fault that the grid shows at `p`, if any.
    pub fn fault(&self, curve: &Curve, reach: Reach, p: &[f64]) -> Option<Fault> {
        let verdicts = || self.verdicts[reach as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, verdict)) = verdicts().iter().find(|known| known.0 == p) {
            return verdict.clone();
        }
        let verdict = self.check_course(curve, reach, p).err();
        let mut kept = verdicts();
        kept.push_front((p.to_vec(), verdict.clone()));
        kept.truncate(VERDICTS_KEPT);
        verdict
    }

    fn read(&self, points: &[f64], p: &[f64]) -> Vec<Reading> {
        let [mut value, mut error, mut falls] = [(); 3].map(|()| vec![0.0; points.len()]);
        self.program.map(&with_parameters(&[points], p), &mut [&mut value, &mut error, &mut falls]);
        let reading =
            |i: usize| Reading { at: points[i], value: value[i], error: error[i], falls: falls[i] > 0.0 };
        (0..points.len()).map(reading).collect()
    }

    /// The log of a density's integral, or of a hazard's up to x, and its error. They are NaN for a cdf.
    fn integral(&self, x: f64, p: &[f64]) -> [f64; 2] {
        let mut found = [f64::NAN; 2];
        if let Some(program) = &self.integral {
            program.map(&with_parameters(&[&[x]], p), &mut found.chunks_mut(1).collect::<Vec<_>>());
        }
        found
    }

    /// That log, at a moderate x.
    pub fn log_integral(&self, curve: &Curve, p: &[f64]) -> f64 {
        let [lower, upper] = curve.support(p);
        self.integral(inside(Range::open(lower, upper)), p)[0]
    }

    /// Whether the integral of a hazard ceases to grow toward the upper end of the support.
    pub fn has_finite_hazard(&self, curve: &Curve, p: &[f64]) -> bool {
        let [near, nearer] = curve.approach(1, p).map(|x| self.integral(x, p));
        (nearer[0] - near[0]).abs() + nearer[1] < SETTLED
    }

    /// Whether doubles give a number at most points, as they do not at a singularity in the parameters.
    pub fn is_finite(&self, curve: &Curve, p: &[f64]) -> bool {
        let points = &self.grid(curve, Reach::Whole, p).points;
        2 * self.read(points, p).iter().filter(|reading| reading.error < SETTLED).count() > points.len()
    }

    /// Refuses a formula that goes wrong anywhere inside the support at `p`.
    pub fn check_course(&self, curve: &Curve, reach: Reach, p: &[f64]) -> Result<(), Fault> {
        self.sound_readings(curve, reach, p).map(drop)
    }

    /// The same, and gives the readings that have digits.
    fn sound_readings(&self, curve: &Curve, reach: Reach, p: &[f64]) -> Result<Vec<Reading>, Fault> {
        let [lower, upper] = curve.support(p);
        if lower >= upper || lower.is_nan() || upper.is_nan() {
            return Err(fault(curve, p, Flaw::NoSupport, None));
        }
        let grid = self.grid(curve, reach, p);
        let all = self.read(&grid.points, p);
        let moderate: Vec<Reading> = grid.by_moderation.iter().map(|&i| all[i]).collect();
        let find = |test: fn(&Reading) -> bool| moderate.iter().copied().find(test);
        let mut missing =
            moderate.iter().copied().filter(|reading| reading.value.is_nan()).take(SECOND_OPINIONS);
        let sound: Vec<Reading> = all.into_iter().filter(Reading::has_digits).collect();
        let mut flaws =
            vec![(Flaw::NotANumber, missing.find(|reading| is_undefined(&curve.formula, reading.at, p)))];
        if curve.integrals.is_some() {
            flaws.push((Flaw::Negative, find(|reading| reading.falls)));
        } else {
            let drop =
                sound.windows(2).find(|pair| pair[1].value + pair[1].error < pair[0].value - pair[0].error);
            flaws.extend([
                (Flaw::Falls, find(|reading| reading.falls).or(drop.map(|pair| pair[1]))),
                (Flaw::Negative, find(|reading| reading.value < -reading.error)),
                (Flaw::PassesOne, find(|reading| reading.value > 1.0 + reading.error + f64::EPSILON)),
                (Flaw::Jumps, self.jump(curve, p)),
            ]);
        }
        match flaws.into_iter().find(|pair| pair.1.is_some()) {
            Some((flaw, reading)) => Err(fault(curve, p, flaw, reading)),
            None if self.log_integral(curve, p) > LARGEST_LOG => Err(fault(curve, p, Flaw::Diverges, None)),
            None => Ok(sound),
        }
    }

    /// The cdf just after a break, if it is apart from that just before however near the two are.
    fn jump(&self, curve: &Curve, p: &[f64]) -> Option<Reading> {
        let (formula, [lower, upper]) = (&curve.formula, curve.support(p));
        let nodes = (!formula.steps.is_empty()).then(|| values(formula, f64::NAN, p))?;
        let given = |at: f64| if formula.variable == Variable::G { (at / (1.0 - at)).ln() } else { at };
        formula.breaks.iter().map(|&id| given(nodes[id])).filter(|&at| at > lower && at < upper).find_map(
            |at| {
                let [after, before] = [0, 1].map(|side| self.read(&Ends::approach([at; 2], side), p));
                let [wide, narrow] = [0, 1].map(|i| after[i].value - before[i].value);
                let is_apart = narrow > SETTLED + after[1].error + before[1].error;
                (is_apart && wide - narrow < SETTLED.sqrt() * narrow).then_some(after[1])
            },
        )
    }

    /// Refuses a formula that goes wrong inside the support or at its ends, or whose cdf never rises. Tells
    /// whether the cdf ends below 1.
    pub fn check(&self, curve: &Curve, p: &[f64]) -> Result<bool, Fault> {
        let sound = self.sound_readings(curve, Reach::Whole, p)?;
        let (ends_below_one, rises) = match curve.formula.given {
            given if given.is_integrand() => (
                given == Given::Hazard && self.has_finite_hazard(curve, p),
                sound.iter().any(|reading| reading.value > 0.0),
            ),
            _ => {
                let [first, last] = [0, 1].map(|end| {
                    let pair = self.read(&curve.approach(end, p), p);
                    let (gap, error) = ((pair[1].value - end as f64).abs(), pair[0].error + pair[1].error);
                    (gap > error && (pair[1].value - pair[0].value).abs() < SETTLED * gap).then_some(pair[1])
                });
                if first.is_some() {
                    return Err(fault(curve, p, Flaw::StartsAboveZero, first));
                }
                let rises =
                    matches!(sound[..], [low, .., high] if high.value - high.error > low.value + low.error);
                (last.is_some(), rises)
            }
        };
        let beside = |end: usize| Some(self.read(&curve.approach(end, p), p)[end]);
        match sound[..] {
            _ if rises && ends_below_one && curve.formula.ends[1].is_some() => {
                Err(fault(curve, p, Flaw::StopsShort, beside(1)))
            }
            _ if rises => Ok(ends_below_one),
            [_, .., high] => {
                Err(fault(curve, p, Flaw::NeverRises, curve.integrals.is_none().then_some(high)))
            }
            // A removable singularity in the parameters leaves nothing to judge by.
            _ if self.is_finite(curve, &curve.unrelated()) => Ok(false),
            _ => Err(fault(curve, p, Flaw::NowhereFinite, beside(0))),
        }
    }
}

fn fault(curve: &Curve, p: &[f64], flaw: Flaw, reading: Option<Reading>) -> Fault {
    let names = curve.parameters.iter().map(|parameter| parameter.name.to_string());
    let variable = reading.map(|reading| match curve.formula.variable {
        Variable::X(_) => ("x".to_string(), reading.at),
        Variable::G => ("G".to_string(), (1.0 + (-reading.at).exp()).recip()),
    });
    let at = names.zip(p.iter().copied()).chain(variable).collect();
    Fault { flaw, given: curve.formula.given, at, value: reading.map(|reading| reading.value), blamed: None }
}
