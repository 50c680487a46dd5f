//! The default solver.

mod collections;
mod lesson;
mod properties;
mod reports;
#[path = "../support/mod.rs"]
mod support;

use optbook::prelude::*;

fn solved(text: &str, start: impl AsVector) -> Run {
    solve(&problem(text).unwrap(), start).unwrap()
}

fn kinds(run: &Run) -> Vec<&str> {
    run.steps().iter().filter_map(|step| step.kind.as_deref()).collect()
}

#[track_caller]
fn assert_near(found: Vector, expected: impl AsVector) {
    let expected = expected.as_vector();
    assert!(norm_inf(&found - &*expected) < 1e-7, "{found} is not {expected}");
}
