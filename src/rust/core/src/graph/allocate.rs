//! Register allocation for an accumulator machine: which results must be stored, and which operands loaded.
//!
//! An instruction leaves its result in the accumulator, a set of the processor's own registers, where the
//! next one finds it. Most results are read by that one alone, and are never written to memory.

use super::expression::Binary;
use super::register::Register;
use super::step::{Call, Operation, Step};
use super::tile::{Instruction, Opcode};
use std::collections::BTreeSet;

/// Work that is done on a whole block before the next task starts.
pub(super) enum Task {
    /// Instructions to run on each tile in turn.
    Tiles(Vec<Instruction>),
    /// A step that has no opcode.
    WholeBlock(Step),
}

/// The tasks that do `steps` and leave `results` in memory.
pub(super) fn plan(
    mut steps: Vec<Step>,
    calls: &[Call],
    results: impl Iterator<Item = Register>,
) -> Vec<Task> {
    let held = choose_held(&mut steps);
    // Liveness analysis: going backward, these are the registers that a later step reads from memory.
    let mut live: BTreeSet<Register> = results.collect();
    let mut tasks = Vec::new();
    for (step, held) in steps.into_iter().zip(held).rev() {
        let is_check = step.operation.is_check();
        let has_result = !is_check && !matches!(step.operation, Operation::Call(_));
        let store = has_result && live.remove(&step.result);
        let operands = step.operands[..step.operation.arity()].iter().enumerate();
        live.extend(operands.filter(|operand| Some(operand.0) != held).map(|operand| operand.1));
        if let Operation::Call(number) = step.operation {
            for plane in &calls[number].planes {
                live.remove(&plane.2);
            }
            live.extend(calls[number].arguments.iter().map(|argument| argument.0));
        }
        // A check leaves the accumulator as it is, so with neither operand there it loads nothing into it.
        let Some(opcode) = Opcode::of(step.operation, held.unwrap_or(if is_check { 2 } else { 0 })) else {
            tasks.push(Task::WholeBlock(step));
            continue;
        };
        let Step { operands, result, .. } = step;
        let instruction = Instruction { opcode, load: held.is_none() && !is_check, store, operands, result };
        match tasks.last_mut() {
            Some(Task::Tiles(instructions)) => instructions.push(instruction),
            _ => tasks.push(Task::Tiles(vec![instruction])),
        }
    }
    for task in &mut tasks {
        if let Task::Tiles(instructions) = task {
            instructions.reverse();
        }
    }
    tasks.reverse();
    tasks
}

/// For each step, the position of the operand that the accumulator holds, if it holds one. Operands that
/// commute are swapped to make that position 0.
fn choose_held(steps: &mut [Step]) -> Vec<Option<usize>> {
    let mut accumulator = None;
    let held = |Step { operation, operands, result }: &mut Step| {
        if Opcode::of(*operation, 0).is_none() {
            accumulator = None;
            return None;
        }
        let commutes = matches!(
            operation,
            Operation::Binary(Binary::Add | Binary::Mul) | Operation::MulAdd | Operation::PlainMulAdd
        );
        if commutes && accumulator == Some(operands[1]) {
            operands.swap(0, 1);
        }
        let found = operands[..operation.arity()].iter().position(|&register| accumulator == Some(register));
        if !operation.is_check() {
            accumulator = Some(*result);
        }
        found
    };
    steps.iter_mut().map(held).collect()
}
