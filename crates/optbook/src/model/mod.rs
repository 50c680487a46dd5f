//! What is optimized: functions, systems of equations, problems and convex sets.
//!
//! There are three ways to write a [`Function`]:
//!
//! ```
//! use optbook::prelude::*;
//!
//! let from_text = function("x1^2 + 3*x2")?;
//! let from_operators = Function::trace(2, |x| x[0] * x[0] + 3.0 * x[1]);
//! let from_closure = Function::from_fn(2, |x| x[0] * x[0] + 3.0 * x[1]);
//!
//! assert_eq!(from_text.gradient([1.0, 0.0]), array![2.0, 3.0]);
//! assert_eq!(from_operators.gradient([1.0, 0.0]), array![2.0, 3.0]);
//! assert!(norm(from_closure.gradient([1.0, 0.0]) - array![2.0, 3.0]) < 1e-9);
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! The first two give a [`Formula`], from which exact derivatives and LaTeX follow. A closure is
//! differentiated by finite differences, unless you supply its derivatives.

mod closures;
mod differences;
mod expr;
mod formula;
mod function;
mod graph;
mod operation;
mod parse;
mod print;
mod problem;
pub mod sets;
mod system;
mod tape;
mod variables;

pub use differences::GradientCheck;
pub use expr::{Constraint, Expr, sum};
pub use formula::{Formula, Node};
pub use function::{Derivatives, Function};
pub use operation::{Binary, Unary};
pub use parse::{ParseError, equations, function, parse_point, problem};
pub use problem::{Bound, Problem};
pub use system::System;
pub use variables::Variables;
