//! Conjugate directions and conjugate gradients (MATH378, §3.5; Haji, §1.3).

mod directions;
mod linear;
mod nonlinear;

pub use directions::{ConjugateDirections, conjugate_basis};
pub use linear::LinearCg;
pub(super) use linear::Recurrence;
pub use nonlinear::ConjugateGradient;

use crate::model::Function;
use crate::numerics::format::rough;
use crate::run::{Status, Stop};
use crate::{Error, Result};

/// Fails unless the formula shows `f` to be quadratic.
fn check_quadratic(method: &str, f: &Function) -> Result<()> {
    if f.is_quadratic() {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "{method} needs the formula of a quadratic, such as `Function::quadratic(&a, c)`: \
         for other functions use `ConjugateGradient::polak_ribiere()`"
    )))
}

/// The end of a method that meets a direction in which its quadratic does not curve upwards.
fn not_positive_definite(curvature: f64, slope: f64) -> Stop {
    let reason = format!("A is not positive definite: dᵀAd = {}", rough(curvature));
    if curvature < 0.0 || (curvature == 0.0 && slope != 0.0) {
        Status::Unbounded.because(format!("{reason}, so f has no lower bound on the line along d"))
    } else {
        Status::Stalled.because(reason)
    }
}
