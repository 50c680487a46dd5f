//! Chapter I: optimality conditions.

pub(crate) mod prelude {}
