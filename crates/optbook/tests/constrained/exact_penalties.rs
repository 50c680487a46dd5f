//! Lesson 3.2: exact penalties.

use crate::support::*;
use optbook::prelude::*;

const NORMS: [PenaltyNorm; 3] = [PenaltyNorm::L1, PenaltyNorm::L2, PenaltyNorm::LInf];

#[test]
fn smooth_penalty_is_not_exact() -> Result<()> {
    let p = problem("min x^2  s.t.  x = 1")?;
    for alpha in [3.0, 1e3, 1e6] {
        assert_eq!(constrained::quadratic_penalty(&p, alpha)?.gradient([1.0]), array![2.0]);
        let exact = constrained::exact_penalty(&p, PenaltyNorm::L1, alpha)?;
        assert!(!exact.is_smooth_at([1.0]));
        assert!(exact.gradient([1.0 - 1e-9])[0] < 0.0 && exact.gradient([1.0 + 1e-9])[0] > 0.0);
    }
    let level =
        QuadraticPenalty::default().minimize(&problem("min (x - 1)^2  s.t.  x = 1")?, [5.0])?;
    assert!(level.converged() && level.iterations() == 0);
    Ok(())
}

#[test]
fn exact_penalty_threshold() -> Result<()> {
    let p = problem("min x^2  s.t.  x = 1")?;
    assert_eq!(PenaltyNorm::L1.threshold(NONE, [-2.0]), 2.0);
    for alpha in [0.1, 1.0, 1.99, 2.0, 2.01, 5.0, 1e4] {
        let run =
            ExactPenalty::new(PenaltyNorm::L1, alpha).tolerance(1e-11).minimize(&p, [-3.0])?;
        assert_near(run.x(), f64::min(alpha / 2.0, 1.0), 1e-10);
        assert_status(&run, if alpha < 2.0 { Status::Stalled } else { Status::Converged });
        assert_eq!(run.reason().contains("not exact"), alpha < 2.0, "{run}");
    }
    Ok(())
}

#[test]
fn exact_penalty_norms() -> Result<()> {
    let thresholds = [2.0 / 3.0, 2.0 * 2f64.sqrt() / 3.0, 4.0 / 3.0];
    for (norm, threshold) in NORMS.into_iter().zip(thresholds) {
        assert_near(norm.threshold([2.0 / 3.0; 2], NONE), threshold, 1e-15);
        let run = |alpha| {
            ExactPenalty::new(norm, alpha).tolerance(1e-11).minimize(&running_example(), [0.0, 0.0])
        };
        assert_near(run(1.001 * threshold)?.x(), [1.0, 1.0], 1e-10);
        assert!(run(0.999 * threshold)?.violation() > 1e-4);
    }

    let p = problem("min x  s.t.  x^2 <= 0")?;
    for alpha in [0.5, 1.0, 10.0, 1000.0] {
        let run = ExactPenalty::new(PenaltyNorm::L1, alpha).minimize(&p, [1.0])?;
        assert_near(run.x(), -0.5 / alpha, 1e-10);
        assert_status(&run, Status::Stalled);
    }
    Ok(())
}

/// P_q is convex here, so no nearby point may lie below its minimizer.
#[test]
fn the_minimizer_of_a_convex_exact_penalty_is_found() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let n = random.usize(1..5);
        let mut p = Problem::new(&Function::quadratic(&Matrix::eye(n), whole(random, n, 4))?);
        for _ in 0..random.usize(1..5) {
            p = p.with_inequality(&affine(&whole(random, n, 2), whole(random, 1, 2)[0]))?;
        }
        p = p.with_equality(&affine(&whole(random, n, 2), 1.0))?;
        p = p.with_inequality(&Function::trace(n, |x| sum(x.iter().map(|x| x.powi(2))) - 4.0))?;
        for norm in NORMS {
            let alpha = 0.1 + 4.0 * random.f64();
            let run = ExactPenalty::new(norm, alpha).minimize(&p, uniform(random, n, 3.0))?;
            assert!(run.numbers("subgradient residual").last().unwrap() <= &2e-8, "{run}\n{p}");
            let penalty = constrained::exact_penalty(&p, norm, alpha)?;
            for nearby in (0..200).map(|_| run.x() + uniform(random, n, 1e-3)) {
                assert!(penalty.value(run.x()) <= penalty.value(nearby) + 1e-7, "{run}\n{p}");
            }
        }
    }
    Ok(())
}

#[test]
fn by_default_alpha_rises_until_the_penalty_is_exact() -> Result<()> {
    // μ = −50, and below α = 50 the penalty function has no lower bound.
    let run = ExactPenalty::default().minimize(&problem("min 50x  s.t.  x = 1")?, [0.0])?;
    assert_status(&run, Status::Converged);
    assert_eq!(run.numbers("alpha").last(), Some(&100.0));
    Ok(())
}
