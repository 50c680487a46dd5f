//! The quadratic subproblem, and an active-set method that lets its Hessian be indefinite.

mod active_set;
mod basis;

pub use active_set::ActiveSet;

use super::dense::{add_scaled, dot, row};

/// min gᵀd + ½dᵀHd subject to cᵢ + aᵢᵀd ≤ 0 or = 0, and lower ≤ d ≤ upper.
///
/// The box is finite and contains 0. Matrices are stored row by row.
pub struct Qp {
    pub gradient: Vec<f64>,
    pub hessian: Vec<f64>,
    pub normals: Vec<f64>,
    pub constants: Vec<f64>,
    pub is_equality: Vec<bool>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Qp {
    /// Room for `n` variables and `m` constraints.
    pub fn zeros(n: usize, m: usize) -> Self {
        Self {
            gradient: vec![0.0; n],
            hessian: vec![0.0; n * n],
            normals: vec![0.0; m * n],
            constants: vec![0.0; m],
            is_equality: vec![false; m],
            lower: vec![0.0; n],
            upper: vec![0.0; n],
        }
    }

    pub fn dimension(&self) -> usize {
        self.gradient.len()
    }

    /// aᵢ.
    pub fn normal(&self, i: usize) -> &[f64] {
        row(&self.normals, self.dimension(), i)
    }

    /// Replaces H by `diagonal` · I.
    pub fn set_hessian_to_identity(&mut self, diagonal: f64) {
        self.hessian.fill(0.0);
        self.shift_hessian(diagonal);
    }

    /// H ← H + `shift` · I.
    pub fn shift_hessian(&mut self, shift: f64) {
        let n = self.dimension();
        self.hessian.iter_mut().step_by(n + 1).for_each(|entry| *entry += shift);
    }

    /// Writes Hp over `product`. A zero in p costs nothing.
    fn hessian_times(&self, p: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        for (j, &entry) in p.iter().enumerate() {
            add_scaled(product, entry, row(&self.hessian, p.len(), j));
        }
    }

    /// The sum of the violations, if the rows have these values.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let excess =
            |(&c, &is_equality): (&f64, &bool)| if is_equality { c.abs() } else { c.max(0.0) };
        values.iter().zip(&self.is_equality).map(excess).sum()
    }

    /// gᵀd + ½dᵀHd.
    pub fn value(&self, d: &[f64]) -> f64 {
        let term = |j| d[j] * (self.gradient[j] + 0.5 * dot(row(&self.hessian, d.len(), j), d));
        (0..d.len()).map(term).sum()
    }
}
