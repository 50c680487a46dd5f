//! Accelerated gradient methods (Lecture notes, §7.3; Excerpt, Algorithms 4.24 and 4.28).

use super::checks::check_positive;
use super::verdict::{self, Rounding};
use super::{Position, Ray, powers_of};
use crate::model::Function;
use crate::numerics::format::number;
use crate::run::{Evaluations, Iterate, Iteration, Log, Method, Options, Stop, options_field};
use crate::{Error, Result, Vector};

/// yᵏ = xᵏ + βₖ(xᵏ − xᵏ⁻¹) and xᵏ⁺¹ = yᵏ − γ∇f(yᵏ), for convex f. The schemes differ in βₖ.
///
/// Iterate k of the run is the result of k gradient steps. That is xᵏ⁺¹ in the Lecture notes,
/// which start from x⁰ = x¹, and yₖ in the Excerpt, which swaps the letters x and y.
///
/// It logs the numbers `momentum` (βₖ) and `lipschitz` (1/γ), and the vector `y`. Besides ∇f(yᵏ),
/// each step evaluates ∇f(xᵏ⁺¹) for the stopping test.
///
/// ```
/// use optbook::prelude::*;
///
/// let run = Accelerated::nesterov(0.5).minimize(&function("x^2/2")?, 1.0)?;
/// assert!((run.iterates()[2][0] - 0.179562).abs() < 1e-6);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Accelerated {
    scheme: Scheme,
    backtracks: bool,
    restarts: bool,
    options: Options,
}

#[derive(Clone, Copy, Debug)]
enum Scheme {
    Nesterov { gamma: f64 },
    ChambolleDossal { gamma: f64, alpha: f64 },
    Convex { lipschitz: f64 },
    StronglyConvex { lipschitz: f64, mu: f64 },
}

impl Accelerated {
    /// The Lecture notes' (7.8), for a step 0 < γ ≤ 1/L: βₖ = (tₖ − 1)/tₖ₊₁, where t₁ = 1 and
    /// tₖ₊₁ = (1 + √(4tₖ² + 1))/2. Its second step already has momentum.
    pub fn nesterov(gamma: f64) -> Self {
        Self::new(Scheme::Nesterov { gamma })
    }

    /// The Lecture notes' (7.9), for a step 0 < γ ≤ 1/L and α ≥ 3: tₖ = (k + α − 2)/(α − 1).
    pub fn chambolle_dossal(gamma: f64, alpha: f64) -> Self {
        Self::new(Scheme::ChambolleDossal { gamma, alpha })
    }

    /// The Excerpt's Algorithm 4.24, for a gradient with Lipschitz constant L. It is
    /// [`nesterov`](Self::nesterov) with γ = 1/L and each βₖ one step later.
    pub fn convex(lipschitz: f64) -> Self {
        Self::new(Scheme::Convex { lipschitz })
    }

    /// The Excerpt's Algorithm 4.28, for f − (μ/2)‖x‖² convex and 0 < μ ≤ L: γ = 1/L and
    /// β = (1 − √(μ/L))/(1 + √(μ/L)).
    pub fn strongly_convex(lipschitz: f64, mu: f64) -> Self {
        Self::new(Scheme::StronglyConvex { lipschitz, mu })
    }

    fn new(scheme: Scheme) -> Self {
        Self { scheme, backtracks: false, restarts: false, options: Options::default() }
    }

    /// Treats L = 1/γ as a guess, and doubles it until f(xᵏ⁺¹) ≤ f(yᵏ) − ‖∇f(yᵏ)‖²/(2L)
    /// (Excerpt, Remark 4.27).
    pub fn backtracking(self) -> Self {
        Self { backtracks: true, ..self }
    }

    /// Drops the momentum whenever it points uphill: ∇f(yᵏ)ᵀ(xᵏ⁺¹ − xᵏ) > 0. This is the gradient
    /// test of O'Donoghue and Candès. Such a step has the kind `restart`.
    pub fn adaptive_restart(self) -> Self {
        Self { restarts: true, ..self }
    }
}

impl Scheme {
    /// The step size γ, once the parameters are known to be in range.
    fn checked_step(self) -> Result<f64> {
        match self {
            Self::Nesterov { gamma } => check_positive("the step size γ", gamma).map(|()| gamma),
            Self::ChambolleDossal { gamma, alpha } => {
                check_alpha(alpha)?;
                Self::Nesterov { gamma }.checked_step()
            }
            Self::Convex { lipschitz } => check_positive("L", lipschitz).map(|()| 1.0 / lipschitz),
            Self::StronglyConvex { lipschitz, mu } => {
                let gamma = Self::Convex { lipschitz }.checked_step()?;
                check_modulus(mu, lipschitz).map(|()| gamma)
            }
        }
    }
}

pub(super) fn check_alpha(alpha: f64) -> Result<()> {
    Error::check_range("α", alpha, (3.0..f64::INFINITY).contains(&alpha), "α ≥ 3")
}

