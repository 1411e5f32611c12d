//! A typed formula, reduced to a few operations and with each subexpression stored once.

use crate::math::special::{self, LogitCdf};
use crate::{Error, Result};
use std::collections::HashMap;

/// `R/family-formula.R` allows 2,000 nodes, and may add a few for each to spell out a function's arguments.
const MAX_TOKENS: usize = 8000;

/// The most parameters, as in `R/family-formula.R`.
pub(super) const MAX_PARAMETERS: usize = 20;

/// Whole powers up to this are products, which hold for a base of either sign.
const LARGEST_WHOLE_POWER: f64 = 1024.0;

/// A node's place in its formula. A node comes after its operands.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Negative,
    Reciprocal,
    OnePlus,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    LnGamma,
}

/// A cdf with no closed form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Law {
    Normal,
    Gamma,
    Beta,
}

impl Law {
    /// It takes a normal variable itself, a gamma one by its logarithm, and a beta one by its logit.
    pub fn cdf(self) -> std::sync::Arc<dyn LogitCdf> {
        match self {
            Self::Normal => std::sync::Arc::new(special::Normal),
            Self::Gamma => std::sync::Arc::new(special::Gamma),
            Self::Beta => std::sync::Arc::new(special::Beta),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of a number that is not negative.
    Number(u64),
    Pi,
    Parameter(usize),
    /// x, or G.
    Variable,
    /// 1 − G.
    Complement,
    Function(Function, Id),
    Sum(Id, Id),
    Product(Id, Id),
    /// A cdf at a point, and its shapes.
    Law(Law, Id, Vec<Id>),
}

impl Node {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Self::Function(_, a) => vec![a],
            Self::Sum(a, b) | Self::Product(a, b) => vec![a, b],
            Self::Law(_, a, ref shapes) => [&[a], &shapes[..]].concat(),
            _ => Vec::new(),
        }
    }
}

/// Which function of the distribution was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given {
    /// F.
    Cdf,
    /// 1 − F.
    Survival,
    /// −log(1 − F).
    CumulativeHazard,
}

/// What a formula is a function of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    /// x, between these ends.
    X([f64; 2]),
    /// A cdf G. As a number it is given by its logit.
    G,
}

impl Variable {
    /// The ends of the interval in which it is given.
    pub(super) fn domain(self) -> [f64; 2] {
        match self {
            Self::X(ends) => ends,
            Self::G => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }
}

/// A cdf and its survival function.
pub struct Formula {
    pub(super) nodes: Vec<Node>,
    /// Whether each node depends on the variable.
    pub(super) varies: Vec<bool>,
    /// The nodes of the cdf and of the survival function.
    pub(super) tails: [Id; 2],
    pub(super) variable: Variable,
    known: HashMap<Node, Id>,
}

impl Formula {
    /// Reads a formula in postfix order. A token is the name of an R function, or `number` or `parameter` with
    /// a value or a position below `parameters`, or `variable`, `pi` or `negative`.
    pub fn read(tokens: &[(&str, f64)], given: Given, variable: Variable, parameters: usize) -> Result<Self> {
        let damaged = || Error::invalid("The formula is damaged: type it again.");
        let (nodes, varies, known) = Default::default();
        let mut formula = Self { nodes, varies, tails: [0; 2], variable, known };
        let mut stack = Vec::new();
        for &(name, value) in tokens.iter().take(MAX_TOKENS) {
            let id = match name {
                "number" if value.is_finite() => formula.number(value),
                "parameter" if (0.0..parameters as f64).contains(&value) => {
                    formula.add(Node::Parameter(value as usize))
                }
                "variable" => formula.add(Node::Variable),
                "pi" => formula.add(Node::Pi),
                _ => formula.call(name, &mut stack).ok_or_else(damaged)?,
            };
            stack.push(id);
        }
        let (&[root], ..=MAX_TOKENS, ..=MAX_PARAMETERS) = (&stack[..], tokens.len(), parameters) else {
            return Err(damaged());
        };
        let typed = match given {
            Given::CumulativeHazard => formula.chain(root, &[Function::Negative, Function::Exp]),
            _ => root,
        };
        let other = formula.chain(typed, &[Function::Negative, Function::OnePlus]);
        formula.tails = if given == Given::Cdf { [typed, other] } else { [other, typed] };
        formula.check_variable()?;
        Ok(formula)
    }

    fn check_variable(&self) -> Result<()> {
        let name = if self.variable == Variable::G { "G" } else { "x" };
        if !self.varies[self.tails[0]] {
            return Err(Error::invalid(format!("The formula must depend on `{name}`.")));
        }
        let has_varying_shape =
            |node: &Node| matches!(node, Node::Law(_, _, shapes) if shapes.iter().any(|&id| self.varies[id]));
        if self.nodes.iter().any(has_varying_shape) {
            return Err(Error::invalid(format!(
                "In a formula, only the first argument of pgamma() or pbeta() can depend on `{name}`."
            )));
        }
        Ok(())
    }

