//! A quadratic program as matrices.

use crate::model::Problem;
use crate::model::sets::Polyhedron;
use crate::numerics::{all_finite, norm};
use crate::{Error, Matrix, Result, Vector};

/// min ½⟨x, Cx⟩ + ⟨d, x⟩ over a polyhedron: Haji (2.1) and (2.2).
#[derive(Clone, Debug)]
pub struct Program {
    pub c: Matrix,
    pub d: Vector,
    pub rows: Polyhedron,
    /// The Frobenius norm of C.
    pub c_norm: f64,
}

impl Program {
    pub fn new(c: Matrix, d: Vector, rows: Polyhedron) -> Self {
        Self { c_norm: norm(Vector::from_iter(c.iter().copied())), c, d, rows }
    }

    /// The matrices of a problem, or the reason why `method` cannot take it.
    pub fn of(problem: &Problem, method: &str) -> Result<Self> {
        let (f, origin) = (problem.objective(), Vector::zeros(problem.dimension()));
        let fault = if f.formula().is_none() {
            "the objective is a closure, which does not show whether it is quadratic".to_owned()
        } else if !f.is_quadratic() {
            "the objective is not quadratic".to_owned()
        } else if let Some(i) = problem.constraints().position(|c| !c.is_affine()) {
            format!("the constraint {} is not linear", problem.constraint_text(i))
        } else {
            let rows = Polyhedron::linearizing(problem, &origin);
            return Ok(Self::new(f.hessian(&origin), f.gradient(&origin), rows));
        };
        Err(Error::Unsuitable(format!(
            "{method} needs a quadratic program, but {fault}: use `solve`"
        )))
    }

    pub fn is_finite(&self) -> bool {
        all_finite(self.c.iter().chain(&self.d).chain(&self.rows.a).chain(&self.rows.b))
    }

    /// f′(x) = Cx + d.
    pub fn gradient(&self, x: &Vector) -> Vector {
        self.c.dot(x) + &self.d
    }

    /// The size of the terms of f′(x), against which its rounding is measured.
    pub fn gradient_terms(&self, x: &Vector) -> f64 {
        self.c_norm * norm(x) + norm(&self.d)
    }

    /// How far from 0 rounding may leave ⟨aᵢ, x⟩ − bᵢ where row i is active.
    pub fn row_rounding(&self, i: usize, x: &Vector) -> f64 {
        1e-13 * norm(self.rows.a.row(i)) * norm(x).max(1.0)
    }

    pub fn is_feasible(&self, x: &Vector) -> bool {
        self.rows.rows().all(|i| self.rows.violation(i, x) <= self.row_rounding(i, x))
    }

    /// Y(x): the equations, and the inequalities that are active at `x`.
    pub fn active(&self, x: &Vector) -> Vec<usize> {
        let is_active = |&i: &usize| self.rows.excess(i, x) >= -self.row_rounding(i, x);
        self.rows.rows().filter(|i| self.rows.is_equation(*i) || is_active(i)).collect()
    }
}
