//! The result of a method.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Evaluations, Status, Step, Stop};
use crate::numerics::{format, norm};
use crate::{AsVector, Vector};

/// What a method did: every iterate, the point where it ended, and why. Cloning it is cheap.
///
/// Look at [`status`](Self::status) before you trust [`x`](Self::x).
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    method: String,
    status: Status,
    reason: String,
    residual_name: String,
    last: Arc<Step>,
    steps: Arc<[Step]>,
}

impl Run {
    pub(crate) fn new(
        method: String,
        Stop { status, reason }: Stop,
        residual_name: &str,
        last: Step,
        steps: Vec<Step>,
    ) -> Self {
        let residual_name = residual_name.to_owned();
        Self { method, status, reason, residual_name, last: Arc::new(last), steps: steps.into() }
    }

    /// The same run under another name, for tables and legends.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { method: name.into(), ..self }
    }

    /// The name of the method.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the status is [`Status::Converged`].
    pub fn converged(&self) -> bool {
        self.status == Status::Converged
    }

    /// Why the run ended, in a sentence.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The final point.
    pub fn x(&self) -> Vector {
        self.last.x.clone()
    }

    /// The objective at the final point. For a system of equations it is ‖F(x)‖.
    pub fn f(&self) -> f64 {
        self.last.f
    }

    /// The method's measure of optimality at the final point.
    pub fn residual(&self) -> f64 {
        self.last.residual
    }

    /// The symbol of that measure, such as `‖∇f‖`.
    pub fn residual_name(&self) -> &str {
        &self.residual_name
    }

    /// The largest violation of a constraint at the final point.
    pub fn violation(&self) -> f64 {
        self.last.violation
    }

    /// The final estimate of the inequalities' multipliers; empty if the method has none.
    pub fn lambda(&self) -> Vector {
        self.last.lambda.clone()
    }

    /// The final estimate of the equalities' multipliers; empty if the method has none.
    pub fn mu(&self) -> Vector {
        self.last.mu.clone()
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.last.k
    }

    /// The evaluations that the run took.
    pub fn evaluations(&self) -> Evaluations {
        self.last.evaluations
    }

    /// The record of each iterate, from x⁰ to the final point; empty if recording was off.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The points x⁰, x¹, …, as far as they were recorded.
    pub fn iterates(&self) -> Vec<Vector> {
        self.points().cloned().collect()
    }

    /// The values f(x⁰), f(x¹), ….
    pub fn values(&self) -> Vec<f64> {
        self.steps.iter().map(|step| step.f).collect()
    }

    /// The residual at each iterate.
    pub fn residuals(&self) -> Vec<f64> {
        self.steps.iter().map(|step| step.residual).collect()
    }

    /// The violation at each iterate.
    pub fn violations(&self) -> Vec<f64> {
        self.steps.iter().map(|step| step.violation).collect()
    }

    /// The step sizes t₀, t₁, … of the steps that have one.
    pub fn step_sizes(&self) -> Vec<f64> {
        self.steps.iter().filter_map(|step| step.step_size).collect()
    }

    /// The number that the method recorded under `name`, from each step that has it.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.steps.iter().filter_map(|step| step.numbers.get(name).copied()).collect()
    }

    /// The distances ‖xᵏ − `solution`‖.
    ///
    /// # Panics
    ///
    /// If `solution` and the iterates differ in length.
    #[track_caller]
    pub fn errors(&self, solution: impl AsVector) -> Vec<f64> {
        let solution = solution.as_vector();
        let (given, n) = (solution.len(), self.last.x.len());
        assert!(given == n, "the solution has size {given}, but the iterates have size {n}");
        self.points().map(|x| norm(x - &*solution)).collect()
    }

    fn points(&self) -> impl Iterator<Item = &Vector> {
        self.steps.iter().map(|step| &step.x).take_while(|x| !x.is_empty())
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let iterations = format::counted(self.iterations(), "iteration");
        writeln!(f, "{}: {} after {iterations}\n  {}", self.method, self.status, self.reason)?;
        write!(f, "  x = {}\n  f = {}", format::point(&self.last.x), format::number(self.f()))?;
        if self.violation() != 0.0 {
            write!(f, "\n  violation = {}", format::rough(self.violation()))?;
        }
        for (name, multipliers) in [("λ", &self.last.lambda), ("μ", &self.last.mu)] {
            if !multipliers.is_empty() {
                write!(f, "\n  {name} = {}", format::point(multipliers))?;
            }
        }
        Ok(())
    }
}

/// The summary, since the thousands of steps would bury it.
impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
