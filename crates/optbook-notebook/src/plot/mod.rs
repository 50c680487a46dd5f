//! Plotly figures.

pub(crate) mod prelude {}
