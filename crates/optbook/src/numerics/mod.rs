//! The linear algebra and linear programming underneath the course.
//!
//! ```
//! use optbook::numerics::Cholesky;
//! use optbook::prelude::*;
//!
//! let a = array![[4.0, 0.0], [0.0, 16.0]];
//! let x = Cholesky::new(&a).expect("a is positive definite").solve(&array![2.0, 4.0]);
//! assert_eq!(x, array![0.5, 0.25]);
//! ```

pub(crate) mod exact;
pub mod format;
mod lp;
mod vectors;

pub use lp::{LinearProgram, LpOutcome};
pub use optbook_linalg::{
    Cholesky, Lu, Matrix, PivotedQr, Svd, SymmetricEigen, Vector, add_outer, mat_mul, mat_vec,
};
pub use vectors::{AsVector, all_finite, norm, norm_inf, outer, stack_rows};
