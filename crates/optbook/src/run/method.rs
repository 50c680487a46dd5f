//! The two traits that a method implements: its parameters, and its state in motion.

use super::{Driver, Evaluations, Log, Options, Recording, Run, Status, Stop};
use crate::numerics::format::rough;
use crate::{AsVector, Result, Vector};

/// An iterative method with its parameters, ready to be run any number of times.
pub trait Method {
    /// What the method works on: a function, a system of equations or a problem.
    type Input;

    /// The name shown in tables and legends.
    fn name(&self) -> String;

    /// When to stop, and what to keep.
    fn options(&self) -> &Options;

    /// The same, to be changed.
    fn options_mut(&mut self) -> &mut Options;

    /// Checks the parameters, the input and the start, and sets up iterate 0.
    fn begin(&self, input: &Self::Input, start: &Vector) -> Result<Box<dyn Iteration>>;

    /// Runs the method from `start`. An error means a wrong call: a method that ran and failed
    /// returns a [`Run`] whose status says so.
    fn minimize(&self, input: &Self::Input, start: impl AsVector) -> Result<Run>
    where
        Self: Sized,
    {
        self.run(input, &start.as_vector())
    }

    /// [`minimize`](Self::minimize), in the form that a `dyn Method` can have.
    fn run(&self, input: &Self::Input, start: &Vector) -> Result<Run> {
        Ok(Driver::new(self.name(), *self.options(), self.begin(input, start)?)?.run())
    }

    /// Sets the bound on the residual and the violation at convergence.
    fn tolerance(mut self, tolerance: f64) -> Self
    where
        Self: Sized,
    {
        self.options_mut().tolerance = tolerance;
        self
    }

    /// Sets the most steps to take.
    fn max_iterations(mut self, limit: usize) -> Self
    where
        Self: Sized,
    {
        self.options_mut().max_iterations = limit;
        self
    }

    /// Sets what is kept of each step.
    fn recording(mut self, recording: Recording) -> Self
    where
        Self: Sized,
    {
        self.options_mut().recording = recording;
        self
    }
}

/// Writes [`Method::options`] and [`Method::options_mut`] for a struct with a field `options`.
macro_rules! options_field {
    () => {
        fn options(&self) -> &$crate::run::Options {
            &self.options
        }

        fn options_mut(&mut self) -> &mut $crate::run::Options {
            &mut self.options
        }
    };
}
pub(crate) use options_field;

/// A method in motion: its current iterate, and the way to the next.
///
/// It need not look out for overflow, runaway or repeating iterates, the iteration limit or an
/// interrupt. A step should move, though: one that leaves the point and the residual as they were
/// nine times in a row ends the run as stalled.
pub trait Iteration {
    /// The current iterate. It is asked for several times a step, so it should compute nothing.
    fn current(&self) -> Iterate<'_>;

    /// Takes one step and tells `log` how, or says why none can be taken.
    fn advance(&mut self, log: &mut Log) -> Result<(), Stop>;

    /// The evaluations so far.
    fn evaluations(&self) -> Evaluations;

    /// The symbol of the residual in messages and figures.
    fn residual_name(&self) -> &'static str {
        "‖∇f‖"
    }

    /// Records what else belongs to the current iterate, such as a quasi-Newton matrix.
    fn describe(&self, _log: &mut Log) {}

    /// The optimality test. By default, the residual and the violation are within `tolerance`.
    fn test(&mut self, tolerance: f64) -> Option<Stop> {
        self.current().test(self.residual_name(), tolerance)
    }

    /// Whether the method can stand still for many steps and then move on. If so, iterates that
    /// repeat do not end the run.
    fn may_pause(&self) -> bool {
        false
    }

    /// Has the last word on a run that is ending: it may find that the limit is no minimum, or go
    /// back to the best point seen.
    fn conclude(&mut self, stop: Stop) -> Stop {
        stop
    }
}

/// A view of a method's current point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Iterate<'a> {
    /// The point.
    pub x: &'a Vector,
    /// The objective there. For a system of equations it is ‖F(x)‖.
    pub f: f64,
    /// The method's measure of optimality, which is 0 at a solution.
    pub residual: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The estimates of λ and μ, if the method has them.
    pub multipliers: Option<(&'a Vector, &'a Vector)>,
}

impl<'a> Iterate<'a> {
    /// An iterate that violates no constraint and has no multipliers.
    pub fn new(x: &'a Vector, f: f64, residual: f64) -> Self {
        Self { x, f, residual, violation: 0.0, multipliers: None }
    }

    /// The same iterate with its violation.
    pub fn with_violation(self, violation: f64) -> Self {
        Self { violation, ..self }
    }

    /// The same iterate with its multipliers.
    pub fn with_multipliers(self, lambda: &'a Vector, mu: &'a Vector) -> Self {
        Self { multipliers: Some((lambda, mu)), ..self }
    }

    /// Converged, if the residual and the violation are within `tolerance`.
    pub fn test(&self, residual_name: &str, tolerance: f64) -> Option<Stop> {
        (self.residual <= tolerance && self.violation <= tolerance).then(|| {
            let (residual, violation) = (rough(self.residual), rough(self.violation));
            let mut reason = format!("{residual_name} = {residual} ≤ {}", rough(tolerance));
            if self.violation > 0.0 {
                reason += &format!(", with a violation of {violation}");
            }
            Status::Converged.because(reason)
        })
    }
}
