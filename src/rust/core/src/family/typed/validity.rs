//! Whether a formula is a distribution near its start, at the ends of its ranges, and wherever it is used.

use super::checker::{Checker, Reach, SETTLED};
use super::curve::{moved, Curve};
use super::fault::{Fault, Flaw};
use super::formula::{Formula, Given};
use crate::family::parameter::{Parameter, Range};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Deref;
use std::sync::OnceLock;

/// How far each parameter is moved from its start, on the scale that takes its range to the whole line.
const STEPS: [f64; 4] = [-0.7, 0.7, -2.0, 2.0];

/// A density whose integral has a log nearer to 0 than this was typed with its constant.
const NORMALISED: f64 = 1e-8;

/// How many sets of parameters are tried in the search for a faulty member. They find a region that is a few
/// percent of the whole, in some milliseconds.
const SCATTERED_MEMBERS: usize = 256;

/// They lie up to this far from the start, on the scale of [`STEPS`]: 2% from either end of a finite range.
const SCATTER_REACH: f64 = 4.0;

/// A curve that is a distribution near its start, and can tell whether it is one elsewhere.
pub struct CheckedCurve {
    curve: Curve,
    checker: Checker,
    has_faulty_members: OnceLock<bool>,
    /// For a density that does not integrate to 1 as typed: parameters that show it, and its integral there.
    pub unscaled: Option<(Vec<f64>, f64)>,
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
    let mut tried = vec![start.clone()];
    for (i, parameter) in curve.parameters.iter().enumerate() {
        for p in STEPS.map(|step| with(i, moved(parameter.range, start[i], step))) {
            match checker.check(&curve, &p) {
                // Two ends that both move can always be made to cross.
                Err(fault) if fault.flaw == Flaw::NoSupport => continue,
                Err(fault) => return Err(Fault { blamed: Some(parameter.name.to_string()), ..fault }),
                Ok(ends_below_one) => is_defective |= ends_below_one,
            }
            tried.push(p);
        }
    }
    let unscaled = tried.into_iter().filter(|_| curve.formula.given == Given::Density).find_map(|p| {
        let log = checker.log_integral(&curve, &p);
        (log.abs() > NORMALISED).then(|| (p, log.exp()))
    });
    for i in 0..start.len() {
        let range = curve.parameters[i].range;
        let [lower_is_valid, upper_is_valid] = [range.lower, range.upper].map(|end| {
            end.is_finite()
                && checker.is_finite(&curve, &with(i, end))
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
    Ok(CheckedCurve { curve, checker, has_faulty_members: OnceLock::new(), unscaled })
}

impl CheckedCurve {
    /// The fault of the formula at `p`, if it has one. The parameters may be extreme, so its ends are not judged.
    pub fn fault(&self, p: &[f64]) -> Option<Fault> {
        self.checker.fault(self, Reach::Whole, p)
    }

    /// Whether a quick check finds a fault at `p`, or has found one anywhere in the ranges.
    pub fn is_suspect(&self, p: &[f64]) -> bool {
        self.has_faulty_members() || self.checker.fault(self, Reach::Quick, p).is_some()
    }

    /// Whether it has a fault at any of some parameters that are scattered over their ranges, all at once.
    fn has_faulty_members(&self) -> bool {
        *self.has_faulty_members.get_or_init(|| {
            let (start, mut stream) = (self.start(), Xoshiro256PlusPlus::seed_from_u64(0));
            (0..SCATTERED_MEMBERS).any(|_| {
                let scattered = self.parameters.iter().zip(&start).map(|(parameter, &value)| {
                    moved(parameter.range, value, stream.gen_range(-SCATTER_REACH..SCATTER_REACH))
                });
                self.checker.check_course(self, Reach::Quick, &scattered.collect::<Vec<_>>()).is_err()
            })
        })
    }

    /// Whether the cdf at `p` stops short of 1, by however little.
    pub fn ends_below_one(&self, p: &[f64]) -> crate::Result<bool> {
        if p.len() != self.parameters.len() {
            return Err(crate::Error::invalid("each parameter of the formula needs one value"));
        }
        if self.formula.given == Given::Hazard {
            return Ok(self.checker.has_finite_hazard(self, p));
        }
        Ok(self.is_defective && {
            let [[near, nearer], _] = self.probe(self.approach(1, p), p);
            (nearer - near).abs() < SETTLED * (1.0 + near.abs())
        })
    }
}
