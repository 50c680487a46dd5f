//! The bounds of the convergence theorems, as sequences to lay over a run.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::accelerated::{check_alpha, check_modulus};
use super::checks::check_positive;
use crate::numerics::exact;
use crate::numerics::format::{number, significant};
use crate::{Error, Result};

/// What a theorem promises after k steps of a method, if f meets its hypotheses.
///
/// Here k is always the index in the [`Run`](crate::run::Run), and `distance` is ‖x⁰ − x*‖. The
/// modulus μ is that for which f − (μ/2)‖x‖² is convex: twice the μ of the Lecture notes.
///
/// ```
/// use optbook::prelude::*;
///
/// let run = Descent::new(Steepest, ConstantStep(0.1)).minimize(&function("x^2")?, 3.0)?;
/// assert!(Guarantee::gradient(0.1, 3.0)?.holds_for(run.values()));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Guarantee {
    quantity: String,
    source: String,
    #[serde(with = "exact")]
    constant: f64,
    decay: Decay,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Decay {
    /// 1/(k + shift)^power, for k ≥ 1.
    Power { shift: f64, power: i32 },
    /// factorᵏ.
    Geometric { factor: f64 },
}

const GAP: &str = "f − f*";

impl Guarantee {
    /// f − f* ≤ ‖x⁰ − x*‖²/(2γk) for the constant step γ ≤ 1/L on a convex function.
    pub fn gradient(gamma: f64, distance: f64) -> Result<Self> {
        let decay = Decay::Power { shift: 0.0, power: 1 };
        Ok(Self::new(GAP, "Lecture notes, (7.7)", scale(gamma, distance)? / 2.0, decay))
    }

    /// ‖x − x*‖ ≤ √cᵏ‖x⁰ − x*‖ with c = 1 − 2γμ + γ²L², for the constant step γ < 2μ/L².
    pub fn contraction(gamma: f64, lipschitz: f64, mu: f64, distance: f64) -> Result<Self> {
        scale(gamma, distance)?;
        check_positive("L", lipschitz)?;
        check_modulus(mu, lipschitz)?;
        let limit = 2.0 * mu / lipschitz.powi(2);
        let range = format!("γ < 2μ/L² = {}", number(limit));
        Error::check_range("the step size γ", gamma, gamma < limit, &range)?;
        let c = 1.0 - 2.0 * gamma * mu + (gamma * lipschitz).powi(2);
        let decay = Decay::Geometric { factor: c.max(0.0).sqrt() };
        Ok(Self::new("‖x − x*‖", "Lecture notes, Theorem 7.11", distance, decay))
    }

    /// f − f* ≤ qᵏ(f(x⁰) − f*) with q = ((κ − 1)/(κ + 1))², for steepest descent with exact steps
    /// on a quadratic of condition number κ. `gap` is f(x⁰) − f*.
    pub fn exact_steps(condition: f64, gap: f64) -> Result<Self> {
        let decay = Decay::Geometric { factor: quotient(check_condition(condition)?).powi(2) };
        Ok(Self::new(GAP, "Kantorovich's inequality", check_size("f(x⁰) − f*", gap)?, decay))
    }

    /// f − f* ≤ 4qᵏ(f(x⁰) − f*) with q = ((√κ − 1)/(√κ + 1))², for linear CG.
    pub fn conjugate_gradient(condition: f64, gap: f64) -> Result<Self> {
        let factor = quotient(check_condition(condition)?.sqrt()).powi(2);
        let constant = 4.0 * check_size("f(x⁰) − f*", gap)?;
        Ok(Self::new(GAP, "the Chebyshev bound", constant, Decay::Geometric { factor }))
    }

    /// f − f* ≤ 2‖x⁰ − x*‖²/(γ(k + 2)²) for [`Accelerated::nesterov`](super::Accelerated::nesterov).
    /// The notes have k + 1, since their index is one ahead. They give no proof; one is in
    /// `docs/momentum-bound.md`.
    pub fn nesterov(gamma: f64, distance: f64) -> Result<Self> {
        let decay = Decay::Power { shift: 2.0, power: 2 };
        Ok(Self::new(GAP, "Lecture notes, §7.3", 2.0 * scale(gamma, distance)?, decay))
    }

