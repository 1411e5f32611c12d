use super::*;
use crate::data::Sample;
use crate::family::{Family, Support};
use crate::model::{Predictor, Target};

const OPEN: f64 = f64::INFINITY;

fn scheme(spans: &[[f64; 2]]) -> Scheme {
    let (left, right): (Vec<f64>, Vec<f64>) = spans.iter().map(|span| (span[0], span[1])).unzip();
    Scheme::of(&Cases::between(left, right), Support::Positive)
}

/// What each case of the scheme would record of `x`.
fn seen(scheme: &Scheme, x: f64) -> Vec<[f64; 2]> {
    let mut stream = Stream::new(1);
    scheme.records.iter().map(|record| scheme.observe(record, x, &mut stream)).collect()
}

fn observed(draw: Draw, _: &mut Stream, runtime: &Runtime) -> Result<Vec<(f64, f64)>> {
    Ok(Sample::new(&draw.cases, Support::Positive, runtime)?.observed().collect())
}

#[test]
fn a_common_end_of_test_and_a_detection_limit_hold_for_every_case() {
    let scheme = scheme(&[[0.0, 1.0], [2.0, 2.0], [5.0, 5.0], [9.0, OPEN]]);
    assert_eq!(seen(&scheme, 0.5), [[-OPEN, 1.0]; 4]);
    assert_eq!(seen(&scheme, 3.0), [[3.0, 3.0]; 4]);
    assert_eq!(seen(&scheme, 10.0), [[9.0, OPEN]; 4]);
}

#[test]
fn shared_inspections_stay_shared() {
    let scheme = scheme(&[[0.0, 1.0], [1.0, 2.0], [2.0, 5.0], [10.0, 20.0], [20.0, OPEN]]);
    for (x, span) in [(0.2, [-OPEN, 1.0]), (3.0, [2.0, 5.0]), (9.0, [8.0, 10.0]), (21.0, [20.0, OPEN])] {
        assert_eq!(seen(&scheme, x), [span; 5]);
    }
}

#[test]
fn a_cases_inspections_go_on_at_their_own_spacing() {
    let scheme = scheme(&[[1.0, 3.0], [2.0, 5.0]]);
    assert_eq!(seen(&scheme, 6.0), [[5.0, 7.0], [5.0, 8.0]]);
    assert_eq!(seen(&scheme, 1.5), [[1.0, 3.0], [-1.0, 2.0]]);
}

#[test]
fn cases_that_were_looked_at_once_keep_their_time() {
    let scheme = scheme(&[[0.0, 1.0], [2.0, OPEN], [0.0, 4.0]]);
    assert_eq!(seen(&scheme, 1.5), [[1.0, OPEN], [-OPEN, 2.0], [-OPEN, 4.0]]);
}

#[test]
fn a_failure_gets_a_later_limit_by_the_product_limit_estimate() {
    // Of the four cases that outlive the first, one is censored at 2; of the two left at 4, one is.
    let scheme = scheme(&[[1.0, 1.0], [2.0, OPEN], [3.0, 3.0], [4.0, OPEN], [5.0, 5.0]]);
    let mut stream = Stream::new(2);
    let ends: Vec<f64> =
        (0..40_000).map(|_| scheme.observe(&scheme.records[0], 6.0, &mut stream)[0]).collect();
    for (end, chance) in [(2.0, 0.25), (4.0, 0.375), (6.0, 0.375)] {
        let share = ends.iter().filter(|&&x| x == end).count() as f64 / ends.len() as f64;
        assert!((share - chance).abs() < 0.01, "{end}: {share}");
    }
}

#[test]
fn a_replicate_depends_on_its_number_and_not_on_its_batch_or_thread() {
    let family = Family::named("go").unwrap();
    let source = Independent::new(&Model::plain(&family), &[1.0, 0.5], Scheme::up_to(OPEN, 5)).unwrap();
    let all = run(&source, 7, 0..9, &Runtime::new(1), observed).unwrap();
    assert_eq!(all[4..], run(&source, 7, 4..9, &Runtime::new(3), observed).unwrap());
    assert_ne!(all[0], all[1]);
}

#[test]
fn resampling_follows_the_weights() {
    let (x, weights) = ([1.0, 2.0, 3.0], [3000.0, 0.0, 1000.0]);
    let cases = Cases { weights: Some(weights[..].into()), ..Cases::between(&x[..], &x[..]) };
    let source = Resampling::new(cases);
    let counts = run(&source, 3, 0..1, &Runtime::new(1), observed).unwrap().remove(0).unwrap();
    assert_eq!((counts.len(), counts[1].0, counts[0].1 + counts[1].1), (2, 3.0, 4000.0));
    assert!((counts[0].1 - 3000.0).abs() < 110.0);
}

#[test]
fn a_failed_replicate_keeps_its_place_and_its_reason() {
    let family = Family::named("exp").unwrap();
    let source = Independent::new(&Model::plain(&family), &[1.0], Scheme::up_to(OPEN, 5)).unwrap();
    let outcomes = run::<()>(&source, 1, 0..2, &Runtime::new(1), |_, _, _| Err(Error::invalid("no")));
    assert_eq!(outcomes, Ok(vec![Err("no".to_owned()); 2]));
}

