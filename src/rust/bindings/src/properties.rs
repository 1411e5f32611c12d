//! The properties of R's distribution objects.

use crate::convert::{doubles, field, flag, string};
use crate::family::{family_from, read_family};
use crate::guard::guard;
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::family::{with_parameters, Family, Level, Quantity, Scale};
use oddgompertz_core::properties::{Distribution, Estimate, Side};
use oddgompertz_core::{Error, Result};

/// The family and parameters of a distribution object. The r-th of n is a beta generator on top, and
/// `ranks` holds an r and an n for each.
pub(crate) fn read_member(object: &Robj) -> Result<(Family, Vec<f64>)> {
    let mut family = read_family(&field(object, "family"))?;
    let mut p = doubles(&field(object, "parameters"), "parameters")?.to_vec();
    for rank in doubles(&field(object, "ranks"), "ranks")?.chunks_exact(2) {
        family = family.compose(&["beta"])?;
        p.extend([rank[0], rank[1] - rank[0] + 1.0]);
    }
    if !family.accepts(&p) {
        return Err(Error::invalid("The distribution is damaged: its parameters do not suit its family."));
    }
    Ok((family, p))
}

/// The distribution, and whether it calls R.
pub(crate) fn distribution(object: &Robj) -> Result<(Distribution, bool)> {
    let (family, p) = read_member(object)?;
    Ok((Distribution::new(&family, &p)?, !family.is_thread_safe()))
}

fn with_errors(estimates: &[Estimate]) -> List {
    list!(
        value = estimates.iter().map(|estimate| estimate.value).collect_robj(),
        error = estimates.iter().map(|estimate| estimate.error).collect_robj()
    )
}

fn unknown(name: &str) -> Error {
    Error::invalid(format!("There is no property called \"{name}\"."))
}

fn quantity(name: &str) -> Result<Quantity> {
    Ok(match name {
        "density" => Quantity::Density,
        "cdf" => Quantity::Cdf,
        "survival" => Quantity::Survival,
        "hazard" => Quantity::Hazard,
        "reversed_hazard" => Quantity::ReversedHazard,
        _ => return Err(unknown(name)),
    })
}

/// A property as a function of a point and an order; it may ignore either.
fn property_called(name: &str) -> Result<fn(&Distribution, f64, f64) -> Estimate> {
    use Side::{Above, Below};
    Ok(match name {
        "raw_moment" => |d, _, order| d.raw_moment(order),
        "central_moment" => |d, _, order| d.central_moment(order),
        "cumulant" => |d, _, order| d.cumulant(order),
        "moment_generating" => |d, t, _| d.moment_generating(t),
        "incomplete_moment" => |d, t, order| d.incomplete_moment(t, order),
        "conditional_moment" => |d, t, order| d.conditional_moment(Above, t, order),
        "deviation_from_mean" => |d, _, _| d.deviation_from_mean(),
        "deviation_from_median" => |d, _, _| d.deviation_from_median(),
        "residual_life" => |d, t, order| d.residual_moment(Above, t, order),
        "reversed_residual_life" => |d, t, order| d.residual_moment(Below, t, order),
        "central_residual_life" => |d, t, order| d.central_residual_moment(Above, t, order),
        "central_reversed_residual_life" => |d, t, order| d.central_residual_moment(Below, t, order),
        "time_lived" => |d, to, from| d.time_lived(from, to, 0.0),
        "lorenz_curve" => |d, p, _| d.lorenz_curve(p),
        "bonferroni_curve" => |d, p, _| d.bonferroni_curve(p),
        "renyi_entropy" => |d, _, order| d.renyi_entropy(order),
        "mathai_haubold_entropy" => |d, _, order| d.mathai_haubold_entropy(order),
        _ => return Err(unknown(name)),
    })
}

