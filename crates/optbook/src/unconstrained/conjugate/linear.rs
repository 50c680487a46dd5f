//! Conjugate gradients for Ax = b, which is the minimization of ½xᵀAx − bᵀx (Haji, §1.3).

use super::{check_quadratic, not_positive_definite};
use crate::model::Function;
use crate::run::{Evaluations, Iterate, Iteration, Log, Method, Options, Stop, options_field};
use crate::unconstrained::{Position, verdict};
use crate::{Result, Vector};

/// The recurrences of the method. They need A only through the product Ad.
pub struct Recurrence {
    pub x: Vector,
    /// The gradient Ax − b.
    g: Vector,
    g_squared: f64,
    pub d: Vector,
}

impl Recurrence {
    /// Starts at `x`, where the gradient is `g`.
    pub fn new(x: Vector, g: Vector) -> Self {
        Self { x, d: -&g, g_squared: g.dot(&g), g }
    }

    /// ‖Ax − b‖.
    pub fn residual(&self) -> f64 {
        self.g_squared.sqrt()
    }

    /// Takes one step, given `image` = Ad, and returns t and β.
    pub fn step(&mut self, image: &Vector) -> (f64, f64) {
        let t = self.g_squared / self.d.dot(image);
        self.x.scaled_add(t, &self.d);
        self.g.scaled_add(t, image);
        let g_squared = self.g.dot(&self.g);
        let beta = g_squared / self.g_squared;
        self.d.zip_mut_with(&self.g, |d, g| *d = -g + beta * *d);
        self.g_squared = g_squared;
        (t, beta)
    }
}

/// The conjugate gradient method on a quadratic with a positive definite Hessian A.
///
/// In exact arithmetic it ends after at most n steps. It logs the number `beta` and the vector
/// `gradient`. The stopping test uses the true gradient, not that of the recurrence.
///
/// ```
/// use optbook::prelude::*;
///
/// let run = LinearCg::default().minimize(&function("x^2 + x*y + 10*y^2 - x")?, [3.0, 1.0])?;
/// assert!(run.converged() && run.iterations() == 2);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LinearCg {
    options: Options,
}

impl Method for LinearCg {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        "Linear CG".to_owned()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        check_quadratic("linear CG", f)?;
        let at = Position::start(f, "the starting point", start)?;
        Ok(Box::new(State { cg: Recurrence::new(at.x(), at.gradient()), at }))
    }
}

struct State {
    at: Position,
    cg: Recurrence,
}

impl Iteration for State {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        // Rounding lets the recurrence's gradient vanish while the true one does not.
        if self.cg.residual() < 1e-3 * self.at.gradient_norm {
            self.cg = Recurrence::new(self.at.x(), self.at.gradient());
            log.kind("restart");
        }
        let image = self.at.hessian_product(&self.cg.d);
        let curvature = self.cg.d.dot(&image);
        log.direction(&self.cg.d);
        if curvature <= 0.0 {
            // A direction that has underflowed says nothing about A.
            let slope = if self.cg.residual() > 1e-100 { -self.cg.g_squared } else { 0.0 };
            return Err(not_positive_definite(curvature, slope));
        }
        let (t, beta) = self.cg.step(&image);
        log.step_size(t);
        log.number("beta", beta);
        self.at.move_to(self.cg.x.clone());
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.f.evaluations()
    }

    fn describe(&self, log: &mut Log) {
        log.vector("gradient", &self.at.gradient);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        verdict::conclude(&self.at, stop)
    }
}
