//! The globalized Newton method (Lecture notes, Algorithm 8.12; MATH378, §3.3.3).

use super::local::newton_direction;
use crate::model::Function;
use crate::numerics::{Cholesky, SymmetricEigen, norm, norm_inf, outer};
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::unconstrained::checks::{check_below, check_positive};
use crate::unconstrained::line_search_method::{Directions, LineSearchMethod};
use crate::unconstrained::step::SharedRule;
use crate::unconstrained::{Armijo, Position};
use crate::{Error, Result, Vector};

/// Newton's direction where it exists and ∇fᵀd ≤ −ρ‖d‖ᵖ, and −∇f elsewhere, with Armijo steps.
///
/// The kind of each step is `newton` or `gradient`. It logs the Hessian as the matrix `H`.
///
/// ```
/// use optbook::prelude::*;
///
/// let run = GlobalizedNewton::default().minimize(&function("sqrt(x^2 + 1)")?, 10.0)?;
/// assert!(run.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GlobalizedNewton {
    safeguard: Safeguard,
    modifies: bool,
    options: Options,
}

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

impl GlobalizedNewton {
    safeguard_setters!();

    /// Makes the Hessian positive definite where it is not: scaled to a unit diagonal, it has its
    /// eigenvalues replaced by their magnitudes. The least is then logged as the number `modified`.
    ///
    /// This goes beyond the notes. Their method takes gradient steps for as long as Newton's
    /// direction leads uphill, which in an ill-conditioned valley can be thousands.
    pub fn modified_hessian(self) -> Self {
        Self { modifies: true, ..self }
    }
}

impl Method for GlobalizedNewton {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        if self.modifies { "Modified Newton" } else { "Globalized Newton" }.to_owned()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        if self.modifies {
            self.safeguard.begin(f, start, modified_direction)
        } else {
            self.safeguard.begin(f, start, |at, log| newton_direction(at, log).ok())
        }
    }
}

fn modified_direction(at: &Position, log: &mut Log) -> Option<Vector> {
    let hessian = at.hessian();
    log.matrix("H", &hessian);
    if let Some(factors) = Cholesky::new(&hessian) {
        return Some(-factors.solve(&at.gradient));
    }
    // Scaled to a unit diagonal, the small eigenvalues keep their digits whatever the units of x.
    let scale = hessian.diag().mapv(|h| if h.is_normal() { h.abs().sqrt().recip() } else { 1.0 });
    let eigen = SymmetricEigen::new(&(hessian * outer(&scale, &scale)))?;
    log.number("modified", eigen.values[0]);
    let floor = 1e-10 * norm_inf(&eigen.values);
    let magnitudes = eigen.values.mapv(|value| value.abs().max(floor));
    let weights = (&at.gradient * &scale).dot(&eigen.vectors) / magnitudes;
    Some(-eigen.vectors.dot(&weights) * scale)
}

/// The parameters that make a Newton method converge from afar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Safeguard {
    pub rho: f64,
    pub p: f64,
    pub armijo: Armijo,
}

impl Default for Safeguard {
    fn default() -> Self {
        Self { rho: 1e-12, p: 2.1, armijo: Armijo::default() }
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
        let directions = NewtonOrGradient { safeguard: self, solve };
        LineSearchMethod::begin(f, start, directions, &SharedRule::new(self.armijo))
    }
}

struct NewtonOrGradient<S> {
    safeguard: Safeguard,
    solve: S,
}

impl<S: Fn(&Position, &mut Log) -> Option<Vector>> Directions for NewtonOrGradient<S> {
    fn choose(&mut self, at: &Position, d: &mut Vector, log: &mut Log) -> Result<(), Stop> {
        let Safeguard { rho, p, .. } = self.safeguard;
        let descends_enough =
            |d: &Vector| norm(d).is_finite() && at.gradient.dot(d) <= -rho * norm(d).powf(p);
        let newton = (self.solve)(at, log).filter(descends_enough);
        log.kind(if newton.is_some() { "newton" } else { "gradient" });
        *d = newton.unwrap_or_else(|| -&at.gradient);
        Ok(())
    }
}
