//! Wrong calls get an error that names the cause.

use optbook::prelude::*;

use crate::formula;

#[track_caller]
fn assert_refused<T>(result: optbook::Result<T>, words: &str) {
    let message = result.err().expect("the call is wrong").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn wrong_points_and_tolerances() {
    let p = problem("min log(x) + y").unwrap();
    assert_refused(optimality::analyze(&p, [1]), "the point");
    assert_refused(optimality::analyze(&p, [1.0, f64::NAN]), "NaN");
    assert_refused(optimality::analyze(&p, [-1, 0]), "where it is defined");
    assert_refused(
        optimality::analyze_with(&p, [1, 0], Tolerances::default().point(-1.0)),
        "tolerance",
    );
    assert_refused(
        optimality::tangent_directions(&problem("min x s.t. x >= 0").unwrap(), -1.0),
        "infeasible",
    );
}

#[test]
fn sizes_past_the_limits() {
    let large = Function::trace(201, |x| sum(x.iter().copied()));
    assert_refused(optimality::classify(&large, Vector::zeros(201)), "200 variables");
    assert_refused(optimality::sylvester(&Matrix::eye(13)), "12 rows");
    assert_refused(optimality::kkt_points(&Problem::new(&large), 0.0, 1.0), "1 to 6");
}

#[test]
fn wrong_data() {
    assert_refused(optimality::polynomial_fit([1, 1, 2], [1, 2, 3], 2), "distinct");
    assert_refused(optimality::definiteness(&Matrix::zeros((2, 3))), "square");
    assert_refused(optimality::farkas(&Matrix::eye(2), [f64::NAN, 0.0]), "NaN");
    assert_refused(optimality::convexity_on(&formula("x^2"), 1.0, 0.0), "upper bound");
    assert_refused(LpPair::new([1], &array![[1.0]], [-1]).unwrap().solve(), "infeasible");
}
