//! Whether a run that met its test has ended at a point that is no minimum.

use super::KktPoint;
use crate::Vector;
use crate::model::sets::Set;
use crate::model::{Function, Problem};
use crate::numerics::format::{point, rough};
use crate::numerics::{SymmetricEigen, norm, norm_inf};
use crate::optimality::{Tolerances, Verdict, analyze_with, restore_feasibility};
use crate::run::{Status, Stop};

/// The most variables for which the last point is examined.
pub const MAX_ANALYZED: usize = 200;

/// An error in f of this share of max(1, |f|) is too large to pass for a solution.
const NOTICEABLE: f64 = 1e-3;

/// Takes `Converged` back where the point `at` is refuted, by chapter I or by lower points.
pub fn judge(problem: &Problem, at: &KktPoint, residual: f64, stop: Stop) -> Stop {
    if stop.status != Status::Converged {
        return stop;
    }
    // A huge multiplier makes up for a small residual, as where no KKT point exists.
    let KktPoint { x, lambda, mu } = at;
    let gap = (problem.g(x) * lambda).abs().sum() + (problem.h(x) * mu).abs().sum();
    if gap > NOTICEABLE.max(1e3 * residual) * problem.f(x).abs().max(1.0) {
        return Status::Stalled.because(format!(
            "{}, but the multipliers are so large that Σ|λᵢgᵢ| + Σ|μⱼhⱼ| = {}: there may be no \
             KKT point here",
            stop.reason,
            rough(gap)
        ));
    }
    // Where the solution is degenerate, x is only as close as the square root of the residual.
    let tolerances = Tolerances::default().point(residual.sqrt().clamp(1e-6, 1e-3));
    let evidence = match analyze_with(problem, x, tolerances) {
        Ok(report) if report.kkt.holds() && report.verdict == Verdict::NotAMinimum => {
            Some(report.reason)
        }
        Ok(report) if !report.verdict.is_minimum() => steady_fall(problem, x, residual),
        _ => None,
    };
    match evidence {
        Some(evidence) => Status::NotAMinimum.because(format!("{}. {evidence}", stop.reason)),
        None => stop,
    }
}

/// Looks for feasible points along which f keeps falling, by more than the residual explains.
/// Near a flat maximum, such as that of −x⁴, the derivatives do not show them.
fn steady_fall(problem: &Problem, x: &Vector, residual: f64) -> Option<String> {
    let start = problem.f(restore_feasibility(problem, x).ok()?);
    let (reach, size) = (0.1 * norm_inf(x).max(1.0), start.abs().max(1.0));
    let margin = (10.0 * residual * reach).clamp(1e-12 * size, NOTICEABLE * size);
    let mut random = fastrand::Rng::with_seed(0);
    let others = (0..16).map(|_| x.mapv(|_| 2.0 * random.f64() - 1.0));
    [-problem.objective().gradient(x)].into_iter().chain(others).find_map(|d| {
        let (mut lowest, mut f) = (x.clone(), start);
        for share in [0.01, 0.03, 0.1, 0.3, 1.0] {
            let y = restore_feasibility(problem, x + &(share * reach / norm(&d) * &d)).ok()?;
            let value = Some(problem.f(&y)).filter(|&value| value <= f)?;
            (lowest, f) = (y, value);
        }
        let fall = Some(start - f).filter(|&fall| fall > margin)?;
        Some(format!(
            "Yet f falls steadily, by {}, to the feasible point {}",
            rough(fall),
            point(lowest)
        ))
    })
}

/// The same for a set without constraints to analyze. It looks for a segment through `x` that
/// stays in the set and along which f curves downwards.
pub fn judge_in_set(f: &Function, set: &Set, x: &Vector, stop: Stop) -> Stop {
    let Some(eigen) =
        SymmetricEigen::new(&f.hessian(x)).filter(|_| stop.status == Status::Converged)
    else {
        return stop;
    };
    let reach = 1e-4 * norm(x).max(1.0);
    for (&curvature, v) in eigen.values.iter().zip(eigen.vectors.columns()) {
        let stays_inside = || [reach, -reach].iter().all(|&t| set.contains(x + &(t * &v)));
        if curvature < -1e-6 * norm_inf(&eigen.values).max(1.0) && stays_inside() {
            let (reason, curvature, v) = (stop.reason, rough(curvature), point(v));
            return Status::NotAMinimum
                .because(format!("{reason}, but f has the curvature {curvature} along {v}"));
        }
    }
    stop
}
