//! Linear programs, solved by microlp's simplex method.

use microlp::{ComparisonOp, OptimizationDirection};

use super::{AsVector, Vector, norm_inf};
use crate::{Error, Result};

/// The problem min cᵀx under linear constraints. Variables are free until they are given bounds.
///
/// Each row is scaled to a largest coefficient of 1, and is then met to about 10⁻⁷.
///
/// ```
/// use optbook::numerics::{LinearProgram, LpOutcome};
///
/// let mut lp = LinearProgram::minimize([-1.0, -2.0]);
/// lp.at_most([1.0, 1.0], 4.0).at_most([1.0, 3.0], 6.0).bound_all(0.0, f64::INFINITY);
/// let LpOutcome::Optimal { value, .. } = lp.solve()? else { panic!("the polygon is bounded") };
/// assert!((value + 5.0).abs() < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearProgram {
    cost: Vector,
    bounds: Vec<(f64, f64)>,
    rows: Vec<(Vector, ComparisonOp, f64)>,
}

/// The three ways in which a linear program can end.
#[derive(Clone, Debug, PartialEq)]
pub enum LpOutcome {
    /// The minimum is attained.
    Optimal {
        /// A minimizer.
        x: Vector,
        /// The least value of cᵀx.
        value: f64,
    },
    /// No point meets the constraints.
    Infeasible,
    /// cᵀx falls without bound.
    Unbounded,
}

impl LinearProgram {
    /// The program with this cost vector c, and no constraints yet.
    pub fn minimize(cost: impl AsVector) -> Self {
        let cost = cost.into_vector();
        let bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); cost.len()];
        Self { cost, bounds, rows: Vec::new() }
    }

    /// Asks for lower ≤ xᵢ ≤ upper. Either bound may be infinite.
    pub fn bound(&mut self, i: usize, lower: f64, upper: f64) -> &mut Self {
        self.bounds[i] = (lower, upper);
        self
    }

    /// Gives every variable the same bounds.
    pub fn bound_all(&mut self, lower: f64, upper: f64) -> &mut Self {
        self.bounds.fill((lower, upper));
        self
    }

    /// Asks for aᵀx ≤ b.
    pub fn at_most(&mut self, a: impl AsVector, b: f64) -> &mut Self {
        self.rows.push((a.into_vector(), ComparisonOp::Le, b));
        self
    }

    /// Asks for aᵀx ≥ b.
    pub fn at_least(&mut self, a: impl AsVector, b: f64) -> &mut Self {
        self.rows.push((a.into_vector(), ComparisonOp::Ge, b));
        self
    }

    /// Asks for aᵀx = b.
    pub fn equal(&mut self, a: impl AsVector, b: f64) -> &mut Self {
        self.rows.push((a.into_vector(), ComparisonOp::Eq, b));
        self
    }

    /// Solves the program.
    pub fn solve(&self) -> Result<LpOutcome> {
        let size = |a: &Vector| Some(norm_inf(a)).filter(|size| size.is_normal()).unwrap_or(1.0);
        let mut lp = microlp::Problem::new(OptimizationDirection::Minimize);
        let cost = &self.cost / size(&self.cost);
        let variables: Vec<_> =
            cost.iter().zip(&self.bounds).map(|(&c, &bounds)| lp.add_var(c, bounds)).collect();
        for (a, relation, b) in &self.rows {
            Error::check_size("a row of the linear program", a.len(), variables.len())?;
            let scale = size(a);
            let terms = variables.iter().zip(a).filter(|(_, a)| **a != 0.0);
            lp.add_constraint(terms.map(|(&x, a)| (x, a / scale)), *relation, b / scale);
        }
        let failed = |why: String| Error::Numerical(format!("the simplex method failed: {why}"));
        match lp.solve() {
            Ok(outcome) => {
                let solution =
                    outcome.into_solution().map_err(|_| failed("it did not finish".to_owned()))?;
                let x: Vector = variables.iter().map(|&x| solution.var_value(x)).collect();
                Ok(LpOutcome::Optimal { value: self.cost.dot(&x), x })
            }
            Err(microlp::Error::Infeasible) => Ok(LpOutcome::Infeasible),
            Err(microlp::Error::Unbounded) => Ok(LpOutcome::Unbounded),
            Err(error) => Err(failed(error.to_string())),
        }
    }
}
