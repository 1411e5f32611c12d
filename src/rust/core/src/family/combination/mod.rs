//! Baselines made of whole families: finite mixtures, and competing risks.

mod causes;
mod components;
mod formulas;
mod starts;

use super::baseline::{Baseline, CdfPoint, Combined, Ends, Placement};
use super::compose::declare_all;
use super::inputs::with_parameters;
use super::parameter::{Parameter, Range, Role};
use super::point::Point;
use super::quantile::Level;
use super::recent::Recent;
use super::tree::Family;
use crate::graph::{Expr, Graph};
use crate::math::matrix::Short;
use crate::{Error, Result};
use components::Combination;
pub use components::Combining;
use std::sync::Arc;

impl Family {
    /// The mixture, or the least, of two or more families. Their parameters come in order, each with its
    /// component's number after its name. A mixture then has the weights of all its components but the last.
    pub fn combined(combining: Combining, components: Vec<Self>) -> Result<Self> {
        static RECENT: Recent<(Combining, Vec<Family>)> = Recent::new();
        if components.len() < 2 {
            return Err(Error::invalid("two or more families are needed to combine"));
        }
        let is_wanted = |(known, families): &(Combining, Vec<Family>)| {
            *known == combining
                && families.len() == components.len()
                && families.iter().zip(&components).all(|(known, wanted)| known.is_same(wanted))
        };
        Ok(RECENT.get(is_wanted, || {
            let combination = Combination::new(combining, components.clone());
            ((combining, components.clone()), Self::from_baseline(Arc::new(combination)))
        }))
    }

    fn as_combination(&self) -> Option<&Combination> {
        self.baseline().part.combination()?.as_any().downcast_ref()
    }

    /// How its baseline combines families, and which, if it does.
    pub fn components(&self) -> Option<(Combining, &[Self])> {
        let combination = self.as_combination()?;
        Some((combination.combining, &combination.families))
    }

    /// Each of those families, with the positions of its parameters. There is none if it combines none.
    pub fn component_spans(&self) -> Short<(&Self, std::ops::Range<usize>)> {
        self.as_combination().into_iter().flat_map(Combination::spans).collect()
    }

    /// Each of them with any effect of covariates, and with its own part of `p`.
    pub(super) fn component_members<'a>(
        &'a self,
        p: &'a [f64],
    ) -> impl Iterator<Item = (&'a Self, Short<f64>)> {
        self.as_combination().into_iter().flat_map(|combination| combination.each(p))
    }

    /// The weight, the family and the parameters of each component, if this is a mixture with nothing on it.
    pub fn mixed(&self, p: &[f64]) -> Option<Vec<(f64, &Self, Vec<f64>)>> {
        let combination = self.as_combination()?;
        let is_bare = self.generators().is_empty() && self.transforms().is_empty();
        let member =
            |(weight, (family, span)): (f64, (_, std::ops::Range<usize>))| (weight, family, p[span].to_vec());
        (is_bare && combination.combining == Combining::Mixture)
            .then(|| combination.weights(p).into_iter().zip(combination.spans()).map(member).collect())
    }
}

impl Baseline for Combination {
    fn parameters(&self) -> Vec<Parameter> {
        let mut all = Vec::new();
        for (family, number) in self.families.iter().zip(1..) {
            let numbered = |parameter: &Parameter| Parameter {
                name: format!("{}{number}", parameter.name).into(),
                ..parameter.clone()
            };
            declare_all(&mut all, family.parameters().iter().map(numbered).collect());
        }
        let weight = |number| Parameter {
            name: format!("weight{number}").into(),
            start: Some(1.0 / self.families.len() as f64),
            ..Parameter::new("weight", Range::open(0.0, 1.0), Role::Shape, None)
        };
        if self.combining == Combining::Mixture {
            declare_all(&mut all, (1..self.families.len()).map(weight).collect());
        }
        declare_all(&mut all, self.affected.iter().map(|_| Parameter::linear_predictor()).collect());
        all
    }

    fn domain(&self) -> [f64; 2] {
        [
            self.families.iter().map(|family| family.domain()[0]).fold(f64::INFINITY, f64::min),
            self.upper_end(self.families.iter().map(|family| family.domain()[1])),
        ]
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let floor = self.domain()[0];
        let points: Vec<Point> = self.each(p).map(|(family, p)| family.at_above(floor, x, &p)).collect();
        self.combine(&points, p)
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let ends: Vec<Option<Point>> =
            self.each(p).map(|(family, p)| family.at_infinity(graph, &p)).collect();
        let can_last = match self.combining {
            Combining::Mixture => ends.iter().any(Option::is_some),
            Combining::Least | Combining::Causes => ends.iter().all(Option::is_some),
        };
        let certain = || Point::before_support(graph.constant(0.0)).mirrored();
        can_last.then(|| {
            self.combine(&ends.into_iter().map(|end| end.unwrap_or_else(certain)).collect::<Vec<_>>(), p)
        })
    }

