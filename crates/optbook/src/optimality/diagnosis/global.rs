//! Proofs that a point is a global minimum.

use super::local::{Jet, Local};
use super::qualifications::{Inward, inward};

use super::stationarity::Solutions;
use crate::numerics::{all_finite, norm, norm_inf, stack_rows};
use crate::optimality::Cone;
use crate::optimality::convexity::{bounding_box, form_shape, is_at_floor, shape};
use crate::optimality::least_squares::signed_least_squares;
use crate::optimality::linear::{axis, largest_entry, unit};
use crate::{Matrix, Vector};

/// A KKT point minimizes the Lagrangian if that is convex, and the Lagrangian is at most f on the
/// feasible set. Constraints with a zero multiplier play no part.
pub fn by_convex_lagrangian(local: &Local, solutions: &Solutions) -> Option<&'static str> {
    let (n, region) = (local.x.len(), bounding_box(local.problem));
    let objective = shape(local.f.function, &region);
    let shapes = Vec::from_iter(local.binding.iter().map(|c| shape(c.function, &region)));
    let linear = local.equalities().iter().filter(|h| h.function.is_affine());
    let plane = Cone::new(n, &[], &Vec::from_iter(linear.map(Jet::normal)));
    solutions.centre().iter().chain(&solutions.vertices).find_map(|multipliers| {
        let used = || (0..shapes.len()).filter(|&k| multipliers[k] != 0.0);
        if objective.convex && used().all(|k| shapes[k].times(multipliers[k]).convex) {
            return Some("each term of the Lagrangian is convex");
        }
        let terms = used().map(|k| (multipliers[k], &local.binding[k])).chain([(1.0, &local.f)]);
        let (mut hessian, mut noise) = (Matrix::zeros((n, n)), Matrix::zeros((n, n)));
        for (weight, jet) in terms {
            let part = jet.function.is_quadratic().then(|| jet.function.hessian(&local.x))?;
            hessian.scaled_add(weight, &part);
            noise.scaled_add(1e-14 * weight.abs(), &part.abs());
        }
        (form_shape(&hessian, &noise, &plane).convex && !local.is_delicate()).then_some(
            "the Lagrangian is a convex quadratic, at least where the linear equalities hold",
        )
    })
}

/// At a KKT point of a quadratic program, f(x + d) − f(x) ≥ ½dᵀ∇²f d for every feasible x + d, and
/// each such d lies in the linearized cone.
pub fn by_copositivity(local: &Local) -> bool {
    if !local.f.function.is_quadratic() || !local.is_polyhedral() || local.is_delicate() {
        return false;
    }
    let hessian = local.f.function.hessian(&local.x);
    // The search forgives errors relative to the largest entry, which could hide a tiny one.
    let visible = 1e-6 * largest_entry(&hessian);
    hessian.iter().all(|&entry| entry == 0.0 || entry.abs() >= visible)
        && matches!(local.cone(|_| false).negative_direction(&hessian), Ok(None))
}

/// Whether a slope that vanishes within rounding is seen to change its sign. Far out on
/// log(1 + eˣ) − x it vanishes too, though there is no minimum. A polynomial has no such plateau.
///
/// Where the sufficient condition holds for `hessian`, it is enough that a constraint pins the
/// variable, or that the curvature dwarfs the slope's noise.
pub fn slope_turns(local: &Local, hessian: Option<&Matrix>) -> bool {
    let (f, x) = (&local.f, &local.x);
    let turns = |i: usize, step: f64| {
        let step = axis(x.len(), i) * step * x[i].abs().max(1.0);
        let slope = |y: Vector| Jet::new(f.function, 0, &y).gradient[i];
        slope(x - &step) < 0.0 && slope(x + &step) > 0.0
    };
    let mut cancelled = (0..x.len()).filter(|&i| f.gradient[i] == 0.0 && f.noise[i] > 0.0);
    let pinned = |i: usize| {
        hessian.is_some_and(|h| {
            local.binding.iter().any(|c| c.gradient[i] != 0.0)
                || f.noise[i] <= 1e-6 * x[i].abs().max(1.0) * h[[i, i]]
        })
    };
    f.function.degree().is_some()
        || cancelled.all(|i| pinned(i) || turns(i, 1e-6) || turns(i, 1e-3))
}

