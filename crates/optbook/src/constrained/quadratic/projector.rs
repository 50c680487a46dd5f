//! The operator of projection: Haji §2.2.1.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::model::sets::RowSpace;
use crate::numerics::format::{counted, point};
use crate::numerics::{all_finite, exact, stack_rows};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// P = Aᵀ(AAᵀ)⁻¹A, which projects onto the span of A's rows; I − P projects onto {p : Ap = 0}.
///
/// It is computed by orthogonalizing the rows, which is more accurate than inverting AAᵀ, and
/// passes over a row that depends on earlier ones.
///
/// ```
/// use optbook::prelude::*;
///
/// let projector = Projector::new(&array![[1.0, -1.0]])?;
/// assert!(norm(projector.tangent_part([4.0, 2.0]) - array![3.0, 3.0]) < 1e-14);
/// # Ok::<(), optbook::Error>(())
/// ```
///
/// # Panics
///
/// A vector whose length is not that of A's rows panics.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Projector {
    #[serde(with = "exact")]
    a: Matrix,
}

impl Projector {
    /// The projector for the matrix A whose rows are the constraints' normals.
    pub fn new(a: &Matrix) -> Result<Self> {
        if !all_finite(a) {
            return Err(Error::Undefined("every entry of A must be a finite number".to_owned()));
        }
        Ok(Self { a: a.clone() })
    }

    fn span(&self) -> RowSpace {
        let mut span = RowSpace::default();
        self.a.rows().into_iter().enumerate().for_each(|(i, row)| span.push(i, row));
        span
    }

    /// The matrix A.
    pub fn rows(&self) -> Matrix {
        self.a.clone()
    }

    /// The number of independent rows of A.
    pub fn rank(&self) -> usize {
        self.span().indices().len()
    }

    /// The matrix P.
    pub fn matrix(&self) -> Matrix {
        Matrix::eye(self.a.ncols()) - self.complement()
    }

    /// The matrix I − P.
    pub fn complement(&self) -> Matrix {
        let (n, span) = (self.a.ncols(), self.span());
        stack_rows(n, Matrix::eye(n).rows().into_iter().map(|unit| span.split(unit).1))
    }

    /// Pv, the part of v in the span of the rows.
    #[track_caller]
    pub fn normal_part(&self, v: impl AsVector) -> Vector {
        v.to_vector() - self.tangent_part(v)
    }

    /// (I − P)v, the part of v that A maps to 0.
    #[track_caller]
    pub fn tangent_part(&self, v: impl AsVector) -> Vector {
        self.split(&v.as_vector()).1
    }

    /// U = −(AAᵀ)⁻¹A f′, for which (I − P)f′ = f′ + AᵀU. A dependent row gets 0.
    #[track_caller]
    pub fn multipliers(&self, gradient: impl AsVector) -> Vector {
        self.split(&gradient.as_vector()).0
    }

    #[track_caller]
    fn split(&self, v: &Vector) -> (Vector, Vector) {
        let (given, n) = (v.len(), self.a.ncols());
        assert!(given == n, "the vector has size {given}, but the rows of A have size {n}");
        split_gradient(&self.span(), self.a.nrows(), v)
    }
}

/// The multipliers U of all `count` rows, and (I − P)f′.
pub fn split_gradient(span: &RowSpace, count: usize, gradient: &Vector) -> (Vector, Vector) {
    let (weights, projected) = span.split(gradient.view());
    let mut u = Vector::zeros(count);
    span.indices().iter().zip(weights).for_each(|(&i, weight)| u[i] = 0.0 - weight);
    (u, projected)
}

impl fmt::Display for Projector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "P, for {}:", counted(self.rank(), "independent row"))?;
        self.matrix().rows().into_iter().try_for_each(|row| write!(f, "\n  {}", point(row)))
    }
}
