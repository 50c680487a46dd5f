//! The span of some rows, built up one row at a time.

use ndarray::ArrayView1;

use crate::Vector;
use crate::numerics::norm;

/// A row counts as dependent if less than this share of it lies outside the span of the others.
const DEPENDENT: f64 = 1e-11;

/// Independent rows A, held as Aᵀ = QR by Gram-Schmidt orthogonalization.
#[derive(Clone, Debug, Default)]
pub struct RowSpace {
    /// The caller's index of each row.
    indices: Vec<usize>,
    q: Vec<Vector>,
    /// The columns of R, down to the diagonal.
    r: Vec<Vec<f64>>,
}

impl RowSpace {
    /// The indices of the rows that were kept, in the order of the weights below.
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// Adds a row, unless it depends on the earlier ones.
    pub fn push(&mut self, index: usize, row: ArrayView1<f64>) {
        let (mut column, rest) = self.orthogonalize(row);
        if !Self::is_negligible(&rest, row) {
            let length = norm(&rest);
            column.push(length);
            self.indices.push(index);
            self.q.push(rest / length);
            self.r.push(column);
        }
    }

    /// Whether the part `rest` of `row` outside the span is only rounding.
    pub fn is_negligible(rest: &Vector, row: ArrayView1<f64>) -> bool {
        norm(rest) <= DEPENDENT * norm(row)
    }

    /// Keeps the first `count` rows, and returns the indices of the others.
    pub fn split_off(&mut self, count: usize) -> Vec<usize> {
        self.q.truncate(count);
        self.r.truncate(count);
        self.indices.split_off(count)
    }

    /// Qᵀv and v − QQᵀv. The second pass removes what rounding left of the span.
    fn orthogonalize(&self, v: ArrayView1<f64>) -> (Vec<f64>, Vector) {
        let (mut along, mut rest) = (vec![0.0; self.q.len()], v.to_owned());
        for _ in 0..2 {
            for (total, q) in along.iter_mut().zip(&self.q) {
                let share = q.dot(&rest);
                rest.scaled_add(-share, q);
                *total += share;
            }
        }
        (along, rest)
    }

    /// The weights u and the vector z with v = Aᵀu + z and Az = 0.
    pub fn split(&self, v: ArrayView1<f64>) -> (Vec<f64>, Vector) {
        let (mut weights, rest) = self.orthogonalize(v);
        for (j, column) in self.r.iter().enumerate().rev() {
            weights[j] /= column[j];
            for i in 0..j {
                weights[i] -= column[i] * weights[j];
            }
        }
        (weights, rest)
    }

    /// Moves `x` by the shortest d with Ad = −`excess`, where `excess` is asked by row index.
    pub fn correct(&self, x: &mut Vector, excess: impl Fn(usize) -> f64) {
        let mut along: Vec<f64> = Vec::with_capacity(self.q.len());
        for (j, column) in self.r.iter().enumerate() {
            let known: f64 = column.iter().zip(&along).map(|(r, y)| r * y).sum();
            along.push((excess(self.indices[j]) - known) / column[j]);
        }
        for (share, q) in along.iter().zip(&self.q) {
            x.scaled_add(-share, q);
        }
    }
}
