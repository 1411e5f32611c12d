use super::*;
use crate::data::{Person, RateTable};
use crate::family::{Combining, Effect, Family, Level, SplineScale, FAMILIES};
use crate::math::jets::Order;
use crate::model::{Model, Predictor, Target};
use crate::properties::Distribution;
use crate::runtime::Runtime;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const NEW: f64 = f64::NEG_INFINITY;

fn asking<'a>(subjects: &Subjects<'a>, name: &str, rate: f64, contrast: Contrast) -> Prediction<'a> {
    let question = Question { kind: Kind::named(name).unwrap(), rate, contrast, floor: NEW };
    Prediction { subjects: subjects.clone(), question }
}

fn alone(family: &Family) -> Subjects<'static> {
    Subjects::new(vec![(Model::plain(family), 1.0)], 1, None, None).unwrap()
}

fn value(subjects: &Subjects, name: &str, rate: f64, [at, given]: [f64; 2], p: &[f64]) -> f64 {
    let point = Point { subject: 0, at, given };
    let prediction = asking(subjects, name, rate, Contrast::None);
    prediction.answers(&[point], p, Order::Value, None, &Runtime::new(1)).unwrap().values[0]
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64, what: &str) {
    let is_near = found == wanted || (found - wanted).abs() <= tolerance * wanted.abs();
    assert!(is_near, "{what}: {found} is not {wanted}");
}

#[test]
fn a_mixture_of_exponential_rows_has_its_closed_forms() {
    // Two rows with the rates 1 and 3, which are a quarter and three quarters of the population.
    let rows = Predictor { target: Target::Effect, rows: 2, x: vec![0.0, 1.0].into(), offset: None };
    let family = Family::named("exp").unwrap();
    let regression = Model::new(&family, Some(Effect::Ph), vec![rows]).unwrap();
    let population = Subjects::new(vec![(regression, 1.0)], 2, Some(&[1.0, 3.0]), None).unwrap();
    let models = vec![(Model::plain(&family), 1.0), (Model::plain(&family), 3.0)];
    let average = Subjects::new(models, 1, None, None).unwrap();
    for (subjects, p) in [(population, [1.0, 3.0_f64.ln()]), (average, [1.0, 3.0])] {
        let mixed = |term: &dyn Fn(f64) -> f64| 0.25 * term(1.0) + 0.75 * term(3.0);
        let survival = |t: f64| mixed(&|rate| (-rate * t).exp());
        let beyond = |t: f64, force: f64| mixed(&|rate| (-rate * t).exp() / (rate + force));
        let ask = |name: &str, rate: f64, at: f64, given: f64| value(&subjects, name, rate, [at, given], &p);
        let check = |name: &str, rate: f64, at: f64, given: f64, wanted: f64| {
            assert_near(ask(name, rate, at, given), wanted, 1e-12, name);
        };
        check("survival", 0.0, 2.0, 0.5, survival(2.0) / survival(0.5));
        check("cdf", 0.0, 1e-200, NEW, 2.5e-200);
        check("cumhaz", 0.0, 1e4, NEW, 1e4 + 4.0_f64.ln());
        check("density", 0.0, 2.0, 0.5, mixed(&|rate| rate * (-2.0 * rate).exp()) / survival(0.5));
        check("hazard", 0.0, 1e4, NEW, 1.0);
        check("mean", 0.0, f64::INFINITY, NEW, 0.5);
        check("rmst", 0.0, 2.0, 0.5, 0.5 + (beyond(0.5, 0.0) - beyond(2.0, 0.0)) / survival(0.5));
        check("rmst", 0.1, 2.0, NEW, beyond(0.0, 0.1) - (-0.2_f64).exp() * beyond(2.0, 0.1));
        check("residual_life", 0.1, 2.0, NEW, beyond(2.0, 0.1) / survival(2.0));
        let quantile = ask("quantile", 0.0, 0.9, 0.5);
        assert_near(survival(quantile) / survival(0.5), 0.1, 1e-13, "quantile");
        check("tail_mean", 0.0, 0.9, 0.5, quantile + beyond(quantile, 0.0) / survival(quantile));
    }
}

