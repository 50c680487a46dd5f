//! What a run tells its user, and what is refused.

use optbook::Error;
use optbook::prelude::*;

use crate::{assert_near, kinds, solved};

#[test]
fn multipliers_come_in_the_order_and_the_scale_written() {
    // At (1, 0, 2), ∇f = (2, 3, 4) = −λ₂(−4, 0, 0) − λ₃(0, −1, 0) − μ(0, 0, 2).
    let text = "min x^2 + 3*y + z^2  s.t.  x >= 0, 4*x >= 4, y >= 0, 2*z = 4, x + y <= 9";
    let run = solved(text, [5.0, 5.0, 5.0]);
    assert_near(run.x(), [1.0, 0.0, 2.0]);
    assert_near(run.lambda(), [0.0, 0.5, 3.0, 0.0]);
    assert_near(run.mu(), [-2.0]);
}

#[test]
fn a_proof_of_infeasibility_names_the_conflict_and_nothing_else() {
    let run = solved("min x + z  s.t.  x + y = 1, x >= 2, y >= 0, z >= 7, x - z <= 50", [0.0; 3]);
    assert_eq!(run.status(), Status::Infeasible);
    assert_eq!(
        run.reason(),
        "proved by convexity: no point satisfies  x + y = 1;  x >= 2;  y >= 0"
    );

    for text in
        ["min y  s.t.  exp(x) <= y, y <= x", "min x  s.t.  abs(x) + abs(y) <= 1, x + 2*y >= 3"]
    {
        let run = solved(text, [0.3, 0.2]);
        assert!(run.reason().starts_with("proved"), "{run}");
    }
}

#[test]
fn infeasibility_without_convexity_is_only_local() {
    let run = solved("min x^2  s.t.  sin(x) >= 2", [0.0]);
    assert_eq!(run.status(), Status::Infeasible);
    assert!(run.reason().starts_with("locally") && run.reason().ends_with("sin(x) >= 2"), "{run}");
    assert!((run.violation() - 1.0).abs() < 1e-9);
}

#[test]
fn a_maximum_is_left_by_an_escape() {
    let run = solved("min x + y  s.t.  x^2 + y^2 = 2", [1.0, 1.0]);
    assert_eq!(kinds(&run)[0], "escape");
    assert_near(run.x(), [-1.0, -1.0]);
}

#[test]
fn a_minimum_without_multipliers_is_found_but_not_called_converged() {
    let run = solved("min x1  s.t.  x2 >= 0, x2 <= x1^3", [1.0, 0.5]);
    assert_eq!(run.status(), Status::Stalled);
    assert!(run.reason().contains("multipliers grow"), "{run}");
    assert!(norm(run.x()) < 1e-6);
}

#[test]
fn bounds_hold_at_every_iterate() {
    let run = solved("min x*log(x) + y*log(y)  s.t.  x + 3*y = 0.1, x >= 0, y >= 0", [-4.0, 9.0]);
    assert!(run.converged() && run.iterates().iter().flatten().all(|&x| x >= 0.0), "{run}");
}

#[test]
fn a_run_that_is_cut_short_returns_its_best_point() {
    let p = problem("min x + y  s.t.  x^2 + y^2 <= 2").unwrap();
    for limit in 0..5 {
        let run = GlobalizedSqp::default().max_iterations(limit).minimize(&p, [0.0, 0.5]).unwrap();
        assert!(run.violation() <= 1e-8 && run.f() <= 0.5, "{run}");
    }
}

#[test]
fn closures_are_solved_with_finite_differences() {
    let f = Function::from_fn(2, |x| (x[0] - 2.0).powi(2) + (x[1] - 1.0).powi(2));
    let g = Function::from_fn(2, |x| x[0] + x[1] - 1.0);
    let run = solve(&Problem::new(&f).with_inequality(&g).unwrap(), [5.0, 5.0]).unwrap();
    assert!(run.converged(), "{run}");
    assert_near(run.x(), [1.0, 0.0]);
}

#[test]
fn a_large_problem_goes_to_lbfgs_or_is_refused() {
    let n = GlobalizedSqp::MAX_VARIABLES + 1;
    let f = Function::trace(n, |x| sum(x.iter().map(|&x| x.exp() - x)));
    let run = solve(&Problem::new(&f), Vector::ones(n)).unwrap();
    assert!(run.converged() && run.method().starts_with("L-BFGS"), "{run}");

    let constrained = Problem::new(&f).with_inequality(&f).unwrap();
    assert!(matches!(solve(&constrained, Vector::ones(n)), Err(Error::Unsuitable(_))));
}

#[test]
fn wrong_calls_are_errors() {
    let p = problem("min log(x) + y^2").unwrap();
    assert!(solve(&p, [1.0]).is_err());
    assert!(solve(&p, [1.0, f64::NAN]).is_err());
    assert!(matches!(solve(&p, [-1.0, 0.0]), Err(Error::Undefined(_))));
    let no_room = GlobalizedSqp::default().radius(0.0).minimize(&p, [1.0, 1.0]);
    assert!(matches!(no_room, Err(Error::Parameter { .. })));
}

#[test]
fn a_violation_that_falls_faster_than_its_model_is_no_conflict() {
    for digits in [12, 15, 18, 100] {
        let p = problem(&format!("min x^2 + y^2  s.t.  exp(x + y) = 1e{digits}")).unwrap();
        let run = solve(&p, [0.0, 0.0]).unwrap();
        let half = f64::from(digits) * std::f64::consts::LN_10 / 2.0;
        assert_ne!(run.status(), Status::Infeasible, "{run}");
        assert!(norm(run.x() - half) < 1e-6, "{run}");
    }
}
