//! Why a method stopped.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a run ended. [`Run::reason`](super::Run::reason) gives the particulars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The method's optimality test holds, and nothing shows that the point is no minimum.
    Converged,
    /// The optimality test holds, but the point is shown not to be a minimum.
    NotAMinimum,
    /// No feasible point was found, and the violation cannot be reduced further.
    Infeasible,
    /// The objective falls without any bound in sight.
    Unbounded,
    /// The iterates ran away, or left the function's domain.
    Diverged,
    /// The iterates repeat.
    Cycling,
    /// The method can make no more progress, and its optimality test does not hold.
    Stalled,
    /// The allowed number of iterations is used up.
    IterationLimit,
    /// The user stopped the run.
    Interrupted,
}

impl Status {
    /// The name used in JSON, such as `not_a_minimum`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::NotAMinimum => "not_a_minimum",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Diverged => "diverged",
            Self::Cycling => "cycling",
            Self::Stalled => "stalled",
            Self::IterationLimit => "iteration_limit",
            Self::Interrupted => "interrupted",
        }
    }

    /// This status with a sentence that explains it.
    pub fn because(self, reason: impl Into<String>) -> Stop {
        Stop { status: self, reason: reason.into() }
    }
}

/// The name in words, such as `not a minimum`.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().replace('_', " "))
    }
}

/// A status with its reason, from [`Status::because`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// How the run ended.
    pub status: Status,
    /// Why, with the measured value beside its limit: "‖∇f‖ = 3.1e-9 ≤ 1e-8".
    pub reason: String,
}
