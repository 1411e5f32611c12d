use super::{Derivatives, Expr, Program};
use crate::math::special::{Beta, Normal};
use std::sync::Arc;

/// f = w × (a² log x + exp(ab)/b), with a and b shared.
fn jet_program() -> Program {
    Program::compile(2, |graph| {
        let [x, weight, a, b] = [0, 1, 2, 3].map(|position| graph.input(position));
        Derivatives::new(graph, &[a, b]).weighted_jet(a * a * x.ln() + (a * b).exp() / b, weight)
    })
}

#[test]
fn sums_of_derivatives_match_the_closed_form_at_any_length() {
    let (a, b) = (0.7_f64, 1.3_f64);
    let e = (a * b).exp();
    for n in [1, 7, 8, 9, 300, 1001] {
        let x: Vec<f64> = (1..=n).map(f64::from).collect();
        let logs: f64 = x.iter().map(|x| x.ln()).sum();
        let n = f64::from(n);
        let expected = [
            a * a * logs + n * e / b,
            2.0 * a * logs + n * e,
            n * e * (a / b - 1.0 / (b * b)),
            2.0 * logs + n * b * e,
            n * a * e,
            n * e * (a * a / b - 2.0 * a / (b * b) + 2.0 / b.powi(3)),
        ];
        let mut totals = [0.0; 6];
        jet_program().sum(&[&x, &vec![1.0; x.len()], &[a], &[b]], &mut totals);
        for (got, want) in totals.iter().zip(expected) {
            assert!((got - want).abs() <= 1e-13 * want.abs(), "{got} is not {want} at n = {n}");
        }
    }
}

#[test]
fn a_branch_not_taken_cannot_spoil_a_derivative() {
    let program = Program::compile(2, |graph| {
        let [x, weight, a] = [0, 1, 2].map(|position| graph.input(position));
        Derivatives::new(graph, &[a]).weighted_jet(x.if_rarely_below(0.0, a * a, (a * x).sqrt()), weight)
    });
    let mut totals = [0.0; 3];
    program.sum(&[&[-1.0], &[1.0], &[3.0]], &mut totals);
    assert_eq!(totals, [9.0, 6.0, 2.0]);
}

#[test]
fn zero_times_infinity_is_zero_in_a_derivative_wherever_it_falls() {
    for place in [0, 31, 32, 99, 256, 299] {
        let mut x = vec![4.0; 300];
        x[place] = 0.0;
        let jets = jets_of(&x, |x| x.if_below(1.0, 3.0 * x, x.sqrt()));
        assert_jet(&jets, place, [0.0, 3.0, 0.0]);
        assert_jet(&jets, (place + 1) % 300, [2.0, 0.25, -0.031_25]);
    }
}

#[test]
fn a_rare_branch_is_taken_wherever_it_falls() {
    let program =
        Program::compile(1, |graph| vec![graph.input(0).if_rarely_below(0.0, 7.0, graph.input(0).sqrt())]);
    for place in [0, 255, 256, 700, 999] {
        let (mut x, mut wanted, mut got) = (vec![4.0; 1000], vec![2.0; 1000], vec![0.0; 1000]);
        (x[place], wanted[place]) = (-1.0, 7.0);
        program.map(&[&x], &mut [&mut got]);
        assert_eq!(got, wanted);
    }
}

#[test]
fn only_what_is_needed_is_computed_and_shared_work_is_done_once() {
    let program = Program::compile(1, |graph| {
        let (x, a) = (graph.input(0), graph.input(1));
        let _unused = x.exp().ln_1p();
        vec![x.ln() * a.exp() + x.ln()]
    });
    assert_eq!(program.cost(), (4, 1));
}

/// The value and two derivatives of `function` at each x.
fn jets_of(x: &[f64], function: impl for<'g> Fn(Expr<'g>) -> Expr<'g>) -> [Vec<f64>; 3] {
    let program = Program::compile(1, |graph| {
        Derivatives::new(graph, &[graph.input(0)]).weighted_jet(function(graph.input(0)), graph.constant(1.0))
    });
    let mut jets = [(); 3].map(|()| vec![0.0; x.len()]);
    program.map(&[x], &mut jets.each_mut().map(Vec::as_mut_slice));
    jets
}

