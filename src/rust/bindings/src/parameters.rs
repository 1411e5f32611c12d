//! The table of a model's parameters, their links, and their values in each row. See `R/parameters.R`.

use crate::convert::{doubles, number, string};
use crate::family::read_family;
use crate::guard::guard;
use crate::problem::{sized, Design};
use extendr_api::prelude::*;
use oddgompertz_core::family::{Parameter, Range, Role};
use oddgompertz_core::model::Link;
use oddgompertz_core::Error;

/// The table, by column: a row for each of a family's `parameters`, and then one for each coefficient. R
/// names those.
pub fn describe_parameters(parameters: &[Parameter], coefficients: usize) -> List {
    let role = |parameter: &Parameter| match parameter.role {
        Role::Shape => "shape",
        Role::Scale => "scale",
        Role::AddedRate => "rate",
        Role::Location => "location",
    };
    let described = parameters.iter().map(|parameter| (&*parameter.name, parameter.range, role(parameter)));
    let rows: Vec<_> =
        described.chain(std::iter::repeat_n(("", Range::REAL, "coefficient"), coefficients)).collect();
    let ranges = || rows.iter().map(|row| row.1);
    list!(
        parameters = rows.iter().map(|row| row.0).collect_robj(),
        lower = ranges().map(|range| range.lower).collect_robj(),
        upper = ranges().map(|range| range.upper).collect_robj(),
        lower_closed = ranges().map(|range| range.lower_closed).collect_robj(),
        upper_closed = ranges().map(|range| range.upper_closed).collect_robj(),
        takes_zero = ranges().map(|range| range.takes_zero).collect_robj(),
        link = ranges().map(|range| Link::of(range).name()).collect_robj(),
        role = rows.iter().map(|row| row.2).collect_robj()
    )
}

/// That of a family with this many coefficients.
#[extendr]
fn parameter_table(family: Robj, coefficients: Robj) -> Robj {
    guard(|| {
        let count = number(&coefficients, "coefficients")? as usize;
        Ok(describe_parameters(read_family(&family)?.parameters(), count))
    })
}

/// At each of `x`: its `link`, the link's `slope`, or the `inverse` link. The ends of the ranges are
/// recycled.
#[extendr]
fn link_values(what: Robj, x: Robj, lower: Robj, upper: Robj) -> Robj {
    guard(|| {
        let function: fn(Link, f64) -> f64 = match string(&what, "what")? {
            "link" => |link, x| link.apply(x)[0],
            "slope" => |link, x| link.apply(x)[1],
            "inverse" => Link::invert,
            other => return Err(Error::invalid(format!("A link has nothing called \"{other}\"."))),
        };
        let ends = doubles(&lower, "lower")?.iter().cycle().zip(doubles(&upper, "upper")?.iter().cycle());
        let value = |(&x, (&lower, &upper)): (&f64, _)| match x {
            // R tells NA from NaN.
            _ if x.is_nan() => x,
            _ => function(Link::between([lower, upper]), x),
        };
        Ok(doubles(&x, "x")?.iter().zip(ends).map(value).collect::<Vec<f64>>())
    })
}

/// The parameters of the distribution of each of the `rows` of a model: a list with a column for each, which
/// has a single value where it does not vary.
#[extendr]
fn row_parameters(model: Robj, rows: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let (design, rows) = (Design::read(&model)?, number(&rows, "rows")? as usize);
        let model = design.model(rows)?;
        Ok(List::from_values(model.row_parameters(sized(&parameters, "parameters", model.size())?, 0..rows)))
    })
}

extendr_module! {
    mod parameters;
    fn link_values;
    fn parameter_table;
    fn row_parameters;
}
