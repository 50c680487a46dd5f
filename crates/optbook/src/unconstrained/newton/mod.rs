//! Newton's method: for equations, for minimization, globalized, and inexact.

mod equation;
mod for_equations;
mod globalized;
mod inexact;
mod local;
mod safeguard;

pub use for_equations::NewtonForEquations;
pub use globalized::GlobalizedNewton;
pub use inexact::{Forcing, GlobalizedInexactNewton, InexactNewton};
pub use local::Newton;