fn assert_jet(got: &[Vec<f64>; 3], point: usize, wanted: [f64; 3]) {
    for (got, wanted) in got.iter().map(|plane| plane[point]).zip(wanted) {
        assert!((got - wanted).abs() <= 1e-12 * wanted.abs().max(1.0), "{got} is not {wanted}");
    }
}

#[test]
fn derivatives_through_a_call_use_each_rows_own_shape() {
    // I(u; a, 1) = u^a, so at u = 1/2 the logit is −log(2^a − 1).
    let shapes: Vec<f64> = (0..700).map(|row| 0.5 + f64::from(row / 3 % 11)).collect();
    let jets = jets_of(&shapes, |a| a.constant(0.0).logit_cdf(Arc::new(Beta), &[a, a.constant(1.0)]).0);
    for (row, &a) in shapes.iter().enumerate() {
        let (power, ln_2) = (a.exp2(), std::f64::consts::LN_2);
        let less = power - 1.0;
        assert_jet(&jets, row, [-less.ln(), -ln_2 * power / less, ln_2 * ln_2 * power / (less * less)]);
    }
}

#[test]
fn one_node_may_be_two_operands() {
    // I(1/2; a, a) = 1/2 for every a.
    assert_jet(&jets_of(&[2.5], |a| a.constant(0.0).logit_cdf(Arc::new(Beta), &[a, a]).0), 0, [0.0; 3]);
    assert_jet(&jets_of(&[2.5], |a| a.exp() / a.exp()), 0, [1.0, 0.0, 0.0]);
}

#[test]
fn any_inputs_may_vary_and_a_call_on_the_others_runs_once() {
    let program = Program::compile_varying(
        |position| position == 1,
        |graph| vec![graph.input(0).logit_cdf(Arc::new(Normal), &[]).0 * graph.input(1)],
    );
    let mut got = [0.0; 2];
    program.map(&[&[1.959_963_984_540_054], &[1.0, 2.0]], &mut [&mut got]);
    assert!((got[0] - 39.0_f64.ln()).abs() < 1e-13 && got[1] == 2.0 * got[0], "{got:?}");
    assert_eq!(program.cost(), (2, 0));
}

#[test]
#[should_panic(expected = "a derivative was differentiated")]
fn a_derivative_cannot_be_differentiated() {
    jets_of(&[1.0], |x| Derivatives::new(x.graph, &[x]).gradient(x.stirling_error())[0]);
}

#[test]
#[should_panic(expected = "has no derivatives")]
fn a_plain_call_cannot_be_differentiated() {
    jets_of(&[1.0], |x| x.inverse_cdf(Arc::new(Normal), &[]));
}

#[test]
fn circular_and_gamma_functions_have_their_derivatives() {
    use std::f64::consts::{FRAC_PI_4, FRAC_PI_6, PI};
    let (root, euler, apery) = (0.75_f64.sqrt(), 0.577_215_664_901_532_9, 1.202_056_903_159_594_2);
    assert_jet(&jets_of(&[FRAC_PI_6], |x| x.sin()), 0, [0.5, root, -0.5]);
    assert_jet(&jets_of(&[FRAC_PI_6], |x| x.cos()), 0, [root, -0.5, -root]);
    assert_jet(&jets_of(&[0.5], |x| x.asin()), 0, [FRAC_PI_6, 1.0 / root, 0.5 / (0.75 * root)]);
    assert_jet(&jets_of(&[1.0], |x| x.atan()), 0, [FRAC_PI_4, 0.5, -0.5]);
    assert_jet(&jets_of(&[1.0], |x| x.ln_gamma()), 0, [0.0, -euler, PI * PI / 6.0]);
    assert_jet(&jets_of(&[1.0], |x| x.digamma()), 0, [-euler, PI * PI / 6.0, -2.0 * apery]);
}
