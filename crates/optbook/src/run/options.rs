//! The settings that every method shares.

use crate::{Error, Result};

/// When to stop, and what to keep. Set these through the builders of [`Method`](super::Method).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The bound on the residual and the violation at convergence. The default is 10⁻⁸.
    pub tolerance: f64,
    /// The most steps to take. The default is 10 000, unless a method states its own.
    pub max_iterations: usize,
    /// What to keep of each step.
    pub recording: Recording,
}

/// What a run keeps of each step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recording {
    /// Everything. Once the vectors kept fill 256 MiB, later steps keep their numbers only.
    #[default]
    Full,
    /// Values, residuals, step sizes and trials, but no vectors: for large problems.
    Numbers,
    /// Nothing but the final point.
    Off,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_iterations: 10_000, recording: Recording::Full }
    }
}

impl Options {
    pub(super) fn check(&self) -> Result<()> {
        let in_range = (0.0..f64::INFINITY).contains(&self.tolerance);
        Error::check_range("the tolerance", self.tolerance, in_range, "a number ≥ 0, such as 1e-8")
    }
}