#[test]
fn the_quick_rule_for_areas_agrees_with_the_adaptive_one_in_every_family() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (row, _) in FAMILIES.iter().flat_map(|row| (0..40).map(move |draw| (row, draw))) {
        let family = Family::named(row.name).unwrap();
        let draw = |parameter: &crate::family::Parameter| {
            crate::model::Link::of(parameter.range).invert(random.gen_range(-1.5..1.5))
        };
        let p: Vec<f64> = family.parameters().iter().map(draw).collect();
        let (d, mut x) = (Distribution::new(&family, &p).unwrap(), [0.0; 3]);
        family.quantile(Level::Cdf, &[0.1, 0.6, 0.999], &p.chunks(1).collect::<Vec<_>>(), &mut x);
        if !x[2].is_finite() {
            continue;
        }
        let (subjects, what) = (alone(&family), format!("{} at {p:?}", row.name));
        for (from, rate) in [(x[0], 0.0), (x[2], 0.0), (x[1], 0.3 / (x[1] - x[0]))] {
            let wanted = d.time_lived(from, f64::INFINITY, rate).value;
            assert_near(value(&subjects, "residual_life", rate, [from, NEW], &p), wanted, 1e-10, &what);
        }
        for to in [x[1], x[2], x[2] + 1e3 * (x[2] - x[0])] {
            let found = value(&subjects, "rmst", 0.0, [to, x[0]], &p) - x[0];
            assert_near(found, d.time_lived(x[0], to, 0.0).value, 1e-10, &what);
        }
        assert_near(
            value(&subjects, "mean", 0.0, [f64::INFINITY, NEW], &p),
            d.raw_moment(1.0).value,
            1e-10,
            &what,
        );
    }
}

/// Two subjects of `size` rows each, with covariates on the effect and on the first parameter.
fn regression(family: &Family, effect: Effect, size: usize) -> Subjects<'static> {
    let column = |phase: f64| (0..2 * size).map(|i| (phase + i as f64).sin()).collect::<Vec<f64>>().into();
    let predictor = |target, phase| Predictor { target, rows: 2 * size, x: column(phase), offset: None };
    let predictors = vec![predictor(Target::Effect, 0.3), predictor(Target::Parameter(0), 2.0)];
    let weights: Vec<f64> = (1..=size).map(|i| i as f64).collect();
    let model = Model::new(family, Some(effect), predictors).unwrap();
    Subjects::new(vec![(model, 1.0)], size, Some(&weights), None).unwrap()
}

#[test]
fn the_derivatives_of_every_type_are_those_of_its_scores() {
    let weibull = Family::named("weibull").unwrap();
    let models = [
        (weibull.clone(), Effect::Aft, vec![1.5, 2.0, 0.4, -0.3]),
        (Family::named("norm").unwrap(), Effect::Po, vec![2.0, 0.8, 0.4, -0.3]),
        (weibull.compose(&["cure"]).unwrap(), Effect::Ph, vec![1.5, 2.0, 0.1, 0.4, -0.3]),
        (weibull.compose(&["shift"]).unwrap(), Effect::Aft, vec![4.5, 2.0, 0.2, 0.4, -0.1]),
    ];
    let accelerations = [0.7, -1.1].map(|log| Acceleration::new(0.9, 0.4, log).unwrap());
    let settings = [
        (1, NEW, Contrast::None, &[][..]),
        (3, 0.6, Contrast::None, &[]),
        (3, NEW, Contrast::None, &[]),
        (2, NEW, Contrast::Difference, &[]),
        (2, 0.6, Contrast::Ratio, &[]),
        (1, NEW, Contrast::None, &accelerations),
        (2, 0.6, Contrast::Difference, &accelerations),
    ];
    for ((family, effect, p), (size, given, contrast, accelerations)) in
        models.iter().flat_map(|model| settings.map(|s| (model, s)))
    {
        let subjects = regression(family, *effect, size).accelerated(accelerations, 2);
        let is_usual =
            |kind: &&Kind| kind.name != "forecast" && (kind.name != "link" || contrast != Contrast::Ratio);
        for (kind, rate) in KINDS.iter().filter(is_usual).flat_map(|kind| [(kind, 0.0), (kind, 0.2)]) {
            let at = [1.7, 0.4, f64::INFINITY][kind.argument as usize];
            let (prediction, point) =
                (asking(&subjects, kind.name, rate, contrast), Point { subject: 1, at, given });
            let is_endless = family.may_never_fail() && !prediction.jet(point, p).value.is_finite();
            if (rate == 0.0 || kind.takes_discount) && !is_endless {
                let what = format!("{} of {p:?}, {size} rows, {contrast:?}", kind.name);
                assert_derivatives(&prediction, family, point, p, &what);
            }
        }
    }
}

