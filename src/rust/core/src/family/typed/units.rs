//! How a formula's parameters must change when x is rescaled or shifted: dimensional analysis.
//!
//! Under a small change of x and of the parameters, a subexpression v that varies changes by `stretch`·v +
//! `shift`, both linear in the changes of the parameters. A sum needs its terms to stretch alike, a logarithm
//! needs no shift, and the cdf must not change at all, or a hazard only as 1/x does. These are linear
//! equations for the parameters' changes.

use super::formula::{Formula, Function, Given, Node, MAX_PARAMETERS};
use super::limits::values;

/// A coefficient below this share of its equation's largest is rounding error.
const NEGLIGIBLE: f64 = 1e-9;

/// A change of x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    /// x·eᵗ.
    Rescale,
    /// x + t.
    Shift,
}

/// A coefficient for the change of each parameter, and last a constant.
type Linear = [f64; MAX_PARAMETERS + 1];

const CONSTANT: usize = MAX_PARAMETERS;

fn combine(a: &Linear, a_factor: f64, b: &Linear, b_factor: f64) -> Linear {
    let times = |coefficient: f64, factor: f64| if coefficient == 0.0 { 0.0 } else { coefficient * factor };
    let mut sum = *a;
    for (sum, &b) in sum.iter_mut().zip(b) {
        let (a, b) = (times(*sum, a_factor), times(b, b_factor));
        *sum = if (a + b).abs() <= NEGLIGIBLE * a.abs() { 0.0 } else { a + b };
    }
    sum
}

