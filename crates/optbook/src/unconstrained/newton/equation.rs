//! Newton's equation Ad = −b, and what to say when it has no solution.

use crate::numerics::format::{point, rough};
use crate::numerics::{Lu, Svd, all_finite, mat_vec, norm, norm_inf};
use crate::run::{Status, Stop};
use crate::{Matrix, Vector};

/// A solution of Ad = −b, if there is one. For a singular A it is the shortest.
pub fn solve(a: &Matrix, b: &Vector) -> Option<Vector> {
    let d = match Lu::new(a) {
        Some(factors) => factors.solve(b),
        None => {
            let d = Svd::new(a)?.least_squares(b, b.len() as f64 * 4.0 * f64::EPSILON);
            let is_solved = norm(mat_vec(a, &d) - b) <= 1e-8 * norm(b);
            is_solved.then_some(d)?
        }
    };
    all_finite(&d).then(|| -d)
}

/// Why a local method, begun at a point with ‖x⁰‖∞ = `start_size`, cannot leave `x`.
/// `derivative` names the matrix, and `fault` says what is wrong with it.
pub fn breakdown(derivative: &str, fault: &str, x: &Vector, start_size: f64) -> Stop {
    let size = norm_inf(x);
    if size > 1e4 * start_size.max(1.0) {
        Status::Diverged.because(format!(
            "the iterates run away: ‖x‖∞ = {}, so far out that the {derivative} is {fault} \
             to working precision",
            rough(size)
        ))
    } else {
        Status::Stalled.because(format!(
            "Newton's equation cannot be solved at {}: the {derivative} is {fault} there",
            point(x)
        ))
    }
}

/// What is wrong with a matrix for which [`solve`] fails.
pub fn fault(a: &Matrix) -> &'static str {
    if all_finite(a) { "singular" } else { "not finite" }
}
