//! Newton's method for F(x) = 0 (Lecture notes, Algorithm 8.3; MATH378, §3.3.2).

use super::equation;
use crate::model::System;
use crate::numerics::format::{counted, rough};
use crate::numerics::{norm, norm_inf};
use crate::run::{
    Evaluations, Iterate, Iteration, Log, Method, Options, Run, Status, Stop, options_field,
};
use crate::{AsVector, Error, Result, Vector};

/// xᵏ⁺¹ = xᵏ + dᵏ, where F′(xᵏ)dᵏ = −F(xᵏ). It has no safeguard, so it needs a good start.
///
/// The run's value and residual are both ‖F(x)‖. It logs the vector `F` and the matrix `jacobian`.
///
/// ```
/// use optbook::prelude::*;
///
/// let run = NewtonForEquations::default().solve(&equations("x^2 = 2")?, 1.0)?;
/// assert!((run.x()[0] - 2_f64.sqrt()).abs() < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NewtonForEquations {
    options: Options,
}

impl NewtonForEquations {
    /// Looks for a zero of `system` from `start`.
    pub fn solve(&self, system: &System, start: impl AsVector) -> Result<Run> {
        self.run(system, &start.as_vector())
    }
}

impl Method for NewtonForEquations {
    type Input = System;

    options_field!();

    fn name(&self) -> String {
        "Newton".to_owned()
    }

    fn begin(&self, system: &System, start: &Vector) -> Result<Box<dyn Iteration>> {
        if system.outputs() != system.dimension() {
            return Err(Error::Unsuitable(format!(
                "Newton's method needs as many equations as unknowns, but this system has {} in {}",
                counted(system.outputs(), "equation"),
                counted(system.dimension(), "unknown")
            )));
        }
        system.check_point("the starting point", start)?;
        let value = system.value(start);
        Ok(Box::new(State {
            system: system.clone(),
            x: start.clone(),
            residual: norm(&value),
            value,
            start_size: norm_inf(start),
            last_length: f64::INFINITY,
            evaluations: Evaluations { values: 1, ..Evaluations::default() },
        }))
    }
}

struct State {
    system: System,
    x: Vector,
    value: Vector,
    residual: f64,
    start_size: f64,
    last_length: f64,
    evaluations: Evaluations,
}

impl Iteration for State {
    fn current(&self) -> Iterate<'_> {
        Iterate::new(&self.x, self.residual, self.residual)
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let jacobian = self.system.jacobian(&self.x);
        self.evaluations.gradients += 1;
        log.matrix("jacobian", &jacobian);
        let d = equation::solve(&jacobian, &self.value).ok_or_else(|| {
            equation::breakdown("Jacobian", equation::fault(&jacobian), &self.x, self.start_size)
        })?;
        log.direction(&d);
        log.step_size(1.0);

        self.x += &d;
        self.value = self.system.value(&self.x);
        self.evaluations.values += 1;
        (self.residual, self.last_length) = (norm(&self.value), norm(&d));
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.evaluations
    }

    fn residual_name(&self) -> &'static str {
        "‖F‖"
    }

    fn describe(&self, log: &mut Log) {
        log.vector("F", &self.value);
    }

    /// Near a zero the steps shrink. On an asymptote, as for eˣ = 0, only F does.
    fn conclude(&mut self, stop: Stop) -> Stop {
        if stop.status != Status::Converged {
            return stop;
        }
        let Some(d) = equation::solve(&self.system.jacobian(&self.x), &self.value) else {
            return stop;
        };
        let is_long = norm(&d) >= (0.99 * self.last_length).max(1e-3 * norm(&self.x));
        if !is_long || norm(&self.x + &d) <= norm(&self.x).max(1.0) {
            return stop;
        }
        Status::Diverged.because(format!(
            "{}, but only because F flattens out: the iterates still run outwards in steps of {}",
            stop.reason,
            rough(norm(&d))
        ))
    }
}
