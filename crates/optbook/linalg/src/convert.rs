//! Copies between ndarray's and faer's types.

use faer::{Mat, MatRef};

use crate::{Matrix, Vector};

/// A copy in faer's layout, or `None` if an entry is not finite.
pub fn to_faer(a: &Matrix) -> Option<Mat<f64>> {
    let finite = a.iter().all(|entry| entry.is_finite());
    finite.then(|| Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[[i, j]]))
}

pub fn to_matrix(a: MatRef<'_, f64>) -> Matrix {
    Matrix::from_shape_fn(a.shape(), |(i, j)| a[(i, j)])
}

pub fn to_column(x: &Vector) -> Mat<f64> {
    Mat::from_fn(x.len(), 1, |i, _| x[i])
}

pub fn to_vector(column: MatRef<'_, f64>) -> Vector {
    column.col(0).iter().copied().collect()
}

/// The power of two nearest to 1/`size`, by which scaling is exact; 1 if there is none.
pub fn balancing_factor(size: f64) -> f64 {
    let factor = (-size.log2().round()).exp2();
    if factor.is_normal() { factor } else { 1.0 }
}

pub fn largest<'a>(entries: impl IntoIterator<Item = &'a f64>) -> f64 {
    entries.into_iter().fold(0.0, |most, entry| entry.abs().max(most))
}
