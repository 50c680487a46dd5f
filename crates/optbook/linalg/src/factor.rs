//! Triangular factorizations: LU, Cholesky and QR.

use faer::Side;
use faer::linalg::solvers::{Llt, PartialPivLu, Solve};
use ndarray::Axis;

use crate::convert::{balancing_factor, largest, to_column, to_faer, to_matrix, to_vector};
use crate::{Matrix, Vector};

/// The LU factorization of a square matrix, with rows and columns balanced first.
#[derive(Clone, Debug)]
pub struct Lu {
    factors: PartialPivLu<f64>,
    row_scale: Vector,
    column_scale: Vector,
}

impl Lu {
    /// Factors `a`, or returns `None` if it is singular to working precision.
    ///
    /// Balancing makes that verdict independent of the units of the equations and unknowns.
    pub fn new(a: &Matrix) -> Option<Self> {
        assert!(a.is_square(), "LU needs a square matrix, not {:?}", a.dim());
        let row_scale: Vector =
            a.rows().into_iter().map(|row| balancing_factor(largest(row))).collect();
        let a = a * &row_scale.view().insert_axis(Axis(1));
        let column_scale: Vector =
            a.columns().into_iter().map(|column| balancing_factor(largest(column))).collect();
        let factors = to_faer(&(a * &column_scale))?.partial_piv_lu();
        let noise = 4.0 * row_scale.len() as f64 * f64::EPSILON;
        let regular = (0..row_scale.len()).all(|i| factors.U()[(i, i)].abs() > noise);
        regular.then_some(Self { factors, row_scale, column_scale })
    }

    /// The solution of Ax = b.
    pub fn solve(&self, b: &Vector) -> Vector {
        let mut x = to_column(&(b * &self.row_scale));
        self.factors.solve_in_place(x.as_mut());
        to_vector(x.as_ref()) * &self.column_scale
    }
}

/// The factorization A = LLᵀ of a symmetric positive definite matrix.
#[derive(Clone, Debug)]
pub struct Cholesky(Llt<f64>);

impl Cholesky {
    /// Factors `a` from its lower triangle, or returns `None` if a pivot is not positive.
    pub fn new(a: &Matrix) -> Option<Self> {
        to_faer(a)?.llt(Side::Lower).ok().map(Self)
    }

    /// The lower triangular factor L.
    pub fn lower(&self) -> Matrix {
        to_matrix(self.0.L())
    }

    /// The solution of Ax = b.
    pub fn solve(&self, b: &Vector) -> Vector {
        let mut x = to_column(b);
        self.0.solve_in_place(x.as_mut());
        to_vector(x.as_ref())
    }
}

/// The factorization AP = QR with column pivoting, which reveals the rank.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PivotedQr {
    /// The square orthogonal factor.
    pub q: Matrix,
    /// The upper triangular factor, of A's shape. Its diagonal falls in magnitude.
    pub r: Matrix,
    /// Column j of AP is column `order[j]` of A.
    pub order: Vec<usize>,
}

impl PivotedQr {
    /// Factors `a`.
    pub fn new(a: &Matrix) -> Option<Self> {
        let (rows, columns) = a.dim();
        let copy = to_faer(a)?;
        let mut r = Matrix::zeros((rows, columns));
        if largest(a) == 0.0 {
            return Some(Self { q: Matrix::eye(rows), r, order: (0..columns).collect() });
        }
        let factors = copy.col_piv_qr();
        r.slice_mut(ndarray::s![..rows.min(columns), ..]).assign(&to_matrix(factors.thin_R()));
        let order = factors.P().arrays().0.to_vec();
        Some(Self { q: to_matrix(factors.compute_Q().as_ref()), r, order })
    }

    /// The number of diagonal entries of R above `tolerance` times the first.
    pub fn rank(&self, tolerance: f64) -> usize {
        let diagonal = self.r.diag();
        diagonal.iter().take_while(|entry| entry.abs() > tolerance * diagonal[0].abs()).count()
    }
}
