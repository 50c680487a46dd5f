//! argmin's solvers on the course's problems, and the course's methods under argmin.

mod our_methods;
mod their_problems;
mod their_solvers;

use optbook::prelude::*;

const START: [f64; 2] = [-1.2, 1.0];

fn rosenbrock() -> Function {
    function("100*(x2 - x1^2)^2 + (1 - x1)^2").unwrap()
}

/// Its solution is (1, 1), with f = 1. The unconstrained minimum, f = 0, is infeasible.
fn running_example() -> Problem {
    problem("min (x1 - 2)^2 + (x2 - 1)^2 s.t. x1^2 <= x2, x1 + x2 <= 2").unwrap()
}

#[track_caller]
fn assert_ends_at_ones(run: &Run, tolerance: f64) {
    assert!(run.converged() && norm(run.x() - 1.0) < tolerance, "{run}");
}
