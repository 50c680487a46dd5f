//! What every method of the chapter keeps of its iterate, and the verdict on the last one.

use super::{KktPoint, Ncp};
use crate::model::Problem;
use crate::model::sets::NoNearest;
use crate::numerics::norm;
use crate::run::{Evaluations, Iterate, Status, Stop};
use crate::{Error, Result, Vector};

/// The iterate (xᵏ, λᵏ, μᵏ) on a problem.
pub struct State {
    pub problem: Problem,
    pub at: KktPoint,
    pub f: f64,
    /// ‖Φ‖ with the minimum function, unless the method puts its own measure here.
    pub residual: f64,
    pub violation: f64,
    pub evaluations: Evaluations,
}

impl State {
    /// The state at `start`, with all multipliers 0.
    pub fn new(problem: &Problem, start: &Vector) -> Result<Self> {
        problem.check_point("the starting point", start)?;
        let (m, p) = (problem.inequalities().len(), problem.equalities().len());
        let at = KktPoint::new(start, Vector::zeros(m), Vector::zeros(p));
        let mut state = Self {
            problem: problem.clone(),
            at: at.clone(),
            f: f64::NAN,
            residual: f64::NAN,
            violation: f64::NAN,
            evaluations: Evaluations::default(),
        };
        state.move_to(at);
        Ok(state)
    }

    pub fn move_to(&mut self, at: KktPoint) {
        self.f = self.problem.f(&at.x);
        self.violation = self.problem.violation(&at.x);
        self.evaluations.values += 1;
        self.evaluations.gradients += 1;
        self.revise(at);
    }

    /// Takes other multipliers for the same point.
    pub fn revise(&mut self, at: KktPoint) {
        self.residual = norm(at.phi(&self.problem, Ncp::Min));
        self.at = at;
    }

    pub fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.at.x, self.f, self.residual)
            .with_violation(self.violation)
            .with_multipliers(&self.at.lambda, &self.at.mu)
    }

    /// Why the problem's linear constraints gave no feasible point.
    pub fn no_feasible_point(&self, failure: &NoNearest) -> Stop {
        let status = match failure {
            NoNearest::Conflict(_) => Status::Infeasible,
            NoNearest::Breakdown => Status::Stalled,
        };
        status.because(failure.explain(&|i| self.problem.constraint_text(i)))
    }

    /// Why no step exists where the derivatives are not finite.
    pub fn undefined(&self) -> Stop {
        if self.violation.is_finite() {
            Status::Stalled.because("a derivative is not finite at the iterate")
        } else {
            Status::Diverged.because("the iterate has left the domain of a constraint")
        }
    }

    pub fn judge(&self, stop: Stop) -> Stop {
        super::verdict::judge(&self.problem, &self.at, self.residual, stop)
    }
}

/// Writes the parts of an `Iteration` that only read its field `state`.
macro_rules! state_field {
    ($residual_name:literal) => {
        fn current(&self) -> $crate::run::Iterate<'_> {
            self.state.iterate()
        }

        fn evaluations(&self) -> $crate::run::Evaluations {
            self.state.evaluations
        }

        fn residual_name(&self) -> &'static str {
            $residual_name
        }
    };
}
pub(super) use state_field;

/// Refuses a problem with inequalities, and names the method to use `instead`.
pub fn require_equalities(problem: &Problem, method: &str, instead: &str) -> Result<()> {
    if problem.inequalities().is_empty() {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "{method} takes equality constraints only, but {} is an inequality: use {instead}",
        problem.inequality_text(0)
    )))
}
