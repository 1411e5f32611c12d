//! Runs instructions on one tile: as many points as the processor's registers hold.

use super::expression::{Binary, Unary};
use super::register::{Addresses, Register};
use super::step::Operation;
use crate::math::vector::{functions as f, rarely, Vector};

/// A step that works tile by tile. It acts on the accumulator, which holds the last instruction's result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub opcode: Opcode,
    /// Whether to load the first operand into the accumulator beforehand.
    pub load: bool,
    /// Whether a later step, or the caller, reads the result from memory.
    pub store: bool,
    pub operands: [Register; 4],
    pub result: Register,
}

/// a × b + c, where a zero factor wins over an infinite or undefined one.
#[inline(always)]
fn guarded_product<T: Vector>(a: T, b: T, c: T) -> T {
    let zero = T::splat(0.0);
    T::choose(a.equals(zero), c, T::choose(b.equals(zero), c, a.mul_add(b, c)))
}

#[inline(always)]
fn has_nan<T: Vector>(x: T) -> bool {
    T::choose(x.equals(x), T::splat(0.0), T::bits(u64::MAX)).has_bits(u64::MAX)
}

#[inline(always)]
fn ln_times<T: Vector>(a: T, b: T) -> T {
    T::choose(b.equals(T::splat(f64::NEG_INFINITY)), b, a + b)
}

/// Rows of the form `Opcode (operation, which operand the accumulator holds) => result`. One flat
/// opcode for each makes the choice among them a single jump.
macro_rules! instructions {
    ($x:ident, $at:ident, $($opcode:ident $case:pat => $result:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) enum Opcode { $($opcode),* }

        impl Opcode {
            /// The one for `operation` with operand `held` in the accumulator, unless it takes a whole block.
            pub fn of(operation: Operation, held: usize) -> Option<Self> {
                match (operation, held) {
                    $($case => Some(Self::$opcode),)*
                    (Operation::Call(_) | Operation::Unary(Unary::Scalar(_)), _) => None,
                }
            }
        }

        /// Runs `instructions`, and tells whether every check held.
        ///
        /// # Safety
        /// `T::LANES` numbers at the address of every register that they name must be the caller's.
        #[inline(always)]
        pub(super) unsafe fn run_tile<T: Vector>(instructions: &[Instruction], addresses: Addresses) -> bool {
            let mut $x = T::splat(0.0);
            for step in instructions {
                // A macro, because a closure would not take on the instruction set.
                macro_rules! $at {
                    ($position:literal) => { T::load(addresses.of(step.operands[$position])) };
                }
                if step.load {
                    $x = $at!(0);
                }
                $x = match step.opcode { $(Opcode::$opcode => $result,)* };
                if step.store {
                    $x.store(addresses.of(step.result));
                }
            }
            true
        }
    };
}

/// Work that needs every register. Were it not marked as rare, the compiler would make room for it by keeping
/// the accumulator on the stack throughout.
macro_rules! long {
    ($work:expr) => {{
        rarely();
        $work
    }};
}

instructions! { x, at,
    Neg (Operation::Unary(Unary::Neg), _) => x.negated(),
    Abs (Operation::Unary(Unary::Abs), _) => x.abs(),
    NegAbs (Operation::Unary(Unary::NegAbs), _) => x.abs().negated(),
    Sqrt (Operation::Unary(Unary::Sqrt), _) => x.sqrt(),
    Exp (Operation::Unary(Unary::Exp), _) => long!(f::exp(x)),
    Expm1 (Operation::Unary(Unary::Expm1), _) => long!(f::expm1(x)),
    Ln (Operation::Unary(Unary::Ln), _) => long!(f::log(x)),
    Ln1p (Operation::Unary(Unary::Ln1p), _) => long!(f::log1p(x)),
    Ln1mExp (Operation::Unary(Unary::Ln1mExp), _) => long!(f::log1mexp(x)),
    Ln1pExp (Operation::Unary(Unary::Ln1pExp), _) => long!(f::log1pexp(x)),
    Ln1pDeficit (Operation::Unary(Unary::Ln1pDeficit), _) => long!(f::log1p_deficit(x)),
    Add (Operation::Binary(Binary::Add), _) => x + at!(1),
    Mul (Operation::Binary(Binary::Mul), _) => x * at!(1),
    Sub0 (Operation::Binary(Binary::Sub), 0) => x - at!(1),
    Sub1 (Operation::Binary(Binary::Sub), _) => at!(0) - x,
    Div0 (Operation::Binary(Binary::Div), 0) => x / at!(1),
    Div1 (Operation::Binary(Binary::Div), _) => at!(0) / x,
    LnTimes0 (Operation::Binary(Binary::LnTimes), 0) => ln_times(x, at!(1)),
    LnTimes1 (Operation::Binary(Binary::LnTimes), _) => ln_times(at!(0), x),
    LnRatio0 (Operation::Binary(Binary::LnRatio), 0) => long!(f::log_ratio(x, at!(1))),
    LnRatio1 (Operation::Binary(Binary::LnRatio), _) => long!(f::log_ratio(at!(0), x)),
    MulAdd0 (Operation::MulAdd, 0) => guarded_product(x, at!(1), at!(2)),
    MulAdd2 (Operation::MulAdd, _) => guarded_product(at!(0), at!(1), x),
    PlainMulAdd0 (Operation::PlainMulAdd, 0) => x.mul_add(at!(1), at!(2)),
    PlainMulAdd2 (Operation::PlainMulAdd, _) => at!(0).mul_add(at!(1), x),
    Min0 (Operation::Min, 0) => x.min(at!(1)),
    Min1 (Operation::Min, _) => at!(0).min(x),
    Max0 (Operation::Max, 0) => at!(1).max(x),
    Max1 (Operation::Max, _) => x.max(at!(0)),
    Select0 (Operation::Select, 0) => T::choose(x.below(at!(1)), at!(2), at!(3)),
    Select1 (Operation::Select, 1) => T::choose(at!(0).below(x), at!(2), at!(3)),
    Select2 (Operation::Select, 2) => T::choose(at!(0).below(at!(1)), x, at!(3)),
    Select3 (Operation::Select, _) => T::choose(at!(0).below(at!(1)), at!(2), x),
    CheckNumber (Operation::CheckNumber, _) => if has_nan(x) { return false } else { x },
    Check0 (Operation::Check, 0) => if T::any(x.below(at!(1))) { return false } else { x },
    Check1 (Operation::Check, 1) => if T::any(at!(0).below(x)) { return false } else { x },
    Check (Operation::Check, _) => if T::any(at!(0).below(at!(1))) { return false } else { x },
}
