//! What is drawn lies where the mathematics puts it.

use std::f64::consts::{PI, TAU};

use optbook::Result;
use optbook_notebook::prelude::*;
use serde_json::Value;

use crate::{Point, json, named, pieces, points, traces};

fn area(trace: &Value) -> f64 {
    let shoelace = |p: &Vec<Point>| {
        let edges = p.iter().zip(p.iter().cycle().skip(1));
        edges.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
    };
    pieces(trace).iter().map(shoelace).sum::<f64>().abs()
}

fn length(trace: &Value) -> f64 {
    let edge = |ends: &[Point]| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]);
    pieces(trace).iter().flat_map(|piece| piece.windows(2).map(edge)).sum()
}

fn constraints(text: &str) -> Figure {
    plot::problem(&problem(&format!("min x + y s.t. {text}")).unwrap(), -2..2, -2..2)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not near {expected}");
}

#[test]
fn feasible_sets_have_their_areas() {
    for (text, expected) in [
        ("x^2 + y^2 <= 1", PI),
        ("1 <= x^2 + y^2 <= 3", 2.0 * PI),
        ("x >= 0, y >= 0, x + y <= 1", 0.5),
        ("y >= 0, y <= x^3, x <= 1", 0.25),
        ("x^2 >= 1, x^2 <= 2.25, y^2 <= 1", 2.0),
    ] {
        assert_near(area(&named(&constraints(text), "feasible set")), expected, 0.02);
    }
    assert!(points(&named(&constraints("x^2 + y^2 <= -1"), "feasible set")).is_empty());
}

#[test]
fn random_disks_have_their_areas() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..8 {
        let (a, b, r) = (rng.f64() - 0.5, rng.f64() - 0.5, 0.5 + rng.f64());
        let figure = plot::plane(-2..2, -2..2).region("disk", |x, y| (x - a).hypot(y - b) - r);
        assert_near(area(&named(&figure, "disk")), PI * r * r, 0.02);
    }
}

#[test]
fn a_cusp_keeps_its_tip() {
    let shaded = points(&named(&constraints("y >= 0, y <= x^3"), "feasible set"));
    let tip = shaded.iter().map(|p| p[0]).fold(f64::INFINITY, f64::min);
    assert!(tip.abs() < 0.03, "{tip}");
}

#[test]
fn equalities_are_drawn_even_without_a_change_of_sign() {
    for text in ["x^2 + y^2 = 2", "(x^2 + y^2 - 2)^2 = 0", "abs(x^2 + y^2 - 2) = 0"] {
        let curve = named(&constraints(text), "h = 0");
        assert_near(length(&curve), TAU * 2f64.sqrt(), 0.02);
        assert!(points(&curve).iter().all(|p| (p[0].hypot(p[1]) - 2f64.sqrt()).abs() < 1e-3));
    }
    assert_near(length(&named(&constraints("x*y = 0"), "h = 0")), 8.0, 0.02);
}

#[test]
fn a_pole_or_a_near_miss_is_no_zero() {
    for text in ["1/(x - 0.3) = 0", "x^2 + 0.001 = 0"] {
        assert!(points(&named(&constraints(text), "h = 0")).is_empty(), "{text}");
    }
}

#[test]
fn contours_lie_on_their_levels_and_reach_into_a_valley() -> Result<()> {
    let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
    let mut levels = Vec::new();
    for trace in traces(&plot::contours(&f, -2..2, -1..3)) {
        let Some(text) = trace["hovertext"].as_str() else { continue };
        let level: f64 = text.trim_start_matches("level ").parse().unwrap();
        let distance = |p: &Point| (f.value(p) - level).abs() / norm(f.gradient(p));
        assert!(points(&trace).iter().all(|p| distance(p) < 2e-3), "level {level}");
        levels.push(level);
    }
    assert!(
        levels.len() >= 10 && levels[0] < 1.0 && levels[levels.len() - 1] > 500.0,
        "{levels:?}"
    );
    Ok(())
}

