//! Reading postfix order, and the rewriting that goes with it.

use super::{assert_near, read, POSITIVE};
use crate::family::typed::formula::{Formula, Function, Given, Node, Variable, MAX_PARAMETERS};
use crate::family::typed::limits::values;
use statrs::distribution::{Beta, ContinuousCDF, Gamma};
use std::f64::consts::PI;

fn tails(text: &str, given: Given, x: f64, p: &[f64]) -> [f64; 2] {
    let formula = read(text, given, POSITIVE).unwrap();
    let nodes = values(&formula, x, p);
    formula.tails.map(|id| nodes[id])
}

fn refusal(text: &str, variable: Variable) -> String {
    read(text, Given::Cdf, variable).err().expect(text).to_string()
}

#[test]
fn each_function_has_its_value_and_its_order_of_arguments() {
    let (x, a, b) = (0.3_f64, 1.7, 2.9);
    let cases = [
        ("x a +", x + a),
        ("x a -", x - a),
        ("x 1 -", x - 1.0),
        ("-1 x +", x - 1.0),
        ("x pi *", x * PI),
        ("x a /", x / a),
        ("x x a + /", x / (x + a)),
        ("x a x + /", x / (x + a)),
        ("x 1 x + /", x / (1.0 + x)),
        ("x a ^", x.powf(a)),
        ("x negative 5 ^", -x.powi(5)),
        ("x negative -2 ^", x.powi(-2)),
        ("x exp", x.exp()),
        ("x log", x.ln()),
        ("x expm1", x.exp_m1()),
        ("x log1p", x.ln_1p()),
        ("x sqrt", x.sqrt()),
        ("x sin", x.sin()),
        ("x cos", x.cos()),
        ("x tan", x.tan()),
        ("x atan", x.atan()),
        ("x asin", x.asin()),
        ("x negative acos", (-x).acos()),
        ("x negative asinh", (-x).asinh()),
        ("x a + acosh", (x + a).acosh()),
        ("x atanh", x.atanh()),
        ("x 0.6 / erf", 0.520_499_877_813_046_5),
        ("x 0.6 / erfc", 0.479_500_122_186_953_5),
        ("x dnorm", (-0.5 * x * x).exp() / (2.0 * PI).sqrt()),
        ("x a - abs", a - x),
        ("x a pmin", x),
        ("x a pmax", a),
        ("x a b x if_below", b),
        ("x 0.3 b x if_below", x),
        ("x sinh", x.sinh()),
        ("x cosh", x.cosh()),
        ("x tanh", x.tanh()),
        ("x gamma 1 x - gamma *", PI / (PI * x).sin()),
        ("x 1 + lgamma x lgamma -", x.ln()),
        ("x 2 beta", (x * (x + 1.0)).recip()),
        ("x 0.3 / pnorm", 0.841_344_746_068_542_9),
        ("x a pgamma", Gamma::new(a, 1.0).unwrap().cdf(x)),
        ("x a b pbeta", Beta::new(a, b).unwrap().cdf(x)),
    ];
    for (text, expected) in cases {
        assert_near(tails(text, Given::Cdf, x, &[a, b])[0], expected, 1e-13, text);
    }
}

#[test]
fn a_cdf_a_survival_function_and_a_cumulative_hazard_give_the_same_tails() {
    let forms = [
        ("1 a x * negative exp -", Given::Cdf),
        ("a x * negative exp", Given::Survival),
        ("a x *", Given::CumulativeHazard),
    ];
    for (text, given) in forms {
        let [cdf, survival] = tails(text, given, 0.25, &[2.0]);
        assert_near(cdf, -(-0.5_f64).exp_m1(), 1e-15, text);
        assert_near(survival, (-0.5_f64).exp(), 1e-15, text);
    }
}

#[test]
fn steps_that_undo_each_other_are_dropped() {
    for text in ["1 1 x - -", "x negative negative", "x exp log", "1 1 x / /", "1 x *", "x 1 ^"] {
        let formula = read(text, Given::Cdf, POSITIVE).unwrap();
        assert_eq!(formula.nodes[formula.tails[0]], Node::Variable, "{text}");
    }
    let generator = read("1 G -", Given::Survival, Variable::G).unwrap();
    assert_eq!(generator.tails.map(|id| generator.nodes[id].clone()), [Node::Variable, Node::Complement]);
}

#[test]
fn a_repeated_subexpression_is_stored_once() {
    let formula = read("a x * exp a x * exp 1 + /", Given::Cdf, POSITIVE).unwrap();
    let exponentials = formula.nodes.iter().filter(|node| matches!(node, Node::Function(Function::Exp, _)));
    assert_eq!(exponentials.count(), 1);
}

#[test]
fn damaged_tokens_are_refused() {
    let too_long = format!("x{}", " negative".repeat(8000));
    for text in ["", "+", "x +", "x a", "x a pbeta", "x floor", "x inf *", "x NaN *", &too_long] {
        assert!(refusal(text, POSITIVE).contains("damaged"), "{text}");
    }
    let scaled = |position, count| {
        let tokens = [("variable", 0.0), ("parameter", position), ("*", 0.0)];
        Formula::read(&tokens, Given::Cdf, POSITIVE, count).is_ok()
    };
    assert!(scaled(0.0, 1) && scaled(0.0, MAX_PARAMETERS));
    assert!(!scaled(1.0, 1) && !scaled(-1.0, 1) && !scaled(f64::NAN, 1) && !scaled(0.0, MAX_PARAMETERS + 1));
}

#[test]
fn the_variable_must_appear_but_not_in_a_shape() {
    assert!(refusal("a b /", POSITIVE).contains("must depend on `x`"));
    assert!(refusal("G 0 ^", Variable::G).contains("must depend on `G`"));
    assert!(refusal("a x pgamma", POSITIVE).contains("only the first argument"));
    assert!(refusal("G a G pbeta", Variable::G).contains("only the first argument"));
}
