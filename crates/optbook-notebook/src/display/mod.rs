//! Rich display of formulas, matrices, runs and tables.

pub(crate) mod prelude {}
