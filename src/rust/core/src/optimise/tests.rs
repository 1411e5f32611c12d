//! The pieces on functions whose minima are known in closed form.

use super::chart::Chart;
use super::profile::{intervals, Profiler, Surface};
use super::trajectories::Trajectories;
use super::*;
use crate::graph::{Derivatives, Expr, Program};
use crate::math::jet::Jet;
use crate::runtime::Runtime;
use crate::Result;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::Arc;

const INF: f64 = f64::INFINITY;
const REAL: Dimension = Dimension {
    range: [-INF, INF],
    closed: [false; 2],
    scaling: Scaling::Scale,
    neutral: None,
    is_scattered: true,
};
const POSITIVE: Dimension = Dimension { range: [0.0, INF], scaling: Scaling::Shape, ..REAL };
const NON_NEGATIVE: Dimension = Dimension { closed: [true, false], ..POSITIVE };

/// A formula in two parameters, which counts its evaluations.
struct Formula(Program, AtomicUsize);

impl Objective for Formula {
    fn jet(&self, p: &[f64], _: &Runtime) -> Result<Jet> {
        self.1.fetch_add(1, Relaxed);
        let mut planes = [0.0; 6];
        self.0.map(&p.chunks(1).collect::<Vec<_>>(), &mut planes.chunks_mut(1).collect::<Vec<_>>());
        Ok(Jet::from_planes(2, |plane| planes[plane]))
    }
}

fn formula(dimensions: [Dimension; 2], value: impl for<'g> Fn(Expr<'g>, Expr<'g>) -> Expr<'g>) -> Formula {
    let program = Program::compile(2, |graph| {
        let [(u, x), (v, y)] = [0, 1].map(|i| match graph.input(i) {
            input if dimensions[i].is_positive() => input.by_logarithm(),
            input => (input, input),
        });
        Derivatives::new(graph, &[u, v]).weighted_jet(value(x, y), graph.constant(1.0))
    });
    Formula(program, AtomicUsize::new(0))
}

/// Units of 1. If `.0`, the second parameter follows the invariant y − x².
struct Plane(bool);

impl Geometry for Plane {
    fn observations(&self) -> f64 {
        1.0
    }

    fn unit(&self, _: usize, _: &[f64]) -> f64 {
        1.0
    }

    fn reparameterisation(&self) -> Reparameterisation {
        Reparameterisation { spread: None, centre: self.0.then_some(1), exact: usize::from(self.0) }
    }

    fn invariants(&self, p: &[f64]) -> Vec<f64> {
        vec![p[1] - p[0] * p[0]; 2]
    }

    fn invariant_jets(&self, _: usize, p: &[f64]) -> Vec<Jet> {
        let planes = [self.invariants(p)[1], -2.0 * p[0], 1.0, -2.0, 0.0, 0.0];
        vec![Jet::from_planes(2, |plane| planes[plane])]
    }

    fn meet_invariants(&self, values: &[f64], p: &mut [f64], _: &dyn Fn(&mut [f64])) {
        p[1] = values[0] + p[0] * p[0];
    }
}

impl Starts for Plane {
    fn plain(&self, _: &Space) -> Vec<f64> {
        vec![1.0, 1.0]
    }

    fn scattered(&self, _: &Space, count: usize) -> Vec<Vec<f64>> {
        (0..count).map(|i| vec![3.0 * (i as f64).cos(), 3.0 * (i as f64).sin()]).collect()
    }
}

impl Surface for Plane {
    fn is_singular(&self, _: &Solution) -> bool {
        false
    }

    fn search(&self, _: Space, _: bool, _: &Runtime) -> Result<Vec<Vec<f64>>> {
        Ok(Vec::new())
    }
}

fn with_task<T>(
    dimensions: [Dimension; 2],
    reparameterised: bool,
    value: impl for<'g> Fn(Expr<'g>, Expr<'g>) -> Expr<'g>,
    work: impl FnOnce(Task) -> Result<T>,
) -> (T, usize) {
    let (objective, space) =
        (formula(dimensions, value), Space::new(dimensions.to_vec(), Arc::new(Plane(reparameterised))));
    let result = work(Task { objective: &objective, space: &space, runtime: &Runtime::new(1) }).unwrap();
    (result, objective.1.into_inner())
}

