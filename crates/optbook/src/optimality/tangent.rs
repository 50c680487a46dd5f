//! The Bouligand tangent cone, estimated from feasible points nearby.

use std::f64::consts::TAU;

use super::convexity::check_dimension;
use super::linear::{axis, unit};
use super::{Cone, Finding, newton};
use crate::model::{Function, Problem};
use crate::numerics::{format, norm};
use crate::{AsVector, Error, Result, Vector};

/// The step t of the difference quotients that stand in for their limits.
const STEP: f64 = 1e-4;

fn restore(problem: &Problem, x: &Vector, accuracy: f64) -> Option<Vector> {
    let (g, h) = (Vec::from_iter(problem.inequalities()), Vec::from_iter(problem.equalities()));
    newton::project(&g, &h, x, accuracy)
}

/// A feasible point near `x`, by Gauss-Newton steps on the violated constraints. Close to the
/// feasible set this is about the nearest one.
pub fn restore_feasibility(problem: &Problem, x: impl AsVector) -> Result<Vector> {
    let x = x.into_vector();
    check_dimension(problem.dimension())?;
    problem.variables().check_coordinates("the point", &x)?;
    restore(problem, &x, 1e-20).ok_or_else(|| {
        let x = format::point(&x);
        Error::Numerical(format!("no feasible point was found from {x}: start nearer to one"))
    })
}

/// The quotient (y − x)/t for a feasible y near x + td. As t ↓ 0 it tends to d if d is a tangent
/// direction at x (Lecture notes, Definition 1.1).
pub fn difference_quotient(
    problem: &Problem,
    x: impl AsVector,
    d: impl AsVector,
    t: f64,
) -> Result<Vector> {
    let (x, d) = (x.into_vector(), d.into_vector());
    problem.variables().check_coordinates("the point", &x)?;
    problem.variables().check_coordinates("the direction", &d)?;
    Error::check_range("t", t, t > 0.0 && t.is_finite(), "t > 0")?;
    Ok((restore_feasibility(problem, &x + d * t)? - x) / t)
}

/// Unit vectors that sample the Bouligand cone at a feasible `x`: the directions towards feasible
/// points about 10⁻⁴ away. In the plane one is sought for every degree. This is evidence, not proof.
///
/// ```
/// use optbook::prelude::*;
///
/// let cusp = problem("min x1  s.t.  x2 >= 0, x2 <= x1^3")?;
/// let directions = optimality::tangent_directions(&cusp, [0.0, 0.0])?;
/// assert!(directions.iter().all(|d| norm(d - array![1.0, 0.0]) < 1e-3));
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn tangent_directions(problem: &Problem, x: impl AsVector) -> Result<Vec<Vector>> {
    sample_tangents(problem, &x.as_vector())
}

fn sample_tangents(problem: &Problem, x: &Vector) -> Result<Vec<Vector>> {
    if norm(restore_feasibility(problem, x)? - x) > 0.01 * STEP {
        let x = format::point(x);
        return Err(Error::Unsuitable(format!("{x} is infeasible: choose a feasible point")));
    }
    let (n, mut rng) = (x.len(), fastrand::Rng::with_seed(1));
    let probe = |k: usize| match n {
        2 => Vector::from_iter([f64::cos, f64::sin].map(|wave| wave(TAU * k as f64 / 360.0))),
        _ if k < 2 * n => axis(n, k / 2) * if k.is_multiple_of(2) { 1.0 } else { -1.0 },
        _ => unit(&Vector::from_shape_fn(n, |_| rng.f64() - 0.5)),
    };
    let mut found: Vec<Vector> = Vec::new();
    for d in (0..360).map(probe) {
        let Some(y) = restore(problem, &(x + d * STEP), 1e-9 * STEP) else { continue };
        let (length, d) = (norm(&y - x) / STEP, unit(&(y - x)));
        if (0.05..10.0).contains(&length) && found.iter().all(|other| norm(other - &d) > 1e-2) {
            found.push(d);
        }
    }
    Ok(found)
}

/// Tests Abadie's condition on the generators of the linearized cone and on mixtures of them.
pub(super) fn abadie_evidence(
    active: &[&Function],
    equalities: &[&Function],
    x: &Vector,
    linearized: &Cone,
) -> Finding {
    let Ok(generators) = linearized.generators().map(|generators| generators.directions()) else {
        return Finding::unknown("The linearized cone has too many edges to sample.");
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = (0..generators.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let sums = pairs.map(|(i, j)| &generators[i] + &generators[j]).take(16);
    let mixture = |_| generators.iter().fold(Vector::zeros(x.len()), |sum, d| sum + d * rng.f64());
    let samples = generators.iter().take(16).cloned().chain(sums).chain((0..8).map(mixture));
    // The distance from x + td to the feasible set, over t. It tends to 0 for a tangent d.
    let gap = |d: &Vector, t: f64| {
        let probe = x + unit(d) * t;
        newton::project(active, equalities, &probe, 1e-9 * t).map_or(1.0, |y| norm(y - probe) / t)
    };
    let mut tried = 0;
    for d in samples.filter(|d| norm(d) > 1e-9) {
        tried += 1;
        if [1e-3, STEP, 1e-5].into_iter().all(|t| gap(&d, t) > 0.05) {
            let reason = format!(
                "d = {} lies in the linearized cone, but the distance from x + td to the feasible \
                 points found does not shrink faster than t.",
                format::point(&d)
            );
            return Finding::no(reason).with_witness(d).sampled();
        }
    }
    Finding::yes(format!("all {tried} directions tried in the linearized cone are tangent."))
        .sampled()
}
