//! Checks of parameters that several methods share.

use crate::numerics::Cholesky;
use crate::{Error, Matrix, Result};

/// Fails unless `value` is finite and above 0.
pub fn check_positive(name: &str, value: f64) -> Result<()> {
    Error::check_range(name, value, value > 0.0 && value.is_finite(), "a number above 0")
}

/// Fails unless 0 < `value` < `upper`.
pub fn check_below(name: &str, value: f64, upper: f64) -> Result<()> {
    Error::check_range(name, value, 0.0 < value && value < upper, &format!("0 < {name} < {upper}"))
}

/// Fails unless `a` is n × n.
pub fn check_square(name: &str, a: &Matrix, n: usize) -> Result<()> {
    Error::check_size(&format!("a column of {name}"), a.nrows(), n)?;
    Error::check_size(&format!("a row of {name}"), a.ncols(), n)
}

/// The factors of `a`, which must be a symmetric positive definite n × n matrix.
pub fn check_positive_definite(name: &str, a: &Matrix, n: usize) -> Result<Cholesky> {
    check_square(name, a, n)?;
    let size = a.fold(0.0, |most, entry| entry.abs().max(most));
    let is_symmetric = a.iter().zip(a.t()).all(|(a, b)| (a - b).abs() <= 1e-10 * size);
    let fault = if is_symmetric { "positive definite" } else { "symmetric" };
    Cholesky::new(a).filter(|_| is_symmetric).ok_or_else(|| {
        Error::Unsuitable(format!(
            "{name} must be symmetric and positive definite, but is not {fault}"
        ))
    })
}

/// The name of a type without its path, or `for_a_closure`.
pub fn name_of<T: ?Sized>(for_a_closure: &str) -> String {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    let name = path.rsplit("::").next().filter(|name| !name.starts_with('{'));
    name.unwrap_or(for_a_closure).to_owned()
}
