//! An argmin run as a [`Run`].

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use argmin::core::observers::{Observe, ObserverMode};
use argmin::core::{Executor, IterState, KV, Solver, State, TerminationReason};

use crate::model::Function;
use crate::numerics::format::rough;
use crate::numerics::norm;
use crate::run::{Evaluations, Iterate, Method, Run, Status, Step, Stop};
use crate::unconstrained::{Armijo, Descent, Steepest};
use crate::{AsVector, Error, Result, Vector};

/// An argmin observer that records a [`Run`], to be plotted beside the course's methods.
///
/// It measures f and ‖∇f‖ at each iterate itself. argmin's solvers also call a small change in f
/// convergence, so the status is converged only if ‖∇f‖ ends within the recorder's tolerance, at
/// a point that is not plainly a saddle or a maximum.
///
/// Hand a clone to the executor, and keep one to ask for the [`run`](Self::run). Evaluations are
/// counted if the state has `counting(true)`.
#[derive(Clone, Debug)]
pub struct Recorder {
    function: Function,
    tolerance: f64,
    record: Arc<Mutex<Record>>,
}

#[derive(Debug, Default)]
struct Record {
    solver: String,
    steps: Vec<Step>,
    reason: Option<TerminationReason>,
}

impl Recorder {
    /// A recorder for a run on `function`, with a tolerance of 10⁻⁵.
    pub fn new(function: &Function) -> Self {
        Self { function: function.clone(), tolerance: 1e-5, record: Arc::default() }
    }

    /// Sets the bound on ‖∇f‖ under which argmin's claim of convergence is accepted.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// What has been observed. It fails if that is nothing.
    pub fn run(&self) -> Result<Run> {
        let record = self.record();
        let last = record.steps.last().ok_or_else(|| {
            let mend = "give it to the executor with .add_observer(recorder.clone(), ObserverMode::Always)";
            Error::Unsuitable(format!("the recorder has seen no iterate; {mend}"))
        })?;
        let (name, stop) = (format!("argmin {}", record.solver), self.stop(last, &record.reason));
        Ok(Run::new(name, stop, "‖∇f‖", last.clone(), record.steps.clone()))
    }

    fn stop(&self, last: &Step, reason: &Option<TerminationReason>) -> Stop {
        // A method that may take no step gives chapter II's verdict on the point.
        let judge = Descent::new(Steepest, Armijo::default()).max_iterations(0);
        if let Ok(verdict) = judge.tolerance(self.tolerance).minimize(&self.function, &last.x)
            && matches!(verdict.status(), Status::Converged | Status::NotAMinimum)
        {
            return verdict.status().because(verdict.reason());
        }
        let status = match reason {
            _ if !last.f.is_finite() => Status::Diverged,
            Some(TerminationReason::MaxItersReached) => Status::IterationLimit,
            Some(TerminationReason::SolverConverged | TerminationReason::SolverExit(_)) => {
                Status::Stalled
            }
            _ => Status::Interrupted,
        };
        let said = reason.as_ref().map_or("it has not finished", TerminationReason::text);
        let (residual, tolerance) = (rough(last.residual), rough(self.tolerance));
        status.because(format!("‖∇f‖ = {residual} is not within {tolerance}; argmin: {said}"))
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn observe(&self, k: u64, state: &impl State<Param: AsVector>) -> Result<()> {
        let Some(x) = state.get_param().map(AsVector::as_vector) else { return Ok(()) };
        self.function.variables().check_length("argmin's parameter", &x)?;
        let count = |key: &str| state.get_func_counts().get(key).map_or(0, |&count| count as usize);
        let evaluations = Evaluations {
            values: count("cost_count"),
            gradients: count("gradient_count"),
            hessians: count("hessian_count"),
            ..Evaluations::default()
        };
        let at = Iterate::new(&x, self.function.value(&*x), norm(self.function.gradient(&*x)));
        self.record().steps.push(Step::at(k as usize, at, evaluations, true));
        Ok(())
    }
}

impl<I: State<Param: AsVector>> Observe<I> for Recorder {
    fn observe_init(&mut self, name: &str, state: &I, _: &KV) -> Result<(), argmin::core::Error> {
        *self.record() = Record { solver: name.to_owned(), ..Record::default() };
        Ok(self.observe(0, state)?)
    }

    fn observe_iter(&mut self, state: &I, _: &KV) -> Result<(), argmin::core::Error> {
        // argmin counts an iteration only after its observers have seen it.
        Ok(self.observe(state.get_iter() + 1, state)?)
    }

    fn observe_final(&mut self, state: &I) -> Result<(), argmin::core::Error> {
        self.record().reason = state.get_termination_reason().cloned();
        let seen = self.record().steps.last().is_some_and(|step| step.k as u64 == state.get_iter());
        if !seen {
            self.observe(state.get_iter(), state)?;
        }
        Ok(())
    }
}

/// Runs one of argmin's solvers on `f` for at most `max_iterations` steps, under a [`Recorder`].
///
/// A solver that brings its own starting points, such as Nelder-Mead, ignores `start`. If the
/// solver fails on the way, the run so far comes back as stalled, with argmin's message.
pub fn minimize<S, G, J, H, R>(
    solver: S,
    f: &Function,
    start: impl AsVector,
    max_iterations: u64,
) -> Result<Run>
where
    S: Solver<Function, IterState<Vector, G, J, H, R, f64>>,
{
    let start = start.into_vector();
    f.check_point("the starting point", &start)?;
    let recorder = Recorder::new(f);
    let outcome = Executor::new(f.clone(), solver)
        .configure(|state| state.param(start).max_iters(max_iterations).counting(true))
        .add_observer(recorder.clone(), ObserverMode::Always)
        .run();
    if let Err(error) = outcome {
        let mut record = recorder.record();
        if record.steps.is_empty() {
            return Err(Error::Unsuitable(format!("argmin's solver could not start: {error}")));
        }
        record.reason = Some(TerminationReason::SolverExit(error.to_string()));
    }
    recorder.run()
}
