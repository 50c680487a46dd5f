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

fn solved_from_ones(text: &str) -> Run {
    let problem = problem(text).unwrap();
    solve(&problem, Vector::ones(problem.dimension())).unwrap()
}

/// Each problem has a minimum, whose value is below −10³⁰⁸.
#[test]
fn a_minimum_too_deep_to_compute_is_not_called_unbounded() {
    for text in [
        "min -exp(x)  s.t.  x <= 1000",
        "max exp(x)  s.t.  x^2 <= 1e6",
        "min -exp(x) + (y - 3)^2  s.t.  x <= 1000",
        "min -exp(x + y)  s.t.  x + 2*y <= 900, y >= 0",
        "min -exp(x^2 + y^2)  s.t.  x^2 + y^2 <= 900",
        "min -exp(x)  s.t.  x^2 + y^2 = 1e6",
        "min -x^50  s.t.  1 <= x <= 1e9",
        "min -exp(1/x)  s.t.  x >= 0.001",
        "min -exp(1/x)  s.t.  x >= 1e-7",
        "min -exp(x) + abs(y - 1)  s.t.  x <= 1000",
        "min -exp(x) + sqrt(y)  s.t.  x <= 1000, y >= 0",
        "min -exp(x) + exp(2*x - 800)  s.t.  x <= 2000",
    ] {
        let run = solved_from_ones(text);
        assert_eq!(run.status(), Status::Stalled, "{text}: {run}");
        assert!(run.reason().contains("too large to compute"), "{text}: {run}");
    }
}

/// The problem is unbounded, but f overflows at x ≈ 710, long before the iterates run away.
#[test]
fn a_stall_at_overflow_leaves_boundedness_open() {
    let run = solved("min -exp(x)  s.t.  y = x^2", [1.0, 1.0]);
    assert!(run.status() == Status::Unbounded || run.reason().contains("may or may not"), "{run}");
}

#[test]
fn a_constraint_that_does_not_end_the_fall_leaves_a_problem_unbounded() {
    for text in [
        "min -exp(x)  s.t.  x >= 0",
        "min -exp(x + y)  s.t.  y <= 1000",
        "min -x*exp(y)  s.t.  0 <= x <= 2",
        "min -x*y  s.t.  0 <= x <= 2",
        "min -exp(x) + y  s.t.  x <= 1000",
        "min -exp(x) - y^2  s.t.  x <= 1000",
        "min -exp(x) - log(y)  s.t.  x <= 1000, y >= 1",
        "min -exp(1/x)  s.t.  x >= 0",
    ] {
        let run = solved_from_ones(text);
        assert_eq!(run.status(), Status::Unbounded, "{text}: {run}");
    }
}

/// Each objective tends to −∞ as u falls to 0, at the edge of the feasible set.
#[test]
fn a_pole_on_an_edge_is_never_a_minimum() {
    let edges =
        ["4 - x^2 - y^2", "7 - x^2 - 3*y^2", "3.3 - 0.7*x - y", "5 - exp(x) - y^4", "x - 0.1"];
    let poles = ["-1/(u)", "-1/(u)^2", "-1/(u)^3", "-1/sqrt(u)", "log(u)", "x - (u)^(-1.5)"];
    for u in edges {
        for pole in poles {
            let text = format!("min {} + 0*y  s.t.  {u} >= 0", pole.replace('u', u));
            for start in [[1.0, 1.0], [0.3, -0.9], [1.1, 0.2]] {
                let run = solved(&text, start);
                assert!(!run.converged(), "{text} from {start:?}: {run}");
                assert!(
                    !run.reason().contains("meets the constraints"),
                    "{text} from {start:?}: {run}"
                );
            }
        }
    }
}

#[test]
fn the_edge_of_a_domain_is_no_pole() {
    let run = solved("min (x - 1)^y + y  s.t.  x >= 1, 2 <= y <= 3", [2.0, 2.5]);
    assert!(run.converged(), "{run}");
    assert_near(run.x(), [1.0, 2.0]);
}
