//! A point with its multipliers, and how far they are from the KKT conditions.

use std::fmt;

use ndarray::{Axis, concatenate, s};
use serde::{Deserialize, Serialize};

use super::Ncp;
use crate::model::Problem;
use crate::model::sets::Polyhedron;
use crate::numerics::format::point;
use crate::numerics::{all_finite, exact, norm};
use crate::run::{Run, Step};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// A triple (x, λ, μ): a KKT point, or an iterate on its way to one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KktPoint {
    /// The point.
    #[serde(with = "exact")]
    pub x: Vector,
    /// The multipliers of the inequalities.
    #[serde(with = "exact")]
    pub lambda: Vector,
    /// The multipliers of the equalities.
    #[serde(with = "exact")]
    pub mu: Vector,
}

impl KktPoint {
    /// The triple with these parts. Write `[0.0; 0]` for no multipliers.
    pub fn new(x: impl AsVector, lambda: impl AsVector, mu: impl AsVector) -> Self {
        Self { x: x.into_vector(), lambda: lambda.into_vector(), mu: mu.into_vector() }
    }

    /// The one vector (x, λ, μ).
    pub fn stacked(&self) -> Vector {
        concatenate![Axis(0), self.x, self.lambda, self.mu]
    }

    /// The distance ‖(x, λ, μ) − (x′, λ′, μ′)‖.
    ///
    /// # Panics
    ///
    /// If the two differ in size.
    pub fn distance(&self, other: &Self) -> f64 {
        norm(self.stacked() - other.stacked())
    }

    /// The distance from each recorded iterate (xᵏ, λᵏ, μᵏ) of a run to this triple.
    pub fn errors(&self, run: &Run) -> Result<Vec<f64>> {
        let error = |step: &Step| {
            Error::check_size("the solution's x", self.x.len(), step.x.len())?;
            Error::check_size("the solution's λ", self.lambda.len(), step.lambda.len())?;
            Error::check_size("the solution's μ", self.mu.len(), step.mu.len())?;
            Ok(self.distance(&step.into()))
        };
        run.steps().iter().take_while(|step| !step.x.is_empty()).map(error).collect()
    }

    /// The parts of `z` = (x, λ, μ), for n variables and m inequalities.
    pub(super) fn unstacked(z: &Vector, n: usize, m: usize) -> Self {
        Self::with_multipliers(z.slice(s![..n]).to_owned(), &z.slice(s![n..]).to_owned(), m)
    }

    /// `x` with the multipliers `u` = (λ, μ), for m inequalities.
    pub(super) fn with_multipliers(x: Vector, u: &Vector, m: usize) -> Self {
        Self::new(x, u.slice(s![..m]), u.slice(s![m..]))
    }

    /// `x` with the λ ≥ 0 and μ that minimize ‖∇ₓL‖² + Σ (λᵢ min(0, gᵢ))², or with zeros where a
    /// gradient is not finite. The second term needs no threshold for what counts as active.
    pub(super) fn estimated(problem: &Problem, x: Vector) -> Self {
        let Polyhedron { a, b, inequalities: m } = Polyhedron::linearizing(problem, &x);
        let slack = |(i, j): (usize, usize)| if i == j { b[i].max(0.0) } else { 0.0 };
        let a = concatenate![Axis(1), a, Matrix::from_shape_fn((b.len(), m), slack)];
        let cone = Polyhedron { a, b: Vector::zeros(b.len()), inequalities: m };
        let downhill = concatenate![Axis(0), -problem.objective().gradient(&x), Vector::zeros(m)];
        let u = cone.nearest(&downhill).map_or(cone.b, |nearest| nearest.multipliers);
        Self::with_multipliers(x, &u, m)
    }

    /// Φ(x, λ, μ) of Lecture notes (10.4), which vanishes exactly at KKT points.
    pub(super) fn phi(&self, problem: &Problem, ncp: Ncp) -> Vector {
        let Self { x, lambda, mu } = self;
        let complementarity: Vector =
            problem.g(x).iter().zip(lambda).map(|(&g, &lambda)| ncp.value(-g, lambda)).collect();
        let stationarity = problem.lagrangian_gradient(x, lambda, mu);
        concatenate![Axis(0), stationarity, complementarity, problem.h(x)]
    }

    /// Fails unless the three parts are finite and fit the problem.
    pub(super) fn check(&self, problem: &Problem) -> Result<()> {
        problem.check_point("the point", &self.x)?;
        check_multipliers(problem, &self.lambda, &self.mu)
    }
}

/// Fails unless there is a finite multiplier for each constraint.
pub(super) fn check_multipliers(problem: &Problem, lambda: &Vector, mu: &Vector) -> Result<()> {
    let (m, p) = (problem.inequalities().len(), problem.equalities().len());
    Error::check_size("λ, which has an entry for each inequality,", lambda.len(), m)?;
    Error::check_size("μ, which has an entry for each equality,", mu.len(), p)?;
    if all_finite(lambda) && all_finite(mu) {
        return Ok(());
    }
    Err(Error::Undefined("every multiplier must be a finite number".to_owned()))
}

/// The iterate of a recorded step.
impl From<&Step> for KktPoint {
    fn from(step: &Step) -> Self {
        Self::new(&step.x, &step.lambda, &step.mu)
    }
}

impl fmt::Display for KktPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x = {}", point(&self.x))?;
        for (name, multipliers) in [("λ", &self.lambda), ("μ", &self.mu)] {
            if !multipliers.is_empty() {
                write!(f, ", {name} = {}", point(multipliers))?;
            }
        }
        Ok(())
    }
}