fn square(x: Expr) -> Expr {
    x * x
}

fn rosenbrock<'g>(x: Expr<'g>, y: Expr<'g>) -> Expr<'g> {
    100.0 * square(y - x * x) + square(1.0 - x)
}

#[test]
fn a_chart_models_the_objective_to_second_order() {
    for (dimensions, reparameterised) in
        [([REAL; 2], true), ([POSITIVE, NON_NEGATIVE], false), ([REAL; 2], false)]
    {
        with_task(dimensions, reparameterised, rosenbrock, |task| {
            let p = vec![0.7, 0.2];
            let chart = Chart::new(task.space, p.clone(), task.jet(&p)?, reparameterised).unwrap();
            for step in [[1e-3, 0.0], [0.0, 1e-3], [1e-3, -1e-3]] {
                let gain = chart.jet.value - task.value(&chart.moved(task.space, &step))?;
                assert!((gain - chart.model.gain(&step)).abs() < 1e-8, "{step:?}");
            }
            Ok(())
        });
    }
}

#[test]
fn an_invariant_straightens_rosenbrocks_valley() {
    let [plain, reparameterised] = [false, true].map(|reparameterised| {
        with_task([REAL; 2], reparameterised, rosenbrock, |task| minimise(task, &[-1.2, 1.0], Budget::FULL))
    });
    for (solution, _) in [&plain, &reparameterised] {
        assert!(solution.converged && solution.parameters.iter().all(|x| (x - 1.0).abs() < 1e-8));
    }
    assert!(2 * reparameterised.1 < plain.1, "{} evaluations against {}", reparameterised.1, plain.1);
}

#[test]
fn a_run_stops_where_it_meets_an_earlier_one_and_nowhere_else() {
    // The minima are at x = ±1, and level with each other.
    let second_run = |from: f64| {
        let both = |task: Task| {
            let mut earlier = Trajectories::default();
            earlier.add(earlier.descend(task, &[3.0, 0.0], Budget::SHORT)?);
            earlier.descend(task, &[from, 0.0], Budget::SHORT)
        };
        with_task([REAL; 2], false, |x, y| square(x * x - 1.0) + square(y), both)
    };
    let [(near, fewer), (far, more)] = [3.0001, -3.0].map(second_run);
    assert!(near.end.converged && (near.end.parameters[0] - 1.0).abs() < 1e-8);
    assert!(far.end.converged && (far.end.parameters[0] + 1.0).abs() < 1e-8);
    assert_eq!(fewer, more / 2 + 1);
}

#[test]
fn the_radius_grows_on_a_long_way() {
    let (solution, evaluations) = with_task(
        [REAL; 2],
        false,
        |x, y| square(x - 100.0) + square(y),
        |task| minimise(task, &[0.0; 2], Budget::FULL),
    );
    assert!((solution.parameters[0] - 100.0).abs() < 1e-9 && evaluations < 12, "{evaluations} evaluations");
}

#[test]
fn a_closed_end_is_reached_exactly() {
    with_task(
        [NON_NEGATIVE, REAL],
        false,
        |x, y| square(x + 1.0) + square(y - x - 2.0),
        |task| {
            let solution = minimise(task, &[3.0, 0.0], Budget::FULL)?;
            assert!(solution.is_proper(task.space) && (solution.parameters[1] - 2.0).abs() < 1e-9);
            assert_eq!(closed_ends_reached(task.space, &solution.parameters), [(0, Trend::AtLower)]);
            Ok(())
        },
    );
}

#[test]
fn the_search_finds_all_four_minima_of_himmelblaus_function() {
    let (found, _) = with_task(
        [REAL; 2],
        false,
        |x, y| square(x * x + y - 11.0) + square(x + y * y - 7.0) + 1e-3 * x,
        |task| search(task, &Plane(false), 1),
    );
    let wanted = [[-3.779_310, -3.283_186], [-2.805_118, 3.131_312], [3.0, 2.0], [3.584_428, -1.848_126]];
    assert_eq!(found.0.len(), 4);
    for (solution, wanted) in found.solutions().zip(wanted) {
        assert!(solution.parameters.iter().zip(wanted).all(|(x, wanted)| (x - wanted).abs() < 1e-4));
    }
}

