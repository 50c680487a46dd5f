//! Lesson 2.4: convex problems and the gradient flow.

use crate::common::*;

fn constant(gamma: f64) -> Descent {
    Descent::new(Steepest, ConstantStep(gamma))
}

#[test]
fn descent_lemma() {
    let mut random = fastrand::Rng::with_seed(4);
    for Convex { f, lipschitz, start: x, .. } in Convex::samples() {
        let y = 3.0 * random_vector(&mut random, x.len());
        let (step, change) = (&y - &x, f.gradient(&y) - f.gradient(&x));
        let above_tangent = f.value(&y) - f.value(&x) - f.gradient(&x).dot(&step);
        assert!((0.0..=lipschitz / 2.0 * step.dot(&step)).contains(&above_tangent));
        assert!(change.dot(&change) <= lipschitz * change.dot(&step));
    }
}

#[test]
fn gradient_flow() -> Result<()> {
    let f = function("x^2/2 + 2y^2")?;
    let path = Flow::gradient().follow(&f, [1.0, 1.0], 2.0)?;
    assert!(path.failure().is_none() && path.times().len() == 501);
    for (t, x) in path.times().into_iter().zip(path.points()) {
        assert_close(x, [(-t).exp(), (-4.0 * t).exp()], 1e-8);
    }
    // Euler's scheme has order 1: half the step, half the error.
    let error = |steps: usize| -> Result<f64> {
        let euler = constant(2.0 / steps as f64).max_iterations(steps);
        Ok(norm(euler.minimize(&f, [1.0, 1.0])?.x() - path.x()))
    };
    assert_close(error(200)? / error(400)?, 2.0, 0.01);

    for Convex { f, start, .. } in Convex::samples() {
        let path = Flow::gradient().follow(&f, &start, 60.0)?;
        let energies = path.energies(0.0 * &start, 0.0)?;
        assert_close(energies[0], start.dot(&start) / 2.0, 1e-12);
        assert!(never_rises(&energies, 1e-10) && 60.0 * f.value(path.x()) < 1e-8);
    }
    Ok(())
}

#[test]
fn a_stiff_flow_is_followed_to_its_end() -> Result<()> {
    let path = Flow::gradient().follow(&function("x^2/2 + 500000y^2")?, [1.0, 1.0], 3.0)?;
    assert_close(path.x(), [(-3_f64).exp(), 0.0], 1e-7);
    Ok(())
}

#[test]
fn a_flow_that_breaks_down_keeps_its_beginning() -> Result<()> {
    // x = 1/(1 − t) ends at t = 1, and x = √(1 − 2t) at t = ½.
    for (text, last) in [("-x^3/3", 1.0), ("log(x)", 0.5)] {
        let path = Flow::gradient().follow(&function(text)?, 1.0, 2.0)?;
        assert!(path.failure().is_some(), "{path}");
        assert_close(path.times().pop().unwrap(), last, 0.005);
        assert_eq!(
            serde_json::from_str::<Trajectory>(&serde_json::to_string(&path).unwrap()).unwrap(),
            path
        );
    }
    Ok(())
}

#[test]
fn constant_step() -> Result<()> {
    for Convex { f, lipschitz, start, .. } in Convex::samples() {
        let run = constant(1.0 / lipschitz).minimize(&f, &start)?;
        assert!(Guarantee::gradient(1.0 / lipschitz, norm(&start))?.holds_for(run.values()));
        assert!(constant(1.95 / lipschitz).minimize(&f, &start)?.converged());
    }
    assert_eq!(Guarantee::gradient(0.25, 3.0)?.at(6), 3.0);
    let f = function("4x^2/2")?;
    assert_ends(&constant(0.5).minimize(&f, 1.0)?, Status::Cycling, "every 2 steps");
    assert_ends(&constant(0.55).minimize(&f, 1.0)?, Status::Diverged, "run away");
    Ok(())
}

#[test]
fn linear_system_by_gradient() -> Result<()> {
    let a = array![[2.0, 1.0], [1.0, 3.0], [0.0, 1.0]];
    let f = unconstrained::least_squares(&a, a.dot(&array![1.0, -2.0]))?;
    let lipschitz = 2.0 * Norm::Two.of_matrix(&a).powi(2);
    assert_close(lipschitz, 16.0 + 2.0 * 34_f64.sqrt(), 1e-12);
    assert_close(constant(1.0 / lipschitz).minimize(&f, [0.0, 0.0])?.x(), [1.0, -2.0], 1e-8);
    Ok(())
}

#[test]
fn strongly_convex_contraction() -> Result<()> {
    for Convex { f, mu, lipschitz, start } in Convex::samples() {
        // The Lecture notes' modulus is half of ours.
        let (their_mu, gamma) = (mu / 2.0, mu / lipschitz.powi(2));
        let c = 1.0 - 4.0 * gamma * their_mu + (gamma * lipschitz).powi(2);
        let errors = constant(gamma).max_iterations(200).minimize(&f, &start)?.errors(0.0 * &start);
        assert!(errors.windows(2).all(|e| e[1] <= c.sqrt() * e[0]));
        let bound = Guarantee::contraction(gamma, lipschitz, mu, errors[0])?;
        assert_close(bound.at(2), c * errors[0], 1e-12);
        assert!(bound.holds_for(errors));
    }
    Ok(())
}
