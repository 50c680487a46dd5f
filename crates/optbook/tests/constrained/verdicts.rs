//! Every method against problems that it must refuse, or must not call solved.

use crate::support::*;
use optbook::Error;
use optbook::prelude::*;

fn methods() -> Vec<Box<dyn Method<Input = Problem>>> {
    vec![
        Box::new(QuadraticPenalty::default()),
        Box::new(AugmentedLagrangian::default()),
        Box::new(ExactPenalty::default()),
        Box::new(ExactPenalty::default().norm(PenaltyNorm::L2)),
        Box::new(ExactPenalty::default().norm(PenaltyNorm::LInf)),
        Box::new(ProjectedCg::default()),
        Box::new(ActiveSet::default()),
        Box::new(FeasibleDirections::default()),
        Box::new(ConditionalGradient::default()),
        Box::new(ConstrainedNewton::default()),
        Box::new(LagrangeNewton::default()),
        Box::new(NcpNewton::default()),
        Box::new(NcpNewton::new(Ncp::Min)),
        Box::new(LocalSqp::default()),
    ]
}

/// The runs of the methods that do not refuse the problem.
fn runs(text: &str, start: impl AsVector) -> Vec<Run> {
    let (p, start) = (problem(text).unwrap(), start.into_vector());
    let run = |method: &dyn Method<Input = Problem>| match method.run(&p, &start) {
        Ok(run) => Some(run),
        Err(Error::Unsuitable(_)) => None,
        Err(error) => panic!("{}: {error}", method.name()),
    };
    methods().iter().filter_map(|method| run(&**method)).collect()
}

#[test]
fn an_infeasible_problem_is_never_solved() {
    for text in [
        "min x^2 + y^2  s.t.  x + y = 1, x + y = 2",
        "min x^2 + y^2  s.t.  x + y <= 1, x >= 2, y >= 0",
        "min x + y  s.t.  x^2 + y^2 <= 1, x >= 2",
        "min x^2 + y^2  s.t.  x^2 + y^2 = -1",
    ] {
        let runs = runs(text, [0.5, 0.25]);
        assert!(runs.iter().all(|run| !run.converged() && run.status() != Status::NotAMinimum));
        runs[..2].iter().for_each(|penalty| assert_status(penalty, Status::Infeasible));
    }
}

#[test]
fn a_local_minimum_of_the_violation_is_not_called_infeasible() {
    // The cubic has a local minimum of 1 at x = 1, and a root near −2.1.
    for constraint in ["x^3 - 3*x + 3 = 0", "x^3 - 3*x + 3 <= 0"] {
        for run in runs(&format!("min (x - 1)^2  s.t.  {constraint}"), [1.0]) {
            assert_ne!(run.status(), Status::Infeasible, "{run}");
        }
    }
    // As in Hock and Schittkowski's problem 109, a steep sine holds x a period beyond its bound.
    let runs = runs("min x^2  s.t.  100*sin(x) = 0, -1 <= x <= 1", [6.0]);
    assert!(runs.iter().all(|run| run.status() != Status::Infeasible));
}

#[test]
fn a_badly_scaled_constraint_is_not_called_infeasible() {
    for run in runs("min x^2  s.t.  1e-9*x = 1", [0.0]) {
        assert_ne!(run.status(), Status::Infeasible, "{run}");
    }
}

#[test]
fn an_unbounded_problem_is_never_solved() {
    for text in ["min x + y^2  s.t.  y = 1", "min -x  s.t.  x >= 0, 1 <= y <= 2"] {
        for run in runs(text, [1.0, 1.0]) {
            assert!(!run.converged() && run.status() != Status::Infeasible, "{run}");
        }
    }
}

#[test]
fn a_maximum_or_saddle_is_left_or_named() {
    for (text, start) in [
        ("min x + y  s.t.  x^2 + y^2 = 2", [1.0, 1.0]),
        ("min x^2 - y^2  s.t.  -1 <= x <= 1, -1 <= y <= 1", [0.0, 0.0]),
        ("min x^2 - y^2  s.t.  x >= 0, 0 <= y <= 1", [0.0, 0.0]),
        ("min x*y  s.t.  x + y = 0", [0.0, 0.0]),
        ("min y  s.t.  x^2 + y^2 >= 1, y >= -5", [0.0, 1.0]),
    ] {
        let value = problem(text).unwrap().f(start);
        for run in runs(text, start) {
            assert!(!run.converged() || run.f() < value - 0.5, "{text}\n{run}");
        }
    }
}