#[test]
fn cones_take_every_shape() {
    let drawn =
        |generators: &[Point]| named(&plot::plane(-1..1, -1..1).cone("K", [0, 0], generators), "K");
    let (e1, e2, west, south) = ([1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]);
    let whole = area(&drawn(&[e1, e2, west, south]));
    assert_near(whole, 4.0, 0.1);
    assert_near(area(&drawn(&[e1, [1.0, 1.0], e2])), whole / 4.0, 1e-3);
    assert_near(area(&drawn(&[e2, west, south])), whole / 2.0, 1e-3);
    assert!(points(&drawn(&[west, south])).iter().all(|p| p[0] <= 0.0 && p[1] <= 0.0));
    assert_eq!(drawn(&[e1, west])["fill"], Value::Null);
    assert_near(length(&drawn(&[e1, west])), 2.0, 0.03);
    assert!(points(&drawn(&[e1])).iter().all(|p| p[0] >= 0.0 && p[1] == 0.0));
    assert_eq!(points(&drawn(&[])), [[0.0, 0.0]]);
}

#[test]
fn a_half_plane_lies_behind_its_normal() {
    let half = named(&plot::plane(-1..1, -1..1).half_plane("H", [0.0, 0.5], [1, 2]), "H");
    assert!(area(&half) > 2.0);
    assert!(points(&half).iter().all(|p| p[0] + 2.0 * (p[1] - 0.5) < 1e-3));
}

#[test]
fn an_ellipse_satisfies_its_equation() {
    let q = array![[4.0, 1.0], [1.0, 2.0]];
    for [x, y] in points(&named(&Figure::new().ellipse("E", [1, 0], &q, 2), "E")) {
        let d = array![x - 1.0, y];
        assert_near(d.dot(&q.dot(&d)), 4.0, 1e-3);
    }
}

#[test]
fn a_graph_breaks_at_jumps_and_poles_only() {
    let count = |f: fn(f64) -> f64| pieces(&named(&plot::curve("f", -1..2, f), "f")).len();
    assert_eq!(count(|x| 1.0 / (x - 0.301)), 2);
    assert_eq!(count(|x| (x - 0.301).signum()), 2);
    assert_eq!(count(|x| (x - 0.301).cbrt()), 1);
    assert_eq!(count(|x| (20.0 * x).exp()), 1);
    let top = &json(&plot::curve("f", -1..1, |x| 1.0 / x))["layout"]["yaxis"]["range"][1];
    assert!(top.as_f64().unwrap() < 50.0);
}

#[test]
fn rounding_follows_the_window() {
    let xs = [1.0 + 1e-9, 1.0 + 2e-9, 1.0 + 3e-9];
    let drawn = points(&named(&Figure::new().markers("a", xs, [1.0 / 3.0, 0.0, 1.0]), "a"));
    assert!(drawn.iter().zip(xs).all(|(p, x)| (p[0] - x).abs() < 1e-12));
    assert_eq!(drawn[0][1], 0.333333);
}

#[test]
fn values_that_cannot_be_drawn_leave_gaps() {
    let terms = [1.0, f64::NAN, 2.0, f64::INFINITY, 3.0, 0.0, 4.0, f64::MAX];
    let figure = plot::sequence("a", terms);
    assert_eq!(pieces(&named(&figure, "a")).len(), 3);
    assert_eq!(pieces(&named(&figure.log_y(), "a")).len(), 4);
    let nowhere = function("sqrt(-1 - x^2 - y^2)").unwrap();
    for figure in [
        plot::sequence("a", [f64::NAN]).log_y(),
        plot::sequence("a", [1e-300, 1e300]).log_y(),
        plot::sequence("a", [0.0; 0]),
        plot::contours(&nowhere, -1..1, -1..1),
        plot::contours(&function("0*x*y").unwrap(), -1..1, -1..1),
    ] {
        let range = &json(&figure)["layout"]["yaxis"]["range"];
        assert!(range[0].as_f64().unwrap() < range[1].as_f64().unwrap(), "{range}");
    }
}
