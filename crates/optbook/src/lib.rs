//! A course in nonlinear optimization, as a library.

/// The names that most programs need.
pub mod prelude {
    pub use ndarray::{self, array};
}
