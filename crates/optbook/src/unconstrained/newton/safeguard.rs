//! The test of a Newton direction and the Armijo search, which the globalized methods share.

use crate::model::Function;
use crate::numerics::norm;
use crate::run::{Iteration, Log, Stop};
use crate::unconstrained::checks::{check_below, check_positive};
use crate::unconstrained::line_search_method::{Directions, LineSearchMethod};
use crate::unconstrained::step::SharedRule;
use crate::unconstrained::{Armijo, Position};
use crate::{Error, Result, Vector};

/// How many uphill Newton directions in a row give way to gradient steps before one is reversed.
const PATIENCE: usize = 100;

/// Writes the setters of a struct with a field `safeguard`.
macro_rules! safeguard_setters {
    () => {
        /// Sets ρ > 0 in the test ∇fᵀd ≤ −ρ‖d‖ᵖ. The default is 10⁻¹².
        pub fn rho(mut self, rho: f64) -> Self {
            self.safeguard.rho = rho;
            self
        }

        /// Sets p > 2 in the test ∇fᵀd ≤ −ρ‖d‖ᵖ. The default is 2.1.
        pub fn p(mut self, p: f64) -> Self {
            self.safeguard.p = p;
            self
        }

        /// Sets the Armijo rule's σ in (0, ½). The default is 10⁻⁴.
        pub fn sigma(mut self, sigma: f64) -> Self {
            self.safeguard.armijo = self.safeguard.armijo.sigma(sigma);
            self
        }

        /// Sets the Armijo rule's β in (0, 1). The default is ½.
        pub fn beta(mut self, beta: f64) -> Self {
            self.safeguard.armijo = self.safeguard.armijo.beta(beta);
            self
        }
    };
}
pub(super) use safeguard_setters;

/// The parameters that make a Newton method converge from afar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Safeguard {
    pub rho: f64,
    pub p: f64,
    pub armijo: Armijo,
    pub reverses: bool,
}

impl Default for Safeguard {
    fn default() -> Self {
        Self { rho: 1e-12, p: 2.1, armijo: Armijo::default(), reverses: false }
    }
}

impl Safeguard {
    /// Starts the method that solves Newton's equation by `solve`.
    pub fn begin(
        self,
        f: &Function,
        start: &Vector,
        solve: impl Fn(&Position, &mut Log) -> Option<Vector> + 'static,
    ) -> Result<Box<dyn Iteration>> {
        check_positive("ρ", self.rho)?;
        Error::check_range("p", self.p, self.p > 2.0 && self.p.is_finite(), "p > 2")?;
        check_below("σ", self.armijo.sigma, 0.5)?;
        let directions = NewtonOrGradient { safeguard: self, solve, uphill_in_a_row: 0 };
        LineSearchMethod::begin(f, start, directions, &SharedRule::new(self.armijo))
    }
}

struct NewtonOrGradient<S> {
    safeguard: Safeguard,
    solve: S,
    uphill_in_a_row: usize,
}

impl<S: Fn(&Position, &mut Log) -> Option<Vector>> Directions for NewtonOrGradient<S> {
    fn choose(&mut self, at: &Position, d: &mut Vector, log: &mut Log) -> Result<(), Stop> {
        let Safeguard { rho, p, reverses, .. } = self.safeguard;
        let descends_enough =
            |d: &Vector| norm(d).is_finite() && at.gradient.dot(d) <= -rho * norm(d).powf(p);
        let newton = (self.solve)(at, log);
        let is_uphill = newton.as_ref().is_some_and(|d| at.gradient.dot(d) > 0.0);
        self.uphill_in_a_row = if is_uphill { self.uphill_in_a_row + 1 } else { 0 };
        let (kind, candidate) = if reverses && self.uphill_in_a_row > PATIENCE {
            ("reversed", newton.map(|d| -d))
        } else {
            ("newton", newton)
        };
        let accepted = candidate.filter(descends_enough);
        log.kind(if accepted.is_some() { kind } else { "gradient" });
        *d = accepted.unwrap_or_else(|| -&at.gradient);
        Ok(())
    }
}
