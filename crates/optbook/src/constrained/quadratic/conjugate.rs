//! The two formulas of conjugate gradients in a subspace: Haji §2.2.2, Theorem 1.

use super::Program;
use crate::Vector;
use crate::numerics::format::point;
use crate::numerics::norm;
use crate::run::{Status, Stop};

/// The last direction, and the norm of the projected gradient that gave it.
#[derive(Default)]
pub struct Conjugate(Option<(Vector, f64)>);

impl Conjugate {
    /// pₖ₊₁ = −rₖ + (‖rₖ‖² / ‖rₖ₋₁‖²) pₖ, where rₖ = (I − P)f′(xₖ) is `projected`.
    pub fn direction(&mut self, projected: &Vector) -> Vector {
        let mut p = 0.0 - projected;
        // An exact step leaves rₖ ⊥ pₖ. Where rounding has taken over, start afresh.
        if let Some((last, size)) = &self.0
            && projected.dot(last).abs() <= 0.01 * size * size
        {
            p.scaled_add((norm(projected) / size).powi(2), last);
        }
        self.0 = Some((p.clone(), norm(projected))).filter(|(_, size)| *size > 0.0);
        p
    }
}

/// α = −⟨f′, p⟩ / ⟨p, Cp⟩, which is infinite where f falls along p and does not curve upwards.
pub fn step_length(
    program: &Program,
    x: &Vector,
    projected: &Vector,
    p: &Vector,
) -> Result<f64, Stop> {
    let (slope, curvature) = (projected.dot(p), p.dot(&program.c.dot(p)));
    let flat = 4.0 * f64::EPSILON * program.c_norm * p.dot(p);
    if slope < 0.0 && curvature > flat {
        Ok(-slope / curvature)
    } else if -slope > 1e-13 * program.gradient_terms(x) * norm(p) || curvature < -flat {
        Ok(f64::INFINITY)
    } else {
        Err(Status::Stalled.because("only rounding is left of the projected gradient"))
    }
}

/// The end of a run whose step along `p` nothing limits.
pub fn unbounded(p: &Vector) -> Stop {
    Status::Unbounded.because(format!(
        "f falls along the feasible ray in the direction {}, and does not curve upwards",
        point(p / norm(p))
    ))
}
