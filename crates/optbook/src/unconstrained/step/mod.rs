//! Step rules: step 4 of the general descent method.

mod armijo;
mod bracket;
mod exact;
mod given;
mod ray;
mod search;
mod wolfe;

use std::fmt;
use std::sync::Arc;

pub use armijo::{Armijo, powers_of};
pub use exact::{ExactStep, NumericalExactStep};
pub use given::{ConstantStep, StepSequence};
pub use ray::Ray;
pub use search::{Conditions, LineSearch};
pub use wolfe::{StrongWolfePowell, WolfePowell};

use super::checks::name_of;
use crate::model::Function;
use crate::{AsVector, Result};

/// A way to choose the step size tₖ, from φ(t) = f(x + td).
///
/// Implement it on a struct, or give a closure such as `|phi: &mut Ray| 1.0 / (phi.k() + 1) as f64`.
///
/// ```
/// use optbook::prelude::*;
///
/// /// The first of 1, ½, ¼, … that lowers f at all.
/// struct Halving;
///
/// impl StepRule for Halving {
///     fn step(&self, phi: &mut Ray) -> Option<f64> {
///         let (value, _slope) = phi.at_zero();
///         powers_of(0.5).find(|&t| phi.value(t) < value)
///     }
/// }
///
/// let search = Halving.search(&function("x^2")?, [1.0], [-6.0])?;
/// assert_eq!(search.step(), Some(0.25));
/// assert_eq!(search.trials().len(), 3);
/// # Ok::<(), optbook::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a step rule",
    note = "use `Armijo::default()`, `ConstantStep(0.1)`, a closure `|phi: &mut Ray| …`, or `impl StepRule for {Self}`"
)]
pub trait StepRule {
    /// A step size t > 0, or `None` if the rule finds none.
    fn step(&self, phi: &mut Ray) -> Option<f64>;

    /// The name shown in tables and legends. By default it is that of the type.
    fn name(&self) -> String {
        name_of::<Self>("custom step")
    }

    /// Fails if a parameter is out of range.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// The inequalities that the rule's steps satisfy, for figures to draw.
    fn conditions(&self) -> Option<Conditions> {
        None
    }

    /// Runs the rule once, from `x` along `d`, and keeps every trial.
    fn search(&self, f: &Function, x: impl AsVector, d: impl AsVector) -> Result<LineSearch>
    where
        Self: Sized,
    {
        LineSearch::run(self, f, &x.as_vector(), &d.as_vector())
    }
}

impl<F: Fn(&mut Ray) -> T, T: Into<Option<f64>>> StepRule for F {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        self(phi).into()
    }
}

/// Any step rule, in a form that a method can hold without a type parameter.
#[derive(Clone)]
pub(crate) struct SharedRule(Arc<dyn StepRule + Send + Sync>);

impl SharedRule {
    pub fn new(rule: impl StepRule + Send + Sync + 'static) -> Self {
        Self(Arc::new(rule))
    }
}

impl StepRule for SharedRule {
    fn step(&self, phi: &mut Ray) -> Option<f64> {
        self.0.step(phi)
    }

    fn name(&self) -> String {
        self.0.name()
    }

    fn check(&self) -> Result<()> {
        self.0.check()
    }

    fn conditions(&self) -> Option<Conditions> {
        self.0.conditions()
    }
}

impl fmt::Debug for SharedRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
