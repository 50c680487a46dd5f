//! The general descent method (Lecture notes, Algorithm 4.6; MATH378, §3.1).

use std::fmt;
use std::sync::Arc;

use super::line_search_method::{Directions, LineSearchMethod};

use super::{DirectionRule, Position, SharedRule, StepRule};
use crate::model::Function;
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field};
use crate::{Result, Vector};

/// xᵏ⁺¹ = xᵏ + tₖdᵏ, with dᵏ from a direction rule and tₖ from a step rule.
///
/// Like every method with a line search, it logs these numbers for each step:
///
/// | name | number |
/// | --- | --- |
/// | `slope` | φ′(0) = ∇fᵀd |
/// | `cosine` | −∇fᵀd / (‖∇f‖‖d‖), which the angle condition keeps above some c > 0 |
/// | `efficiency` | (f(xᵏ) − f(xᵏ⁺¹)) / (∇fᵀd/‖d‖)², which an efficient rule keeps above some θ > 0 |
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("x^2 + 10*y^2")?;
/// let run = Descent::new(Steepest, Armijo::default()).minimize(&f, [10.0, 1.0])?;
/// assert!(run.converged() && norm(run.x()) < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone)]
pub struct Descent {
    direction: Arc<dyn DirectionRule + Send + Sync>,
    step: SharedRule,
    options: Options,
}

impl Descent {
    /// The method with these two rules. `Steepest` with `Armijo` is the gradient method of the
    /// Lecture notes' Algorithm 6.1.
    pub fn new(
        direction: impl DirectionRule + Send + Sync + 'static,
        step: impl StepRule + Send + Sync + 'static,
    ) -> Self {
        let (direction, step) = (Arc::new(direction), SharedRule::new(step));
        Self { direction, step, options: Options::default() }
    }
}

impl Method for Descent {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        format!("{} ({})", self.direction.name(), self.step.name())
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        self.direction.check(f.dimension())?;
        LineSearchMethod::begin(f, start, self.direction.clone(), &self.step)
    }
}

impl Directions for Arc<dyn DirectionRule + Send + Sync> {
    fn choose(&mut self, at: &Position, d: &mut Vector, _: &mut Log) -> Result<(), Stop> {
        let direction = self.direction(at);
        let (found, n) = (direction.len(), at.x.len());
        if found != n {
            return Err(Status::Stalled.because(format!(
                "the direction rule returned a vector of size {found}, but x has size {n}"
            )));
        }
        d.assign(&direction);
        Ok(())
    }
}

impl fmt::Debug for Descent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
