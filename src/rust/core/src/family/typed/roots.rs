//! A root of a function of one number that is mostly close to straight, and may be NaN in places.

/// How many secant steps are taken toward a root before it is sought on both sides.
const SECANT_STEPS: usize = 8;

/// How near to 0 a function must come, and in how many steps within a bracket.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    pub tolerance: f64,
    pub steps: usize,
    /// The factor by which a search on both sides widens at each step.
    pub widening: f64,
}

/// A root of `f` within `reach` of 0. If `f` is NaN at 0 and has no root, the place where it was least.
pub(super) fn root(f: impl Fn(f64) -> f64, reach: f64, patience: Patience) -> Option<f64> {
    let start = (0.0, f(0.0));
    if start.1.abs() < patience.tolerance {
        return Some(0.0);
    }
    // The levels are mostly close to straight along a path.
    let (mut before, mut t) = (start, 1.0_f64);
    for _ in 0..SECANT_STEPS.min(patience.steps) {
        let next = (t, f(t));
        if next.1.abs() < patience.tolerance {
            return Some(t);
        }
        if next.1 * before.1 < 0.0 {
            return Some(refined(&f, before, next, patience));
        }
        (before, t) = (next, secant(before, next));
        if t.is_nan() || t.abs() > reach {
            break;
        }
    }
    let (mut last, mut least, mut step) = ([start; 2], (None, f64::INFINITY), 1.0_f64);
    loop {
        for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
            let next = (sign * step, f(sign * step));
            if next.1 * last[side].1 <= 0.0 {
                return Some(refined(&f, last[side], next, patience));
            }
            if next.1.abs() < least.1 {
                least = (Some(next.0), next.1.abs());
            }
            if !next.1.is_nan() {
                last[side] = next;
            }
        }
        if step == reach {
            return least.0.filter(|_| start.1.is_nan());
        }
        step = reach.min(patience.widening * step);
    }
}

fn secant((a, at_a): (f64, f64), (b, at_b): (f64, f64)) -> f64 {
    b - at_b * (b - a) / (at_b - at_a)
}

/// The root between two points at which `f` has opposite signs: by the secant through the two latest points, or by
/// halving where that leaves the bracket or is slow.
fn refined(f: impl Fn(f64) -> f64, mut inner: (f64, f64), mut outer: (f64, f64), patience: Patience) -> f64 {
    let mut latest = [inner, outer];
    for step in 0..patience.steps {
        let ([(_, at_a), (_, at_b)], secant) = (latest, secant(latest[0], latest[1]));
        let is_trusted =
            (secant - inner.0) * (secant - outer.0) < 0.0 && (step == 0 || at_b.abs() < 0.5 * at_a.abs());
        let t = if is_trusted { secant } else { 0.5 * (inner.0 + outer.0) };
        let next = (t, f(t));
        if next.1.abs() < patience.tolerance {
            return t;
        }
        *(if next.1 * inner.1 > 0.0 { &mut inner } else { &mut outer }) = next;
        latest = [latest[1], next];
    }
    inner.0
}
