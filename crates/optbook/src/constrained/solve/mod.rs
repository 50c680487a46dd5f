//! The default solver: SQP, made safe by a trust region.
//!
//! | file | answers |
//! | --- | --- |
//! | `iteration` | what happens at each iterate? Begin reading here |
//! | `subproblem`, `qp` | which step does the model propose? |
//! | `step`, `funnel` | is it accepted, corrected or shortened? |
//! | `kkt`, `escape` | is this a KKT point, and is it a minimum? |
//! | `recovery`, `infeasible`, `plateau`, `kinks`, `roots` | what else can be tried when no step is? |
//! | `verdict`, `edge` | how does the run end? |
//! | `program`, `start`, `scaling`, `progress` | bounds and rows, the first point, units, the best point |

mod dense;
mod edge;
mod escape;
mod funnel;
mod infeasible;
mod iteration;
mod kinks;
mod kkt;
mod method;
mod plateau;
mod program;
mod progress;
mod qp;
mod recovery;
mod roots;
mod scaling;
mod start;
mod step;
mod subproblem;
mod verdict;

pub use method::GlobalizedSqp;
pub use start::default_start;

use crate::model::Problem;
use crate::run::{Method, Recording, Run};
use crate::unconstrained::Lbfgs;
use crate::{AsVector, Result, Vector};

/// Looks for a local minimum of any smooth problem, with or without constraints.
///
/// The start need not be feasible. Read the run's status before its point: `Converged` means that
/// the scaled KKT residual is within 10⁻⁸ and that no feasible direction was found to curve
/// downhill. To change a setting, use [`GlobalizedSqp`]. An unconstrained problem that is too large
/// for it goes to [`Lbfgs`].
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
/// let run = solve(&p, [3.0, -1.0])?;
/// assert!(run.converged() && norm(run.x() - array![1.0, 1.0]) < 1e-8);
///
/// let empty = problem("min x1  s.t.  x1^2 + x2^2 <= 1, x1 + x2 >= 2")?;
/// assert_eq!(solve(&empty, [0.0, 0.0])?.status(), Status::Infeasible);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn solve(problem: &Problem, start: impl AsVector) -> Result<Run> {
    solve_from(problem, &start.as_vector())
}

fn solve_from(problem: &Problem, start: &Vector) -> Result<Run> {
    if problem.is_unconstrained() && problem.dimension() > GlobalizedSqp::MAX_VARIABLES {
        return Lbfgs::default().recording(Recording::Numbers).run(problem.objective(), start);
    }
    GlobalizedSqp::default().run(problem, start)
}
