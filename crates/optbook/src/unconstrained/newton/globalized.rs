//! The globalized Newton method (Lecture notes, Algorithm 8.12; MATH378, §3.3.3).

use super::local::newton_direction;
use super::safeguard::{Safeguard, safeguard_setters};
use crate::model::Function;
use crate::numerics::{Cholesky, SymmetricEigen, norm_inf, outer};
use crate::run::{Iteration, Log, Method, Options, options_field};
use crate::unconstrained::Position;
use crate::{Result, Vector};

/// Newton's direction where it exists and ∇fᵀd ≤ −ρ‖d‖ᵖ, and −∇f elsewhere, with Armijo steps.
///
/// One safeguard is added to the notes' algorithm, which can crawl through an indefinite valley for
/// thousands of gradient steps. Once Newton's direction d has led uphill 100 times in a row, −d is
/// taken for as long as it passes the same test. Theorems 8.14 and 8.20 still hold: far from a
/// minimizer their proofs use only the test and ‖∇²f d‖ = ‖∇f‖, and near one d leads downhill.
/// [`printed`](Self::printed) turns this off.
///
/// The kind of each step is `newton`, `gradient` or `reversed`. It logs the Hessian as the matrix `H`.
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
    variant: Variant,
    options: Options,
}

/// What is done about Newton directions that lead uphill.
#[derive(Clone, Copy, Debug, Default)]
enum Variant {
    #[default]
    Reversing,
    Printed,
    ModifiedHessian,
}

impl GlobalizedNewton {
    safeguard_setters!();

    /// Runs Algorithm 8.12 to the letter: it never reverses a direction, however long it crawls.
    pub fn printed(self) -> Self {
        Self { variant: Variant::Printed, ..self }
    }

    /// Makes the Hessian positive definite where it is not: scaled to a unit diagonal, it has its
    /// eigenvalues replaced by their magnitudes. The least is then logged as the number `modified`.
    ///
    /// This goes beyond the notes and their theorems. No direction leads uphill, so it spends no
    /// gradient steps on waiting.
    pub fn modified_hessian(self) -> Self {
        Self { variant: Variant::ModifiedHessian, ..self }
    }
}

impl Method for GlobalizedNewton {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        match self.variant {
            Variant::Reversing => "Globalized Newton",
            Variant::Printed => "Globalized Newton as printed",
            Variant::ModifiedHessian => "Modified Newton",
        }
        .to_owned()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let exact = |at: &Position, log: &mut Log| newton_direction(at, log).ok();
        match self.variant {
            Variant::Reversing => {
                Safeguard { reverses: true, ..self.safeguard }.begin(f, start, exact)
            }
            Variant::Printed => self.safeguard.begin(f, start, exact),
            Variant::ModifiedHessian => self.safeguard.begin(f, start, modified_direction),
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
