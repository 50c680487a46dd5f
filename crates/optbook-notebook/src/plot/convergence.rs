//! How runs converge: one curve over k for each.

use optbook::run::Run;
use optbook::{AsVector, Error, Result, Vector};

use super::paths::distinct_names;
use super::{Figure, Number, Runs, axes};

/// Each run's residual, such as ‖∇f‖, on a logarithmic axis. Linear convergence is a straight line.
pub fn convergence(runs: impl Runs) -> Figure {
    residuals(&runs.to_runs())
}

/// The values f(xᵏ).
pub fn values(runs: impl Runs) -> Figure {
    over_k(&runs.to_runs(), "f(xᵏ)", &|run| Ok(run.values())).title("The value at each iterate")
}

/// The gaps f(xᵏ) − f* to the least value, on a logarithmic axis.
pub fn gaps(runs: impl Runs, least_value: impl Number) -> Figure {
    gaps_to(&runs.to_runs(), least_value.real())
}

/// The errors ‖xᵏ − x*‖, on a logarithmic axis.
pub fn errors(runs: impl Runs, solution: impl AsVector) -> Figure {
    errors_to(&runs.to_runs(), &solution.as_vector())
}

fn residuals(runs: &[Run]) -> Figure {
    let first = runs.first().map_or("", Run::residual_name);
    let label =
        if runs.iter().all(|run| run.residual_name() == first) { first } else { "residual" };
    over_k(runs, label, &|run| Ok(run.residuals())).log_y().title("Convergence")
}

fn gaps_to(runs: &[Run], least: f64) -> Figure {
    let gaps = |run: &Run| Ok(run.values().iter().map(|f| f - least).collect());
    over_k(runs, "f(xᵏ) − f*", &gaps).log_y().title("The gap to the least value")
}

fn errors_to(runs: &[Run], solution: &Vector) -> Figure {
    let errors = |run: &Run| match (run.x().len(), solution.len()) {
        (expected, found) if expected == found => Ok(run.errors(solution)),
        (expected, found) => Err(Error::Dimension { what: "the solution".into(), expected, found }),
    };
    over_k(runs, "‖xᵏ − x*‖", &errors).log_y().title("The distance to the solution")
}

fn over_k(runs: &[Run], label: &str, terms: &dyn Fn(&Run) -> Result<Vec<f64>>) -> Figure {
    if runs.is_empty() {
        return Figure::new().refuse("this figure needs at least one run");
    }
    let add = |figure: Figure, (run, name): (&Run, String)| match terms(run) {
        Ok(terms) if terms.is_empty() => figure.refuse(format!(
            "\"{name}\" did not record this: run it with .recording(Recording::Full), the default"
        )),
        Ok(terms) => figure.sequence(name, terms),
        Err(error) => figure.refuse(error),
    };
    runs.iter().zip(distinct_names(runs)).fold(axes("k", label), add)
}
