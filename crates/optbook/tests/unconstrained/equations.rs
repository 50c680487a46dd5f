//! Lesson 2.6: Newton's method for equations.

use crate::common::*;

fn newton(text: &str, start: impl AsVector) -> Result<Run> {
    NewtonForEquations::default().tolerance(1e-13).solve(&equations(text)?, start)
}

#[test]
fn newton_equations() -> Result<()> {
    let heron = newton("x^2 = 2", 1.0)?;
    assert_close(&scalars(&heron)[..4], [1.0, 1.5, 17.0 / 12.0, 577.0 / 408.0], 1e-15);
    let system = newton("x^2 + y^2 = 2, y = x^3", [2.0, 3.0])?;
    assert_close(system.x(), [1.0, 1.0], 1e-13);
    for run in [heron, system] {
        assert!(run.converged());
        assert_close(run.rate().order.unwrap(), 2.0, 0.15);
    }
    Ok(())
}

#[test]
fn newton_cube_root() -> Result<()> {
    let run = newton("cbrt(x) = 0", 0.1)?;
    assert_close(&scalars(&run)[..5], [0.1, -0.2, 0.4, -0.8, 1.6], 1e-14);
    assert_ends(&run, Status::Diverged, "run away");
    Ok(())
}

#[test]
fn newton_cycle() -> Result<()> {
    let run = newton("x^3 - 2x + 2 = 0", 0.0)?;
    assert_eq!(scalars(&run)[..4], [0.0, 1.0, 0.0, 1.0]);
    assert_ends(&run, Status::Cycling, "every 2 steps");
    assert_close(newton("x^3 - 2x + 2 = 0", -2.0)?.x(), -1.769292354, 1e-9);
    Ok(())
}

#[test]
fn newton_order_four_thirds() -> Result<()> {
    let run = newton("x + x^(4/3) = 0", 0.5)?;
    assert_close(&scalars(&run)[1..4], [0.0642693, 0.00559374, 0.000267643], 1e-7);
    assert_close(run.rate().order.unwrap(), 4.0 / 3.0, 0.01);
    Ok(())
}

#[test]
fn failures_are_named() -> Result<()> {
    assert_ends(&newton("x^2 + 1 = 0", 0.0)?, Status::Stalled, "Jacobian is singular");
    assert_ends(&newton("log(x) = 0", 5.0)?, Status::Diverged, "left the domain");
    assert_ends(&newton("atan(x) = 0", 2.0)?, Status::Diverged, "run away");
    assert_ends(&newton("x*exp(-x) = 0", 2.0)?, Status::Diverged, "flattens out");
    assert!(newton("(x - 5)^8 = 0", 4.0)?.converged());
    assert!(matches!(newton("x + y = 1", [0.0, 0.0]), Err(Error::Unsuitable(_))));
    Ok(())
}
