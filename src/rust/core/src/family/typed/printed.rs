//! The values of a formula as it is printed, whether or not it is a distribution.

use super::formula::Formula;
use super::integral::{Integrand, Precision};
use super::limits::Limits;
use super::precise::PROMISED;
use crate::family::inputs::with_parameters;
use crate::family::parameter::{Parameter, Range};
use crate::family::point::Point;
use crate::graph::Program;
use std::sync::Arc;

/// The log of its size and its sign at each x, with the parameters `p`. A log that has lost its digits is
/// NaN.
pub fn printed_values(formula: Formula, x: &[f64], p: &[f64]) -> [Vec<f64>; 2] {
    let parameter = |&value: &f64| {
        Parameter::custom(String::new(), if value > 0.0 { Range::POSITIVE } else { Range::REAL })
    };
    let (parameters, limits) = (p.iter().map(parameter).collect(), Limits::at_ends(&formula, p));
    let integrand = Integrand { formula: Arc::new(formula), parameters, limits };
    let program = Program::compile(1, |graph| {
        let p = graph.inputs(1..=p.len());
        let x = integrand.formula.variable_at(Point::at_logit(graph.input(0)))[0];
        let value = integrand.at(x, [None; 2], &p, Precision::ManyBits).value;
        let (log, error) = (value.log.value, value.log.error * f64::EPSILON);
        vec![
            log.if_below(f64::MIN, log, error.if_below(PROMISED * (1.0 + log.abs()), log, f64::NAN)),
            value.sign,
        ]
    });
    let mut found = [(); 2].map(|()| vec![0.0; x.len()]);
    program.map(&with_parameters(&[x], p), &mut found.each_mut().map(|output| &mut output[..]));
    found
}
