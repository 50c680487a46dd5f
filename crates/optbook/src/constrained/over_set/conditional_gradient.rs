//! The method of conditional gradient: Haji, chapter 4.

use super::{OverSet, Position, SetMethod};
use crate::model::Problem;
use crate::model::sets::Set;
use crate::run::{
    Evaluations, Iterate, Iteration, Log, Method, Options, Status, Stop, options_field,
};
use crate::{Error, Result, Vector};

/// Minimizes f over a compact convex set Ω by stepping towards the point z of Ω where the
/// linearization of f is least. It is also known as the Frank-Wolfe method.
///
/// The residual is −η, where η = ⟨f′(x), z − x⟩. For convex f it bounds f − f*. A start outside
/// the set is replaced by its projection. Each iterate logs the number `"eta"` and the vector
/// `"target"`, which is z. On a [`Problem`], the last iterate gets least-squares multipliers.
///
/// ```
/// use optbook::prelude::*;
///
/// let (f, disk) = (function("(x - 3)^2 + (y - 4)^2")?, Set::ball([0.0, 0.0], 1.0)?);
/// let run = ConditionalGradient::default().over(&disk).minimize(&f, [1.0, 0.0])?;
/// assert!(run.converged() && (run.f() - 16.0).abs() < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[doc(alias = "FrankWolfe")]
pub struct ConditionalGradient {
    exact: bool,
    options: Options,
}

const UNBOUNDED: &str = "the linearization of f has no minimum on the set, which the method of \
                         conditional gradient needs to be bounded";

impl ConditionalGradient {
    /// Takes the step that minimizes f over [0, 1], instead of halving it as in (4.6).
    pub fn exact_step(self) -> Self {
        Self { exact: true, ..self }
    }

    /// The method over `set`, to be run on a function instead of a problem.
    pub fn over(self, set: &Set) -> OverSet {
        OverSet { options: self.options, method: SetMethod::Gradient(self), set: set.clone() }
    }

    pub(super) fn begin_at(&self, at: Position) -> Result<Box<dyn Iteration>> {
        let mut iteration = TowardsVertices { at, z: None, exact: self.exact };
        iteration.linearize();
        match iteration.z {
            Some(_) => Ok(Box::new(iteration)),
            None => Err(Error::Unsuitable(format!("{UNBOUNDED}: add bounds, or use `solve`"))),
        }
    }
}

impl Method for ConditionalGradient {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        format!("conditional gradient{}", if self.exact { " (exact step)" } else { "" })
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        self.begin_at(Position::on_problem(problem, start)?)
    }
}

struct TowardsVertices {
    at: Position,
    z: Option<Vector>,
    exact: bool,
}

impl TowardsVertices {
    /// Step 1: z(x) minimizes ⟨f′(x), z⟩ over Ω, and η(x) = ⟨f′(x), z(x) − x⟩.
    fn linearize(&mut self) {
        let Position { set, x, gradient, residual, .. } = &mut self.at;
        self.z = set.minimize_linear(&*gradient);
        // An η > 0 beyond rounding comes from a faulty set, and must not pass for convergence.
        *residual = self.z.as_ref().map_or(f64::INFINITY, |z| gradient.dot(&(z - &*x)).abs());
    }
}

impl Iteration for TowardsVertices {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    /// Step 2: along p = z − x, by the first α = 2⁻ⁱ with f(x + αp) ≤ f(x) + αη/2.
    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let z = self.z.as_ref().ok_or_else(|| Status::Stalled.because(UNBOUNDED))?;
        let (p, eta) = (z - &self.at.x, -self.at.residual);
        self.at.step(&p, self.exact, eta / 2.0, log)?;
        self.linearize();
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.function.evaluations()
    }

    fn residual_name(&self) -> &'static str {
        "−η"
    }

    fn describe(&self, log: &mut Log) {
        log.number("eta", -self.at.residual);
        if let Some(z) = &self.z {
            log.vector("target", z);
        }
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.at.conclude(stop)
    }
}
