//! Lesson 3.3: quadratic programming.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn projection_operator() -> Result<()> {
    let a = array![[1.0, 1.0, 0.0], [0.0, 1.0, 1.0]];
    let projector = Projector::new(&a)?;
    let (p, inverse) = (projector.matrix(), array![[2.0, -1.0], [-1.0, 2.0]] / 3.0);
    let vanishes = |matrix: Matrix| matrix.iter().all(|entry| entry.abs() < 1e-15);
    assert!(vanishes(&p - a.t().dot(&inverse).dot(&a)));
    assert!(vanishes(p.dot(&p) - &p) && vanishes(&p - &p.t()));
    assert!(vanishes(a.dot(&projector.complement())));
    assert_near(projector.multipliers([3.0, 0.0, 0.0]), [-2.0, 1.0], 1e-14);
    assert_eq!(Projector::new(&array![[1.0, 2.0], [2.0, 4.0]])?.rank(), 1);
    Ok(())
}

#[test]
fn projected_cg() -> Result<()> {
    let p = problem("min x1^2 + 2x2^2 + 3x3^2  s.t.  x1 + x2 + x3 = 11")?;
    let run = ProjectedCg::default().minimize(&p, [11.0, 0.0, 0.0])?;
    assert_status(&run, Status::Converged);
    assert_eq!(run.iterations(), 2);
    assert_near(last(&run).stacked(), [6.0, 3.0, 2.0, -12.0], 1e-12);
    assert!(run.violations().iter().all(|&violation| violation < 1e-13));

    let from_outside = ProjectedCg::default().minimize(&p, [1.0, 0.0, -5.0])?;
    assert_eq!(from_outside.steps()[0].kind.as_deref(), Some("start"));
    assert_near(from_outside.x(), [6.0, 3.0, 2.0], 1e-12);
    Ok(())
}

#[test]
fn active_set() -> Result<()> {
    let p = problem(
        "min (x1 - 1)^2 + (x2 - 2.5)^2
         s.t.  -x1 + 2x2 <= 2, x1 + 2x2 <= 6, x1 - 2x2 <= 2, x1 >= 0, x2 >= 0",
    )?;
    let run = ActiveSet::default().minimize(&p, [2.0, 0.0])?;
    assert_status(&run, Status::Converged);
    let path = [[2.0, 0.0], [1.0, 0.0], [1.0, 1.5], [1.4, 1.7]];
    assert_eq!(run.iterations(), 3);
    run.iterates().iter().zip(path).for_each(|(x, expected)| assert_near(x, expected, 1e-13));
    let faces: Vec<Vec<f64>> = run.steps().iter().map(|s| s.vectors["active"].to_vec()).collect();
    assert_eq!(faces, [vec![2.0, 4.0], vec![4.0], vec![0.0], vec![0.0]]);
    let kinds: Vec<_> = run.steps().iter().filter_map(|step| step.kind.as_deref()).collect();
    assert_eq!(kinds, ["drop", "drop and add", "move"]);
    assert_near(run.lambda(), [0.8, 0.0, 0.0, 0.0, 0.0], 1e-13);
    Ok(())
}

#[test]
fn active_set_example() -> Result<()> {
    let p = problem("min x1^2 + x2^2 + 2x1 + 2x2  s.t.  2x1 + x2 <= 2, x1 - x2 = 1")?;
    let run = ActiveSet::default().minimize(&p, [1.0, 0.0])?;
    let first = &run.steps()[0];
    assert_near([first.lambda[0], first.mu[0]], [-2.0, 0.0], 1e-14);
    assert_eq!(first.vectors["dropped"], array![0.0]);
    assert_near(first.direction.as_ref().unwrap(), [-3.0, -3.0], 1e-14);
    assert_near(run.step_sizes(), [0.5], 1e-15);
    assert_near(last(&run).stacked(), [-0.5, -1.5, 0.0, -1.0], 1e-14);
    assert_near(run.f(), -1.5, 1e-14);
    // The printed start (0, 0) is infeasible.
    assert_near(ActiveSet::default().minimize(&p, [0.0, 0.0])?.x(), [-0.5, -1.5], 1e-14);
    Ok(())
}

/// The simplex method with the largest-coefficient rule cycles on Beale's linear program.
#[test]
fn the_active_set_method_does_not_cycle() -> Result<()> {
    let p = problem(
        "min -0.75x1 + 150x2 - 0.02x3 + 6x4
         s.t.  0.25x1 - 60x2 - 0.04x3 + 9x4 <= 0, 0.5x1 - 90x2 - 0.02x3 + 3x4 <= 0, x3 <= 1,
               x1 >= 0, x2 >= 0, x3 >= 0, x4 >= 0",
    )?;
    let run = ActiveSet::default().minimize(&p, [0.0; 4])?;
    assert_status(&run, Status::Converged);
    assert_near(run.x(), [0.04, 0.0, 1.0, 0.0], 1e-12);
    Ok(())
}
