//! Chapter III: constrained methods.
//!
//! | lesson | methods | source |
//! | --- | --- | --- |
//! | 3.1 | [`QuadraticPenalty`], [`AugmentedLagrangian`] | Lecture notes §9.1 |
//! | 3.2 | [`ExactPenalty`] | Lecture notes §9.2 |
//! | 3.3 | [`Projector`], [`ProjectedCg`], [`ActiveSet`] | Haji, chapter 2 |
//! | 3.4 | [`FeasibleDirections`] | Haji, chapter 3 |
//! | 3.5 | [`ConditionalGradient`], [`ConstrainedNewton`] | Haji, chapters 4 and 5 |
//! | 3.6 | [`LagrangeNewton`], [`NcpNewton`] | Lecture notes §10.1 |
//! | 3.7 | [`LocalSqp`] | Lecture notes §10.2 |
//!
//! ```
//! use optbook::prelude::*;
//!
//! let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
//! let run = LocalSqp::default().minimize(&p, [2.0, 2.0])?;
//! assert!(run.converged() && norm(run.x() - array![1.0, 1.0]) < 1e-8);
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! These methods follow the notes, and fail where the notes say that they fail. Each refuses a
//! problem that does not suit it. Multipliers and logged indices of constraints count from 0, in
//! the order written, with the inequalities before the equalities.

mod feasible_directions;
mod kkt;
mod newton;
mod over_set;
mod penalty;
mod quadratic;
mod solve;
mod state;
mod verdict;

pub use feasible_directions::{DirectionLp, FeasibleDirections};
pub use kkt::KktPoint;
pub use newton::{LagrangeNewton, LocalSqp, Ncp, NcpNewton};
pub use over_set::{ConditionalGradient, ConstrainedNewton, OverSet};
pub use penalty::{
    AugmentedLagrangian, ExactPenalty, PenaltyNorm, QuadraticPenalty, augmented_lagrangian,
    exact_penalty, merit_function, quadratic_penalty,
};
pub use quadratic::{ActiveSet, ProjectedCg, Projector, kkt_points};
pub use solve::*;

pub(crate) mod prelude {
    pub use super::solve::*;
    pub use super::{
        ActiveSet, AugmentedLagrangian, ConditionalGradient, ConstrainedNewton, ExactPenalty,
        FeasibleDirections, KktPoint, LagrangeNewton, LocalSqp, Ncp, NcpNewton, PenaltyNorm,
        ProjectedCg, Projector, QuadraticPenalty,
    };
}
