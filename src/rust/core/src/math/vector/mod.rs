//! Short vectors of doubles, so that one formula serves every instruction set.

// The build script compiles this only where the compiler is new enough.
#[cfg(has_avx512)]
#[clippy::msrv = "1.89"]
pub(super) mod avx512;
pub mod functions;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) mod portable;
mod series;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
pub(super) mod x86;

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

/// The lanes of the widest vector.
pub const MOST_LANES: usize = 64;

/// Some doubles that are worked on at once. Every method acts lane by lane.
pub trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// How many.
    const LANES: usize;
    /// Whether it has an exponential and a logarithm of its own, in place of the series.
    const HAS_TABLES: bool = false;
    /// The result of a comparison.
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;
    /// As many of these vectors side by side as the processor has room to work on. It needs several to
    /// stay busy, since each step of a polynomial waits for the one before.
    type Wide: Vector;
    /// A quarter as many, for what is left over.
    type Narrow: Vector;

    /// The same number in every lane.
    fn splat(value: f64) -> Self;
    /// Reads `LANES` numbers.
    ///
    /// # Safety
    /// They must be readable.
    unsafe fn load(from: *const f64) -> Self;
    /// Writes `LANES` numbers.
    ///
    /// # Safety
    /// They must be writable.
    unsafe fn store(self, to: *mut f64);
    /// `self * factor + term`, fused where that is one instruction.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// Where `self < other`.
    fn below(self, other: Self) -> Self::Mask;
    /// Where `self == other`.
    fn equals(self, other: Self) -> Self::Mask;
    /// `yes` where the mask is set, else `no`.
    fn choose(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Whether the mask is set anywhere.
    fn any(mask: Self::Mask) -> bool;
    /// `self` if it is the smaller, else `other`; so a NaN in `other` is kept.
    fn min(self, other: Self) -> Self;
    /// `self` if it is the larger, else `other`.
    fn max(self, other: Self) -> Self;
    /// The sum of the bits, as integers.
    fn add_bits(self, other: Self) -> Self;
    /// The difference of the bits, as integers.
    fn sub_bits(self, other: Self) -> Self;
    /// The bits that both have.
    fn and_bits(self, other: Self) -> Self;
    /// The bits that either has.
    fn or_bits(self, other: Self) -> Self;
    /// Whether any lane has any of these bits.
    fn has_bits(self, bits: u64) -> bool;
    /// The bits that only one has.
    fn xor_bits(self, other: Self) -> Self;
    /// The bits, moved up.
    fn shift_left(self, places: i32) -> Self;
    /// The bits, moved down.
    fn shift_right(self, places: i32) -> Self;

    /// Calls `work` from a function of its own that has this instruction set. See [`out_of_line`].
    #[inline(never)]
    fn call<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// eˣ and eˣ − 1.
    #[inline(always)]
    fn exponentials(self) -> (Self, Self) {
        series::exponentials(self)
    }

    /// log(x + lost), where `lost` is the error that was made in rounding x.
    #[inline(always)]
    fn logarithm(self, lost: Option<Self>) -> Self {
        series::logarithm(self, lost)
    }

    /// The number with these bits, in every lane.
    #[inline(always)]
    fn bits(bits: u64) -> Self {
        Self::splat(f64::from_bits(bits))
    }

    /// Minus the number.
    #[inline(always)]
    fn negated(self) -> Self {
        self.xor_bits(Self::splat(-0.0))
    }

    /// 1 over the number.
    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    /// Where it is below `bound`.
    #[inline(always)]
    fn is_below(self, bound: f64) -> Self::Mask {
        self.below(Self::splat(bound))
    }

    /// Where it is above `bound`.
    #[inline(always)]
    fn is_above(self, bound: f64) -> Self::Mask {
        Self::splat(bound).below(self)
    }

    /// The nearest number from `low` to `high`. NaN is kept.
    #[inline(always)]
    fn clamp(self, low: f64, high: f64) -> Self {
        Self::splat(low).max(Self::splat(high).min(self))
    }

    /// The numbers of `values` from `start`. Past its end, the last is repeated.
    #[inline(always)]
    fn read(values: &[f64], start: usize) -> Self {
        let rest = &values[start.min(values.len() - 1)..];
        // SAFETY: either source is long enough.
        if rest.len() >= Self::LANES {
            return unsafe { Self::load(rest.as_ptr()) };
        }
        let mut padded = [0.0; MOST_LANES];
        for (lane, slot) in padded[..Self::LANES].iter_mut().enumerate() {
            *slot = rest[lane.min(rest.len() - 1)];
        }
        unsafe { Self::load(padded.as_ptr()) }
    }

    /// Writes as many of its numbers as `values` has room for.
    #[inline(always)]
    fn write(self, values: &mut [f64]) {
        // SAFETY: either target is long enough.
        if values.len() >= Self::LANES {
            return unsafe { self.store(values.as_mut_ptr()) };
        }
        let mut padded = [0.0; MOST_LANES];
        unsafe { self.store(padded.as_mut_ptr()) };
        values.copy_from_slice(&padded[..values.len()]);
    }

    /// Its size, with the sign of `other`.
    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        self.abs().xor_bits(other.and_bits(Self::splat(-0.0)))
    }

    /// Its size.
    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(Self::bits(u64::MAX >> 1))
    }
}

