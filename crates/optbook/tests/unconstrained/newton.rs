//! Lesson 2.7: Newton's method for minimization.

use crate::common::*;

fn newton(text: &str, start: impl AsVector) -> Result<Run> {
    Newton::default().minimize(&function(text)?, start)
}

#[test]
fn newton_model() -> Result<()> {
    let f = rosenbrock();
    let run = Newton::default().minimize(&f, [-1.2, 1.0])?;
    assert!(run.converged());
    for x in run.iterates().windows(2) {
        let model_gradient = f.gradient(&x[0]) + f.hessian(&x[0]).dot(&(&x[1] - &x[0]));
        assert_close(model_gradient, [0.0, 0.0], 1e-10);
    }
    Ok(())
}

#[test]
fn newton_one_step() -> Result<()> {
    assert_eq!(scalars(&newton("x^2", 7.0)?), [7.0, 0.0]);
    for (text, status) in [("x^2 + x*y + y^2", Status::Converged), ("x*y", Status::NotAMinimum)] {
        let run = newton(text, [3.0, -4.0])?;
        assert_eq!((run.iterations(), run.status()), (1, status));
        assert_close(run.x(), [0.0, 0.0], 1e-14);
    }
    Ok(())
}

#[test]
fn newton_three_regimes() -> Result<()> {
    let near = newton("sqrt(x^2 + 1)", 0.5)?;
    assert_close(&scalars(&near)[..3], [0.5, -0.125, 0.125_f64.powi(3)], 1e-15);
    assert_close(Rate::of(near.errors(0.0)).order.unwrap(), 3.0, 0.01);

    // The run ends once it has seen the cycle, so a second one continues it.
    let cycle = newton("sqrt(x^2 + 1)", 1.0)?;
    assert_ends(&cycle, Status::Cycling, "every 2 steps");
    let continued = scalars(&newton("sqrt(x^2 + 1)", cycle.x())?);
    let eleven = [&scalars(&cycle), &continued[1..]].concat()[..11].to_vec();
    assert_close(eleven, (0..11).map(|k| (-1_f64).powi(k)).collect::<Vec<_>>(), 1e-9);

    for start in [1.01, 1.1, 2.0, -30.0, 1e3] {
        assert_ends(&newton("sqrt(x^2 + 1)", start)?, Status::Diverged, "run away");
    }
    Ok(())
}

#[test]
fn newton_oscillates() -> Result<()> {
    for start in [-3.0, 0.001, 1.0] {
        let run = newton("2/3*abs(x)^(3/2)", start)?;
        assert_close(&scalars(&run)[..3], [start, -start, start], 1e-14);
        assert_ends(&run, Status::Cycling, "every 2 steps");
    }
    Ok(())
}

#[test]
fn newton_inflection() -> Result<()> {
    let run = newton("x^3", 1.0)?;
    assert_close(Rate::of(run.errors(0.0)).factor.unwrap(), 0.5, 1e-12);
    assert_ends(&run, Status::NotAMinimum, "f is lower");
    Ok(())
}

#[test]
fn newton_finds_a_maximum() -> Result<()> {
    let run = newton("cos(x)", 0.5)?;
    assert_close(run.x(), 0.0, 1e-8);
    assert_ends(&run, Status::NotAMinimum, "negative curvature (-1)");
    Ok(())
}

#[test]
fn globalized_newton() -> Result<()> {
    let method = GlobalizedNewton::default();
    for start in [0.5, 1.0, 1.1, 100.0] {
        assert_close(method.minimize(&function("sqrt(x^2 + 1)")?, start)?.x(), 0.0, 1e-8);
    }
    let run = method.minimize(&function("(x^2 - 1)^2 + y^2")?, [0.1, 0.1])?;
    assert_eq!(
        (kinds(&run)[0].as_str(), kinds(&run).pop().unwrap().as_str()),
        ("gradient", "newton")
    );
    assert_close(run.x(), [1.0, 0.0], 1e-8);

    for Convex { f, mu, start, .. } in Convex::samples() {
        let run = method.minimize(&f, 10.0 * &start)?;
        assert!(run.converged() && run.step_sizes().ends_with(&[1.0, 1.0]), "{run}");
        // The Hessian has the Lipschitz constant 1, so a full step has e₊ ≤ e²/(2μ).
        for (e, t) in run.errors(0.0 * &start).windows(2).zip(run.step_sizes()) {
            assert!(t < 1.0 || e[1] <= e[0] * e[0] / (2.0 * mu) + 1e-14);
        }
    }
    Ok(())
}

#[test]
fn singular_hessian() -> Result<()> {
    let (f, start) = (function("x1^2 + x2")?, [1.0, 0.0]);
    let globalized = GlobalizedNewton::default().max_iterations(10).minimize(&f, start)?;
    let gradient =
        Descent::new(Steepest, Armijo::default()).max_iterations(10).minimize(&f, start)?;
    assert_eq!(globalized.iterates(), gradient.iterates());
    assert_eq!(kinds(&globalized), ["gradient"; 10]);
    assert_ends(&Newton::default().minimize(&f, start)?, Status::Stalled, "Hessian is singular");

    // A singular equation that has solutions still gives Newton steps.
    let run =
        GlobalizedNewton::default().minimize(&Function::trace(2, |x| x[0].powi(4)), [3.0, 5.0])?;
    assert_close(&run.iterates()[1], [2.0, 5.0], 1e-14);
    assert!(run.converged() && kinds(&run).iter().all(|kind| kind == "newton"));
    Ok(())
}
