//! Lesson 2.5: acceleration.

use crate::common::*;

#[test]
fn nesterov() -> Result<()> {
    let f = function("x^2/2")?;
    let notes = Accelerated::nesterov(0.5).minimize(&f, 1.0)?;
    let excerpt = Accelerated::convex(2.0).minimize(&f, 1.0)?;
    assert_close(&scalars(&notes)[1..4], [0.5, 0.179562, 0.020239], 1e-6);
    assert_close(&scalars(&excerpt)[1..4], [0.5, 0.25, 0.089781], 1e-6);
    assert!(!never_rises(&notes.values(), 1e-9));

    for Convex { f, lipschitz, start, .. } in Convex::samples() {
        let (gamma, distance) = (1.0 / lipschitz, norm(&start));
        let notes = Accelerated::nesterov(gamma).minimize(&f, &start)?;
        let excerpt = Accelerated::convex(lipschitz).minimize(&f, &start)?;
        assert!(notes.converged() && excerpt.converged());
        assert!(Guarantee::nesterov(gamma, distance)?.holds_for(notes.values()));
        assert!(Guarantee::accelerated_convex(lipschitz, distance)?.holds_for(excerpt.values()));
    }
    assert_eq!(Guarantee::nesterov(0.5, 3.0)?.at(1), 4.0);
    assert_eq!(Guarantee::accelerated_convex(2.0, 3.0)?.at(1), 9.0);
    Ok(())
}

#[test]
fn chambolle_dossal() -> Result<()> {
    for alpha in [3.0, 6.0] {
        let t = |k: f64| (k + alpha - 2.0) / (alpha - 1.0);
        let momentum = [1.0, 2.0, 3.0].map(|k| (t(k) - 1.0) / t(k + 1.0));
        for Convex { f, lipschitz, start, .. } in Convex::samples() {
            let run = Accelerated::chambolle_dossal(1.0 / lipschitz, alpha).minimize(&f, &start)?;
            assert_close(&run.numbers("momentum")[..3], momentum, 1e-15);
            let bound = Guarantee::chambolle_dossal(1.0 / lipschitz, alpha, norm(&start))?;
            assert!(bound.holds_for(run.values()));
            assert!((run.iterations() as f64).powi(2) * run.f() < 1e-6);
        }
    }
    Ok(())
}

/// Huber's function is x²/2 up to |x| = s, and goes on with the slope s. If k steps from 1 move by
/// sS on that slope, the choice s = 1/(2S + 1) leaves the gap s/2, which is nearly the bound.
#[test]
fn the_momentum_bounds_are_nearly_attained() -> Result<()> {
    let cases = [
        (Accelerated::nesterov(1.0), Guarantee::nesterov(1.0, 1.0)?),
        (Accelerated::chambolle_dossal(1.0, 3.0), Guarantee::chambolle_dossal(1.0, 3.0, 1.0)?),
    ];
    for (method, bound) in cases {
        for k in [1, 2, 3, 10, 100] {
            let method = method.clone().max_iterations(k);
            let s = 1.0 / (1.0 - 2.0 * method.minimize(&function("x")?, 0.0)?.x()[0]);
            let huber = function(&format!("(x^2 - ((abs(x) - {s} + abs(abs(x) - {s}))/2)^2)/2"))?;
            let run = method.minimize(&huber, 1.0)?;
            assert_close([run.f()], [s / 2.0], 1e-9);
            assert!(bound.holds_for(run.values()) && run.f() > 0.7 * bound.at(k));
        }
    }
    // t₂ = 6/5 for α = 6.
    assert_close([Guarantee::chambolle_dossal(0.5, 6.0, 3.0)?.at(1)], [6.25], 1e-12);
    Ok(())
}

#[test]
fn accelerated_flow() -> Result<()> {
    // For α = 4 and f = x²/2, the equation has the solution (sin t − t cos t)/t³.
    let x = |t: f64| (t.sin() - t * t.cos()) / t.powi(3);
    let flow = Flow::accelerated(4.0).start_time(1.0).velocity(1_f64.sin() - 3.0 * x(1.0));
    assert_close(flow.follow(&function("x^2/2")?, x(1.0), 10.0)?.x(), x(10.0), 1e-9);

    for Convex { f, start, .. } in Convex::samples() {
        for alpha in [3.0, 5.0] {
            let path = Flow::accelerated(alpha).follow(&f, &start, 10.0)?;
            assert!(never_rises(&path.energies(0.0 * &start, 0.0)?, 1e-8));
        }
        let path = Flow::accelerated(3.0).follow(&f, &start, 1.0)?;
        let run =
            Accelerated::chambolle_dossal(1e-6, 3.0).max_iterations(1000).minimize(&f, &start)?;
        assert_close(run.x(), path.x(), 0.03);
    }
    Ok(())
}

#[test]
fn unknown_lipschitz_constant() -> Result<()> {
    let (f, start) = (function("x^2/2 + 8y^2/2")?, [1.0, 1.0]);
    let status = |guess| Accelerated::convex(guess).minimize(&f, start).map(|run| run.status());
    assert_eq!([status(4.0)?, status(5.8)?], [Status::Diverged; 2]);
    assert_eq!(status(6.2)?, Status::Converged);

    for Convex { f, lipschitz, start, .. } in Convex::samples() {
        let run = Accelerated::convex(0.01).backtracking().minimize(&f, &start)?;
        assert!(run.converged(), "{run}");
        assert!(run.numbers("lipschitz").iter().all(|&found| found <= 2.0 * lipschitz));
        assert!(
            Guarantee::accelerated_convex(2.0 * lipschitz, norm(&start))?.holds_for(run.values())
        );
    }
    Ok(())
}

#[test]
fn strongly_convex_acceleration() -> Result<()> {
    let (f, start) = (function("x^2/2 + 100y^2/2")?, [1.0, 1.0]);
    let bound = Guarantee::accelerated_strongly_convex(100.0, 1.0, norm(start))?;
    let plain = Accelerated::convex(100.0).minimize(&f, start)?;
    let tuned = Accelerated::strongly_convex(100.0, 1.0).minimize(&f, start)?;
    let restarted = Accelerated::convex(100.0).adaptive_restart().minimize(&f, start)?;
    assert!(!bound.holds_for(plain.values()) && bound.holds_for(tuned.values()));
    assert!(restarted.iterations() < 2 * tuned.iterations());
    assert!(plain.iterations() > 3 * tuned.iterations());

    for Convex { f, mu, lipschitz, start } in Convex::samples() {
        let run = Accelerated::strongly_convex(lipschitz, mu).minimize(&f, &start)?;
        let bound = Guarantee::accelerated_strongly_convex(lipschitz, mu, norm(&start))?;
        assert!(bound.holds_for(run.values()));
    }
    Ok(())
}
