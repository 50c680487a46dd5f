//! Lesson 2.8: quasi-Newton methods.

use optbook::unconstrained::{bfgs_update, broyden_update, dfp_update};

use crate::common::*;

fn entries(a: &Matrix) -> Vec<f64> {
    a.iter().copied().collect()
}

#[test]
fn secant_equation() -> Result<()> {
    let (h, s, y) = (Matrix::eye(2), [1.0, 0.0], [2.0, 1.0]);
    assert_eq!(bfgs_update(&h, s, y)?, array![[2.0, 1.0], [1.0, 1.5]]);
    assert_eq!(dfp_update(&h, s, y)?, array![[2.0, 1.0], [1.0, 1.75]]);
    assert!(bfgs_update(&h, s, [0.0, 1.0]).is_err());

    let mut random = fastrand::Rng::with_seed(7);
    for Convex { f, start: x, .. } in Convex::samples() {
        let s = random_vector(&mut random, x.len());
        let y = f.gradient(&x + &s) - f.gradient(&x);
        let h =
            broyden_update(&random_definite(&mut random, x.len(), 0.5, 4.0), &s, &y, random.f64())?;
        assert_close(h.dot(&s), &y, 1e-12);
        assert!(eigenvalues(&h)[0] > 0.0 && norm(f.hessian(&x).dot(&s) - y) > 1e-3);
    }
    Ok(())
}

#[test]
fn bfgs() -> Result<()> {
    let run = Bfgs::default().tolerance(1e-10).minimize(&rosenbrock(), [-1.2, 1.0])?;
    assert_close(run.x(), [1.0, 1.0], 1e-9);
    assert!(run.numbers("sy").iter().chain(&run.numbers("smallest eigenvalue")).all(|&v| v > 0.0));
    assert_eq!(run.rate().kind, Convergence::Superlinear, "{:?}", run.residuals());
    for (cosine, condition) in run.numbers("cosine").into_iter().zip(run.numbers("condition")) {
        assert!(cosine >= 1.0 / condition - 1e-12);
    }

    // cos is concave between 0.5 and the first iterate, 0.5 + sin 0.5.
    let armijo =
        Bfgs::default().step_rule(Armijo::default()).minimize(&function("cos(x)")?, 0.5)?;
    assert!(armijo.numbers("sy")[0] < 0.0 && armijo.numbers("smallest eigenvalue")[1] < 0.0);
    assert_ends(&armijo, Status::Stalled, "lost positive definiteness");
    assert!(Bfgs::default().minimize(&function("cos(x)")?, 0.5)?.converged());
    Ok(())
}

#[test]
fn broyden_class() -> Result<()> {
    for lambda in [0.0, 0.3, 1.0] {
        // The method updates the inverse. That must agree with the printed update of H itself.
        for Convex { f, start, .. } in Convex::samples() {
            let first = 3.0 * Matrix::eye(start.len());
            let run = Broyden::new(lambda).initial(&first).minimize(&f, start)?;
            assert!(run.converged(), "{run}");
            assert_close(entries(&run.steps()[0].matrices["H"]), entries(&first), 1e-14);
            for pair in run.steps().windows(2).take(5) {
                let (s, y) =
                    (&pair[1].x - &pair[0].x, f.gradient(&pair[1].x) - f.gradient(&pair[0].x));
                let expected = broyden_update(&pair[0].matrices["H"], s, y, lambda)?;
                assert_close(entries(&pair[1].matrices["H"]), entries(&expected), 1e-8);
            }
        }
        // With exact steps on a quadratic, each member ends after n steps with the true Hessian.
        let a = random_definite(&mut fastrand::Rng::with_seed(8), 4, 1.0, 10.0);
        let f = Function::quadratic(&a, Vector::ones(4))?;
        let run = Broyden::new(lambda).step_rule(ExactStep).minimize(&f, Vector::zeros(4))?;
        assert_eq!(run.iterations(), 4);
        assert_close(entries(&run.steps()[4].matrices["H"]), entries(&a), 1e-8);
    }
    Ok(())
}

#[test]
fn squared_distance() -> Result<()> {
    let disk = Set::ball([0.0, 0.0], 1.0)?;
    let f = disk.squared_distance();
    assert_close(f.gradient([3.0, 4.0]), [2.4, 3.2], 1e-14);
    assert!(f.check_gradient([3.0, 4.0]).passed());
    assert_close([0.999, 1.001].map(|x| f.hessian([x, 0.0])[[0, 0]]), [0.0, 1.0], 1e-6);
    let run = Bfgs::default().minimize(&f, [3.0, 4.0])?;
    assert!(run.converged() && disk.distance(run.x()) <= 1e-8, "{run}");
    Ok(())
}

#[test]
fn limited_memory_bfgs() -> Result<()> {
    let n = 100_000;
    let pair = |x: &[Expr]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    let f = Function::trace(n, |x| sum(x.chunks(2).map(pair)));
    let start = Vector::from_shape_fn(n, |i| if i % 2 == 0 { -1.2 } else { 1.0 });
    let run = Lbfgs::default().recording(Recording::Off).minimize(&f, &start)?;
    assert!(run.converged() && run.iterations() < 100 && norm_inf(run.x() - 1.0) < 1e-8);
    assert!(matches!(Bfgs::default().minimize(&f, &start), Err(Error::Unsuitable(_))));

    let Convex { f, start, .. } = Convex::random(9, 12);
    let steps = |m| Lbfgs::default().memory(m).minimize(&f, &start).map(|run| run.iterations());
    assert!(steps(30)? < steps(1)?);

    let kinked =
        Bfgs::default().minimize(&function("8*abs(x1^2 - x2) + (1 - x1)^2")?, [-1.2, 1.0])?;
    assert!(kinked.f() < 1e-8, "{kinked}");
    Ok(())
}

#[test]
fn the_two_loops_apply_the_updates_of_the_last_pairs() -> Result<()> {
    let Convex { f, start, .. } = Convex::random(10, 11);
    let run = Lbfgs::default().memory(3).minimize(&f, start)?;
    let pair = |x: &[Vector]| (&x[1] - &x[0], f.gradient(&x[1]) - f.gradient(&x[0]));
    let pairs: Vec<(Vector, Vector)> = run.iterates().windows(2).map(pair).collect();
    for (k, step) in run.steps().iter().enumerate().take(9).skip(1) {
        let (s, y) = &pairs[k - 1];
        let mut h = y.dot(y) / s.dot(y) * Matrix::eye(11);
        for (s, y) in &pairs[k.saturating_sub(3)..k] {
            h = bfgs_update(&h, s, y)?;
        }
        assert_close(h.dot(step.direction.as_ref().unwrap()), -f.gradient(&step.x), 1e-10);
    }
    Ok(())
}
