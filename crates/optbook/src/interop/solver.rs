//! Any method of the course as an argmin solver.

use argmin::core::{
    Error, IterState, KV, Problem, Solver, State, TerminationReason, TerminationStatus,
};
use argmin::kv;

use crate::Vector;
use crate::run::{Driver, Iterate, Method, Run, Status, Stop};

type MethodState = IterState<Vector, (), (), (), (), f64>;

/// A [`Method`] under argmin's `Executor`, with its observers and its rules for termination.
///
/// It takes the very steps that it takes alone, and its own tolerance and limit still apply.
/// argmin picks its best point by cost alone, so the cost of an infeasible iterate is given as +∞.
/// Observers find the plain values under the keys `f`, `residual` and `violation`.
///
/// ```
/// use optbook::argmin::core::{Executor, State};
/// use optbook::prelude::*;
///
/// let solver = interop::AsSolver::new(Descent::new(Steepest, Armijo::default()));
/// let result = Executor::new(function("(x - 3)^2")?, solver)
///     .configure(|state| state.param(array![0.0]).max_iters(100))
///     .run()?;
/// assert_eq!(result.state().get_best_param(), Some(&array![3.0]));
/// assert!(result.solver().run().is_some_and(|run| run.converged()));
/// # Ok::<(), optbook::argmin::core::Error>(())
/// ```
pub struct AsSolver<M> {
    method: M,
    name: String,
    driver: Option<Driver>,
    run: Option<Run>,
}

impl<M: Method> AsSolver<M> {
    /// Wraps `method`. The executor's problem is the method's input, and its `param` the start.
    pub fn new(method: M) -> Self {
        Self { name: method.name(), method, driver: None, run: None }
    }

    /// The method's own record, once the executor has finished. It is `None` after a timeout,
    /// of which argmin does not tell its solver.
    pub fn run(&self) -> Option<Run> {
        self.run.clone()
    }

    /// Tests the iterate that `stepped` led to, and copies it into argmin's state.
    fn publish(
        &mut self,
        mut driver: Driver,
        stepped: Result<(), Stop>,
        problem: &mut Problem<M::Input>,
        mut state: MethodState,
    ) -> (MethodState, Option<KV>) {
        if let Err(stop) = stepped.and_then(|()| driver.check()) {
            let run = self.run.insert(driver.finish(stop));
            state = state.terminate_with(match run.status() {
                Status::Converged => TerminationReason::SolverConverged,
                Status::IterationLimit => TerminationReason::MaxItersReached,
                Status::Interrupted => TerminationReason::Interrupt,
                status => TerminationReason::SolverExit(format!("{status}: {}", run.reason())),
            });
        }
        let counts = driver.evaluations();
        problem.counts.extend([
            ("cost_count", counts.values as u64),
            ("gradient_count", counts.gradients as u64),
            ("hessian_count", counts.hessians as u64),
        ]);
        let Iterate { x, f, residual, violation, .. } = driver.current();
        let converged = self.run.as_ref().is_some_and(Run::converged);
        let feasible = converged || violation <= self.method.options().tolerance;
        let state = state.param(x.clone()).cost(if feasible { f } else { f64::INFINITY });
        self.driver = Some(driver);
        (state, Some(kv!("f" => f; "residual" => residual; "violation" => violation;)))
    }
}

impl<M: Method> Solver<M::Input, MethodState> for AsSolver<M> {
    fn name(&self) -> &str {
        &self.name
    }

    fn init(
        &mut self,
        problem: &mut Problem<M::Input>,
        mut state: MethodState,
    ) -> Result<(MethodState, Option<KV>), Error> {
        let input = problem.problem.as_ref().ok_or_else(|| Error::msg("there is no problem"))?;
        let start = state.take_param().ok_or_else(|| {
            Error::msg("there is no starting point; add .configure(|state| state.param(start))")
        })?;
        let iteration = self.method.begin(input, &start)?;
        let driver = Driver::new(self.name.clone(), *self.method.options(), iteration)?;
        self.run = None;
        Ok(self.publish(driver, Ok(()), problem, state))
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<M::Input>,
        state: MethodState,
    ) -> Result<(MethodState, Option<KV>), Error> {
        let not_begun =
            || Error::msg("the method must start at iteration 0, not from a checkpoint");
        let mut driver = self.driver.take().ok_or_else(not_begun)?;
        let stepped = driver.advance();
        Ok(self.publish(driver, stepped, problem, state))
    }

    /// argmin's own rules, restated so that the record is closed when one of them ends the run.
    fn terminate_internal(&mut self, state: &MethodState) -> TerminationStatus {
        let (reason, status) = if state.get_iter() >= state.get_max_iters() {
            (TerminationReason::MaxItersReached, Status::IterationLimit)
        } else if state.get_best_cost() <= state.get_target_cost() {
            (TerminationReason::TargetCostReached, Status::Interrupted)
        } else {
            return TerminationStatus::NotTerminated;
        };
        let stop = status.because(format!("argmin ended the run: {}", reason.text()));
        self.run = self.driver.take().map(|mut driver| driver.finish(stop));
        TerminationStatus::Terminated(reason)
    }
}
