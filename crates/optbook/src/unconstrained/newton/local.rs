//! Newton's method for minimization (Lecture notes, Algorithm 8.9; APM462, §4.1).

use super::equation;
use crate::model::Function;
use crate::numerics::norm_inf;
use crate::run::{Evaluations, Iterate, Iteration, Log, Method, Options, Stop, options_field};
use crate::unconstrained::{Position, verdict};
use crate::{Result, Vector};

/// xᵏ⁺¹ = xᵏ + dᵏ, where ∇²f(xᵏ)dᵏ = −∇f(xᵏ): the critical point of the quadratic model.
///
/// It has no safeguard, so it can cycle, diverge or find a maximum; see
/// [`GlobalizedNewton`](super::GlobalizedNewton). It logs the Hessian as the matrix `H`.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("sqrt(x^2 + 1)")?;
/// assert_eq!(Newton::default().minimize(&f, 0.5)?.status(), Status::Converged);
/// assert_eq!(Newton::default().minimize(&f, 1.1)?.status(), Status::Diverged);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Newton {
    options: Options,
}

impl Method for Newton {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        "Newton".to_owned()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        FullSteps::begin(f, start, newton_direction)
    }
}

/// The solution of Newton's equation, or what is wrong with the Hessian.
pub(super) fn newton_direction(at: &Position, log: &mut Log) -> Result<Vector, &'static str> {
    let hessian = at.hessian();
    log.matrix("H", &hessian);
    equation::solve(&hessian, &at.gradient).ok_or_else(|| equation::fault(&hessian))
}

/// The iteration xᵏ⁺¹ = xᵏ + dᵏ, with dᵏ from some way to solve Newton's equation.
pub(super) struct FullSteps<S> {
    at: Position,
    solve: S,
    start_size: f64,
}

impl<S: Fn(&Position, &mut Log) -> Result<Vector, &'static str> + 'static> FullSteps<S> {
    pub fn begin(f: &Function, start: &Vector, solve: S) -> Result<Box<dyn Iteration>> {
        let at = Position::start(f, "the starting point", start)?;
        Ok(Box::new(Self { at, solve, start_size: norm_inf(start) }))
    }
}

impl<S: Fn(&Position, &mut Log) -> Result<Vector, &'static str>> Iteration for FullSteps<S> {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        self.at.require_gradient()?;
        let d = (self.solve)(&self.at, log)
            .map_err(|fault| equation::breakdown("Hessian", fault, &self.at.x, self.start_size))?;
        log.direction(&d);
        log.step_size(1.0);
        self.at.move_to(d + &self.at.x);
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.f.evaluations()
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        verdict::conclude(&self.at, stop)
    }
}
