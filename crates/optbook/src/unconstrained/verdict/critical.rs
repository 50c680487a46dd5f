//! Whether a point that passes the gradient test is plainly no minimum.
//!
//! The evidence is always a lower value of f. From the point, f is followed along a few suspect
//! directions in growing strides, until it first rises. At a minimum that is after a stride or two.

use super::least_noise;
use crate::Vector;
use crate::model::Derivatives;
use crate::numerics::format::rough;
use crate::numerics::{SymmetricEigen, norm, norm_inf, stack_rows};
use crate::unconstrained::Position;

/// How many directions of least curvature are followed.
const SUSPECTS: usize = 4;

/// The dimension of the subspace in which a large Hessian is searched for them.
const KRYLOV_DIMENSION: usize = 12;

/// A clause that says why `at` is no minimum, if that can be shown.
pub fn evidence_against_a_minimum(at: &Position) -> Option<String> {
    let mut random = fastrand::Rng::with_seed(0);
    let generic = Vector::from_shape_simple_fn(at.x.len(), || 0.5 + random.f64());
    let both_ways = |u: &Vector| walk(at, u, 1.0).or_else(|| walk(at, u, -1.0));
    for (curvature, u) in least_curvatures(at, &generic).iter().take(SUSPECTS) {
        match both_ways(u) {
            Some(fall) if *curvature < 0.0 => {
                let curvature = rough(*curvature);
                return Some(format!(
                    "{fall}, along a direction of negative curvature ({curvature})"
                ));
            }
            Some(fall) => return Some(fall),
            None => {}
        }
    }
    walk(at, &at.gradient, -1.0).or_else(|| both_ways(&generic)).or_else(|| walk_back(at))
}

/// Retraces the last step, which may have leapt over a valley onto a plateau.
fn walk_back(at: &Position) -> Option<String> {
    let back = (at.k > 0).then(|| &at.other.x - &at.x)?;
    let length = norm(&back);
    follow(at, &back, 1.0, (1..32).map(|stride| length * f64::from(stride) / 32.0))
}

/// Follows f along `sign` · `u` in strides that grow from a millionth of x to a thousand times x.
fn walk(at: &Position, u: &Vector, sign: f64) -> Option<String> {
    let first = 1e-6 * norm_inf(&at.x).max(1.0);
    follow(at, u, sign, (0..16).map(|stride| first * 4_f64.powi(stride)))
}

/// Describes the fall of f along `sign` · `u`, if no minimum nearby can explain it.
fn follow(
    at: &Position,
    u: &Vector,
    sign: f64,
    distances: impl Iterator<Item = f64>,
) -> Option<String> {
    let (f, length, scale) = (at.f.function(), norm(u), norm_inf(&at.x).max(1.0));
    let noise = least_noise(at.value);
    let (mut fall, mut steep_strides) = (0.0, 0);
    let (mut falls, mut falling_until, mut reached) = (0, 0.0, 0.0);
    let mut point = at.x.clone();
    for distance in distances {
        point.assign(&at.x);
        point.scaled_add(sign * distance / length, u);
        let new_fall = at.value - f.value(&point);
        if new_fall.is_nan() || new_fall < fall - noise {
            return None;
        }
        // Where f is convex, as around a minimum, it falls by at most ‖∇f‖ times the distance.
        let explained = 2.0 * at.gradient_norm * distance + 100.0 * noise + 1e-14;
        steep_strides = if new_fall > explained.max(2.0 * fall) { steep_strides + 1 } else { 0 };
        if steep_strides == 3 {
            let (fall, distance) = (rough(new_fall), rough(distance));
            return Some(format!(
                "this is no minimum: f is lower by {fall} at a distance of {distance}"
            ));
        }
        if new_fall > fall + noise {
            (falls, falling_until) = (falls + 1, distance);
        }
        (fall, reached) = (new_fall.max(fall), distance);
    }
    // A long fall that never turns upwards, as that of eˣ. Once it is too slight to show in the
    // values, the gradient still points along it.
    let far = 0.25 * scale;
    let points_onwards = || {
        let gradient = f.gradient(&at.x + sign * far / length * u);
        -sign * gradient.dot(u) / length > 0.9 * norm(&gradient)
    };
    let is_exact = f.derivatives() != Derivatives::FiniteDifferences;
    let still_falls = (falls >= 4 && falling_until >= far) || (is_exact && points_onwards());
    (reached >= 100.0 * scale && still_falls).then(|| {
        format!(
            "f only flattens out here: it still falls at a distance of {}, with no minimum in sight",
            rough(falling_until.max(far))
        )
    })
}

/// Directions with their curvatures, lowest first, as far as they can be had cheaply.
fn least_curvatures(at: &Position, start: &Vector) -> Vec<(f64, Vector)> {
    let (f, n) = (at.f.function(), at.x.len());
    let (dense_up_to, krylov_up_to) = match f.derivatives() {
        Derivatives::Exact => (100, 10_000),
        Derivatives::HandWritten => (30, 500),
        Derivatives::FiniteDifferences => (10, 50),
    };
    if n <= dense_up_to {
        eigenpairs(SymmetricEigen::new(&f.hessian(&at.x)))
    } else if n <= krylov_up_to {
        ritz_pairs(at, start)
    } else {
        Vec::new()
    }
}

/// The eigenpairs of the Hessian H within the span of v, Hv, H²v, …, where its extremes show first.
fn ritz_pairs(at: &Position, start: &Vector) -> Vec<(f64, Vector)> {
    let (mut basis, mut images) = (Vec::<Vector>::new(), Vec::new());
    let mut v = start.clone();
    while basis.len() < KRYLOV_DIMENSION {
        let length_before = norm(&v);
        for q in basis.iter().chain(&basis) {
            v.scaled_add(-q.dot(&v), q);
        }
        let is_new = norm(&v) > 1e-10 * length_before;
        if !is_new {
            break;
        }
        let q = &v / norm(&v);
        v = at.f.function().hessian_product(&at.x, &q);
        images.push(v.clone());
        basis.push(q);
    }
    let (basis, images) = (stack_rows(start.len(), basis), stack_rows(start.len(), images));
    let pairs = eigenpairs(SymmetricEigen::new(&basis.dot(&images.t())));
    pairs.into_iter().map(|(curvature, weights)| (curvature, weights.dot(&basis))).collect()
}

fn eigenpairs(eigen: Option<SymmetricEigen>) -> Vec<(f64, Vector)> {
    let Some(SymmetricEigen { values, vectors, .. }) = eigen else { return Vec::new() };
    values.into_iter().zip(vectors.columns().into_iter().map(|u| u.to_owned())).collect()
}
