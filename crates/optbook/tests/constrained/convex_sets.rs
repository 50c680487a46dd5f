//! Projection, linear minimization, and recognising a set.

use crate::support::*;
use optbook::prelude::*;

#[test]
fn closed_forms() -> Result<()> {
    let square = Set::bounds([0.0, 0.0], [1.0, 2.0])?;
    assert_eq!(square.project([3.0, -1.0]), array![1.0, 0.0]);
    assert_eq!(square.minimize_linear([1.0, -1.0]), Some(array![0.0, 2.0]));
    assert_near(Set::simplex(3)?.project([1.0, 0.5, -1.0]), [0.75, 0.25, 0.0], 1e-15);
    assert_eq!(Set::simplex(2)?.project([1e20, 0.0]), array![1.0, 0.0]);
    assert_eq!(Set::ball([1.0, 0.0], 1.0)?.distance([4.0, 4.0]), 4.0);
    assert_eq!(Set::bounds([0.0], [f64::INFINITY])?.minimize_linear([-1.0]), None);
    assert_eq!(Set::polytope(&array![[1.0, 1.0]], [1.0])?.minimize_linear([-1.0, 0.0]), None);
    Ok(())
}

/// y − P(y) is normal to the set at P(y), so P(y) minimizes ⟨P(y) − y, z⟩. Each of the two
/// operations checks the other.
#[test]
fn projection_and_linear_minimization_agree() -> Result<()> {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let n = random.usize(1..6);
        let corner = whole(random, n, 2);
        let mut rows: Vec<Vector> = (0..random.usize(..12)).map(|_| whole(random, n, 2)).collect();
        let mut b: Vec<f64> =
            rows.iter().map(|a| a.dot(&corner) + f64::from(random.u8(..2))).collect();
        rows.extend(Matrix::eye(n).rows().into_iter().flat_map(|e| [e.to_owned(), -&e]));
        b.resize(rows.len(), 3.0);
        let polytope = Set::polytope(&numerics::stack_rows(n, rows), b)?;
        let (ball, square) = (Set::ball(&corner, 2.0)?, Set::bounds(&corner, &corner + 1.0)?);
        for set in [polytope, ball, square, Set::simplex(n)?] {
            let constraints = set.problem(&Function::trace(n, |x| x[0]))?;
            let y = uniform(random, n, 8.0);
            let x = set.project(&y);
            let z = set.minimize_linear(&x - &y).expect("the set is bounded");
            assert!(constraints.violation(&x).max(constraints.violation(&z)) < 1e-12, "{set}");
            assert!(set.contains(&x), "{set}");
            assert_near((&x - &y).dot(&(z - &x)), 0.0, 1e-9);
        }
    }
    Ok(())
}

#[test]
fn a_set_is_recognised_from_constraints() -> Result<()> {
    let name = |constraints: &str| {
        Set::of(&problem(&format!("min x + y  s.t.  {constraints}"))?).map(|set| set.to_string())
    };
    assert_eq!(name("0 <= x <= 1, 2y <= 4")?, "the box from (0, -∞) to (1, 2)");
    assert_eq!(name("x >= 0, y >= 0, x + y = 1")?, "the unit simplex of dimension 2");
    assert_eq!(name("x >= 0, y >= 0, x + y = 2")?, "a polytope with 3 constraints");
    assert_eq!(name("2x^2 + 2y^2 <= 4y")?, "the ball of radius 1 around (0, 1)");
    for curved in ["x^2 + 2y^2 <= 1", "x^2 + y^2 >= 1", "x^2 + y^2 = 1"] {
        assert!(name(curved).unwrap_err().to_string().contains("is not linear"));
    }
    let empty = name("x + y <= 1, x <= 5, x + y >= 2").unwrap_err().to_string();
    assert_eq!(empty, "no point satisfies x + y <= 1 and x + y >= 2");
    Ok(())
}

#[test]
fn wrong_sets_are_refused() {
    assert!(Set::bounds([1.0], [0.0]).is_err());
    assert!(Set::bounds([f64::NAN], [0.0]).is_err());
    assert!(Set::bounds([0.0], [1.0, 2.0]).is_err());
    assert!(Set::ball([0.0], -1.0).is_err());
    assert!(Set::simplex(0).is_err());
    assert!(Set::polytope(&array![[0.0]], [-1.0]).is_err());
}
