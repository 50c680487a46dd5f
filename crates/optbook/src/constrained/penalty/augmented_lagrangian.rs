//! The augmented Lagrangian method, or method of multipliers.

use ndarray::{Axis, concatenate};

use super::inner::{Inner, Minimizer};
use super::{MAX_ALPHA, alpha_exhausted, augmented_lagrangian, check_growth, clipped, conclude};
use super::{constraint_values, log_condition, violations};
use crate::constrained::KktPoint;
use crate::constrained::state::{State, state_field};
use crate::model::{Function, Problem};
use crate::numerics::norm;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::{AsVector, Result, Vector};

/// Minimizes the [`augmented_lagrangian`] and then sets λ ← (λ + αg)₊ and μ ← μ + αh, in turn.
///
/// The multipliers do the work that the penalty method leaves to α, which can therefore stay
/// bounded: it grows only after a step that fails to cut the infeasibility to a quarter.
///
/// x⁰ is the start. It takes at most 200 steps unless told otherwise. Each iterate logs the numbers
/// `"alpha"` (the weight that gave it), `"infeasibility"` (‖(g₊, h)‖), `"inner iterations"` and,
/// for up to 50 variables, `"condition"` (of the Hessian of the function that it minimizes).
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x^2  s.t.  x = 1")?;
/// let run = AugmentedLagrangian::default().minimize(&p, [0.0])?;
/// assert!(run.converged() && (run.mu()[0] + 2.0).abs() < 1e-7);
/// assert!(run.numbers("alpha").iter().all(|&alpha| alpha == 10.0));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AugmentedLagrangian {
    alpha: f64,
    growth: f64,
    lambda: Option<Vector>,
    mu: Option<Vector>,
    inner: Inner,
    options: Options,
}

impl Default for AugmentedLagrangian {
    fn default() -> Self {
        let (inner, options) = (Inner::default(), Options::default());
        Self { alpha: 10.0, growth: 10.0, lambda: None, mu: None, inner, options }
            .max_iterations(200)
    }
}

impl AugmentedLagrangian {
    /// Sets the first weight α > 0. The default is 10.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Sets the factor ≥ 1 by which α grows when it must. The default is 10, and 1 keeps α fixed.
    pub fn growth(self, growth: f64) -> Self {
        Self { growth, ..self }
    }

    /// Sets λ⁰. The default is 0.
    pub fn lambda(self, lambda: impl AsVector) -> Self {
        Self { lambda: Some(lambda.into_vector()), ..self }
    }

    /// Sets μ⁰. The default is 0.
    pub fn mu(self, mu: impl AsVector) -> Self {
        Self { mu: Some(mu.into_vector()), ..self }
    }

    /// Minimizes each augmented Lagrangian with this method of chapter II, to that method's own
    /// tolerance. The default is a descent method with Newton's direction and the Armijo rule.
    pub fn inner(self, method: impl Method<Input = Function> + Send + Sync + 'static) -> Self {
        Self { inner: Inner::new(method), ..self }
    }
}

impl Method for AugmentedLagrangian {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "augmented Lagrangian".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        check_growth(self.growth)?;
        let mut state = State::new(problem, start)?;
        let lambda = self.lambda.as_ref().unwrap_or(&state.at.lambda);
        let mu = self.mu.as_ref().unwrap_or(&state.at.mu);
        let function = augmented_lagrangian(problem, lambda, mu, self.alpha)?;
        self.inner.check(&function, start)?;
        state.revise(KktPoint::new(start, lambda, mu));
        let (method, alpha, found) = (self.clone(), self.alpha, Minimizer::at(start));
        let (gap, is_slow) = (f64::INFINITY, false);
        Ok(Box::new(WithMultipliers { method, state, alpha, function, found, gap, is_slow }))
    }
}

struct WithMultipliers {
    method: AugmentedLagrangian,
    state: State,
    alpha: f64,
    function: Function,
    found: Minimizer,
    /// The last change of the multipliers over α. It measures feasibility and complementarity.
    gap: f64,
    is_slow: bool,
}

impl Iteration for WithMultipliers {
    state_field!("KKT residual");

    fn advance(&mut self, _: &mut Log) -> Result<(), Stop> {
        let Self { method, state, .. } = self;
        let alpha = if self.is_slow { self.alpha * method.growth } else { self.alpha };
        let KktPoint { lambda, mu, .. } = state.at.clone();
        let function = augmented_lagrangian(&state.problem, &lambda, &mu, alpha)
            .ok()
            .filter(|_| alpha <= MAX_ALPHA)
            .ok_or_else(|| alpha_exhausted(state))?;
        let found = method.inner.minimize(&function, alpha, state, method.options.tolerance)?;

        let old = concatenate![Axis(0), lambda, mu];
        let new = clipped(&old + alpha * constraint_values(&state.problem, &found.x), lambda.len());
        state.move_to(KktPoint::with_multipliers(found.x.clone(), &new, lambda.len()));

        let gap = norm(new - old) / alpha;
        self.is_slow = gap > self.gap / 4.0 && gap > 0.1 * method.options.tolerance;
        (self.alpha, self.function, self.found, self.gap) = (alpha, function, found, gap);
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        let x = &self.state.at.x;
        log.number("alpha", self.alpha);
        log.number("infeasibility", norm(violations(&self.state.problem, x)));
        self.found.describe(log);
        log_condition(&self.function, x, log);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        conclude(&self.state, self.method.options.tolerance, stop)
    }
}