#[test]
fn newtons_method_is_not_content_with_a_flat_maximum() -> Result<()> {
    for (text, start) in [
        ("min -x^4 + y^2  s.t.  y = 0", [1.0, 1.0]),
        ("min -x^3 * y^2  s.t.  0 <= x <= 2, 0 <= y <= 2", [0.5, 0.5]),
    ] {
        let run = LocalSqp::default().minimize(&problem(text)?, start)?;
        assert_status(&run, Status::NotAMinimum);
    }
    let flat_minimum = problem("min x^4 + y^2  s.t.  y = 0")?;
    assert_status(&LocalSqp::default().minimize(&flat_minimum, [1.0, 1.0])?, Status::Converged);
    Ok(())
}

#[test]
fn a_huge_multiplier_does_not_pass_for_a_kkt_point() -> Result<()> {
    let run =
        FeasibleDirections::default().minimize(&problem("min log(x)  s.t.  x >= 0")?, [1.0])?;
    assert!(!run.converged(), "{run}");
    Ok(())
}

#[test]
fn every_method_solves_an_easy_problem_that_suits_it() {
    let cases = [
        ("min (x - 1)^2 + (y - 2)^2", [1.0, 2.0], 13),
        ("min (x - 1)^2 + (y - 2)^2  s.t.  x = y", [1.5, 1.5], 13),
        ("max x + y - 0.1*(x^2 + y^2)  s.t.  -1 <= x <= 1, -1 <= y <= 2", [1.0, 2.0], 12),
    ];
    for (text, solution, suited) in cases {
        let runs = runs(text, [0.0, 0.0]);
        assert_eq!(runs.len(), suited, "{text}");
        for run in runs.iter().filter(|run| !run.method().contains("(min)")) {
            assert_status(run, Status::Converged);
            assert_near(run.x(), solution, 1e-5);
        }
    }
}

#[test]
fn refusals_name_the_cause() -> Result<()> {
    let (p, circle) = (running_example(), linear_on_circle());
    let refusal = |outcome: Result<Run>, cause: &str| match outcome {
        Err(Error::Unsuitable(reason)) => assert!(reason.contains(cause), "{reason}"),
        other => panic!("expected a refusal, not {other:?}"),
    };
    let (quartic, ray) = (problem("min x^4  s.t.  x >= 1")?, problem("min -x^2  s.t.  x >= 1")?);
    refusal(ActiveSet::default().minimize(&p, [0, 0]), "x1^2 - x2 <= 0 is not linear");
    refusal(ActiveSet::default().minimize(&quartic, [1]), "objective is not quadratic");
    refusal(ProjectedCg::default().minimize(&ray, [1]), "x >= 1 is an inequality");
    refusal(LagrangeNewton::default().minimize(&p, [0, 0]), "is an inequality");
    refusal(FeasibleDirections::default().minimize(&p, [2, 0]), "needs a feasible start");
    refusal(FeasibleDirections::default().minimize(&circle, [1, 1]), "must be linear");
    refusal(ConditionalGradient::default().minimize(&p, [0, 0]), "polytope or a single ball");
    refusal(ConditionalGradient::default().minimize(&ray, [1]), "bounded");
    refusal(ConstrainedNewton::default().minimize(&ray, [1]), "convex objective");
    Ok(())
}

#[test]
fn wrong_calls_are_errors() -> Result<()> {
    let (p, square) =
        (running_example(), problem("min x^2 + y^2  s.t.  0 <= x <= 1, 0 <= y <= 1")?);
    for method in methods() {
        for start in [array![0.0], array![0.0, f64::NAN]] {
            assert!(method.run(&square, &start).is_err(), "{}", method.name());
        }
    }
    for outcome in [
        QuadraticPenalty::default().alpha(0.0).minimize(&p, [0, 0]),
        QuadraticPenalty::default().growth(1.0).minimize(&p, [0, 0]),
        QuadraticPenalty::default().alphas([2.0, 1.0]).minimize(&p, [0, 0]),
        QuadraticPenalty::default().alphas(NONE).minimize(&p, [0, 0]),
        AugmentedLagrangian::default().lambda([1.0]).minimize(&p, [0, 0]),
        ExactPenalty::new(PenaltyNorm::L2, f64::NAN).minimize(&p, [0, 0]),
        FeasibleDirections::default().weights([1, 0, 1]).minimize(&p, [0, 0]),
        ConstrainedNewton::default().epsilon(1.0).minimize(&square, [0, 0]),
        LocalSqp::default().mu([1.0]).minimize(&p, [0, 0]),
        ConditionalGradient::default().over(&Set::simplex(3)?).minimize(p.objective(), [0, 0]),
    ] {
        assert!(outcome.is_err(), "{outcome:?}");
    }
    Ok(())
}
