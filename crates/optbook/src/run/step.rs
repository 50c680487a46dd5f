//! The record of one iterate, and of the move that leaves it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Evaluations, Iterate, Recording};
use crate::numerics::exact;
use crate::{Matrix, Vector};

/// The iterate xᵏ, with the direction dᵏ and the step size tₖ that lead away from it.
///
/// Its vectors are empty where only [`Recording::Numbers`] were kept.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The index, from 0.
    pub k: usize,
    /// The point.
    #[serde(with = "exact")]
    pub x: Vector,
    /// The objective there. For a system of equations it is ‖F(x)‖.
    #[serde(with = "exact")]
    pub f: f64,
    /// The method's measure of optimality, such as ‖∇f‖.
    #[serde(with = "exact")]
    pub residual: f64,
    /// The largest violation of a constraint.
    #[serde(with = "exact")]
    pub violation: f64,
    /// The estimate of the inequalities' multipliers, if the method has one.
    #[serde(with = "exact")]
    pub lambda: Vector,
    /// The estimate of the equalities' multipliers, if the method has one.
    #[serde(with = "exact")]
    pub mu: Vector,
    /// The evaluations that it took to get here.
    pub evaluations: Evaluations,
    /// The direction taken from here.
    #[serde(with = "exact")]
    pub direction: Option<Vector>,
    /// The step size taken from here.
    #[serde(with = "exact")]
    pub step_size: Option<f64>,
    /// Every step size that the line search tried, in order.
    pub trials: Vec<Trial>,
    /// Which kind of step this was, for a method that has several.
    pub kind: Option<String>,
    /// Further numbers, by the names that the method documents.
    #[serde(with = "exact")]
    pub numbers: BTreeMap<String, f64>,
    /// Further vectors, by name.
    #[serde(with = "exact")]
    pub vectors: BTreeMap<String, Vector>,
    /// Further matrices, by name. Those with more than 2500 entries are not kept.
    #[serde(with = "exact")]
    pub matrices: BTreeMap<String, Matrix>,
}

impl Step {
    pub(crate) fn at(k: usize, at: Iterate, evaluations: Evaluations, keep_vectors: bool) -> Self {
        let Iterate { f, residual, violation, .. } = at;
        let mut step = Self { k, f, residual, violation, evaluations, ..Self::default() };
        if keep_vectors {
            step.x = at.x.clone();
            if let Some((lambda, mu)) = at.multipliers {
                (step.lambda, step.mu) = (lambda.clone(), mu.clone());
            }
        }
        step
    }

    /// How many entries its vectors and matrices have.
    pub(super) fn stored_entries(&self) -> usize {
        let vectors = [&self.x, &self.lambda, &self.mu].into_iter();
        let vectors = vectors.chain(&self.direction).chain(self.vectors.values()).map(Vector::len);
        vectors.chain(self.matrices.values().map(Matrix::len)).sum()
    }
}

/// One step size t that a line search tried, on φ(t) = f(x + td).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The step size.
    #[serde(with = "exact")]
    pub t: f64,
    /// φ(t).
    #[serde(with = "exact")]
    pub value: f64,
    /// φ′(t), if the search asked for it.
    #[serde(with = "exact")]
    pub slope: Option<f64>,
}

impl Trial {
    /// A trial whose slope is not known.
    pub fn new(t: f64, value: f64) -> Self {
        Self { t, value, slope: None }
    }
}

/// Where a method reports on a step. It keeps as much as the run records, and copies no more.
#[derive(Debug)]
pub struct Log {
    pub(super) step: Step,
    pub(super) recording: Recording,
}

impl Log {
    /// A log that keeps nothing.
    pub fn off() -> Self {
        Self { step: Step::default(), recording: Recording::Off }
    }

    /// Whether numbers are kept, and so whether one that only the record needs is worth computing.
    pub fn keeps_numbers(&self) -> bool {
        self.recording != Recording::Off
    }

    /// Whether vectors are kept.
    pub fn keeps_vectors(&self) -> bool {
        self.recording == Recording::Full
    }

    /// Whether a matrix with this many entries is kept.
    pub fn keeps_matrix(&self, entries: usize) -> bool {
        self.keeps_vectors() && entries <= 2500
    }

    /// Records the direction.
    pub fn direction(&mut self, d: &Vector) {
        self.step.direction = self.keeps_vectors().then(|| d.clone());
    }

    /// Records the step size.
    pub fn step_size(&mut self, t: f64) {
        self.step.step_size = Some(t);
    }

    /// Records further trials of the line search.
    pub fn trials(&mut self, trials: &[Trial]) {
        if self.keeps_numbers() {
            self.step.trials.extend_from_slice(trials);
        }
    }

    /// Records which kind of step this is.
    pub fn kind(&mut self, kind: &str) {
        self.step.kind = self.keeps_numbers().then(|| kind.to_owned());
    }

    /// Records a number under a name.
    pub fn number(&mut self, name: &str, value: f64) {
        if self.keeps_numbers() {
            self.step.numbers.insert(name.to_owned(), value);
        }
    }

    /// Records a vector under a name.
    pub fn vector(&mut self, name: &str, vector: &Vector) {
        if self.keeps_vectors() {
            self.step.vectors.insert(name.to_owned(), vector.clone());
        }
    }

    /// Records a matrix under a name.
    pub fn matrix(&mut self, name: &str, matrix: &Matrix) {
        if self.keeps_matrix(matrix.len()) {
            self.step.matrices.insert(name.to_owned(), matrix.clone());
        }
    }
}
