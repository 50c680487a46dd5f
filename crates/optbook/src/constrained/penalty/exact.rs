//! Minimizing an exact penalty function: Lecture notes §9.2.
//!
//! With c = (g, h), the term α‖(g₊, h)‖ is the largest yᵀc over a ball B of multipliers y. Taking
//! ‖y − yᵏ‖²/2ρ off before maximizing rounds its kinks, so that a method of chapter II applies.
//! The maximizer is the next y. As the yᵏ settle, the rounding ceases to move the minimizer.

use ndarray::{Axis, concatenate};

use super::functions::composed;
use super::inner::{Inner, Minimizer};
use super::norm::DualBall;
use super::{MAX_ALPHA, PenaltyNorm, alpha_exhausted, check_alpha, check_growth, conclude};
use super::{constraint_values, violations};
use crate::constrained::KktPoint;
use crate::constrained::state::{State, state_field};
use crate::model::{Function, Problem};
use crate::numerics::format::{number, rough};
use crate::numerics::norm;
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field};
use crate::{Result, Vector};

/// Minimizes the [`exact_penalty`](super::exact_penalty) function P_q = f + α‖(g₊, h)‖_q, kinks
/// and all, until 0 is a subgradient to within the tolerance.
///
/// It is the augmented Lagrangian method with the multipliers held in the ball of radius α of the
/// dual norm. That is also why P_q is exact once α reaches [`PenaltyNorm::threshold`].
///
/// [`ExactPenalty::new`] keeps α fixed. If the minimizer of P_q is then infeasible, the run ends
/// there as stalled, and its `x` is that minimizer. The default uses the ℓ₁ norm and multiplies
/// α = 1 by 10, in a step of kind `"raise α"`, until the minimizer is feasible.
///
/// x⁰ is the start. It takes at most 200 steps unless told otherwise. Each iterate logs the numbers
/// `"alpha"`, `"penalty"` (P_q), `"subgradient residual"` and `"inner iterations"`.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x^2  s.t.  x = 1")?;
/// let weak = ExactPenalty::new(PenaltyNorm::L1, 1.0).minimize(&p, [0.0])?;
/// assert!(!weak.converged() && (weak.x()[0] - 0.5).abs() < 1e-8);
/// assert!(ExactPenalty::new(PenaltyNorm::L1, 3.0).minimize(&p, [0.0])?.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ExactPenalty {
    norm: PenaltyNorm,
    alpha: f64,
    growth: f64,
    inner: Inner,
    options: Options,
}

impl Default for ExactPenalty {
    fn default() -> Self {
        Self::new(PenaltyNorm::L1, 1.0).growth(10.0)
    }
}

impl ExactPenalty {
    /// The method for P_q with this norm and the fixed weight α > 0.
    pub fn new(norm: PenaltyNorm, alpha: f64) -> Self {
        let (inner, options) = (Inner::default(), Options::default());
        Self { norm, alpha, growth: 1.0, inner, options }.max_iterations(200)
    }

    /// Sets the norm.
    pub fn norm(self, norm: PenaltyNorm) -> Self {
        Self { norm, ..self }
    }

    /// Sets the factor ≥ 1 by which α grows while P_q has no feasible minimizer.
    pub fn growth(self, growth: f64) -> Self {
        Self { growth, ..self }
    }

    /// Minimizes each rounded P_q with this method of chapter II, to that method's own tolerance.
    /// The default is a descent method with Newton's direction and the Armijo rule.
    pub fn inner(self, method: impl Method<Input = Function> + Send + Sync + 'static) -> Self {
        Self { inner: Inner::new(method), ..self }
    }
}

impl Method for ExactPenalty {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        format!("exact {} penalty", self.norm)
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        check_alpha(self.alpha)?;
        check_growth(self.growth)?;
        let inequalities = problem.inequalities().len();
        let iteration = Rounding {
            method: self.clone(),
            state: State::new(problem, start)?,
            ball: DualBall { norm: self.norm, alpha: self.alpha, inequalities },
            rho: 10.0 * self.alpha.max(1.0),
            found: Minimizer::at(start),
            gap: f64::INFINITY,
        };
        self.inner.check(&iteration.rounded_penalty(), start)?;
        Ok(Box::new(iteration))
    }
}