/// A property at each pair of a point and an order.
#[extendr]
fn property(d: Robj, name: Robj, at: Robj, order: Robj) -> Robj {
    guard(|| {
        let ((d, calls_r), compute) = (distribution(&d)?, property_called(string(&name, "name")?)?);
        let pairs = doubles(&at, "at")?.iter().zip(doubles(&order, "order")?);
        Ok(with_errors(&runtime(calls_r)?.map(pairs, |(&at, &order)| Ok(compute(&d, at, order)))?))
    })
}

/// A raw moment for each column of `table`, which holds an order and then the parameters.
#[extendr]
fn family_moments(family: Robj, table: Robj) -> Robj {
    guard(|| {
        let (family, runtime) = family_from(&family)?;
        let columns = doubles(&table, "table")?.chunks_exact(1 + family.parameters().len());
        let moment = |column: &[f64]| match Distribution::new(&family, &column[1..]) {
            Ok(d) => Ok(d.raw_moment(column[0])),
            Err(_) => Ok(Estimate::UNDEFINED),
        };
        Ok(with_errors(&runtime.map(columns, moment)?))
    })
}

/// The density, a tail or a hazard at each x, or its log.
#[extendr]
fn distribution_values(d: Robj, name: Robj, x: Robj, log: Robj) -> Robj {
    guard(|| {
        let ((family, p), x) = (read_member(&d)?, doubles(&x, "x")?);
        let scale = if flag(&log, "log")? { Scale::Log } else { Scale::Plain };
        let mut out = vec![0.0; x.len()];
        family.evaluate(quantity(string(&name, "name")?)?, scale, x, &with_parameters(&[], &p), &mut out);
        Ok(out)
    })
}

#[extendr]
fn distribution_quantiles(d: Robj, probs: Robj, lower: Robj, log: Robj) -> Robj {
    guard(|| {
        let ((family, p), probs) = (read_member(&d)?, doubles(&probs, "probs")?);
        let mut out = vec![0.0; probs.len()];
        let level = Level::new(flag(&lower, "lower.tail")?, flag(&log, "log.p")?);
        family.quantile(level, probs, &with_parameters(&[], &p), &mut out);
        Ok(out)
    })
}

#[extendr]
fn distribution_modes(d: Robj) -> Robj {
    guard(|| Ok(distribution(&d)?.0.modes()))
}

/// Whether the hazard starts by rising (1), falling (−1) or neither (0), and where it turns.
#[extendr]
fn hazard_course(d: Robj) -> Robj {
    guard(|| {
        let course = distribution(&d)?.0.course(Quantity::Hazard);
        Ok(list!(start = course.rises.map_or(0, |rises| if rises { 1 } else { -1 }), turns = course.turns))
    })
}

/// The information matrix of the parameters at the positions `free`, counted from 1.
#[extendr]
fn fisher_information(d: Robj, free: Robj) -> Robj {
    guard(|| {
        let (family, p) = read_member(&d)?;
        let free = doubles(&free, "free")?;
        let free: Vec<usize> = (0..p.len()).filter(|&i| free.contains(&(i as f64 + 1.0))).collect();
        Ok(with_errors(&Distribution::new(&family, &p)?.fisher_information(&free)))
    })
}

#[extendr]
fn stress_strength(strength: Robj, stress: Robj) -> Robj {
    guard(|| Ok(with_errors(&[distribution(&strength)?.0.stress_strength(&distribution(&stress)?.0)])))
}

#[extendr]
fn stochastic_orders(first: Robj, second: Robj) -> Robj {
    guard(|| {
        let (first, second) = (distribution(&first)?, distribution(&second)?);
        let found = first.0.stochastic_orders(&second.0, &runtime(first.1 || second.1)?)?;
        Ok(list!(
            likelihood_ratio = found.likelihood_ratio,
            hazard = found.hazard,
            usual = found.usual,
            residual_life = found.residual_life
        ))
    })
}

extendr_module! {
    mod properties;
    fn distribution_modes;
    fn distribution_quantiles;
    fn distribution_values;
    fn family_moments;
    fn fisher_information;
    fn hazard_course;
    fn property;
    fn stochastic_orders;
    fn stress_strength;
}