pub(super) fn check_modulus(mu: f64, lipschitz: f64) -> Result<()> {
    let range = format!("0 < μ ≤ L, where L = {}", number(lipschitz));
    Error::check_range("μ", mu, 0.0 < mu && mu <= lipschitz, &range)
}

impl Method for Accelerated {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        let scheme = match self.scheme {
            Scheme::Nesterov { .. } => "Nesterov".to_owned(),
            Scheme::ChambolleDossal { alpha, .. } => {
                format!("Chambolle-Dossal (α = {})", number(alpha))
            }
            Scheme::Convex { .. } => "Accelerated (convex)".to_owned(),
            Scheme::StronglyConvex { .. } => "Accelerated (strongly convex)".to_owned(),
        };
        let backtracking = if self.backtracks { ", backtracking" } else { "" };
        let restart = if self.restarts { ", restarted" } else { "" };
        format!("{scheme}{backtracking}{restart}")
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let gamma = self.scheme.checked_step()?;
        let at = Position::start(f, "the starting point", start)?;
        let rounding = Rounding::new(&at);
        Ok(Box::new(State { method: self.clone(), at, gamma, age: 0, t: 1.0, rounding }))
    }
}

struct State {
    method: Accelerated,
    at: Position,
    gamma: f64,
    /// The steps since the start or the last restart.
    age: usize,
    /// The current term of Nesterov's sequence.
    t: f64,
    rounding: Rounding,
}

impl State {
    /// βₖ. Call it once for each step.
    fn next_momentum(&mut self) -> f64 {
        let k = self.age as f64;
        self.age += 1;
        match self.method.scheme {
            Scheme::Convex { .. } | Scheme::StronglyConvex { .. } if k == 0.0 => 0.0,
            Scheme::Nesterov { .. } | Scheme::Convex { .. } => {
                let t = self.t;
                self.t = (1.0 + (4.0 * t * t + 1.0).sqrt()) / 2.0;
                (t - 1.0) / self.t
            }
            Scheme::ChambolleDossal { alpha, .. } => k / (k + alpha),
            Scheme::StronglyConvex { mu, .. } => {
                let root = (mu * self.gamma).sqrt();
                (1.0 - root) / (1.0 + root)
            }
        }
    }

    fn restart(&mut self, log: &mut Log) {
        (self.age, self.t) = (0, 1.0);
        log.kind("restart");
    }

    /// Halves γ until the step from `y` along −`gradient` passes the descent lemma's test.
    fn backtrack(&mut self, y: &Vector, gradient: &Vector, log: &mut Log) -> Result<(), Stop> {
        let (f, slope) = (&self.at.f, -gradient.dot(gradient));
        let point = |t: f64| y - t * gradient;
        let mut value_at = |t| f.value(&point(t));
        let mut slope_at = |t| -f.gradient(&point(t)).dot(gradient);
        let value = f.value(y);
        let mut phi = Ray::from_fn((value, slope), &mut value_at, &mut slope_at)
            .with_noise(self.rounding.noise(value));
        let sizes = powers_of(0.5).map(|share| share * self.gamma);
        let found =
            sizes.take_while(|&t| point(t) != y).find(|&t| phi.change(t) <= 0.5 * t * slope);
        log.trials(phi.trials());
        // A step too short to move y says nothing about L.
        if !phi.trials().is_empty() {
            self.gamma = verdict::step_or_stop(found, &phi)?;
        }
        Ok(())
    }
}

impl Iteration for State {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        self.at.require_gradient()?;
        let mut beta = self.next_momentum();
        let mut y = &self.at.x + beta * (&self.at.x - &self.at.other.x);
        if self.method.backtracks && !self.at.f.function().value(&y).is_finite() {
            // No step size can bring back a y outside the domain.
            self.restart(log);
            (beta, y) = (self.next_momentum(), self.at.x());
        }
        let gradient = self.at.f.gradient(&y);
        if self.method.backtracks {
            // Noise in f must not pass for curvature, because L never comes down again.
            let gamma = self.gamma;
            let outcome = self.backtrack(&y, &gradient, log);
            if (outcome.is_err() || self.gamma < gamma) && self.rounding.finds_more_noise(&self.at)
            {
                self.gamma = gamma;
                self.backtrack(&y, &gradient, log)?;
            } else {
                outcome?;
            }
        }
        let next = &y - self.gamma * &gradient;

        if self.method.restarts && gradient.dot(&(&next - &self.at.x)) > 0.0 {
            self.restart(log);
        }
        log.number("momentum", beta);
        log.number("lipschitz", 1.0 / self.gamma);
        log.vector("y", &y);
        log.step_size(self.gamma);
        self.at.move_to(next);
        self.rounding.observe(&self.at);
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.f.evaluations()
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        verdict::conclude(&self.at, stop)
    }
}