/// The derivative by t, at `p`, of each parameter that makes the distribution follow `motion`. There is none if
/// the family is not closed under it.
pub(super) fn velocity(formula: &Formula, p: &[f64], motion: Motion) -> Option<Vec<f64>> {
    let zero = [0.0; MAX_PARAMETERS + 1];
    let unit = |position: usize| std::array::from_fn(|i| f64::from(i == position));
    // Only nodes that do not vary are read. Such a node has its whole change in its shift.
    let value = values(formula, f64::NAN, p);
    let (mut changes, mut equations) = (Vec::<[Linear; 2]>::new(), Vec::<Linear>::new());
    for (id, node) in formula.nodes.iter().enumerate() {
        let varies = |id: usize| formula.varies[id];
        let shifted = |shift: Linear| [zero, shift];
        let scaled = |form: &Linear, factor: f64| combine(form, factor, &zero, 0.0);
        let change = match *node {
            Node::Parameter(i) => shifted(unit(i)),
            Node::Variable if motion == Motion::Rescale => [unit(CONSTANT), zero],
            Node::Variable => shifted(unit(CONSTANT)),
            Node::Sum(a, b) | Node::Sum(b, a) if !varies(b) => {
                let shift = combine(&changes[a][1], 1.0, &changes[b][1], 1.0);
                [changes[a][0], combine(&shift, 1.0, &changes[a][0], -value[b])]
            }
            Node::Sum(a, b) => {
                equations.push(combine(&changes[a][0], 1.0, &changes[b][0], -1.0));
                [changes[a][0], combine(&changes[a][1], 1.0, &changes[b][1], 1.0)]
            }
            Node::Product(a, b) if !varies(id) => {
                shifted(combine(&changes[a][1], value[b], &changes[b][1], value[a]))
            }
            Node::Product(a, b) | Node::Product(b, a) if !varies(b) => [
                combine(&changes[a][0], 1.0, &changes[b][1], value[b].recip()),
                scaled(&changes[a][1], value[b]),
            ],
            Node::Product(a, b) => {
                equations.extend([changes[a][1], changes[b][1]]);
                [combine(&changes[a][0], 1.0, &changes[b][0], 1.0), zero]
            }
            Node::Function(function, a) => {
                let [stretch, shift] = changes[a];
                let (change, unchanged) = match (function, varies(a)) {
                    (Function::Negative, _) => ([stretch, scaled(&shift, -1.0)], Vec::new()),
                    (Function::OnePlus, _) => ([stretch, combine(&shift, 1.0, &stretch, -1.0)], Vec::new()),
                    (Function::Reciprocal, false) => {
                        (shifted(scaled(&shift, -value[id] * value[id])), Vec::new())
                    }
                    (Function::Exp, false) => (shifted(scaled(&shift, value[id])), Vec::new()),
                    (Function::Ln, false) => (shifted(scaled(&shift, value[a].recip())), Vec::new()),
                    (Function::Reciprocal, true) => ([scaled(&stretch, -1.0), zero], vec![shift]),
                    (Function::Exp, true) => ([shift, zero], vec![stretch]),
                    (Function::Ln, true) => (shifted(stretch), vec![shift]),
                    _ => (shifted(zero), vec![stretch, shift]),
                };
                equations.extend(unchanged);
                change
            }
            Node::Law(_, a, ref shapes) => {
                equations.extend(shapes.iter().chain([&a]).flat_map(|&id| changes[id]));
                shifted(zero)
            }
            Node::Choice { test, below, otherwise } if !varies(test) && !varies(id) => {
                changes[if value[test] < 0.0 { below } else { otherwise }]
            }
            Node::Choice { test, below, otherwise } => {
                let (change, unchanged) = match ([below, otherwise], [below, otherwise].map(varies)) {
                    ([a, b], [true, true]) => {
                        let unchanged = [0, 1].map(|i| combine(&changes[a][i], 1.0, &changes[b][i], -1.0));
                        (changes[a], unchanged.to_vec())
                    }
                    ([a, b], [true, false]) | ([b, a], [false, true]) => {
                        let along = combine(&changes[a][0], value[b], &changes[a][1], 1.0);
                        (changes[a], vec![combine(&along, 1.0, &changes[b][1], -1.0)])
                    }
                    // One stretch and one shift can change two numbers in any way.
                    ([a, b], _) => {
                        let per_gap = (value[a] - value[b]).recip();
                        let stretch = combine(&changes[a][1], per_gap, &changes[b][1], -per_gap);
                        ([stretch, combine(&changes[a][1], 1.0, &stretch, -value[a])], Vec::new())
                    }
                };
                equations.extend(unchanged.into_iter().chain(varies(test).then_some(changes[test][1])));
                change
            }
            Node::Number(_) | Node::Pi | Node::Complement => shifted(zero),
        };
        changes.push(change);
    }
    // An end that moves must go where x does.
    for end in formula.ends.into_iter().flatten().filter(|&end| value[end].is_finite()) {
        let wanted = if motion == Motion::Rescale { value[end] } else { 1.0 };
        equations.push(combine(&changes[end][1], 1.0, &unit(CONSTANT), -wanted));
    }
    let (root, is_rescaled) = (formula.root(), f64::from(motion == Motion::Rescale));
    let [stretch, shift] = match changes[root] {
        [_, change] if !formula.varies[root] => [combine(&change, value[root].recip(), &zero, 0.0), zero],
        change => change,
    };
    equations.push(shift);
    match formula.given {
        Given::Hazard => equations.push(combine(&stretch, 1.0, &unit(CONSTANT), is_rescaled)),
        // Any factor is scaled away.
        Given::Density => {}
        _ => equations.push(stretch),
    }
    solve(equations, p.len())
}

/// A solution of these equations, each of which is to equal 0, with the unknowns that they leave free at 0.
fn solve(mut equations: Vec<Linear>, unknowns: usize) -> Option<Vec<f64>> {
    equations.retain(|row| row.iter().any(|&v| v != 0.0));
    let mut pivots: Vec<(usize, Linear)> = Vec::new();
    for column in 0..unknowns {
        let share =
            |row: &Linear| row[column].abs() / row.iter().fold(f64::MIN_POSITIVE, |top, v| top.max(v.abs()));
        let Some(pivot) = equations
            .iter()
            .filter(|row| row[column] != 0.0)
            .max_by(|a, b| share(a).total_cmp(&share(b)))
            .copied()
        else {
            continue;
        };
        for row in equations.iter_mut().chain(pivots.iter_mut().map(|pair| &mut pair.1)) {
            *row = combine(row, 1.0, &pivot, -row[column] / pivot[column]);
        }
        pivots.push((column, pivot));
    }
    let mut solution = vec![0.0; unknowns];
    pivots.iter().for_each(|(column, row)| solution[*column] = -row[CONSTANT] / row[*column]);
    let is_solved =
        equations.iter().all(|row| row[CONSTANT] == 0.0) && solution.iter().all(|v| v.is_finite());
    (is_solved && solution.iter().any(|&v| v != 0.0)).then_some(solution)
}