#[test]
fn answers_do_not_depend_on_the_threads_or_on_the_other_points() {
    let (subjects, p) =
        (regression(&Family::named("lnorm").unwrap(), Effect::Ph, 300), [0.5, 0.8, 0.4, -0.3]);
    let points: Vec<Point> = (1..20)
        .map(|i| Point { subject: i % 2, at: i as f64 / 20.0, given: [NEW, 0.01, NEW][i % 3] })
        .collect();
    for name in ["survival", "quantile", "rmst"] {
        let prediction = asking(&subjects, name, 0.0, Contrast::None);
        let ask = |points: &[Point], threads| {
            prediction.answers(points, &p, Order::Gradient, None, &Runtime::new(threads)).unwrap()
        };
        let together = ask(&points, 1);
        assert_eq!(
            (&together.values, &together.gradients),
            (&ask(&points, 3).values, &ask(&points, 3).gradients)
        );
        for (point, value) in points.iter().zip(together.values) {
            assert_near(ask(&[*point], 2).values[0], value, 1e-13, name);
        }
    }
}

#[test]
fn many_rows_have_the_areas_that_each_has_alone() {
    let x: Vec<f64> = (0..400).map(|i| 6.0 * f64::from(i).sin().powi(3)).collect();
    for (name, effect, p) in
        [("weibull", Effect::Aft, [6.0, 2.0, 1.0]), ("llogis", Effect::Ph, [2.0, 1.0, 0.3])]
    {
        let predictor = Predictor { target: Target::Effect, rows: x.len(), x: (&x).into(), offset: None };
        let model = Model::new(&Family::named(name).unwrap(), Some(effect), vec![predictor]).unwrap();
        let subjects = Subjects::new(vec![(model, 1.0)], 1, None, None).unwrap();
        let point = |subject: usize| Point { subject, at: [1.0, 3.0][subject % 2], given: NEW };
        let points: Vec<Point> = (0..x.len()).map(point).collect();
        let prediction = asking(&subjects, "residual_life", 0.0, Contrast::None);
        let ask = |points: &[Point]| {
            prediction.answers(points, &p, Order::Gradient, None, &Runtime::new(1)).unwrap()
        };
        let together = ask(&points);
        for (i, alone) in points.chunks(1).map(ask).enumerate().step_by(7) {
            assert_near(together.values[i], alone.values[0], 1e-10, name);
            let gaps = alone
                .gradients
                .iter()
                .zip(&together.gradients[3 * i..])
                .map(|(a, b)| (a - b) / (1.0 + a.abs()));
            assert!(gaps.map(f64::abs).all(|gap| gap < 1e-6), "{name}, row {i}");
        }
    }
}

#[test]
fn a_ratio_of_survivals_outlasts_their_underflow() {
    let rows = Predictor { target: Target::Effect, rows: 2, x: vec![0.0, 1.0].into(), offset: None };
    let model = Model::new(&Family::named("exp").unwrap(), Some(Effect::Ph), vec![rows]).unwrap();
    let subjects = Subjects::new(vec![(model, 1.0)], 1, None, None).unwrap();
    let (ratio, point) =
        (asking(&subjects, "survival", 0.0, Contrast::Ratio), Point { subject: 1, at: 1e3, given: NEW });
    let found = ratio.answers(&[point], &[1.0, 1.002_f64.ln()], Order::Value, None, &Runtime::new(1));
    assert_near(found.unwrap().values[0], (-2.0_f64).exp(), 1e-9, "ratio");
}

