//! Inexact Newton methods, local and globalized (MATH378, §3.4.2).

use super::local::FullSteps;
use super::safeguard::{Safeguard, safeguard_setters};
use crate::model::Function;
use crate::numerics::format::number;
use crate::run::{Iteration, Log, Method, Options, options_field, watch};
use crate::unconstrained::Position;
use crate::unconstrained::conjugate::Recurrence;
use crate::{Error, Result, Vector};

/// The forcing sequence ηₖ in ‖∇²f d + ∇f‖ ≤ ηₖ‖∇f‖, named for its rate in MATH378's Theorem 3.8.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Forcing {
    /// A constant η in [0, 1): linear convergence, if it is small enough.
    Constant(f64),
    /// ηₖ = min(½, √‖∇f‖), which tends to 0.
    #[default]
    Superlinear,
    /// ηₖ = min(½, ‖∇f‖), which is O(‖∇f‖).
    Quadratic,
}

impl Forcing {
    fn eta(self, gradient_norm: f64) -> f64 {
        match self {
            Self::Constant(eta) => eta,
            Self::Superlinear => gradient_norm.sqrt().min(0.5),
            Self::Quadratic => gradient_norm.min(0.5),
        }
    }

    fn check(self) -> Result<()> {
        let eta = self.eta(1.0);
        Error::check_range("η", eta, (0.0..1.0).contains(&eta), "0 ≤ η < 1")
    }

    fn name(self) -> String {
        match self {
            Self::Constant(eta) => format!("η = {}", number(eta)),
            Self::Superlinear => "η = √‖∇f‖".to_owned(),
            Self::Quadratic => "η = ‖∇f‖".to_owned(),
        }
    }
}

/// xᵏ⁺¹ = xᵏ + dᵏ, where ‖∇²f dᵏ + ∇f‖ ≤ ηₖ‖∇f‖. It has no safeguard, so it needs a good start.
///
/// Conjugate gradients find dᵏ from Hessian-vector products, so no matrix is ever formed. It logs
/// the numbers `eta`, `inner iterations`, and `inner residual` (the left side over ‖∇f‖). Where the
/// Hessian is not definite they can break down, and then the run stalls.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = Function::trace(100, |x| sum((0..100).map(|i| x[i].exp() - (i + 1) as f64 / 50.0 * x[i])));
/// let run = InexactNewton::new(Forcing::Quadratic).minimize(&f, Vector::zeros(100))?;
/// assert!(run.converged() && run.evaluations().hessians == 0);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct InexactNewton {
    forcing: Forcing,
    options: Options,
}

impl InexactNewton {
    /// The method with this forcing sequence.
    pub fn new(forcing: Forcing) -> Self {
        Self { forcing, ..Self::default() }
    }
}

impl Method for InexactNewton {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        format!("Inexact Newton ({})", self.forcing.name())
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let forcing = self.forcing;
        forcing.check()?;
        FullSteps::begin(f, start, move |at: &Position, log: &mut Log| {
            let is_usable = |curvature: f64| curvature.abs() > 0.0;
            inexact_direction(at, forcing, is_usable, log)
                .ok_or("singular, indefinite or too ill-conditioned")
        })
    }
}

/// The direction of [`InexactNewton`] where it is found and ∇fᵀd ≤ −ρ‖d‖ᵖ, and −∇f elsewhere,
/// with Armijo steps.
///
/// The inner iteration gives up at negative curvature. The kind of each step is `newton` or
/// `gradient`, and the numbers logged are those of [`InexactNewton`].
#[derive(Clone, Debug, Default)]
pub struct GlobalizedInexactNewton {
    forcing: Forcing,
    safeguard: Safeguard,
    options: Options,
}

impl GlobalizedInexactNewton {
    /// The method with this forcing sequence.
    pub fn new(forcing: Forcing) -> Self {
        Self { forcing, ..Self::default() }
    }

    safeguard_setters!();
}

impl Method for GlobalizedInexactNewton {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        format!("Globalized inexact Newton ({})", self.forcing.name())
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let forcing = self.forcing;
        forcing.check()?;
        self.safeguard.begin(f, start, move |at, log| {
            inexact_direction(at, forcing, |curvature| curvature > 0.0, log)
        })
    }
}

/// Conjugate gradients on ∇²f d = −∇f from d = 0, for as long as each curvature `is_usable`.
fn inexact_direction(
    at: &Position,
    forcing: Forcing,
    is_usable: fn(f64) -> bool,
    log: &mut Log,
) -> Option<Vector> {
    let (n, eta) = (at.x.len(), forcing.eta(at.gradient_norm));
    // Dividing by ‖∇f‖ makes the residual relative, and keeps its square from overflowing.
    let mut inner = Recurrence::new(Vector::zeros(n), &at.gradient / at.gradient_norm);
    let is_solved = |inner: &Recurrence| inner.residual() <= eta.max(f64::EPSILON);
    // In exact arithmetic n steps would do. An interrupt takes effect after this outer step.
    let mut steps = 0;
    while !is_solved(&inner) && steps < 10 * n + 50 && !watch::is_interrupted() {
        let image = at.hessian_product(&inner.d);
        if !is_usable(inner.d.dot(&image)) {
            break;
        }
        inner.step(&image);
        steps += 1;
    }
    log.number("eta", eta);
    log.number("inner iterations", steps as f64);
    log.number("inner residual", inner.residual());
    (is_solved(&inner) || watch::is_interrupted()).then(|| inner.x * at.gradient_norm)
}