fn one_draw(source: &dyn Source) -> Cases<'_> {
    source.draw(&mut Stream::new(4), &Runtime::new(1)).unwrap().cases
}

#[test]
fn draws_keep_within_their_window_and_have_its_mean() {
    let window = |end: f64| Some(vec![end].into());
    let cases = Cases {
        entry: window(1.0),
        cutoff: window(2.0),
        weights: window(2e4),
        ..Cases::between(vec![1.5], vec![1.5])
    };
    let model = Model::plain(&Family::named("exp").unwrap());
    let source = Independent::new(&model, &[1.0], Scheme::of(&cases, Support::Positive)).unwrap();
    let x = one_draw(&source).left;
    assert!(x.iter().all(|x| (1.0..=2.0).contains(x)));
    assert!((x.iter().sum::<f64>() / 2e4 - (2.0 - 1.0_f64.exp_m1().recip())).abs() < 0.006);
}

#[test]
fn the_cured_are_censored() {
    let model = Model::plain(&Family::named("exp").unwrap().compose(&["cure"]).unwrap());
    let source = Independent::new(&model, &[1.0, 0.3], Scheme::up_to(OPEN, 10_000)).unwrap();
    let cases = one_draw(&source);
    let censored = cases.right.iter().filter(|&&end| end == OPEN).count();
    assert!(cases.left.iter().all(|end| end.is_finite()) && censored.abs_diff(3000) < 140);
}

#[test]
fn the_deaths_of_a_life_table_have_a_poisson_mean_and_variance() {
    for mean in [0.3, 2e6] {
        let table = Cases {
            exposure: Some(vec![2.0 * mean; 2000].into()),
            ..Cases::between(vec![1.0; 2000], vec![4.0; 2000])
        };
        let source =
            PoissonDeaths::new(&Model::plain(&Family::named("exp").unwrap()), &[0.5], table).unwrap();
        let deaths = one_draw(&source).weights.unwrap();
        let moment =
            |power| deaths.iter().map(|d| ((d - mean) / f64::sqrt(mean)).powi(power)).sum::<f64>() / 2e3;
        assert!(moment(1).abs() < 0.08 && (moment(2) - 1.0).abs() < 0.18, "{mean}");
    }
}

#[test]
fn the_rows_of_a_cluster_are_drawn_together() {
    let source =
        Resampling::of_clusters(Cases::between(vec![1.0; 6], vec![1.0; 6]), vec![0, 1, 2, 0, 1, 2]).unwrap();
    let weights = one_draw(&source).weights.unwrap();
    assert_eq!((&weights[..3], weights.iter().sum::<f64>()), (&weights[3..], 6.0));
}

/// The mean of each of the numbers that `measure` takes from a sample, over `count` samples.
fn means<const N: usize>(
    source: &dyn Source,
    count: u32,
    measure: impl Fn(Draw) -> [f64; N] + Sync,
) -> [f64; N] {
    let values = run(source, 5, 0..count, &Runtime::new(1), |draw, _, _| Ok(measure(draw))).unwrap();
    std::array::from_fn(|j| values.iter().map(|row| row.as_ref().unwrap()[j]).sum::<f64>() / f64::from(count))
}

/// Exponential lifetimes whose log rate is the covariate.
fn by_rate(x: &[f64]) -> Model<'_> {
    let predictor = Predictor { target: Target::Parameter(0), rows: x.len(), x: x.into(), offset: None };
    Model::new(&Family::named("exp").unwrap(), None, vec![predictor]).unwrap()
}

#[test]
fn progressive_failures_have_the_means_of_their_risk_sets() {
    let model = Model::plain(&Family::named("exp").unwrap());
    let source = Progressive::new(&model, &[1.0], &[2.0, 0.0, 5.0]).unwrap();
    let cases = one_draw(&source);
    assert_eq!(cases.weights.as_deref().unwrap(), [1.0, 1.0, 1.0, 2.0, 5.0]);
    assert_eq!((&cases.left[3..], &cases.right[3..]), (&[cases.left[0], cases.left[2]][..], &[OPEN; 2][..]));
    // There are 10, 7 and 6 at risk. The standard errors are at most 0.0013.
    let found = means(&source, 40_000, |draw| [0, 1, 2].map(|i| draw.cases.left[i]));
    for (found, mean) in found.into_iter().zip([0.1, 0.1 + 1.0 / 7.0, 0.1 + 1.0 / 7.0 + 1.0 / 6.0]) {
        assert!((found - mean).abs() < 0.004, "{found} for {mean}");
    }
}

