//! Exact first and second derivatives, as further nodes of a graph.
//!
//! Forward mode gives the gradients of inner nodes. One reverse sweep gives each node's adjoint, the
//! derivative of the result by it. The Hessian is the sum, over the nonlinear nodes, of adjoint × second
//! partial derivative × the outer product of their operands' gradients, so no inner node carries a Hessian.
//!
//! Nodes know two derivatives and no more. So differentiating a derivative panics, as does differentiating
//! through [`Expr::call`]; either is a fault in the formula, and shows the first time that it is compiled.
//!
//! Every product is a [`Expr::mul_add`], so a branch not taken cannot leak a NaN into the result.

use super::expression::{Binary, Expr, Graph, Id, Node, Routine, Unary};
use crate::math::jets::pairs;
use std::collections::{BTreeMap, HashMap};

/// Differentiates expressions by a fixed list of variables.
pub struct Derivatives<'g> {
    graph: &'g Graph,
    variables: Vec<Id>,
    tangents: HashMap<(Id, usize), Expr<'g>>,
    partials: BTreeMap<Id, Partials<'g>>,
}

/// A node's partial derivatives by its operands. A mixed second one is listed once.
#[derive(Clone, Default)]
struct Partials<'g> {
    first: Vec<(Id, Expr<'g>)>,
    second: Vec<(Id, Id, Expr<'g>)>,
}

impl<'g> Derivatives<'g> {
    /// Derivatives by these variables, none of which may depend on another.
    pub fn new(graph: &'g Graph, variables: &[Expr<'g>]) -> Self {
        graph.differentiated.set(true);
        let variables = variables.iter().map(|variable| variable.id).collect();
        Self { graph, variables, tangents: HashMap::new(), partials: BTreeMap::new() }
    }

    /// The first derivatives of `result`.
    pub fn gradient(&mut self, result: Expr<'g>) -> Vec<Expr<'g>> {
        let gradient = self.tangents(result.id);
        gradient.into_iter().map(|slope| marked(self.with_checks(slope))).collect()
    }

    /// `weight` times each of: `result`, its gradient, and the lower triangle of its Hessian by rows.
    pub fn weighted_jet(&mut self, result: Expr<'g>, weight: Expr<'g>) -> Vec<Expr<'g>> {
        let count = self.variables.len();
        let zero = self.graph.constant(0.0);
        let mut gradient = vec![zero; count];
        let mut hessian = vec![zero; count * (count + 1) / 2];
        let mut adjoints = BTreeMap::from([(result.id, weight)]);
        let mut curvatures: BTreeMap<Id, BTreeMap<Id, Expr<'g>>> = BTreeMap::new();
        while let Some((id, adjoint)) = adjoints.pop_last() {
            // All that use this node come after it, so its curvatures are complete.
            if let Some(row) = curvatures.remove(&id) {
                self.add_outer_products(id, &row, &mut hessian);
            }
            if let Some(variable) = self.variables.iter().position(|&known| known == id) {
                gradient[variable] = adjoint;
                continue;
            }
            let partials = self.partials_of(id);
            for (operand, partial) in partials.first {
                if self.is_active(operand) {
                    let sum = adjoints.entry(operand).or_insert(zero);
                    *sum = adjoint.mul_add(partial, *sum);
                }
            }
            for (a, b, partial) in partials.second {
                if self.is_active(a) && self.is_active(b) {
                    let sum = curvatures.entry(a.max(b)).or_default().entry(a.min(b)).or_insert(zero);
                    *sum = adjoint.mul_add(partial, *sum);
                }
            }
        }
        let value = self.with_checks(weight.mul_add(result, 0.0));
        std::iter::once(value).chain(gradient.into_iter().chain(hessian).map(marked)).collect()
    }

    /// Adds the curvature between `node` and each of its partners, itself among them.
    fn add_outer_products(&mut self, node: Id, partners: &BTreeMap<Id, Expr<'g>>, hessian: &mut [Expr<'g>]) {
        let tangents = self.tangents(node);
        let mut cross = vec![self.graph.constant(0.0); tangents.len()];
        for (&partner, curvature) in partners.range(..node) {
            for (j, sum) in cross.iter_mut().enumerate() {
                *sum = curvature.mul_add(self.tangent(partner, j), *sum);
            }
        }
        let pure = partners.get(&node).copied().unwrap_or(self.graph.constant(0.0));
        for ((i, j), entry) in pairs(tangents.len()).zip(hessian) {
            *entry = tangents[i]
                .mul_add(pure.mul_add(tangents[j], cross[j]), cross[i].mul_add(tangents[j], *entry));
        }
    }

    /// `output` with every check that the differentiated formulas rely on.
    fn with_checks(&self, output: Expr<'g>) -> Expr<'g> {
        self.partials.keys().fold(output, |output, &id| match self.graph.at(id).node() {
            Node::Checked { check, .. } => output.checked(check),
            _ => output,
        })
    }

    fn tangents(&mut self, id: Id) -> Vec<Expr<'g>> {
        (0..self.variables.len()).map(|variable| self.tangent(id, variable)).collect()
    }

    fn is_active(&mut self, id: Id) -> bool {
        (0..self.variables.len()).any(|variable| self.tangent(id, variable).as_constant() != Some(0.0))
    }

    /// The derivative of a node by one variable. A user's formula may be too deep to recurse into.
    fn tangent(&mut self, id: Id, variable: usize) -> Expr<'g> {
        if let Some(&known) = self.tangents.get(&(id, variable)) {
            return known;
        }
        let mut pending = vec![id];
        while let Some(&node) = pending.last() {
            let first =
                if self.variables.contains(&node) { Vec::new() } else { self.partials_of(node).first };
            let count = pending.len();
            let operands = first.iter().map(|pair| pair.0);
            pending.extend(operands.filter(|&operand| !self.tangents.contains_key(&(operand, variable))));
            if pending.len() == count {
                pending.pop();
                self.tangents.insert((node, variable), self.chain_rule(node, &first, variable));
            }
        }
        self.tangents[&(id, variable)]
    }

    /// The same, once the operands in `first` have theirs.
    fn chain_rule(&self, id: Id, first: &[(Id, Expr<'g>)], variable: usize) -> Expr<'g> {
        let (graph, of) = (self.graph, |operand: Id| self.tangents[&(operand, variable)]);
        if self.variables.contains(&id) {
            graph.constant(f64::from(self.variables[variable] == id))
        } else if let Node::Select([a, b, yes, no]) = graph.at(id).node() {
            graph.at(a).if_below(graph.at(b), of(yes), of(no))
        } else {
            first
                .iter()
                .fold(graph.constant(0.0), |sum, &(operand, partial)| partial.mul_add(of(operand), sum))
        }
    }

    fn partials_of(&mut self, id: Id) -> Partials<'g> {
        if let Node::Plane { call, .. } = self.graph.at(id).node() {
            let Node::Call { routine, arguments } = self.graph.at(call).node() else { unreachable!() };
            if matches!(self.graph.routines.borrow()[routine], Routine::Plain(_)) {
                let is_constant = arguments.into_iter().all(|argument| !self.is_active(argument));
                assert!(is_constant, "a call that has no derivatives was differentiated");
            }
        }
        self.partials.entry(id).or_insert_with(|| Partials::of(self.graph.at(id))).clone()
    }
}

/// A derivative, which refuses to be differentiated unless it is a constant.
fn marked(derivative: Expr<'_>) -> Expr<'_> {
    match derivative.as_constant() {
        Some(_) => derivative,
        None => derivative.graph.add(Node::Final(derivative.id)),
    }
}

/// A mixed second derivative. Where one node is both operands, it counts twice in that node's pure one.
fn mixed(a: Id, b: Id, partial: Expr<'_>) -> (Id, Id, Expr<'_>) {
    (a, b, if a == b { partial + partial } else { partial })
}

impl<'g> Partials<'g> {
    fn of(y: Expr<'g>) -> Self {
        let graph = y.graph;
        match y.node() {
            Node::Unary(operation, x) => Self::unary(operation, graph.at(x), y),
            Node::Binary(operation, a, b) => Self::binary(operation, graph.at(a), graph.at(b), y),
            Node::MulAdd([a, b, c]) => {
                let mut partials = Self::binary(Binary::Mul, graph.at(a), graph.at(b), y);
                partials.first.push((c, y.constant(1.0)));
                partials
            }
            Node::Select([a, b, yes, no]) => {
                let taken = |yes, no| graph.at(a).if_below(graph.at(b), yes, no);
                Self { first: vec![(yes, taken(1.0, 0.0)), (no, taken(0.0, 1.0))], second: Vec::new() }
            }
            Node::Smooth { of, first, second, .. } => {
                Self::of_one(graph.at(of), graph.at(first), graph.at(second))
            }
            Node::Plane { call, slope, plane: 0 } => Self::call(graph.at(call), slope),
            Node::Plane { .. } | Node::Final(_) => panic!("a derivative was differentiated"),
            Node::Checked { value, .. } | Node::Either(_, value) => {
                Self::of_one(graph.at(value), y.constant(1.0), y.constant(0.0))
            }
            Node::Constant(_) | Node::Input(_) | Node::Check(..) | Node::Call { .. } => Self::default(),
        }
    }

    fn of_one(x: Expr<'g>, first: Expr<'g>, second: Expr<'g>) -> Self {
        Self { first: vec![(x.id, first)], second: vec![(x.id, x.id, second)] }
    }

    fn unary(operation: Unary, x: Expr<'g>, y: Expr<'g>) -> Self {
        let of_logarithm = |slope: Expr<'g>| (slope, -(slope * slope));
        let (first, second) = match operation {
            Unary::Neg => (y.constant(-1.0), y.constant(0.0)),
            Unary::Abs => (x.if_below(0.0, -1.0, 1.0), y.constant(0.0)),
            Unary::NegAbs => (x.if_below(0.0, 1.0, -1.0), y.constant(0.0)),
            Unary::Sqrt => (0.5 / y, -0.25 / (x * y)),
            Unary::Exp => (y, y),
            Unary::Expm1 => (x.exp(), x.exp()),
            Unary::Ln => of_logarithm(1.0 / x),
            Unary::Ln1p => of_logarithm(1.0 / (x + 1.0)),
            Unary::Ln1mExp => {
                let slope = -(x - y).exp();
                (slope, slope * (1.0 - slope))
            }
            Unary::Ln1pExp => {
                let slope = x.if_below(40.0, x - y, 0.0).exp();
                (slope, slope * (1.0 - slope))
            }
            Unary::Scalar(_) | Unary::Ln1pDeficit => unreachable!("a smooth node brings its derivatives"),
        };
        Self::of_one(x, first, second)
    }

    fn binary(operation: Binary, a: Expr<'g>, b: Expr<'g>, y: Expr<'g>) -> Self {
        let one = y.constant(1.0);
        let (by_a, by_b, second) = match operation {
            Binary::Add | Binary::LnTimes => (one, one, Vec::new()),
            Binary::Sub => (one, -one, Vec::new()),
            Binary::Mul => (b, a, vec![mixed(a.id, b.id, one)]),
            Binary::Div => {
                let (by_a, by_b) = (1.0 / b, -y / b);
                (by_a, by_b, vec![mixed(a.id, b.id, -(by_a * by_a)), (b.id, b.id, -2.0 * by_a * by_b)])
            }
            Binary::LnRatio => unreachable!("a smooth node brings its derivatives"),
        };
        Self { first: vec![(a.id, by_a), (b.id, by_b)], second }
    }

    fn call(call: Expr<'g>, slope: bool) -> Self {
        let arguments = call.node().operands();
        let mut planes = (1..).map(|plane| call.graph.add(Node::Plane { call: call.id, slope, plane }));
        let first = arguments.iter().copied().zip(&mut planes).collect();
        let pairs = (0..arguments.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let entry = |((i, j), partial): ((usize, usize), Expr<'g>)| {
            if i == j {
                (arguments[i], arguments[i], partial)
            } else {
                mixed(arguments[i], arguments[j], partial)
            }
        };
        Self { first, second: pairs.zip(planes).map(entry).collect() }
    }
}
