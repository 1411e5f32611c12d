//! The [vector functions](crate::math::vector::functions), compiled once rather than at each use.
//!
//! The incomplete beta and gamma functions call them dozens of times. Inlined, they double the time that the
//! whole package takes to compile.

use crate::math::vector::{functions, out_of_line, Vector};

macro_rules! compiled_once {
    ($($name:ident($($argument:ident),+) -> $result:ty;)*) => {$(
        #[doc = concat!("See [`functions::", stringify!($name), "`].")]
        #[inline(always)]
        pub fn $name<V: Vector>($($argument: V),+) -> $result {
            out_of_line!(V, functions::$name($($argument),+))
        }
    )*};
}

compiled_once! {
    exp_and_expm1(x) -> (V, V);
    log(x) -> V;
    log1p(x) -> V;
    log_complement(exponential, less_one) -> V;
}

/// eˣ.
#[inline(always)]
pub fn exp<V: Vector>(x: V) -> V {
    exp_and_expm1(x).0
}
