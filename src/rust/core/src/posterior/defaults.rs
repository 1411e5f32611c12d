//! Default priors. Each is a normal on the scale of the parameter's link, given the parameters before it:
//! coefficients come first, then the family's other parameters, and last the centre of each baseline, which
//! is the parameter that shifts or scales it.
//!
//! Shapes are centred on 1, and whatever has a unit on a typical member that passes through the data. A
//! centre's mean and width follow the others, so that the cdf stays near the data whatever they are. That is
//! what makes the prior of `a` in a·xᵇ the same in any unit. With covariates, all this is of the mean row.

use super::normal::Normal;
use super::scale::DataScale;
use crate::family::{CdfPoint, Family, Parameter, Role};
use crate::fit::{collinear_coefficients, shared_threshold};
use crate::math::matrix::Short;
use crate::model::{Link, Model, Row, Summary};
use crate::optimise::Collinear;

/// The standard deviation of a log or a logit. A shape is then within 0.02 to 50, and a share within 2% to
/// 98%.
const LINK_WIDTH: f64 = 2.0;
/// That of a parameter on the whole line, in its natural unit. For a coefficient, the unit is an effect of 1
/// over a standard deviation of its covariate.
const LINE_WIDTH: f64 = 5.0;
/// That of a centre, in halves of the way from an early member to a late one. Such a half is about 2 in the
/// logit of the cdf, so this too is about 5.
const CENTRE_WIDTH: f64 = 2.5;
/// The share of the hazard that a rate which is added to it has in the typical member.
const ADDED_SHARE: f64 = 0.3;

/// The default prior of one free parameter.
pub(super) struct Axis {
    pub position: usize,
    /// The ends that its link runs between.
    pub range: [f64; 2],
    pub link: Link,
    /// Its prior where every coefficient is 0 and, for a centre, the others are typical.
    normal: Normal,
    /// How its mean and the log of its width change, where the mean row's times are e times those at x = 0.
    by_time: [f64; 2],
    /// The predictor that acts on it.
    predictor: Option<usize>,
    is_centre: bool,
}

/// Those of all a model's free parameters.
pub(super) struct Defaults {
    pub axes: Vec<Axis>,
    row: Row,
    /// The family's typical member, with the held values; then the held coefficients, and 0 for the others.
    typical: Vec<f64>,
    early_and_late: [CdfPoint; 2],
}

/// A parameter's value where nothing is known of it.
fn usual_value(parameter: &Parameter) -> f64 {
    let inside = |&start: &f64| parameter.range.lower < start && start < parameter.range.upper;
    parameter.start.filter(inside).unwrap_or_else(|| Link::of(parameter.range).invert(0.0))
}

/// The size of the coefficient at `position` that gives an effect of 1 over the spread of its `column`. That
/// of a column which is nearly a combination of others, as a power of age is, is larger in proportion.
fn coefficient_unit(column: &[f64], position: usize, collinear: &Collinear) -> f64 {
    (Summary::of(column).spread() * collinear.independence(position)).recip()
}

/// Moves each baseline of `family` onto two `points`, and sets the natural `units` of parameters on the whole
/// line. A threshold is put before `first`, and `held` values that are not NaN stay.
fn place(family: &Family, points: [CdfPoint; 2], first: f64, held: &[f64], [p, units]: [&mut [f64]; 2]) {
    let hold = |p: &mut [f64]| {
        p.iter_mut().zip(held).filter(|pair| !pair.1.is_nan()).for_each(|(x, held)| *x = *held)
    };
    let width = points[1].x - points[0].x;
    for i in family.thresholds() {
        (p[i], units[i]) = (points[0].x.min(first) - width, width);
    }
    hold(p);
    let inner = family.baseline_points(points, p);
    if family.components().is_some() {
        for (component, span) in family.component_spans() {
            place(
                component,
                inner,
                f64::INFINITY,
                &held[span.clone()],
                [&mut p[span.clone()], &mut units[span]],
            );
        }
        return;
    }
    let with_role = |role: Role| {
        family.baseline_parameters().into_iter().filter(move |&i| family.parameters()[i].role == role)
    };
    let (rate, uncured) = (inner[1].x.abs().recip(), family.uncured());
    with_role(Role::AddedRate).for_each(|i| p[i] = ADDED_SHARE * inner[1].log_log().min(0.0).exp() * rate);
    uncured.place(&points, p, hold);
    // A rate of ageing is 0 where the data show none, and has no log.
    for i in with_role(Role::AddedRate).filter(|&i| Some(i) == family.placement().spread) {
        p[i] = p[i].abs().max(rate);
        hold(p);
        uncured.place(&points[1..], p, hold);
    }
    with_role(Role::AddedRate).chain(with_role(Role::Scale)).for_each(|i| units[i] = p[i].abs());
    with_role(Role::Location).for_each(|i| units[i] = inner[1].x - inner[0].x);
}

