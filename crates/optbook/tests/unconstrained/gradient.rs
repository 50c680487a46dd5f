//! Lesson 2.3: the gradient method.

use crate::common::*;

#[test]
fn gradient_armijo() -> Result<()> {
    let method = Descent::new(Steepest, Armijo::default()).max_iterations(50_000);
    let run = method.minimize(&rosenbrock(), [-1.2, 1.0])?;
    assert!(run.converged() && run.iterations() > 1000, "{run}");
    assert_close(run.x(), [1.0, 1.0], 1e-7);
    assert!(never_rises(&run.values(), 0.0));
    assert_eq!(run.rate().kind, Convergence::Linear);
    Ok(())
}

#[test]
fn zigzag() -> Result<()> {
    for kappa in [2.0, 10.0, 100.0] {
        // From this start each step multiplies the error by exactly (κ − 1)/(κ + 1).
        let f = Function::quadratic(&array![[1.0, 0.0], [0.0, kappa]], [0.0, 0.0])?;
        let run = Descent::new(Steepest, ExactStep).minimize(&f, [kappa, 1.0])?;
        let directions: Vec<&Vector> =
            run.steps().iter().flat_map(|step| &step.direction).collect();
        assert!(directions.windows(2).all(|d| d[0].dot(d[1]).abs() < 1e-12 * d[0].dot(d[0])));
        assert_close(run.rate().factor.unwrap(), (kappa - 1.0) / (kappa + 1.0), 1e-9);
    }
    Ok(())
}

#[test]
fn exact_steps_meet_the_bound_of_kantorovich() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(3);
    for n in 2..10 {
        let f = Function::quadratic(&random_definite(&mut random, n, 1.0, 30.0), Vector::zeros(n))?;
        let run = Descent::new(Steepest, ExactStep).minimize(&f, random_vector(&mut random, n))?;
        assert!(Guarantee::exact_steps(30.0, run.values()[0])?.holds_for(run.values()));
        assert!(!Guarantee::exact_steps(1.01, run.values()[0])?.holds_for(run.values()));
    }
    Ok(())
}
