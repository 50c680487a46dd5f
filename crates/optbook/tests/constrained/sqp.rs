//! Lesson 3.7: local SQP.

use crate::support::*;
use optbook::prelude::*;

#[track_caller]
fn assert_same_iterates(a: &Run, b: &Run) {
    assert!(a.iterations() == b.iterations() && a.iterations() > 2, "{a}\n{b}");
    for (a, b) in a.steps().iter().zip(b.steps()) {
        assert_near(KktPoint::from(a).stacked(), KktPoint::from(b).stacked(), 1e-12);
    }
}

#[test]
fn sqp_is_newton() -> Result<()> {
    let (p, start) = (linear_on_circle(), [-2.0, -0.5]);
    let newton = LagrangeNewton::default().mu([1.0]).minimize(&p, start)?;
    assert_same_iterates(&LocalSqp::default().mu([1.0]).minimize(&p, start)?, &newton);

    let (p, start, lambda) = (running_example(), [1.3, 1.2], [1.0, 1.0]);
    let newton = NcpNewton::new(Ncp::Min).lambda(lambda).minimize(&p, start)?;
    assert_same_iterates(&LocalSqp::default().lambda(lambda).minimize(&p, start)?, &newton);
    Ok(())
}

#[test]
fn local_sqp() -> Result<()> {
    let (p, solution) = (running_example(), KktPoint::new([1.0, 1.0], [2.0 / 3.0; 2], NONE));
    let run = LocalSqp::default().lambda([0.0, 0.0]).minimize(&p, [-1.0, 3.0])?;
    assert_status(&run, Status::Converged);
    assert_quadratic(&solution.errors(&run)?, 3.0);
    for pair in run.steps().windows(2) {
        assert_kkt(&LocalSqp::subproblem(&p, &pair[0])?, &KktPoint::from(&pair[1]), 1e-12);
    }

    // The KKT points are (−1, λ₁ = 2), (0, no multiplier) and (2, λ₂ = 4).
    let indefinite = problem("min -x^2  s.t.  -1 <= x <= 2")?;
    assert_eq!(constrained::kkt_points(&indefinite)?.len(), 3);
    for (lambda, x, status) in [
        ([2.0, 0.0], -1.0, Status::Converged),
        ([0.0, 0.0], 0.0, Status::NotAMinimum),
        ([0.0, 4.0], 2.0, Status::Converged),
    ] {
        let run = LocalSqp::default().lambda(lambda).minimize(&indefinite, [0.5])?;
        assert_near(run.x(), x, 1e-14);
        assert_status(&run, status);
    }
    Ok(())
}

#[test]
fn an_inconsistent_linearization_stalls_the_method() -> Result<()> {
    let p = problem("min x  s.t.  x^2 >= 4, 0 <= x <= 3")?;
    let run = LocalSqp::default().minimize(&p, [0.1])?;
    assert!(run.status() == Status::Stalled && run.reason().contains("linearized"), "{run}");
    Ok(())
}
