//! Lesson 3.7: three ways in which local SQP fails, and their cures.

use optbook::prelude::*;

use crate::{assert_near, kinds};

#[test]
fn globalized_sqp() {
    a_far_start();
    an_inconsistent_linearization();
    the_maratos_effect();
}

/// Along the line, f is √(1 + t²), on which Newton's step takes t to −t³. The trust region holds
/// the step to where the model is good, and is idle near the solution.
fn a_far_start() {
    let p = problem("min sqrt(1 + x1^2) + sqrt(1 + x2^2)  s.t.  x1 = x2").unwrap();
    let local = LocalSqp::default().minimize(&p, [2.0, 2.0]).unwrap();
    assert!(!local.converged());
    assert_near(local.iterates()[1].clone(), [-8.0, -8.0]);

    let global = solve(&p, [2.0, 2.0]).unwrap();
    assert!(global.converged() && global.values().is_sorted_by(|a, b| a >= b));
    assert_near(global.x(), [0.0, 0.0]);
}

/// At (0, 1), x1² ≥ 1 linearizes to 0 ≥ 1. A restoration step only reduces the violation.
fn an_inconsistent_linearization() {
    let p = problem("min (x1 - 0.5)^2 + x2^2  s.t.  x1^2 >= 1, x1 + x2 = 2").unwrap();
    let local = LocalSqp::default().minimize(&p, [0.0, 1.0]).unwrap();
    assert!(!local.converged() && local.iterations() == 0);

    let global = solve(&p, [0.0, 1.0]).unwrap();
    assert!(global.converged() && kinds(&global)[0] == "restoration");
    assert_near(global.x(), [1.25, 0.75]);
}

/// From a point of the circle near the solution (1, 0), the full SQP step is excellent, yet raises
/// both f and the violation. Uncorrected, it is rejected; corrected, it is taken.
fn the_maratos_effect() {
    let p = problem("min 2*(x1^2 + x2^2 - 1) - x1  s.t.  x1^2 + x2^2 = 1").unwrap();
    let (start, solution) = ([0.96, 0.28], [1.0, 0.0]);
    let local = LocalSqp::default().mu([-1.5]).minimize(&p, start).unwrap();
    assert!(local.errors(solution)[1] < 0.2 * local.errors(solution)[0]);
    assert!(local.values()[1] > local.values()[0] && local.violations()[1] > 0.07);

    let corrected = GlobalizedSqp::default().minimize(&p, start).unwrap();
    let uncorrected = GlobalizedSqp::default().second_order_correction(false);
    let uncorrected = uncorrected.minimize(&p, start).unwrap();
    let rejections = |run: &Run| run.numbers("rejections").iter().sum::<f64>();
    assert!(corrected.converged() && uncorrected.converged());
    assert!(kinds(&corrected).contains(&"corrected") && rejections(&corrected) == 0.0);
    assert!(rejections(&uncorrected) > 0.0, "{:#?}", uncorrected.steps());
    assert!(corrected.iterations() < uncorrected.iterations());
    assert_near(corrected.x(), solution);
}