pub fn by_inspection(local: &Local) -> bool {
    is_at_floor(local.f.function, &bounding_box(local.problem), &local.x)
}

/// What the gradients just beside a kink show.
pub struct Subgradients {
    /// Whether they prove a global minimum.
    pub optimal: bool,
    /// Directions along which f may fall.
    pub directions: Vec<Vector>,
}

/// Gathers gradients a step of 10⁻¹³ from the point, each time in a direction in which those known
/// so far promise descent. For convex functions they are subgradients, and the point is a global
/// minimum if a convex combination of f's meets the KKT equation.
pub fn by_subgradients(local: &Local) -> Subgradients {
    let (x, n) = (&local.x, local.x.len());
    let step = 1e-13 * norm_inf(x).max(1.0);
    let smooth_normals = |jets: &[Jet], affine: bool| {
        Vec::from_iter(
            jets.iter().filter(|c| c.smooth && c.function.is_affine() == affine).map(Jet::normal),
        )
    };
    let (flat, level) =
        (smooth_normals(local.inequalities(), true), smooth_normals(local.equalities(), true));
    let mut curved = smooth_normals(local.inequalities(), false);
    let mut slopes = Vec::from_iter(local.f.smooth.then(|| local.f.gradient.clone()));
    let mut directions = Vec::new();
    let mut probes = Vec::from_iter((0..n).flat_map(|i| [axis(n, i), -axis(n, i)]));
    for _ in 0..40 {
        for d in probes.drain(..) {
            let y = x + d * step;
            let beside = |c: &Jet| {
                Some(c.function.gradient(&y))
                    .filter(|g| !c.smooth && all_finite(g) && c.function.value(&y).is_finite())
            };
            slopes.extend(beside(&local.f));
            curved.extend(local.inequalities().iter().filter_map(beside).map(|g| unit(&g)));
        }
        let Inward::Direction(d) = inward(n, &[&slopes[..], &curved].concat(), &flat, &level)
        else {
            break;
        };
        if directions.contains(&d) {
            break;
        }
        directions.push(d.clone());
        probes.push(d);
    }

    let region = bounding_box(local.problem);
    let convex = |c: &Jet| shape(c.function, &region).convex;
    let optimal = convex(&local.f)
        && local.inequalities().iter().all(convex)
        && balance(n, &slopes, &[curved, flat].concat(), &level);
    Subgradients { optimal, directions }
}

/// Whether a convex combination of `slopes`, with multiples of the normals, vanishes in each entry.
fn balance(n: usize, slopes: &[Vector], inequalities: &[Vector], equalities: &[Vector]) -> bool {
    let size = slopes.iter().map(norm).fold(f64::MIN_POSITIVE, f64::max);
    let all = slopes.iter().map(|g| (g / size, 1.0));
    let all = all.chain(inequalities.iter().chain(equalities).map(|a| (a.clone(), 0.0)));
    let lifted = all.map(|(a, share)| a.into_iter().chain([share]).collect::<Vector>());
    let (mut a, target) = (stack_rows(n + 1, lifted).reversed_axes(), axis(n + 1, n));
    for mut row in a.rows_mut() {
        row /= norm_inf(row.view()).max(f64::MIN_POSITIVE);
    }
    let Some(weights) = signed_least_squares(&a, &target, slopes.len() + inequalities.len()) else {
        return false;
    };
    let (residual, terms) = (a.dot(&weights) - target, a.abs().dot(&weights.abs()));
    // An entry may also be off by as much as it varies among the slopes, times the rounding error.
    let variation =
        a.rows().into_iter().map(|row| norm_inf(row.slice(ndarray::s![..slopes.len()])));
    norm_inf(&weights) < 1e6
        && residual
            .iter()
            .zip(&terms)
            .zip(variation)
            .all(|((r, t), v)| r.abs() <= 1e-11 * t + 1e-14 * v)
}
