use fastrand::Rng;
use optbook::model::Derivatives;
use optbook::prelude::*;

use crate::random::{self, largest_entry};

#[test]
fn random_formulas_agree_with_central_differences() {
    let mut rng = Rng::with_seed(1);
    let mut compared = 0;
    for _ in 0..500 {
        let f = random::function_of_three(&mut rng);
        let (x, v) = (random::vector(&mut rng, 3), random::vector(&mut rng, 3));
        if !f.is_smooth_at(&x) {
            continue;
        }
        let h = 1e-6;
        let (ahead, behind) = (&x + h * &v, &x - h * &v);
        let (gradient, hessian) = (f.gradient(&x), f.hessian(&x));
        let size = 1.0 + f.value(&x).abs() + norm(&gradient) + largest_entry(&hessian);
        let slope = (f.value(&ahead) - f.value(&behind)) / (2.0 * h);
        let product = (f.gradient(&ahead) - f.gradient(&behind)) / (2.0 * h);
        assert!((gradient.dot(&v) - slope).abs() < 1e-7 * size, "gradient of {f} at {x}");
        assert!(norm(hessian.dot(&v) - product) < 1e-6 * size, "Hessian of {f} at {x}");
        assert!(norm(hessian.dot(&v) - f.hessian_product(&x, &v)) < 1e-13 * size, "{f} at {x}");
        assert_eq!(hessian, hessian.t());
        compared += 1;
    }
    assert!(compared > 400);
}

#[test]
fn awkward_points_have_their_textbook_derivatives() {
    let cases = [
        ("x^2", -3.0, [9.0, -6.0, 2.0]),
        ("x^2", 0.0, [0.0, 0.0, 2.0]),
        ("x^(1 + 2)", -2.0, [-8.0, 12.0, -12.0]),
        ("x^5", -1.0, [-1.0, 5.0, -20.0]),
        ("x^-1", -2.0, [-0.5, -0.25, -0.25]),
        ("x^0", 0.0, [1.0, 0.0, 0.0]),
        ("x^1", 0.0, [0.0, 1.0, 0.0]),
        ("x^2.5", 0.0, [0.0, 0.0, 0.0]),
        ("0^x", 2.0, [0.0, 0.0, 0.0]),
        ("cbrt(x)", -8.0, [-2.0, 1.0 / 12.0, 1.0 / 144.0]),
        ("abs(x)^3", 0.0, [0.0, 0.0, 0.0]),
        ("max(1, sqrt(x))", 0.0, [1.0, 0.0, 0.0]),
        ("max(0, x)^2", -1.0, [0.0, 0.0, 0.0]),
        ("x*x*x", 2.0, [8.0, 12.0, 12.0]),
    ];
    for (text, x, expected) in cases {
        let f = function(text).unwrap();
        let found = [f.value(x), f.gradient(x)[0], f.hessian(x)[[0, 0]]];
        assert!(norm(found.to_vector() - expected.to_vector()) < 1e-15, "{text} at {x}: {found:?}");
    }
}

#[test]
fn a_derivative_that_does_not_exist_is_not_a_finite_number() {
    for (text, x) in [("sqrt(x)", 0.0), ("sqrt(x^2)", 0.0), ("cbrt(x)", 0.0), ("log(x)", -1.0)] {
        assert!(!function(text).unwrap().gradient(x)[0].is_finite(), "{text}");
    }
    assert!(function("max(0, log(x))").unwrap().value(-1.0).is_nan());
}

#[test]
fn an_infinite_derivative_stays_in_its_own_entry() {
    let f = function("x^1.5 + y^2").unwrap();
    assert_eq!(f.hessian([0, 1]), array![[f64::INFINITY, 0.0], [0.0, 2.0]]);
    assert_eq!(function("sqrt(x) + y^2").unwrap().gradient([0, 1]), array![f64::INFINITY, 2.0]);
}

#[test]
fn kinks_and_edges_of_the_domain_are_not_smooth() {
    for text in ["abs(x)", "max(x, 0)", "sqrt(x)", "x^1.5", "1/x", "log(x)"] {
        let f = function(text).unwrap();
        assert!(!f.is_smooth_at(0.0) && f.is_smooth_at(1.0), "{text}");
    }
    assert!(function("x^3 + abs(0)").unwrap().is_smooth_at(0.0));
}

#[test]
fn a_quadratic_has_its_matrix_as_hessian_in_any_dimension() {
    let mut rng = Rng::with_seed(2);
    for n in 1..=9 {
        let (q, c) = (random::matrix(&mut rng, n, n), random::vector(&mut rng, n));
        let (f, x) = (Function::quadratic(&q, &c).unwrap(), random::vector(&mut rng, n));
        let symmetric = 0.5 * (&q + &q.t());
        assert!(f.is_quadratic() && !f.is_affine());
        assert!(largest_entry(&(f.hessian(&x) - &symmetric)) < 1e-15);
        assert!(norm(f.gradient(&x) - symmetric.dot(&x) - &c) < 1e-14);
    }
}

