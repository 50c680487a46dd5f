//! Lesson 3.4: feasible directions.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn feasible_direction_lp() -> Result<()> {
    // At the origin, −4p₁ − 2p₂ ≤ η and −p₂ ≤ η allow η = −1 with p₂ = 1.
    let p = running_example();
    let lp = FeasibleDirections::default().delta(0.5).direction(&p, [0.0, 0.0])?;
    assert_eq!(lp.active, [0]);
    assert_near([lp.eta, lp.p[1]], [-1.0, 1.0], 1e-12);
    let nearby = &lp.x + &(0.01 * &lp.p);
    assert!(p.violation(&nearby) == 0.0 && p.f(&nearby) < p.f(&lp.x));

    // A wide δ adds p₁ + p₂ ≤ η. As ∇f + 2∇g₁ + 4∇g₂ = 0, no direction then lowers all three.
    let wide = FeasibleDirections::default().delta(2.0).direction(&p, [0.0, 0.0])?;
    assert_eq!((wide.active, wide.eta), (vec![0, 1], 0.0));
    Ok(())
}

#[test]
fn feasible_directions() -> Result<()> {
    let run = FeasibleDirections::default().minimize(&running_example(), [-1.0, 2.0])?;
    assert_status(&run, Status::Converged);
    assert_near(last(&run).stacked(), [1.0, 1.0, 2.0 / 3.0, 2.0 / 3.0], 1e-5);
    assert!(run.violations().iter().all(|&violation| violation == 0.0));
    assert_falling(&run.values(), 0.0);
    for pair in run.steps().windows(2) {
        let (eta, delta) = (pair[0].numbers["eta"], pair[0].numbers["delta"]);
        if eta < -delta {
            assert!(pair[1].f <= pair[0].f + 0.5 * pair[0].step_size.unwrap() * eta);
            assert_eq!(pair[1].numbers["delta"], delta);
        } else {
            assert!(pair[1].x == pair[0].x && pair[1].numbers["delta"] <= delta / 2.0);
        }
    }
    assert!(run.numbers("delta").last().unwrap() <= &1e-6);

    let p = problem("min x^2 + y^2 + z^2  s.t.  x + y + z = 3, x >= 2")?;
    let run = FeasibleDirections::default().minimize(&p, [5.0, -3.0, 1.0])?;
    assert_status(&run, Status::Converged);
    assert_near(run.x(), [2.0, 0.5, 0.5], 1e-5);
    assert!(run.violations().iter().all(|&violation| violation < 1e-13));
    Ok(())
}

#[test]
fn at_the_solution_the_method_halts() -> Result<()> {
    let run = FeasibleDirections::default().minimize(&running_example(), [1.0, 1.0])?;
    assert!(run.converged() && run.iterations() == 1, "{run}");
    Ok(())
}

#[test]
fn without_an_interior_eta_is_zero_at_a_point_that_is_no_solution() -> Result<()> {
    let p = problem("min (x - 1)^2 + y  s.t.  y <= 0, y >= 0")?;
    let run = FeasibleDirections::default().minimize(&p, [0.0, 0.0])?;
    assert_status(&run, Status::Stalled);
    Ok(())
}
