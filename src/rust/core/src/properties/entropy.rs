//! Entropies, in nats.

use super::distribution::{expect, Conditional, Distribution};
use super::Estimate;
use crate::family::Quantity;
use crate::math::quadrature::Term;

impl Distribution {
    /// The expectation of a function of the density. Mass at infinity has no density.
    fn over_density(&self, value: impl Fn(Term) -> Term) -> Term {
        if self.reaches_infinity(Conditional::ALL) {
            return Term::UNDEFINED;
        }
        expect(1, |logits| self.densities(logits).into_iter().map(&value).collect()).integrals[0]
    }

    /// E f^power − 1, which keeps its digits as the power goes to 0.
    fn power_less_one(&self, power: f64) -> Term {
        self.over_density(|density| match density.pow(power) {
            large if large.log > 40.0 => large,
            term => Term::new(term.log.exp_m1()).doubted(density.doubt / density.log.abs().min(1.0)),
        })
    }

    /// −E log f(X).
    pub fn shannon_entropy(&self) -> Estimate {
        self.over_density(|density| {
            Term::new(-density.log).doubted(density.doubt / density.log.abs().max(1.0))
        })
        .into()
    }

    /// log(∫ f^order)/(1 − order), with its limits at 0, 1 and ∞.
    pub fn renyi_entropy(&self, order: f64) -> Estimate {
        match order {
            1.0 => return self.shannon_entropy(),
            f64::INFINITY => {
                let modes: Vec<f64> = self.modes().iter().map(|mode| mode - self.location).collect();
                return Estimate::exact(
                    -self.logs(Quantity::Density, &modes).into_iter().fold(f64::NAN, f64::max),
                );
            }
            _ if order.is_nan() || order < 0.0 => return Estimate::UNDEFINED,
            _ => {}
        }
        let integral = self.over_density(|density| density.pow(order - 1.0));
        if integral.log.abs() > 0.1 {
            let error = integral.doubt / integral.log.abs().max(1.0);
            return Estimate { value: integral.ln() / (1.0 - order), error };
        }
        let excess = self.power_less_one(order - 1.0);
        Estimate { value: excess.value().ln_1p() / (1.0 - order), error: excess.doubt }
    }

    /// (∫ f^(2 − order) − 1)/(order − 1) for an order below 2, with its limit at 1.
    pub fn mathai_haubold_entropy(&self, order: f64) -> Estimate {
        match order {
            1.0 => self.shannon_entropy(),
            _ if order < 2.0 && order.is_finite() => {
                (self.power_less_one(1.0 - order) * Term::new(1.0 / (order - 1.0))).into()
            }
            _ => Estimate::UNDEFINED,
        }
    }
}
