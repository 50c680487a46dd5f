//! NCP functions: Lecture notes Def 10.3 and Ex 10.4.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;

use ndarray::s;

use crate::Matrix;
use crate::constrained::KktPoint;
use crate::model::sets::Polyhedron;
use crate::model::{Function, Problem, System, Variables};

/// A function φ with φ(a, b) = 0 exactly where a ≥ 0, b ≥ 0 and ab = 0.
///
/// ```
/// use optbook::prelude::*;
///
/// assert_eq!(Ncp::Min.value(0.0, 3.0), 0.0);
/// assert_eq!(Ncp::FischerBurmeister.value(3.0, 4.0), -2.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ncp {
    /// min(a, b), with a kink along a = b.
    Min,
    /// √(a² + b²) − a − b, with a kink at the origin only.
    #[default]
    FischerBurmeister,
}

impl Ncp {
    /// φ(a, b).
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Min if b < a => b,
            Self::Min => a,
            // The same number, without the cancellation that would hide b beside a large a.
            Self::FischerBurmeister if a + b > 0.0 => 0.0 - 2.0 * a * (b / (a.hypot(b) + a + b)),
            Self::FischerBurmeister => a.hypot(b) - a - b,
        }
    }

    /// Whether φ is differentiable at (a, b).
    pub fn is_smooth_at(self, a: f64, b: f64) -> bool {
        match self {
            Self::Min => a != b,
            Self::FischerBurmeister => (a, b) != (0.0, 0.0),
        }
    }

    /// ∇φ(a, b). At a kink it is the limit from a < b for the minimum, and along a = b > 0 for
    /// Fischer-Burmeister.
    pub fn gradient(self, a: f64, b: f64) -> [f64; 2] {
        match self {
            Self::Min if b < a => [0.0, 1.0],
            Self::Min => [1.0, 0.0],
            Self::FischerBurmeister if !self.is_smooth_at(a, b) => [FRAC_1_SQRT_2 - 1.0; 2],
            Self::FischerBurmeister => [a / a.hypot(b) - 1.0, b / a.hypot(b) - 1.0],
        }
    }

    /// φ as a function of a and b, to print or plot.
    pub fn function(self) -> Function {
        let phi = Function::trace(2, |x| match self {
            Self::Min => x[0].min(x[1]),
            Self::FischerBurmeister => (x[0].powi(2) + x[1].powi(2)).sqrt() - x[0] - x[1],
        });
        phi.renamed(&Variables::named(vec!["a".to_owned(), "b".to_owned()]))
    }

    /// The equations Φ(x, λ, μ) = 0 of (10.4), in the one vector (x, λ, μ). Without inequalities
    /// they are (10.1).
    pub fn system(self, problem: &Problem) -> System {
        let (n, m) = (problem.dimension(), problem.inequalities().len());
        let (size, p, q) = (n + problem.constraints().count(), problem.clone(), problem.clone());
        System::from_fn(size, size, move |z| KktPoint::unstacked(z, n, m).phi(&p, self))
            .with_jacobian(move |z| self.jacobian(&q, &KktPoint::unstacked(z, n, m)))
    }

    /// ∇Φ(x, λ, μ).
    pub(super) fn jacobian(self, problem: &Problem, at: &KktPoint) -> Matrix {
        let (n, rows) = (at.x.len(), Polyhedron::linearizing(problem, &at.x));
        let mut jacobian = Matrix::zeros((n + rows.b.len(), n + rows.b.len()));
        let hessian = problem.lagrangian_hessian(&at.x, &at.lambda, &at.mu);
        jacobian.slice_mut(s![..n, ..n]).assign(&hessian);
        jacobian.slice_mut(s![..n, n..]).assign(&rows.a.t());
        jacobian.slice_mut(s![n.., ..n]).assign(&rows.a);
        for (i, &lambda) in at.lambda.iter().enumerate() {
            let [by_a, by_b] = self.gradient(rows.b[i], lambda);
            jacobian.slice_mut(s![n + i, ..n]).mapv_inplace(|slope| -by_a * slope);
            jacobian[[n + i, n + i]] = by_b;
        }
        jacobian
    }
}

impl fmt::Display for Ncp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Min => "min",
            Self::FischerBurmeister => "Fischer-Burmeister",
        })
    }
}
