//! A linear system as a minimization.

use crate::model::{Function, sum};
use crate::numerics::all_finite;
use crate::{AsVector, Error, Matrix, Result, Vector};

/// The function ‖Ax − b‖², whose gradient has the Lipschitz constant 2‖A‖² (Lecture notes,
/// Example 7.8).
///
/// ```
/// use optbook::prelude::*;
///
/// let f = unconstrained::least_squares(&array![[1.0, 2.0], [0.0, 1.0]], [3.0, 1.0])?;
/// assert_eq!([f.value([1.0, 1.0]), f.value([0.0, 0.0])], [0.0, 10.0]);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn least_squares(a: &Matrix, b: impl AsVector) -> Result<Function> {
    squared_residual(a, &b.as_vector())
}

fn squared_residual(a: &Matrix, b: &Vector) -> Result<Function> {
    Error::check_size("b", b.len(), a.nrows())?;
    if !all_finite(a) || !all_finite(b) {
        return Err(Error::Undefined("A or b has an entry that is not finite".to_owned()));
    }
    Ok(Function::trace(a.ncols(), |x| {
        sum(a.rows().into_iter().zip(b).map(|(row, &b)| {
            let terms = row.into_iter().zip(x).filter(|(a, _)| **a != 0.0);
            (sum(terms.map(|(&a, &x)| a * x)) - b).powi(2)
        }))
    }))
}
