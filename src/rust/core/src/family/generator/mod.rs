//! Transforms of a cdf G into a cdf F. One file each; compositions of them are rows of the table.

// Every file in this folder is a module: see build.rs.
include!(concat!(env!("OUT_DIR"), "/generator.rs"));
declare_parts!();

use super::about::About;
use super::baseline::Ends;
use super::parameter::Parameter;
use super::point::Point;
use crate::graph::{Expr, Graph};

/// How a generator acts far out, if it raises each tail to a power.
#[derive(Clone, Copy, Debug)]
pub struct Powers {
    /// Where G is small, F is G^lower times a factor.
    pub lower: f64,
    /// The log of that factor.
    pub log_factor: f64,
    /// Where 1 − G is small, 1 − F is proportional to (1 − G)^upper.
    pub upper: f64,
}

impl Powers {
    /// The ends of F, given those of G.
    pub fn of(self, inner: Ends) -> Ends {
        Ends {
            power: inner.power * self.lower,
            log_factor: inner.log_factor * self.lower + self.log_factor,
            last_hazard: inner.last_hazard * self.upper,
        }
    }
}

/// A second choice of a generator's one parameter, and of the one parameter of the generator beneath it, that
/// gives the same distribution.
#[derive(Clone, Copy)]
pub struct Mirror {
    /// The value of the generator's parameter that is its own image.
    pub pivot: f64,
    /// The second choice of both, given the first.
    pub image: fn([f64; 2]) -> [f64; 2],
}

/// A transform of a cdf. In every method `p` holds its parameters, in order.
pub trait Generator: Send + Sync {
    /// Its name, parameters, special cases and help. A part made at run time has none, and gives
    /// [`parameters`](Self::parameters) instead.
    fn about(&self) -> About {
        About::default()
    }

    /// Its parameters.
    fn parameters(&self) -> Vec<Parameter> {
        self.about().into_parameters()
    }

    /// F at a point, given G there.
    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g>;

    /// G at a level of F. Without a formula, it is found numerically.
    fn undo<'g>(&self, _f: Point<'g>, _p: &[Expr<'g>]) -> Option<Point<'g>> {
        None
    }

    /// The behaviour of F at the ends of the support, given that of G. [`Powers`] serves most generators.
    fn ends(&self, inner: Ends, p: &[f64]) -> Ends;

    /// The level of F where G is 1, unless that is always 1.
    fn at_infinity<'g>(&self, _graph: &'g Graph, _p: &[Expr<'g>]) -> Option<Point<'g>> {
        None
    }

    /// Why it is no distribution at parameters that are in range, if it is none. Only a typed formula can be.
    fn fault(&self, _p: &[f64]) -> Option<String> {
        None
    }

    /// Whether a quick test gives cause to look for a fault at these parameters.
    fn is_suspect(&self, _p: &[f64]) -> bool {
        false
    }

    /// Whether its slope may have a kink or a jump.
    fn has_corners(&self) -> bool {
        false
    }

    /// The position of its parameter that is the share who never fail.
    fn cure_fraction(&self) -> Option<usize> {
        None
    }

    /// Whether it is a frailty that groups of cases share.
    fn is_shared(&self) -> bool {
        false
    }

    /// Its symmetry with the generator beneath.
    fn mirror(&self) -> Option<Mirror> {
        None
    }
}
