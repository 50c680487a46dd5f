//! Small steps of linear algebra that the chapter shares.

use ndarray::{Axis, s};

use crate::numerics::{Svd, all_finite, norm, norm_inf, outer, stack_rows};
use crate::{Error, Matrix, Result, Vector};

/// Unit vectors count as dependent, or as perpendicular, up to this error.
pub const ANGLE: f64 = 1e-10;

/// `v` scaled to length 1, unless it is zero.
pub fn unit(v: &Vector) -> Vector {
    let length = norm(v);
    if length > 0.0 { v / length } else { v.clone() }
}

/// A direction as one would write it: largest entry ±1, and no rounding noise for a zero.
pub fn tidy_direction(d: &Vector) -> Vector {
    let size = norm_inf(d);
    d.mapv(|entry| if entry.abs() <= 1e-14 * size { 0.0 } else { entry / size })
}

pub fn axis(n: usize, i: usize) -> Vector {
    Vector::from_shape_fn(n, |j| f64::from(i == j))
}

pub fn columns(a: &Matrix) -> Vec<Vector> {
    a.columns().into_iter().map(|column| column.to_owned()).collect()
}

/// An orthonormal basis, as columns, of the vectors perpendicular to all `rows`.
pub fn null_space(n: usize, rows: &[Vector]) -> Matrix {
    match Svd::new(&stack_rows(n, rows.iter().map(unit))) {
        Some(svd) if !rows.is_empty() => svd.null_space(ANGLE),
        _ => Matrix::eye(n),
    }
}

/// The shortest x that minimizes ‖Ax − b‖. Refinement makes its small entries accurate too.
pub fn shortest_solution(a: &Matrix, b: &Vector) -> Vector {
    let mut x = Vector::zeros(a.ncols());
    if let Some(svd) = Svd::new(a).filter(|_| !a.is_empty()) {
        for _ in 0..3 {
            x = &x + svd.least_squares(&(b - a.dot(&x)), 1e-14);
        }
    }
    x
}

/// The part of each column of `b` that is perpendicular to the `chosen` columns of `a`.
pub fn beyond(a: &Matrix, chosen: &[usize], b: &Matrix) -> Matrix {
    let Some(svd) = Svd::new(&a.select(Axis(1), chosen)).filter(|_| !chosen.is_empty()) else {
        return b.clone();
    };
    let u = svd.u.slice(s![.., ..svd.rank(1e-14)]);
    b - u.dot(&u.t().dot(b))
}

/// An orthonormal basis of {`basis` · u : u ⊥ `normal`}, by a Householder reflection.
pub fn perpendicular_part(basis: &Matrix, normal: &Vector) -> Matrix {
    let mut v = unit(normal);
    v[0] += 1.0_f64.copysign(v[0]);
    let v = unit(&v);
    (basis - outer(&basis.dot(&v), &v) * 2.0).slice(s![.., 1..]).to_owned()
}

pub fn largest_entry(a: &Matrix) -> f64 {
    a.fold(0.0, |most, entry| entry.abs().max(most))
}

/// Factors s for which every nonzero row of (sᵢ aᵢⱼ sⱼ) has its largest entry near 1 (Ruiz).
pub fn balancing(a: &Matrix) -> Vector {
    let mut s = Vector::ones(a.nrows());
    for _ in 0..12 {
        s = Vector::from_shape_fn(s.len(), |i| {
            let largest = s[i] * norm_inf(&a.row(i) * &s);
            if largest.is_normal() { s[i] / largest.sqrt() } else { s[i] }
        });
    }
    s
}

pub fn balanced(a: &Matrix, s: &Vector) -> Matrix {
    Matrix::from_shape_fn(a.dim(), |(i, j)| s[i] * a[[i, j]] * s[j])
}

pub fn check_finite<'a>(what: &str, entries: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    if all_finite(entries) {
        return Ok(());
    }
    Err(Error::Undefined(format!("{what} has an entry that is NaN or infinite: give numbers")))
}

/// Fails unless `lower` and `upper` are the corners of a box in ℝⁿ.
pub fn check_box(n: usize, lower: &Vector, upper: &Vector) -> Result<()> {
    Error::check_size("the lower corner", lower.len(), n)?;
    Error::check_size("the upper corner", upper.len(), n)?;
    lower.iter().zip(upper).try_for_each(|(&lo, &hi)| {
        Error::check_range(
            "the lower bound",
            lo,
            lo <= hi,
            &format!("at most the upper bound {hi}"),
        )
    })
}
