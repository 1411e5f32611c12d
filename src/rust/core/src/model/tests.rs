use super::*;
use crate::family::{Effect, Family, Quantity};
use crate::math::jets::Order;

const RANGES: [[f64; 2]; 5] = [
    [f64::NEG_INFINITY, f64::INFINITY],
    [0.0, f64::INFINITY],
    [-2.0, f64::INFINITY],
    [f64::NEG_INFINITY, 3.0],
    [-1.0, 4.0],
];

fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance * (1.0 + wanted.abs()), "{found} is not {wanted}");
}

fn predictor(target: Target, x: &[f64], offset: Option<&[f64]>) -> Predictor<'static> {
    Predictor { target, rows: 3, x: x.to_vec().into(), offset: offset.map(|offset| offset.to_vec().into()) }
}

/// A Weibull with a cure fraction, under `effect`, with covariates on its shape and its cure fraction too.
fn cured_weibull(effect: Effect) -> (Model<'static>, Vec<f64>) {
    let family = Family::named("weibull").unwrap().compose(&["cure"]).unwrap();
    let predictors = vec![
        predictor(Target::Effect, &[0.0, 1.0, -2.0, 1.0, 0.5, 0.0], Some(&[0.1, 0.0, 0.3])),
        predictor(Target::Parameter(2), &[1.0, -1.0, 0.0], None),
        predictor(Target::Parameter(0), &[0.5, 0.0, 2.0], None),
    ];
    (Model::new(&family, Some(effect), predictors).unwrap(), vec![1.5, 2.0, 0.2, 0.3, -0.4, 0.7, 0.25])
}

#[test]
fn each_link_is_its_textbook_formula() {
    let wanted = [0.5, 0.5_f64.ln(), 2.5_f64.ln(), -2.5_f64.ln(), (1.5_f64 / 3.5).ln()];
    for (ends, wanted) in RANGES.into_iter().zip(wanted) {
        assert_near(Link::between(ends).apply(0.5)[0], wanted, 1e-15);
        assert_near(Link::between(ends).invert(wanted), 0.5, 1e-15);
    }
}

#[test]
fn a_predictor_is_added_on_the_scale_of_the_link_and_stays_in_range() {
    for (ends, eta) in
        RANGES.into_iter().flat_map(|ends| [-30.0, -0.7, 0.0, 2.0, 30.0].map(|eta| (ends, eta)))
    {
        let link = Link::between(ends);
        assert_near(link.at(0.5, eta), link.invert(link.apply(0.5)[0] + eta), 1e-13);
        assert!(ends[0] < link.at(0.5, eta) && link.at(0.5, eta) < ends[1]);
    }
}

#[test]
fn a_huge_predictor_does_not_round_a_share_to_an_end() {
    for eta in [-1e4, -40.0, 40.0, 1e4] {
        let share = Link::Logit(0.0, 1.0).at(0.5, eta);
        assert!(0.0 < share && share < 1.0);
        assert!((share - if eta > 0.0 { 1.0 } else { 0.0 }).abs() < 1e-15);
    }
    assert_eq!(Link::Logit(0.0, 1.0).at(0.0, 3.0), 0.0);
}

#[test]
fn the_derivatives_of_a_link_are_those_of_its_values() {
    for link in RANGES.map(Link::between) {
        let ([below, above], [_, slope, bend]) =
            ([0.5 - 1e-5, 0.5 + 1e-5].map(|x| link.apply(x)), link.apply(0.5));
        assert_near((above[0] - below[0]) / 2e-5, slope, 1e-8);
        assert_near((above[1] - below[1]) / 2e-5, slope * bend, 1e-8);
    }
}

#[test]
fn a_row_has_the_parameters_that_its_covariates_give() {
    let (model, p) = cured_weibull(Effect::Ph);
    let columns = model.row_parameters(&p, 0..3);
    assert_eq!(columns[1], [2.0]);
    assert_near(columns[0][2], 1.5 * 0.5_f64.exp(), 1e-15);
    assert_near(columns[2][0], 1.0 / (1.0 + 4.0 * (-0.7_f64).exp()), 1e-15);
    assert_near(columns[3][0], 0.1 - 0.4, 1e-15);
    let again = model.select(&[2, 2]).row_parameters(&p, 0..2);
    assert_eq!(again[3], [columns[3][2]; 2]);
}

#[test]
fn an_unlinked_predictor_is_added_as_it_is_by_numbers_and_by_programs() {
    let family = Family::named("exp").unwrap();
    for (target, rate) in [(Target::Parameter(0), 2.0 * 0.5_f64.exp()), (Target::Unlinked(0), 2.5)] {
        let row = Row::mean(&Model::new(&family, None, vec![predictor(target, &[1.0; 3], None)]).unwrap());
        assert_near(row.parameters(&[2.0, 0.5])[0], rate, 1e-15);
        assert_near(row.jets(Quantity::Survival, &[3.0], &[2.0, 0.5])[0].value, -3.0 * rate, 1e-14);
    }
}

#[test]
fn a_rows_derivatives_are_those_of_its_values() {
    for effect in [Effect::Aft, Effect::Ph, Effect::Po] {
        let (model, p) = cured_weibull(effect);
        let row = Row::mean(&model);
        let jet = |p: &[f64]| row.jets(Quantity::Density, &[1.3], p).remove(0);
        assert_near(jet(&p).value, row.logs(Quantity::Density, &[1.3], &p)[0], 1e-14);
        for i in 0..p.len() {
            let [below, above] = [-1e-5_f64, 1e-5].map(|step| {
                let mut moved = p.clone();
                moved[i] = if model.is_logged(i) { p[i] * step.exp() } else { p[i] + step };
                jet(&moved)
            });
            assert_near((above.value - below.value) / 2e-5, jet(&p).gradient[i], 1e-7);
            for j in 0..p.len() {
                assert_near((above.gradient[j] - below.gradient[j]) / 2e-5, jet(&p).hessian[(i, j)], 1e-7);
            }
        }
    }
}

#[test]
fn each_order_of_derivatives_has_a_program_of_its_own() {
    let (model, _) = cured_weibull(Effect::Aft);
    let costs = [Order::Value, Order::Gradient, Order::Hessian]
        .map(|order| model.log_program(Quantity::Density, order).cost().0);
    assert!(costs[0] < costs[1] && costs[1] < costs[2]);
}

#[test]
fn predictors_need_a_target_each_and_the_same_rows() {
    let family = Family::named("exp").unwrap();
    let on = |target| predictor(target, &[1.0, 2.0, 3.0], None);
    assert!(Model::new(&family, None, vec![on(Target::Effect)]).is_err());
    assert!(Model::new(&family, None, vec![on(Target::Parameter(1))]).is_err());
    assert!(Model::new(&family, None, vec![on(Target::Parameter(0)), on(Target::Parameter(0))]).is_err());
    let shorter = Predictor { rows: 1, ..on(Target::Parameter(0)) };
    assert!(Model::new(&family, Some(Effect::Ph), vec![on(Target::Effect), shorter]).is_err());
}

#[test]
fn a_summary_keeps_the_digits_of_a_column_far_from_zero() {
    let summary = Summary::of(&(0..=100).map(|i| 1e9 + f64::from(i)).collect::<Vec<_>>());
    assert_eq!(summary.range, 100.0);
    assert_near(summary.mean, 1e9 + 50.0, 1e-16);
    assert_near(summary.deviation, 850.0_f64.sqrt(), 1e-12);
}
