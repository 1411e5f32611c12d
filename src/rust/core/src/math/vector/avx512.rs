//! The vectors of AVX-512, whose intrinsics are as safe as [those of AVX2](super::x86).
//!
//! Here a table of 16 numbers is read in one instruction, and so is a number's exponent. With
//! those, the exponential and the logarithm take less work than the series, and no division.

use super::functions::{exponent_in_range, polynomial, with_overflow, LN_2_HIGH, LN_2_LOW, ROUNDER};
use super::x86::{call_with, intrinsics};
use super::{inlined, operators, Pair, Vector};
use std::arch::x86_64::*;
use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// 2^(j/16), and the relative error of its rounding.
const POWERS: [[f64; 16]; 2] = [
    [
        1.0,
        1.0442737824274138,
        1.0905077326652577,
        1.1387886347566916,
        1.189207115002721,
        1.241857812073484,
        1.2968395546510096,
        1.3542555469368927,
        SQRT_2,
        1.4768261459394993,
        1.5422108254079407,
        1.6104903319492543,
        1.681792830507429,
        1.7562521603732995,
        1.8340080864093424,
        1.9152065613971474,
    ],
    [
        0.0,
        8.189317638195515e-17,
        -2.7939114859515733e-17,
        7.826573258636076e-17,
        3.3484623336251524e-17,
        3.750854201303127e-17,
        1.9572585293112036e-17,
        5.68648095791174e-17,
        -6.835808657661922e-17,
        -2.3591094770850053e-17,
        5.1548301170786783e-17,
        1.5341410053603723e-17,
        4.875160526227062e-17,
        1.685487290628973e-17,
        1.790126907604513e-17,
        -5.545065618639427e-17,
    ],
];

/// 20/j at position j mod 16, for j from 15 to 30, and minus the logarithm of that rounded number.
const RECIPROCALS: [[f64; 16]; 2] = [
    [
        1.25,
        1.1764705882352942,
        1.1111111111111112,
        1.0526315789473684,
        1.0,
        0.9523809523809523,
        0.9090909090909091,
        0.8695652173913043,
        0.8333333333333334,
        0.8,
        0.7692307692307693,
        0.7407407407407407,
        0.7142857142857143,
        0.6896551724137931,
        0.6666666666666666,
        1.3333333333333333,
    ],
    [
        -0.22314355131420976,
        -0.16251892949777494,
        -0.10536051565782635,
        -0.05129329438755048,
        0.0,
        0.048790164169432056,
        0.0953101798043249,
        0.13976194237515874,
        0.1823215567939546,
        0.2231435513142097,
        0.262364264467491,
        0.30010459245033816,
        0.3364722366212129,
        0.37156355643248296,
        0.40546510810816444,
        -0.28768207245178085,
    ],
];

/// Coefficients of (eʳ − 1 − r)/r², which reach 2⁻⁵⁴ for |r| ≤ (log 2)/32.
const EXP_SERIES: [f64; 6] = [1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0];

/// Taylor coefficients of (log(1 + r) − r)/r², which reach 2⁻⁵⁶ for |r| ≤ 1/40. Only where the result
/// is above 0.2 does r reach 1/30.
const LOG_SERIES: [f64; 9] =
    [-1.0 / 2.0, 1.0 / 3.0, -1.0 / 4.0, 1.0 / 5.0, -1.0 / 6.0, 1.0 / 7.0, -1.0 / 8.0, 1.0 / 9.0, -1.0 / 10.0];

#[derive(Clone, Copy)]
pub struct Avx512(__m512d);

operators!([] Avx512, |a, b|
    Self(unsafe { _mm512_add_pd(a.0, b.0) }),
    Self(unsafe { _mm512_sub_pd(a.0, b.0) }),
    Self(unsafe { _mm512_mul_pd(a.0, b.0) }),
    Self(unsafe { _mm512_div_pd(a.0, b.0) })
);

