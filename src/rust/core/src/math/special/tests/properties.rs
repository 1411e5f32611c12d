//! Identities and seeded sweeps.

use super::{inverse, jets, scale, values};
use crate::math::special::{Beta, Gamma, LogitCdf, Normal};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const CDFS: [(&dyn LogitCdf, usize); 3] = [(&Normal, 0), (&Gamma, 1), (&Beta, 2)];

fn magnitude(random: &mut Random, low: f64, high: f64) -> f64 {
    10_f64.powf(random.gen_range(low..high))
}

/// Sorted numbers of both signs and of every size, with the infinities.
fn spread(random: &mut Random) -> Vec<f64> {
    let mut numbers = vec![0.0, f64::MAX, f64::MIN, f64::INFINITY, f64::NEG_INFINITY];
    for (low, high) in [(-1.0, 1.0), (-1.0, 1.0), (0.0, 3.0), (-20.0, 20.0), (-300.0, 308.0)] {
        numbers.extend([-1.0, 1.0].repeat(4).iter().map(|sign| sign * magnitude(random, low, high)));
    }
    numbers.sort_by(f64::total_cmp);
    numbers
}

/// Runs `check` on each function, with shapes of up to each of these numbers of `digits` either way.
fn sweep(digits: &[f64], repeats: usize, mut check: impl FnMut(&dyn LogitCdf, &[f64], &mut Random)) {
    let mut random = Random::seed_from_u64(7);
    for (cdf, count) in CDFS {
        for digits in digits.repeat(repeats) {
            let shapes: Vec<f64> = (0..count).map(|_| magnitude(&mut random, -digits, digits)).collect();
            check(cdf, &shapes, &mut random);
        }
    }
}

/// Sorted points, both anywhere and in the bulk.
fn points(cdf: &dyn LogitCdf, shapes: &[f64], random: &mut Random) -> Vec<f64> {
    let mut s = [inverse(cdf, &spread(random), shapes), spread(random)].concat();
    s.sort_by(f64::total_cmp);
    s
}

/// One point's numbers, out of planes of `n`.
fn at(planes: &[f64], point: usize, n: usize) -> Vec<f64> {
    planes[point..].iter().step_by(n).copied().collect()
}

#[test]
fn any_shapes_give_a_rising_logit_and_no_nan() {
    sweep(&[1.0, 3.0, 15.0, 300.0], 500, |cdf, shapes, random| {
        let s = points(cdf, shapes, random);
        let [logit, log_slope] = values(cdf, &s, shapes);
        assert_eq!([logit[0], logit[s.len() - 1]], [f64::NEG_INFINITY, f64::INFINITY], "{shapes:?}");
        for i in 1..s.len() {
            assert!(!s[i].is_nan() && log_slope[i] > f64::NEG_INFINITY, "{} {shapes:?}", s[i]);
            // Points that differ only in their last digits may swap by rounding.
            let apart = s[i] - s[i - 1] > 1e-14 * (1.0 + s[i].abs());
            let rising = logit[i] >= logit[i - 1] || logit[i - 1] - logit[i] < 1e-12 * (1.0 + logit[i].abs());
            assert!(!logit[i].is_nan() && (rising || !apart), "{:?} {shapes:?}", &s[i - 1..=i]);
        }
    });
}

#[test]
fn the_inverse_brackets_its_target() {
    sweep(&[1.0, 3.0, 15.0, 300.0], 500, |cdf, shapes, random| {
        let targets = spread(random);
        let s = inverse(cdf, &targets, shapes);
        // The logs of the shapes are summed on the way, and rounded.
        let noise = 1e-14 * (1.0 + shapes.iter().map(|shape| shape.ln().abs()).sum::<f64>() / 4.0);
        let [below, above] = [-1.0, 1.0].map(|side| {
            let moved =
                s.iter().map(|s| s.clamp(f64::MIN, f64::MAX)).map(|s| s + side * 1e-14 * (1.0 + s.abs()));
            values(cdf, &moved.collect::<Vec<_>>(), shapes)[0].clone()
        });
        for (i, &target) in targets.iter().enumerate() {
            let slack = noise * (1.0 + target.abs());
            let inside = below[i] <= target + slack && above[i] >= target - slack;
            assert!(
                if target.is_finite() { inside } else { s[i] == target },
                "{target:e} {shapes:?} gave {:e}: {:e} {:e}",
                s[i],
                below[i],
                above[i]
            );
        }
    });
}

