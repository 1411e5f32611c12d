//! Why a formula is no distribution, as data. Advice on what to do about it is the caller's to give.

use super::formula::Given;
use std::fmt;

/// What is wrong with a cdf, a hazard or a density.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It is no number at some point, however many bits are used.
    NotANumber,
    /// It decreases somewhere.
    Falls,
    /// It is below 0 somewhere.
    Negative,
    /// It is above 1 somewhere.
    PassesOne,
    /// Its limit at the lower end of the support is above 0.
    StartsAboveZero,
    /// It is constant.
    NeverRises,
    /// No point gives it any digits.
    NowhereFinite,
    /// Its pieces do not meet.
    Jumps,
    /// It is below 1 at an upper end that moves.
    StopsShort,
    /// The lower end of its support is not below the upper.
    NoSupport,
    /// It is a density with no finite integral, or a hazard with none from the lower end.
    Diverges,
}

/// A flaw, and a place that shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// What is wrong.
    pub flaw: Flaw,
    /// What was typed.
    pub given: Given,
    /// The name and value of each parameter, and last of the variable if one place shows the flaw.
    pub at: Vec<(String, f64)>,
    /// The hazard or the density there, if that was typed, or else the cdf.
    pub value: Option<f64>,
    /// The parameter whose move from its start brought the flaw, if there is none at the start itself.
    pub blamed: Option<String>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let function = match self.given {
            _ if self.flaw == Flaw::NoSupport => "support",
            Given::Hazard => "hazard",
            Given::Density => "density",
            _ => "cdf",
        };
        let flaw = match self.flaw {
            Flaw::NotANumber => "is not a number",
            Flaw::Falls => "falls",
            Flaw::Negative if self.given.is_integrand() => "is negative",
            Flaw::Negative => "does not start at 0, but below it",
            Flaw::PassesOne => "passes 1",
            Flaw::StartsAboveZero => "does not start at 0",
            Flaw::NeverRises if self.given.is_integrand() => "is 0 everywhere",
            Flaw::NeverRises => "never rises",
            Flaw::NowhereFinite => "is nowhere a finite number",
            Flaw::Jumps => "jumps, where its pieces should meet",
            Flaw::StopsShort if self.given == Given::Hazard => "leaves some alive at the end of the support",
            Flaw::StopsShort => "does not reach 1 at the end of the support",
            Flaw::NoSupport => "is empty",
            Flaw::Diverges if self.given == Given::Hazard => {
                "has no finite integral from the start of the support"
            }
            Flaw::Diverges => "has no finite integral",
        };
        let at: Vec<String> =
            self.at.iter().map(|(name, value)| format!("{name} = {}", shown(*value))).collect();
        write!(f, "The formula is no distribution: its {function} {flaw}")?;
        match (self.value, at.join(", ")) {
            (Some(value), at) => write!(f, ". At {at} it is {}.", shown(value)),
            (None, at) if at.is_empty() => write!(f, "."),
            (None, at) => write!(f, " at {at}."),
        }
    }
}

/// A number to four digits, or to as many more as tell it from 1.
fn shown(value: f64) -> String {
    let to = |digits: usize| format!("{value:.digits$e}").parse::<f64>().unwrap_or(value);
    let rounded =
        (3..17).map(to).find(|&rounded| rounded != 1.0 || (value - 1.0).abs() < 1e-12).unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
