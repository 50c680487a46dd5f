//! [argmin](https://argmin-rs.org), both ways.
//!
//! | to | use |
//! | --- | --- |
//! | run argmin's solvers on a [`Function`] or [`System`] | pass it to `Executor`: it has argmin's traits |
//! | get a [`Run`](crate::run::Run) from such a solver | [`minimize`], or the observer [`Recorder`] |
//! | run this course's methods on an argmin problem | [`Function::from_argmin`], [`System::from_argmin`] |
//! | run them under argmin's `Executor` | [`AsSolver`] |
//! | give an argmin solver one of the course's step rules | [`AsLineSearch`] |
//!
//! argmin has no constraints. The penalty, augmented Lagrangian and merit functions of
//! [`constrained`](crate::constrained) are [`Function`]s, and so bring them in.
//!
//! ```
//! use optbook::argmin::solver::linesearch::MoreThuenteLineSearch;
//! use optbook::argmin::solver::quasinewton::LBFGS;
//! use optbook::prelude::*;
//!
//! let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
//! let run = interop::minimize(LBFGS::new(MoreThuenteLineSearch::new(), 7), &f, [-1.2, 1.0], 100)?;
//! assert!(norm(run.x() - array![1.0, 1.0]) < 1e-6);
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! [`Function`]: crate::model::Function
//! [`Function::from_argmin`]: crate::model::Function::from_argmin
//! [`System`]: crate::model::System
//! [`System::from_argmin`]: crate::model::System::from_argmin

mod export;
mod import;
mod line_search;
mod recorder;
mod solver;

pub use import::IntoMatrix;
pub use line_search::AsLineSearch;
pub use recorder::{Recorder, minimize};
pub use solver::AsSolver;