    /// At the lower end the components that start first, with the least power, are all that count.
    fn ends(&self, p: &[f64]) -> Ends {
        let (start, weights) = (self.support_at(p)[0], self.weights(p));
        let all: Vec<(f64, Ends)> =
            self.each(p).map(|(family, p)| (family.support_at(&p)[0], family.ends(&p))).collect();
        let first = || all.iter().zip(&weights).filter(|((lower, _), _)| *lower == start);
        let power = first().map(|((_, ends), _)| ends.power).fold(f64::INFINITY, f64::min);
        let leading = first().filter(|((_, ends), _)| ends.power <= power * (1.0 + f64::EPSILON));
        let factor: f64 = leading.map(|((_, ends), weight)| weight * ends.log_factor.exp()).sum();
        let hazards = all.iter().map(|(_, ends)| ends.last_hazard);
        let last_hazard = match self.combining {
            Combining::Mixture => hazards.fold(f64::INFINITY, f64::min),
            Combining::Least | Combining::Causes => hazards.sum(),
        };
        Ends { power, log_factor: factor.ln(), last_hazard }
    }

    fn placement(&self) -> Placement {
        Placement::default()
    }

    fn placed_parameters(&self) -> Vec<usize> {
        let placed = |(family, span): (&Family, std::ops::Range<usize>)| {
            family.placed_parameters().into_iter().map(move |i| span.start + i)
        };
        self.spans().flat_map(placed).collect()
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        self.place_in_order(&points, p);
    }

    fn centre(&self, _: CdfPoint, _: &mut [f64]) {}

    fn starts(&self, rough_cdf: &[CdfPoint], p: &[f64]) -> Vec<Vec<f64>> {
        self.starts_on(rough_cdf, p)
    }

    fn fault(&self, p: &[f64]) -> Option<String> {
        self.each(p).find_map(|(family, p)| family.fault(&p))
    }

    fn is_suspect(&self, p: &[f64]) -> bool {
        self.each(p).any(|(family, p)| family.is_suspect(&p))
    }

    fn support_at(&self, p: &[f64]) -> [f64; 2] {
        let ends: Vec<[f64; 2]> = self.each(p).map(|(family, p)| family.support_at(&p)).collect();
        [
            ends.iter().map(|support| support[0]).fold(f64::INFINITY, f64::min),
            self.upper_end(ends.iter().map(|support| support[1])),
        ]
    }

    fn has_moving_support(&self) -> bool {
        self.families.iter().any(Family::has_moving_support)
    }

    fn has_corners(&self) -> bool {
        self.families.iter().any(Family::has_corners)
    }

    fn is_integrated(&self) -> bool {
        self.families.iter().any(|family| family.baseline().part.is_integrated())
    }

    fn is_smooth(&self) -> bool {
        self.families.iter().all(Family::is_smooth)
    }

    fn is_thread_safe(&self) -> bool {
        self.families.iter().all(Family::is_thread_safe)
    }

    fn combination(&self) -> Option<&dyn Combined> {
        Some(self)
    }
}

impl Combined for Combination {
    fn accepts(&self, p: &[f64]) -> bool {
        self.each(p).all(|(family, p)| family.accepts(&p))
            && self.weights(p).iter().all(|&weight| weight > 0.0)
    }

    fn order_components(&self, p: &mut [f64]) {
        self.spans().for_each(|(family, span)| family.order_components(&mut p[span]));
        if self.combining == Combining::Causes {
            return;
        }
        let median = |(family, p): (&Family, Short<f64>)| {
            let mut x = [0.0];
            family.quantile(Level::Logit, &[0.0], &with_parameters(&[], &p), &mut x);
            x[0]
        };
        let (mut medians, mut weights): (Vec<f64>, _) = (self.each(p).map(median).collect(), self.weights(p));
        let spans: Vec<_> = self.spans().collect();
        for (i, j) in (0..spans.len()).flat_map(|i| (i + 1..spans.len()).map(move |j| (i, j))) {
            if spans[i].0.is_same(spans[j].0) && medians[j] < medians[i] {
                spans[i].1.clone().zip(spans[j].1.clone()).for_each(|(first, second)| p.swap(first, second));
                medians.swap(i, j);
                weights.swap(i, j);
            }
        }
        self.set_weights(&weights, p);
    }

    fn as_any(&self) -> &dyn std::any::Any {
        self
    }
}
