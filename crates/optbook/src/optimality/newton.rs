//! Newton's method on a chosen set of constraints, to locate feasible and stationary points.
//!
//! These are searches: whatever they return is tested afterwards. Their steps are least-squares
//! solutions, so they converge at degenerate points too, though only linearly.

use super::linear::{balanced, balancing, null_space, shortest_solution};
use crate::model::Function;
use crate::numerics::{all_finite, norm, norm_inf, stack_rows};
use crate::run::watch;
use crate::{Matrix, Vector};

/// The equations cᵢ(x) + ∇cᵢ(x)ᵀd = 0 as Jd = r, each divided by the length of its gradient.
struct Linearization {
    rows: Vec<Vector>,
    lengths: Vector,
    jacobian: Matrix,
    target: Vector,
}

impl Linearization {
    fn at(constraints: &[&Function], x: &Vector) -> Option<Self> {
        let rows: Vec<Vector> = constraints.iter().map(|c| c.gradient(x)).collect();
        let lengths = Vector::from_iter(rows.iter().map(|row| norm(row).max(f64::MIN_POSITIVE)));
        let jacobian = stack_rows(x.len(), rows.iter().zip(&lengths).map(|(row, &l)| row / l));
        let target = Vector::from_iter(constraints.iter().map(|c| -c.value(x))) / &lengths;
        all_finite(jacobian.iter().chain(&target)).then_some(Self {
            rows,
            lengths,
            jacobian,
            target,
        })
    }
}

/// A point near `start` with g ≤ 0 and h = 0, to within `accuracy`. An inequality that is once
/// violated is held at zero from then on.
pub fn project(
    inequalities: &[&Function],
    equalities: &[&Function],
    start: &Vector,
    accuracy: f64,
) -> Option<Vector> {
    let (mut x, mut held, mut free) = (start.clone(), equalities.to_vec(), inequalities.to_vec());
    for _ in 0..200 {
        let distance = |g: &Function| g.value(&x) / norm(g.gradient(&x));
        let violated = (0..free.len()).filter(|&i| free[i].value(&x) > 0.0);
        let worst = violated.map(|i| (i, distance(free[i]))).max_by(|a, b| a.1.total_cmp(&b.1));
        held.extend(worst.map(|(i, _)| free.swap_remove(i)));
        let linear = Linearization::at(&held, &x)?;
        let step = shortest_solution(&linear.jacobian, &linear.target);
        x += &step;
        let small = accuracy + 4.0 * f64::EPSILON * norm_inf(&x);
        if watch::is_interrupted() || (worst.is_none() && norm_inf(&step) <= small) {
            let defined = free.iter().all(|g| g.value(&x).is_finite());
            return (defined && norm_inf(&linear.target) <= 16.0 * small).then_some(x);
        }
    }
    None
}

/// Heads for a point where all of `constraints` vanish, though they may only touch there, as at the
/// tip of a cusp. Each variable is scaled by its effect, so that one whose effect fades still moves.
pub fn contact_point(
    constraints: &[&Function],
    start: &Vector,
    allowed: &dyn Fn(&Vector) -> bool,
) -> Option<Vector> {
    let (mut x, mut previous) = (start.clone(), f64::INFINITY);
    for _ in 0..200 {
        let linear = Linearization::at(constraints, &x)?;
        let effects = linear.jacobian.columns().into_iter().map(norm_inf);
        let effects = Vector::from_iter(effects.map(|e| if e.is_normal() { e } else { 1.0 }));
        let step = shortest_solution(&(linear.jacobian / &effects), &linear.target) / effects;
        let size = norm_inf(&step);
        if size == 0.0 || (size <= 1e-13 * norm_inf(&x).max(1.0) && size >= previous) {
            break;
        }
        (x, previous) = (x + step, size);
        if !allowed(&x) || watch::is_interrupted() {
            return None;
        }
    }
    Some(x)
}

/// Heads for a stationary point of f on the set where all of `constraints` vanish, for as long as
/// the iterates are `allowed`.
pub fn stationary_point(
    f: &Function,
    constraints: &[&Function],
    start: &Vector,
    allowed: &dyn Fn(&Vector) -> bool,
) -> Option<Vector> {
    let (mut x, n) = (start.clone(), start.len());
    let mut previous = f64::INFINITY;
    for _ in 0..150 {
        let (linear, gradient) = (Linearization::at(constraints, &x)?, f.gradient(&x));
        let weights = shortest_solution(&linear.jacobian.t().to_owned(), &-&gradient);
        // ∇L is small, so projecting it loses fewer digits than projecting ∇f.
        let gradient = gradient + linear.jacobian.t().dot(&weights);
        let mut hessian = f.hessian(&x);
        for (c, multiplier) in constraints.iter().zip(weights / &linear.lengths) {
            c.add_hessian(&x, multiplier, &mut hessian);
        }
        let normal = shortest_solution(&linear.jacobian, &linear.target);
        let z = null_space(n, &linear.rows);
        let slope = z.t().dot(&(gradient + hessian.dot(&normal)));
        let reduced = z.t().dot(&hessian).dot(&z);
        let units = balancing(&reduced);
        let along = shortest_solution(&balanced(&reduced, &units), &(slope * &units)) * units;
        let step = normal - z.dot(&along);
        let (size, scale) = (norm_inf(&step), norm_inf(&x).max(1.0));
        // Steps that are tiny and no longer shrink are rounding noise.
        if !size.is_finite() || size <= 1e-30 || (size <= 1e-13 * scale && size >= previous) {
            break;
        }
        (x, previous) = (x + step, size);
        if !allowed(&x) || watch::is_interrupted() {
            return None;
        }
    }
    Some(x)
}
