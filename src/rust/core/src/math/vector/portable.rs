//! Vectors of two doubles: those of SSE2 and of NEON, which every x86-64 and every 64-bit Arm processor has.

#[cfg(target_arch = "aarch64")]
pub use neon::Neon as Portable;
#[cfg(target_arch = "x86_64")]
pub use sse2::Sse2 as Portable;

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use crate::math::vector::x86::intrinsics;
    use crate::math::vector::{inlined, operators, Pair, Vector};
    use std::arch::x86_64::*;

    #[derive(Clone, Copy)]
    pub struct Sse2(__m128d);

    operators!([] Sse2, |a, b|
        Self(unsafe { _mm_add_pd(a.0, b.0) }),
        Self(unsafe { _mm_sub_pd(a.0, b.0) }),
        Self(unsafe { _mm_mul_pd(a.0, b.0) }),
        Self(unsafe { _mm_div_pd(a.0, b.0) })
    );
    operators!([] Sse2, |a, b| and a.and_bits(b), or a.or_bits(b), not a.xor_bits(Self::bits(u64::MAX)));

    impl Vector for Sse2 {
        const LANES: usize = 2;
        type Mask = Self;
        type Wide = Pair<Pair<Pair<Self>>>;
        type Narrow = Pair<Self>;

        intrinsics! {
            doubles: sqrt() = _mm_sqrt_pd, min(other) = _mm_min_pd, max(other) = _mm_max_pd;
            bits (_mm_castpd_si128, _mm_castsi128_pd): add_bits = _mm_add_epi64, sub_bits = _mm_sub_epi64,
                and_bits = _mm_and_si128, or_bits = _mm_or_si128, xor_bits = _mm_xor_si128;
            shifts: shift_left = _mm_sll_epi64, shift_right = _mm_srl_epi64
        }

        inlined! {
            fn splat(value: f64) -> Self { Self(unsafe { _mm_set1_pd(value) }) }
            // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
            unsafe fn load(from: *const f64) -> Self { Self(_mm_loadu_pd(from)) }
            unsafe fn store(self, to: *mut f64) { _mm_storeu_pd(to, self.0) }
            fn mul_add(self, factor: Self, term: Self) -> Self { self * factor + term }
            fn below(self, other: Self) -> Self { Self(unsafe { _mm_cmplt_pd(self.0, other.0) }) }
            fn equals(self, other: Self) -> Self { Self(unsafe { _mm_cmpeq_pd(self.0, other.0) }) }
            fn choose(mask: Self, yes: Self, no: Self) -> Self {
                Self(unsafe { _mm_or_pd(_mm_and_pd(mask.0, yes.0), _mm_andnot_pd(mask.0, no.0)) })
            }
            fn any(mask: Self) -> bool { unsafe { _mm_movemask_pd(mask.0) != 0 } }
            fn has_bits(self, bits: u64) -> bool {
                let kept = self.and_bits(Self::bits(bits)).0;
                unsafe { _mm_movemask_epi8(_mm_cmpeq_epi32(_mm_castpd_si128(kept), _mm_setzero_si128())) != 0xffff }
            }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod neon {
    use crate::math::vector::{inlined, operators, Pair, Vector};
    use std::arch::aarch64::*;

    #[derive(Clone, Copy)]
    pub struct Neon(float64x2_t);

    operators!([] Neon, |a, b|
        Self(unsafe { vaddq_f64(a.0, b.0) }),
        Self(unsafe { vsubq_f64(a.0, b.0) }),
        Self(unsafe { vmulq_f64(a.0, b.0) }),
        Self(unsafe { vdivq_f64(a.0, b.0) })
    );
    operators!([] Neon, |a, b| and a.and_bits(b), or a.or_bits(b), not a.xor_bits(Self::bits(u64::MAX)));

    /// An intrinsic on the bits of one vector, with this second operand.
    macro_rules! on_bits {
        ($intrinsic:ident($vector:expr, $second:expr)) => {
            Self(unsafe { vreinterpretq_f64_u64($intrinsic(vreinterpretq_u64_f64($vector.0), $second)) })
        };
    }

    impl Vector for Neon {
        const LANES: usize = 2;
        type Mask = Self;
        type Wide = Pair<Pair<Pair<Self>>>;
        type Narrow = Pair<Self>;

        inlined! {
            fn splat(value: f64) -> Self { Self(unsafe { vdupq_n_f64(value) }) }
            // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
            unsafe fn load(from: *const f64) -> Self { Self(vld1q_f64(from)) }
            unsafe fn store(self, to: *mut f64) { vst1q_f64(to, self.0) }
            fn mul_add(self, factor: Self, term: Self) -> Self { Self(unsafe { vfmaq_f64(term.0, self.0, factor.0) }) }
            fn sqrt(self) -> Self { Self(unsafe { vsqrtq_f64(self.0) }) }
            fn below(self, other: Self) -> Self { Self(unsafe { vreinterpretq_f64_u64(vcltq_f64(self.0, other.0)) }) }
            fn equals(self, other: Self) -> Self { Self(unsafe { vreinterpretq_f64_u64(vceqq_f64(self.0, other.0)) }) }
            fn choose(mask: Self, yes: Self, no: Self) -> Self {
                Self(unsafe { vbslq_f64(vreinterpretq_u64_f64(mask.0), yes.0, no.0) })
            }
            fn any(mask: Self) -> bool { unsafe { vmaxvq_u32(vreinterpretq_u32_f64(mask.0)) != 0 } }
            // NEON's own minimum and maximum treat NaN otherwise.
            fn min(self, other: Self) -> Self { Self::choose(self.below(other), self, other) }
            fn max(self, other: Self) -> Self { Self::choose(other.below(self), self, other) }
            fn add_bits(self, other: Self) -> Self { on_bits!(vaddq_u64(self, vreinterpretq_u64_f64(other.0))) }
            fn sub_bits(self, other: Self) -> Self { on_bits!(vsubq_u64(self, vreinterpretq_u64_f64(other.0))) }
            fn and_bits(self, other: Self) -> Self { on_bits!(vandq_u64(self, vreinterpretq_u64_f64(other.0))) }
            fn or_bits(self, other: Self) -> Self { on_bits!(vorrq_u64(self, vreinterpretq_u64_f64(other.0))) }
            fn xor_bits(self, other: Self) -> Self { on_bits!(veorq_u64(self, vreinterpretq_u64_f64(other.0))) }
            fn has_bits(self, bits: u64) -> bool { Self::any(self.and_bits(Self::bits(bits))) }
            fn shift_left(self, places: i32) -> Self { on_bits!(vshlq_u64(self, vdupq_n_s64(i64::from(places)))) }
            fn shift_right(self, places: i32) -> Self { self.shift_left(-places) }
        }
    }
}
