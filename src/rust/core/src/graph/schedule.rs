//! Which nodes of a graph are computed, in what order, and which of their products need no guard.

use super::expression::{Binary, Expr, Graph, Id, Node, Unary};
use super::step::Operation;

/// The nodes that some outputs need.
pub(super) struct Schedule {
    pub nodes: Vec<Node>,
    /// Each comes after its operands.
    pub order: Vec<Id>,
    pub outputs: Vec<Id>,
    /// Whether each node has a value of its own for each point.
    pub varies: Vec<bool>,
    /// How many steps and outputs read each node.
    pub readers: Vec<usize>,
    /// Whether each node is a [`Node::MulAdd`] that is computed plainly. Zero times infinity then gives NaN,
    /// for which the outputs must be checked.
    pub unguarded: Vec<bool>,
}

impl Schedule {
    /// Takes the nodes out of a finished graph. An input that `is_column` has a value for each point.
    pub fn new(graph: &Graph, is_column: &dyn Fn(usize) -> bool, outputs: &[Expr]) -> Self {
        let nodes = resolved(graph);
        let order = needed(&nodes, outputs.iter().map(|output| output.id).collect());
        let none = vec![false; nodes.len()];
        let readers = vec![0; nodes.len()];
        let mut schedule =
            Self { nodes, order, outputs: Vec::new(), varies: none.clone(), readers, unguarded: none };
        schedule.outputs = outputs.iter().map(|output| schedule.computed_by(output.id)).collect();
        for id in schedule.order.clone() {
            let is_column = matches!(schedule.nodes[id], Node::Input(position) if is_column(position));
            schedule.varies[id] =
                is_column || schedule.sources(id).into_iter().any(|source| schedule.varies[source]);
        }
        if graph.speculative && graph.differentiated.get() {
            schedule.drop_guards();
        }
        let reads: Vec<Id> = schedule.order.iter().flat_map(|&id| schedule.sources(id)).collect();
        reads.iter().chain(&schedule.outputs).for_each(|&id| schedule.readers[id] += 1);
        schedule.order = schedule.chained();
        schedule
    }

    /// The node that does the arithmetic for `id`: others only lend it derivatives or checks.
    fn computed_by(&self, mut id: Id) -> Id {
        while let Node::Smooth { value, .. } | Node::Checked { value, .. } | Node::Final(value) =
            self.nodes[id]
        {
            id = value;
        }
        id
    }

    /// The nodes that do the arithmetic for the operands of `id`.
    pub fn sources(&self, id: Id) -> Vec<Id> {
        if self.computed_by(id) != id {
            return Vec::new();
        }
        self.nodes[id].operands().into_iter().map(|operand| self.computed_by(operand)).collect()
    }

    /// The operation of a node that is computed by one step and calls no routine.
    pub fn operation(&self, id: Id) -> Option<Operation> {
        let sources = self.sources(id);
        Some(match self.nodes[id] {
            Node::Unary(operation, _) => Operation::Unary(operation),
            Node::Binary(operation, ..) => Operation::Binary(operation),
            Node::MulAdd(_) if self.unguarded[id] => Operation::PlainMulAdd,
            Node::MulAdd(_) => Operation::MulAdd,
            Node::Select(_) if sources[..2] == sources[2..] => Operation::Min,
            Node::Select(_) if sources[..2] == [sources[3], sources[2]] => Operation::Max,
            Node::Select(_) => Operation::Select,
            Node::Check(..) => Operation::Check,
            _ => return None,
        })
    }

    /// Whether a node is computed for a whole block at once, rather than tile by tile.
    pub fn takes_whole_block(&self, id: Id) -> bool {
        matches!(self.nodes[id], Node::Call { .. } | Node::Plane { .. } | Node::Unary(Unary::Scalar(_), _))
    }

    /// Most steps of a derivative are products, and the guard against zero times infinity doubles their cost.
    /// It is dropped wherever a NaN in its place would either reach an output or have no effect.
    fn drop_guards(&mut self) {
        let mut must_be_exact = vec![false; self.nodes.len()];
        for id in self.order.clone().into_iter().rev() {
            for (position, source) in self.sources(id).into_iter().enumerate() {
                // A comparison hides a NaN. A divisor shows the sign of a zero, which the guard also decides.
                let hides = match self.nodes[id] {
                    Node::Select(_) | Node::Check(..) => position < 2,
                    Node::Binary(Binary::Div, ..) => position == 1,
                    _ => self.takes_whole_block(id),
                };
                must_be_exact[source] |= hides || must_be_exact[id];
            }
            if let Node::MulAdd([a, b, term]) = self.nodes[id] {
                self.unguarded[id] = self.varies[id] && !must_be_exact[id];
                if self.unguarded[id] && self.nodes[term] == Node::Constant(0) {
                    self.nodes[id] = Node::Binary(Binary::Mul, a, b);
                }
            }
        }
    }

    /// The order in which a result that is read once comes just before its reader, which then finds it in
    /// the accumulator.
    fn chained(&self) -> Vec<Id> {
        let mut waits: Vec<bool> = (0..self.nodes.len())
            .map(|id| self.readers[id] == 1 && self.varies[id] && !self.takes_whole_block(id))
            .collect();
        self.outputs.iter().for_each(|&id| waits[id] = false);
        let mut order = Vec::with_capacity(self.order.len());
        for &root in self.order.iter().filter(|&&id| !waits[id]) {
            // Each node and then its waiting operands, the latest first, is the order backward.
            let (start, mut pending) = (order.len(), vec![root]);
            while let Some(id) = pending.pop() {
                order.push(id);
                let mut operands = self.sources(id);
                operands.sort_unstable();
                pending.extend(operands.into_iter().filter(|&operand| waits[operand]));
            }
            order[start..].reverse();
        }
        order
    }
}

/// The nodes of a finished graph, with each [`Node::Either`] standing for the side that applies.
fn resolved(graph: &Graph) -> Vec<Node> {
    let mut nodes = graph.nodes.take();
    for node in &mut nodes {
        if let Node::Either(plain, substitute) = *node {
            *node = Node::Final(if graph.differentiated.get() { substitute } else { plain });
        }
    }
    nodes
}

/// The nodes that `pending` need, each after its operands.
fn needed(nodes: &[Node], mut pending: Vec<Id>) -> Vec<Id> {
    let mut needed = vec![false; nodes.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut needed[id], true) {
            pending.extend(nodes[id].operands());
        }
    }
    (0..nodes.len()).filter(|&id| needed[id]).collect()
}
