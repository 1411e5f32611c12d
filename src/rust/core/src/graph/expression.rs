//! The expression graph, and the arithmetic that builds it.

use super::scalar::ScalarFunction;
use crate::math::special::LogitCdf;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

/// A node's place in its graph. A node comes after all that it depends on.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Neg,
    Sqrt,
    Exp,
    Expm1,
    Ln,
    Ln1p,
    Ln1mExp,
    Ln1pExp,
    /// 1 − log(1 + x)/x.
    Ln1pDeficit,
    Abs,
    /// −|x|.
    NegAbs,
    Scalar(ScalarFunction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// A sum in which a second term of −∞ wins over a first of +∞.
    LnTimes,
    /// log(a/b).
    LnRatio,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of a number.
    Constant(u64),
    Input(usize),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// a × b + c, where a zero factor wins over an infinite or undefined one.
    MulAdd([Id; 3]),
    /// If a < b then c, else d.
    Select([Id; 4]),
    /// The assumption that no point has a < b.
    Check(Id, Id),
    /// The number `value`, which is right only if `check` holds.
    Checked {
        check: Id,
        value: Id,
    },
    /// The number `value`, differentiated as a function of `of` with the derivatives given.
    Smooth {
        value: Id,
        of: Id,
        first: Id,
        second: Id,
    },
    /// The first number in a graph that is not differentiated, and the second in one that is.
    Either(Id, Id),
    /// The same number, marked so that it is not differentiated: a derivative, for one.
    Final(Id),
    /// A call of one of the graph's routines, on a point and its shapes.
    Call {
        routine: usize,
        arguments: Vec<Id>,
    },
    /// One plane of a call's logit or log slope, numbered as in [`LogitCdf::jets`].
    Plane {
        call: Id,
        slope: bool,
        plane: usize,
    },
}

impl Node {
    /// The nodes whose values this one reads.
    pub(super) fn operands(&self) -> Vec<Id> {
        match self {
            Self::Constant(_) | Self::Input(_) => Vec::new(),
            Self::Unary(_, a)
            | Self::Final(a)
            | Self::Smooth { value: a, .. }
            | Self::Plane { call: a, .. } => vec![*a],
            Self::Binary(_, a, b)
            | Self::Check(a, b)
            | Self::Either(a, b)
            | Self::Checked { check: a, value: b } => vec![*a, *b],
            Self::MulAdd(ids) => ids.to_vec(),
            Self::Select(ids) => ids.to_vec(),
            Self::Call { arguments, .. } => arguments.clone(),
        }
    }
}

/// A function of a block of points and of shapes, each of length 1 or the block's.
type BlockFunction = dyn Fn(&[f64], &[&[f64]], &mut [f64]) + Send + Sync;

/// Code that a formula calls, because it iterates.
#[derive(Clone)]
pub(super) enum Routine {
    Cdf(Arc<dyn LogitCdf>),
    /// It has no derivatives.
    Plain(Arc<BlockFunction>),
}

/// A set of formulas. An expression that is built twice is stored, and computed, once.
pub struct Graph {
    /// Whether to assume that no point takes a rare branch, and only check that none does.
    pub(super) speculative: bool,
    /// Whether it has variables to differentiate by.
    pub(super) differentiated: Cell<bool>,
    pub(super) nodes: RefCell<Vec<Node>>,
    pub(super) routines: RefCell<Vec<Routine>>,
    known: RefCell<HashMap<Node, Id>>,
}

/// A number that a [`Graph`] can compute.
#[derive(Clone, Copy)]
pub struct Expr<'g> {
    pub(super) graph: &'g Graph,
    pub(super) id: Id,
}

impl Graph {
    pub(crate) fn new(speculative: bool) -> Self {
        let (differentiated, nodes, routines, known) = Default::default();
        Self { speculative, differentiated, nodes, routines, known }
    }

    /// The input with this position in the list that a program is run on.
    pub fn input(&self, position: usize) -> Expr<'_> {
        self.add(Node::Input(position))
    }

    /// The inputs with these positions.
    pub fn inputs(&self, positions: impl Iterator<Item = usize>) -> Vec<Expr<'_>> {
        positions.map(|position| self.input(position)).collect()
    }

    /// A fixed number.
    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.add(Node::Constant(value.to_bits()))
    }

    pub(super) fn add(&self, node: Node) -> Expr<'_> {
        let mut nodes = self.nodes.borrow_mut();
        let id = *self.known.borrow_mut().entry(node).or_insert_with_key(|node| {
            nodes.push(node.clone());
            nodes.len() - 1
        });
        self.at(id)
    }

    pub(super) fn at(&self, id: Id) -> Expr<'_> {
        Expr { graph: self, id }
    }
}

/// An expression or a plain number.
pub trait Operand<'g>: Copy {
    /// The operand as a node of `graph`.
    fn within(self, graph: &'g Graph) -> Expr<'g>;
}

impl<'g> Operand<'g> for Expr<'g> {
    fn within(self, _: &'g Graph) -> Expr<'g> {
        self
    }
}

impl<'g> Operand<'g> for f64 {
    fn within(self, graph: &'g Graph) -> Expr<'g> {
        graph.constant(self)
    }
}

impl<'g> Expr<'g> {
    /// The graph that it belongs to.
    pub fn graph(self) -> &'g Graph {
        self.graph
    }

    /// A fixed number in the same graph.
    pub fn constant(self, value: f64) -> Self {
        self.graph.constant(value)
    }

    /// `yes` where this is below `bound`, else `no`. The side not taken may be NaN.
    pub fn if_below(self, bound: impl Operand<'g>, yes: impl Operand<'g>, no: impl Operand<'g>) -> Self {
        let graph = self.graph;
        let [bound, yes, no] = [bound.within(graph).id, yes.within(graph).id, no.within(graph).id];
        if yes == no {
            return graph.at(yes);
        }
        graph.add(Node::Select([self.id, bound, yes, no]))
    }

