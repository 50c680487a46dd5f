//! Directions of the linearized cone that are shut by a gap too thin for samples to see.
//!
//! Multipliers w of the KKT equation for ∇f = 0 give a function φ = Σ wₖcₖ that is at most 0 on
//! the feasible set. If the first nonzero form of its Taylor series is positive at d, then φ is
//! positive in a whole cone around d, and d is not tangent.

use super::local::Local;
use super::rounding::is_round;
use super::stationarity::Solutions;
use crate::numerics::format;
use crate::optimality::Finding;
use crate::optimality::bounds::{Interval, Series};
use crate::{Matrix, Vector};

/// How many combinations of constraints, and how many edges of the cone for each, are tried.
const TRIALS: usize = 16;

/// Evidence against Abadie's condition. It is no proof, because the degree of the first form is
/// read from one random direction.
pub fn abadie_failure(local: &Local) -> Option<Finding> {
    // Close to a degenerate point, terms of higher order depend on digits that are not known.
    let found = local.stationarity.as_ref().filter(|_| is_round(&local.x))?;
    let (n, cone, mut rng) = (local.x.len(), local.cone(|_| false), fastrand::Rng::with_seed(1));
    let edges = cone.generators().ok()?.directions();
    let random = Vector::from_shape_fn(n, |_| 0.5 + rng.f64());
    let d = Solutions::of(local, found).rays.iter().take(TRIALS).find_map(|weights| {
        let (degree, _) = leading_term(local, weights, &random)?;
        let mut opposite = Matrix::zeros((n, n));
        for (c, weight) in local.binding.iter().zip(weights) {
            c.function.add_hessian(&local.x, -weight, &mut opposite);
        }
        let rising = cone.negative_direction(&opposite).ok().flatten();
        edges.iter().take(TRIALS).cloned().chain(rising).find(|d| {
            leading_term(local, weights, d).is_some_and(|(order, c)| order == degree && c > 0.0)
        })
    })?;
    let reason = format!(
        "d = {} lies in the linearized cone, but a power series shows that the active constraints \
         cannot all hold in directions near it.",
        format::point(&d)
    );
    Some(Finding::no(reason).with_witness(d).sampled())
}

/// The order and factor of the first term of φ(x + td) beyond the linear one, which vanishes.
fn leading_term(local: &Local, weights: &Vector, d: &Vector) -> Option<(usize, f64)> {
    let blurred = |value: &f64| Interval::within(*value, 1e-12 * value.abs());
    let d = Vec::from_iter(d.iter().map(blurred));
    let used = local.binding.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
    let terms = used.map(|(c, weight)| {
        Some((blurred(weight), Series::along(c.function.formula()?, &local.x, &d, 1)?))
    });
    Series::combination(terms.collect::<Option<Vec<_>>>()?).leading(2)
}
