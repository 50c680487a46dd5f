//! Lesson 1.1: problems and minimizers.

use optbook::optimality::{directional_derivative, kkt_points, taylor};
use optbook::prelude::*;

use crate::{assert_near, diagnose, formula};

#[test]
fn polynomial_fit() {
    let fit = optimality::polynomial_fit([0, 1, 2, 3, 4], [1, 0, 2, 5, 11], 2).unwrap();
    assert_near(&fit.coefficients, [33.0 / 35.0, -25.0 / 14.0, 15.0 / 14.0], 1e-12);
    assert_near(fit.cost, 4.0 / 35.0, 1e-12);
    assert_near(fit.polynomial().value(4.0) - 11.0, fit.residuals[4], 1e-12);
}

#[test]
fn infimum_not_attained() {
    assert!(formula("exp(x)").gradient(-20.0)[0] < 1e-8);
    for x in [-20.0, -100.0, -1000.0] {
        assert!(diagnose("min exp(x)", x).kkt.fails(), "at {x}");
    }
    assert!(kkt_points(&problem("min exp(x)").unwrap(), -50.0, 5.0).unwrap().is_empty());
}

#[test]
fn level_sets() {
    // f′ = 12x(x + 1)(x − 2).
    let f = "3x^4 - 4x^3 - 12x^2";
    let found = kkt_points(&problem(&format!("min {f}")).unwrap(), -3.0, 3.0).unwrap();
    assert_near(Vec::from_iter(found.iter().map(|r| r.point[0])), [2, -1, 0], 1e-12);
    assert_near(Vec::from_iter(found.iter().map(|r| r.f)), [-32, -5, 0], 1e-12);
    assert!(found[0].verdict.is_minimum());
    assert_eq!(found[1].verdict, Verdict::StrictLocalMinimum);
    assert_eq!(found[2].verdict, Verdict::NotAMinimum);
    assert_eq!(diagnose(&format!("max {f}"), 0.0).headline(), "x = (0) is a strict local maximum.");
}

#[test]
fn norm_directional_derivative() {
    let f = formula("sqrt(x^2 + y^2)");
    assert_near(directional_derivative(&f, [3, 4], [1, 0]).unwrap(), 0.6, 1e-15);
    assert_near(directional_derivative(&f, [0, 0], [-5, 12]).unwrap(), 13.0, 1e-13);
    assert!(taylor(&f, [0, 0], 1).is_err());
}

#[test]
fn one_sided_derivatives_at_kinks_and_edges() {
    let slope = |f: &str, d: f64| directional_derivative(&formula(f), 0.0, d);
    assert_near(slope("max(2x, -x) + sin(x)", -1.0).unwrap(), 0.0, 1e-14);
    assert_near(slope("abs(tan(x)) + atan(x) + tanh(x) + log(1 + x)", -1.0).unwrap(), -2.0, 1e-14);
    assert_eq!(slope("x^1.5", 1.0).unwrap(), 0.0);
    assert_eq!(slope("cbrt(x)", -1.0).unwrap(), f64::NEG_INFINITY);
    assert!(slope("sqrt(x)", -1.0).is_err());
}

#[test]
fn taylor_models() {
    let (f, x) = (formula("exp(x)*cos(y) + x*y"), array![0.3, 0.5]);
    for order in [1, 2] {
        let model = taylor(&f, &x, order).unwrap();
        let error = |t: f64| (f.value(&x + t) - model.value(&x + t)).abs();
        assert_near((error(1e-2) / error(1e-3)).log10(), order as f64 + 1.0, 0.05);
    }
}

#[test]
fn cosine_constraint() {
    assert!(diagnose("min (x2 + 100)^2 + 0.01*x1^2", [0, -100]).verdict.is_minimum());
    let p = problem("min (x2 + 100)^2 + 0.01*x1^2 s.t. x2 >= cos(x1)").unwrap();
    let mut minima = kkt_points(&p, [-11, -2], [11, 2]).unwrap();
    minima.retain(|report| report.verdict.is_minimum());
    let places = Vec::from_iter(minima.iter().map(|r| r.point[0].abs()));
    assert_near(places, [3.141275, 3.141275, 9.423826, 9.423826], 1e-6);
    assert_near([minima[0].f, minima[2].f], [9801.098686, 9801.888175], 1e-6);
}
