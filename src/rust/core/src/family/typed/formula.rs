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
    /// `below` where `test` is below 0, and `otherwise` elsewhere.
    Choice {
        test: Id,
        below: Id,
        otherwise: Id,
    },
}

impl Node {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Self::Function(_, a) => vec![a],
            Self::Sum(a, b) | Self::Product(a, b) => vec![a, b],
            Self::Law(_, a, ref shapes) => [&[a], &shapes[..]].concat(),
            Self::Choice { test, below, otherwise } => vec![test, below, otherwise],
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
    /// f/(1 − F).
    Hazard,
    /// f, or any multiple of it.
    Density,
}

impl Given {
    /// Whether the cdf comes from its integral.
    pub fn is_integrand(self) -> bool {
        matches!(self, Self::Hazard | Self::Density)
    }
}

/// What a formula is a function of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    /// x, between these ends. They hold the support of every member.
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

/// A function of a distribution, and the ends of its support.
pub struct Formula {
    pub(super) nodes: Vec<Node>,
    /// Whether each node depends on the variable.
    pub(super) varies: Vec<bool>,
    pub(super) given: Given,
    /// The nodes of the cdf and of the survival function. For a hazard or a density, both are its own node.
    pub(super) tails: [Id; 2],
    pub(super) variable: Variable,
    /// The ends of the support that depend on the parameters.
    pub(super) ends: [Option<Id>; 2],
    /// The tests of the choices at which it may jump.
    pub(super) steps: Vec<Id>,
    /// The values of the variable at which it may change from one branch of a choice to the other.
    pub(super) breaks: Vec<Id>,
    /// Those at which a term of a sum may have a narrow peak.
    pub(super) peaks: Vec<Id>,
    known: HashMap<Node, Id>,
}

impl Formula {
    /// Reads a formula in postfix order. A token is the name of an R function, or `number` or `parameter`
    /// with a value or a position below `parameters`, or `variable`, `pi`, `infinity` or `negative`.
    /// `if_below` takes a, b, and the results if a < b and if not. `lower_end` and `upper_end` each take an
    /// end of the support.
    pub fn read(tokens: &[(&str, f64)], given: Given, variable: Variable, parameters: usize) -> Result<Self> {
        let damaged = || Error::invalid("The formula is damaged: type it again.");
        let (nodes, varies, ends, steps, breaks, peaks, known) = Default::default();
        let mut formula =
            Self { nodes, varies, given, tails: [0; 2], variable, ends, steps, breaks, peaks, known };
        let mut stack = Vec::new();
        for &(name, value) in tokens.iter().take(MAX_TOKENS) {
            let id = match name {
                "number" if value.is_finite() => formula.number(value),
                "infinity" => formula.number(f64::INFINITY),
                "parameter" if (0.0..parameters as f64).contains(&value) => {
                    formula.add(Node::Parameter(value as usize))
                }
                "variable" => formula.add(Node::Variable),
                "pi" => formula.add(Node::Pi),
                "lower_end" | "upper_end" if variable != Variable::G => {
                    let end = stack.pop().filter(|&id: &Id| !formula.varies[id]).ok_or_else(damaged)?;
                    formula.ends[usize::from(name == "upper_end")] = Some(end);
                    continue;
                }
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
        let other = if given.is_integrand() {
            typed
        } else {
            formula.chain(typed, &[Function::Negative, Function::OnePlus])
        };
        formula.tails = if given == Given::Cdf { [typed, other] } else { [other, typed] };
        formula.check_variable()?;
        formula.with_landmarks()
    }

    /// The node of the cdf, or of the hazard or density.
    pub(super) fn root(&self) -> Id {
        self.tails[0]
    }

    /// Whether it has different branches for different values of the variable.
    pub(super) fn is_piecewise(&self) -> bool {
        self.nodes.iter().any(|node| matches!(*node, Node::Choice { test, .. } if self.varies[test]))
    }

    pub(super) fn has_moving_support(&self) -> bool {
        self.ends != [None; 2]
    }

    /// The position of the parameter that a node is, if it is one.
    pub(super) fn as_parameter(&self, id: Id) -> Option<usize> {
        match self.nodes[id] {
            Node::Parameter(position) => Some(position),
            _ => None,
        }
    }

    fn check_variable(&self) -> Result<()> {
        let name = if self.variable == Variable::G { "G" } else { "x" };
        if !self.varies[self.root()] && !self.given.is_integrand() {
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

    pub(super) fn add(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with_key(|node| {
            let is_variable = matches!(node, Node::Variable | Node::Complement);
            self.varies.push(is_variable || node.operands().iter().any(|&id| self.varies[id]));
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    pub(super) fn number(&mut self, value: f64) -> Id {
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
    pub(super) fn chain(&mut self, id: Id, functions: &[Function]) -> Id {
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

    pub(super) fn sum(&mut self, a: Id, b: Id) -> Id {
        use Function::{Negative, OnePlus};
        match [a, b].map(|id| self.as_number(id)) {
            [Some(1.0), _] => self.chain(b, &[OnePlus]),
            [Some(-1.0), _] => self.chain(b, &[Negative, OnePlus, Negative]),
            [_, Some(1.0 | -1.0)] => self.sum(b, a),
            [_, Some(0.0)] => a,
            [Some(0.0), _] => b,
            _ => self.add(Node::Sum(a, b)),
        }
    }

    pub(super) fn product(&mut self, a: Id, b: Id) -> Id {
        match [a, b].map(|id| self.as_number(id)) {
            [Some(1.0), _] => b,
            [_, Some(1.0)] => a,
            _ => self.add(Node::Product(a, b)),
        }
    }

    /// The product of two nodes, each after its functions.
    pub(super) fn product_of(&mut self, factors: [(Id, &[Function]); 2]) -> Id {
        let [a, b] = factors.map(|(id, functions)| self.chain(id, functions));
        self.product(a, b)
    }

    /// a/(a + b) is stored as 1/(1 + b/a), whose logarithm keeps its digits as it nears 0.
    pub(super) fn quotient(&mut self, a: Id, divisor: Id) -> Id {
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

    pub(super) fn power(&mut self, base: Id, exponent: Id) -> Id {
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
