//! The nodes of a formula as expressions of the graph.

use super::bounded::Bounded;
use super::formula::{Formula, Node, Variable};
use super::limits::combined;
use super::number::Number;
use super::signed::Signed;
use super::special::given_tail;
use crate::family::parameter::Parameter;
use crate::family::point::Point;
use crate::graph::Expr;
use std::f64::consts::PI;

/// The sign of every number strictly between these two, if they have one.
pub(super) fn sign_between([lower, upper]: [f64; 2]) -> Option<f64> {
    (lower >= 0.0).then_some(1.0).or((upper <= 0.0).then_some(-1.0))
}

impl Formula {
    /// The variable and its complement, from G as a point, or from x in the place of a logit.
    pub(super) fn variable_at<'g>(&self, input: Point<'g>) -> [Number<'g>; 2] {
        let Variable::X(ends) = self.variable else {
            return [given_tail(input, 1.0), given_tail(input.mirrored(), -1.0)];
        };
        let (x, side) = (input.logit, sign_between(ends.map(|end| end - 1.0)).filter(|_| ends[0] >= 0.0));
        let value = Signed::from_plain(Bounded::exact(x), sign_between(ends));
        [Number::new(value, side, Some(Number::constant(x, 1.0).value)); 2]
    }

    /// The value of each node, as typed. `p` has the values of the `parameters`.
    pub(super) fn numbers<'g>(
        &self,
        variable: [Number<'g>; 2],
        parameters: &[Parameter],
        p: &[Expr<'g>],
    ) -> Vec<Number<'g>> {
        let mut found: Vec<Number> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            found.push(combined(node, |id| found[id]).unwrap_or_else(|| match *node {
                Node::Number(bits) => variable[0].with_value(f64::from_bits(bits)),
                Node::Parameter(i) => {
                    let sign = sign_between([parameters[i].range.lower, parameters[i].range.upper]);
                    Number::new(Signed::from_plain(Bounded::exact(p[i]), sign), None, None)
                }
                Node::Variable => variable[0],
                Node::Complement => variable[1],
                _ => variable[0].with_value(PI),
            }));
        }
        found
    }

    /// The same for a caller who reads only the nodes that do not vary, in the graph of `like`.
    pub(super) fn constants<'g>(
        &self,
        like: Expr<'g>,
        parameters: &[Parameter],
        p: &[Expr<'g>],
    ) -> Vec<Number<'g>> {
        self.numbers([Number::constant(like, 1.0); 2], parameters, p)
    }

    /// The ends of the support that depend on the parameters.
    pub(super) fn moving_ends<'g>(&self, parameters: &[Parameter], p: &[Expr<'g>]) -> [Option<Expr<'g>>; 2] {
        let constants =
            p.first().filter(|_| self.has_moving_support()).map(|&like| self.constants(like, parameters, p));
        self.ends.map(|end| Some(constants.as_ref()?[end?].value.plain.value))
    }
}
