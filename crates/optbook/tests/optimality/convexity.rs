//! Lesson 1.2: convexity.

use optbook::optimality::{
    chord_gap, convexity, convexity_on, kkt_points, least_curvature, tangent_gap,
};
use optbook::prelude::*;

use crate::{assert_near, diagnose, formula};

#[test]
fn convex_gallery() {
    for text in [
        "exp(x)",
        "-log(x)",
        "2x - y + 1",
        "sqrt(x^2 + y^2)",
        "abs(x) + abs(y)",
        "max(abs(x), abs(y))",
        "exp(2x - y) + (x + y)^4",
        "log(exp(x) + exp(y))",
        "x*log(x)",
        "x*x - x*y + y*y",
        "(x + y)*(x + y)",
        "x^2 + exp(x) - x*y + y^2",
        "exp(x^2 - x*y + y^2)",
        "-sqrt(x)",
        "x^1.5",
        "2^x",
        "x^2 + sin(x)",
        "(x^2 + y^2)^2",
        "-log(1 - x^2)",
    ] {
        assert_eq!(convexity(&formula(text)).unwrap().answer, Answer::Holds, "{text}");
    }
    for text in [
        "log(x)",
        "x^3",
        "1/x",
        "1/x^2",
        "x*y",
        "(x^2 - 1)^2",
        "sqrt(abs(x))",
        "x^2 - 1e-12*y^2",
        "-exp(-x^2)",
        "abs(x^2 - 1)",
        "sqrt(x^2 - 1)",
        "x^2*y^2",
        "min(x, y)",
    ] {
        let f = formula(text);
        let chord = convexity(&f).unwrap().chord.unwrap_or_else(|| panic!("no chord for {text}"));
        assert!(chord_gap(&f, &chord[0], &chord[1], 0.5).unwrap() < 0.0, "{text}");
    }
}

#[test]
fn convexity_depends_on_the_box() {
    for (text, lower, upper, answer) in [
        ("x^3", 0.0, f64::INFINITY, Answer::Holds),
        ("x^3", -1.0, 1.0, Answer::Fails),
        ("1/x", 0.0, 5.0, Answer::Holds),
        ("1/x", -5.0, -1.0, Answer::Fails),
        ("cos(x)", 2.0, 4.0, Answer::Holds),
        ("x^4 - x^2", 1.0, 9.0, Answer::Holds),
    ] {
        assert_eq!(convexity_on(&formula(text), lower, upper).unwrap().answer, answer, "{text}");
    }
}

#[test]
fn convexity_criteria() {
    let (line, quartic) = (formula("2x + 1"), formula("x^4"));
    assert_eq!(chord_gap(&line, -1.0, 3.0, 0.5).unwrap(), 0.0);
    assert_eq!(convexity(&line).unwrap().modulus, Some(0.0));
    assert_eq!(chord_gap(&quartic, -1.0, 1.0, 0.5).unwrap(), 1.0);
    assert_eq!(tangent_gap(&quartic, 0.0, 0.5).unwrap(), 0.0625);
    assert_eq!(least_curvature(&quartic, 0.0).unwrap(), 0.0);
    assert_near(convexity(&formula("x^2 - x*y + y^2")).unwrap().modulus.unwrap(), 1.0, 1e-14);
}

#[test]
fn convex_minimizers() {
    for x in [[1.0, 0.0], [0.5, 0.5], [-2.0, 3.0]] {
        assert_eq!(diagnose("min (x + y - 1)^2", x).verdict, Verdict::GlobalMinimum);
    }
    let strictly_convex = problem("min x^4 + exp(y) - y").unwrap();
    assert_eq!(kkt_points(&strictly_convex, [-2, -2], [2, 2]).unwrap().len(), 1);
}

#[test]
fn convex_not_continuous() {
    let f = Function::from_fn(1, |x| f64::from(x[0] == 1.0));
    assert_eq!(chord_gap(&f, 0.0, 1.0, 0.75).unwrap(), 0.75);
    assert_eq!(convexity_on(&f, 0.0, 1.0).unwrap().answer, Answer::Unknown);
}

#[test]
fn maximum_on_boundary() {
    let p = problem("max (x - 0.5)^2 + y^2 s.t. x^2 + y^2 <= 1").unwrap();
    let found = kkt_points(&p, [-2, -2], [2, 2]).unwrap();
    assert_near(&found[0].point, [-1, 0], 1e-12);
    assert!(found.iter().all(|r| !(r.verdict.is_minimum() && r.active().is_empty())));
}

#[test]
fn young_inequality() {
    // With p = 3 and q = 3/2, the chord of −log from aᵖ to b^q gives log((aᵖ/p + b^q/q)/ab).
    let gap = |a: f64, b: f64| chord_gap(&formula("-log(x)"), a.powi(3), b.powf(1.5), 2.0 / 3.0);
    assert_near(gap(1.0, 4.0).unwrap(), (17.0_f64 / 12.0).ln(), 1e-14);
    assert_near(gap(2.0, 4.0).unwrap(), 0.0, 1e-14);
}
