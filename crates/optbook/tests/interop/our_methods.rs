use std::sync::{Arc, Mutex};

use argmin::core::observers::{Observe, ObserverMode};
use argmin::core::{Error, Executor, IterState, KV, State, TerminationReason};
use optbook::interop::AsSolver;
use optbook::prelude::*;

use crate::{START, rosenbrock, running_example};

type MethodState = IterState<Vector, (), (), (), (), f64>;

/// Keeps the points that argmin shows its observers.
#[derive(Clone, Default)]
struct Points(Arc<Mutex<Vec<Vector>>>);

impl Observe<MethodState> for Points {
    fn observe_init(&mut self, _: &str, state: &MethodState, kv: &KV) -> Result<(), Error> {
        self.observe_iter(state, kv)
    }

    fn observe_iter(&mut self, state: &MethodState, _: &KV) -> Result<(), Error> {
        self.0.lock().unwrap().extend(state.param.clone());
        Ok(())
    }
}

/// Runs `method` alone and under the executor, and returns argmin's final state.
fn same_both_ways<M: Method<Input: Clone>>(
    method: M,
    input: M::Input,
    start: &[f64],
) -> MethodState {
    let alone = method.minimize(&input, start).unwrap();
    let points = Points::default();
    let result = Executor::new(input, AsSolver::new(method))
        .configure(|state| state.param(start.to_vector()))
        .add_observer(points.clone(), ObserverMode::Always)
        .run()
        .unwrap();
    assert_eq!(*points.0.lock().unwrap(), alone.iterates(), "{alone}");
    assert_eq!(result.solver.run().unwrap().to_json(), alone.to_json());
    result.state
}

#[test]
fn unconstrained_methods_take_the_same_steps_under_the_executor() {
    let states = [
        same_both_ways(Bfgs::default(), rosenbrock(), &START),
        same_both_ways(Lbfgs::default(), rosenbrock(), &START),
        same_both_ways(GlobalizedNewton::default(), rosenbrock(), &START),
        same_both_ways(NewtonForEquations::default(), equations("x^2 = 2").unwrap(), &[1.0]),
    ];
    for state in states {
        assert_eq!(state.get_termination_reason(), Some(&TerminationReason::SolverConverged));
    }
}

#[test]
fn an_infeasible_iterate_never_wins_as_argmins_best() {
    let start = [2.0, 1.0];
    let states = [
        same_both_ways(QuadraticPenalty::default(), running_example(), &start),
        same_both_ways(AugmentedLagrangian::default(), running_example(), &start),
        same_both_ways(LocalSqp::default(), running_example(), &start),
        same_both_ways(GlobalizedSqp::default(), running_example(), &start),
    ];
    for state in states {
        assert!(norm(state.get_best_param().unwrap() - 1.0) < 1e-5, "{state:?}");
        assert!((state.get_best_cost() - 1.0).abs() < 1e-5);
    }
}

#[test]
fn a_failure_reaches_argmin_with_its_reason() {
    let cycle = equations("x^3 - 2x + 2").unwrap();
    let state = same_both_ways(NewtonForEquations::default(), cycle, &[0.0]);
    assert!(state.get_termination_reason().unwrap().text().starts_with("cycling: "));
}

#[test]
fn argmins_own_limits_end_the_run() {
    let run_with = |limit: fn(MethodState) -> MethodState| {
        let executor = Executor::new(rosenbrock(), AsSolver::new(Bfgs::default()));
        executor.configure(|state| limit(state.param(START.to_vector()))).run().unwrap()
    };
    let run = run_with(|state| state.max_iters(3)).solver.run().unwrap();
    assert_eq!((run.status(), run.iterations()), (Status::IterationLimit, 3));
    let result = run_with(|state| state.target_cost(1.0));
    assert_eq!(result.state.get_termination_reason(), Some(&TerminationReason::TargetCostReached));
    assert!(result.solver.run().unwrap().f() <= 1.0);
}

#[test]
fn a_missing_start_is_an_error_that_names_the_mend() {
    let error = Executor::new(rosenbrock(), AsSolver::new(Bfgs::default())).run().err().unwrap();
    assert!(error.to_string().contains("state.param(start)"));
}