#[test]
fn a_request_that_does_not_suit_its_model_is_refused() {
    let subjects = regression(&Family::named("exp").unwrap(), Effect::Ph, 2);
    let ask = |subject: usize, p: &[f64]| {
        let point = Point { subject, at: 1.0, given: NEW };
        asking(&subjects, "cdf", 0.0, Contrast::None).answers(
            &[point],
            p,
            Order::Value,
            None,
            &Runtime::new(1),
        )
    };
    assert!(ask(1, &[1.0, 0.0, 0.0]).is_ok());
    assert!(ask(2, &[1.0, 0.0, 0.0]).is_err() && ask(1, &[1.0, 0.0]).is_err());
    assert!(ask(1, &[-1.0, 0.0, 0.0]).unwrap().values[0].is_nan());
    assert!(Kind::named("mode").is_err());
}

/// Expects the score of `prediction` to have the slopes and the curvature of its own differences.
fn assert_derivatives(prediction: &Prediction, family: &Family, point: Point, p: &[f64], what: &str) {
    let jet = prediction.jet(point, p);
    let near = |found: f64, wanted: f64| {
        assert!((found - wanted).abs() < 2e-6 * (1.0 + wanted.abs()), "{what}: {found} is not {wanted}")
    };
    let answers = prediction.answers(&[point], p, Order::Gradient, None, &Runtime::new(1)).unwrap();
    near(answers.scores[0], jet.value);
    near(prediction.scales(&[point])[0].value(jet.value), answers.values[0]);
    for i in 0..p.len() {
        let [below, above] = [-1e-5_f64, 1e-5].map(|step| {
            let mut moved = p.to_vec();
            let is_logged = family.parameters().get(i).is_some_and(|parameter| parameter.is_positive());
            moved[i] = if is_logged { p[i] * step.exp() } else { p[i] + step };
            prediction.jet(point, &moved)
        });
        near(jet.gradient[i], (above.value - below.value) / 2e-5);
        near(answers.gradients[i], jet.gradient[i]);
        (0..p.len()).for_each(|j| near(jet.hessian[(i, j)], (above.gradient[j] - below.gradient[j]) / 2e-5));
    }
}

/// People of these ages, whose hazard is 0.1 until they are 50 and 0.4 from then on.
fn people(ages: &[f64]) -> Option<People> {
    let table = RateTable::new(vec![0.0, 50.0], vec![0.0], vec![0.1, 0.4]).unwrap();
    Some(People::new(table, ages.iter().map(|&age| Person { age, date: 0.0, group: 0 }).collect()).unwrap())
}

#[test]
fn an_exponential_excess_has_its_closed_forms() {
    // The hazard from all causes is 0.3 for two years, and then 0.6.
    let subjects = alone(&Family::named("exp").unwrap()).among(people(&[48.0]));
    let check = |name: &str, rate: f64, at: f64, given: f64, wanted: f64| {
        assert_near(value(&subjects, name, rate, [at, given], &[0.2]), wanted, 1e-10, name);
    };
    let lived = |force: f64| {
        let left = (-2.0 * (0.3 + force)).exp();
        (1.0 - left) / (0.3 + force) + left / (0.6 + force)
    };
    check("cumhaz", 0.0, 5.0, 1.0, 0.3 + 1.8);
    check("hazard", 0.0, 5.0, NEW, 0.6);
    check("density", 0.0, 1.0, NEW, 0.3 * (-0.3_f64).exp());
    check("quantile", 0.0, 0.9, NEW, 2.0 + (10.0_f64.ln() - 0.6) / 0.6);
    check("mean", 0.0, f64::INFINITY, NEW, lived(0.0));
    check("residual_life", 0.05, 0.0, NEW, lived(0.05));
}

#[test]
fn the_derivatives_hold_with_a_background_and_for_a_spline() {
    let spline = Family::spline(&[-1.0, 0.2, 1.0], SplineScale::Hazard).unwrap();
    let p = [-1.0, 1.4, 0.05, 0.4, -0.3];
    // Proportional hazards leave the knots in place, so the error of an integral is smooth in the parameters.
    let subjects = regression(&spline, Effect::Ph, 2).among(people(&[20.0, 49.0, 49.7, 60.0]));
    for kind in KINDS.iter().filter(|kind| !["forecast", "incidence"].contains(&kind.name)) {
        let point = Point { subject: 1, at: [1.7, 0.4, f64::INFINITY][kind.argument as usize], given: 0.2 };
        assert_derivatives(&asking(&subjects, kind.name, 0.0, Contrast::None), &spline, point, &p, kind.name);
    }
}