    /// f − f* ≤ (α − 1)²‖x⁰ − x*‖²/(2γ(k + α − 1)²) for
    /// [`Accelerated::chambolle_dossal`](super::Accelerated::chambolle_dossal). This is
    /// ‖x⁰ − x*‖²/(2γtₖ₊₁²), proved in `docs/momentum-bound.md`; the notes state only its order.
    pub fn chambolle_dossal(gamma: f64, alpha: f64, distance: f64) -> Result<Self> {
        check_alpha(alpha)?;
        let constant = (alpha - 1.0).powi(2) * scale(gamma, distance)? / 2.0;
        let decay = Decay::Power { shift: alpha - 1.0, power: 2 };
        Ok(Self::new(GAP, "Lecture notes, (7.9), with our constant", constant, decay))
    }

    /// f − f* ≤ 2L‖x⁰ − x*‖²/(k + 1)² for [`Accelerated::convex`](super::Accelerated::convex).
    pub fn accelerated_convex(lipschitz: f64, distance: f64) -> Result<Self> {
        check_positive("L", lipschitz)?;
        let constant = 2.0 * scale(1.0 / lipschitz, distance)?;
        let decay = Decay::Power { shift: 1.0, power: 2 };
        Ok(Self::new(GAP, "Excerpt, Theorem 4.26", constant, decay))
    }

    /// f − f* ≤ L(1 − √(μ/L))ᵏ‖x⁰ − x*‖² for
    /// [`Accelerated::strongly_convex`](super::Accelerated::strongly_convex).
    pub fn accelerated_strongly_convex(lipschitz: f64, mu: f64, distance: f64) -> Result<Self> {
        check_positive("L", lipschitz)?;
        check_modulus(mu, lipschitz)?;
        let decay = Decay::Geometric { factor: 1.0 - (mu / lipschitz).sqrt() };
        Ok(Self::new(GAP, "Excerpt, Theorem 4.29", scale(1.0 / lipschitz, distance)?, decay))
    }

    fn new(quantity: &str, source: &str, constant: f64, decay: Decay) -> Self {
        Self { quantity: quantity.to_owned(), source: source.to_owned(), constant, decay }
    }

    /// The bound after k steps. Where the theorem says nothing about k = 0, it is ∞.
    pub fn at(&self, k: usize) -> f64 {
        match self.decay {
            Decay::Power { .. } if k == 0 => f64::INFINITY,
            Decay::Power { shift, power } => self.constant / (k as f64 + shift).powi(power),
            Decay::Geometric { factor } => self.constant * factor.powf(k as f64),
        }
    }

    /// The bounds for k = 0, 1, …, `steps`.
    pub fn values(&self, steps: usize) -> Vec<f64> {
        (0..=steps).map(|k| self.at(k)).collect()
    }

    /// Whether each of the `measured` terms is within its bound, up to rounding.
    pub fn holds_for(&self, measured: impl crate::AsVector) -> bool {
        let rounding = 16.0 * f64::EPSILON * self.constant;
        measured.as_vector().iter().enumerate().all(|(k, &term)| term <= self.at(k) + rounding)
    }

    /// What is bounded: `f − f*` or `‖x − x*‖`.
    pub fn quantity(&self) -> String {
        self.quantity.clone()
    }

    /// Where the bound comes from.
    pub fn source(&self) -> String {
        self.source.clone()
    }
}

/// ‖x⁰ − x*‖²/γ.
fn scale(gamma: f64, distance: f64) -> Result<f64> {
    check_positive("the step size γ", gamma)?;
    Ok(check_size("‖x⁰ − x*‖", distance)?.powi(2) / gamma)
}

fn check_size(name: &str, size: f64) -> Result<f64> {
    Error::check_range(name, size, size >= 0.0 && size.is_finite(), "a number ≥ 0").map(|()| size)
}

fn check_condition(kappa: f64) -> Result<f64> {
    Error::check_range("κ", kappa, kappa >= 1.0 && kappa.is_finite(), "κ ≥ 1").map(|()| kappa)
}

fn quotient(kappa: f64) -> f64 {
    (kappa - 1.0) / (kappa + 1.0)
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decay = match self.decay {
            Decay::Power { shift, power } => {
                let base =
                    if shift == 0.0 { "k".to_owned() } else { format!("(k + {})", number(shift)) };
                format!("/{base}{}", if power == 2 { "²" } else { "" })
            }
            Decay::Geometric { factor } => format!(" · {}ᵏ", number(factor)),
        };
        write!(f, "{} ≤ {}{decay} ({})", self.quantity, significant(self.constant, 4), self.source)
    }
}
