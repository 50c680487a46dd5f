//! The rank-two updates that satisfy the secant equation H₊s = y.

use crate::numerics::{add_outer, mat_vec};
use crate::unconstrained::checks::check_square;
use crate::{AsVector, Error, Matrix, Result, Vector};

/// H − (Hs)(Hs)ᵀ/sᵀHs + yyᵀ/yᵀs.
///
/// ```
/// use optbook::prelude::*;
///
/// let (s, y) = (array![1.0, 1.0], array![3.0, 1.0]);
/// let h = unconstrained::bfgs_update(&Matrix::eye(2), &s, &y)?;
/// assert_eq!(h.dot(&s), y);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn bfgs_update(h: &Matrix, s: impl AsVector, y: impl AsVector) -> Result<Matrix> {
    bfgs(h, &s.as_vector(), &y.as_vector())
}

/// H + (ryᵀ + yrᵀ)/yᵀs − (rᵀs)yyᵀ/(yᵀs)², where r = y − Hs.
pub fn dfp_update(h: &Matrix, s: impl AsVector, y: impl AsVector) -> Result<Matrix> {
    dfp(h, &s.as_vector(), &y.as_vector())
}

/// (1 − λ) times the DFP update plus λ times the BFGS update, for λ in [0, 1].
pub fn broyden_update(
    h: &Matrix,
    s: impl AsVector,
    y: impl AsVector,
    lambda: f64,
) -> Result<Matrix> {
    broyden(h, &s.as_vector(), &y.as_vector(), lambda)
}

fn bfgs(h: &Matrix, s: &Vector, y: &Vector) -> Result<Matrix> {
    let ys = checked_curvature(h, s, y)?;
    let (hs, mut next) = (mat_vec(h, s), h.clone());
    let shs = divisor("sᵀHs", s.dot(&hs))?;
    add_outer(&mut next, &[(-1.0 / shs, &hs, &hs), (1.0 / ys, y, y)]);
    Ok(next)
}

fn dfp(h: &Matrix, s: &Vector, y: &Vector) -> Result<Matrix> {
    let ys = checked_curvature(h, s, y)?;
    let (r, mut next) = (y - mat_vec(h, s), h.clone());
    add_outer(&mut next, &[(1.0 / ys, &r, y), (1.0 / ys, y, &r), (-r.dot(s) / ys / ys, y, y)]);
    Ok(next)
}

fn broyden(h: &Matrix, s: &Vector, y: &Vector, lambda: f64) -> Result<Matrix> {
    check_lambda(lambda)?;
    Ok((1.0 - lambda) * dfp(h, s, y)? + lambda * bfgs(h, s, y)?)
}

pub(super) fn check_lambda(lambda: f64) -> Result<()> {
    Error::check_range("λ", lambda, (0.0..=1.0).contains(&lambda), "0 ≤ λ ≤ 1")
}

/// yᵀs, once the sizes are known to fit.
fn checked_curvature(h: &Matrix, s: &Vector, y: &Vector) -> Result<f64> {
    check_square("H", h, s.len())?;
    Error::check_size("y", y.len(), s.len())?;
    divisor("yᵀs", y.dot(s))
}

fn divisor(name: &str, value: f64) -> Result<f64> {
    if value.is_normal() {
        return Ok(value);
    }
    Err(Error::Undefined(format!("the update divides by {name}, which is {value}")))
}

/// Turns B = H⁻¹ into the inverse of H's Broyden update, in O(n²) operations.
///
/// By the Sherman-Morrison formula, with u = By and w = s/sᵀy − u/yᵀu, that inverse is
/// B + ssᵀ/sᵀy − uuᵀ/yᵀu + θ(yᵀu)wwᵀ, where θ = λ/(λ + (1 − λ)μ) and μ = (yᵀu)(sᵀHs)/(sᵀy)².
pub(super) fn update_inverse(b: &mut Matrix, s: &Vector, y: &Vector, shs: f64, lambda: f64) {
    let u = mat_vec(b, y);
    let (sy, yu) = (s.dot(y), y.dot(&u));
    let mu = (yu / sy) * (shs / sy);
    let theta = if lambda == 1.0 { 1.0 } else { lambda / (lambda + (1.0 - lambda) * mu) };
    // The weights of ssᵀ, of suᵀ + usᵀ and of uuᵀ, gathered so that one pass over B does it.
    let (ss, su) = ((1.0 + theta * yu / sy) / sy, -theta / sy);
    let uu = if theta == 1.0 { 0.0 } else { (theta - 1.0) / yu };
    add_outer(b, &[(1.0, s, &(ss * s + su * &u)), (1.0, &u, &(su * s + uu * &u))]);
}
