//! The solutions of finitely many linear inequalities and equations.

use ndarray::{Axis, concatenate};

use super::{ConvexSet, RowSpace};
use crate::model::Problem;
use crate::numerics::format::counted;
use crate::numerics::{LinearProgram, LpOutcome};
use crate::{Matrix, Vector};

/// aᵢᵀx ≤ bᵢ in the first rows, and aᵢᵀx = bᵢ in the others. It may be empty.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    pub a: Matrix,
    pub b: Vector,
    /// How many rows are inequalities.
    pub inequalities: usize,
}

impl Polyhedron {
    /// The steps d with g(x) + ∇g(x)d ≤ 0 and h(x) + ∇h(x)d = 0. At x = 0 this is the feasible
    /// set of a problem with linear constraints.
    pub fn linearizing(problem: &Problem, x: &Vector) -> Self {
        Self {
            a: concatenate![Axis(0), problem.g_jacobian(x), problem.h_jacobian(x)],
            b: problem.constraints().map(|constraint| -constraint.value(x)).collect(),
            inequalities: problem.inequalities().len(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.a.ncols()
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.b.len()
    }

    pub fn is_equation(&self, i: usize) -> bool {
        i >= self.inequalities
    }

    /// aᵢᵀx − bᵢ.
    pub fn excess(&self, i: usize, x: &Vector) -> f64 {
        self.a.row(i).dot(x) - self.b[i]
    }

    /// How far `x` is from meeting row i.
    pub fn violation(&self, i: usize, x: &Vector) -> f64 {
        let excess = self.excess(i, x);
        if self.is_equation(i) { excess.abs() } else { excess.max(0.0) }
    }

    /// The polyhedron of some rows: first those kept as `inequalities`, then the `equations`.
    pub fn select(&self, inequalities: &[usize], equations: &[usize]) -> Self {
        let rows = [inequalities, equations].concat();
        Self {
            a: Matrix::from_shape_fn((rows.len(), self.dimension()), |(i, j)| self.a[[rows[i], j]]),
            b: rows.iter().map(|&i| self.b[i]).collect(),
            inequalities: inequalities.len(),
        }
    }

    /// The span of some rows, leaving out each that depends on earlier ones.
    pub fn span(&self, rows: impl IntoIterator<Item = usize>) -> RowSpace {
        let mut span = RowSpace::default();
        rows.into_iter().for_each(|i| span.push(i, self.a.row(i)));
        span
    }

    /// Moves `x` to the nearest point where the rows of `span` hold with equality.
    pub fn snap(&self, span: &RowSpace, x: &mut Vector) {
        let before = x.clone();
        span.correct(x, |i| self.excess(i, &before));
    }
}

impl ConvexSet for Polyhedron {
    fn dimension(&self) -> usize {
        self.dimension()
    }

    fn project(&self, x: &Vector) -> Vector {
        self.nearest(x).map_or_else(|_| x * f64::NAN, |nearest| nearest.x)
    }

    fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
        // The simplex method is surest of itself with signed variables, so z = z⁺ − z⁻.
        let both_signs = |v: ndarray::ArrayView1<f64>| concatenate![Axis(0), v, -&v];
        let mut lp = LinearProgram::minimize(both_signs(c.view()));
        lp.bound_all(0.0, f64::INFINITY);
        for i in self.rows() {
            let (a, b) = (both_signs(self.a.row(i)), self.b[i]);
            if self.is_equation(i) {
                lp.equal(a, b)
            } else {
                lp.at_most(a, b)
            };
        }
        let LpOutcome::Optimal { x, .. } = lp.solve().ok()? else { return None };
        let z = Vector::from_shape_fn(c.len(), |j| x[j] - x[c.len() + j]);
        // It meets the rows only to its own tolerance.
        self.nearest(&z).ok().map(|nearest| nearest.x)
    }

    fn name(&self) -> String {
        format!("a polytope with {}", counted(self.b.len(), "constraint"))
    }
}
