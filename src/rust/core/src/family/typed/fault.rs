//! Why a formula is no distribution, as data. Advice on what to do about it is the caller's to give.

use std::fmt;

/// What is wrong with a cdf.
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
}

/// A flaw, and a place that shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// What is wrong.
    pub flaw: Flaw,
    /// The name and value of each parameter, and last of the variable.
    pub at: Vec<(String, f64)>,
    /// The cdf there.
    pub cdf: f64,
    /// The parameter whose move from its start brought the flaw, if there is none at the start itself.
    pub blamed: Option<String>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flaw = match self.flaw {
            Flaw::NotANumber => "is not a number",
            Flaw::Falls => "falls",
            Flaw::Negative => "does not start at 0, but below it",
            Flaw::PassesOne => "passes 1",
            Flaw::StartsAboveZero => "does not start at 0",
            Flaw::NeverRises => "never rises",
            Flaw::NowhereFinite => "is nowhere a finite number",
        };
        let at: Vec<String> =
            self.at.iter().map(|(name, value)| format!("{name} = {}", shown(*value))).collect();
        let (at, cdf) = (at.join(", "), shown(self.cdf));
        write!(f, "The formula is no distribution: its cdf {flaw}. At {at} it is {cdf}.")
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
