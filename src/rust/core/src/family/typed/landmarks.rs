//! The places where a formula may break or peak, as formulas in its parameters. They are found by undoing,
//! from the outside in, the steps that lead from the variable to a node.

use super::formula::Function::{Exp, Ln, Negative, OnePlus, Reciprocal};
use super::formula::{Formula, Id, Node};
use crate::{Error, Result};

/// The most breaks, and the most peaks. Each costs an integral a stretch or a panel more.
const MOST_LANDMARKS: usize = 24;

/// The most steps that are undone in the search for the zeros of one node. Nested choices double the ways.
const MOST_UNDONE: usize = 400;

impl Formula {
    /// The formula with its [`breaks`](Self::breaks) and [`peaks`](Self::peaks). An integral finds a kink by
    /// itself, but its derivatives need the place of every jump.
    pub(super) fn with_landmarks(mut self) -> Result<Self> {
        let (typed, has_humps) = (self.nodes.clone(), self.given.is_integrand() && self.has_terms());
        for (id, node) in typed.into_iter().enumerate() {
            match node {
                Node::Choice { test, .. } if self.varies[test] => {
                    let zeros = self.zeros(test).map(|zeros| joined(&self.breaks, zeros));
                    match zeros.filter(|all| all.len() <= MOST_LANDMARKS) {
                        Some(all) => self.breaks = all,
                        None if self.given.is_integrand() && self.steps.contains(&test) => {
                            return Err(Error::invalid(format!(
                                "In a hazard or a density, each comparison in ifelse() must have `x` just once, as \
                                 in `x < tau`, and there can be {MOST_LANDMARKS} cuts at most."
                            )))
                        }
                        None => {}
                    }
                }
                // A hump is a function of the distance from its centre, squared or in size.
                Node::Product(a, b) if has_humps && a == b && self.varies[id] => {
                    let zeros = self.zeros(a).unwrap_or_default();
                    self.peaks = joined(&self.peaks, zeros);
                }
                // A steep power of x/s rises or falls at s.
                Node::Function(Ln, a) if has_humps && self.varies[a] && self.nodes[a] != Node::Variable => {
                    let zeros = self.zeros(id).unwrap_or_default();
                    self.peaks = joined(&self.peaks, zeros);
                }
                _ => {}
            }
        }
        self.peaks.truncate(MOST_LANDMARKS);
        Ok(self)
    }

    /// Whether a factor of it is a sum of terms that vary. Any one of them can then have a peak of its own.
    fn has_terms(&self) -> bool {
        let mut is_factor = vec![false; self.nodes.len()];
        is_factor[self.root()] = true;
        for id in (0..=self.root()).rev() {
            match self.nodes[id] {
                _ if !is_factor[id] || !self.varies[id] => {}
                Node::Sum(..) | Node::Function(OnePlus, _) if self.holds_exponential(id) => return true,
                Node::Product(..) | Node::Choice { .. } => {
                    self.nodes[id].operands().into_iter().for_each(|operand| is_factor[operand] = true);
                }
                _ => {}
            }
        }
        false
    }

    /// Whether an exponential or a power of the variable is among the nodes up to this one.
    fn holds_exponential(&self, id: Id) -> bool {
        (0..id).any(|inner| self.varies[inner] && matches!(self.nodes[inner], Node::Function(Exp, _)))
    }

    /// Values of the variable among which are all those at which this node passes 0, if the steps to it can
    /// be undone. Some may be NaN or outside the support.
    fn zeros(&mut self, id: Id) -> Option<Vec<Id>> {
        let (mut pending, mut found) = (vec![(id, self.number(0.0))], Vec::new());
        for _ in 0..MOST_UNDONE {
            let Some((id, value)) = pending.pop() else { return Some(found) };
            match self.nodes[id] {
                _ if !self.varies[id] => {}
                Node::Variable => found.push(value),
                Node::Complement => found.push(self.chain(value, &[Negative, OnePlus])),
                Node::Function(function, a) => {
                    let undoing: &[_] = match function {
                        Negative => &[Negative],
                        Reciprocal => &[Reciprocal],
                        OnePlus => &[Negative, OnePlus, Negative],
                        Exp => &[Ln],
                        Ln => &[Exp],
                        _ => return None,
                    };
                    pending.push((a, self.chain(value, undoing)));
                }
                Node::Sum(a, b) | Node::Sum(b, a) if !self.varies[b] => {
                    pending.push((a, self.difference(value, b)))
                }
                Node::Product(a, b) | Node::Product(b, a) if !self.varies[b] => {
                    pending.push((a, self.quotient(value, b)));
                }
                Node::Product(a, b) if a == b => {
                    let root = self.sqrt(value);
                    pending.extend([(a, root), (a, self.chain(root, &[Negative]))]);
                }
                Node::Choice { below, otherwise, .. } => pending.extend([(below, value), (otherwise, value)]),
                _ => return None,
            }
        }
        None
    }
}

/// The nodes of both lists, each once.
fn joined(known: &[Id], new: Vec<Id>) -> Vec<Id> {
    let mut all = [known.to_vec(), new].concat();
    all.sort_unstable();
    all.dedup();
    all
}