struct Rounding {
    method: ExactPenalty,
    state: State,
    ball: DualBall,
    /// The larger ρ is, the less the kinks are rounded.
    rho: f64,
    found: Minimizer,
    /// The last change of the multipliers over ρ.
    gap: f64,
}

impl Rounding {
    fn multipliers(&self) -> Vector {
        concatenate![Axis(0), self.state.at.lambda, self.state.at.mu]
    }

    /// f + max over B of yᵀc − ‖y − yᵏ‖²/2ρ. The maximum is at the projection of yᵏ + ρc onto B.
    fn rounded_penalty(&self) -> Function {
        let (ball, rho, old) = (self.ball, self.rho, self.multipliers());
        let shifted = move |c: &Vector| &old + &(rho * c);
        let (center, for_gradient, for_hessian) =
            (self.multipliers(), shifted.clone(), shifted.clone());
        let term = Function::from_fn(center.len(), move |c| {
            let y = ball.project(shifted(c));
            y.dot(c) - norm(&y - &center).powi(2) / (2.0 * rho)
        })
        .with_gradient(move |c| ball.project(for_gradient(c)))
        .with_hessian(move |c| rho * ball.jacobian(for_hessian(c)));
        composed(&self.state.problem, term)
    }

    /// 0 exactly where y maximizes yᵀc over B.
    fn drift(&self) -> f64 {
        let y = self.multipliers();
        norm(self.ball.project(&y + &constraint_values(&self.state.problem, &self.state.at.x)) - y)
    }

    /// With ∇ₓL(x, y) = 0 as well, 0 is a subgradient of P_q.
    fn subgradient_residual(&self) -> f64 {
        let State { problem, at, .. } = &self.state;
        norm(problem.lagrangian_gradient(&at.x, &at.lambda, &at.mu)).hypot(self.drift())
    }

    /// Whether x minimizes P_q and is infeasible. If α may grow, a rough minimizer will do.
    fn is_inexact(&self) -> bool {
        let (tolerance, violation) = (self.method.options.tolerance, self.state.violation);
        let is_minimizer = if self.method.growth > 1.0 {
            self.gap.is_finite() && self.drift() <= 1e-3 * violation.min(self.ball.alpha)
        } else {
            self.subgradient_residual() <= tolerance.min(0.01 * violation)
        };
        is_minimizer && violation > tolerance
    }

    fn raise_alpha(&mut self, log: &mut Log) -> Result<(), Stop> {
        if self.method.growth == 1.0 {
            return Err(Status::Stalled.because(format!(
                "x is stationary for the penalty function, but has a violation of {}: the \
                 penalty is not exact for α = {}",
                rough(self.state.violation),
                number(self.ball.alpha)
            )));
        } else if self.ball.alpha >= MAX_ALPHA {
            return Err(alpha_exhausted(&self.state));
        }
        log.kind("raise α");
        self.ball.alpha *= self.method.growth;
        (self.rho, self.gap) = (self.rho.max(10.0 * self.ball.alpha), f64::INFINITY);
        Ok(())
    }
}

impl Iteration for Rounding {
    state_field!("KKT residual");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        if self.is_inexact() {
            self.raise_alpha(log)?;
        }
        let tolerance = self.method.options.tolerance;
        self.found = loop {
            let (rounded, alpha) = (self.rounded_penalty(), self.ball.alpha);
            match self.method.inner.minimize(&rounded, alpha, &mut self.state, tolerance) {
                Err(stop) if stop.status == Status::Diverged && self.method.growth > 1.0 => {
                    self.raise_alpha(log).map_err(|_| stop)?;
                }
                outcome => break outcome?,
            }
        };

        let (x, old) = (self.found.x.clone(), self.multipliers());
        let new = self.ball.project(&old + self.rho * constraint_values(&self.state.problem, &x));
        self.state.move_to(KktPoint::with_multipliers(x, &new, self.ball.inequalities));

        let gap = norm(new - old) / self.rho;
        if gap > self.gap / 10.0 && gap > 0.01 * tolerance {
            self.rho = MAX_ALPHA.min(10.0 * self.rho);
        }
        self.gap = gap;
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        let State { problem, at, f, .. } = &self.state;
        log.number("alpha", self.ball.alpha);
        log.number("penalty", f + self.ball.alpha * self.ball.norm.of(violations(problem, &at.x)));
        log.number("subgradient residual", self.subgradient_residual());
        self.found.describe(log);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        conclude(&self.state, self.method.options.tolerance, stop)
    }
}
