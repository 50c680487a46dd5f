//! Eigenvalues and singular values.

use faer::Side;
use ndarray::s;

use crate::convert::{balancing_factor, largest, to_faer, to_matrix};
use crate::{Matrix, Vector};

/// The decomposition A = V diag(λ) Vᵀ of a symmetric matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SymmetricEigen {
    /// The eigenvalues, in ascending order.
    pub values: Vector,
    /// Orthonormal eigenvectors, as columns in the same order.
    pub vectors: Matrix,
}

impl SymmetricEigen {
    /// Decomposes `a`, of which only the lower triangle is read.
    pub fn new(a: &Matrix) -> Option<Self> {
        let scale = balancing_factor(largest(a));
        let scaled = to_faer(&(a * scale))?;
        if largest(a) == 0.0 {
            let n = a.nrows();
            return Some(Self { values: Vector::zeros(n), vectors: Matrix::eye(n) });
        }
        let eigen = scaled.self_adjoint_eigen(Side::Lower).ok()?;
        let values = eigen.S().column_vector().iter().map(|value| value / scale).collect();
        Some(Self { values, vectors: to_matrix(eigen.U()) })
    }
}

/// The singular value decomposition A = UΣVᵀ.
///
/// Each `tolerance` below is relative: singular values up to `tolerance` · σ₁ count as zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Svd {
    /// The left singular vectors, as min(m, n) columns.
    pub u: Matrix,
    /// The min(m, n) singular values, in descending order.
    pub values: Vector,
    /// The right singular vectors, as the columns of an n × n orthogonal matrix.
    pub v: Matrix,
}

impl Svd {
    /// Decomposes the m × n matrix `a`.
    pub fn new(a: &Matrix) -> Option<Self> {
        let (m, n) = a.dim();
        let scale = balancing_factor(largest(a));
        let scaled = to_faer(&(a * scale))?;
        if largest(a) == 0.0 {
            let u = Matrix::from_shape_fn((m, m.min(n)), |(i, j)| f64::from(i == j));
            return Some(Self { u, values: Vector::zeros(m.min(n)), v: Matrix::eye(n) });
        }
        let svd = if m >= n { scaled.thin_svd() } else { scaled.svd() }.ok()?;
        let values = svd.S().column_vector().iter().map(|value| value / scale).collect();
        Some(Self { u: to_matrix(svd.U()), values, v: to_matrix(svd.V()) })
    }

    /// The numerical rank.
    pub fn rank(&self, tolerance: f64) -> usize {
        self.values.iter().take_while(|&&value| value > tolerance * self.values[0]).count()
    }

    /// An orthonormal basis of {x : Ax = 0}, as columns.
    pub fn null_space(&self, tolerance: f64) -> Matrix {
        self.v.slice(s![.., self.rank(tolerance)..]).to_owned()
    }

    /// The shortest x that minimizes ‖Ax − b‖.
    pub fn least_squares(&self, b: &Vector, tolerance: f64) -> Vector {
        let rank = self.rank(tolerance);
        let weights = self.u.slice(s![.., ..rank]).t().dot(b) / self.values.slice(s![..rank]);
        self.v.slice(s![.., ..rank]).dot(&weights)
    }
}
