//! The problems of Moré, Garbow and Hillstrom.

use crate::common::*;
use crate::support::{self, Measure};

/// How many problems the method solves. It must never claim a point that is not stationary.
fn solved(method: impl Method<Input = Function>) -> usize {
    let method = method.recording(Recording::Off);
    let solves = |case: &support::Case| {
        let problem = case.problem();
        let run = method.minimize(problem.objective(), &case.start).unwrap();
        let (name, is_best) = (&case.name, case.is_best(run.f()));
        assert!(
            !run.converged() || Measure::at(&problem, &run.x()).is_kkt_point(),
            "{name}: {run}"
        );
        assert!(!is_best || run.status() != Status::NotAMinimum, "{name}: {run}");
        run.converged() && is_best
    };
    support::mgh().into_iter().filter(solves).count()
}

#[test]
fn quasi_newton_methods_solve_at_least_twenty() {
    assert!(solved(Bfgs::default()) >= 20);
    assert!(solved(Lbfgs::default()) >= 20);
}

#[test]
fn newton_with_a_modified_hessian_solves_at_least_twenty() {
    assert!(solved(GlobalizedNewton::default().modified_hessian()) >= 20);
}

/// On the other three its Hessian is indefinite for thousands of gradient steps.
#[test]
fn the_printed_globalized_newton_method_solves_nineteen() {
    assert!(solved(GlobalizedNewton::default()) >= 19);
}
