//! The penalty algorithm: Lecture notes Alg 9.4, with the multipliers of (9.5).

use super::inner::{Inner, Minimizer};
use super::{MAX_ALPHA, alpha_exhausted, check_alpha, conclude, log_condition};
use super::{quadratic_penalty, violations};
use crate::constrained::KktPoint;
use crate::constrained::state::{State, state_field};
use crate::model::{Function, Problem};
use crate::numerics::format::rough;
use crate::numerics::norm;
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field};
use crate::{AsVector, Error, Result, Vector};

/// Minimizes P(x; α) = f + (α/2)‖(g₊, h)‖² for a growing sequence of weights α₀ < α₁ < ….
///
/// As in the notes, xᵏ minimizes P(·; αₖ), so x⁰ is not the start but the first minimizer. Each is
/// a local one, found from the one before. Its multipliers are αₖg₊ and αₖh.
///
/// The violation falls like 1/α while rounding grows like α, so the default tolerance is 10⁻⁶. It
/// takes at most 100 steps unless told otherwise. Each iterate logs the numbers `"alpha"`,
/// `"penalty"` (P), `"infeasibility"` (‖(g₊, h)‖), `"inner iterations"` and, for up to 50
/// variables, `"condition"` (of ∇²P).
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x^2  s.t.  x = 1")?;
/// let run = QuadraticPenalty::default().alphas([1.0, 10.0, 20.0]).minimize(&p, [0.0])?;
/// assert!((run.x()[0] - 10.0 / 11.0).abs() < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuadraticPenalty {
    alpha: f64,
    growth: f64,
    listed: Option<Vector>,
    inner: Inner,
    options: Options,
}

impl Default for QuadraticPenalty {
    fn default() -> Self {
        let (inner, options) = (Inner::default(), Options::default());
        Self { alpha: 1.0, growth: 10.0, listed: None, inner, options }
            .tolerance(1e-6)
            .max_iterations(100)
    }
}

impl QuadraticPenalty {
    /// Sets α₀ > 0. The default is 1.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, listed: None, ..self }
    }

    /// Sets the factor > 1 from αₖ to αₖ₊₁. The default is 10.
    pub fn growth(self, growth: f64) -> Self {
        Self { growth, listed: None, ..self }
    }

    /// Uses exactly these rising weights. The run ends with the last of them.
    pub fn alphas(self, alphas: impl AsVector) -> Self {
        Self { listed: Some(alphas.into_vector()), ..self }
    }

    /// Minimizes each P with this method of chapter II, to that method's own tolerance. The
    /// default is a descent method with Newton's direction and the Armijo rule.
    pub fn inner(self, method: impl Method<Input = Function> + Send + Sync + 'static) -> Self {
        Self { inner: Inner::new(method), ..self }
    }

    fn first_alpha(&self) -> Result<f64> {
        let Some(listed) = &self.listed else {
            let grows = self.growth > 1.0 && self.growth.is_finite();
            Error::check_range("the growth", self.growth, grows, "a factor > 1")?;
            return Ok(self.alpha);
        };
        listed.iter().try_for_each(|&alpha| check_alpha(alpha))?;
        for (&earlier, &alpha) in listed.iter().zip(listed.iter().skip(1)) {
            Error::check_range("α", alpha, alpha > earlier, "each α above the one before it")?;
        }
        listed.first().copied().ok_or_else(|| Error::Unsuitable("the list of α is empty".into()))
    }
}

impl Method for QuadraticPenalty {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "quadratic penalty".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        let (state, alpha) = (State::new(problem, start)?, self.first_alpha()?);
        let penalty = quadratic_penalty(problem, alpha)?;
        self.inner.check(&penalty, start)?;
        let (method, found) = (self.clone(), Minimizer::at(start));
        let mut path = OnPath { method, state, k: 0, alpha, penalty, found, failure: None };
        path.failure = path.minimize(alpha).err();
        Ok(Box::new(path))
    }
}

struct OnPath {
    method: QuadraticPenalty,
    state: State,
    k: usize,
    alpha: f64,
    penalty: Function,
    found: Minimizer,
    /// Why there is no x⁰.
    failure: Option<Stop>,
}

impl OnPath {
    /// Step 2: xᵏ minimizes P(·; αₖ).
    fn minimize(&mut self, alpha: f64) -> Result<(), Stop> {
        let Self { method, state, .. } = self;
        let penalty =
            quadratic_penalty(&state.problem, alpha).map_err(|_| alpha_exhausted(state))?;
        let found = method.inner.minimize(&penalty, alpha, state, method.options.tolerance)?;
        let multipliers = alpha * violations(&state.problem, &found.x);
        let m = state.problem.inequalities().len();
        state.move_to(KktPoint::with_multipliers(found.x.clone(), &multipliers, m));
        (self.alpha, self.penalty, self.found) = (alpha, penalty, found);
        Ok(())
    }

    /// Step 4: αₖ₊₁ > αₖ.
    fn next_alpha(&self) -> Result<f64, Stop> {
        match &self.method.listed {
            Some(listed) => listed.get(self.k + 1).copied().ok_or_else(|| {
                let violation = rough(self.state.violation);
                let reason = format!("the list of α is used up, with a violation of {violation}");
                Status::IterationLimit.because(reason)
            }),
            None if self.alpha >= MAX_ALPHA => Err(alpha_exhausted(&self.state)),
            None => Ok(self.alpha * self.method.growth),
        }
    }
}

impl Iteration for OnPath {
    state_field!("KKT residual");

    fn test(&mut self, tolerance: f64) -> Option<Stop> {
        self.failure.take().or_else(|| self.current().test(self.residual_name(), tolerance))
    }

    fn advance(&mut self, _: &mut Log) -> Result<(), Stop> {
        // A larger α would only add rounding to the multipliers αg₊ and αh.
        let State { residual, violation, .. } = self.state;
        if self.method.listed.is_none() && violation <= 0.01 * self.method.options.tolerance {
            return Err(Status::Stalled.because(format!(
                "the violation is down to {}, but for α = {} the inner method leaves a KKT residual \
                 of {}; the augmented Lagrangian needs no such α",
                rough(violation),
                rough(self.alpha),
                rough(residual)
            )));
        }
        self.minimize(self.next_alpha()?)?;
        self.k += 1;
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        let x = &self.state.at.x;
        log.number("alpha", self.alpha);
        log.number("penalty", self.penalty.value(x));
        log.number("infeasibility", norm(violations(&self.state.problem, x)));
        self.found.describe(log);
        log_condition(&self.penalty, x, log);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        conclude(&self.state, self.method.options.tolerance, stop)
    }
}
