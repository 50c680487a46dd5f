//! The figures of chapter II: unconstrained methods.

mod convex;
mod geometry;
mod line_search;
mod models;
mod sequences;

pub use convex::{descent_lemma, energy, flow};
pub use geometry::{conjugacy, descent_directions, side_by_side, unit_balls};
pub use line_search::{line_search, line_search_up_to};
pub use models::{model_ellipses, newton_models, newton_tangents};
pub use sequences::{angle_condition, logged, rates, scaled_gaps, step_sizes};

use optbook::run::Run;
use optbook::{Error, Result};

/// Fails unless the figure `what` has the number of variables that it needs.
fn check_dimension(what: &str, found: usize, needed: usize) -> Result<()> {
    if found == needed {
        return Ok(());
    }
    let needed = optbook::numerics::format::counted(needed, "variable");
    Err(Error::Unsuitable(format!("plot::{what} needs {needed}, but here there are {found}")))
}

/// Fails unless the run has kept its iterates, and they have size `n`.
fn check_iterates(run: &Run, n: usize) -> Result<()> {
    let (name, found) = (run.method(), run.x().len());
    if found != n {
        let what = format!("an iterate of \"{name}\"");
        return Err(Error::Dimension { what, expected: n, found });
    }
    if run.steps().first().is_none_or(|step| step.x.is_empty()) {
        return Err(Error::Unsuitable(format!(
            "\"{name}\" has no iterates to draw: run it with .recording(Recording::Full), the default"
        )));
    }
    Ok(())
}

/// The range of `values`, widened on each side by `margin` times its length.
fn span_of(values: impl IntoIterator<Item = f64>, margin: f64) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), v| (v.min(low), v.max(high)));
    let room = if high > low { margin * (high - low) } else { high.abs().max(1.0) };
    [low - room, high + room]
}