/// Tells the compiler that a branch is rare, so that the usual one gets the registers.
#[cold]
#[inline(always)]
pub fn rarely() {}

/// An expression on vectors of this type, compiled as a function of its own. The time to compile a kernel
/// grows faster than its length.
macro_rules! out_of_line {
    ($vector:ty, $work:expr) => {
        <$vector>::call(
            #[inline(always)]
            move || $work,
        )
    };
}
pub(super) use out_of_line;

/// Methods that must be inlined into a kernel to take on its instruction set.
macro_rules! inlined {
    ($($method:item)*) => { $(#[inline(always)] $method)* };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use inlined;

/// The four arithmetic operators, each as an expression in two operands, and three of them with a plain number.
macro_rules! operators {
    // The operators of a mask.
    ([$($generics:tt)*] $type:ty, |$a:ident, $b:ident| and $and:expr, or $or:expr, not $not:expr) => {
        operators!(@one [$($generics)*] $type, BitAnd bitand, $a $b: Self, $and);
        operators!(@one [$($generics)*] $type, BitOr bitor, $a $b: Self, $or);

        impl<$($generics)*> std::ops::Not for $type {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                let $a = self;
                $not
            }
        }
    };
    ([$($generics:tt)*] $type:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr, $div:expr) => {
        operators!(@one [$($generics)*] $type, Add add, $a $b: Self, $add);
        operators!(@one [$($generics)*] $type, Sub sub, $a $b: Self, $sub);
        operators!(@one [$($generics)*] $type, Mul mul, $a $b: Self, $mul);
        operators!(@one [$($generics)*] $type, Div div, $a $b: Self, $div);
        operators!(@one [$($generics)*] $type, Add add, a b: f64, a + Self::splat(b));
        operators!(@one [$($generics)*] $type, Sub sub, a b: f64, a - Self::splat(b));
        operators!(@one [$($generics)*] $type, Mul mul, a b: f64, a * Self::splat(b));
    };
    (@one [$($generics:tt)*] $type:ty, $operator:ident $method:ident, $a:ident $b:ident: $other:ty, $body:expr) => {
        impl<$($generics)*> std::ops::$operator<$other> for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use operators;

/// One double: for single numbers, and the fallback for any other processor.
#[derive(Clone, Copy)]
pub struct Scalar(pub f64);

operators!([] Scalar, |a, b| Self(a.0 + b.0), Self(a.0 - b.0), Self(a.0 * b.0), Self(a.0 / b.0));

impl Vector for Scalar {
    const LANES: usize = 1;
    type Mask = bool;
    type Wide = Pair<Pair<Pair<Pair<Self>>>>;
    type Narrow = Pair<Pair<Self>>;

    inlined! {
        fn splat(value: f64) -> Self { Self(value) }
        // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
        unsafe fn load(from: *const f64) -> Self { Self(*from) }
        unsafe fn store(self, to: *mut f64) { *to = self.0 }
        fn mul_add(self, factor: Self, term: Self) -> Self { self * factor + term }
        fn sqrt(self) -> Self { Self(self.0.sqrt()) }
        fn below(self, other: Self) -> bool { self.0 < other.0 }
        fn equals(self, other: Self) -> bool { self.0 == other.0 }
        fn choose(mask: bool, yes: Self, no: Self) -> Self { Self(if mask { yes.0 } else { no.0 }) }
        fn any(mask: bool) -> bool { mask }
        fn min(self, other: Self) -> Self { Self::choose(self.below(other), self, other) }
        fn max(self, other: Self) -> Self { Self::choose(other.below(self), self, other) }
        fn add_bits(self, other: Self) -> Self { Self::bits(self.0.to_bits().wrapping_add(other.0.to_bits())) }
        fn sub_bits(self, other: Self) -> Self { Self::bits(self.0.to_bits().wrapping_sub(other.0.to_bits())) }
        fn and_bits(self, other: Self) -> Self { Self::bits(self.0.to_bits() & other.0.to_bits()) }
        fn or_bits(self, other: Self) -> Self { Self::bits(self.0.to_bits() | other.0.to_bits()) }
        fn has_bits(self, bits: u64) -> bool { self.0.to_bits() & bits != 0 }
        fn xor_bits(self, other: Self) -> Self { Self::bits(self.0.to_bits() ^ other.0.to_bits()) }
        fn shift_left(self, places: i32) -> Self { Self::bits(self.0.to_bits() << places) }
        fn shift_right(self, places: i32) -> Self { Self::bits(self.0.to_bits() >> places) }
    }
}

/// Two vectors side by side.
#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

/// Applies a method to both halves of its receiver and of its arguments.
macro_rules! halves {
    ($this:ident.$method:ident($($argument:ident),*)) => {
        ($this.0.$method($($argument.0),*), $this.1.$method($($argument.1),*)).into()
    };
}

impl<V> From<(V, V)> for Pair<V> {
    #[inline(always)]
    fn from((first, second): (V, V)) -> Self {
        Self(first, second)
    }
}

operators!([V: Vector] Pair<V>, |a, b| halves!(a.add(b)), halves!(a.sub(b)), halves!(a.mul(b)), halves!(a.div(b)));
operators!([M: BitAnd<Output = M> + BitOr<Output = M> + Not<Output = M>] Pair<M>, |a, b|
    and Self(a.0 & b.0, a.1 & b.1), or Self(a.0 | b.0, a.1 | b.1), not Self(!a.0, !a.1));

impl<V: Vector> Vector for Pair<V> {
    const LANES: usize = 2 * V::LANES;
    const HAS_TABLES: bool = V::HAS_TABLES;
    type Mask = Pair<V::Mask>;
    type Wide = Self;
    type Narrow = Self;

    inlined! {
        fn splat(value: f64) -> Self { Self(V::splat(value), V::splat(value)) }
        // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
        unsafe fn load(from: *const f64) -> Self { Self(V::load(from), V::load(from.add(V::LANES))) }
        unsafe fn store(self, to: *mut f64) {
            self.0.store(to);
            self.1.store(to.add(V::LANES));
        }
        fn mul_add(self, factor: Self, term: Self) -> Self { halves!(self.mul_add(factor, term)) }
        fn sqrt(self) -> Self { halves!(self.sqrt()) }
        fn call<R>(work: impl FnOnce() -> R) -> R { V::call(work) }
        fn below(self, other: Self) -> Self::Mask { halves!(self.below(other)) }
        fn equals(self, other: Self) -> Self::Mask { halves!(self.equals(other)) }
        fn choose(mask: Self::Mask, yes: Self, no: Self) -> Self {
            Self(V::choose(mask.0, yes.0, no.0), V::choose(mask.1, yes.1, no.1))
        }
        fn any(mask: Self::Mask) -> bool { V::any(mask.0 | mask.1) }
        fn min(self, other: Self) -> Self { halves!(self.min(other)) }
        fn max(self, other: Self) -> Self { halves!(self.max(other)) }
        fn add_bits(self, other: Self) -> Self { halves!(self.add_bits(other)) }
        fn sub_bits(self, other: Self) -> Self { halves!(self.sub_bits(other)) }
        fn and_bits(self, other: Self) -> Self { halves!(self.and_bits(other)) }
        fn or_bits(self, other: Self) -> Self { halves!(self.or_bits(other)) }
        fn has_bits(self, bits: u64) -> bool { self.0.or_bits(self.1).has_bits(bits) }
        fn xor_bits(self, other: Self) -> Self { halves!(self.xor_bits(other)) }
        fn shift_left(self, places: i32) -> Self { Self(self.0.shift_left(places), self.1.shift_left(places)) }
        fn shift_right(self, places: i32) -> Self { Self(self.0.shift_right(places), self.1.shift_right(places)) }
    }

    // The series is long, and its steps on the two halves must alternate to keep the processor busy.
    #[inline(always)]
    fn exponentials(self) -> (Self, Self) {
        if !V::HAS_TABLES {
            return series::exponentials(self);
        }
        let (first, second) = (self.0.exponentials(), self.1.exponentials());
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn logarithm(self, lost: Option<Self>) -> Self {
        if !V::HAS_TABLES {
            return series::logarithm(self, lost);
        }
        Self(self.0.logarithm(lost.map(|lost| lost.0)), self.1.logarithm(lost.map(|lost| lost.1)))
    }
}
