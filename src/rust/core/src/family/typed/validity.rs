//! Whether a formula is a distribution: it must start at 0, never fall, and never pass 1.

use super::curve::{moved, Curve};
use super::fault::{Fault, Flaw};
use super::formula::{Formula, Variable};
use super::precise::is_undefined;
use crate::family::inputs::with_parameters;
use crate::family::parameter::{Parameter, Range};
use crate::graph::Program;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::VecDeque;
use std::ops::Deref;
use std::sync::{Mutex, OnceLock, PoisonError};

/// How far each parameter is moved from its start, on the scale that takes its range to the whole line.
const STEPS: [f64; 4] = [-0.7, 0.7, -2.0, 2.0];

/// A fault must be this many times its bound on rounding error, which is to first order only.
const MARGIN: f64 = 16.0;

/// A cdf that changes by less than this share between two points near an end has settled there.
const SETTLED: f64 = 1e-6;

/// How many points at which doubles give no number are tried again in many bits.
const SECOND_OPINIONS: usize = 3;

/// How many sets of parameters are tried in the search for a faulty member. They find a region that is a few
/// percent of the whole, in some milliseconds.
const SCATTERED_MEMBERS: usize = 256;

/// They lie up to this far from the start, on the scale of [`STEPS`]: 2% from either end of a finite range.
const SCATTER_REACH: f64 = 4.0;

/// A quick check reads one point in so many of the grid, and then costs about as much as a call from R.
const QUICK_STRIDE: usize = 8;

/// How many verdicts are kept: enough for one formula in each component of a mixture.
const VERDICTS_KEPT: usize = 8;

/// Parameters, and the fault there if there is one.
type Verdict = (Vec<f64>, Option<Fault>);

/// A curve that is a distribution near its start, and can tell whether it is one elsewhere.
pub struct CheckedCurve {
    curve: Curve,
    checker: Checker,
    has_faulty_members: OnceLock<bool>,
}

impl Deref for CheckedCurve {
    type Target = Curve;

    fn deref(&self) -> &Curve {
        &self.curve
    }
}

/// The curve of a formula, if it is a distribution at the start and with each parameter in turn moved from there.
/// An end of a parameter's range is allowed if the formula is a distribution there too. One at 0 stays open
/// to a search, which moves such a parameter by factors, since it has no natural size.
pub fn checked(formula: Formula, parameters: Vec<Parameter>) -> Result<CheckedCurve, Fault> {
    let mut curve = Curve::new(formula, parameters);
    let (checker, start) = (Checker::new(&curve), curve.start());
    let with = |position: usize, value: f64| {
        let mut p = start.clone();
        p[position] = value;
        p
    };
    let mut is_defective = checker.check(&curve, &start)?;
    for (i, parameter) in curve.parameters.iter().enumerate() {
        let blame = |fault| Fault { blamed: Some(parameter.name.to_string()), ..fault };
        for step in STEPS {
            is_defective |=
                checker.check(&curve, &with(i, moved(parameter.range, start[i], step))).map_err(blame)?;
        }
    }
    for i in 0..start.len() {
        let range = curve.parameters[i].range;
        let [lower_is_valid, upper_is_valid] = [range.lower, range.upper].map(|end| {
            end.is_finite()
                && checker.is_finite(&with(i, end))
                && checker
                    .check(&curve, &with(i, end))
                    .is_ok_and(|ends_below_one| is_defective || !ends_below_one)
        });
        curve.parameters[i].range = Range {
            lower_closed: lower_is_valid && range.lower != 0.0,
            upper_closed: upper_is_valid && range.upper != 0.0,
            takes_zero: (lower_is_valid && range.lower == 0.0) || (upper_is_valid && range.upper == 0.0),
            ..range
        };
    }
    curve.is_defective = is_defective;
    Ok(CheckedCurve { curve, checker, has_faulty_members: OnceLock::new() })
}

impl CheckedCurve {
    /// The fault of the formula at `p`, if it has one. The parameters may be extreme, so its ends are not judged.
    pub fn fault(&self, p: &[f64]) -> Option<Fault> {
        self.checker.fault(self, &self.checker.grid, p)
    }

    /// Whether a quick check finds a fault at `p`, or has found one anywhere in the ranges.
    pub fn is_suspect(&self, p: &[f64]) -> bool {
        self.has_faulty_members() || self.checker.fault(self, &self.checker.quick_grid, p).is_some()
    }

