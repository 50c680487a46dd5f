//! Operator norms, and Banach's lemma (MATH378, §2.3; Lecture notes, Lemma 8.4).

use std::fmt;

use serde::{Deserialize, Serialize};

use super::checks::check_square;
use crate::numerics::format::number;
use crate::numerics::{Lu, Svd, all_finite, exact, mat_mul, norm, norm_inf, stack_rows};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// A norm on ℝⁿ, with the operator norm ‖A‖ = max ‖Ax‖ over ‖x‖ = 1 that it induces.
///
/// ```
/// use optbook::prelude::*;
///
/// let a = array![[1.0, -2.0], [3.0, 4.0]];
/// assert_eq!([Norm::One.of_matrix(&a), Norm::Infinity.of_matrix(&a)], [6.0, 7.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Norm {
    /// Σ|xᵢ|. It induces the largest sum of magnitudes in a column.
    One,
    /// The Euclidean norm. It induces the largest singular value.
    Two,
    /// max |xᵢ|. It induces the largest sum of magnitudes in a row.
    Infinity,
}

impl Norm {
    /// ‖x‖.
    pub fn of_vector(self, x: impl AsVector) -> f64 {
        match self {
            Self::One => x.as_vector().iter().map(|entry| entry.abs()).sum(),
            Self::Two => norm(x),
            Self::Infinity => norm_inf(x),
        }
    }

    /// ‖A‖. It is NaN if an entry is not finite.
    pub fn of_matrix(self, a: &Matrix) -> f64 {
        match self.maximizer(a) {
            Some(x) => self.of_vector(a.dot(&x)),
            None if a.is_empty() => 0.0,
            None => f64::NAN,
        }
    }

    /// An x with ‖x‖ = 1 and ‖Ax‖ = ‖A‖, unless A is empty or not finite.
    pub fn maximizer(self, a: &Matrix) -> Option<Vector> {
        if a.is_empty() || !all_finite(a) {
            return None;
        }
        let heaviest_row = |a: ndarray::ArrayView2<f64>| {
            let weight = |i: &usize| Self::One.of_vector(a.row(*i));
            (0..a.nrows()).max_by(|i, j| weight(i).total_cmp(&weight(j)))
        };
        Some(match self {
            Self::One => {
                let column = heaviest_row(a.t())?;
                Vector::from_shape_fn(a.ncols(), |j| f64::from(j == column))
            }
            Self::Two => Svd::new(a)?.v.column(0).to_owned(),
            Self::Infinity => a.row(heaviest_row(a.view())?).mapv(f64::signum),
        })
    }

    /// Banach's lemma (a): if ‖M‖ < 1, then I − M is regular and ‖(I − M)⁻¹‖ ≤ 1/(1 − ‖M‖).
    pub fn banach(self, m: &Matrix) -> Result<BanachBound> {
        check_square("M", m, m.nrows())?;
        let identity = Matrix::eye(m.nrows());
        self.banach_pair(&(&identity - m), &identity)
    }

    /// Banach's lemma (b): if ‖I − BA‖ < 1, then A is regular and ‖A⁻¹‖ ≤ ‖B‖/(1 − ‖I − BA‖).
    pub fn banach_pair(self, a: &Matrix, b: &Matrix) -> Result<BanachBound> {
        let n = a.nrows();
        check_square("A", a, n)?;
        check_square("B", b, n)?;
        if !all_finite(a) || !all_finite(b) {
            return Err(Error::Undefined("a matrix has an entry that is not finite".to_owned()));
        }
        let identity = Matrix::eye(n);
        let defect = self.of_matrix(&(&identity - mat_mul(b, a)));
        let inverse = Lu::new(a).map(|factors| {
            let columns = identity.rows().into_iter().map(|e| factors.solve(&e.to_owned()));
            stack_rows(n, columns).reversed_axes()
        });
        Ok(BanachBound {
            defect,
            bound: (defect < 1.0).then(|| self.of_matrix(b) / (1.0 - defect)),
            inverse_norm: inverse.map_or(f64::INFINITY, |inverse| self.of_matrix(&inverse)),
        })
    }
}

/// The subscript: `1`, `2` or `∞`.
impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::One => "1",
            Self::Two => "2",
            Self::Infinity => "∞",
        })
    }
}

/// Both sides of Banach's inequality, from [`Norm::banach`] or [`Norm::banach_pair`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BanachBound {
    /// ‖M‖ or ‖I − BA‖, which the lemma needs below 1.
    #[serde(with = "exact")]
    pub defect: f64,
    /// The lemma's bound on the norm of the inverse, if it applies.
    #[serde(with = "exact")]
    pub bound: Option<f64>,
    /// The true norm of the inverse, which is ∞ for a singular matrix.
    #[serde(with = "exact")]
    pub inverse_norm: f64,
}

impl fmt::Display for BanachBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (defect, inverse) = (number(self.defect), number(self.inverse_norm));
        match self.bound.map(number) {
            Some(bound) => write!(f, "{defect} < 1, so the inverse has norm at most {bound}")?,
            None => write!(f, "{defect} ≥ 1, so Banach's lemma says nothing")?,
        }
        match self.inverse_norm {
            f64::INFINITY => f.write_str("; the matrix is singular"),
            _ => write!(f, "; the true norm is {inverse}"),
        }
    }
}
