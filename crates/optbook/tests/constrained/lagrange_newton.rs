//! Lesson 3.6: Lagrange-Newton.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn lagrange_newton() -> Result<()> {
    let p = linear_on_circle();
    let run = LagrangeNewton::default().mu([1.0]).minimize(&p, [-2.0, -0.5])?;
    assert_status(&run, Status::Converged);
    assert_quadratic(&KktPoint::new([-1.0, -1.0], NONE, [0.5]).errors(&run)?, 3.0);

    let maximum = LagrangeNewton::default().mu([-1.0]).minimize(&p, [2.0, 0.5])?;
    assert_status(&maximum, Status::NotAMinimum);
    assert_near(last(&maximum).stacked(), [1.0, 1.0, -0.5], 1e-8);

    let flat = LagrangeNewton::default().mu([0.0]).minimize(&p, [-2.0, -0.5])?;
    assert!(flat.status() == Status::Stalled && flat.reason().contains("∇²L is singular"));

    let twice = problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2, 3x1^2 + 3x2^2 = 6")?;
    let run = LagrangeNewton::default().minimize(&twice, [-2.0, -0.5])?;
    assert!(run.status() == Status::Stalled && run.reason().contains("LICQ fails"), "{run}");
    Ok(())
}

#[test]
fn ncp_functions() {
    let grid = || (-4..=4).map(|i| f64::from(i) / 2.0);
    for ncp in [Ncp::Min, Ncp::FischerBurmeister] {
        for (a, b) in grid().flat_map(|a| grid().map(move |b| (a, b))) {
            assert_eq!(ncp.value(a, b) == 0.0, a >= 0.0 && b >= 0.0 && a * b == 0.0);
            assert_near(ncp.function().value([a, b]), ncp.value(a, b), 1e-14);
            assert_eq!(ncp.function().is_smooth_at([a, b]), ncp.is_smooth_at(a, b));
            if ncp.is_smooth_at(a, b) {
                assert_near(ncp.function().gradient([a, b]), ncp.gradient(a, b), 1e-14);
            }
        }
    }
    assert!(!Ncp::Min.is_smooth_at(1.0, 1.0) && Ncp::FischerBurmeister.is_smooth_at(1.0, 1.0));
    assert_near(Ncp::FischerBurmeister.value(1e20, -1.0), 1.0, 1e-15);
}

#[test]
fn ncp_newton() -> Result<()> {
    let (p, solution) = (running_example(), KktPoint::new([1.0, 1.0], [2.0 / 3.0; 2], NONE));
    for ncp in [Ncp::Min, Ncp::FischerBurmeister] {
        let run = NcpNewton::new(ncp).lambda([1.0, 1.0]).minimize(&p, [2.0, 2.0])?;
        assert_status(&run, Status::Converged);
        assert_quadratic(&solution.errors(&run)?, 3.0);
        assert!(run.numbers("kink distance").last().unwrap() > &0.4);
        assert_near(ncp.system(&p).value(solution.stacked()), [0.0; 4], 1e-15);

        // Without strict complementarity the solution lies on a kink.
        let weak = problem("min x^2  s.t.  x >= 0")?;
        let run = NcpNewton::new(ncp).lambda([1.0]).minimize(&weak, [2.0])?;
        assert!(run.numbers("kink distance").last().unwrap() < &1e-7, "{run}");
    }
    Ok(())
}

#[test]
fn the_jacobian_of_phi_is_its_derivative() -> Result<()> {
    let p = problem("min exp(x)*y  s.t.  x^2 <= y, x*y >= -1, sin(x) + y^2 = 1")?;
    let random = &mut fastrand::Rng::with_seed(8);
    for system in [Ncp::Min.system(&p), Ncp::FischerBurmeister.system(&p)] {
        for _ in 0..30 {
            let (z, d) = (uniform(random, 5, 2.0), uniform(random, 5, 1e-6));
            let change = system.value(&z + &d) - system.value(&z - &d);
            assert_near(change / 2.0, system.jacobian(&z).dot(&d), 1e-13);
        }
    }
    Ok(())
}