#[test]
fn jets_are_finite_wherever_fits_wander() {
    sweep(&[3.0, 15.0], 300, |cdf, shapes, random| {
        let s = points(cdf, shapes, random);
        let [logit, log_slope] = jets(cdf, &s, shapes);
        for i in 0..s.len() {
            let planes = [at(&logit, i, s.len()), at(&log_slope, i, s.len())].concat();
            let valid = |x: &f64| if planes[0].abs() < 1e250 { x.is_finite() } else { !x.is_nan() };
            assert!(planes.iter().all(valid), "{:e} {shapes:?} {planes:?}", s[i]);
        }
    });
}

#[test]
fn derivatives_match_differences() {
    sweep(&[1.0, 3.0, 6.0], 100, |cdf, shapes, random| {
        let inputs = [&inverse(cdf, &[random.gen_range(-8.0..8.0)], shapes), shapes].concat();
        let exact = jets(cdf, &inputs[..1], shapes);
        for i in 0..inputs.len() {
            let unit = inputs[i].abs() + if i == 0 { 1.0 } else { 0.0 };
            let step = 1e-5 * unit / scale(&exact[0], &inputs).max(unit * exact[0][1 + i].abs());
            let [down, up] = [-step, step].map(|step| {
                let mut moved = inputs.clone();
                moved[i] += step;
                jets(cdf, &moved[..1], &moved[1..])
            });
            let second = (0..=i).map(|j| (1 + j, 1 + inputs.len() + i * (i + 1) / 2 + j));
            for (from, to) in second.chain([(0, 1 + i)]) {
                for k in 0..2 {
                    let size = exact[k][from].abs()
                        + exact[0][from].abs()
                        + 1.0 / inputs[from.max(1) - 1].abs().max(1e-6)
                        + 1.0;
                    let error = up[k][from] - down[k][from] - 2.0 * step * exact[k][to];
                    assert!(
                        error.abs() < 1e-10 * size,
                        "plane {to} of {k} at {inputs:?}: {error:e} {size:e}"
                    );
                }
            }
        }
    });
}

#[test]
fn a_result_depends_on_its_own_point_and_shapes_alone() {
    let mut random = Random::seed_from_u64(3);
    let bits = |numbers: [f64; 3]| numbers.map(f64::to_bits);
    for (cdf, count) in CDFS {
        let n = 1003;
        let shapes: Vec<Vec<f64>> =
            (0..count).map(|_| (0..n).map(|_| magnitude(&mut random, -3.0, 4.0)).collect()).collect();
        let columns: Vec<&[f64]> = shapes.iter().map(Vec::as_slice).collect();
        let targets: Vec<f64> = (0..n).map(|_| random.gen_range(-9.0..9.0)).collect();
        let [mut s, mut logit, mut log_slope] = [(); 3].map(|()| vec![0.0; n]);
        cdf.inverse(&targets, &columns, &mut s);
        cdf.values(&s, &columns, &mut logit, Some(&mut log_slope));
        for i in 0..n {
            let row: Vec<f64> = shapes.iter().map(|column| column[i]).collect();
            let alone = inverse(cdf, &targets[i..=i], &row);
            let [logit_alone, slope_alone] = values(cdf, &alone, &row);
            assert_eq!(
                bits([s[i], logit[i], log_slope[i]]),
                bits([alone[0], logit_alone[0], slope_alone[0]])
            );
        }
    }
}