    /// Whether it has a fault at any of some parameters that are scattered over their ranges, all at once.
    fn has_faulty_members(&self) -> bool {
        *self.has_faulty_members.get_or_init(|| {
            let (start, mut stream) = (self.start(), Xoshiro256PlusPlus::seed_from_u64(0));
            (0..SCATTERED_MEMBERS).any(|_| {
                let scattered = self.parameters.iter().zip(&start).map(|(parameter, &value)| {
                    moved(parameter.range, value, stream.gen_range(-SCATTER_REACH..SCATTER_REACH))
                });
                self.checker
                    .check_course(self, &self.checker.quick_grid, &scattered.collect::<Vec<_>>())
                    .is_err()
            })
        })
    }

    /// Whether the cdf at `p` stops short of 1, by however little.
    pub fn ends_below_one(&self, p: &[f64]) -> crate::Result<bool> {
        if p.len() != self.parameters.len() {
            return Err(crate::Error::invalid("each parameter of the formula needs one value"));
        }
        let [[near, nearer], _] = self.probe(self.approach(1), p);
        Ok(self.is_defective && (nearer - near).abs() < SETTLED * (1.0 + near.abs()))
    }
}

/// The cdf at one value of the variable.
#[derive(Clone, Copy)]
struct Reading {
    at: f64,
    cdf: f64,
    error: f64,
    falls: bool,
}

impl Reading {
    fn has_digits(&self) -> bool {
        self.error < 1e-12 || 2.0 * self.error < self.cdf.abs().min((1.0 - self.cdf).abs())
    }
}

/// The points at which a cdf is read, and what was last found on them.
struct Grid {
    /// Rising values of the variable, dense where it is moderate.
    points: Vec<f64>,
    /// Their positions, from the most moderate value on. The first that shows a fault is the one to quote.
    by_moderation: Vec<usize>,
    verdicts: Mutex<VecDeque<Verdict>>,
}

impl Grid {
    fn new(points: Vec<f64>, variable: Variable) -> Self {
        let distance = |at: f64| if variable == Variable::G { at.abs() } else { at.abs().ln().abs() };
        let mut by_moderation: Vec<usize> = (0..points.len()).collect();
        by_moderation.sort_by(|&i, &j| distance(points[i]).total_cmp(&distance(points[j])));
        Self { points, by_moderation, verdicts: Mutex::default() }
    }
}

struct Checker {
    program: Program,
    grid: Grid,
    quick_grid: Grid,
}

impl Checker {
    fn new(curve: &Curve) -> Self {
        let program = curve.program(|input, p| {
            let cdf = curve.numbers(input, p)[curve.formula.tails[0]];
            let slope = cdf.slopes.expect("a formula depends on its variable").value;
            let falls = (slope.log.error * (MARGIN * f64::EPSILON)).if_below(1.0, -slope.sign, 0.0);
            vec![cdf.value.plain.value, cdf.value.plain.error * (MARGIN * f64::EPSILON), falls]
        });
        // From e⁻⁶⁸⁰ to e⁶⁸⁰, in steps of 7% near 1.
        let logs = (-230..=230).map(|i| 2.4 * (f64::from(i) / 36.3).sinh());
        let [lower, upper] = curve.formula.variable.domain();
        let mut grid: Vec<f64> = match (curve.formula.variable, lower.is_finite(), upper.is_finite()) {
            (Variable::G, ..) => logs.collect(),
            (_, true, true) => logs.map(|logit| lower + (upper - lower) / (1.0 + (-logit).exp())).collect(),
            (_, true, false) => logs.map(|log| lower + log.exp()).collect(),
            (_, false, true) => logs.map(|log| upper - log.exp()).collect(),
            (_, false, false) => logs.flat_map(|log| [-log.exp(), log.exp()]).collect(),
        };
        grid.retain(|&x| x > lower && x < upper);
        grid.sort_by(f64::total_cmp);
        let (few, variable) = (grid.iter().copied().step_by(QUICK_STRIDE).collect(), curve.formula.variable);
        Self { program, grid: Grid::new(grid, variable), quick_grid: Grid::new(few, variable) }
    }

