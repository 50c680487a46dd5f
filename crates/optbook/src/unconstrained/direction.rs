//! Direction rules: step 3 of the general descent method.

use super::Position;
use super::checks::{check_positive_definite, name_of};
use crate::numerics::mat_vec;
use crate::{AsVector, Matrix, Result, Vector};

/// A way to choose the direction dᵏ.
///
/// Implement it on a struct, or give a closure such as `|at: &Position| -at.gradient()`.
///
/// ```
/// use optbook::prelude::*;
///
/// /// Moves one coordinate at a time: that with the largest partial derivative.
/// struct Coordinate;
///
/// impl DirectionRule for Coordinate {
///     fn direction(&self, at: &Position) -> Vector {
///         let largest = norm_inf(at.gradient());
///         at.gradient().mapv(|g| if g.abs() == largest { -g } else { 0.0 })
///     }
/// }
///
/// let f = function("x^2 + x*y + y^2")?;
/// let run = Descent::new(Coordinate, ExactStep).minimize(&f, [1.0, 2.0])?;
/// assert!(run.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a direction rule",
    note = "use `Steepest`, a closure such as `|at: &Position| -at.gradient()`, or `impl DirectionRule for {Self}`"
)]
pub trait DirectionRule {
    /// The direction in which to leave the current point.
    fn direction(&self, at: &Position) -> Vector;

    /// The name shown in tables and legends. By default it is that of the type.
    fn name(&self) -> String {
        name_of::<Self>("custom direction")
    }

    /// Fails if the rule's parameters do not suit a function of `dimension` variables.
    fn check(&self, dimension: usize) -> Result<()> {
        let _ = dimension;
        Ok(())
    }
}

impl<F: Fn(&Position) -> V, V: AsVector> DirectionRule for F {
    fn direction(&self, at: &Position) -> Vector {
        self(at).into_vector()
    }
}

/// The direction of steepest descent, d = −∇f(x).
#[derive(Clone, Copy, Debug, Default)]
pub struct Steepest;

impl DirectionRule for Steepest {
    fn direction(&self, at: &Position) -> Vector {
        -at.gradient()
    }

    fn name(&self) -> String {
        "Steepest descent".to_owned()
    }
}

/// The direction d = −B∇f(x), for a symmetric positive definite B (Lecture notes, Remark 4.5).
#[derive(Clone, Debug)]
pub struct Preconditioned {
    b: Matrix,
}

impl Preconditioned {
    /// The rule for the matrix `b`.
    pub fn new(b: &Matrix) -> Self {
        Self { b: b.clone() }
    }
}

impl DirectionRule for Preconditioned {
    fn direction(&self, at: &Position) -> Vector {
        -mat_vec(&self.b, &at.gradient)
    }

    fn name(&self) -> String {
        "Preconditioned descent".to_owned()
    }

    fn check(&self, dimension: usize) -> Result<()> {
        check_positive_definite("B", &self.b, dimension).map(drop)
    }
}
