//! Where the iteration begins: inside the bounds, at a point where everything is defined.

use super::program::{Point, Program, Slopes};
use crate::model::Problem;
use crate::numerics::format;
use crate::{Error, Result, Vector};

/// A start for a problem that suggests none: the origin moved into the bounds, or else the first of
/// a few simple points at which the objective and the constraints are defined.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x - log(x)")?;
/// assert_eq!(default_start(&p), array![1.0]);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn default_start(problem: &Problem) -> Vector {
    if let Some(start) = problem.start() {
        return start;
    }
    let (program, n) = (Program::new(problem), problem.dimension());
    let inside = |x: Vector| Vector::from_shape_fn(n, |j| program.clamp(j, x[j]));
    let level = [0.0, 1.0, 0.5 / n as f64, -1.0, 10.0].map(|value| Vector::from_elem(n, value));
    let ramps = [Vector::linspace(1.0, 2.0, n), Vector::linspace(2.0, 1.0, n)];
    let candidates = level.into_iter().chain(ramps).map(inside);
    let mut candidates = candidates.flat_map(|x| [x.clone(), off_the_bounds(&program, &x)]);
    let is_defined = |x: &Vector| problem.f(x).is_finite() && problem.violation(x).is_finite();
    candidates.find(is_defined).unwrap_or_else(|| inside(Vector::zeros(n)))
}

/// The first iterate, as near to `start` as the bounds and the domain allow.
pub fn first_point(program: &Program, start: &Vector) -> Result<(Point, Slopes)> {
    const WHAT: &str = "the starting point";
    let problem = &program.problem;
    problem.variables().check_coordinates(WHAT, start)?;
    let x = Vector::from_shape_fn(start.len(), |j| mirrored(program, j, start[j]));
    problem.objective().check_sizes(&x)?;
    problem.constraints().try_for_each(|constraint| constraint.check_sizes(&x))?;

    let usable = |x: Vector| {
        let point = program.point(x);
        program.slopes(&point).map(|slopes| (point, slopes))
    };
    let clamped = || Vector::from_shape_fn(start.len(), |j| program.clamp(j, start[j]));
    let found = usable(x.clone()).or_else(|| usable(off_the_bounds(program, &clamped())));
    if let Some(found) = found {
        return Ok(found);
    }
    problem.check_point(WHAT, &x)?;
    // The values are finite but a slope is not, as at the tip of a cone. Any point nearby will do.
    let nudged = |size: f64| {
        let nudge = |j: usize| size * typical_size(x[j]) / (j + 1) as f64;
        usable(Vector::from_shape_fn(x.len(), |j| program.clamp(j, x[j] + nudge(j))))
    };
    nudged(1e-6).or_else(|| nudged(-1e-6)).ok_or_else(|| {
        Error::Undefined(format!(
            "a gradient is not finite at {WHAT} {}, or near it: choose a point where the objective \
             and the constraints are differentiable",
            format::point(&x)
        ))
    })
}

/// A coordinate beyond a bound is mirrored in it, though no farther than the middle of its range.
/// Projection would put it on the bound, where functions are often singular and where it would
/// favour a constraint that the start says nothing about.
fn mirrored(program: &Program, j: usize, x: f64) -> f64 {
    let bound = program.clamp(j, x);
    let reach = (0.5 * (program.upper[j].value - program.lower[j].value)).min(typical_size(bound));
    bound + (bound - x).clamp(-reach, reach)
}

fn typical_size(x: f64) -> f64 {
    x.abs().max(1.0)
}

/// Moves each coordinate that lies on a bound a little way inside.
fn off_the_bounds(program: &Program, x: &Vector) -> Vector {
    Vector::from_shape_fn(x.len(), |j| {
        let (lower, upper) = (program.lower[j].value, program.upper[j].value);
        let margin = 0.01 * typical_size(x[j]).min(upper - lower);
        x[j] + margin * (f64::from(x[j] == lower) - f64::from(x[j] == upper))
    })
}