impl Avx512 {
    inlined! {
        /// The entry of `table` at the lowest four bits.
        fn look_up(self, table: &[f64; 16]) -> Self {
            let [low, high] = [0, 8].map(|start| table[start..].as_ptr());
            unsafe { Self(_mm512_permutex2var_pd(Self::load(low).0, _mm512_castpd_si512(self.0), Self::load(high).0)) }
        }
        /// This times 2 to the floor of `exponent`.
        fn scaled(self, exponent: Self) -> Self { Self(unsafe { _mm512_scalef_pd(self.0, exponent.0) }) }
        /// The floor of the base-2 logarithm: −∞ for 0, and ∞ for ∞.
        fn exponent(self) -> Self { Self(unsafe { _mm512_getexp_pd(self.0) }) }
        /// This over a power of 2, from 0.75 to 1.5. It is ±1 for 0 and ∞, and NaN for a negative number.
        fn mantissa(self) -> Self {
            Self(unsafe { _mm512_getmant_pd::<_MM_MANT_NORM_P75_1P5, _MM_MANT_SIGN_NAN>(self.0) })
        }
    }
}

impl Vector for Avx512 {
    const LANES: usize = 8;
    const HAS_TABLES: bool = true;
    type Mask = __mmask8;
    type Wide = Pair<Pair<Pair<Self>>>;
    type Narrow = Pair<Self>;

    call_with!("avx512f,avx512dq,avx512vl,fma");

    intrinsics! {
        doubles: mul_add(factor, term) = _mm512_fmadd_pd, sqrt() = _mm512_sqrt_pd,
            min(other) = _mm512_min_pd, max(other) = _mm512_max_pd;
        bits (_mm512_castpd_si512, _mm512_castsi512_pd): add_bits = _mm512_add_epi64,
            sub_bits = _mm512_sub_epi64, and_bits = _mm512_and_si512, or_bits = _mm512_or_si512,
            xor_bits = _mm512_xor_si512;
        shifts: shift_left = _mm512_sll_epi64, shift_right = _mm512_srl_epi64
    }

    inlined! {
        fn splat(value: f64) -> Self { Self(unsafe { _mm512_set1_pd(value) }) }
        // SAFETY (of both): the caller vouches for `LANES` numbers there, and they need no alignment.
        unsafe fn load(from: *const f64) -> Self { Self(_mm512_loadu_pd(from)) }
        unsafe fn store(self, to: *mut f64) { _mm512_storeu_pd(to, self.0) }
        fn below(self, other: Self) -> u8 { unsafe { _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0) } }
        fn equals(self, other: Self) -> u8 { unsafe { _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0) } }
        fn choose(mask: u8, yes: Self, no: Self) -> Self { Self(unsafe { _mm512_mask_blend_pd(mask, no.0, yes.0) }) }
        fn any(mask: u8) -> bool { mask != 0 }
        fn has_bits(self, bits: u64) -> bool {
            unsafe { _mm512_test_epi64_mask(_mm512_castpd_si512(self.0), _mm512_set1_epi64(bits as i64)) != 0 }
        }
    }

    #[inline(always)]
    fn exponentials(self) -> (Self, Self) {
        // x = k log 2 + r, where k is a multiple of 1/16.
        let x = exponent_in_range(self);
        let shifted = x.mul_add(Self::splat(LOG2_E), Self::splat(ROUNDER / 16.0));
        let k = shifted - Self::splat(ROUNDER / 16.0);
        let r = k.mul_add(Self::splat(-LN_2_LOW), k.mul_add(Self::splat(-LN_2_HIGH), x));
        let (power, error) = (shifted.look_up(&POWERS[0]), shifted.look_up(&POWERS[1]));
        let (tail, scale) = (polynomial(r, &EXP_SERIES), power.scaled(k));
        let fraction = (r * r).mul_add(tail, r + error);
        let exponential = fraction.mul_add(power, power).scaled(k);
        with_overflow(x, exponential, fraction.mul_add(scale, scale - Self::splat(1.0)))
    }

    #[inline(always)]
    fn logarithm(self, lost: Option<Self>) -> Self {
        // x = 2ᵏ × (j/20) × (1 + r).
        let mantissa = self.mantissa();
        let minus_k = mantissa.exponent() - self.exponent();
        let j = mantissa.mul_add(Self::splat(20.0), Self::splat(ROUNDER));
        let reciprocal = j.look_up(&RECIPROCALS[0]);
        let mut r = mantissa.mul_add(reciprocal, Self::splat(-1.0));
        if let Some(lost) = lost {
            // The bound changes nothing but the NaN that 0 and ∞ give.
            r = lost.scaled(minus_k).min(Self::splat(1.0)).mul_add(reciprocal, r);
        }
        let coarse = minus_k.mul_add(Self::splat(-LN_2), j.look_up(&RECIPROCALS[1]));
        coarse + (r * r).mul_add(polynomial(r, &LOG_SERIES), r)
    }
}
