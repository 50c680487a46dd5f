//! Vectors: what converts to one, and their norms.

use std::borrow::Cow;

use ndarray::ArrayView1;

use super::{Matrix, Vector};

/// Anything that can stand for a point or a vector: `[1.0, 2.0]`, `[1, 2]`, a `Vec`, a slice, a
/// [`Vector`], or a single number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a point or a vector",
    note = "write a point in square brackets, as in [1.0, 2.0]"
)]
pub trait AsVector {
    /// The entries, borrowed where they already are a [`Vector`].
    fn as_vector(&self) -> Cow<'_, Vector>;

    /// A copy of the entries.
    fn to_vector(&self) -> Vector {
        self.as_vector().into_owned()
    }

    /// The entries, without a copy where they already are a [`Vector`].
    fn into_vector(self) -> Vector
    where
        Self: Sized,
    {
        self.to_vector()
    }
}

impl AsVector for Vector {
    fn as_vector(&self) -> Cow<'_, Vector> {
        Cow::Borrowed(self)
    }

    fn into_vector(self) -> Vector {
        self
    }
}

impl AsVector for ArrayView1<'_, f64> {
    fn as_vector(&self) -> Cow<'_, Vector> {
        Cow::Owned(self.to_owned())
    }
}

impl AsVector for [f64] {
    fn as_vector(&self) -> Cow<'_, Vector> {
        Cow::Owned(Vector::from(self.to_vec()))
    }
}

impl AsVector for [i32] {
    fn as_vector(&self) -> Cow<'_, Vector> {
        Cow::Owned(self.iter().copied().map(f64::from).collect())
    }
}

impl<T, const N: usize> AsVector for [T; N]
where
    [T]: AsVector,
{
    fn as_vector(&self) -> Cow<'_, Vector> {
        self.as_slice().as_vector()
    }
}

impl AsVector for Vec<f64> {
    fn as_vector(&self) -> Cow<'_, Vector> {
        self.as_slice().as_vector()
    }

    fn into_vector(self) -> Vector {
        Vector::from(self)
    }
}

impl AsVector for f64 {
    fn as_vector(&self) -> Cow<'_, Vector> {
        std::slice::from_ref(self).as_vector()
    }
}

impl<T: AsVector + ?Sized> AsVector for &T {
    fn as_vector(&self) -> Cow<'_, Vector> {
        (**self).as_vector()
    }
}

/// The Euclidean norm, free of overflow and underflow in the squares.
pub fn norm(x: impl AsVector) -> f64 {
    euclidean_norm(&x.as_vector())
}

fn euclidean_norm(x: &Vector) -> f64 {
    let squares = x.dot(x);
    if squares.is_finite() && squares > f64::MIN_POSITIVE / f64::EPSILON {
        return squares.sqrt();
    }
    let largest = largest_magnitude(x);
    if largest == 0.0 || !largest.is_finite() {
        return largest;
    }
    largest * x.iter().map(|entry| (entry / largest).powi(2)).sum::<f64>().sqrt()
}

/// The largest magnitude of an entry: 0 for no entries, NaN if one is NaN.
pub fn norm_inf(x: impl AsVector) -> f64 {
    largest_magnitude(&x.as_vector())
}

fn largest_magnitude(x: &Vector) -> f64 {
    // Magnitudes order as their bit patterns do, with NaN above infinity.
    f64::from_bits(x.fold(0, |most, entry| entry.abs().to_bits().max(most)))
}

/// Whether no entry of a vector or matrix is NaN or infinite.
pub fn all_finite<'a>(entries: impl IntoIterator<Item = &'a f64>) -> bool {
    entries.into_iter().all(|entry| entry.is_finite())
}

/// The matrix uvᵀ.
pub fn outer(u: &Vector, v: &Vector) -> Matrix {
    Matrix::from_shape_fn((u.len(), v.len()), |(i, j)| u[i] * v[j])
}

/// The matrix with these rows, each of length `columns`. There may be none.
pub fn stack_rows(columns: usize, rows: impl IntoIterator<Item = impl AsVector>) -> Matrix {
    let mut matrix = Matrix::zeros((0, columns));
    for row in rows {
        let row = row.as_vector();
        let fits = matrix.push_row(row.view()).is_ok();
        assert!(fits, "a row has {} entries, but the matrix has {columns} columns", row.len());
    }
    matrix
}
