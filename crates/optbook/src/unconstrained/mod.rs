//! Chapter II: methods for min f(x) without constraints.
//!
//! | topic | items |
//! | --- | --- |
//! | the general method | [`Descent`], from a [`DirectionRule`] and a [`StepRule`] |
//! | step rules | [`ConstantStep`], [`StepSequence`], [`ExactStep`], [`Armijo`], [`WolfePowell`], [`StrongWolfePowell`] |
//! | convex functions | [`Accelerated`], [`Flow`], [`Guarantee`], [`least_squares()`] |
//! | Newton's method | [`NewtonForEquations`], [`Newton`], [`GlobalizedNewton`], [`InexactNewton`], [`GlobalizedInexactNewton`], [`Norm`] |
//! | quasi-Newton methods | [`Bfgs`], [`Broyden`], [`Lbfgs`], [`broyden_update`] |
//! | conjugate gradients | [`ConjugateDirections`], [`LinearCg`], [`ConjugateGradient`] |
//!
//! ```
//! use optbook::prelude::*;
//!
//! let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
//! let run = Bfgs::default().tolerance(1e-10).minimize(&f, [-1.2, 1.0])?;
//! assert!(run.converged() && norm(run.x() - 1.0) < 1e-9);
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! A method stops when ‖∇f‖ is within its tolerance. If a lower value of f nearby then shows that
//! the point is no minimum, the status is `NotAMinimum`. `Converged` alone does not prove one.

mod accelerated;
mod checks;
mod conjugate;
mod descent;
mod direction;
mod flow;
mod guarantee;
mod least_squares;
mod line_search_method;
mod newton;
mod norms;
mod position;
mod quasi_newton;
mod step;
mod verdict;

pub use accelerated::Accelerated;
pub use conjugate::{ConjugateDirections, ConjugateGradient, LinearCg, conjugate_basis};
pub use descent::Descent;
pub use direction::{DirectionRule, Preconditioned, Steepest};
pub use flow::{Flow, Trajectory};
pub use guarantee::Guarantee;
pub use least_squares::least_squares;
pub use newton::{
    Forcing, GlobalizedInexactNewton, GlobalizedNewton, InexactNewton, Newton, NewtonForEquations,
};
pub use norms::{BanachBound, Norm};
pub use position::{Position, Previous};
pub use quasi_newton::{Bfgs, Broyden, Lbfgs, bfgs_update, broyden_update, dfp_update};
pub(crate) use step::SharedRule;
pub use step::{
    Armijo, Conditions, ConstantStep, ExactStep, LineSearch, NumericalExactStep, Ray, StepRule,
    StepSequence, StrongWolfePowell, WolfePowell, powers_of,
};

/// The names of this chapter that `optbook::prelude` brings in.
pub mod prelude {
    pub use super::{
        Accelerated, Armijo, Bfgs, Broyden, ConjugateDirections, ConjugateGradient, ConstantStep,
        Descent, DirectionRule, ExactStep, Flow, Forcing, GlobalizedInexactNewton,
        GlobalizedNewton, Guarantee, InexactNewton, Lbfgs, LineSearch, LinearCg, Newton,
        NewtonForEquations, Norm, NumericalExactStep, Position, Preconditioned, Ray, Steepest,
        StepRule, StepSequence, StrongWolfePowell, Trajectory, WolfePowell, powers_of,
    };
    pub use crate::run::{Convergence, Rate};
}
