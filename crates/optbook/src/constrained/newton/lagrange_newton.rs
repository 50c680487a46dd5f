//! The Lagrange-Newton iteration: Lecture notes Alg 10.1.

use ndarray::s;

use super::{FirstMultipliers, Ncp};
use crate::constrained::state::{State, require_equalities, state_field};
use crate::constrained::{KktPoint, Projector};
use crate::model::Problem;
use crate::numerics::{Lu, all_finite, stack_rows};
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field};
use crate::{AsVector, Result, Vector};

/// Newton's method on φ(x, μ) = (∇ₓL, h) = 0, for equality constraints.
///
/// It converges quadratically near a KKT point with LICQ and the second-order sufficient
/// condition (Thm 10.2). Nothing draws it to a minimum rather than a maximum.
///
/// The residual is ‖φ‖. Each step logs Δx as its direction, and ∇φ as the matrix `"jacobian"`. It
/// takes at most 200 steps unless told otherwise.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2")?;
/// let run = LagrangeNewton::default().mu([1.0]).minimize(&p, [-2.0, -0.5])?;
/// assert!(run.converged() && (run.mu()[0] - 0.5).abs() < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LagrangeNewton {
    first: FirstMultipliers,
    options: Options,
}

impl Default for LagrangeNewton {
    fn default() -> Self {
        Self { first: FirstMultipliers::default(), options: Options::default() }.max_iterations(200)
    }
}

impl LagrangeNewton {
    /// Sets μ⁰. The default makes ‖∇ₓL(x⁰, μ⁰)‖ least.
    pub fn mu(mut self, mu: impl AsVector) -> Self {
        self.first.mu = Some(mu.into_vector());
        self
    }
}

impl Method for LagrangeNewton {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "Lagrange-Newton".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        require_equalities(
            problem,
            "Lagrange-Newton",
            "Newton's method on the NCP system, or SQP",
        )?;
        Ok(Box::new(OnKktSystem { state: self.first.state(problem, start)? }))
    }
}

struct OnKktSystem {
    state: State,
}

impl Iteration for OnKktSystem {
    state_field!("‖φ‖");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let next = newton_step(&mut self.state, Ncp::Min, log)?;
        self.state.move_to(next);
        Ok(())
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}

/// Steps 3 and 4: solves ∇Φ Δ = −Φ, and adds Δ to (x, λ, μ). Without inequalities Φ is φ.
pub(super) fn newton_step(state: &mut State, ncp: Ncp, log: &mut Log) -> Result<KktPoint, Stop> {
    state.evaluations.hessians += 1;
    let State { problem, at, .. } = &*state;
    let (phi, jacobian) = (at.phi(problem, ncp), ncp.jacobian(problem, at));
    log.matrix("jacobian", &jacobian);
    if !all_finite(phi.iter().chain(&jacobian)) {
        return Err(state.undefined());
    }
    let delta = Lu::new(&jacobian).ok_or_else(|| singular(problem, at, ncp))?.solve(&-phi);
    log.direction(&delta.slice(s![..at.x.len()]).to_owned());
    log.step_size(1.0);
    Ok(KktPoint::unstacked(&(at.stacked() + delta), at.x.len(), at.lambda.len()))
}

/// Says which condition of Thm 10.2 fails.
fn singular(problem: &Problem, at: &KktPoint, ncp: Ncp) -> Stop {
    let g = problem.g(&at.x);
    let is_enforced = |i: usize| i >= g.len() || ncp.gradient(-g[i], at.lambda[i])[1] == 0.0;
    let enforced = problem.constraints().enumerate().filter(|(i, _)| is_enforced(*i));
    let a = stack_rows(at.x.len(), enforced.map(|(_, c)| c.gradient(&at.x)));
    let cause = if Projector::new(&a).is_ok_and(|projector| projector.rank() < a.nrows()) {
        "the gradients of the constraints taken as active are dependent, so LICQ fails"
    } else {
        "∇²L is singular on the tangent space; try other starting multipliers"
    };
    Status::Stalled.because(format!("the matrix of Newton's equation is singular: {cause}"))
}
