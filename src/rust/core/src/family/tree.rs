//! A family as a tree of parts.
//!
//! At the root is a baseline, which may itself combine whole families (a mixture, or competing risks). On it
//! stand generators, which transform the cdf, and transforms of x. The two kinds commute, so each has a list
//! of its own.

use super::baseline::{Baseline, Ends, Support};
use super::generator::Generator;
use super::inputs::{with_parameters, Varying};
use super::parameter::Parameter;
use super::part::Stage;
use super::point::Point;
use super::transform::Transform;
use crate::graph::{Expr, Graph, Program};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A family of distributions. Clones are cheap, and share the programs compiled so far.
#[derive(Clone)]
pub struct Family(Arc<Inner>);

struct Inner {
    parts: Parts,
    programs: Mutex<BTreeMap<(ProgramKey, Varying), Arc<Program>>>,
    /// Whether no member has mass at infinity, once that is known.
    is_proper: OnceLock<bool>,
    /// Families made from this one, kept so that their programs are compiled only once.
    derived: Mutex<BTreeMap<DerivedKey, Family>>,
}

/// What a family is made of. Generators and transforms run from the baseline outward.
#[derive(Clone)]
pub(super) struct Parts {
    pub parameters: Vec<Parameter>,
    pub baseline: Stage<dyn Baseline>,
    pub generators: Vec<Stage<dyn Generator>>,
    pub transforms: Vec<Stage<dyn Transform>>,
}

