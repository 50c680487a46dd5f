//! Seeded random inputs.
//!
//! They have few digits, so that the input which feedback prints is exactly the one that was used.

use std::ops::{Range, RangeInclusive};

use optbook::{Matrix, Vector};

use super::check::Check;

impl Check {
    /// A number in the range, on a decimal grid of 100 to 1000 points, and never 0.
    pub fn number(&self, name: &str, range: Range<f64>) -> f64 {
        self.given(name, self.draw(&range))
    }

    /// A whole number in the range, such as a dimension.
    pub fn integer(&self, name: &str, range: RangeInclusive<usize>) -> usize {
        assert!(!range.is_empty(), "the check draws {name} from the empty range {range:?}");
        // Drawn as u64, so that it is the same on every platform.
        let drawn = self.random.borrow_mut().u64(*range.start() as u64..=*range.end() as u64);
        self.given(name, drawn as usize)
    }

    /// A vector of length `n` with nonzero entries between −2 and 2.
    pub fn vector(&self, name: &str, n: usize) -> Vector {
        self.vector_in(name, n, -2.0..2.0)
    }

    /// A vector of length `n` with nonzero entries in the range.
    pub fn vector_in(&self, name: &str, n: usize, range: Range<f64>) -> Vector {
        self.given(name, Vector::from_shape_simple_fn(n, || self.draw(&range)))
    }

    /// A matrix with nonzero entries between −2 and 2.
    pub fn matrix(&self, name: &str, rows: usize, columns: usize) -> Matrix {
        self.given(name, self.draw_matrix(rows, columns))
    }

    /// A symmetric matrix with nonzero entries between −2 and 2. It is usually indefinite.
    pub fn symmetric(&self, name: &str, n: usize) -> Matrix {
        let a = self.draw_matrix(n, n);
        self.given(name, Matrix::from_shape_fn((n, n), |(i, j)| a[[i.min(j), i.max(j)]]))
    }

    /// A symmetric matrix whose eigenvalues are at least ½.
    pub fn positive_definite(&self, name: &str, n: usize) -> Matrix {
        // B has whole entries, so (BBᵀ + 50 I)/100 has exactly two decimals.
        let b = self.draw_matrix(n, n).mapv(|entry| (7.0 * entry).abs().ceil().copysign(entry));
        self.given(name, (b.dot(&b.t()) + 50.0 * Matrix::eye(n)) / 100.0)
    }

    fn draw_matrix(&self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_shape_simple_fn((rows, columns), || self.draw(&(-2.0..2.0)))
    }

    fn draw(&self, range: &Range<f64>) -> f64 {
        let width = range.end - range.start;
        let has_room = width.is_normal() && width > 1e-12 * range.start.abs().max(1e-200);
        assert!(has_room, "the check cannot draw from {range:?}");
        let exponent = width.log10().floor() as i32 - 2;
        loop {
            let uniform = range.start + width * self.random.borrow_mut().f64();
            let ticks = (uniform / 10_f64.powi(exponent)).round();
            // Parsing gives the double nearest to the decimal; multiplying would not.
            let x = format!("{ticks}e{exponent}").parse().unwrap_or(uniform);
            if x != 0.0 && range.contains(&x) {
                return x;
            }
        }
    }
}
