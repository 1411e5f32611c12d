//! Dimensional analysis, and putting a typed cdf through points.

use super::*;
use crate::family::typed::units::{velocity, Motion};
use crate::family::{CdfPoint, Quantity, Role};

/// 1 − exp(−b x^a), in which the unit of b depends on a.
const WEIBULL_BY_RATE: &str = "1 b x a ^ * negative exp -";
/// 1 − (1 + ax/(a + 1)) exp(−ax), which has no scale.
const LINDLEY: &str = "1 1 a x * a 1 + / + a x * negative exp * -";

#[test]
fn parameters_follow_a_change_of_unit_or_origin_as_their_dimensions_say() {
    let (a, b) = (1.7, 2.9);
    for (text, motion, expected) in [
        (WEIBULL, Motion::Rescale, Some([0.0, b])),
        (WEIBULL_BY_RATE, Motion::Rescale, Some([0.0, -a * b])),
        (GOMPERTZ, Motion::Rescale, Some([-a, -b])),
        (NORMAL, Motion::Rescale, Some([a, b])),
        (NORMAL, Motion::Shift, Some([1.0, 0.0])),
        (LOGNORMAL, Motion::Rescale, Some([1.0, 0.0])),
        (WEIBULL, Motion::Shift, None),
        (LINDLEY, Motion::Rescale, None),
    ] {
        let found = velocity(&read(text, Given::Cdf, POSITIVE).unwrap(), &[a, b], motion);
        assert_eq!(found.is_some(), expected.is_some(), "{motion:?} of {text}");
        for (found, expected) in found.into_iter().flatten().zip(expected.into_iter().flatten()) {
            assert_near(found, expected, 1e-12, text);
        }
    }
}

#[test]
fn roles_come_from_the_formula() {
    let roles = |typed: Typed| -> Vec<_> {
        typed.family().parameters().iter().map(|parameter| (parameter.role, parameter.unit)).collect()
    };
    assert_eq!(roles(Typed::cdf(WEIBULL)), [(Role::Shape, None), (Role::Scale, None)]);
    assert_eq!(roles(Typed::normal()), [(Role::Location, Some(1)), (Role::Scale, None)]);
    assert_eq!(roles(Typed::cdf(LINDLEY)), [(Role::Scale, None)]);
}

/// The logits of the cdf at two points, once it has been placed on them from its start.
fn placed_logits(typed: &Typed, family: &Family, points: [CdfPoint; 2]) -> Vec<f64> {
    let mut p: Vec<f64> = typed.parameters.iter().map(|&(_, start)| start).collect();
    family.place(&points, &mut p, |_| {});
    family.logs(Quantity::Odds, &points.map(|point| point.x), &p)
}

#[test]
fn a_cdf_is_put_through_two_points_in_any_unit() {
    let positive =
        [WEIBULL, WEIBULL_BY_RATE, GOMPERTZ].map(Typed::cdf).into_iter().chain([Typed::lognormal()]);
    // A location cancels against x, so it is placed only where the start's spread is not far from the data's.
    for (typed, extreme) in positive.map(|typed| (typed, 1e30)).chain([(Typed::normal(), 1e6)]) {
        let family = typed.family();
        for unit in [1.0 / extreme, 1e-3, 1.0, 1e6, extreme] {
            let points = [(2.0, -1.1), (5.0, 1.1)].map(|(x, logit)| CdfPoint { x: x * unit, logit });
            for (logit, point) in placed_logits(&typed, &family, points).into_iter().zip(points) {
                assert_near(logit, point.logit, 1e-4, &format!("{} in units of {unit:e}", typed.text));
            }
        }
    }
}

#[test]
fn a_family_with_no_scale_meets_the_last_point() {
    let typed = Typed::cdf(LINDLEY);
    let family = typed.family();
    for unit in [1e-3, 1.0, 1e3] {
        let points = [(2.0, -1.1), (5.0, 1.1)].map(|(x, logit)| CdfPoint { x: x * unit, logit });
        assert_near(placed_logits(&typed, &family, points)[1], 1.1, 1e-4, "Lindley");
    }
}