#[test]
fn a_limit_is_told_from_a_level_ridge() {
    let survey = |task: Task| {
        let solution = minimise(task, &[2.0, 3.0], Budget::FULL)?;
        assert!(!solution.is_proper(task.space));
        survey_ridge(task, &solution, &[], |_| vec![1.0; 2])
    };
    let (limit, _) = with_task([POSITIVE; 2], false, |x, y| 1.0 / x + square(x.ln() + y.ln()), survey);
    assert_eq!((limit.trends, limit.is_level), (vec![(0, Trend::Rises), (1, Trend::Falls)], false));
    let (level, _) = with_task([POSITIVE; 2], false, |x, y| square(x.ln() + y.ln()), survey);
    assert_eq!(level.trends, [(0, Trend::Undetermined), (1, Trend::Undetermined)]);
}

#[test]
fn compass_search_finds_a_kink() {
    with_task(
        [REAL; 2],
        false,
        |x, y| square(y - 3.0) - (x - 2.0).neg_abs(),
        |task| {
            let corner = compass_search(task, &Solution::at(vec![1.0; 2], task.jet(&[1.0; 2])?))?.unwrap();
            assert!((corner.parameters[0] - 2.0).abs() < 1e-10 && (corner.parameters[1] - 3.0).abs() < 1e-5);
            Ok(())
        },
    );
}

#[test]
fn the_profile_of_a_quadratic_gives_the_wald_interval() {
    // The covariance is the inverse of [[2, 1], [1, 1]], so the variances are 1 and 2.
    with_task(
        [REAL; 2],
        false,
        |x, y| x * x + x * y + 0.5 * y * y,
        |task| {
            let (estimate, errors) = (&[0.0; 2], &[f64::NAN; 2]);
            let surface = &Plane(false);
            let profiler = Profiler {
                task,
                surface,
                estimate,
                best: 0.0,
                errors,
                plain: estimate,
                global: true,
                cutoff: 2.0,
            };
            let ends = intervals(&profiler, &[0, 1], &[], false)?;
            for (k, wanted) in [-2.0, 2.0, -8.0_f64.sqrt(), 8.0_f64.sqrt()].into_iter().enumerate() {
                assert!(!ends[k].open && (ends[k].parameters[k / 2] - wanted).abs() < 1e-6, "{:?}", ends[k]);
            }
            Ok(())
        },
    );
}

#[test]
fn the_nearest_point_of_a_curve_has_lagranges_multiplier() {
    // On the circle x² + y² = c, the least squared distance from (3, 4) is (5 − √c)², with the slope 1 −
    // 5/√c.
    let distance = formula([REAL; 2], |x, y| (x - 3.0) * (x - 3.0) + (y - 4.0) * (y - 4.0));
    let (circle, runtime) = (formula([REAL; 2], |x, y| x * x + y * y), Runtime::new(1));
    let radius = |p: &[f64]| circle.jet(p, &runtime).unwrap();
    let space = Space::new(vec![REAL; 2], Arc::new(Plane(false)));
    let task = Task { objective: &distance, space: &space, runtime: &runtime };
    for start in [[2.0, 0.0], [0.0, 2.0], [-1.2, 1.6]] {
        let best = LevelSet::through(&radius, &start).minimise(task, Budget::REPLICATE).unwrap();
        assert!((best.value - 9.0).abs() < 2e-3, "{} from {start:?}", best.value);
        assert!((best.multiplier.unwrap() + 1.5).abs() < 0.02, "{:?} from {start:?}", best.multiplier);
    }
}

#[test]
fn a_level_set_is_followed_as_far_as_a_bound() {
    let dimensions = [NON_NEGATIVE, REAL];
    let distance = formula(dimensions, |x, y| (x + 3.0) * (x + 3.0) + y * y);
    let (line, runtime) = (formula(dimensions, |x, y| x + y), Runtime::new(1));
    let sum = |p: &[f64]| line.jet(p, &runtime).unwrap();
    let space = Space::new(dimensions.to_vec(), Arc::new(Plane(false)));
    let task = Task { objective: &distance, space: &space, runtime: &runtime };
    let best = LevelSet::through(&sum, &[2.0, -1.0]).minimise(task, Budget::REPLICATE).unwrap();
    assert_eq!(best.last.parameters[0], 0.0);
    assert!((best.value - 10.0).abs() < 2e-3, "{}", best.value);
}