    /// The fault that `grid` shows at `p`, if any.
    fn fault(&self, curve: &Curve, grid: &Grid, p: &[f64]) -> Option<Fault> {
        let verdicts = || grid.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, verdict)) = verdicts().iter().find(|known| known.0 == p) {
            return verdict.clone();
        }
        let verdict = self.check_course(curve, grid, p).err();
        let mut kept = verdicts();
        kept.push_front((p.to_vec(), verdict.clone()));
        kept.truncate(VERDICTS_KEPT);
        verdict
    }

    fn read(&self, points: &[f64], p: &[f64]) -> Vec<Reading> {
        let [mut cdf, mut error, mut falls] = [(); 3].map(|()| vec![0.0; points.len()]);
        self.program.map(&with_parameters(&[points], p), &mut [&mut cdf, &mut error, &mut falls]);
        let reading =
            |i: usize| Reading { at: points[i], cdf: cdf[i], error: error[i], falls: falls[i] > 0.0 };
        (0..points.len()).map(reading).collect()
    }

    /// Whether doubles give a number at most points, as they do not at a singularity in the parameters.
    fn is_finite(&self, p: &[f64]) -> bool {
        2 * self.read(&self.grid.points, p).iter().filter(|reading| reading.error < SETTLED).count()
            > self.grid.points.len()
    }

    /// Refuses a cdf that is no number, falls, or leaves [0, 1] at `p`. Gives the readings that have digits.
    fn check_course(&self, curve: &Curve, grid: &Grid, p: &[f64]) -> Result<Vec<Reading>, Fault> {
        let all = self.read(&grid.points, p);
        let moderate: Vec<Reading> = grid.by_moderation.iter().map(|&i| all[i]).collect();
        let find = |test: fn(&Reading) -> bool| moderate.iter().copied().find(test);
        let mut missing =
            moderate.iter().copied().filter(|reading| reading.cdf.is_nan()).take(SECOND_OPINIONS);
        let sound: Vec<Reading> = all.into_iter().filter(Reading::has_digits).collect();
        let drop = sound.windows(2).find(|pair| pair[1].cdf + pair[1].error < pair[0].cdf - pair[0].error);
        let flaws = [
            (Flaw::NotANumber, missing.find(|reading| is_undefined(&curve.formula, reading.at, p))),
            (Flaw::Falls, find(|reading| reading.falls).or(drop.map(|pair| pair[1]))),
            (Flaw::Negative, find(|reading| reading.cdf < -reading.error)),
            (Flaw::PassesOne, find(|reading| reading.cdf > 1.0 + reading.error + f64::EPSILON)),
        ];
        match flaws.into_iter().find_map(|(flaw, reading)| Some((flaw, reading?))) {
            Some((flaw, reading)) => Err(fault(curve, p, flaw, reading)),
            None => Ok(sound),
        }
    }

    /// The same, and refuses a cdf that starts above 0 or never rises. Tells whether it ends below 1.
    fn check(&self, curve: &Curve, p: &[f64]) -> Result<bool, Fault> {
        let sound = self.check_course(curve, &self.grid, p)?;
        let [first, last] = [0, 1].map(|end| {
            let pair = self.read(&curve.approach(end), p);
            let (gap, error) = ((pair[1].cdf - end as f64).abs(), pair[0].error + pair[1].error);
            (gap > error && (pair[1].cdf - pair[0].cdf).abs() < SETTLED * gap).then_some(pair[1])
        });
        match (first, &sound[..]) {
            (Some(first), _) => Err(fault(curve, p, Flaw::StartsAboveZero, first)),
            (_, [low, .., high]) if high.cdf - high.error > low.cdf + low.error => Ok(last.is_some()),
            (_, [_, .., high]) => Err(fault(curve, p, Flaw::NeverRises, *high)),
            // A removable singularity in the parameters leaves nothing to judge by.
            _ if self.is_finite(&curve.unrelated()) => Ok(false),
            _ => Err(fault(curve, p, Flaw::NowhereFinite, self.read(&curve.approach(0), p)[0])),
        }
    }
}

fn fault(curve: &Curve, p: &[f64], flaw: Flaw, reading: Reading) -> Fault {
    let names = curve.parameters.iter().map(|parameter| parameter.name.to_string());
    let variable = match curve.formula.variable {
        Variable::X(_) => ("x".to_string(), reading.at),
        Variable::G => ("G".to_string(), (1.0 + (-reading.at).exp()).recip()),
    };
    let at = names.zip(p.iter().copied()).chain([variable]).collect();
    Fault { flaw, at, cdf: reading.cdf, blamed: None }
}
