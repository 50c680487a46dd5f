//! The three norms of the exact penalty functions, and the balls of their dual norms.

use std::fmt;

use ndarray::{Axis, concatenate};

use super::clipped;
use crate::model::sets::project_on_simplex;
use crate::numerics::{norm, norm_inf, outer};
use crate::{AsVector, Matrix, Vector};

/// The norm ‖·‖_q in the exact penalty function P_q = f + α‖(g₊, h)‖_q.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PenaltyNorm {
    /// The sum of the violations.
    #[default]
    L1,
    /// Their Euclidean norm.
    L2,
    /// The largest violation.
    LInf,
}

impl PenaltyNorm {
    /// ‖v‖_q.
    pub fn of(self, v: impl AsVector) -> f64 {
        match self {
            Self::L1 => v.as_vector().fold(0.0, |sum, entry| sum + entry.abs()),
            Self::L2 => norm(v),
            Self::LInf => norm_inf(v),
        }
    }

    /// The dual norm of (λ, μ). On a convex problem P_q is exact for every α from here on
    /// (Thm 9.13), and for no smaller one if the multipliers are unique.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// assert_eq!(PenaltyNorm::L1.threshold([3.0], [-4.0]), 4.0);
    /// assert_eq!(PenaltyNorm::LInf.threshold([3.0], [-4.0]), 7.0);
    /// ```
    pub fn threshold(self, lambda: impl AsVector, mu: impl AsVector) -> f64 {
        self.dual().of(concatenate![Axis(0), lambda.into_vector(), mu.into_vector()])
    }

    fn dual(self) -> Self {
        match self {
            Self::L1 => Self::LInf,
            Self::L2 => Self::L2,
            Self::LInf => Self::L1,
        }
    }
}

/// `ℓ₁`, `ℓ₂` or `ℓ∞`.
impl fmt::Display for PenaltyNorm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::L1 => "ℓ₁",
            Self::L2 => "ℓ₂",
            Self::LInf => "ℓ∞",
        })
    }
}

/// The multipliers y = (λ, μ) with λ ≥ 0 and a dual norm of at most α. The largest yᵀ(g, h) among
/// them is α‖(g₊, h)‖_q.
#[derive(Clone, Copy, Debug)]
pub struct DualBall {
    pub norm: PenaltyNorm,
    pub alpha: f64,
    /// The number m of entries of λ.
    pub inequalities: usize,
}

impl DualBall {
    pub fn project(&self, v: Vector) -> Vector {
        let v = clipped(v, self.inequalities);
        match self.norm {
            _ if self.contains(&v) => v,
            PenaltyNorm::L1 => v.mapv(|entry| entry.clamp(-self.alpha, self.alpha)),
            PenaltyNorm::L2 => &v * (self.alpha / norm(&v)),
            PenaltyNorm::LInf => project_on_simplex(&v.abs(), self.alpha) * v.signum(),
        }
    }

    fn contains(&self, v: &Vector) -> bool {
        self.norm.dual().of(v) <= self.alpha
    }

    /// The Jacobian of [`project`](Self::project) at `v`.
    pub fn jacobian(&self, v: Vector) -> Matrix {
        let v = clipped(v, self.inequalities);
        let identity_where = |is_free: &dyn Fn(usize) -> bool| {
            let moves = |i| is_free(i) && (i >= self.inequalities || v[i] > 0.0);
            Matrix::from_diag(&Vector::from_shape_fn(v.len(), |i| f64::from(moves(i))))
        };
        match self.norm {
            _ if self.contains(&v) => identity_where(&|_| true),
            PenaltyNorm::L1 => identity_where(&|i| v[i].abs() < self.alpha),
            PenaltyNorm::L2 => {
                let unit = &v / norm(&v);
                (identity_where(&|_| true) - outer(&unit, &unit)) * (self.alpha / norm(&v))
            }
            PenaltyNorm::LInf => {
                let signs =
                    self.project(v.clone()).mapv(|y| if y == 0.0 { 0.0 } else { y.signum() });
                identity_where(&|i| signs[i] != 0.0) - outer(&signs, &signs) / signs.dot(&signs)
            }
        }
    }
}
