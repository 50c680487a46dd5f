//! Vectorized products, for matrices large enough that it pays.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::{Matrix, Vector};

const CONTIGUOUS: &str = "an array in standard layout is one slice";

/// C ← AB or C ← C + AB, scaled by `alpha`, for row-major A (m × k), B (k × n) and C (m × n).
fn product(c: &mut [f64], mode: Accum, alpha: f64, a: &[f64], b: &[f64], [m, k, n]: [usize; 3]) {
    let c = MatMut::from_row_major_slice_mut(c, m, n);
    let (a, b) = (MatRef::from_row_major_slice(a, m, k), MatRef::from_row_major_slice(b, k, n));
    matmul(c, mode, a, b, alpha, Par::Seq);
}

/// The product AB.
pub fn mat_mul(a: &Matrix, b: &Matrix) -> Matrix {
    let shape = [a.nrows(), a.ncols(), b.ncols()];
    let mut c = Matrix::zeros((a.nrows(), b.ncols()));
    let (a, b) = (a.as_standard_layout(), b.as_standard_layout());
    let (a, b) = (a.as_slice().expect(CONTIGUOUS), b.as_slice().expect(CONTIGUOUS));
    product(c.as_slice_mut().expect(CONTIGUOUS), Accum::Replace, 1.0, a, b, shape);
    c
}

/// The product Ax.
pub fn mat_vec(a: &Matrix, x: &Vector) -> Vector {
    let shape = [a.nrows(), a.ncols(), 1];
    let mut y = Vector::zeros(a.nrows());
    let (a, x) = (a.as_standard_layout(), x.as_standard_layout());
    let (a, x) = (a.as_slice().expect(CONTIGUOUS), x.as_slice().expect(CONTIGUOUS));
    product(y.as_slice_mut().expect(CONTIGUOUS), Accum::Replace, 1.0, a, x, shape);
    y
}

/// A ← A + Σ α u vᵀ over the given terms (α, u, v), in place and in one pass over A.
pub fn add_outer(a: &mut Matrix, terms: &[(f64, &Vector, &Vector)]) {
    for (i, mut row) in a.rows_mut().into_iter().enumerate() {
        for &(alpha, u, v) in terms {
            row.scaled_add(alpha * u[i], v);
        }
    }
}
