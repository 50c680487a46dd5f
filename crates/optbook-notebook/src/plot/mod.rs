//! Plotly figures.
//!
//! A function of this module starts a [`Figure`], and the figure's methods add to it:
//!
//! ```
//! use optbook_notebook::prelude::*;
//!
//! let p = problem("min x1 + x2  s.t.  x1^2 + x2^2 <= 2")?;
//! let figure = plot::problem(&p, -2..2, -2..2)
//!     .solution("x*", [-1, -1])
//!     .arrow("−∇f", [-1, -1], [-0.5, -0.5])
//!     .title("A linear function on a disk");
//! figure.to_json()?;
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! No call that draws needs a `?`. A figure remembers the first wrong call, and reports it when it
//! is used: showing it fails the cell with the message, and [`Figure::save`] returns the error.

mod color;
mod constrained;
mod convergence;
mod draw;
mod figure;
mod geometry;
mod input;
mod landscape;
mod layer;
mod optimality;
mod output;
mod paths;
mod render;
mod start;
mod style;
mod unconstrained;
mod window;

pub use color::Color;
pub use convergence::{convergence, errors, gaps, values};
pub use figure::Figure;
pub use input::{Interval, Number, Numbers, Points, Runs};
pub use landscape::Landscape;
pub use paths::paths;
pub use start::{axes, contours, curve, graph, panels, plane, problem, sequence, surface};
pub use style::Symbol;
pub use {constrained::*, optimality::*, unconstrained::*};

pub(crate) mod prelude {
    pub use super::{Color, Figure, Symbol};
}