    /// As [`if_below`](Self::if_below), where few points are below.
    pub fn if_rarely_below(
        self,
        bound: impl Operand<'g>,
        rare: impl Operand<'g>,
        usual: impl Operand<'g>,
    ) -> Self {
        let (bound, usual) = (bound.within(self.graph), usual.within(self.graph));
        if self.graph.speculative {
            usual.checked(self.graph.add(Node::Check(self.id, bound.id)).id)
        } else {
            self.if_below(bound, rare, usual)
        }
    }

    /// `rare` where this is above `bound`, as few points are, else `usual`.
    pub fn if_rarely_above(self, bound: f64, rare: impl Operand<'g>, usual: impl Operand<'g>) -> Self {
        self.constant(bound).if_rarely_below(self, rare, usual)
    }

    pub(super) fn checked(self, check: Id) -> Self {
        self.graph.add(Node::Checked { check, value: self.id })
    }

    /// This times `factor` plus `term`, where zero times anything is zero.
    pub fn mul_add(self, factor: impl Operand<'g>, term: impl Operand<'g>) -> Self {
        let (factor, term) = (factor.within(self.graph), term.within(self.graph));
        match (self.as_constant(), factor.as_constant()) {
            (Some(0.0), _) | (_, Some(0.0)) => term,
            (Some(1.0), _) => term + factor,
            (_, Some(1.0)) => term + self,
            (Some(-1.0), _) => term - factor,
            (_, Some(-1.0)) => term - self,
            _ => self.graph.add(Node::MulAdd([self.id.min(factor.id), self.id.max(factor.id), term.id])),
        }
    }

    /// `value`, a function of this expression whose derivatives are `first` and `second`: for
    /// where differentiating the formula of `value` would cancel or overflow.
    pub fn smooth(self, value: Self, first: impl Operand<'g>, second: impl Operand<'g>) -> Self {
        let (first, second) = (first.within(self.graph).id, second.within(self.graph).id);
        self.graph.add(Node::Smooth { value: value.id, of: self.id, first, second })
    }

    /// This in a program of values alone, and `substitute` in one that takes derivatives: for a number that
    /// is best found by a [`call`](Self::call).
    pub fn unless_differentiated(self, substitute: Self) -> Self {
        self.graph.add(Node::Either(self.id, substitute.id))
    }

    /// The logit of `cdf` at this point, and the log of its slope.
    pub fn logit_cdf(self, cdf: Arc<dyn LogitCdf>, shapes: &[Self]) -> (Self, Self) {
        self.results_of(Routine::Cdf(cdf), shapes)
    }

    /// The point at which `cdf` has this logit. Differentiating it panics.
    pub fn inverse_cdf(self, cdf: Arc<dyn LogitCdf>, shapes: &[Self]) -> Self {
        self.call(move |logit, shapes, s| cdf.inverse(logit, shapes, s), shapes)
    }

    /// What `function` writes for this point and these shapes. Differentiating it panics.
    pub fn call(
        self,
        function: impl Fn(&[f64], &[&[f64]], &mut [f64]) + Send + Sync + 'static,
        shapes: &[Self],
    ) -> Self {
        self.results_of(Routine::Plain(Arc::new(function)), shapes).0
    }

    fn results_of(self, routine: Routine, shapes: &[Self]) -> (Self, Self) {
        let graph = self.graph;
        let position = graph.routines.borrow().len();
        graph.routines.borrow_mut().push(routine);
        let arguments = std::iter::once(self.id).chain(shapes.iter().map(|shape| shape.id)).collect();
        let call = graph.add(Node::Call { routine: position, arguments }).id;
        let output = |slope| graph.add(Node::Plane { call, slope, plane: 0 });
        (output(false), output(true))
    }

    pub(super) fn node(self) -> Node {
        self.graph.nodes.borrow()[self.id].clone()
    }

    /// Whether the two were built alike.
    pub fn is_same(self, other: Self) -> bool {
        self.id == other.id
    }

    /// Its value, if it is a fixed number.
    pub fn as_constant(self) -> Option<f64> {
        match self.graph.nodes.borrow()[self.id] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(super) fn unary(self, operation: Unary) -> Self {
        self.graph.add(Node::Unary(operation, self.id))
    }

    pub(super) fn binary(self, operation: Binary, other: Self) -> Self {
        use Binary::{Add, Div, Mul, Sub};
        match (operation, self.as_constant(), other.as_constant()) {
            (Add, Some(a), Some(b)) => self.constant(a + b),
            (Sub, Some(a), Some(b)) => self.constant(a - b),
            (Mul, Some(a), Some(b)) => self.constant(a * b),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => other,
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) => self,
            (Sub, Some(0.0), _) => -other,
            _ => self.graph.add(Node::Binary(operation, self.id, other.id)),
        }
    }
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        match self.node() {
            Node::Constant(bits) => self.constant(0.0 - f64::from_bits(bits)),
            Node::Unary(Unary::Neg, inner) => self.graph.at(inner),
            _ => self.unary(Unary::Neg),
        }
    }
}

macro_rules! arithmetic {
    ($($operation:ident $method:ident),*) => {$(
        impl<'g, T: Operand<'g>> $operation<T> for Expr<'g> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.binary(Binary::$operation, other.within(self.graph))
            }
        }

        impl<'g> $operation<Expr<'g>> for f64 {
            type Output = Expr<'g>;

            fn $method(self, other: Expr<'g>) -> Expr<'g> {
                other.constant(self).binary(Binary::$operation, other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);
