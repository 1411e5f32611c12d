//! The adapter to argmin's trust-region method. No other file knows of argmin.
//!
//! argmin decides whether to accept a step and how to change the radius. It assumes one vector space, but
//! here every accepted step ends in a new [`Chart`], and the next is measured from that chart's origin. So
//! the "parameter" that argmin holds is only the latest [`Move`], and the adapter relies on three things that
//! `TrustRegion::next_iter` does. They are not documented, which is why `Cargo.toml` pins the version; the
//! tests of this module fail if one changes.
//!
//! 1. It forms the trial point as `step.add(&param)`. Our `add` returns the step, as the old move ended at
//!    the present origin.
//! 2. It widens the radius only if the step's norm equals it to rounding error. Our subproblem stops within a
//!    tolerance of the radius, so `l2_norm` reports the radius for a step that the radius limited.
//! 3. It asks for a gradient only once it has accepted a step, which is our signal to change charts.

use super::chart::Chart;
use super::task::Task;
use super::tuning::{EXPONENTIAL_SURPLUS, EXTRAPOLATION, FIRST_RADIUS, MAX_RADIUS};
use crate::math::jet::Jet;
use crate::math::matrix::{dot, norm, Short};
use crate::{Error, Result};
use argmin::core::{self as solve, IterState, Solver, State, TerminationReason, TerminationStatus, KV};
use argmin::solver::trustregion::{TrustRegion, TrustRegionRadius};
use argmin_math::{ArgminAdd, ArgminDot, ArgminL2Norm};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Tries steps from `chart`, in charts that are `reparameterised` or plain, for as long as `goes_on` says.
pub(super) fn take_steps(
    task: Task,
    chart: Rc<Chart>,
    reparameterised: bool,
    mut goes_on: impl FnMut(&Chart) -> bool,
) -> Result<Rc<Chart>> {
    let adapter = Adapter { task, reparameterised, here: RefCell::new(chart), trial: Cell::default() };
    let mut problem = solve::Problem::new(&adapter);
    let mut solver =
        TrustRegion::new(ExactStep { radius: FIRST_RADIUS }).with_max_radius(MAX_RADIUS).map_err(recover)?;
    let start = IterState::new().param(Move::default()).cost(adapter.chart().jet.value);
    let mut state = solver.init(&mut problem, start).map_err(recover)?.0;
    while goes_on(&adapter.chart()) {
        task.runtime.check()?;
        state = solver.next_iter(&mut problem, state).map_err(recover)?.0;
    }
    Ok(adapter.chart())
}

/// Our own error back out of argmin's.
fn recover(error: solve::Error) -> Error {
    error.downcast().unwrap_or_else(|other| Error::invalid(format!("the optimiser failed: {other}")))
}

/// The objective as argmin sees it: a function of a move from the present chart's origin.
struct Adapter<'a> {
    task: Task<'a>,
    reparameterised: bool,
    here: RefCell<Rc<Chart>>,
    /// The chart at the end of the move that was costed last.
    trial: Cell<Option<Rc<Chart>>>,
}

/// A step in a chart's coordinates.
#[derive(Clone, Default)]
struct Move {
    step: Short<f64>,
    /// Exactly the radius if that limited it. It is never far below, since argmin cuts the radius to a
    /// quarter of the length of a rejected step.
    length: f64,
}

/// A chart's gradient or Hessian.
#[derive(Clone)]
struct Derivative(Rc<Chart>);

/// The solver of the trust region's subproblem.
#[derive(Clone)]
struct ExactStep {
    radius: f64,
}

type Progress = IterState<Move, Derivative, (), Derivative, (), f64>;

impl Adapter<'_> {
    fn chart(&self) -> Rc<Chart> {
        Rc::clone(&self.here.borrow())
    }
}

