//! Newton's method on the KKT conditions written as equations: Lecture notes (10.4).

use super::lagrange_newton::newton_step;
use super::{FirstMultipliers, Ncp};
use crate::constrained::state::{State, state_field};
use crate::model::Problem;
use crate::numerics::norm;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::{AsVector, Result, Vector};

/// Newton's method on Φ(x, λ, μ) = (∇ₓL, φ(−g, λ), h) = 0, where φ is an NCP function.
///
/// Strict complementarity keeps the solution off the kinks of φ, so that Φ is smooth there. A step
/// from a kink uses [`Ncp::gradient`], and is of the kind `"kink"`.
///
/// The residual is ‖Φ‖. Each iterate logs the number `"kink distance"`: how near a pair (−gᵢ, λᵢ)
/// is to a kink. Each step logs Δx as its direction, and ∇Φ as the matrix `"jacobian"`. It takes
/// at most 200 steps unless told otherwise. The default φ is Fischer-Burmeister's.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
/// let run = NcpNewton::new(Ncp::Min).lambda([1.0, 1.0]).minimize(&p, [2.0, 2.0])?;
/// assert!(run.converged() && norm(run.x() - array![1.0, 1.0]) < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NcpNewton {
    ncp: Ncp,
    first: FirstMultipliers,
    options: Options,
}

impl Default for NcpNewton {
    fn default() -> Self {
        Self::new(Ncp::default())
    }
}

impl NcpNewton {
    /// The method with this NCP function.
    pub fn new(ncp: Ncp) -> Self {
        Self { ncp, first: FirstMultipliers::default(), options: Options::default() }
            .max_iterations(200)
    }

    /// Sets λ⁰. The default is a least-squares estimate at x⁰.
    pub fn lambda(mut self, lambda: impl AsVector) -> Self {
        self.first.lambda = Some(lambda.into_vector());
        self
    }

    /// Sets μ⁰. The default is a least-squares estimate at x⁰.
    pub fn mu(mut self, mu: impl AsVector) -> Self {
        self.first.mu = Some(mu.into_vector());
        self
    }
}

impl Method for NcpNewton {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        format!("Newton on Φ ({})", self.ncp)
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        let mut iteration = OnNcpSystem { state: self.first.state(problem, start)?, ncp: self.ncp };
        iteration.measure();
        Ok(Box::new(iteration))
    }
}

struct OnNcpSystem {
    state: State,
    ncp: Ncp,
}

impl OnNcpSystem {
    fn measure(&mut self) {
        self.state.residual = norm(self.state.at.phi(&self.state.problem, self.ncp));
    }

    fn kink_distance(&self) -> Option<f64> {
        let distance = |(&g, &lambda): (&f64, &f64)| match self.ncp {
            Ncp::Min => (g + lambda).abs() / std::f64::consts::SQRT_2,
            Ncp::FischerBurmeister => g.hypot(lambda),
        };
        let State { problem, at, .. } = &self.state;
        problem.g(&at.x).iter().zip(&at.lambda).map(distance).reduce(f64::min)
    }
}

impl Iteration for OnNcpSystem {
    state_field!("‖Φ‖");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        if self.kink_distance() == Some(0.0) {
            log.kind("kink");
        }
        let next = newton_step(&mut self.state, self.ncp, log)?;
        self.state.move_to(next);
        self.measure();
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        if let Some(distance) = self.kink_distance() {
            log.number("kink distance", distance);
        }
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}
