//! The functions that a formula may call, each in terms of the few operations that it is stored in.

use super::formula::Function::{self, Atan, Cos, Exp, Ln, LnGamma, Negative, OnePlus, Reciprocal, Sin};
use super::formula::{Formula, Id, Law, Node};

impl Formula {
    /// Applies the R function with this name to the arguments on top of the stack.
    pub(super) fn call(&mut self, name: &str, stack: &mut Vec<Id>) -> Option<Id> {
        const EXPM1: [Function; 4] = [Exp, Negative, OnePlus, Negative];
        let last = stack.pop()?;
        Some(match name {
            "negative" => self.chain(last, &[Negative]),
            "exp" => self.chain(last, &[Exp]),
            "log" => self.chain(last, &[Ln]),
            "expm1" => self.chain(last, &EXPM1),
            "log1p" => self.chain(last, &[OnePlus, Ln]),
            "sin" => self.chain(last, &[Sin]),
            "cos" => self.chain(last, &[Cos]),
            "atan" => self.chain(last, &[Atan]),
            "lgamma" => self.chain(last, &[LnGamma]),
            "gamma" => self.chain(last, &[LnGamma, Exp]),
            "sqrt" => self.sqrt(last),
            "asin" | "acos" | "asinh" | "acosh" | "atanh" => self.inverse_function(name, last),
            "erf" | "erfc" => self.error_function(name, last),
            "dnorm" => self.normal_density(last),
            "abs" => {
                let negative = self.chain(last, &[Negative]);
                self.choice(last, [negative, last])
            }
            "pmin" | "pmax" => {
                let first = stack.pop()?;
                let test = self.difference(first, last);
                self.choice(test, if name == "pmin" { [first, last] } else { [last, first] })
            }
            "if_below" => {
                let (below, bound) = (stack.pop()?, stack.pop()?);
                let test = self.difference(stack.pop()?, bound);
                self.steps.push(test);
                self.choice(test, [below, last])
            }
            "tan" => self.product_of([(last, &[Sin]), (last, &[Cos, Reciprocal])]),
            // sinh z = (1 − e^−2z)·eᶻ/2, cosh z = (1 + e^−2z)·eᶻ/2, and tanh z is their ratio.
            "sinh" | "cosh" | "tanh" => {
                let [half, twice] = [0.5, -2.0].map(|factor| self.number(factor));
                let exponent = self.product(twice, last);
                let growth = self.product_of([(half, &[]), (last, &[Exp])]);
                let [odd, even]: [(Id, &[Function]); 2] =
                    [(exponent, &[Exp, Negative, OnePlus]), (exponent, &[Exp, OnePlus])];
                self.product_of(match name {
                    "sinh" => [odd, (growth, &[])],
                    "cosh" => [even, (growth, &[])],
                    _ => [odd, (exponent, &[Exp, OnePlus, Reciprocal])],
                })
            }
            "+" => self.sum(stack.pop()?, last),
            "-" => self.difference(stack.pop()?, last),
            "*" => self.product(stack.pop()?, last),
            "/" => self.quotient(stack.pop()?, last),
            "^" => self.power(stack.pop()?, last),
            "beta" => {
                let first = stack.pop()?;
                let both = self.sum(first, last);
                let above = self.product_of([(first, &[LnGamma, Exp]), (last, &[LnGamma, Exp])]);
                let log = self.product_of([(above, &[]), (both, &[LnGamma, Negative, Exp])]);
                // Through its logarithm, since the factors overflow long before it does.
                self.chain(log, &[Ln, Exp])
            }
            "pnorm" => self.add(Node::Law(Law::Normal, last, Vec::new())),
            "pgamma" => self.add(Node::Law(Law::Gamma, stack.pop()?, vec![last])),
            "pbeta" => {
                let first = stack.pop()?;
                self.add(Node::Law(Law::Beta, stack.pop()?, vec![first, last]))
            }
            _ => return None,
        })
    }

    pub(super) fn difference(&mut self, a: Id, b: Id) -> Id {
        let negative = self.chain(b, &[Negative]);
        self.sum(a, negative)
    }

    pub(super) fn sqrt(&mut self, z: Id) -> Id {
        let half = self.number(0.5);
        self.power(z, half)
    }

    fn times(&mut self, factor: f64, z: Id) -> Id {
        let factor = self.number(factor);
        self.product(factor, z)
    }

    fn choice(&mut self, test: Id, [below, otherwise]: [Id; 2]) -> Id {
        self.add(Node::Choice { test, below, otherwise })
    }

    /// Each is an arctangent or a log(1 + ·) of a number that keeps its digits where the result is near 0.
    fn inverse_function(&mut self, name: &str, z: Id) -> Id {
        let [above, below] = [self.chain(z, &[OnePlus]), self.chain(z, &[Negative, OnePlus])];
        let inner = match name {
            // z/√((1 − z)(1 + z))
            "asin" => {
                let both = self.product(below, above);
                let root = self.sqrt(both);
                self.quotient(z, root)
            }
            // √((1 − z)/(1 + z)), the tangent of half the angle.
            "acos" => {
                let ratio = self.quotient(below, above);
                self.sqrt(ratio)
            }
            // z + z²/(1 + √(1 + z²))
            "asinh" => {
                let square = self.product(z, z);
                let sum = self.chain(square, &[OnePlus]);
                let root = self.sqrt(sum);
                let rest = self.product_of([(square, &[]), (root, &[OnePlus, Reciprocal])]);
                self.sum(z, rest)
            }
            // z − 1 + √((z − 1)(z + 1))
            "acosh" => {
                let both = self.product_of([(below, &[Negative]), (above, &[])]);
                let root = self.sqrt(both);
                self.difference(root, below)
            }
            // 2z/(1 − z)
            _ => {
                let twice = self.times(2.0, z);
                self.quotient(twice, below)
            }
        };
        let result = self.chain(inner, if name.ends_with('h') { &[OnePlus, Ln] } else { &[Atan] });
        self.times(
            [("acos", 2.0), ("atanh", 0.5)].iter().find(|row| row.0 == name).map_or(1.0, |row| row.1),
            result,
        )
    }

    /// erf z = 2Φ(√2·z) − 1, and erfc z = 2Φ(−√2·z).
    fn error_function(&mut self, name: &str, z: Id) -> Id {
        let two = self.number(2.0);
        let root = self.sqrt(two);
        let score = self.product_of([(root, &[]), (z, if name == "erf" { &[] } else { &[Negative] })]);
        let cdf = self.add(Node::Law(Law::Normal, score, Vec::new()));
        let twice = self.product(two, cdf);
        self.chain(twice, if name == "erf" { &[Negative, OnePlus, Negative] } else { &[] })
    }

    /// exp(−(z² + log 2π)/2).
    fn normal_density(&mut self, z: Id) -> Id {
        let (square, pi) = (self.product(z, z), self.add(Node::Pi));
        let turn = self.times(2.0, pi);
        let log = self.chain(turn, &[Ln]);
        let sum = self.sum(square, log);
        let exponent = self.times(-0.5, sum);
        self.chain(exponent, &[Exp])
    }
}