#[test]
fn each_test_follows_its_own_plan_at_its_own_covariates() {
    // The first test has 2 failures of 5, not in order of time. The second has 1 of 10, at four times the
    // rate.
    let cases = Cases {
        weights: Some(vec![1.0, 1.0, 1.0, 3.0, 9.0].into()),
        removed: Some(vec![3.0, 9.0, 0.0, 0.0, 0.0].into()),
        test: Some(vec![1.0, 2.0, 1.0, 1.0, 2.0].into()),
        ..Cases::between(vec![7.0, 5.0, 2.0, 7.0, 5.0], vec![7.0, 5.0, 2.0, OPEN, OPEN])
    };
    let model = by_rate(&[0.0, 1.0, 0.0, 0.0, 1.0]);
    let source = parametric(&model, &[1.0, 4.0_f64.ln()], cases, Weights::Counts).unwrap();
    let found = means(&*source, 40_000, |draw| {
        assert_eq!(draw.model(&model).predictors()[0].x, model.predictors()[0].x);
        [0, 1, 2].map(|i| draw.cases.left[i])
    });
    for (found, mean) in found.into_iter().zip([0.45, 0.025, 0.2]) {
        assert!((found / mean - 1.0).abs() < 0.015, "{found} for {mean}");
    }
}

#[test]
fn a_test_whose_failures_never_come_ends_with_its_units_censored() {
    let model = Model::plain(&Family::named("exp").unwrap().compose(&["cure"]).unwrap());
    let source = Progressive::new(&model, &[1.0, 0.5], &[[0.0; 89].as_slice(), &[10.0]].concat()).unwrap();
    let cases = one_draw(&source);
    let failures = cases.right.iter().filter(|end| end.is_finite()).count();
    assert!(
        failures.abs_diff(50) < 16 && cases.left[failures..].iter().all(|&x| x == cases.left[failures - 1])
    );
}

#[test]
fn a_large_count_costs_its_failures_which_are_binomial() {
    // Two pools that entered at 1 and ran to 3, and one failure. The second pool has twice the rate.
    let cases = Cases {
        entry: Some(vec![1.0; 3].into()),
        weights: Some(vec![1e12, 1.0, 1e12].into()),
        ..Cases::between(vec![3.0, 2.0, 3.0], vec![OPEN, 2.0, OPEN])
    };
    let model = by_rate(&[0.0, 0.0, 1.0]);
    let source = parametric(&model, &[2e-12, 2.0_f64.ln()], cases, Weights::Counts).unwrap();
    let [first, square, second, time] = means(&*source, 20_000, |Draw { cases, rows }| {
        assert_eq!(cases.weights.as_ref().unwrap().iter().sum::<f64>(), 2e12 + 1.0);
        let failed = || (0..cases.rows()).filter(|&i| cases.right[i] < OPEN);
        let from = |row| failed().filter(|&i| rows.as_ref().unwrap()[i] == row).count() as f64;
        [from(0), (from(0) - 4.0).powi(2), from(2), failed().map(|i| cases.left[i]).sum()]
    });
    assert!((first - 4.0).abs() < 0.05 && (square - 4.0).abs() < 0.15 && (second - 8.0).abs() < 0.07);
    assert!((time / (first + second) - 2.0).abs() < 0.005);
}

#[test]
fn each_coordinate_of_a_lattice_has_one_point_in_each_of_its_equal_parts() {
    for count in [64, 512] {
        let mut streams: Vec<Stream> = (0..count).map(Stream::of_lattice).collect();
        for _ in 0..30 {
            let part = |stream: &mut Stream| (stream::uniform(stream) * f64::from(count)) as u32;
            let mut parts: Vec<u32> = streams.iter_mut().map(part).collect();
            parts.sort_unstable();
            assert!(parts.into_iter().eq(0..count));
        }
    }
}

#[test]
fn units_that_are_withdrawn_in_shares_fail_as_often_as_those_censored_one_by_one() {
    // Half of the 40 units would be censored at 0.5, had none failed, and the rest at 1.
    let (left, right) = (vec![0.2, 0.5, 0.7, 1.0], vec![0.2, f64::INFINITY, 0.7, f64::INFINITY]);
    let cases = Cases { weights: Some(vec![4.0, 18.0, 2.0, 16.0].into()), ..Cases::between(left, right) };
    let model = Model::plain(&Family::named("exp").unwrap());
    assert!(Withdrawn::suits(&model, &cases));
    let source = Withdrawn::new(&model, &[0.4], &cases).unwrap();
    let failures = run_evenly(&source, 2048, &Runtime::new(1), |Draw { cases, .. }, _| {
        assert_eq!((0..cases.rows()).map(|i| cases.weight(i)).sum::<f64>(), 40.0);
        assert!(cases.left.iter().all(|&time| time <= 1.0));
        Ok(cases.failures())
    });
    let mean = failures.unwrap().into_iter().map(|count| count.unwrap()).sum::<f64>() / 2048.0;
    // Rounding to whole units takes a quarter of a unit too many at the first time.
    let wanted = 20.0 * (2.0 - (-0.2_f64).exp() - (-0.4_f64).exp()) - 0.25 * (1.0 - (-0.2_f64).exp());
    assert!((mean - wanted).abs() < 0.08, "{mean} is not {wanted}");
}
