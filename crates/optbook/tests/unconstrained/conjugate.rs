//! Lesson 2.9: conjugate gradients and inexact Newton.

use crate::common::*;

#[test]
fn conjugate_directions() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(11);
    for n in 2..9 {
        let (a, solution) =
            (random_definite(&mut random, n, 1.0, 50.0), random_vector(&mut random, n));
        let f = Function::quadratic(&a, -a.dot(&solution))?;
        let basis = unconstrained::conjugate_basis(&a)?;
        let run = ConjugateDirections::new(&basis).minimize(&f, Vector::zeros(n))?;
        assert!(run.converged() && run.iterations() <= n);
        assert_close(run.x(), &solution, 1e-12);
        for (k, step) in run.steps().iter().enumerate() {
            assert!(basis[..k].iter().all(|d| step.vectors["gradient"].dot(d).abs() < 1e-11));
        }
        let axes =
            ConjugateDirections::new(Matrix::eye(n).rows()).minimize(&f, Vector::zeros(n))?;
        assert_ends(&axes, Status::Stalled, "not conjugate");
    }
    Ok(())
}

/// From the last unit vector, ‖x‖²/2 is already least along all the other axes.
#[test]
fn conjugate_directions_go_on_after_steps_of_length_zero() -> Result<()> {
    let axes = Matrix::eye(30);
    let f = Function::quadratic(&axes, Vector::zeros(30))?;
    let run = ConjugateDirections::new(axes.rows()).minimize(&f, axes.row(29).to_owned())?;
    assert!(run.converged() && run.iterations() == 30, "{run}");
    Ok(())
}

/// The Hessian diag(2, −2) is perfectly conditioned, but has no curvature along this gradient.
#[test]
fn a_breakdown_of_the_inner_iteration_names_its_cause() -> Result<()> {
    let run = InexactNewton::default().minimize(&function("x^2 - y^2")?, [1.0, 1.0])?;
    assert_ends(&run, Status::Stalled, "indefinite");
    Ok(())
}

#[test]
fn conjugate_gradient() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(12);
    let nonlinear = [ConjugateGradient::fletcher_reeves(), ConjugateGradient::polak_ribiere()];
    for n in [2, 3, 5, 8, 40] {
        let f = Function::quadratic(&random_definite(&mut random, n, 1.0, 20.0), Vector::zeros(n))?;
        let start = random_vector(&mut random, n);
        let run = LinearCg::default().minimize(&f, &start)?;
        assert!(run.converged() && run.iterations() <= n, "{run}");
        assert!(Guarantee::conjugate_gradient(20.0, f.value(&start))?.holds_for(run.values()));
        for method in nonlinear.clone() {
            let same = method.step_rule(ExactStep).minimize(&f, &start)?;
            assert_close(&same.values()[..=n.min(8)], &run.values()[..=n.min(8)], 1e-10);
        }
    }
    for method in nonlinear {
        assert_close(method.minimize(&rosenbrock(), [-1.2, 1.0])?.x(), [1.0, 1.0], 1e-7);
    }
    let saddle = LinearCg::default().minimize(&function("x^2 - y^2")?, [1.0, 2.0])?;
    assert_ends(&saddle, Status::Unbounded, "not positive definite");
    assert!(LinearCg::default().minimize(&rosenbrock(), [0.0, 0.0]).is_err());
    Ok(())
}

#[test]
fn inexact_newton() -> Result<()> {
    let Convex { f, mu, start, .. } = Convex::random(13, 60);
    let run = |forcing| InexactNewton::new(forcing).tolerance(1e-12).minimize(&f, 0.1 * &start);
    let runs = [run(Forcing::Constant(0.5))?, run(Forcing::Superlinear)?, run(Forcing::Quadratic)?];
    for run in &runs {
        assert!(run.converged() && run.evaluations().hessians == 0, "{run}");
        for pair in run.steps().windows(2) {
            let (step, eta, g) = (&pair[0], pair[0].numbers["eta"], pair[0].residual);
            let left =
                f.hessian_product(&step.x, step.direction.as_ref().unwrap()) + f.gradient(&step.x);
            assert!(norm(left) <= eta * g + 1e-15);
            // By Taylor's theorem, as the Hessian has the Lipschitz constant 1 and ‖d‖ ≤ 2‖∇f‖/μ.
            assert!(pair[1].residual <= eta * g + 2.0 * (g / mu).powi(2) + 1e-13);
        }
    }
    let [constant, superlinear, quadratic] = runs.map(|run| run.rate());
    assert!(constant.factor.is_some_and(|q| q <= 0.5), "{constant}");
    assert_close(superlinear.order.unwrap(), 1.5, 0.2);
    assert_close(quadratic.order.unwrap(), 2.0, 0.2);
    Ok(())
}

#[test]
fn globalized_inexact_newton() -> Result<()> {
    let f =
        Function::trace(60, |x| sum((0..60).map(|i| (1.0 + (i + 1) as f64 * x[i] * x[i]).sqrt())));
    let start = Vector::from_elem(60, 5.0);
    assert_eq!(InexactNewton::default().minimize(&f, &start)?.status(), Status::Diverged);
    let run = GlobalizedInexactNewton::default().minimize(&f, &start)?;
    assert!(run.converged() && run.step_sizes()[0] < 1.0, "{run}");
    assert!(run.step_sizes().ends_with(&[1.0; 3]));
    assert_eq!(kinds(&run).pop().unwrap(), "newton");
    Ok(())
}
