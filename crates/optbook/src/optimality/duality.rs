//! A linear program in standard form, and its dual.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::linear::check_finite;
use crate::model::{Expr, Problem, sum};
use crate::numerics::{LinearProgram, LpOutcome, exact, format};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// The pair min cᵀx, Ax = b, x ≥ 0 and max bᵀy, Aᵀy ≤ c (Excerpt, (5.18) and (5.19)).
#[derive(Clone, Debug)]
pub struct LpPair {
    c: Vector,
    a: Matrix,
    b: Vector,
}

/// Solutions of a linear program and of its dual.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LpSolution {
    /// The primal solution, which is also the dual's multiplier.
    #[serde(with = "exact")]
    pub x: Vector,
    /// The dual solution. The primal's multiplier μ is −y.
    #[serde(with = "exact")]
    pub y: Vector,
    /// c − Aᵀy, the primal's multiplier λ.
    #[serde(with = "exact")]
    pub slack: Vector,
    /// cᵀx.
    #[serde(with = "exact")]
    pub primal_value: f64,
    /// bᵀy.
    #[serde(with = "exact")]
    pub dual_value: f64,
}

impl LpPair {
    /// The pair with cost c, matrix A and right-hand side b.
    pub fn new(c: impl AsVector, a: &Matrix, b: impl AsVector) -> Result<Self> {
        let (c, b) = (c.into_vector(), b.into_vector());
        Error::check_size("c", c.len(), a.ncols())?;
        Error::check_size("b", b.len(), a.nrows())?;
        check_finite("c, A or b", c.iter().chain(a).chain(&b))?;
        Ok(Self { c, a: a.clone(), b })
    }

    /// The problem min cᵀx subject to x ≥ 0 and Ax − b = 0.
    pub fn primal(&self) -> Problem {
        Problem::trace(self.c.len(), |x| {
            let rows = self.a.rows().into_iter().zip(&self.b).map(|(a, &b)| dot(a, x).equals(b));
            (dot(&self.c, x), x.iter().map(|x| x.at_least(0.0)).chain(rows).collect())
        })
    }

    /// The dual, as the problem min −bᵀy subject to Aᵀy ≤ c.
    pub fn dual(&self) -> Problem {
        Problem::trace(self.b.len(), |y| {
            let columns = self.a.columns().into_iter().zip(&self.c);
            (-dot(&self.b, y), columns.map(|(a, &c)| dot(a, y).at_most(c)).collect())
        })
    }

    /// Solves each of the two on its own. It fails, and says why, if they have no solutions.
    pub fn solve(&self) -> Result<LpSolution> {
        let mut primal = LinearProgram::minimize(&self.c);
        primal.bound_all(0.0, f64::INFINITY);
        self.a.rows().into_iter().zip(&self.b).for_each(|(a, &b)| _ = primal.equal(a, b));
        let mut dual = LinearProgram::minimize(-&self.b);
        self.a.columns().into_iter().zip(&self.c).for_each(|(a, &c)| _ = dual.at_most(a, c));
        let why = match (primal.solve()?, dual.solve()?) {
            (LpOutcome::Optimal { x, value }, LpOutcome::Optimal { x: y, .. }) => {
                let (slack, dual_value) = (&self.c - self.a.t().dot(&y), self.b.dot(&y));
                return Ok(LpSolution { x, y, slack, primal_value: value, dual_value });
            }
            (LpOutcome::Infeasible, LpOutcome::Infeasible) => "it and its dual are infeasible",
            (LpOutcome::Infeasible, _) => "it is infeasible, and its dual is unbounded",
            _ => "it is unbounded, and its dual is infeasible",
        };
        Err(Error::Unsuitable(format!("the linear program has no solution: {why}")))
    }
}

fn dot<'a>(weights: impl IntoIterator<Item = &'a f64>, x: &[Expr]) -> Expr {
    let terms = weights.into_iter().zip(x).filter(|(weight, _)| **weight != 0.0);
    sum(terms.map(|(&weight, &x)| if weight == 1.0 { x } else { weight * x }))
}

impl fmt::Display for LpSolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (x, y) = (format::point(&self.x), format::point(&self.y));
        let (primal, dual) = (format::number(self.primal_value), format::number(self.dual_value));
        write!(f, "x = {x} with cᵀx = {primal}; y = {y} with bᵀy = {dual}")
    }
}
