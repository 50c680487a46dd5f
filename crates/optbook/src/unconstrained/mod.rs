//! Chapter II: unconstrained methods.

pub(crate) mod prelude {}
