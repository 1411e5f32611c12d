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

/// The instructions that a kernel is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// Those that every processor of its kind has.
    Portable,
    /// AVX2, with fused multiply-add.
    Avx2,
    /// AVX-512.
    Avx512,
}

impl InstructionSet {
    /// What `ODDGOMPERTZ_KERNEL` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Those that this build has and this processor can run, from the narrowest to the widest.
    pub fn available() -> &'static [Self] {
        &[Self::Portable, Self::Avx2, Self::Avx512][..=widest() as usize]
    }

    /// The one that this process runs. It is the widest, unless `ODDGOMPERTZ_KERNEL` names another that is
    /// available, or `ODDGOMPERTZ_PORTABLE` is set. So a machine can test every kernel that it can run.
    #[inline]
    pub fn in_use() -> Self {
        static IN_USE: LazyLock<InstructionSet> = LazyLock::new(|| {
            if std::env::var_os("ODDGOMPERTZ_PORTABLE").is_some() {
                return InstructionSet::Portable;
            }
            let name = std::env::var("ODDGOMPERTZ_KERNEL").unwrap_or_default();
            InstructionSet::named(&name, InstructionSet::available())
        });
        *IN_USE
    }

    /// The one of this name among those `available`, or else the last of them.
    fn named(name: &str, available: &[Self]) -> Self {
        let named = available.iter().find(|set| set.name().eq_ignore_ascii_case(name.trim()));
        named.or(available.last()).copied().unwrap_or(Self::Portable)
    }
}

/// Runs `kernel` with the instructions [in use](InstructionSet::in_use).
#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    match InstructionSet::in_use() {
        InstructionSet::Portable => portable(kernel),
        InstructionSet::Avx2 => avx2(kernel),
        InstructionSet::Avx512 => avx512(kernel),
    }
}

#[cfg_attr(has_avx512, multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+fma", "x86_64+avx2+fma")))]
#[cfg_attr(not(has_avx512), multiversion(targets("x86_64+avx2+fma")))]
fn widest() -> InstructionSet {
    match_target! {
        "x86_64+avx512f" => if cfg!(has_avx512) { InstructionSet::Avx512 } else { InstructionSet::Avx2 },
        "x86_64+avx2+fma" => InstructionSet::Avx2,
        _ => InstructionSet::Portable,
    }
}

// This and `avx512` check the processor themselves, so no choice can run an instruction that it lacks.
#[multiversion(targets("x86_64+avx2+fma"))]
fn avx2<K: Kernel>(kernel: K) -> K::Output {
    match_target! {
        "x86_64+avx2+fma" => kernel.run::<super::vector::x86::Avx2>(),
        _ => portable(kernel),
    }
}

#[cfg(has_avx512)]
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+fma"))]
fn avx512<K: Kernel>(kernel: K) -> K::Output {
    match_target! {
        "x86_64+avx512f+avx512dq+avx512vl+fma" => kernel.run::<super::vector::avx512::Avx512>(),
        _ => avx2(kernel),
    }
}

#[cfg(not(has_avx512))]
use avx2 as avx512;

/// Runs `kernel` with the instructions that every processor of its kind has.
#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    return kernel.run::<super::vector::portable::Portable>();
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    kernel.run::<super::vector::Scalar>()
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

#[cfg(test)]
mod tests {
    use super::InstructionSet::{self, Avx2, Avx512, Portable};
    use super::{dispatch, Kernel, Vector};

    #[test]
    fn a_name_chooses_only_among_what_is_available() {
        for set in [Portable, Avx2, Avx512] {
            assert_eq!(InstructionSet::named(set.name(), &[Portable, Avx2, Avx512]), set);
            assert_eq!(InstructionSet::named(set.name(), &[Portable]), Portable);
        }
        for name in ["avx512", "neon", ""] {
            assert_eq!(InstructionSet::named(name, &[Portable, Avx2]), Avx2);
        }
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn kernels_get_the_vectors_of_the_instructions_in_use() {
        struct VectorName;

        impl Kernel for VectorName {
            type Output = String;

            fn run<V: Vector>(self) -> String {
                std::any::type_name::<V>().to_lowercase()
            }
        }

        let vector = dispatch(VectorName);
        let wanted =
            if InstructionSet::in_use() == Portable { "sse2" } else { InstructionSet::in_use().name() };
        assert!(vector.contains(wanted), "{vector}");
    }
}
