//! A formula near one end of its support, with each subexpression as its limit there plus an offset.
//!
//! The limits depend on the parameters alone. Where they cancel, as in `(alpha^G - 1)/(alpha - 1)` less 1, the
//! result is a sum of offsets and keeps its digits. Each rule is an identity: a wrong guess at a limit costs
//! accuracy, which the error bounds then show, but gives no wrong value.

use super::formula::{Formula, Function, Id, Law, Node, Variable};
use super::number::Number;
use statrs::function::gamma::ln_gamma;
use std::f64::consts::{FRAC_PI_2, PI};

/// Terms that agree to this share, at parameters with no relation among them, are equal for all parameters.
const CANCELLED: f64 = 1e-13;

/// Limits and offsets multiply the size of a program. A formula of more nodes goes without them.
const MOST_NODES: usize = 300;

/// `value`, or 0 if it is only the rounding error of terms of this `size`.
fn snapped(value: f64, size: f64) -> f64 {
    if value.is_finite() && value.abs() <= CANCELLED * size.abs() {
        0.0
    } else {
        value
    }
}

/// The value of each node where the variable (x, or G itself) is `at`, which may be infinite. 0 × ∞ counts as
/// 0, since it is mostly an exponential against a power; other indeterminate forms are NaN.
pub(super) fn values(formula: &Formula, at: f64, p: &[f64]) -> Vec<f64> {
    let mut found: Vec<f64> = Vec::with_capacity(formula.nodes.len());
    for node in &formula.nodes {
        found.push(match *node {
            Node::Number(bits) => f64::from_bits(bits),
            Node::Pi => PI,
            Node::Parameter(i) => p[i],
            Node::Variable => at,
            Node::Complement => 1.0 - at,
            Node::Function(function, a) => apply(function, found[a]),
            Node::Sum(a, b) => snapped(found[a] + found[b], found[a]),
            Node::Product(a, b) if found[a] == 0.0 || found[b] == 0.0 => 0.0,
            Node::Product(a, b) => found[a] * found[b],
            Node::Choice { test, below, otherwise } => {
                found[if found[test] < 0.0 { below } else { otherwise }]
            }
            Node::Law(law, a, ref shapes) => {
                let u = found[a];
                let s = match law {
                    Law::Normal => u,
                    Law::Gamma => u.ln(),
                    Law::Beta => u.ln() - snapped(1.0 - u, 1.0).ln(),
                };
                let shapes: Vec<&[f64]> = shapes.iter().map(|&id| &found[id..=id]).collect();
                let mut logit = [f64::NAN];
                if shapes.iter().all(|shape| shape[0] > 0.0 && shape[0].is_finite()) {
                    law.cdf().values(&[s], &shapes, &mut logit, None);
                }
                (1.0 + (-logit[0]).exp()).recip()
            }
        });
    }
    found
}

fn apply(function: Function, z: f64) -> f64 {
    match function {
        Function::Negative => 0.0 - z,
        Function::Reciprocal => z.recip(),
        Function::OnePlus => snapped(1.0 + z, 1.0),
        Function::Exp => z.exp(),
        Function::Ln => snapped(z.ln(), 1.0),
        Function::Sin => snapped(z.sin(), z),
        Function::Cos => snapped(z.cos(), z),
        Function::Atan => z.atan(),
        Function::LnGamma if z > 0.0 => ln_gamma(z),
        Function::LnGamma => f64::NAN,
    }
}

/// The ends of the support at these parameters, as the variable is given.
pub(super) fn support(formula: &Formula, p: &[f64]) -> [f64; 2] {
    let domain = formula.variable.domain();
    if !formula.has_moving_support() {
        return domain;
    }
    let found = values(formula, f64::NAN, p);
    [0, 1].map(|end| formula.ends[end].map_or(domain[end], |id| found[id]))
}

/// The value of a node, given those before it. Leaves have theirs already.
pub(super) fn combined<'g>(node: &Node, of: impl Fn(Id) -> Number<'g>) -> Option<Number<'g>> {
    match *node {
        Node::Function(function, a) => Some(of(a).apply(function)),
        Node::Sum(a, b) => Some(of(a) + of(b)),
        Node::Product(a, b) => Some(of(a) * of(b)),
        Node::Choice { test, below, otherwise } => Some(of(test).choose(of(below), of(otherwise))),
        Node::Law(law, a, ref shapes) => {
            Some(of(a).probability(law, &shapes.iter().map(|&id| of(id)).collect::<Vec<_>>()))
        }
        _ => None,
    }
}

/// A subexpression as `total` = `limit` + `offset`. One that is missing is 0.
#[derive(Clone, Copy)]
struct Split<'g> {
    total: Number<'g>,
    limit: Option<Number<'g>>,
    offset: Option<Number<'g>>,
}

