//! The minimization rule (Lecture notes, Remark 4.10c).

use super::bracket::{self, Outcome};
use super::{Ray, StepRule};

/// The step that minimizes φ: t = −∇fᵀd / dᵀAd on a quadratic with Hessian A, and otherwise that
/// of [`NumericalExactStep`].
///
/// ```
/// use optbook::prelude::*;
///
/// let search = ExactStep.search(&function("x^2 + y^2")?, [3.0, 1.0], [-2.0, 0.0])?;
/// assert_eq!(search.step(), Some(1.5));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct ExactStep;

impl StepRule for ExactStep {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        let (_, slope) = phi.at_zero();
        match phi.curvature() {
            Some(curvature) if curvature > 0.0 && phi.descends() => Some(-slope / curvature),
            _ => NumericalExactStep.step(phi),
        }
    }

    fn name(&self) -> String {
        "exact step".to_owned()
    }
}

/// A minimizer of φ by bracketing and interpolation, to |φ′(t)| ≤ 10⁻¹⁰|φ′(0)| if rounding allows.
///
/// If φ has several local minimizers, it finds one with φ(t) < φ(0), which need not be the lowest.
#[derive(Clone, Copy, Debug, Default)]
pub struct NumericalExactStep;

impl StepRule for NumericalExactStep {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        match bracket::flat_point(phi, 0.0, 1e-10, phi.first_trial()) {
            Outcome::Flat(t) | Outcome::Collapsed(t) => Some(t),
            Outcome::Failed => None,
        }
    }

    fn name(&self) -> String {
        "numerical exact step".to_owned()
    }
}
