//! Penalty methods: Lecture notes §9.

mod augmented_lagrangian;
mod exact;
mod functions;
mod inner;
mod norm;
mod quadratic;

pub use augmented_lagrangian::AugmentedLagrangian;
pub use exact::ExactPenalty;
pub use functions::{augmented_lagrangian, exact_penalty, merit_function, quadratic_penalty};
pub use norm::PenaltyNorm;
pub use quadratic::QuadraticPenalty;

use super::state::State;
use crate::model::{Function, Problem};
use crate::numerics::format::rough;
use crate::numerics::{SymmetricEigen, norm_inf};
use crate::optimality::{Answer, convexity, restore_feasibility};
use crate::run::{Log, Status, Stop};
use crate::{Error, Result, Vector};

/// Beyond this weight, rounding in the penalty term drowns f.
const MAX_ALPHA: f64 = 1e14;

fn check_alpha(alpha: f64) -> Result<()> {
    Error::check_range("α", alpha, alpha > 0.0 && alpha.is_finite(), "α > 0")
}

fn check_growth(growth: f64) -> Result<()> {
    Error::check_range("the growth", growth, (1.0..f64::INFINITY).contains(&growth), "a factor ≥ 1")
}

/// The vector (g(x), h(x)).
fn constraint_values(problem: &Problem, x: &Vector) -> Vector {
    problem.constraints().map(|constraint| constraint.value(x)).collect()
}

/// `v` with its first m entries, which belong to inequalities, raised to 0.
fn clipped(mut v: Vector, m: usize) -> Vector {
    v.iter_mut().take(m).filter(|entry| **entry < 0.0).for_each(|entry| *entry = 0.0);
    v
}

/// The vector (g₊(x), h(x)).
fn violations(problem: &Problem, x: &Vector) -> Vector {
    clipped(constraint_values(problem, x), problem.inequalities().len())
}

/// Logs the condition number of a penalty function's Hessian, unless that is dear.
fn log_condition(penalty: &Function, x: &Vector, log: &mut Log) {
    if log.keeps_matrix(x.len() * x.len())
        && let Some(eigen) = SymmetricEigen::new(&penalty.hessian(x))
    {
        let least = eigen.values.fold(f64::INFINITY, |least, value| least.min(value.abs()));
        log.number("condition", norm_inf(eigen.values) / least);
    }
}

fn alpha_exhausted(state: &State) -> Stop {
    Status::Stalled.because(format!(
        "the weight cannot grow beyond {}, where rounding drowns f; the residual is {} and the \
         violation {}",
        rough(MAX_ALPHA),
        rough(state.residual),
        rough(state.violation)
    ))
}

/// The last word of a penalty method. A local minimum of the violation shows that there is no
/// feasible point only if it is a global one.
fn conclude(state: &State, tolerance: f64, stop: Stop) -> Stop {
    let is_stuck = matches!(stop.status, Status::Stalled | Status::IterationLimit);
    if !(is_stuck && state.violation > tolerance.max(1e-6) && minimizes_violation(state)) {
        return state.judge(stop);
    }
    let violation = rough(state.violation);
    if is_convex_conflict(state) {
        Status::Infeasible.because(format!(
            "proved by convexity: the violation has a minimum of {violation} here, and it is global"
        ))
    } else {
        Status::Stalled.because(format!(
            "the violation has a local minimum of {violation} here, but feasible points may exist \
             elsewhere: try another start, or `solve`"
        ))
    }
}

/// Whether each term of φ = Σ yᵢcᵢ is convex, for c = (g, h) and the present violations y. Where
/// the violation is stationary, so is φ. Then φ ≥ ‖y‖² everywhere, but a feasible point has φ ≤ 0.
fn is_convex_conflict(State { problem, at, .. }: &State) -> bool {
    let is_convex = |c: &Function, sign: f64| {
        c.formula().is_some()
            && convexity(&Function::trace(c.dimension(), |x| sign * c.of(x)))
                .is_ok_and(|found| found.answer == Answer::Holds)
    };
    let mut terms = problem.constraints().zip(violations(problem, &at.x));
    terms.all(|(c, y)| y == 0.0 || c.is_affine() || is_convex(c, y.signum()))
}

/// Whether r = ½‖(g₊, h)‖² cannot be lowered, and its quadratic model is convex and agrees.
fn minimizes_violation(State { problem, at, .. }: &State) -> bool {
    let r = functions::squared_violation(problem);
    // In a narrow, curved valley the model promises too little.
    if restore_feasibility(problem, &at.x).is_ok() || inner::can_lower(&r, &at.x) {
        return false;
    }
    let Some(SymmetricEigen { values, vectors, .. }) = SymmetricEigen::new(&r.hessian(&at.x))
    else {
        return false;
    };
    let flat = 1e-14 * norm_inf(&values);
    let slopes = r.gradient(&at.x).dot(&vectors);
    let decrease: f64 = slopes.iter().zip(&values).map(|(s, c)| s * s / c.max(flat)).sum();
    values.iter().all(|&curvature| curvature >= -100.0 * flat) && decrease <= 1e-8 * r.value(&at.x)
}
