//! Run-time choice of the widest vector instructions that the processor has.

use super::vector::Vector;
use multiversion::{multiversion, target::match_target};
use std::sync::LazyLock;

/// Work that is compiled once for each instruction set.
///
/// Mark `run`, and all that it calls in its loops, `#[inline(always)]`: only inlined code takes
/// on the instruction set.
pub trait Kernel: Sized {
    /// What the work returns.
    type Output;
    /// Does the work, where the processor has vectors of type `V`.
    fn run<V: Vector>(self) -> Self::Output;
}

/// Setting `ODDGOMPERTZ_PORTABLE` forces the portable kernels, so that any machine can test them.
static PORTABLE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("ODDGOMPERTZ_PORTABLE").is_some());

/// Runs `kernel` with the best instructions available.
#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    if *PORTABLE {
        portable(kernel)
    } else {
        widest(kernel)
    }
}

#[cfg_attr(has_avx512, multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+fma", "x86_64+avx2+fma")))]
#[cfg_attr(not(has_avx512), multiversion(targets("x86_64+avx2+fma")))]
fn widest<K: Kernel>(kernel: K) -> K::Output {
    match_target! {
        "x86_64+avx512f" => on_avx512(kernel),
        "x86_64+avx2+fma" => kernel.run::<super::vector::x86::Avx2>(),
        _ => portable(kernel),
    }
}

/// Runs `kernel` with the instructions that every processor of its kind has.
#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    return kernel.run::<super::vector::portable::Portable>();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    kernel.run::<super::vector::Scalar>()
}

// `match_target!` names this in every build, though an older compiler has no target that reaches it.
#[cfg(target_arch = "x86_64")]
#[cfg_attr(not(has_avx512), allow(dead_code))]
#[inline(always)]
fn on_avx512<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(has_avx512)]
    use super::vector::avx512::Avx512 as Widest;
    #[cfg(not(has_avx512))]
    use super::vector::x86::Avx2 as Widest;
    kernel.run::<Widest>()
}

/// The lanes of a wide tile on this processor.
pub fn tile_lanes() -> usize {
    struct Lanes;

    impl Kernel for Lanes {
        type Output = usize;

        fn run<V: Vector>(self) -> usize {
            V::Wide::LANES
        }
    }

    dispatch(Lanes)
}

/// Hints that the memory at `address` will be needed soon. Any address will do.
#[inline(always)]
pub fn prefetch(address: *const f64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it cannot fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Whether `test` holds for all values. It has no early exit, so that it vectorises.
#[inline]
pub fn holds_for_all(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    struct All<'a, F>(&'a [f64], F);

    impl<F: Fn(f64) -> bool> Kernel for All<'_, F> {
        type Output = bool;

        #[inline(always)]
        fn run<V: Vector>(self) -> bool {
            let mut failures = 0_u64;
            for &value in self.0 {
                failures |= u64::from(!self.1(value));
            }
            failures == 0
        }
    }

    match values {
        [value] => test(*value),
        _ => dispatch(All(values, test)),
    }
}
