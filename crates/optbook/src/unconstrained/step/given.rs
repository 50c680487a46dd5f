//! Step sizes that are fixed beforehand. They never look at f, so they can lead uphill.

use std::fmt;
use std::sync::Arc;

use super::{Ray, StepRule};
use crate::Result;
use crate::numerics::format::significant;
use crate::unconstrained::checks::check_positive;

/// The same step size γ > 0 every time (Lecture notes, Theorem 7.6).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConstantStep(pub f64);

impl StepRule for ConstantStep {
    fn step(&self, _: &mut Ray) -> Option<f64> {
        Some(self.0)
    }

    fn name(&self) -> String {
        format!("step {}", significant(self.0, 4))
    }

    fn check(&self) -> Result<()> {
        check_positive("the step size γ", self.0)
    }
}

/// The step sizes t₀, t₁, … that a formula gives.
///
/// ```
/// use optbook::prelude::*;
///
/// let steps = StepSequence::new(|k| 0.5_f64.powi(k + 2));
/// let run = Descent::new(|_: &Position| [-1.0], steps).minimize(&function("x^2")?, 1.0)?;
/// assert_eq!(run.status(), Status::Stalled);
/// assert!((run.x()[0] - 0.5).abs() < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone)]
pub struct StepSequence(Arc<dyn Fn(i32) -> f64 + Send + Sync>);

impl StepSequence {
    /// The rule tₖ = `size(k)`. The index counts from 0, and is an `i32` to suit `powi`.
    pub fn new(size: impl Fn(i32) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(size))
    }
}

impl StepRule for StepSequence {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        i32::try_from(phi.k()).ok().map(&*self.0)
    }

    fn name(&self) -> String {
        "given steps".to_owned()
    }
}

impl fmt::Debug for StepSequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
