//! Lesson 1.8: second-order conditions with constraints.

use optbook::prelude::*;

use crate::{assert_near, diagnose};

#[test]
fn saddle_on_a_line() {
    let report = diagnose("min x^2 - y^2 s.t. y = 0", [0, 0]);
    assert_near(report.lagrangian_hessian.unwrap().diag(), [2, -2], 1e-14);
    assert!(report.second_order_sufficient.holds() && report.verdict.is_minimum());
}

#[test]
fn critical_cone() {
    let report = diagnose("min x1^2 + 4*x1*x2 + x2^2 s.t. x1 >= 0, x2 >= 0", [0, 0]);
    assert!(report.second_order_sufficient.holds());
    // No constraint is strongly active, so the subspace test asks for definiteness everywhere.
    let hessian = report.lagrangian_hessian.unwrap();
    assert_eq!(optimality::definiteness(&hessian).unwrap(), Definiteness::Indefinite);

    let report = diagnose("min x1^2 - 4*x1*x2 + x2^2 s.t. x1 >= 0, x2 >= 0", [0, 0]);
    assert_near(report.direction.unwrap(), [1, 1], 1e-12);
    let (cone, hessian) = (report.critical_cone.unwrap(), report.lagrangian_hessian.unwrap());
    assert_eq!(cone.subspace().negative_direction(&hessian).unwrap(), None);
}

/// xᵀ(k(I + A) − 11ᵀ)x on x ≥ 0 at 0, for the adjacency matrix A of a cycle. By the theorem of
/// Motzkin and Straus it is copositive just if k ≥ ⌊n/2⌋, the size of a largest independent set.
fn cycle_form(n: usize, k: f64) -> Report {
    let p = Problem::trace(n, |x| {
        let near = sum((0..n).map(|i| x[i] * x[i] + 2.0 * x[i] * x[(i + 1) % n]));
        (k * near - sum(x.iter().copied()).powi(2), x.iter().map(|x| x.at_least(0.0)).collect())
    });
    optimality::analyze(&p, Vector::zeros(n)).unwrap()
}

#[test]
fn copositivity_is_exact_with_many_weakly_active_constraints() {
    for n in [5, 12, 13] {
        let threshold = (n / 2) as f64;
        assert_eq!(cycle_form(n, threshold + 0.01).verdict, Verdict::StrictLocalMinimum, "{n}");
        assert_eq!(cycle_form(n, threshold - 0.01).verdict, Verdict::NotAMinimum, "{n}");
        let border = cycle_form(n, threshold);
        assert!(border.second_order_necessary.holds() && border.second_order_sufficient.fails());
    }
}

#[test]
fn too_many_faces_give_unknown() {
    let report = cycle_form(40, 20.5);
    assert_eq!(report.second_order_sufficient.answer, Answer::Unknown);
    assert_eq!(report.verdict, Verdict::Undecided);
}

#[test]
fn positive_cross_terms_need_no_search_of_the_faces() {
    let p = Problem::trace(40, |x| {
        let f = sum((0..40).map(|i| x[i] * x[i] + 3.0 * x[i] * x[(i + 1) % 40] - x[i].powi(3)));
        (f, x.iter().map(|x| x.at_least(0.0)).collect())
    });
    let report = optimality::analyze(&p, Vector::zeros(40)).unwrap();
    assert_eq!(report.verdict, Verdict::StrictLocalMinimum);
}
