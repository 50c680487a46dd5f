//! Lesson 2.1: descent methods.

use crate::common::*;

#[test]
fn descent_directions() -> Result<()> {
    let (f, x) = (function("x^2 + 4y^2")?, [2.0, 1.0]);
    for angle in (0..36).map(|i| f64::from(i) * 10_f64.to_radians()) {
        let d = [angle.cos(), angle.sin()];
        let step = Armijo::default().search(&f, x, d)?.step();
        assert_eq!(step.is_some(), 4.0 * d[0] + 8.0 * d[1] < 0.0);
    }
    let b = array![[2.0, 1.0], [1.0, 1.0]];
    assert_eq!(Preconditioned::new(&b).direction(&Position::new(&f, x)?), array![-16.0, -12.0]);
    assert!(Descent::new(Preconditioned::new(&b), Armijo::default()).minimize(&f, x)?.converged());
    Ok(())
}

#[test]
fn rules_may_be_structs_or_closures() -> Result<()> {
    struct BarzilaiBorwein;
    impl DirectionRule for BarzilaiBorwein {
        fn direction(&self, at: &Position) -> Vector {
            let Some(last) = at.previous() else { return -0.1 * at.gradient() };
            let (s, y) = (at.x() - last.x, at.gradient() - last.gradient);
            assert_close(&s, last.step_size * last.direction, 1e-15);
            -s.dot(&s) / s.dot(&y) * at.gradient()
        }
    }
    // In one variable this is the secant method, which solves a quadratic in its second step.
    let run = Descent::new(BarzilaiBorwein, |_: &mut Ray| 1.0).minimize(&function("x^2")?, 1.0)?;
    assert_close(scalars(&run), [1.0, 0.8, 0.0], 1e-15);
    assert_eq!(run.method(), "BarzilaiBorwein (custom step)");
    Ok(())
}

#[test]
fn descent_at_a_maximum() -> Result<()> {
    let f = function("-x^2")?;
    for d in [-1.0, 0.3] {
        let search = ConstantStep(0.01).search(&f, 0.0, d)?;
        assert!(search.at_zero() == (0.0, 0.0) && search.value(0.01) < 0.0);
    }
    let run = Descent::new(Steepest, Armijo::default()).minimize(&f, 0.0)?;
    assert_ends(&run, Status::NotAMinimum, "negative curvature (-2)");
    Ok(())
}

#[test]
fn steps_too_short() -> Result<()> {
    let steps = StepSequence::new(|k| 0.5_f64.powi(k + 2));
    let run = Descent::new(|_: &Position| [-1.0], steps).minimize(&function("x^2")?, 1.0)?;
    assert_eq!(scalars(&run)[..4], [1.0, 0.75, 0.625, 0.5625]);
    assert_close(run.x(), 0.5, 1e-14);
    assert_ends(&run, Status::Stalled, "‖∇f‖ = 1");
    assert_eq!(run.rate().kind, Convergence::NotConverging);
    Ok(())
}

#[test]
fn decrease_is_not_enough() -> Result<()> {
    let steps = StepSequence::new(|k| 1.0 / f64::from((k + 1) * (k + 2)));
    let method = Descent::new(|_: &Position| [1.0], steps).max_iterations(99);
    let run = method.minimize(&function("(x - 1)^2 - 1")?, -1.0)?;
    let expected: Vec<f64> = (1..=100).map(f64::from).map(|k| (2.0 * k + 1.0) / (k * k)).collect();
    assert_close(run.values(), expected, 1e-14);
    assert_eq!(run.status(), Status::IterationLimit);
    Ok(())
}

#[test]
fn angle_condition() -> Result<()> {
    for (seed, Convex { f, lipschitz, start, .. }) in (0..).zip(Convex::samples()) {
        let b = random_definite(&mut fastrand::Rng::with_seed(seed), start.len(), 0.5, 2.0);
        let rule = WolfePowell::default().sigma(0.25).rho(0.5);
        let run =
            Descent::new(Preconditioned::new(&b), rule).tolerance(1e-5).minimize(&f, start)?;
        assert!(run.converged(), "{run}");
        assert_eq!(run.numbers("cosine").len(), run.iterations());
        assert!(run.numbers("cosine").iter().all(|cosine| (0.25..=1.0 + 1e-12).contains(cosine)));
        assert!(run.numbers("efficiency").iter().all(|&theta| theta >= 0.25 * 0.5 / lipschitz));
    }
    Ok(())
}
