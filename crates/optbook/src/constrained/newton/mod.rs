//! Newton's method on the KKT conditions, and local SQP: Lecture notes §10.

mod lagrange_newton;
mod local_sqp;
mod ncp;
mod ncp_newton;

pub use lagrange_newton::LagrangeNewton;
pub use local_sqp::LocalSqp;
pub use ncp::Ncp;
pub use ncp_newton::NcpNewton;

use super::KktPoint;
use super::state::State;
use crate::model::Problem;
use crate::{Result, Vector};

/// The multipliers λ⁰ and μ⁰, as far as the user chose them.
#[derive(Clone, Debug, Default)]
struct FirstMultipliers {
    lambda: Option<Vector>,
    mu: Option<Vector>,
}

impl FirstMultipliers {
    /// The state (x⁰, λ⁰, μ⁰), with least-squares estimates for what was not chosen.
    fn state(&self, problem: &Problem, start: &Vector) -> Result<State> {
        let mut state = State::new(problem, start)?;
        let KktPoint { x, lambda, mu } = KktPoint::estimated(problem, start.clone());
        let Self { lambda: chosen_lambda, mu: chosen_mu } = self.clone();
        let at = KktPoint::new(x, chosen_lambda.unwrap_or(lambda), chosen_mu.unwrap_or(mu));
        at.check(problem)?;
        state.revise(at);
        Ok(state)
    }
}
