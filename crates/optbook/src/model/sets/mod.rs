//! Convex sets.

pub(crate) mod prelude {}
