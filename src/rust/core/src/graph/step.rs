//! The steps that a graph is compiled to: one operation each, on numbered registers.

use super::expression::{Binary, Routine, Unary};
use super::register::Register;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// a × b + c, where a zero factor wins over an infinite or undefined one.
    MulAdd,
    /// The same as the processor does it.
    PlainMulAdd,
    Select,
    /// A selection between the two numbers that it compares.
    Min,
    Max,
    /// Abandons the tile if the first operand is below the second at any point.
    Check,
    /// Abandons it if the last step's result is NaN at any point.
    CheckNumber,
    /// The call with this number.
    Call(usize),
}

impl Operation {
    /// How many of a step's operands it reads. A call keeps its operands in a list instead.
    pub fn arity(self) -> usize {
        match self {
            Self::Call(_) => 0,
            Self::Unary(_) | Self::CheckNumber => 1,
            Self::Binary(_) | Self::Min | Self::Max | Self::Check => 2,
            Self::MulAdd | Self::PlainMulAdd => 3,
            Self::Select => 4,
        }
    }

    /// Whether it only tests its operands, and leaves the accumulator as it is.
    pub fn is_check(self) -> bool {
        matches!(self, Self::Check | Self::CheckNumber)
    }

    /// How many exponentials and logarithms it takes.
    pub fn transcendentals(self) -> usize {
        match self {
            Self::Unary(Unary::Ln1mExp | Unary::Ln1pExp) => 2,
            Self::Unary(Unary::Exp | Unary::Expm1 | Unary::Ln | Unary::Ln1p | Unary::Ln1pDeficit)
            | Self::Binary(Binary::LnRatio) => 1,
            _ => 0,
        }
    }
}

/// One operation on registers. The result's register is never an operand's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub operation: Operation,
    pub operands: [Register; 4],
    pub result: Register,
}

impl Step {
    /// The step with no registers as yet.
    pub fn new(operation: Operation) -> Self {
        Self { operation, operands: Default::default(), result: Register::default() }
    }
}

/// A call of a routine.
pub(super) struct Call {
    pub routine: Routine,
    /// The register of each argument, and whether it varies from point to point.
    pub arguments: Vec<(Register, bool)>,
    /// The results that are needed: whether of the log slope (else of the logit), which plane, and the
    /// register that takes it.
    pub planes: Vec<(bool, usize, Register)>,
}
