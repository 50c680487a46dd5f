//! What a diagnosis returns.

use serde::{Deserialize, Serialize};

use crate::numerics::exact;
use crate::optimality::{Cone, Finding};
use crate::{Matrix, Vector};

/// What a point was proved to be. For a maximization, read "maximum" for "minimum".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// No feasible point is lower.
    GlobalMinimum,
    /// All other feasible points nearby are higher. It may be a global minimum as well.
    StrictLocalMinimum,
    /// There are lower feasible points arbitrarily near.
    NotAMinimum,
    /// No theorem that was tried applies.
    Undecided,
    /// A constraint is violated.
    Infeasible,
}

impl Verdict {
    /// Whether the point was proved to be a local or global minimum.
    pub fn is_minimum(self) -> bool {
        matches!(self, Self::GlobalMinimum | Self::StrictLocalMinimum)
    }
}

/// How far a point may be from the one that was meant. Distances are maxᵢ |yᵢ − xᵢ| / max(1, |xᵢ|),
/// so they do not depend on the scale of f or of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tolerances {
    /// A KKT point or a feasible point this near is diagnosed in place of the one given.
    /// The default is 10⁻⁶.
    pub point: f64,
    /// One this near is reported as a near miss. The default is 10⁻².
    pub near_miss: f64,
}

impl Default for Tolerances {
    fn default() -> Self {
        Self { point: 1e-6, near_miss: 1e-2 }
    }
}

impl Tolerances {
    /// Sets the distance within which the point may be corrected. With 0 it is taken as it is.
    pub fn point(self, point: f64) -> Self {
        Self { point, ..self }
    }

    /// Sets the distance within which a near miss is reported.
    pub fn near_miss(self, near_miss: f64) -> Self {
        Self { near_miss, ..self }
    }
}

/// The part that an inequality plays at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activity {
    /// g(x) > 0.
    Violated,
    /// g(x) < 0.
    Inactive,
    /// g(x) = 0, at a point without multipliers.
    Active,
    /// g(x) = 0, and λ = 0 in every multiplier.
    WeaklyActive,
    /// g(x) = 0, and λ > 0 in some multiplier.
    StronglyActive,
}

/// The set of all Lagrange multipliers at a KKT point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MultiplierSet {
    /// A single point.
    Unique,
    /// A polytope with more than one point.
    Bounded,
    /// An unbounded polyhedron.
    Unbounded,
    /// Too many constraints are dependent to list its corners.
    Unknown,
}

/// The Lagrange multipliers at a KKT point, in the order in which the constraints are written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Multipliers {
    /// One for each inequality. Among many multipliers, this is the mean of the vertices.
    #[serde(with = "exact")]
    pub lambda: Vector,
    /// One for each equality.
    #[serde(with = "exact")]
    pub mu: Vector,
    /// Whether there are others.
    pub set: MultiplierSet,
    /// The corners of the set, each as λ followed by μ.
    #[serde(with = "exact")]
    pub vertices: Vec<Vector>,
    /// The directions in which the set is unbounded, each as λ followed by μ.
    #[serde(with = "exact")]
    pub rays: Vec<Vector>,
}

/// A point of more interest, close to the one that was diagnosed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// The other point.
    #[serde(with = "exact")]
    pub point: Vector,
    /// Its distance, as [`Tolerances`] measures it.
    #[serde(with = "exact")]
    pub distance: f64,
    /// What it is.
    pub verdict: Verdict,
}

/// The diagnosis of a point.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// What the point was proved to be.
    pub verdict: Verdict,
    /// The theorem or argument behind the verdict.
    pub reason: String,
    /// The direction that refutes the point, if the verdict rests on one.
    #[serde(with = "exact")]
    pub direction: Option<Vector>,
    /// The point as it was given.
    #[serde(with = "exact")]
    pub given: Vector,
    /// The point that all findings are about: the one given, or one within the tolerance.
    #[serde(with = "exact")]
    pub point: Vector,
    /// The tolerances in use.
    pub tolerances: Tolerances,
    /// A KKT point, a degenerate point or a feasible point that was narrowly missed.
    pub near_miss: Option<NearMiss>,
    /// Whether the problem was written with `maximize`, so that f is minus its objective.
    pub maximizes: bool,
    /// f(x), for the function that is minimized.
    #[serde(with = "exact")]
    pub f: f64,
    /// g(x).
    #[serde(with = "exact")]
    pub g: Vector,
    /// h(x).
    #[serde(with = "exact")]
    pub h: Vector,
    /// ∇f(x).
    #[serde(with = "exact")]
    pub gradient: Vector,
    /// The part that each inequality plays.
    pub activity: Vec<Activity>,
    /// Whether all constraints are met.
    pub feasible: Finding,
    /// Whether the active gradients are independent. The witness of a failure is a combination
    /// (λ, μ) of them that vanishes.
    pub licq: Finding,
    /// The condition of Mangasarian and Fromovitz, with its direction as the witness.
    pub mfcq: Finding,
    /// Slater's condition, with its point as the witness. Unknown unless the constraints are convex.
    pub slater: Finding,
    /// Whether the tangent cone equals the linearized cone. The witness of a failure is a
    /// direction in the second but, by the evidence, not in the first.
    pub abadie: Finding,
    /// Whether multipliers exist. If not, the witness is a descent direction in the linearized cone.
    pub kkt: Finding,
    /// The multipliers, at a KKT point.
    pub multipliers: Option<Multipliers>,
    /// Whether every active inequality is strongly active.
    pub strict_complementarity: Finding,
    /// Whether dᵀ∇²Ld ≥ 0 on the critical cone. The witness of a failure is a direction.
    pub second_order_necessary: Finding,
    /// Whether dᵀ∇²Ld > 0 on the critical cone. The witness of a failure is a direction.
    pub second_order_sufficient: Finding,
    /// Whether the problem is convex.
    pub convex: Finding,
    /// The linearized cone, at a feasible point where the functions are smooth.
    pub linearized_cone: Option<Cone>,
    /// The critical cone, at a KKT point.
    pub critical_cone: Option<Cone>,
    /// ∇²L for the multipliers reported, at a KKT point.
    #[serde(with = "exact")]
    pub lagrangian_hessian: Option<Matrix>,
}

impl Report {
    /// The multipliers λ of the inequalities, at a KKT point.
    pub fn lambda(&self) -> Option<Vector> {
        self.multipliers.as_ref().map(|multipliers| multipliers.lambda.clone())
    }

    /// The multipliers μ of the equalities, at a KKT point.
    pub fn mu(&self) -> Option<Vector> {
        self.multipliers.as_ref().map(|multipliers| multipliers.mu.clone())
    }

    /// Whether there is one multiplier, a bounded set or an unbounded one, at a KKT point.
    pub fn multiplier_set(&self) -> Option<MultiplierSet> {
        self.multipliers.as_ref().map(|multipliers| multipliers.set)
    }

    /// The indices, counted from 0, of the inequalities with g(x) = 0.
    pub fn active(&self) -> Vec<usize> {
        let active =
            |i: &usize| !matches!(self.activity[*i], Activity::Violated | Activity::Inactive);
        (0..self.activity.len()).filter(active).collect()
    }
}
