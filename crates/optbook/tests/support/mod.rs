//! The test problems of `tests/data`, and a measure of a point that trusts no solver.
//!
//! Include it with `#[path = "../support/mod.rs"] mod support;`.

#![allow(dead_code, reason = "each test target uses its own part")]

use optbook::numerics::{LinearProgram, LpOutcome, all_finite};
use optbook::prelude::*;
use serde::Deserialize;

/// The largest violation of a point that counts as feasible.
pub const FEASIBLE: f64 = 1e-6;

/// The largest scaled KKT residual of a point that counts as stationary.
pub const STATIONARY: f64 = 1e-4;

/// A test problem with what is known of its answer.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Case {
    pub name: String,
    /// `hs` or `mgh` for a standard problem.
    pub set: String,
    pub variables: Vec<String>,
    pub minimize: String,
    pub constraints: Vec<String>,
    pub start: Vec<f64>,
    /// The best known value, if the problem has one.
    #[serde(alias = "f")]
    pub best: Option<f64>,
    /// The values at other local minima.
    pub local: Vec<f64>,
    /// The right status of a hard problem, or `error`.
    pub status: String,
    /// Other honest statuses.
    pub also: Vec<String>,
}

/// Reads one case from each line.
pub fn cases(lines: &str) -> Vec<Case> {
    lines.lines().map(|line| serde_json::from_str(line).expect("a case in JSON")).collect()
}

/// The problems of Hock and Schittkowski, and of Moré, Garbow and Hillstrom.
pub fn standard() -> Vec<Case> {
    cases(include_str!("../data/standard.jsonl"))
}

/// The unconstrained problems of Moré, Garbow and Hillstrom.
pub fn mgh() -> Vec<Case> {
    standard().into_iter().filter(|case| case.set == "mgh").collect()
}

/// Problems on which widely used solvers report a false success or give up.
pub fn hard() -> Vec<Case> {
    cases(include_str!("../data/hard.jsonl"))
}

impl Case {
    pub fn problem(&self) -> Problem {
        let mut text =
            format!("variables {}\nminimize {}", self.variables.join(", "), self.minimize);
        if !self.constraints.is_empty() {
            text += &format!("\nsubject to\n{}", self.constraints.join("\n"));
        }
        problem(&text).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    /// Whether `f` is the best known value, or better.
    pub fn is_best(&self, f: f64) -> bool {
        self.best.is_some_and(|best| f < best || close(f, best))
    }

    /// Whether `f` is the value at the best or another listed local minimum.
    pub fn is_best_or_local(&self, f: f64) -> bool {
        self.is_best(f) || self.local.iter().any(|&local| close(f, local))
    }
}

/// Whether `value` is within 10⁻⁶ of `target`, relatively if that is large.
pub fn close(value: f64, target: f64) -> bool {
    (value - target).abs() <= 1e-6 * target.abs().max(1.0)
}

/// How good a point is, found from the problem alone.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    pub f: f64,
    pub violation: f64,
    /// The least ‖∇ₓL‖∞ / max(1, ‖∇f‖∞) that multipliers of the nearly active constraints can give.
    pub kkt: f64,
}

impl Measure {
    pub fn at(problem: &Problem, x: &Vector) -> Self {
        Self { f: problem.f(x), violation: problem.violation(x), kkt: kkt_residual(problem, x) }
    }

    pub fn is_feasible(&self) -> bool {
        self.violation <= FEASIBLE
    }

    /// Whether `converged` is a true report of this point.
    pub fn is_kkt_point(&self) -> bool {
        self.is_feasible() && self.kkt <= STATIONARY
    }
}

/// By duality, the residual is the steepest feasible descent over ‖d‖₁ ≤ 1, with d = u − v.
fn kkt_residual(problem: &Problem, x: &Vector) -> f64 {
    let gradient = problem.objective().gradient(x);
    let active = problem.inequalities().iter().filter(|g| g.value(x) >= -1e-4);
    let normals: Vec<Vector> = active.map(|g| g.gradient(x)).collect();
    let tangents: Vec<Vector> = problem.equalities().iter().map(|h| h.gradient(x)).collect();
    if !all_finite(normals.iter().chain(&tangents).flatten().chain(&gradient)) {
        return f64::INFINITY;
    }
    let split = |a: &Vector| a.iter().copied().chain(-a).collect::<Vector>();
    let mut lp = LinearProgram::minimize(split(&gradient) / norm_inf(&gradient).max(1.0));
    lp.bound_all(0.0, f64::INFINITY).at_most(Vector::ones(2 * x.len()), 1.0);
    for normal in &normals {
        lp.at_most(split(normal), 0.0);
    }
    for normal in &tangents {
        lp.equal(split(normal), 0.0);
    }
    match lp.solve() {
        Ok(LpOutcome::Optimal { value, .. }) => -value,
        other => panic!("d = 0 is feasible and d is bounded, yet: {other:?}"),
    }
}
