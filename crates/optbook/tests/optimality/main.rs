//! Chapter I: the examples of each lesson, and the soundness of the diagnosis.

mod convexity;
mod kinds;
mod minimizers;
mod multipliers;
mod points;
mod properties;
mod second_order;
mod tangent_cones;
mod unconstrained;
mod wrong_calls;

use optbook::prelude::*;

fn diagnose(text: &str, x: impl AsVector) -> Report {
    optimality::analyze(&problem(text).unwrap(), x).unwrap()
}

fn formula(text: &str) -> Function {
    function(text).unwrap()
}

#[track_caller]
fn assert_near(found: impl AsVector, expected: impl AsVector, tolerance: f64) {
    let (found, expected) = (found.into_vector(), expected.into_vector());
    assert!(
        found.len() == expected.len() && norm_inf(&found - &expected) <= tolerance,
        "found {found}, expected {expected}"
    );
}
