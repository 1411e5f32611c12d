use crate::data::Cases;
use crate::family::{Effect, Family};
use crate::fit::Regression;
use crate::model::{Model, Predictor, Target};
use crate::optimise::Objective;
use crate::runtime::Runtime;

const OPEN: f64 = f64::INFINITY;
const X: [f64; 8] = [0.0, 1.0, 2.5, 0.0, 1.5, -1.0, 0.3, 0.7];
const Z: [f64; 8] = [1.0, 1.0, 1.0, 0.0, 0.0, 2.0, 0.5, 0.5];

/// Four units in two groups. The third entered late.
fn cases(last_right: f64) -> Cases<'static> {
    Cases {
        entry: Some(vec![0.0, 1.0, 2.0, 0.0, 1.5, 0.4, 0.0, 0.5].into()),
        weights: Some(vec![1.0, 1.0, 1.0, 2.0, 2.0, 1.0, 1.5, 1.5].into()),
        id: Some(vec![1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 4.0].into()),
        ..Cases::between(
            vec![1.0, 2.0, 2.6, 1.5, 3.0, 1.2, 0.5, 0.9],
            vec![OPEN, OPEN, 2.6, OPEN, OPEN, 1.2, OPEN, last_right],
        )
    }
}

fn grouped() -> Cases<'static> {
    Cases { group: Some(vec![2.0, 2.0, 2.0, 1.0, 1.0, 2.0, 1.0, 1.0].into()), ..cases(0.9) }
}

fn model(family: &Family, effect: Effect) -> Model<'static> {
    let predictor = |target, x: Vec<f64>| Predictor { target, rows: 8, x: x.into(), offset: None };
    let predictors =
        vec![predictor(Target::Effect, [X, Z].concat()), predictor(Target::Parameter(2), Z.to_vec())];
    Model::new(family, Some(effect), predictors).unwrap()
}

fn check_derivatives(model: Model<'static>, cases: Cases<'static>, p: &[f64]) {
    let runtime = &Runtime::new(1);
    let regression = Regression::new(model.clone(), cases.clone(), runtime).unwrap();
    let jet = regression.jet(p, runtime).unwrap();
    let close = |found: f64, expected: f64| {
        assert!((found - expected).abs() < 1e-6 * (1.0 + expected.abs()), "{found} for {expected}");
    };
    close(jet.value, regression.value(p, runtime).unwrap());
    let total = |column: &[f64]| -column.iter().enumerate().map(|(i, x)| x * cases.weight(i)).sum::<f64>();
    let (scores, mut values) = (regression.row_scores(p, runtime).unwrap(), [0.0; 8]);
    regression.row_values(p, &mut values);
    close(total(&values), jet.value);
    for i in 0..p.len() {
        let [below, above] = [-1e-5, 1e-5_f64].map(|step| {
            let mut moved = p.to_vec();
            moved[i] = if model.is_logged(i) { p[i] * step.exp() } else { p[i] + step };
            regression.jet(&moved, runtime).unwrap()
        });
        close(jet.gradient[i], (above.value - below.value) / 2e-5);
        close(total(&scores[8 * i..][..8]) * if model.is_logged(i) { p[i] } else { 1.0 }, jet.gradient[i]);
        (0..p.len()).for_each(|j| close(jet.hessian[(i, j)], (above.gradient[j] - below.gradient[j]) / 2e-5));
    }
}

#[test]
fn derivatives_are_those_of_the_value() {
    let family = Family::named("ollgo").unwrap();
    for last_right in [0.9, 1.4, OPEN] {
        check_derivatives(
            model(&family, Effect::Exposure),
            cases(last_right),
            &[0.4, 0.3, 1.3, -0.5, 0.2, 0.1],
        );
    }
    for effect in [Effect::Exposure, Effect::Aft, Effect::Ph, Effect::Po] {
        for variance in [0.003, 0.8] {
            let p = [0.4, 0.3, 1.3, variance, -0.5, 0.2, 0.1];
            check_derivatives(model(&family.with_shared_frailty(), effect), grouped(), &p);
        }
    }
}

#[test]
fn a_variance_of_zero_leaves_the_rows_independent() {
    let (family, runtime) = (Family::named("ollgo").unwrap(), &Runtime::new(1));
    let value = |family: &Family, effect, cases, p: &[f64]| {
        Regression::new(model(family, effect), cases, runtime).unwrap().value(p, runtime).unwrap()
    };
    for effect in [Effect::Exposure, Effect::Ph] {
        let shared =
            value(&family.with_shared_frailty(), effect, grouped(), &[0.4, 0.3, 1.3, 0.0, -0.5, 0.2, 0.1]);
        assert!(
            (shared - value(&family, effect, cases(0.9), &[0.4, 0.3, 1.3, -0.5, 0.2, 0.1])).abs() < 1e-12
        );
    }
}
