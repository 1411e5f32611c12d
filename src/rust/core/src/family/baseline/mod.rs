//! The distributions that chains of generators start from. One file each.

// Every file in this folder is a module: see build.rs.
include!(concat!(env!("OUT_DIR"), "/baseline.rs"));
declare_parts!();

pub use custom::Custom;
pub use spline::SplineScale;

use super::about::About;
use super::parameter::Parameter;
use super::point::Point;
use crate::graph::{Expr, Graph};
use crate::math::elementary::log1pexp;
use crate::math::special::LogitCdf;

/// Where a distribution lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    /// From 0 to ∞.
    Positive,
    /// The whole line.
    Real,
}

impl Support {
    /// The narrower of the two that holds the interval with these ends.
    pub fn of([lower, _]: [f64; 2]) -> Self {
        if lower >= 0.0 {
            Self::Positive
        } else {
            Self::Real
        }
    }

    /// The lower end.
    pub fn lower(self) -> f64 {
        match self {
            Self::Positive => 0.0,
            Self::Real => f64::NEG_INFINITY,
        }
    }
}

/// How a distribution behaves at the ends of its support, where formulas give 0 × ∞. A generator that cannot
/// tell the factor or the last hazard from those beneath it gives NaN, and it is then read off the formulas.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    /// At a distance x above a finite lower end, the cdf is x^power times a factor.
    pub power: f64,
    /// The log of that factor.
    pub log_factor: f64,
    /// The limit of the hazard at ∞.
    pub last_hazard: f64,
}

/// A point that a cdf should pass through.
#[derive(Clone, Copy, Debug)]
pub struct CdfPoint {
    /// Where.
    pub x: f64,
    /// The logit of the cdf there.
    pub logit: f64,
}

impl CdfPoint {
    /// The log of the cumulative hazard.
    pub fn log_log(self) -> f64 {
        log_log(self.logit)
    }

    /// The survival function.
    pub fn survival(self) -> f64 {
        (1.0 + self.logit.exp()).recip()
    }

    /// The s at which `cdf` has the point's level.
    fn score(self, cdf: &dyn LogitCdf, shapes: &[&[f64]]) -> f64 {
        let mut s = [0.0];
        cdf.inverse(&[self.logit], shapes, &mut s);
        s[0]
    }
}

fn log_log(logit: f64) -> f64 {
    if logit < -super::point::NEGLIGIBLE {
        logit
    } else {
        log1pexp(logit).ln()
    }
}

/// The slope of `level` against log x between two points.
fn slope_in_logs([low, high]: [CdfPoint; 2], level: impl Fn(CdfPoint) -> f64) -> f64 {
    (level(high) - level(low)) / (high.x / low.x).ln()
}

/// The parameters that put a cdf through given points.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    /// The position of the one that sets its spread.
    pub spread: Option<usize>,
    /// The position of the one that shifts or scales it.
    pub centre: Option<usize>,
    /// How many points it meets exactly, rather than roughly.
    pub exact: usize,
}

impl Placement {
    fn centre(centre: usize) -> Self {
        Self { centre: Some(centre), ..Self::default() }
    }

    fn both(spread: usize, centre: usize) -> Self {
        Self { spread: Some(spread), ..Self::centre(centre) }
    }

    fn exact(self, exact: usize) -> Self {
        Self { exact, ..self }
    }
}

/// A distribution given by formulas. In every method `p` holds its parameters, in order.
pub trait Baseline: Send + Sync {
    /// Its name, parameters, special cases and help. A part made at run time has none, and gives
    /// [`parameters`](Self::parameters) instead.
    fn about(&self) -> About {
        About::default()
    }

    /// Its parameters.
    fn parameters(&self) -> Vec<Parameter> {
        self.about().into_parameters()
    }

    /// The ends of the interval on which its formulas hold.
    fn domain(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    /// The ends of the support of the member with these parameters.
    fn support_at(&self, _p: &[f64]) -> [f64; 2] {
        self.domain()
    }

    /// Whether those can differ from the ends of the domain.
    fn has_moving_support(&self) -> bool {
        false
    }

    /// The formulas of those ends that move, if [`at`](Self::at) does not hold beyond them.
    fn moving_ends<'g>(&self, _p: &[Expr<'g>]) -> [Option<Expr<'g>>; 2] {
        [None; 2]
    }

    /// The positions of the parameters that are themselves the lower and the upper end of the support.
    fn end_parameters(&self) -> [Option<usize>; 2] {
        [None; 2]
    }

    /// The positions of the parameters that are themselves places where its pieces meet.
    fn break_parameters(&self) -> Vec<usize> {
        Vec::new()
    }

    /// The distribution at a point strictly inside the domain.
    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g>;

    /// The point at which the cdf has this level. Without a formula, it is found numerically.
    fn inverse<'g>(&self, _level: Point<'g>, _p: &[Expr<'g>]) -> Option<Expr<'g>> {
        None
    }

    /// Its behaviour at the ends of the support.
    fn ends(&self, p: &[f64]) -> Ends;

    /// What [`spread`](Self::spread) and [`centre`](Self::centre) set. A fit scatters its starts over
    /// the other parameters.
    fn placement(&self) -> Placement;

    /// Sets the spread so that, once centred, the cdf passes through or near both points.
    fn spread(&self, _points: [CdfPoint; 2], _p: &mut [f64]) {}

    /// Shifts or scales the distribution so that the cdf passes through or near the point.
    fn centre(&self, point: CdfPoint, p: &mut [f64]);

    /// Moves a cdf that passes near one or two points toward them. It stands in for [`spread`](Self::spread)
    /// and [`centre`](Self::centre) where levels are costly, as they [are integrated](Self::is_integrated).
    fn correct(&self, _points: &[CdfPoint], _p: &mut [f64]) {}

    /// The positions of all the parameters that [`spread`](Self::spread) and [`centre`](Self::centre) set.
    fn placed_parameters(&self) -> Vec<usize> {
        let Placement { spread, centre, .. } = self.placement();
        spread.into_iter().chain(centre).collect()
    }

    /// Further starts, for a cdf that passes through `rough_cdf` (two or more rising points). `p` is an
    /// ordinary start.
    fn starts(&self, _rough_cdf: &[CdfPoint], _p: &[f64]) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// The position of its parameter that does nothing but add to x.
    fn location(&self) -> Option<usize> {
        None
    }

    /// The level at which its cdf ends, unless that is always 1.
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

    /// Whether its formulas are known, and have derivatives everywhere.
    fn is_smooth(&self) -> bool {
        true
    }

    /// Whether its tails are found by quadrature.
    fn is_integrated(&self) -> bool {
        false
    }

    /// Whether its density may have a kink or a jump that moves with the parameters.
    fn has_corners(&self) -> bool {
        !self.is_smooth()
    }

    /// Whether it may be used on any thread, and after the call that made it. One that calls back into its
    /// caller may not.
    fn is_thread_safe(&self) -> bool {
        true
    }

    /// The families that it combines, if it is made of others.
    fn combination(&self) -> Option<&dyn Combined> {
        None
    }
}

/// What a baseline that is made of whole families has to say beyond what any baseline does.
pub trait Combined {
    /// Whether parameters that are each in range also go together.
    fn accepts(&self, p: &[f64]) -> bool;

    /// Relabels components of one family so that their medians rise.
    fn order_components(&self, p: &mut [f64]);

    /// For code that must know the components themselves.
    fn as_any(&self) -> &dyn std::any::Any;
}
