//! Lesson 3.5: conditional gradient, and Newton's method over a set.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn conditional_gradient() -> Result<()> {
    // The solution (0, 0), with f* = ¼, lies inside the bottom edge. L = 2, and the diameter is 2.
    let p = problem("min x^2 + (y + 0.5)^2  s.t.  y >= 0, y <= 1 - x, y <= 1 + x")?;
    let run = ConditionalGradient::default().max_iterations(2000).minimize(&p, [0.1, 0.9])?;
    assert_status(&run, Status::IterationLimit);
    assert_falling(&run.values(), 0.0);
    let constant = 8.0 * 2.0 * 4.0;
    for step in &run.steps()[1..] {
        let (error, k) = (step.f - 0.25, step.k as f64);
        assert!(step.violation < 1e-14 && error <= -step.numbers["eta"] && error <= constant / k);
    }
    assert!(2000.0 * (run.f() - 0.25) > 0.01, "the rate is no better than 1/k: {run}");
    let targets: Vec<f64> = run.steps()[10..].iter().map(|s| s.vectors["target"][0]).collect();
    assert!(targets.windows(2).filter(|z| z[0] * z[1] < 0.0).count() > 500);
    Ok(())
}

#[test]
fn strongly_convex_region() -> Result<()> {
    // On the unit disk δ = ⅛, L = 8 and ‖∇f‖ ≥ 2. At x* = (1, 0), f* = 1.
    let (f, disk) = (function("(x - 2)^2 + 4y^2")?, Set::ball([0.0, 0.0], 1.0)?);
    let run = ConditionalGradient::default().over(&disk).minimize(&f, [-0.5, 0.8])?;
    assert_status(&run, Status::Converged);
    let (delta, epsilon, lipschitz) = (0.125, 2.0, 8.0);
    let q = f64::max(0.5, 1.0 - delta * epsilon / (4.0 * lipschitz));
    assert!(run.values().windows(2).all(|f| f[1] - 1.0 <= q * (f[0] - 1.0)));
    let c = ((run.values()[0] - 1.0) / (2.0 * delta * epsilon)).sqrt();
    assert!(run.errors([1.0, 0.0]).iter().zip(0..).all(|(&e, k)| e <= c * q.sqrt().powi(k)));
    assert!(run.iterations() < 200, "{run}");
    Ok(())
}

/// It is strongly convex and not quadratic, and on x + y ≥ 2 it is least at (1, 1).
fn curved() -> Function {
    function("sqrt(1 + x^2) + sqrt(1 + y^2) + 0.01*(x^2 + y^2)").unwrap()
}

fn sets() -> Result<[Set; 3]> {
    let rows = array![[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]];
    let (triangle, disk) =
        (Set::polytope(&rows, [-2.0, 9.0, 9.0])?, Set::ball([5, 5], 32f64.sqrt())?);
    Ok([triangle, disk, Set::new(HalfPlane)])
}

/// x + y ≥ 2.
struct HalfPlane;

impl ConvexSet for HalfPlane {
    fn dimension(&self) -> usize {
        2
    }

    fn project(&self, x: &Vector) -> Vector {
        x + (1.0 - 0.5 * x.sum()).max(0.0)
    }

    fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
        (c[0] == c[1] && c[0] >= 0.0).then(|| array![1.0, 1.0])
    }
}

#[test]
fn constrained_newton() -> Result<()> {
    for set in sets()? {
        let method = ConstrainedNewton::default().tolerance(1e-13).over(&set);
        let run = method.minimize(&curved(), [8.0, 0.5])?;
        assert_status(&run, Status::Converged);
        assert_falling(&run.values(), 1e-14);
        assert!(run.iterates().iter().all(|x| set.contains(x)));
        assert_eq!(run.step_sizes().last(), Some(&1.0));
        let errors = run.errors([1.0, 1.0]);
        assert!(
            errors.windows(2).all(|e| e[0] > 0.3 || e[1] <= 2.0 * e[0] * e[0] + 1e-13),
            "{errors:?}"
        );
    }
    let [triangle, ..] = sets()?;
    let run = ConstrainedNewton::default().over(&triangle).minimize(&curved(), [8.0, -3.0])?;
    assert!(run.converged() && run.step_sizes()[0] < 1.0, "{:?}", run.step_sizes());
    Ok(())
}

#[test]
fn constrained_newton_exact_step() -> Result<()> {
    let (f, square) = (function("exp(x) - 2x + exp(y + x) + y^2")?, Set::bounds([-5, 0], [5, 5])?);
    let method = ConstrainedNewton::default().exact_step();
    let run = method.clone().over(&square).minimize(&f, [-3.0, 2.0])?;
    assert_status(&run, Status::Converged);
    assert_near(run.x(), [0.0, 0.0], 1e-8);
    assert!(run.step_sizes()[0] < 0.9);
    assert_near(*run.step_sizes().last().unwrap(), 1.0, 1e-3);

    // Without strong convexity the rate is linear.
    let run = method.minimize(&problem("min x^4  s.t.  -1 <= x <= 1")?, [1.0])?;
    run.errors([0.0]).windows(2).for_each(|e| assert_near(e[1] / e[0], 2.0 / 3.0, 1e-12));
    Ok(())
}

#[test]
fn both_methods_agree_with_the_projection_on_random_sets() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(7);
    for _ in 0..40 {
        let n = random.usize(2..6);
        let y = uniform(random, n, 3.0);
        let f = Function::quadratic(&Matrix::eye(n), -&y)?;
        let square = Set::bounds(Vector::zeros(n), Vector::ones(n))?;
        for set in [square, Set::simplex(n)?, Set::ball(Vector::ones(n), 1.0)?] {
            let (start, solution) = (uniform(random, n, 2.0), set.project(&y));
            assert_near(
                ConstrainedNewton::default().over(&set).minimize(&f, &start)?.x(),
                &solution,
                1e-12,
            );
            let slow = ConditionalGradient::default().exact_step().max_iterations(50).over(&set);
            for step in slow.minimize(&f, &start)?.steps() {
                assert!(step.f - f.value(&solution) <= step.residual + 1e-13);
            }
        }
    }
    Ok(())
}

#[test]
fn a_run_on_a_problem_ends_with_multipliers() -> Result<()> {
    let p = problem("min x1 + x2  s.t.  x1^2 + x2^2 <= 2")?;
    assert_near(ConditionalGradient::default().minimize(&p, [0.0, 0.0])?.lambda(), 0.5, 1e-8);
    assert_near(ConstrainedNewton::default().minimize(&p, [9.0, 0.0])?.lambda(), 0.5, 1e-8);
    Ok(())
}

#[test]
fn a_maximum_inside_a_set_of_ones_own_is_no_minimum() -> Result<()> {
    let f = function("-(x - 3)^2 - (y - 3)^2")?;
    let run = ConditionalGradient::default().over(&Set::new(HalfPlane)).minimize(&f, [3.0, 3.0])?;
    assert_status(&run, Status::NotAMinimum);
    Ok(())
}
