//! Dense linear algebra for optbook: faer's kernels behind ndarray's types.
//!
//! This is a crate of its own so that faer's generic code is compiled once, not again with every
//! change to the course. Use it through `optbook::numerics`.
//!
//! Every factorization accepts empty matrices, and returns `None` for a matrix with an entry that
//! is not finite. Shapes that do not fit panic, as they do in ndarray.

mod convert;
mod factor;
mod products;
mod spectral;

pub use factor::{Cholesky, Lu, PivotedQr};
pub use products::{add_outer, mat_mul, mat_vec};
pub use spectral::{Svd, SymmetricEigen};

/// A vector of real numbers.
pub type Vector = ndarray::Array1<f64>;

/// A matrix of real numbers.
pub type Matrix = ndarray::Array2<f64>;
