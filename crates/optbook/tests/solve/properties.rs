//! Random problems whose answers are known from their construction, or from another method.

use fastrand::Rng;
use optbook::numerics::{LinearProgram, LpOutcome, SymmetricEigen};
use optbook::prelude::*;

use crate::support::{Measure, close};

/// Small whole numbers, which make ties and degenerate vertices common.
fn whole(random: &mut Rng, shape: (usize, usize)) -> Matrix {
    Matrix::from_shape_fn(shape, |_| f64::from(random.i32(-3..=3)))
}

fn dot(a: ndarray::ArrayView1<f64>, x: &[Expr]) -> Expr {
    sum(a.iter().zip(x).map(|(&a, &x)| a * x))
}

#[test]
fn linear_programs_agree_with_the_simplex_method() {
    let mut random = Rng::with_seed(2);
    let mut seen = [0; 3];
    for _ in 0..600 {
        let (n, m) = (random.usize(1..6), random.usize(1..9));
        let (a, b, c) =
            (whole(&mut random, (m, n)), whole(&mut random, (1, m)), whole(&mut random, (2, n)));
        let mut lp = LinearProgram::minimize(c.row(0).to_owned());
        for i in 0..m {
            let add = if i == 3 { LinearProgram::equal } else { LinearProgram::at_most };
            add(&mut lp, a.row(i).to_owned(), b[[0, i]]);
        }
        let p = Problem::trace(n, |x| {
            let relation = |i| if i == 3 { Expr::equals } else { Expr::at_most };
            let rows = (0..m).map(|i| relation(i)(dot(a.row(i), x), b[[0, i]]));
            (dot(c.row(0), x), rows.chain(x.iter().map(|x| x.at_least(-5.0))).collect())
        });
        let run = solve(&p, c.row(1).to_owned()).unwrap();
        // The program is unbounded if a far wall, moved farther, changes its value.
        let [near, far] = [1e5, 2e5].map(|wall| match lp.bound_all(-5.0, wall).solve().unwrap() {
            LpOutcome::Optimal { value, .. } => Some(value),
            _ => None,
        });
        let (kind, agrees) = match near.zip(far) {
            None => (0, run.reason().starts_with("proved")),
            Some((near, far)) if far < near - 1.0 => (1, run.status() == Status::Unbounded),
            Some((value, _)) => (2, run.converged() && close(run.f(), value)),
        };
        assert!(agrees, "{p}\nfrom {}\n{run}\n{near:?}", c.row(1));
        seen[kind] += 1;
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn indefinite_programs_started_on_a_kkt_point_end_at_a_minimum() {
    let mut random = Rng::with_seed(3);
    for _ in 0..300 {
        let (n, m) = (random.usize(2..5), random.usize(0..4));
        let (q, a) = (whole(&mut random, (n, n)), whole(&mut random, (m, n)));
        let p = Problem::trace(n, |x| {
            let cone = (0..m).map(|i| dot(a.row(i), x).at_most(0.0));
            let cube = x.iter().flat_map(|x| [x.at_least(-1.0), x.at_most(1.0)]);
            (sum((0..n).map(|i| x[i] * dot(q.row(i), x))), cone.chain(cube).collect())
        });
        let run = solve(&p, Vector::zeros(n)).unwrap();
        assert!(run.converged() && Measure::at(&p, &run.x()).is_kkt_point(), "{p}\n{run}");
        let verdict = optimality::analyze(&p, run.x()).unwrap().verdict;
        assert_ne!(verdict, optimality::Verdict::NotAMinimum, "{p}\n{run}");
    }
}

#[test]
fn on_a_sphere_every_eigenvector_leads_to_the_least_eigenvalue() {
    let mut random = Rng::with_seed(4);
    for _ in 0..40 {
        let n = random.usize(2..7);
        let q = whole(&mut random, (n, n));
        let eigen = SymmetricEigen::new(&(0.5 * (&q + &q.t()))).unwrap();
        let p = Problem::trace(n, |x| {
            let sphere = sum(x.iter().map(|x| x.powi(2))).equals(1.0);
            (sum((0..n).map(|i| x[i] * dot(q.row(i), x))), vec![sphere])
        });
        for start in eigen.vectors.columns() {
            let run = solve(&p, start.to_owned()).unwrap();
            assert!(run.converged() && close(run.f(), eigen.values[0]), "{p}\n{run}");
            assert!(close(run.mu()[0], -eigen.values[0]), "{p}\n{run}");
        }
    }
}