fn sum<'g>(a: Option<Number<'g>>, b: Option<Number<'g>>) -> Option<Number<'g>> {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

/// The limits of a formula's nodes at one end, for typical parameters.
#[derive(Clone)]
pub(super) struct Limits {
    /// 0 for the lower end, and 1 for the upper.
    pub end: usize,
    values: Vec<f64>,
}

impl Limits {
    /// Those at both ends. Where the parameters choose between branches, no values of them are typical.
    pub fn at_ends(formula: &Formula, p: &[f64]) -> Vec<Self> {
        let has_cases = formula
            .nodes
            .iter()
            .any(|node| matches!(*node, Node::Choice { test, .. } if !formula.varies[test]));
        if has_cases || formula.nodes.len() > MOST_NODES {
            return Vec::new();
        }
        let ends = if formula.variable == Variable::G { [0.0, 1.0] } else { support(formula, p) };
        (0..2).map(|end| Self { end, values: values(formula, ends[end], p) }).collect()
    }

    /// The tail that vanishes at this end, or the hazard or density, unless offsets can do no better than the
    /// `direct` values of the nodes. `distance` is the variable less the end, if that is known better than it
    /// is.
    pub fn tail<'g>(
        &self,
        formula: &Formula,
        direct: &[Number<'g>],
        distance: Option<Number<'g>>,
    ) -> Option<Number<'g>> {
        let (mut splits, mut is_new) = (Vec::<Split>::with_capacity(direct.len()), false);
        for (id, node) in formula.nodes.iter().enumerate() {
            if !formula.varies[id] {
                splits.push(Split { total: direct[id], limit: Some(direct[id]), offset: None });
                continue;
            }
            let total = combined(node, |operand| splits[operand].total).unwrap_or(direct[id]);
            // A limit that stayed inside an operand's offset cannot be cancelled.
            let hides_limit =
                |&operand: &Id| splits[operand].limit.is_none() && self.values[operand].is_normal();
            let split = match node {
                Node::Variable if formula.variable != Variable::G && self.values[id].is_normal() => {
                    let end = formula.ends[self.end]
                        .map_or_else(|| total.with_value(self.values[id]), |end| direct[end]);
                    Some((end, distance.unwrap_or_else(|| total + -end)))
                }
                _ => self
                    .split(formula, id, total, &splits)
                    .filter(|_| !node.operands().iter().any(hides_limit)),
            };
            splits.push(match split {
                // A number of known sign was found without cancellation.
                Some((_, offset)) if self.values[id] == 0.0 && total.value.known_sign().is_none() => {
                    is_new = true;
                    Split { total: offset, limit: None, offset: Some(offset) }
                }
                Some((limit, offset)) if self.values[id] != 0.0 => {
                    Split { total, limit: Some(limit), offset: Some(offset) }
                }
                _ => Split { total, limit: None, offset: Some(total) },
            });
        }
        is_new.then(|| splits[formula.tails[self.end]].total)
    }

    /// The limit and the offset of a node that varies, if its operands have limits that it can use.
    fn split<'g>(
        &self,
        formula: &Formula,
        id: Id,
        total: Number<'g>,
        splits: &[Split<'g>],
    ) -> Option<(Number<'g>, Number<'g>)> {
        let (value, one) = (self.values[id], total.with_value(1.0));
        match formula.nodes[id] {
            _ if value.is_infinite() => None,
            Node::Sum(a, b) => {
                sum(splits[a].limit, splits[b].limit).zip(sum(splits[a].offset, splits[b].offset))
            }
            Node::Product(a, b) => {
                let (a, b) = (splits[a], splits[b]);
                let (limit, other) = a.limit.zip(b.limit)?;
                Some((
                    limit * other,
                    sum(a.offset.map(|offset| offset * b.total), b.offset.map(|offset| offset * limit))?,
                ))
            }
            Node::Function(function, a) => function_split(function, splits[a], self.values[a], total),
            Node::Variable | Node::Complement | Node::Law(..) if value == 1.0 => {
                Some((one, -(-total).one_plus()))
            }
            _ => None,
        }
    }
}

/// The same for `total`, a function of `z`, whose limit is `at` for typical parameters.
fn function_split<'g>(
    function: Function,
    z: Split<'g>,
    at: f64,
    total: Number<'g>,
) -> Option<(Number<'g>, Number<'g>)> {
    let (d, one) = (z.offset?, total.with_value(1.0));
    // The arctangents subtract as below only where this is positive. Elsewhere it is NaN.
    let over_positive = |divisor: Number<'g>| (-divisor.ln()).exp();
    let Some(k) = z.limit else {
        return match function {
            Function::OnePlus => Some((one, d)),
            Function::Exp if at == 0.0 => Some((one, d.exp_m1())),
            Function::Cos if at == 0.0 => Some((one, -versine(d))),
            Function::Atan if at.is_infinite() => {
                let sign = total.with_value(at.signum());
                let offset = -sign * over_positive(sign * d).apply(Function::Atan);
                Some((total.with_value(FRAC_PI_2.copysign(at)), offset))
            }
            _ => None,
        };
    };
    let limit = k.apply(function);
    let offset = match function {
        Function::Negative => -d,
        Function::OnePlus => d,
        Function::Reciprocal => -(d * limit * total),
        Function::Exp => limit * d.exp_m1(),
        Function::Ln => (d * k.recip()).one_plus().ln(),
        Function::Sin | Function::Cos => {
            let other = if function == Function::Sin { Function::Cos } else { Function::Sin };
            let slope = if function == Function::Sin { k.apply(other) } else { -k.apply(other) };
            let first = (apply(other, at) != 0.0).then(|| slope * d.apply(Function::Sin));
            sum(first, (apply(function, at) != 0.0).then(|| -(limit * versine(d))))?
        }
        Function::Atan => (d * over_positive((k * z.total).one_plus())).apply(Function::Atan),
        Function::LnGamma => return None,
    };
    Some((limit, offset))
}

/// 1 − cos z.
fn versine(z: Number<'_>) -> Number<'_> {
    let half = (z.with_value(0.5) * z).apply(Function::Sin);
    z.with_value(2.0) * half * half
}
