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
fn globalized_newton_solves_at_least_twenty() {
    assert!(solved(GlobalizedNewton::default()) >= 20);
    assert!(solved(GlobalizedNewton::default().modified_hessian()) >= 20);
}

/// On the other three its Hessian is indefinite for thousands of gradient steps.
#[test]
fn the_printed_globalized_newton_method_solves_nineteen() {
    assert!(solved(GlobalizedNewton::default().printed()) >= 19);
}

#[test]
fn globalized_newton_leaves_the_printed_method_only_after_a_hundred_gradient_steps() -> Result<()> {
    let method = GlobalizedNewton::default().max_iterations(300);
    let mut reversals = 0;
    for case in support::mgh() {
        let (f, name) = (case.problem().objective().clone(), &case.name);
        let run = method.minimize(&f, &case.start)?;
        let printed = method.clone().printed().minimize(&f, &case.start)?;
        let (x, kinds) = (run.iterates(), kinds(&run));
        let Some(first) = kinds.iter().position(|kind| kind == "reversed") else {
            assert_eq!(x, printed.iterates(), "{name}");
            continue;
        };
        assert_eq!(x[..=first], printed.iterates()[..=first], "{name}");
        assert_eq!(kinds[first - 100..first], ["gradient"; 100], "{name}");

        // What the proof of Theorem 8.14 needs of a direction.
        for step in run.steps().iter().filter(|step| step.kind.as_deref() == Some("reversed")) {
            let (g, h) = (f.gradient(&step.x), f.hessian(&step.x));
            let d = step.direction.as_ref().unwrap();
            assert!(norm(h.dot(d) - &g) <= 1e-12 * Norm::Two.of_matrix(&h) * norm(d), "{name}");
            assert!(g.dot(d) <= -1e-12 * norm(d).powf(2.1), "{name}");
            reversals += 1;
        }
    }
    assert!(reversals > 0);
    Ok(())
}
