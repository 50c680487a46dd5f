//! The Armijo rule (Lecture notes, §5.3; MATH378, §3.2).

use super::ray::MAX_TRIALS;
use super::{Conditions, Ray, StepRule};
use crate::Result;
use crate::unconstrained::checks::check_below;

/// The largest t among 1, β, β², … with φ(t) ≤ φ(0) + σtφ′(0).
///
/// ```
/// use optbook::prelude::*;
///
/// let rule = Armijo::default().sigma(0.3).beta(0.5);
/// assert_eq!(rule.search(&function("x^2")?, [1.0], [-6.0])?.step(), Some(0.125));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Armijo {
    pub(in crate::unconstrained) sigma: f64,
    beta: f64,
}

impl Default for Armijo {
    fn default() -> Self {
        Self { sigma: 1e-4, beta: 0.5 }
    }
}

impl Armijo {
    /// Sets σ in (0, 1), the share of the predicted decrease to demand. The default is 10⁻⁴.
    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma, ..self }
    }

    /// Sets β in (0, 1), the factor by which a rejected step shrinks. The default is ½.
    pub fn beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }
}

impl StepRule for Armijo {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        let (_, slope) = phi.at_zero();
        for t in powers_of(self.beta) {
            if !phi.descends() || !phi.can_try(t) {
                break;
            }
            if phi.change(t) <= self.sigma * t * slope {
                return Some(t);
            }
        }
        None
    }

    fn check(&self) -> Result<()> {
        check_below("σ", self.sigma, 1.0)?;
        check_below("β", self.beta, 1.0)
    }

    fn conditions(&self) -> Option<Conditions> {
        Some(Conditions::armijo(self.sigma))
    }
}

/// The numbers 1, β, β², …, until they underflow or there have been 10 000.
pub fn powers_of(beta: f64) -> impl Iterator<Item = f64> {
    let powers = std::iter::successors(Some(1.0), move |t| Some(t * beta));
    powers.take_while(|&t| t >= f64::MIN_POSITIVE).take(MAX_TRIALS)
}
