//! Exercises that check themselves.

pub(crate) mod prelude {}
