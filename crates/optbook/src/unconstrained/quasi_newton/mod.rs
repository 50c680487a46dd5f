//! Quasi-Newton methods (MATH378, §3.4.1).

mod dense;
mod limited;
mod update;

pub use dense::{Bfgs, Broyden};
pub use limited::Lbfgs;
pub use update::{bfgs_update, broyden_update, dfp_update};