/// What a program computes, and which variant of that it is.
type ProgramKey = (&'static str, usize);

/// How a family was made from another: a name, and the address of a part that has none.
type DerivedKey = (&'static str, usize);

impl Family {
    pub(super) fn new(parts: Parts) -> Self {
        Self(Arc::new(Inner {
            parts,
            programs: Mutex::default(),
            is_proper: OnceLock::new(),
            derived: Mutex::default(),
        }))
    }

    /// The family that `change` makes of this one's parts. It is built once for each `key`.
    pub(super) fn derived(&self, key: DerivedKey, change: impl FnOnce(&mut Parts)) -> Self {
        let build = || {
            let mut parts = self.0.parts.clone();
            change(&mut parts);
            Self::new(parts)
        };
        self.0.derived.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(build).clone()
    }

    /// Whether both are clones of one family.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn baseline(&self) -> &Stage<dyn Baseline> {
        &self.0.parts.baseline
    }

    pub(super) fn generators(&self) -> &[Stage<dyn Generator>] {
        &self.0.parts.generators
    }

    pub(super) fn transforms(&self) -> &[Stage<dyn Transform>] {
        &self.0.parts.transforms
    }

    /// Its parameters, in the order that every method takes them.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parts.parameters
    }

    /// Whether `p` has a value in range for each parameter, and those values go together.
    pub fn accepts(&self, p: &[f64]) -> bool {
        p.len() == self.parameters().len()
            && self.parameters().iter().zip(p).all(|(parameter, &p)| parameter.range.contains(p))
            && self
                .baseline()
                .part
                .combination()
                .is_none_or(|combination| combination.accepts(&self.baseline().values(p)))
    }

    /// Whether its formulas are known and have derivatives everywhere. A baseline of R functions is known
    /// only by its values: it may have kinks, and its far tails may be rough or missing.
    pub fn is_smooth(&self) -> bool {
        self.baseline().part.is_smooth()
    }

    /// Whether its density may have a kink or a jump that can come to lie on an observation.
    pub fn has_corners(&self) -> bool {
        self.baseline().part.has_corners() || self.generators().iter().any(|stage| stage.part.has_corners())
    }

    /// Whether it may be used on any thread, and after the call that made it. A baseline of R functions must
    /// stay on R's thread.
    pub fn is_thread_safe(&self) -> bool {
        self.baseline().part.is_thread_safe()
    }

    /// Whether its baseline and generators are all the table's. Those close the range of a parameter that can
    /// vanish, where a user's part may leave it open.
    pub fn is_built_in(&self) -> bool {
        self.baseline().is_built_in() && self.generators().iter().all(Stage::is_built_in)
    }

    /// The ends of the interval that holds the support of every member.
    pub fn domain(&self) -> [f64; 2] {
        self.transforms().iter().fold(self.baseline().part.domain(), |ends, stage| stage.part.domain(ends))
    }

    /// Whether any member can take negative values.
    pub fn support(&self) -> Support {
        Support::of(self.domain())
    }

    /// The ends of the support of the member with these parameters.
    pub fn support_at(&self, p: &[f64]) -> [f64; 2] {
        self.baseline().part.support_at(&self.baseline().values(p)).map(|end| self.outward(end, p))
    }

    /// Whether [`support_at`](Self::support_at) can differ from [`domain`](Self::domain).
    pub fn has_moving_support(&self) -> bool {
        self.baseline().part.has_moving_support() || self.domain() != self.baseline().part.domain()
    }

    /// Whether its baseline's own formula gives an end of the support in terms of the parameters.
    pub fn has_typed_ends(&self) -> bool {
        self.baseline().part.has_moving_support() && self.baseline().part.combination().is_none()
    }

    /// The positions of the parameters that are themselves the lower and the upper end of the support.
    pub fn end_parameters(&self) -> [Option<usize>; 2] {
        self.baseline().part.end_parameters().map(|slot| self.place_parameter(slot?))
    }

    /// The positions of those that are places where the pieces of its baseline meet.
    pub fn break_parameters(&self) -> Vec<usize> {
        self.baseline()
            .part
            .break_parameters()
            .into_iter()
            .filter_map(|slot| self.place_parameter(slot))
            .collect()
    }

    /// The position of a parameter that is a value of the baseline's x, if that x is the family's too.
    fn place_parameter(&self, slot: usize) -> Option<usize> {
        self.baseline().slots[slot].position().filter(|_| self.transforms().is_empty())
    }

    /// The family's x for the baseline's.
    pub(super) fn outward(&self, x: f64, p: &[f64]) -> f64 {
        self.transforms().iter().fold(x, |x, stage| stage.part.line(&stage.values(p)).at(x))
    }

    /// The baseline's x for the family's.
    pub(super) fn inward(&self, x: f64, p: &[f64]) -> f64 {
        self.transforms().iter().rev().fold(x, |x, stage| stage.part.line(&stage.values(p)).solve(x))
    }

    /// The formula of [`inward`](Self::inward), and the log of its derivative.
    pub(super) fn baseline_point<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> (Expr<'g>, Expr<'g>) {
        self.transforms().iter().rev().fold((x, x.constant(0.0)), |(x, log_jacobian), stage| {
            let (inner, log_slope) = stage.part.undo(x, &stage.expressions(p));
            (inner, log_jacobian + log_slope)
        })
    }

    /// The formulas of the distribution at a point strictly inside its [`Support`]. On an end of the
    /// baseline's domain, the density is that [just inside](Ends::just_inside).
    pub fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (floor, [lower, upper]) = (self.support().lower(), self.baseline().part.domain());
        let (inner, log_jacobian) = self.baseline_point(x, p);
        let [first, last] = Ends::just_inside([lower, upper], self.is_smooth());
        let ends = [(lower > floor, lower, first), (upper < f64::INFINITY, upper, last)];
        let moved = ends.into_iter().filter(|end| end.0).fold(inner, |moved, (_, end, inside)| {
            (inner - end).abs().if_rarely_below(f64::from_bits(1), inside, moved)
        });
        let moving = self.baseline().part.moving_ends(&self.baseline().expressions(p));
        let moved = moving.into_iter().zip([1.0, -1.0]).fold(moved, |moved, (end, inward)| {
            let inside = inner + inward * Ends::step_inside(inner);
            end.map_or(moved, |end| (inner - end).abs().if_rarely_below(f64::from_bits(1), inside, moved))
        });
        let point = self.at_baseline_point(moved, log_jacobian, p);
        self.cut_to_domain(floor, inner, point, p)
            .with_log_pdf(self.cut_to_domain(floor, moved, point, p).log_pdf)
    }

    /// The formulas at any finite point above `floor`, with no density on the ends of the baseline's domain.
    pub(super) fn at_above<'g>(&self, floor: f64, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (inner, log_jacobian) = self.baseline_point(x, p);
        self.cut_to_domain(floor, inner, self.at_baseline_point(inner, log_jacobian, p), p)
    }

    /// The family's formulas, where the baseline's x is `inner`.
    fn at_baseline_point<'g>(&self, inner: Expr<'g>, log_jacobian: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let start = self.baseline().part.at(inner, &self.baseline().expressions(p));
        self.generated(start, p).with_jacobian(log_jacobian)
    }

    /// `point`, unless the baseline's x is on or beyond an end of its support that moves, or lies above
    /// `floor`.
    fn cut_to_domain<'g>(
        &self,
        floor: f64,
        inner: Expr<'g>,
        mut point: Point<'g>,
        p: &[Expr<'g>],
    ) -> Point<'g> {
        let (baseline, before) = (self.baseline(), Point::before_support(inner));
        let ([lower, upper], moving) =
            (baseline.part.domain(), baseline.part.moving_ends(&baseline.expressions(p)));
        if let Some(lower) = moving[0].or((lower > floor).then(|| inner.constant(lower))) {
            point = point.unless_at_most(inner - lower, 0.0, before);
        }
        if let Some(upper) = moving[1].or((upper < f64::INFINITY).then(|| inner.constant(upper))) {
            let past = self.at_infinity(inner.graph(), p).map_or(before.mirrored(), Point::without_density);
            point = point.unless_at_most(upper - inner, 0.0, past);
        }
        point
    }

    /// What the generators make of the baseline's point.
    pub(super) fn generated<'g>(&self, start: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        self.generators().iter().fold(start, |point, stage| stage.part.apply(point, &stage.expressions(p)))
    }

    /// The level at which the cdf ends, unless that is 1 for every member.
    pub fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let start = self.baseline().part.at_infinity(graph, &self.baseline().expressions(p));
        self.generators().iter().fold(start, |level, stage| match level {
            Some(level) => Some(stage.part.apply(level, &stage.expressions(p))),
            None => stage.part.at_infinity(graph, &stage.expressions(p)),
        })
    }

    /// The logit of the level at which the cdf ends: ∞ for a proper distribution.
    pub fn last_logit(&self, p: &[f64]) -> f64 {
        if !self.may_never_fail() {
            return f64::INFINITY;
        }
        let program = self.program(("last logit", 0), 1, |graph, p| {
            vec![self.at_infinity(graph, p).map_or(graph.constant(f64::INFINITY), |end| end.logit)]
        });
        let mut logit = [0.0];
        program.map(&with_parameters(&[&[0.0]], p), &mut [&mut logit]);
        logit[0]
    }

    /// Whether any member can have mass at infinity.
    pub fn may_never_fail(&self) -> bool {
        !*self.0.is_proper.get_or_init(|| {
            let graph = Graph::new(false);
            let p = graph.inputs(0..self.parameters().len());
            self.at_infinity(&graph, &p).is_none()
        })
    }

    /// The probability of never failing.
    pub fn mass_at_infinity(&self, p: &[f64]) -> f64 {
        (1.0 + self.last_logit(p).exp()).recip()
    }

    /// How the distribution behaves at the ends of its support.
    pub fn ends(&self, p: &[f64]) -> Ends {
        let start = self.baseline().part.ends(&self.baseline().values(p));
        let ends =
            self.generators().iter().fold(start, |ends, stage| stage.part.ends(ends, &stage.values(p)));
        let ends =
            self.transforms().iter().fold(ends, |ends, stage| stage.part.line(&stage.values(p)).ends(ends));
        let last_hazard = if self.last_logit(p) < f64::INFINITY { 0.0 } else { ends.last_hazard };
        self.with_limits_read(Ends { last_hazard, ..ends }, p)
    }

    /// The parameters of the same distribution moved toward 0, and by how much it was moved. Integrals over
    /// that one keep the digits of a narrow peak, or of a pole at a threshold.
    pub fn without_location(&self, p: &[f64]) -> (Vec<f64>, f64) {
        let mut moved = p.to_vec();
        // Under a transform that scales x, the baseline's location does more than add to it.
        let only_shifts = self.transforms().iter().all(|stage| stage.part.threshold().is_some());
        let position = self
            .baseline()
            .part
            .location()
            .filter(|_| only_shifts)
            .and_then(|slot| self.baseline().slots[slot].position());
        let location = self.outward(position.map_or(0.0, |i| std::mem::take(&mut moved[i])), p);
        self.thresholds().into_iter().for_each(|i| moved[i] = 0.0);
        (moved, location)
    }

    /// The positions of the parameters that shift the whole distribution from outside its baseline.
    pub fn thresholds(&self) -> Vec<usize> {
        let position = |stage: &Stage<dyn Transform>| stage.slots[stage.part.threshold()?].position();
        self.transforms().iter().filter_map(position).collect()
    }

    /// Whether a spike on an observation passes every maximum of the likelihood, for any data. The best
    /// proper maximum is then the estimate as a matter of course.
    pub fn always_has_spikes(&self) -> bool {
        if self.causes() > 0 {
            return self.component_spans().iter().any(|(cause, _)| cause.always_has_spikes());
        }
        self.baseline().part.combination().is_some() || !self.thresholds().is_empty() || self.has_typed_ends()
    }

    /// The program filed under `key`, compiled from `build` the first time. Its inputs are `leading`
    /// columns and then the parameters, whose expressions `build` is given.
    pub fn program(
        &self,
        key: ProgramKey,
        leading: usize,
        build: impl for<'g> Fn(&'g Graph, &[Expr<'g>]) -> Vec<Expr<'g>>,
    ) -> Arc<Program> {
        self.program_with(key, leading, Varying::NONE, build)
    }

    /// As [`program`](Self::program), with parameters that vary from point to point. What depends only on
    /// the others is still computed once.
    pub fn program_with(
        &self,
        key: ProgramKey,
        leading: usize,
        varying: Varying,
        build: impl for<'g> Fn(&'g Graph, &[Expr<'g>]) -> Vec<Expr<'g>>,
    ) -> Arc<Program> {
        let inputs = leading..leading + self.parameters().len();
        let compile = || {
            let is_column = |input: usize| input < leading || varying.includes(input - leading);
            Arc::new(Program::compile_varying(is_column, |graph| build(graph, &graph.inputs(inputs.clone()))))
        };
        let mut programs = self.0.programs.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(programs.entry((key, varying)).or_insert_with(compile))
    }

    /// The [variables](Parameter::variable) to differentiate by, and the parameters as functions of them.
    pub fn variables<'g>(&self, inputs: &[Expr<'g>]) -> (Vec<Expr<'g>>, Vec<Expr<'g>>) {
        self.parameters().iter().zip(inputs).map(|(parameter, &input)| parameter.variable(input)).unzip()
    }
}
