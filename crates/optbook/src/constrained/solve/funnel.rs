//! Which trial points are accepted.
//!
//! There is no penalty parameter. The violation θ must stay inside a funnel. A step whose model
//! promises a real fall in f must deliver part of it. Any other step must reduce θ, and it narrows
//! the funnel. So either θ is driven to zero, or in the end f falls at every step.

/// The width of a new funnel around a feasible point. At θ = 1, a row is violated by its own size.
const WIDTH: f64 = 0.3;

/// The share of the predicted reduction that a step must achieve.
const SUFFICIENT: f64 = 0.01;

/// A value of θ that is within rounding of zero.
pub const THETA_ROUNDING: f64 = 1e-14;

/// What a step sets out to reduce, with the reduction that its model predicts.
#[derive(Clone, Copy, Debug)]
pub enum Aim {
    /// f, of which changes up to `rounding` mean nothing.
    Objective { predicted: f64, rounding: f64 },
    /// θ.
    Violation { predicted: f64 },
}

/// A point as the funnel sees it.
#[derive(Clone, Copy)]
pub struct Merit {
    pub f: f64,
    pub theta: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Funnel {
    /// The bound on θ.
    pub width: f64,
}

impl Funnel {
    /// A funnel that leaves room around a point whose violation is `theta`.
    pub fn around(theta: f64) -> Self {
        Self { width: (1.25 * theta).max(WIDTH) }
    }

    /// The ratio of the actual to the predicted reduction, if the step is acceptable.
    pub fn judge(&self, aim: Aim, from: Merit, to: Merit) -> Option<f64> {
        let (actual, predicted, rounding) = match aim {
            Aim::Objective { predicted, rounding } => (from.f - to.f, predicted, rounding),
            Aim::Violation { predicted } => (from.theta - to.theta, predicted, THETA_ROUNDING),
        };
        let ratio = (actual + rounding) / (predicted + rounding);
        (ratio >= SUFFICIENT && to.theta <= self.width + THETA_ROUNDING).then_some(ratio)
    }

    /// Narrows the funnel after a step that aimed at θ.
    pub fn narrow(&mut self, from: Merit, to: Merit) {
        self.width = (0.9 * self.width).max(0.5 * (from.theta + to.theta));
    }
}