    /// Applies the R function with this name to the arguments on top of the stack.
    fn call(&mut self, name: &str, stack: &mut Vec<Id>) -> Option<Id> {
        use Function::{Atan, Cos, Exp, Ln, LnGamma, Negative, OnePlus, Reciprocal, Sin};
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
            "sqrt" => {
                let half = self.number(0.5);
                self.power(last, half)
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
            "-" => {
                let negative = self.chain(last, &[Negative]);
                self.sum(stack.pop()?, negative)
            }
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

    fn add(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with_key(|node| {
            let is_variable = matches!(node, Node::Variable | Node::Complement);
            self.varies.push(is_variable || node.operands().iter().any(|&id| self.varies[id]));
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn number(&mut self, value: f64) -> Id {
        let size = self.add(Node::Number(value.abs().to_bits()));
        self.chain(size, if value < 0.0 { &[Function::Negative] } else { &[] })
    }

    fn as_number(&self, id: Id) -> Option<f64> {
        match self.nodes[id] {
            Node::Number(bits) => Some(f64::from_bits(bits)),
            _ => self.under(Function::Negative, id).and_then(|size| self.as_number(size)).map(|size| -size),
        }
    }

    /// The operand of a node, if it is this function of one.
    fn under(&self, function: Function, id: Id) -> Option<Id> {
        match self.nodes[id] {
            Node::Function(applied, operand) if applied == function => Some(operand),
            _ => None,
        }
    }

    /// Applies these functions in turn.
    fn chain(&mut self, id: Id, functions: &[Function]) -> Id {
        functions.iter().fold(id, |id, &function| {
            let undone = match function {
                Function::Negative | Function::Reciprocal => self.under(function, id),
                Function::Ln => self.under(Function::Exp, id),
                Function::OnePlus => self.under(Function::Negative, id).and_then(|u| self.one_minus(u)),
                _ => None,
            };
            undone.unwrap_or_else(|| self.add(Node::Function(function, id)))
        })
    }

    /// 1 − u, where that needs no subtraction.
    fn one_minus(&mut self, u: Id) -> Option<Id> {
        match self.nodes[u] {
            Node::Variable if self.variable == Variable::G => Some(self.add(Node::Complement)),
            Node::Complement => Some(self.add(Node::Variable)),
            Node::Function(Function::OnePlus, z) => Some(self.chain(z, &[Function::Negative])),
            _ => None,
        }
    }

    fn sum(&mut self, a: Id, b: Id) -> Id {
        use Function::{Negative, OnePlus};
        match [a, b].map(|id| self.as_number(id)) {
            [Some(1.0), _] => self.chain(b, &[OnePlus]),
            [Some(-1.0), _] => self.chain(b, &[Negative, OnePlus, Negative]),
            [_, Some(1.0 | -1.0)] => self.sum(b, a),
            _ => self.add(Node::Sum(a, b)),
        }
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        match [a, b].map(|id| self.as_number(id)) {
            [Some(1.0), _] => b,
            [_, Some(1.0)] => a,
            _ => self.add(Node::Product(a, b)),
        }
    }

    /// The product of two nodes, each after its functions.
    fn product_of(&mut self, factors: [(Id, &[Function]); 2]) -> Id {
        let [a, b] = factors.map(|(id, functions)| self.chain(id, functions));
        self.product(a, b)
    }

    /// a/(a + b) is stored as 1/(1 + b/a), whose logarithm keeps its digits as it nears 0.
    fn quotient(&mut self, a: Id, divisor: Id) -> Id {
        use Function::{OnePlus, Reciprocal};
        let rest = match self.nodes[divisor] {
            Node::Sum(term, b) | Node::Sum(b, term) if term == a => Some(b),
            Node::Function(OnePlus, term) if term == a => Some(self.number(1.0)),
            _ => None,
        };
        let Some(b) = rest.filter(|_| self.varies[divisor]) else {
            return self.product_of([(a, &[]), (divisor, &[Reciprocal])]);
        };
        let ratio = self.product_of([(b, &[]), (a, &[Reciprocal])]);
        self.chain(ratio, &[OnePlus, Reciprocal])
    }

    fn power(&mut self, base: Id, exponent: Id) -> Id {
        match self.as_number(exponent).filter(|n| n.fract() == 0.0 && n.abs() <= LARGEST_WHOLE_POWER) {
            Some(n) => {
                let power = self.whole_power(base, n.abs() as u32);
                self.chain(power, if n < 0.0 { &[Function::Reciprocal] } else { &[] })
            }
            None => {
                let log = self.product_of([(exponent, &[]), (base, &[Function::Ln])]);
                self.chain(log, &[Function::Exp])
            }
        }
    }

    fn whole_power(&mut self, base: Id, n: u32) -> Id {
        if n == 0 {
            return self.number(1.0);
        }
        let root = self.whole_power(base, n / 2);
        let square = self.product(root, root);
        if n % 2 == 1 {
            self.product(square, base)
        } else {
            square
        }
    }
}