/// The prior of a centre, from its values in an early and a late member, unless they are out of its range.
fn centre_prior(link: Link, values: [f64; 2]) -> Option<Normal> {
    let [early, late] = values.map(|value| link.apply(value)[0]);
    let normal = Normal { mean: 0.5 * (early + late), deviation: CENTRE_WIDTH * 0.5 * (early - late).abs() };
    normal.deviation.is_normal().then_some(normal)
}

/// All that the priors of a family's parameters are made from.
struct FamilyDefaults<'a> {
    /// The row's family, whose last parameter may be an effect.
    family: &'a Family,
    links: Vec<Link>,
    scale: DataScale,
    held: Vec<f64>,
    usual: Vec<f64>,
    /// The natural unit of each shape on the whole line.
    units: Vec<f64>,
}

impl FamilyDefaults<'_> {
    fn early_and_late(&self) -> [CdfPoint; 2] {
        self.scale.early_and_late(self.family.components().is_some())
    }

    /// The typical member where the effect is `eta`, and each parameter's prior about it.
    fn about_typical(&self, eta: f64) -> (Vec<f64>, Vec<Normal>) {
        let mut p = self.usual.clone();
        p[self.links.len()..].fill(eta);
        let mut units = self.units.clone();
        place(
            self.family,
            self.scale.typical_points(),
            self.scale.first_failed,
            &self.held,
            [&mut p, &mut units],
        );
        let centres = self.family.centres_through(self.early_and_late(), &p);
        let prior = |(i, &link): (usize, &Link)| {
            let is_rate = self.family.parameters()[i].role == Role::AddedRate;
            let mean = [p[i], self.usual[i]].map(|x| link.apply(x)[0]).into_iter().find(|x| x.is_finite());
            let plain = match link {
                Link::Identity => {
                    let unit = if units[i].is_normal() { units[i] } else { 1.0 };
                    Normal { mean: mean.filter(|_| !is_rate).unwrap_or(0.0), deviation: LINE_WIDTH * unit }
                }
                _ => Normal { mean: mean.unwrap_or(0.0), deviation: LINK_WIDTH },
            };
            centres
                .iter()
                .find(|centre| centre.0 == i)
                .and_then(|centre| centre_prior(link, centre.1))
                .unwrap_or(plain)
        };
        let priors = self.links.iter().enumerate().map(prior).collect();
        (p, priors)
    }
}

