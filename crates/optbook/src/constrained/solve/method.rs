//! The default solver's parameters.

use super::iteration::Sqp;
use crate::model::Problem;
use crate::run::{Iteration, Method, Options, options_field};
use crate::{Error, Result, Vector};

pub const DEFAULT_RADIUS: f64 = 0.5;

/// Trust-region SQP with exact Hessians: the method behind [`solve`](super::solve()).
///
/// Each step solves local SQP's quadratic subproblem inside a box, the trust region. The step must
/// lower f or the violation about as the model predicts, or else the box shrinks. Bounds on single
/// variables are never violated. The default limit is 3000 steps.
///
/// Each step's `kind` is one of:
///
/// | kind | the step |
/// | --- | --- |
/// | `sqp` | solves the subproblem |
/// | `corrected` | the same, followed by second-order corrections back to the constraints |
/// | `restoration` | only reduces the violation, since no step in the box meets the linearized constraints |
/// | `escape` | leaves a point that is no minimum, though no ordinary step shows it |
/// | `restart` | leaves a point where the violation is stationary but not zero |
/// | `return` | goes back to a feasible iterate that was better |
/// | `kink` | goes to a minimum on a kink of `abs`, `max` or `min` |
///
/// The first three log the numbers `radius` (the box is |dⱼ| ≤ radius · max(1, |xⱼ|), with less
/// than 1 for a variable whose start is small but not 0), `ratio` (of
/// the actual to the predicted reduction), `rejections` (how many trials failed first) and `funnel`
/// (the bound on the scaled violation).
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min 2*(x1^2 + x2^2 - 1) - x1  s.t.  x1^2 + x2^2 = 1")?;
/// let run = GlobalizedSqp::default().tolerance(1e-10).minimize(&p, [0.8, 0.6])?;
/// assert!(run.converged() && norm(run.x() - array![1.0, 0.0]) < 1e-9);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GlobalizedSqp {
    radius: f64,
    second_order_correction: bool,
    options: Options,
}

impl Default for GlobalizedSqp {
    fn default() -> Self {
        let options = Options { max_iterations: 3000, ..Options::default() };
        Self { radius: DEFAULT_RADIUS, second_order_correction: true, options }
    }
}

impl GlobalizedSqp {
    /// The most variables that the dense linear algebra is used for.
    pub const MAX_VARIABLES: usize = 500;

    /// The most constraints, bounds included.
    pub const MAX_CONSTRAINTS: usize = 3000;

    /// Sets the first radius of the trust region. The default is 0.5.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Switches the second-order correction on or off. Without it the Maratos effect shows.
    pub fn second_order_correction(self, second_order_correction: bool) -> Self {
        Self { second_order_correction, ..self }
    }

    pub(super) fn check_size(problem: &Problem) -> Result<()> {
        let (n, m) = (problem.dimension(), problem.constraints().count());
        let (most_n, most_m) = (Self::MAX_VARIABLES, Self::MAX_CONSTRAINTS);
        if n <= most_n && m <= most_m {
            return Ok(());
        }
        let instead = if m == 0 { "L-BFGS" } else { "a sparse solver such as Ipopt" };
        Err(Error::Unsuitable(format!(
            "this problem has {n} variables and {m} constraints, but globalized SQP works with \
             dense matrices, for up to {most_n} variables and {most_m} constraints: use {instead}"
        )))
    }
}

impl Method for GlobalizedSqp {
    type Input = Problem;

    fn name(&self) -> String {
        let name = if self.second_order_correction {
            "Globalized SQP"
        } else {
            "Globalized SQP, uncorrected"
        };
        name.to_owned()
    }

    options_field!();

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        Error::check_range(
            "the radius",
            self.radius,
            (1e-12..=1e12).contains(&self.radius),
            "a number from 1e-12 to 1e12",
        )?;
        Self::check_size(problem)?;
        let Self { radius, second_order_correction, options } = *self;
        Ok(Box::new(Sqp::new(problem, start, options.tolerance, radius, second_order_correction)?))
    }
}
