//! A course in nonlinear optimization, as a library.
//!
//! Every problem has the form
//!
//! > min f(x) subject to g(x) ≤ 0, h(x) = 0,
//!
//! with the Lagrangian L = f + λᵀg + μᵀh and λ ≥ 0.
//!
//! | module | holds |
//! | --- | --- |
//! | [`model`] | functions, systems of equations, problems and convex sets, with exact derivatives |
//! | [`optimality`] | chapter I: optimality conditions, and the diagnosis of a point |
//! | [`unconstrained`] | chapter II: descent, gradient, Newton and quasi-Newton methods |
//! | [`constrained`] | chapter III: penalty, active-set, feasible-direction and SQP methods |
//! | [`run`] | what every method returns: its iterates, and why it stopped |
//! | [`interop`] | argmin's solvers on these problems, and these methods under argmin |
//! | [`numerics`] | the linear algebra and linear programming underneath |
//!
//! ```
//! use optbook::prelude::*;
//!
//! let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
//! assert_eq!(f.gradient([1.0, 1.0]), array![0.0, 0.0]);
//! # Ok::<(), optbook::Error>(())
//! ```

pub mod constrained;
mod error;
pub mod interop;
pub mod model;
pub mod numerics;
pub mod optimality;
pub mod run;
pub mod unconstrained;

pub use error::{Error, Result};
pub use numerics::{AsVector, Matrix, Vector};
pub use {argmin, argmin_math, ndarray};

/// The names that most programs need: `use optbook::prelude::*;`.
pub mod prelude {
    pub use ndarray::{self, array};

    pub use crate::constrained::{self, prelude::*};
    pub use crate::model::sets::prelude::*;
    pub use crate::model::{Expr, Function, Problem, System, equations, function, problem, sum};
    pub use crate::numerics::{self, AsVector, Matrix, Vector, norm, norm_inf};
    pub use crate::optimality::{self, prelude::*};
    pub use crate::run::{Method, Recording, Run, Status, Step};
    pub use crate::unconstrained::{self, prelude::*};
    pub use crate::{argmin, interop};
}
