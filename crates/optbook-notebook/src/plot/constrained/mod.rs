//! The figures of chapter III.

mod directions;
mod kkt;
mod penalties;
mod quadratic;
mod sets;
mod weights;

pub use directions::{delta_rule, feasible_direction, feasible_directions};
pub use kkt::{complementarity, kkt_errors, ncp, subproblems};
pub use penalties::{exact_penalty, penalty_path, penalty_slice};
pub use quadratic::{active_set, in_subspace, projection};
pub use sets::{convex_set, over_set};
pub use weights::{penalty_multipliers, penalty_progress, penalty_thresholds, violation_by_weight};

use optbook::model::Problem;
use optbook::run::Run;
use optbook::{Error, Result, Vector};

use super::Landscape;
use crate::display::subscripted;

/// Fails unless the run's first step has the number, vector or matrix that `method` logs.
fn require_log(run: &Run, name: &str, method: &str) -> Result<()> {
    let has_it = run.steps().iter().any(|step| {
        let is_logged = step.numbers.contains_key(name)
            || step.vectors.contains_key(name)
            || step.matrices.contains_key(name);
        is_logged && !step.x.is_empty()
    });
    if has_it {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "this figure needs a fully recorded run of {method}, but \"{}\" has no step with \"{name}\"",
        run.method()
    )))
}

/// Fails unless a picture in the plane can show `dimension` variables.
fn require_plane(dimension: usize) -> Result<()> {
    if dimension == 2 {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "this figure needs 2 variables, not {dimension}: follow the run with plot::convergence"
    )))
}

/// Fails unless the run has the problem's numbers of variables and multipliers.
fn require_run_on(problem: &Problem, run: &Run) -> Result<()> {
    let sizes = [problem.dimension(), problem.inequalities().len(), problem.equalities().len()];
    if sizes == [run.x().len(), run.lambda().len(), run.mu().len()] {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "\"{}\" did not run on this problem: its variables or multipliers do not fit",
        run.method()
    )))
}

/// Where `x` lies in the picture of a function or problem: on the graph, for one variable.
fn place(on: &dyn Landscape, x: &Vector) -> [f64; 2] {
    [x[0], if on.dimension() == 1 { on.height(x[0]) } else { x[1] }]
}

/// A letter with an index that is counted from 1, such as `λ₂` for `i` = 1.
fn indexed(letter: &str, i: usize) -> String {
    subscripted(&format!("{letter}{}", i + 1))
}