#[test]
fn degrees_follow_the_formula() {
    let cases = [
        ("3*x - y/2 + sin(1)", Some(1)),
        ("(x - y)*(x + 1)", Some(2)),
        ("(x*y)^(1 + 1)", Some(4)),
        ("x/y", None),
        ("x/0", None),
        ("x^0.5", None),
        ("x^-1", None),
        ("abs(x)", None),
    ];
    for (text, degree) in cases {
        assert_eq!(function(text).unwrap().degree(), degree, "{text}");
    }
}

#[test]
fn operators_build_the_same_function_as_text() {
    let traced = Function::trace(2, |x| {
        let mut total = 100 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
        total += x.iter().map(|xi| xi.sin() / 2).sum::<Expr>();
        total
    });
    let parsed = function("100(x2 - x1^2)^2 + (1 - x1)^2 + (sin(x1)/2 + sin(x2)/2)").unwrap();
    let x = [-1.2, 1.0];
    assert_eq!(traced.value(x), parsed.value(x));
    assert!(largest_entry(&(traced.hessian(x) - parsed.hessian(x))) < 1e-12);
}

#[test]
#[should_panic(expected = "belongs to a trace that has ended")]
fn an_expression_cannot_leak_into_another_trace() {
    let mut leaked = Expr::from(0.0);
    Function::trace(2, |x| {
        leaked = x[1];
        x[0]
    });
    Function::trace(2, |x| x[0] + leaked);
}

#[test]
fn closures_get_derivatives_by_differences() {
    let f = Function::from_fn(2, |x| x[0].exp() * x[1].powi(2));
    assert_eq!(f.derivatives(), Derivatives::FiniteDifferences);
    let hessian = array![[9.0, 6.0], [6.0, 2.0]];
    assert!(norm(f.gradient([0, 3]) - array![9.0, 6.0]) < 1e-8);
    assert!(largest_entry(&(f.hessian([0, 3]) - &hessian)) < 1e-6);
    assert!(norm(f.hessian_product([0, 3], [1, -1]) - array![3.0, 4.0]) < 1e-5);

    let at_the_edge = Function::from_fn(1, |x| x[0] + x[0].powf(2.5));
    assert!((at_the_edge.gradient(0.0)[0] - 1.0).abs() < 1e-6);

    let system = System::from_fn(2, 3, |x| [x[0] * x[1], x[0], 5.0 * x[1]]);
    let jacobian = array![[3.0, 2.0], [1.0, 0.0], [0.0, 5.0]];
    assert!(largest_entry(&(system.jacobian([2, 3]) - jacobian)) < 1e-9);
}

#[test]
fn the_gradient_check_names_the_wrong_entry() {
    let f = Function::from_fn(2, |x| 1e-9 * x[0].powi(2) * x[1]);
    let right = f.clone().with_gradient(|x| [2e-9 * x[0] * x[1], 1e-9 * x[0].powi(2)]);
    let wrong = f.with_gradient(|x| [2e-9 * x[0] * x[1], 2e-9 * x[0].powi(2)]);
    assert!(right.check_gradient([1, 2]).passed());
    assert_eq!(wrong.check_gradient([1, 2]).mismatches, [1]);
}

#[test]
fn the_gradient_check_accepts_exact_gradients_at_minimizers() {
    for text in
        ["(x - 1)^2 + (y - 1)^4", "100(y - x^2)^2 + (1 - x)^2", "exp(x - 1) - x + y^2 - 2y + 1"]
    {
        let check = function(text).unwrap().check_gradient([1, 1]);
        assert!(check.passed(), "{text}: {check}");
    }
}

#[test]
fn a_wrong_size_is_an_error_before_a_run() {
    let f = Function::from_fn(2, |x| x[0]).with_gradient(|_| [1.0]);
    let message = |x: Vector| f.check_point("the start", &x).unwrap_err().to_string();
    assert!(message(array![0.0, 0.0]).contains("hand-written gradient has size 1"));
    assert!(message(array![0.0]).contains("x1, x2"));
    assert!(message(array![0.0, f64::NAN]).contains("finite"));
}

#[test]
fn the_lagrangian_follows_the_sign_convention() {
    let p = problem("min x^2 + y s.t. x*y >= 1, x^2 = y").unwrap();
    // L = x² + y + 2(1 − xy) + 3(x² − y)
    assert_eq!(p.lagrangian([1, 2], [2], [3]), -2.0);
    assert_eq!(p.lagrangian_gradient([1, 2], [2], [3]), array![4.0, -4.0]);
    assert_eq!(p.lagrangian_hessian([1, 2], [2], [3]), array![[8.0, -2.0], [-2.0, 0.0]]);
}
