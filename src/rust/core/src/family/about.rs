//! What a part says of itself. The search, `anova()`, the diagnosis and the help pages all read it here.

use super::parameter::Parameter;

/// A part's name, help and special cases. Formulas are written in R, which tests them against the code.
#[derive(Clone, Debug, Default)]
pub struct About {
    /// What identities call it. It is empty for a part made at run time.
    pub name: &'static str,
    /// Its cdf: in `x` for a baseline, and in `G`, the cdf beneath, for a generator. Lines `name <- value`
    /// may come first.
    pub formula: &'static str,
    /// Its parameters, each with its meaning as a noun phrase.
    pub parameters: Vec<(Parameter, &'static str)>,
    /// What it reduces to, such as `weibull(1, scale) == exp(1 / scale)` or `oll(G, 1) == G`.
    ///
    /// Each side is a part with its arguments in order. A generator's first argument is the part beneath, or
    /// `G` for any. On the left an argument is a number or a name, and a name that repeats ties two together.
    /// On the right it is any expression that is monotone in each name. A number may be an open end of a
    /// range, if the formula is smooth there.
    pub identities: &'static [&'static str],
    /// Calls of the same density in other packages, such as `VGAM::dlind(x, theta = alpha)`.
    pub counterparts: &'static [&'static str],
    /// Anything else that its help should say, in Markdown.
    pub note: &'static str,
}

/// The note of a baseline whose shape changes with the unit of x.
pub(super) const NOT_A_SCALE_FAMILY: &str =
    "This is not a scale family: a fit depends on the unit of the data.";

impl About {
    /// Its parameters. The neutral value of each is the first in its range that an identity of this part
    /// alone gives it.
    pub fn into_parameters(self) -> Vec<Parameter> {
        let cases: Vec<Vec<&str>> =
            self.identities.iter().filter_map(|text| self.arguments_if_alone(text)).collect();
        let with_neutral = |(position, (parameter, _)): (usize, (Parameter, &str))| {
            let mut values = cases.iter().filter_map(|arguments| arguments[position].parse().ok());
            Parameter { neutral: values.find(|&value| parameter.range.contains(value)), ..parameter }
        };
        self.parameters.into_iter().enumerate().map(with_neutral).collect()
    }

    /// The arguments on the left of an identity, if that side has no other part.
    fn arguments_if_alone(&self, identity: &'static str) -> Option<Vec<&'static str>> {
        let left = identity.split_once(" == ")?.0;
        let inside = left.strip_prefix(self.name)?.strip_prefix('(')?.strip_suffix(')')?;
        (!inside.contains('(')).then(|| inside.split(", ").filter(|&argument| argument != "G").collect())
    }
}

#[cfg(test)]
mod tests {
    use crate::family::Family;

    #[test]
    fn neutral_values_come_from_the_identities() {
        let neutral = |name| {
            Family::named(name)
                .unwrap()
                .parameters()
                .iter()
                .map(|parameter| parameter.neutral)
                .collect::<Vec<_>>()
        };
        assert_eq!(neutral("betago"), [None, Some(0.0), Some(1.0), Some(1.0)]);
        assert_eq!(neutral("transw"), [Some(1.0), None, Some(0.0)]);
        assert_eq!(neutral("gammw"), [Some(1.0), None, Some(0.0), Some(1.0)]);
        // Its beta = 0 is the exponential, but out of range.
        assert_eq!(neutral("linexp"), [Some(0.0), None]);
        assert_eq!(neutral("llogis"), [None, None]);
    }
}