#[test]
fn closed_forms_and_limits_hold() {
    let close = |got: f64, want: f64| got == want || (got - want).abs() < 1e-14 * (1.0 + want.abs());
    let s = spread(&mut Random::seed_from_u64(5));
    let ([uniform, flat], [exponential, _]) = (values(&Beta, &s, &[1.0, 1.0]), values(&Gamma, &s, &[1.0]));
    let ([forward, _], [mirrored, _]) = (
        values(&Beta, &s, &[0.02, 7.0]),
        values(&Beta, &s.iter().map(|s| -s).collect::<Vec<_>>(), &[7.0, 0.02]),
    );
    for (i, &s) in s.iter().enumerate() {
        assert!(close(uniform[i], s) && close(flat[i], 0.0) && close(forward[i], -mirrored[i]), "{s:e}");
        assert!(s.abs() > 6.0 || close(exponential[i], s.exp().exp_m1().ln()), "{s:e}");
    }
    let ends = [f64::NEG_INFINITY, -1e300, 1e300, f64::INFINITY];
    sweep(&[15.0], 50, |cdf, shapes, _| {
        let want = match *shapes {
            [a, b] => [a.ln(), a.ln(), b.ln(), b.ln()],
            [a] => [a.ln(), a.ln(), ends[2], ends[3]],
            _ => ends.map(|z| z.abs().ln()),
        };
        assert!(
            values(cdf, &ends, shapes)[1].iter().zip(want).all(|(&got, want)| close(got, want)),
            "{shapes:?}"
        );
    });
}

#[test]
fn moderate_values_agree_with_statrs() {
    use statrs::function::{beta::beta_reg, gamma::gamma_lr};
    let logistic = |t: f64| 1.0 / (1.0 + (-t).exp());
    let mut random = Random::seed_from_u64(9);
    for _ in 0..500 {
        let (a, b, s) = (
            magnitude(&mut random, -1.0, 2.0),
            magnitude(&mut random, -1.0, 2.0),
            random.gen_range(-4.0..4.0),
        );
        assert!((logistic(values(&Beta, &[s], &[a, b])[0][0]) - beta_reg(a, b, logistic(s))).abs() < 1e-11);
        assert!((logistic(values(&Gamma, &[s], &[a])[0][0]) - gamma_lr(a, s.exp())).abs() < 1e-11);
    }
}

#[test]
fn the_plain_beta_cdf_is_that_of_the_logit_whether_or_not_shapes_are_shared() {
    let mut random = Random::seed_from_u64(11);
    let (mut all, mut plain) = ([const { Vec::new() }; 3], Vec::new());
    for _ in 0..3000 {
        // On both sides of each limit of the shorter way.
        let shapes = [(); 2].map(|()| magnitude(&mut random, -0.4, 1.7));
        let mirror = ((shapes[0] + 1.5) / (shapes[1] + 1.5)).ln();
        let s = [points(&Beta, &shapes, &mut random), vec![mirror - 1e-9, mirror + 1e-9]].concat();
        let mut got = vec![0.0; s.len()];
        Beta::probabilities(&s, &[&shapes[..1], &shapes[1..]], &mut got);
        for ((&s, &got), logit) in s.iter().zip(&got).zip(&values(&Beta, &s, &shapes)[0]) {
            let want =
                if *logit < 0.0 { logit.exp() / (1.0 + logit.exp()) } else { 1.0 / (1.0 + (-logit).exp()) };
            let allowed = 3e-14 * want * (1.0 - want.max(f64::MIN_POSITIVE).ln()) + f64::MIN_POSITIVE;
            assert!((got - want).abs() <= allowed, "{got:e} is not {want:e} at {s} for {shapes:?}");
            all.iter_mut().zip([s, shapes[0], shapes[1]]).for_each(|(column, value)| column.push(value));
        }
        plain.extend(got);
    }
    let mut varying = vec![0.0; plain.len()];
    Beta::probabilities(&all[0], &[&all[1], &all[2]], &mut varying);
    assert!(varying == plain);
}

#[test]
fn nan_gives_nan_and_nothing_gives_nothing() {
    for (cdf, count) in CDFS {
        let mut cases = vec![(f64::NAN, vec![2.0; count])];
        for (i, bad) in (0..count).flat_map(|i| [(i, f64::NAN), (i, 0.0), (i, -1.0)]) {
            cases.push((0.5, (0..count).map(|j| if i == j { bad } else { 2.0 }).collect()));
        }
        for (s, shapes) in cases {
            let results = [values(cdf, &[s], &shapes).concat(), inverse(cdf, &[s], &shapes)].concat();
            assert!(results.iter().all(|x| x.is_nan()), "{s} {shapes:?} {results:?}");
            assert!([jets(cdf, &[], &shapes).concat(), inverse(cdf, &[], &shapes)].concat().is_empty());
        }
    }
}
