//! Rich display of formulas, matrices, runs and tables.
//!
//! Every display has a plain-text form, and a long one leaves out its middle.
//!
//! ```
//! use optbook_notebook::prelude::*;
//!
//! let f = function("x^2")?;
//! show(&f);
//! show(table(["x", "f(x)"]).row((0.5, f.value(0.5))));
//! # Ok::<(), optbook::Error>(())
//! ```

mod cell;
pub(crate) mod constrained;
pub mod escape;
mod lists;
mod math;
mod optimality;
mod runs;
mod table;
mod text;
mod unconstrained;

pub use cell::{Cell, Row, ToCell, Tone};
pub use constrained::multiplier_steps;
pub use lists::stack;
pub use math::{latex_matrix, latex_number, latex_vector};
pub use runs::{compare, steps};
pub use table::{Table, table};
pub use text::{latex, markdown, subscripted};

pub(crate) mod prelude {
    pub use super::{Table, compare, latex, markdown, table};
    pub use crate::display;
}
