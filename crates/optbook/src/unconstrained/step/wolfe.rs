//! The Wolfe-Powell rules (Lecture notes, §5.1 and §5.2).

use super::bracket::{self, MAX_DOUBLINGS};
use super::{Conditions, Ray, StepRule};
use crate::unconstrained::checks::{check_below, check_positive};
use crate::{Error, Result};

/// A step with φ(t) ≤ φ(0) + σtφ′(0) and φ′(t) ≥ ρφ′(0), found by doubling and then bisection
/// (Lecture notes, Remark 5.3).
///
/// ```
/// use optbook::prelude::*;
///
/// let search = WolfePowell::default().rho(0.5).search(&function("x^2")?, [10.0], [-1.0])?;
/// assert_eq!(search.step(), Some(8.0));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WolfePowell {
    sigma: f64,
    rho: f64,
    first_trial: Option<f64>,
}

impl Default for WolfePowell {
    fn default() -> Self {
        Self { sigma: 1e-4, rho: 0.9, first_trial: None }
    }
}

enum Verdict {
    TooLong,
    TooShort,
    Acceptable,
}

impl WolfePowell {
    /// Sets σ in (0, ½), the share of the predicted decrease to demand. The default is 10⁻⁴.
    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma, ..self }
    }

    /// Sets ρ in [σ, 1), the share of the slope that may remain. The default is 0.9.
    pub fn rho(self, rho: f64) -> Self {
        Self { rho, ..self }
    }

    /// Sets the step size t₀ > 0 that is tried first. The default is [`Ray::first_trial`].
    pub fn first_trial(self, first_trial: f64) -> Self {
        Self { first_trial: Some(first_trial), ..self }
    }

    fn judge(&self, phi: &mut Ray, t: f64) -> Verdict {
        let (_, slope) = phi.at_zero();
        let decreases = phi.change(t) < self.sigma * t * slope;
        if !decreases || phi.slope(t).is_nan() {
            Verdict::TooLong
        } else if phi.slope(t) >= self.rho * slope {
            Verdict::Acceptable
        } else {
            Verdict::TooShort
        }
    }

    /// Phase B: halves [0, b] until its midpoint is acceptable.
    fn bisect(&self, phi: &mut Ray, mut b: f64) -> Option<f64> {
        let mut a = 0.0;
        loop {
            let t = (a + b) / 2.0;
            if t == a || t == b || !phi.can_try(t) {
                return None;
            }
            match self.judge(phi, t) {
                Verdict::TooLong => b = t,
                Verdict::Acceptable => return Some(t),
                Verdict::TooShort => a = t,
            }
        }
    }
}

impl StepRule for WolfePowell {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        // Phase A: doubles t until it is acceptable or too long.
        let mut t = self.first_trial.unwrap_or(phi.first_trial());
        for _ in 0..MAX_DOUBLINGS {
            if !phi.descends() || !phi.can_try(t) {
                break;
            }
            match self.judge(phi, t) {
                Verdict::TooLong => return self.bisect(phi, t),
                Verdict::Acceptable => return Some(t),
                Verdict::TooShort => t *= 2.0,
            }
        }
        None
    }

    fn name(&self) -> String {
        "Wolfe-Powell".to_owned()
    }

    fn check(&self) -> Result<()> {
        check_below("σ", self.sigma, 0.5)?;
        let range = format!("σ ≤ ρ < 1, where σ = {}", self.sigma);
        Error::check_range("ρ", self.rho, (self.sigma..1.0).contains(&self.rho), &range)?;
        self.first_trial.map_or(Ok(()), |t| check_positive("the first trial step", t))
    }

    fn conditions(&self) -> Option<Conditions> {
        Some(Conditions::wolfe_powell(self.sigma, self.rho))
    }
}

/// A step with φ(t) ≤ φ(0) + σtφ′(0) and |φ′(t)| ≤ −ρφ′(0), found by doubling and then
/// interpolation (Lecture notes, Definition 5.4 and Remark 5.6).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StrongWolfePowell(WolfePowell);

impl StrongWolfePowell {
    /// Sets σ in (0, ½), the share of the predicted decrease to demand. The default is 10⁻⁴.
    pub fn sigma(self, sigma: f64) -> Self {
        Self(self.0.sigma(sigma))
    }

    /// Sets ρ in [σ, 1), the share of the slope that may remain. The default is 0.9.
    pub fn rho(self, rho: f64) -> Self {
        Self(self.0.rho(rho))
    }

    /// Sets the step size t₀ > 0 that is tried first. The default is [`Ray::first_trial`].
    pub fn first_trial(self, first_trial: f64) -> Self {
        Self(self.0.first_trial(first_trial))
    }
}

impl StepRule for StrongWolfePowell {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        let WolfePowell { sigma, rho, first_trial } = self.0;
        let first_trial = first_trial.unwrap_or(phi.first_trial());
        bracket::flat_point(phi, sigma, rho, first_trial).acceptable()
    }

    fn name(&self) -> String {
        "strong Wolfe-Powell".to_owned()
    }

    fn check(&self) -> Result<()> {
        self.0.check()
    }

    fn conditions(&self) -> Option<Conditions> {
        Some(Conditions::strong_wolfe_powell(self.0.sigma, self.0.rho))
    }
}
