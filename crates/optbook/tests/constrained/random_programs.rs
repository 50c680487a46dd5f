//! The methods for quadratic programs, against the KKT conditions on random degenerate ones.

use crate::support::*;
use optbook::numerics::{LinearProgram, LpOutcome, stack_rows};
use optbook::prelude::*;

/// A feasible program with many constraints through one point, which is returned too. Its Hessian
/// is BᵀB + `shift` · I, with B of any rank.
fn degenerate(
    random: &mut fastrand::Rng,
    n: usize,
    m: usize,
    shift: f64,
) -> Result<(Problem, Vector)> {
    let b = stack_rows(n, (0..random.usize(..=n)).map(|_| whole(random, n, 2)));
    let hessian = b.t().dot(&b) + shift * Matrix::eye(n);
    let mut p = Problem::new(&Function::quadratic(&hessian, whole(random, n, 5))?);
    let corner = whole(random, n, 2) / 3.0;
    for _ in 0..m {
        let a = whole(random, n, 2) * [1.0, 0.1, 70.0][random.usize(..3)];
        p = p.with_inequality(&affine(&a, a.dot(&corner) + f64::from(random.u8(..3) / 2)))?;
    }
    for _ in 0..random.usize(..=n / 2) {
        let a = whole(random, n, 1);
        for copy in 1..=random.u8(1..3) {
            let a = f64::from(copy) * &a;
            p = p.with_equality(&affine(&a, a.dot(&corner)))?;
        }
    }
    Ok((p, corner))
}

/// A convex program is unbounded exactly if f falls along a feasible ray d with Cd = 0.
fn is_unbounded(p: &Problem) -> Result<bool> {
    let origin = Vector::zeros(p.dimension());
    let mut lp = LinearProgram::minimize(p.objective().gradient(&origin));
    lp.bound_all(-1.0, 1.0);
    p.g_jacobian(&origin).rows().into_iter().for_each(|a| _ = lp.at_most(a, 0.0));
    for matrix in [p.h_jacobian(&origin), p.objective().hessian(&origin)] {
        matrix.rows().into_iter().for_each(|a| _ = lp.equal(a, 0.0));
    }
    Ok(matches!(lp.solve()?, LpOutcome::Optimal { value, .. } if value < -1e-7))
}

#[test]
fn the_active_set_method_solves_convex_programs() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(4);
    let mut unbounded = 0;
    for _ in 0..2000 {
        let n = random.usize(1..8);
        let (m, shift) = (random.usize(..3 * n), f64::from(random.u8(..2)));
        let (p, corner) = degenerate(random, n, m, shift)?;
        let start = if random.bool() { corner } else { uniform(random, n, 5.0) };
        let run = ActiveSet::default().minimize(&p, &start)?;
        if is_unbounded(&p)? {
            assert_eq!(run.status(), Status::Unbounded, "{run}\n{p}\nfrom {start}");
            unbounded += 1;
        } else {
            assert!(run.converged() && run.iterations() < 100, "{run}\n{p}\nfrom {start}");
            assert_kkt(&p, &last(&run), 1e-7);
            assert!(run.violations()[1..].iter().all(|&violation| violation < 1e-9));
        }
    }
    assert!((50..1000).contains(&unbounded));
    Ok(())
}

#[test]
fn conflicting_constraints_are_found() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let n = random.usize(1..6);
        let (p, _) = degenerate(random, n, 2 * n, 1.0)?;
        // g₁ + g₂ ≥ 0.01 contradicts g₁ ≤ 0 and g₂ ≤ 0.
        let g = p.inequalities();
        let conflict = Function::trace(n, |x| 0.01 - g[0].of(x) - g[1].of(x));
        let p = p.with_inequality(&conflict)?;
        assert_status(
            &ActiveSet::default().minimize(&p, uniform(random, n, 5.0))?,
            Status::Infeasible,
        );
    }
    Ok(())
}

/// A quadratic program is its own subproblem.
#[test]
fn local_sqp_takes_the_nearest_kkt_point() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(6);
    let mut several = 0;
    for _ in 0..400 {
        let n = random.usize(1..4);
        let (m, shift) = (random.usize(..6), [-1.7, 0.0, 1.0][random.usize(..3)]);
        let (p, _) = degenerate(random, n, m, shift)?;
        let points = constrained::kkt_points(&p)?;
        points.iter().for_each(|point| assert_kkt(&p, point, 1e-7));
        several += usize::from(points.len() > 1);
        let run = LocalSqp::default().max_iterations(1).minimize(&p, uniform(random, n, 3.0))?;
        if points.is_empty() {
            assert!(run.reason().contains("no KKT point"), "{run}\n{p}");
            continue;
        }
        assert_kkt(&p, &last(&run), 1e-7);
        let start = KktPoint::from(&run.steps()[0]);
        let taken = start.distance(&last(&run));
        assert!(points.iter().all(|point| taken <= start.distance(point) + 1e-8), "{run}\n{p}");
    }
    assert!(several > 30);
    Ok(())
}
