//! The test problems of `tests/data`, and a measure of a point that trusts no solver.
//!
//! Include it with `#[path = "../support/mod.rs"] mod support;`.

#![allow(dead_code, reason = "each test target uses its own part")]

use optbook::numerics::{Svd, all_finite, stack_rows};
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

/// The part of ∇f that the normals of the nearly active constraints cannot cancel.
fn kkt_residual(problem: &Problem, x: &Vector) -> f64 {
    let gradient = problem.objective().gradient(x);
    let active = problem.inequalities().iter().filter(|g| g.value(x) >= -1e-4);
    let both_ways = problem.equalities().iter().flat_map(|h| [h.gradient(x), -h.gradient(x)]);
    let normals = active.map(|g| g.gradient(x)).chain(both_ways).filter(|a| norm(a) != 0.0);
    let normals: Vec<Vector> = normals.map(|a| &a / norm(&a)).collect();
    if !all_finite(normals.iter().flatten().chain(&gradient)) {
        return f64::INFINITY;
    }
    norm_inf(distance_to_cone(&normals, &(-&gradient / norm_inf(&gradient).max(1.0))))
}

/// b − Σ wᵢaᵢ for the best weights w ≥ 0, by Lawson and Hanson's method.
fn distance_to_cone(generators: &[Vector], b: &Vector) -> Vector {
    let a = stack_rows(b.len(), generators);
    let mut w = Vector::zeros(generators.len());
    for _ in 0..5 * generators.len() {
        let pull = a.dot(&(b - &w.dot(&a)));
        let unused = (0..w.len()).filter(|&i| w[i] == 0.0 && pull[i] > 0.0);
        let Some(entering) = unused.max_by(|&i, &j| pull[i].total_cmp(&pull[j])) else { break };
        let mut used: Vec<usize> = (0..w.len()).filter(|&i| w[i] > 0.0 || i == entering).collect();
        while !used.is_empty() {
            let columns = a.select(ndarray::Axis(0), &used).reversed_axes();
            let z = Svd::new(&columns).expect("finite normals").least_squares(b, 1e-15);
            let blocked = used.iter().zip(&z).filter(|(_, z)| **z < 0.0);
            let block =
                blocked.map(|(&i, z)| (w[i] / (w[i] - z), i)).min_by(|p, q| p.0.total_cmp(&q.0));
            for (&i, z) in used.iter().zip(&z) {
                w[i] += block.map_or(1.0, |(t, _)| t) * (z - w[i]);
            }
            let Some((_, leaving)) = block else { break };
            w[leaving] = 0.0;
            used.retain(|&i| i != leaving);
        }
    }
    b - &w.dot(&a)
}
