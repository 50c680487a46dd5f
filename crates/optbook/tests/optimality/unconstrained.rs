//! Lesson 1.3: unconstrained optimality.

use optbook::optimality::{classify, classify_quadratic, definiteness, eigenvalues};
use optbook::prelude::*;

use crate::{assert_near, formula};

#[test]
fn bowl() {
    let report = classify(&formula("x^2 - x*y + y^2 - 3y"), [1, 2]).unwrap();
    assert!(report.verdict.is_minimum() && report.second_order_sufficient.holds());
    assert_eq!(report.f, -3.0);
    assert_near(eigenvalues(&report.lagrangian_hessian.unwrap()).unwrap(), [1, 3], 1e-14);
}

#[test]
fn no_local_minimum() {
    let report = classify(&formula("-x^2"), 0.0).unwrap();
    assert!(report.kkt.holds() && report.second_order_necessary.fails());
    assert_eq!(report.verdict, Verdict::NotAMinimum);
}

#[test]
fn semidefinite_not_sufficient() {
    let f = formula("x1^2 - x2^3");
    assert_eq!(definiteness(&f.hessian([0, 0])).unwrap(), Definiteness::PositiveSemidefinite);
    let report = classify(&f, [0, 0]).unwrap();
    assert!(report.second_order_necessary.holds());
    assert_eq!(report.direction, Some(array![0.0, 1.0]));
}

#[test]
fn definite_not_necessary() {
    let report = classify(&formula("x^4"), 0.0).unwrap();
    assert!(report.verdict.is_minimum() && report.second_order_sufficient.fails());
}

#[test]
fn quadratic_cases() {
    let case = |q: &Matrix, c: [i32; 2]| classify_quadratic(q, c).unwrap();
    let QuadraticCase::Unique(x) = case(&array![[2.0, -1.0], [-1.0, 2.0]], [0, -3]) else {
        panic!()
    };
    assert_near(x, [1, 2], 1e-14);
    let singular = array![[1.0, 2.0], [2.0, 4.0]];
    let QuadraticCase::Flat { point, directions } = case(&singular, [-1, -2]) else { panic!() };
    assert_near(point, [0.2, 0.4], 1e-14);
    assert_near(singular.dot(&directions[0]), [0, 0], 1e-14);
    let QuadraticCase::Unbounded(d) = case(&singular, [1, 0]) else { panic!() };
    assert_near(d, [-1.0, 0.5], 1e-14);
    let QuadraticCase::Unbounded(d) = case(&array![[1.0, 0.0], [0.0, -1.0]], [0, 1]) else {
        panic!()
    };
    assert_near(d, [0, -1], 1e-14);
}

#[test]
fn sylvester() {
    let test = optimality::sylvester(&array![[2.0, -1.0], [-1.0, 2.0]]).unwrap();
    assert_near(&test.leading_minors, [2, 3], 1e-14);
    assert!(test.positive_definite);
    let test = optimality::sylvester(&array![[0.0, 0.0], [0.0, -1.0]]).unwrap();
    assert_near(&test.leading_minors, [0, 0], 0.0);
    assert_eq!((test.positive_semidefinite, test.negative_minor), (false, Some(vec![1])));
}