#[test]
fn causes_with_proportional_hazards_share_the_failures() {
    let weibull = Family::named("weibull").unwrap();
    let family = Family::combined(Combining::Causes, vec![weibull.clone(), weibull]).unwrap();
    // The hazard of the first cause is a quarter of the second's.
    let p = [2.0, 2.0, 2.0, 1.0];
    for (cause, share) in [(0b01, 0.2), (0b10, 0.8), (0b11, 1.0)] {
        let subjects = alone(&family.acting(cause));
        for (at, given) in [(1e-30, NEW), (1.0, NEW), (f64::INFINITY, NEW), (9.1, 9.0)] {
            let wanted = -share * (-1.25 * (at * at - given.max(0.0).powi(2))).exp_m1();
            assert_near(value(&subjects, "incidence", 0.0, [at, given], &p), wanted, 1e-9, "incidence");
        }
        assert_near(value(&subjects, "cumhaz", 0.0, [2.0, NEW], &p), 5.0 * share, 1e-14, "alone");
        let (prediction, point) =
            (asking(&subjects, "incidence", 0.0, Contrast::None), Point { subject: 0, at: 1.5, given: 0.3 });
        assert_derivatives(&prediction, &family, point, &[0.7, 2.0, 3.0, 1.0], "incidence");
    }
}

/// The starts of three stretches, and of one that never comes.
const STARTS: [f64; 4] = [0.0, 0.5, 1.1, f64::INFINITY];

/// Two subjects of `size` rows each, whose covariate on the effect changes at [`STARTS`].
fn with_histories(family: &Family, effect: Effect, size: usize) -> Subjects<'static> {
    let rows = 2 * size * STARTS.len();
    let column = |run: usize| (0..rows).map(|i| (0.3 + (i / run) as f64).sin()).collect::<Vec<f64>>().into();
    let predictor = |target, run| Predictor { target, rows, x: column(run), offset: None };
    let predictors = vec![predictor(Target::Effect, 1), predictor(Target::Parameter(0), STARTS.len())];
    let model = Model::new(family, Some(effect), predictors).unwrap();
    Subjects::new(vec![(model, 1.0)], size, None, None).unwrap().along(STARTS.len(), &STARTS).unwrap()
}

#[test]
fn the_derivatives_hold_along_a_history() {
    let weibull = Family::named("weibull").unwrap();
    let accelerations = [0.7, -1.1].map(|log| Acceleration::new(0.9, 0.4, log).unwrap());
    for effect in [Effect::Exposure, Effect::Aft, Effect::Ph, Effect::Po] {
        let frail = (weibull.with_shared_frailty(), vec![2.5, 2.0, 0.3, 0.4, -0.3]);
        for (family, p) in [(weibull.clone(), vec![2.5, 2.0, 0.4, -0.3]), frail] {
            let subjects = |size| with_histories(&family, effect, size);
            let settings = [
                (subjects(1), NEW),
                (subjects(2), 0.6),
                (subjects(1).accelerated(&accelerations, 2), NEW),
                (subjects(1).among(people(&[48.5, 49.2])), 0.2),
            ];
            let kinds = KINDS.iter().filter(|kind| !["forecast", "link"].contains(&kind.name));
            for (kind, (subjects, given)) in kinds.flat_map(|kind| settings.iter().map(move |s| (kind, s))) {
                // A model with a background has no known causes, and so no incidence.
                if kind.name == "incidence" && std::ptr::eq(subjects, &settings[3].0) {
                    continue;
                }
                let (at, rate) = ([1.7, 0.4, f64::INFINITY][kind.argument as usize], 0.2);
                let prediction =
                    asking(subjects, kind.name, rate * f64::from(kind.takes_discount), Contrast::None);
                let what = format!("{} of {p:?} under {effect:?}", kind.name);
                assert_derivatives(&prediction, &family, Point { subject: 1, at, given: *given }, &p, &what);
            }
        }
    }
}
