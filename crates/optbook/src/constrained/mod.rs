//! Chapter III: constrained methods.

mod solve;

pub use solve::*;

pub(crate) mod prelude {
    pub use super::solve::*;
}