impl solve::CostFunction for &Adapter<'_> {
    type Param = Move;
    type Output = f64;

    fn cost(&self, to: &Move) -> std::result::Result<f64, solve::Error> {
        let Task { objective, space, runtime } = self.task;
        let here = self.chart();
        let mut p = here.moved(space, &to.step);
        let mut jet = objective.jet(&p, runtime)?;
        let (gain, noise) = (here.model.gain(&to.step), here.noise(space));
        let surplus = (here.jet.value - jet.value) / gain - 1.0;
        if EXPONENTIAL_SURPLUS.contains(&surplus) && here.model.newton.as_ref() == Some(&to.step) {
            let longer: Short<f64> = to.step.iter().map(|delta| EXTRAPOLATION * delta).collect();
            let further = here.moved(space, &longer);
            let there = objective.jet(&further, runtime)?;
            if there.value < jet.value {
                (p, jet) = (further, there);
            }
        }
        // A step that only closes a tiny gap to a bound must not be judged by rounding error.
        let too_small_to_judge = gain < noise && jet.value < here.jet.value + noise;
        let value = if too_small_to_judge { here.jet.value - gain } else { jet.value };
        let trial = (value <= here.jet.value)
            .then(|| Chart::new(space, p, Jet { value, ..jet }, self.reparameterised).map(Rc::new))
            .flatten();
        let cost = if trial.is_some() { value } else { f64::INFINITY };
        self.trial.set(trial);
        Ok(cost)
    }
}

impl solve::Gradient for &Adapter<'_> {
    type Param = Move;
    type Gradient = Derivative;

    /// argmin asks for it once it has accepted the move.
    fn gradient(&self, _: &Move) -> std::result::Result<Derivative, solve::Error> {
        if let Some(chart) = self.trial.take() {
            self.here.replace(chart);
        }
        Ok(Derivative(self.chart()))
    }
}

impl solve::Hessian for &Adapter<'_> {
    type Param = Move;
    type Hessian = Derivative;

    fn hessian(&self, _: &Move) -> std::result::Result<Derivative, solve::Error> {
        Ok(Derivative(self.chart()))
    }
}

impl Solver<&Adapter<'_>, Progress> for ExactStep {
    const NAME: &'static str = "exact step";

    fn next_iter(
        &mut self,
        _: &mut solve::Problem<&Adapter<'_>>,
        state: Progress,
    ) -> std::result::Result<(Progress, Option<KV>), solve::Error> {
        let (step, on_radius) =
            state.hessian.as_ref().map(|at| at.0.model.step(self.radius)).unwrap_or_default();
        let length = if on_radius { self.radius } else { norm(&step).max(1e-3 * self.radius) };
        Ok((state.param(Move { step, length }), None))
    }

    fn terminate(&mut self, state: &Progress) -> TerminationStatus {
        match state.get_iter() {
            0 => TerminationStatus::NotTerminated,
            _ => TerminationStatus::Terminated(TerminationReason::SolverConverged),
        }
    }
}

impl TrustRegionRadius<f64> for ExactStep {
    fn set_radius(&mut self, radius: f64) {
        self.radius = radius;
    }
}

impl ArgminAdd<Move, Move> for Move {
    /// Not a sum: see the first point above.
    fn add(&self, _: &Move) -> Move {
        self.clone()
    }
}

impl ArgminL2Norm<f64> for Move {
    /// See the second point above.
    fn l2_norm(&self) -> f64 {
        self.length
    }
}

impl ArgminDot<Move, f64> for Move {
    fn dot(&self, other: &Move) -> f64 {
        dot(&self.step, &other.step)
    }
}

impl ArgminDot<Derivative, f64> for Move {
    fn dot(&self, gradient: &Derivative) -> f64 {
        dot(&self.step, &gradient.0.model.gradient)
    }
}

impl ArgminDot<Move, Move> for Derivative {
    fn dot(&self, to: &Move) -> Move {
        Move { step: self.0.model.hessian.times(&to.step), length: f64::NAN }
    }
}
