//! Prints how far each kernel is from the time that its exponentials and logarithms alone would take.

use oddgompertz_core::family::{with_parameters, Family, Level, Quantity, Scale, Varying};
use oddgompertz_core::graph::Program;
use std::time::Instant;

/// Few enough to stay in the cache: the floor is one of arithmetic, not of memory.
const POINTS: usize = 4096;

/// The parameters of `inst/benchmark/pasted.R`.
const SETTINGS: [(&str, &[f64]); 6] = [
    ("ollgo", &[0.8, 0.3, 1.7]),
    ("betago", &[0.3, 0.8, 1.7, 2.4]),
    ("wgo", &[0.8, 0.6]),
    ("tlgollw", &[1.7, 0.8, 1.3, 0.6, 1.4]),
    ("tlgolln", &[1.7, 0.8, 1.3, 1.0, 2.0]),
    ("olltw", &[1.7, 0.4, 2.0, 1.4]),
];

/// The least nanoseconds for each point in many runs, and the results.
fn run(program: &Program, points: &[f64], p: &[f64]) -> (f64, Vec<f64>) {
    let (inputs, mut out) = (with_parameters(&[points], p), vec![0.0; POINTS]);
    let times = (0..1000).map(|_| {
        let start = Instant::now();
        program.map(&inputs, &mut [&mut out]);
        start.elapsed().as_secs_f64() * 1e9 / POINTS as f64
    });
    (times.fold(f64::INFINITY, f64::min), out)
}

fn main() {
    let levels: Vec<f64> = (0..POINTS).map(|i| ((i as f64 + 0.5) * 0.618_033_988_75).fract()).collect();
    let chain = Program::compile(1, |graph| vec![(0..16).fold(graph.input(0), |x, _| x.exp().ln())]);
    let each = run(&chain, &levels, &[]).0 / 32.0;
    println!("\n## Distance from the floor\n\nOne exp or log takes {each:.2} ns.\n");
    println!("| family | d | p | q |\n|---|---|---|---|");
    for (name, p) in SETTINGS {
        let Ok(family) = Family::named(name) else { continue };
        let quantile = family.quantile_program(Level::Cdf, Varying::NONE);
        let x = run(&quantile, &levels, p).1;
        let cell = |program: &Program, points: &[f64]| {
            let (time, count) = (run(program, points, p).0, program.cost().1);
            format!("{time:.1} ns, {count} calls, {:.1}×", time / (count as f64 * each))
        };
        let [d, cdf] = [Quantity::Density, Quantity::Cdf]
            .map(|quantity| cell(&family.value_program(quantity, Scale::Plain, Varying::NONE), &x));
        println!("| `{name}` | {d} | {cdf} | {} |", cell(&quantile, &levels));
    }
}