impl Defaults {
    /// Those of the parameters that are NaN in `held`. A baseline of R functions cannot be placed, so its
    /// priors are centred on any `estimate`, and otherwise on its author's starting values.
    pub fn new(model: &Model, mut scale: DataScale, held: &[f64], estimate: Option<&[f64]>) -> Self {
        let (row, family, size) = (Row::mean(model), model.row_family(), model.family_size());
        let mut ranges: Vec<[f64; 2]> = model
            .family()
            .parameters()
            .iter()
            .map(|parameter| [parameter.range.lower, parameter.range.upper])
            .collect();
        if let Some(i) = shared_threshold(model).filter(|_| scale.first_failed.is_finite()) {
            (ranges[i][1], scale) = (scale.first_failed, scale.after_first_failure());
        }
        let mut usual: Vec<f64> = family.parameters().iter().map(usual_value).collect();
        if let Some(estimate) = estimate.filter(|_| !family.is_smooth()).map(|p| row.parameters(p)) {
            (0..size)
                .filter(|&i| family.parameters()[i].role == Role::Scale)
                .for_each(|i| usual[i] = estimate[i]);
        }
        let links = ranges.iter().map(|&range| Link::between(range)).collect();
        let collinear = collinear_coefficients(model, 1.0).unwrap_or_default();
        let unit = |(i, parameter): (usize, &Parameter)| {
            parameter.basis.as_ref().map_or(1.0, |basis| coefficient_unit(basis, i, &collinear))
        };
        let units = family.parameters().iter().enumerate().map(unit).collect();
        let of_family = FamilyDefaults { family, links, scale, held: held[..size].to_vec(), usual, units };
        let (mut typical, normals) = of_family.about_typical(0.0);
        let later = if row.acts_on_time() { of_family.about_typical(1.0).1 } else { normals.clone() };
        let early_and_late = of_family.early_and_late();
        let centres = family.centres_through(early_and_late, &typical);
        typical.truncate(size);
        typical.extend(held[size..].iter().map(|&value| if value.is_nan() { 0.0 } else { value }));

        let mut axes = Self::of_coefficients(model, &row, &normals, &collinear);
        axes.extend((0..size).map(|i| Axis {
            position: i,
            range: ranges[i],
            link: of_family.links[i],
            normal: normals[i],
            by_time: [later[i].mean - normals[i].mean, (later[i].deviation / normals[i].deviation).ln()],
            predictor: (0..model.predictors().len()).find(|&m| model.target(m) == i),
            is_centre: centres.iter().any(|centre| centre.0 == i),
        }));
        axes.retain(|axis| held[axis.position].is_nan());
        axes.sort_by_key(|axis| axis.is_centre);
        Self { axes, row, typical, early_and_late }
    }

    /// A coefficient that is added to a parameter as it is has that parameter's unit.
    fn of_coefficients(model: &Model, row: &Row, of_family: &[Normal], collinear: &Collinear) -> Vec<Axis> {
        let mut axes = Vec::new();
        for (m, predictor) in model.predictors().iter().enumerate() {
            let width = row.added_to(m).map_or(LINE_WIDTH, |i| of_family[i].deviation);
            axes.extend(model.coefficients(m).zip(predictor.columns()).map(|(position, column)| Axis {
                position,
                range: [f64::NEG_INFINITY, f64::INFINITY],
                link: Link::Identity,
                normal: Normal {
                    mean: 0.0,
                    deviation: width * coefficient_unit(column, position, collinear),
                },
                by_time: [0.0; 2],
                predictor: None,
                is_centre: false,
            }));
        }
        axes
    }

    /// All the parameters. Each free one in turn is what `choose` makes of the number of its axis, its
    /// default prior, and the parameters so far.
    pub fn in_turn(&self, mut choose: impl FnMut(usize, Normal, &[f64]) -> f64) -> Vec<f64> {
        let (model, mut p) = (self.row.model(), self.typical.clone());
        let (mut log_time, mut centres) = (None, None);
        for (number, axis) in self.axes.iter().enumerate() {
            let mut normal = axis.normal;
            if axis.position < model.family_size() && self.row.acts_on_time() {
                let log_time = *log_time.get_or_insert_with(|| self.row.log_time_factor(&p));
                normal.mean += axis.by_time[0] * log_time;
                normal.deviation *= (axis.by_time[1] * log_time).exp();
            }
            if axis.is_centre {
                let centres = centres.get_or_insert_with(|| self.centres_at(&p));
                let values = centres.iter().find(|centre| centre.0 == axis.position);
                if let Some(Normal { mean, deviation }) =
                    values.and_then(|centre| centre_prior(axis.link, centre.1))
                {
                    // A rough placing can leave the two members all but the same.
                    normal = Normal {
                        mean,
                        deviation: (0.5 * (deviation.powi(2) + normal.deviation.powi(2))).sqrt(),
                    };
                }
            }
            normal.mean -= axis.predictor.map_or(0.0, |m| self.row.eta(m, &p));
            p[axis.position] = choose(number, normal, &p);
        }
        p
    }

    /// The centres of an early and a late member of the mean row, given the other parameters in `p`.
    fn centres_at(&self, p: &[f64]) -> Short<(usize, [f64; 2])> {
        let mut in_row = self.row.parameters(p);
        for axis in self.axes.iter().filter(|axis| axis.is_centre) {
            in_row[axis.position] = self.typical[axis.position];
        }
        self.row.model().row_family().centres_through(self.early_and_late, &in_row)
    }
}
