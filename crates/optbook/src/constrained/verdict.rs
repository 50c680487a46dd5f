//! Whether a run that met its test has ended at a point that is no minimum.

use crate::Vector;
use crate::model::sets::Set;
use crate::model::{Function, Problem};
use crate::numerics::format::{point, rough};
use crate::numerics::{SymmetricEigen, norm, norm_inf};
use crate::optimality::{Tolerances, Verdict, analyze_with};
use crate::run::{Status, Stop};

/// The most variables for which the last point is examined.
pub const MAX_ANALYZED: usize = 200;

/// Turns `Converged` into `NotAMinimum` where chapter I refutes the KKT point at `x`.
pub fn judge(problem: &Problem, x: &Vector, residual: f64, stop: Stop) -> Stop {
    if stop.status != Status::Converged {
        return stop;
    }
    // Where the solution is degenerate, x is only as close as the square root of the residual.
    let tolerances = Tolerances::default().point(residual.sqrt().clamp(1e-6, 1e-3));
    match analyze_with(problem, x, tolerances) {
        Ok(report) if report.kkt.holds() && report.verdict == Verdict::NotAMinimum => {
            Status::NotAMinimum.because(format!("{}. {}", stop.reason, report.reason))
        }
        _ => stop,
    }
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
