//! The vectors of AVX2, and what those of SSE2 and AVX-512 share with them.
//!
//! Every intrinsic here needs only that the processor has the instruction set. These types are
//! named in `dispatch` alone, inside functions that run after that has been checked.

use super::{inlined, operators, Pair, Vector};
use std::arch::x86_64::*;

/// The methods that are one intrinsic on doubles, or on their bits.
macro_rules! intrinsics {
    (doubles: $($method:ident($($argument:ident),*) = $intrinsic:ident),*;
     bits ($to_bits:ident, $from_bits:ident): $($on_bits:ident = $bit_intrinsic:ident),*;
     shifts: $($shift:ident = $shift_intrinsic:ident),*) => {
        inlined! {
            $(fn $method(self $(, $argument: Self)*) -> Self { unsafe { Self($intrinsic(self.0 $(, $argument.0)*)) } })*
            $(fn $on_bits(self, other: Self) -> Self {
                unsafe { Self($from_bits($bit_intrinsic($to_bits(self.0), $to_bits(other.0)))) }
            })*
            $(fn $shift(self, places: i32) -> Self {
                unsafe { Self($from_bits($shift_intrinsic($to_bits(self.0), _mm_cvtsi32_si128(places)))) }
            })*
        }
    };
}
pub(super) use intrinsics;

/// [`Vector::call`] with these features.
macro_rules! call_with {
    ($features:literal) => {
        #[inline(always)]
        fn call<R>(work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = $features)]
            unsafe fn with_features<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            // A direct call would be inlined into any caller that has the same features.
            let function: unsafe fn(_) -> R = with_features;
            unsafe { std::hint::black_box(function)(work) }
        }
    };
}
#[cfg(has_avx512)]
pub(super) use call_with;

#[derive(Clone, Copy)]
pub struct Avx2(__m256d);

operators!([] Avx2, |a, b|
    Self(unsafe { _mm256_add_pd(a.0, b.0) }),
    Self(unsafe { _mm256_sub_pd(a.0, b.0) }),
    Self(unsafe { _mm256_mul_pd(a.0, b.0) }),
    Self(unsafe { _mm256_div_pd(a.0, b.0) })
);
operators!([] Avx2, |a, b| and a.and_bits(b), or a.or_bits(b), not a.xor_bits(Self::bits(u64::MAX)));

impl Vector for Avx2 {
    const LANES: usize = 4;
    type Mask = Self;
    type Wide = Pair<Pair<Pair<Self>>>;
    type Narrow = Pair<Self>;

    call_with!("avx2,fma");

    intrinsics! {
        doubles: mul_add(factor, term) = _mm256_fmadd_pd, sqrt() = _mm256_sqrt_pd,
            min(other) = _mm256_min_pd, max(other) = _mm256_max_pd;
        bits (_mm256_castpd_si256, _mm256_castsi256_pd): add_bits = _mm256_add_epi64, sub_bits = _mm256_sub_epi64,
            and_bits = _mm256_and_si256, or_bits = _mm256_or_si256, xor_bits = _mm256_xor_si256;
        shifts: shift_left = _mm256_sll_epi64, shift_right = _mm256_srl_epi64
    }

    inlined! {
        fn splat(value: f64) -> Self { Self(unsafe { _mm256_set1_pd(value) }) }
        // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
        unsafe fn load(from: *const f64) -> Self { Self(_mm256_loadu_pd(from)) }
        unsafe fn store(self, to: *mut f64) { _mm256_storeu_pd(to, self.0) }
        fn below(self, other: Self) -> Self { Self(unsafe { _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0) }) }
        fn equals(self, other: Self) -> Self { Self(unsafe { _mm256_cmp_pd::<_CMP_EQ_OQ>(self.0, other.0) }) }
        fn choose(mask: Self, yes: Self, no: Self) -> Self { Self(unsafe { _mm256_blendv_pd(no.0, yes.0, mask.0) }) }
        fn any(mask: Self) -> bool { unsafe { _mm256_movemask_pd(mask.0) != 0 } }
        fn has_bits(self, bits: u64) -> bool {
            unsafe { _mm256_testz_si256(_mm256_castpd_si256(self.0), _mm256_set1_epi64x(bits as i64)) == 0 }
        }
    }
}
