//! The lessons' problems, random data, and assertions.

use optbook::prelude::*;

pub use optbook::Result;

pub const NONE: [f64; 0] = [];

/// The solution is (1, 1), with f = 1 and λ = (⅔, ⅔).
pub fn running_example() -> Problem {
    problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 - x2 <= 0, x1 + x2 - 2 <= 0").unwrap()
}

/// The minimum is (−1, −1) with μ = ½, and the maximum (1, 1) with μ = −½.
pub fn linear_on_circle() -> Problem {
    problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2").unwrap()
}

#[track_caller]
pub fn assert_near(found: impl AsVector, expected: impl AsVector, tolerance: f64) {
    let (found, expected) = (found.into_vector(), expected.into_vector());
    assert_eq!(found.len(), expected.len(), "{found} is not {expected}");
    assert!(norm_inf(&found - &expected) <= tolerance, "{found} is not {expected}");
}

#[track_caller]
pub fn assert_status(run: &Run, status: Status) {
    assert_eq!(run.status(), status, "{run}");
}

/// Each value is at most the one before it, up to `slack`.
#[track_caller]
pub fn assert_falling(values: &[f64], slack: f64) {
    assert!(values.len() > 2 && values.windows(2).all(|v| v[1] <= v[0] + slack), "{values:?}");
}

/// eₖ₊₁ ≤ `factor` · eₖ² down to rounding, over at least two steps from below 0.3.
#[track_caller]
pub fn assert_quadratic(errors: &[f64], factor: f64) {
    let close: Vec<_> = errors.windows(2).filter(|e| 1e-13 < e[0] && e[0] < 0.3).collect();
    assert!(close.len() >= 2, "{errors:?}");
    assert!(close.iter().all(|e| e[1] <= factor * e[0] * e[0] + 1e-14), "{errors:?}");
}

/// The KKT conditions, checked on the problem itself.
#[track_caller]
pub fn assert_kkt(p: &Problem, at: &KktPoint, tolerance: f64) {
    let KktPoint { x, lambda, mu, .. } = at;
    let stationarity = norm(p.lagrangian_gradient(x, lambda, mu));
    let worst = stationarity.max(p.violation(x)).max(norm_inf(p.g(x) * lambda));
    assert!(worst <= tolerance && lambda.iter().all(|&l| l >= -tolerance), "{at} on\n{p}");
}

pub fn last(run: &Run) -> KktPoint {
    KktPoint::new(run.x(), run.lambda(), run.mu())
}

/// Whole numbers up to `size` in magnitude, so that ties and dependent rows are exact and common.
pub fn whole(random: &mut fastrand::Rng, n: usize, size: i32) -> Vector {
    (0..n).map(|_| f64::from(random.i32(-size..=size))).collect()
}

pub fn uniform(random: &mut fastrand::Rng, n: usize, size: f64) -> Vector {
    (0..n).map(|_| size * (2.0 * random.f64() - 1.0)).collect()
}

/// aᵀx − b.
pub fn affine(a: &Vector, b: f64) -> Function {
    Function::trace(a.len(), |x| sum(a.iter().zip(x).map(|(a, x)| a * x)) - b)
}
