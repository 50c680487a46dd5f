//! Lesson 1.4: tangent cones.

use optbook::optimality::{difference_quotient, linearized_cone, tangent_directions};
use optbook::prelude::*;

use crate::{assert_near, diagnose};

fn tangents(text: &str, x: impl AsVector) -> Vec<Vector> {
    tangent_directions(&problem(text).unwrap(), x).unwrap()
}

#[test]
fn tangent_cone() {
    let disk = problem("min x s.t. x^2 + y^2 <= 1").unwrap();
    for t in [1e-1, 1e-2, 1e-3] {
        assert!(disk.violation([1.0, t]) > 0.0, "(0, 1) is no feasible direction");
        assert_near(difference_quotient(&disk, [1, 0], [0, 1], t).unwrap(), [0, 1], t);
    }
    assert_eq!(tangent_directions(&disk, [0, 0]).unwrap().len(), 360);
}

#[test]
fn dual_and_normal_cone() {
    let k = Cone::spanned_by([[1, 0], [1, 1]]).unwrap();
    let rays = k.dual().unwrap().generators().unwrap().rays;
    assert_eq!(rays.len(), 2);
    for expected in [array![0.0, 1.0], array![1.0, -1.0]] {
        assert!(rays.iter().any(|ray| norm(ray - &expected) < 1e-14));
    }
    let report = diagnose("min (x1 - 2)^2 + (x2 - 1)^2 s.t. x1^2 <= x2, x1 + x2 <= 2", [1, 1]);
    assert!(report.linearized_cone.unwrap().polar().unwrap().contains(-report.gradient));
}

#[test]
fn cusp() {
    let text = "min x1 + x2^2 s.t. -x2 <= 0, x2 - x1^3 <= 0";
    let report = diagnose(text, [0, 0]);
    assert_eq!(report.linearized_cone.unwrap().to_string(), "ℝ(1, 0)");
    assert!(report.kkt.fails() && !report.abadie.proved);
    assert_eq!(report.abadie.witness, Some(array![-1.0, 0.0]));
    let found = tangents(text, [0, 0]);
    assert_eq!(found.len(), 1);
    assert_near(&found[0], [1, 0], 1e-6);
}

#[test]
fn circle_tangent_space() {
    let cone = linearized_cone(&problem("min x s.t. x^2 + y^2 = 1").unwrap(), [0.6, 0.8]).unwrap();
    assert_eq!(cone.to_string(), "ℝ(1, -0.75)");
}

#[test]
fn crossing_axes() {
    let text = "min x^2 + y^2 s.t. x*y = 0";
    assert_eq!(diagnose(text, [0, 0]).linearized_cone.unwrap().to_string(), "the whole space");
    let found = tangents(text, [0, 0]);
    assert_eq!(found.len(), 4);
    assert!(found.iter().all(|d| (d[0] * d[1]).abs() < 1e-6));
}

#[test]
fn squared_constraint() {
    let x = [-std::f64::consts::SQRT_2, 0.0];
    for (h, linearized) in [("x^2 + y^2 - 2", "ℝ(0, 1)"), ("(x^2 + y^2 - 2)^2", "the whole space")]
    {
        let text = format!("min x s.t. {h} = 0");
        assert_eq!(diagnose(&text, x).linearized_cone.unwrap().to_string(), linearized);
        let found = tangents(&text, x);
        assert!(found.len() == 2 && found.iter().all(|d| d[0].abs() < 1e-3), "{found:?}");
    }
}
