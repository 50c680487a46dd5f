use argmin::core::observers::ObserverMode;
use argmin::core::{CostFunction, Executor, Jacobian, Operator};
use argmin::solver::gradientdescent::SteepestDescent;
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::neldermead::NelderMead;
use argmin::solver::quasinewton::LBFGS;
use argmin::solver::trustregion::{Steihaug, TrustRegion};
use optbook::interop::{AsLineSearch, Recorder, minimize};
use optbook::prelude::*;

use crate::{START, assert_ends_at_ones, rosenbrock, running_example};

fn lbfgs() -> LBFGS<MoreThuenteLineSearch<Vector, Vector, f64>, Vector, Vector, f64> {
    LBFGS::new(MoreThuenteLineSearch::new(), 7)
}

#[test]
fn lbfgs_trust_region_and_nelder_mead_solve_rosenbrock() {
    let f = rosenbrock();
    let simplex = vec![array![-1.2, 1.0], array![0.0, 1.0], array![-1.2, 0.0]];
    let runs = [
        minimize(lbfgs(), &f, START, 100),
        minimize(TrustRegion::new(Steihaug::new().with_max_iters(2)), &f, START, 50),
        minimize(NelderMead::new(simplex), &f, START, 500),
    ];
    for run in runs.map(Result::unwrap) {
        assert_ends_at_ones(&run, 1e-6);
        assert_eq!(run.steps().len(), run.iterations() + 1);
        assert!(run.evaluations().values >= run.iterations());
    }
}

#[test]
fn an_augmented_lagrangian_gives_argmin_constraints() {
    // With the true multipliers, its unconstrained minimizer is the constrained one.
    let multipliers = [2.0 / 3.0, 2.0 / 3.0];
    let f = constrained::augmented_lagrangian(&running_example(), multipliers, [0.0; 0], 10.0);
    assert_ends_at_ones(&minimize(lbfgs(), &f.unwrap(), [0.0, 0.0], 100).unwrap(), 1e-6);
}

#[test]
fn a_claim_of_convergence_far_from_a_critical_point_is_a_stall() {
    let hasty = lbfgs().with_tolerance_cost(0.1).unwrap();
    let run = minimize(hasty, &rosenbrock(), START, 100).unwrap();
    assert_eq!(run.status(), Status::Stalled);
    assert!(run.reason().contains("Solver converged"), "{run}");
    let cut_short = minimize(lbfgs(), &rosenbrock(), START, 3).unwrap();
    assert_eq!((cut_short.status(), cut_short.iterations()), (Status::IterationLimit, 3));
}

#[test]
fn a_saddle_is_no_minimum_under_argmin_either() {
    let run = minimize(lbfgs(), &function("x^2 - y^2").unwrap(), [1.0, 0.0], 10).unwrap();
    assert_eq!(run.status(), Status::NotAMinimum, "{run}");
}

#[test]
fn a_recorder_that_sees_every_tenth_iterate_still_sees_the_last() {
    let (f, recorder) = (rosenbrock(), Recorder::new(&rosenbrock()));
    assert!(recorder.run().unwrap_err().to_string().contains("add_observer"));
    Executor::new(f, lbfgs())
        .configure(|state| state.param(START.to_vector()).max_iters(100))
        .add_observer(recorder.clone(), ObserverMode::Every(10))
        .run()
        .unwrap();
    assert_ends_at_ones(&recorder.run().unwrap(), 1e-6);
}

#[test]
fn our_step_rule_gives_argmins_gradient_method_our_iterates() {
    let theirs = SteepestDescent::new(AsLineSearch::new(Armijo::default()));
    let theirs = minimize(theirs, &rosenbrock(), START, 20).unwrap();
    let ours = Descent::new(Steepest, Armijo::default()).max_iterations(20);
    assert_eq!(theirs.iterates(), ours.minimize(&rosenbrock(), START).unwrap().iterates());
}

#[test]
fn a_step_rule_learns_the_iteration_and_may_fail() {
    let halving = AsLineSearch::new(StepSequence::new(|k| 0.5_f64.powi(k)));
    let f = function("x").unwrap();
    assert_eq!(minimize(SteepestDescent::new(halving), &f, [0.0], 3).unwrap().x(), array![-1.75]);

    let wolfe = AsLineSearch::new(WolfePowell::default());
    let run = minimize(SteepestDescent::new(wolfe), &f, [0.0], 3).unwrap();
    assert!(run.status() == Status::Stalled && run.reason().contains("no step"), "{run}");
}

#[test]
fn systems_are_operators_and_a_wrong_length_is_an_error() {
    let system = equations("x*y = 2, x + y").unwrap();
    assert_eq!(system.apply(&array![3.0, 4.0]).unwrap(), array![10.0, 7.0]);
    let jacobian = Jacobian::jacobian(&system, &array![3.0, 4.0]).unwrap();
    assert_eq!(jacobian, array![[4.0, 3.0], [1.0, 1.0]]);
    assert!(system.apply(&array![3.0]).is_err() && rosenbrock().cost(&array![3.0]).is_err());
}
