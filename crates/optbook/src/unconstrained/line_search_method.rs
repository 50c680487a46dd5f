//! The step that all methods with a line search share: direction, step size, move.

use std::mem::swap;

use super::step::{Ray, SharedRule};
use super::verdict::{self, Rounding};
use super::{Position, StepRule};
use crate::model::Function;
use crate::numerics::norm;
use crate::run::{Evaluations, Iterate, Iteration, Log, Status, Stop};
use crate::{Result, Vector};

/// A method's own part: its directions, and what it learns from each step.
pub trait Directions {
    /// Writes dᵏ over `d`.
    fn choose(&mut self, at: &Position, d: &mut Vector, log: &mut Log) -> Result<(), Stop>;

    /// Whether dᵏ is still a bare gradient, whose length says nothing about the step to take.
    fn is_unscaled(&self) -> bool {
        false
    }

    /// Learns from the step that has just led to `at`.
    fn update(&mut self, _at: &Position, _log: &mut Log) {}

    /// After a failed search, forgets what was learned. False if that changes nothing.
    fn restart(&mut self) -> bool {
        false
    }

    /// Records what else belongs to the current iterate.
    fn describe(&self, _log: &mut Log) {}
}

pub struct LineSearchMethod<D> {
    at: Position,
    d: Vector,
    directions: D,
    rule: SharedRule,
    rounding: Rounding,
}

impl<D: Directions + 'static> LineSearchMethod<D> {
    pub fn begin(
        f: &Function,
        start: &Vector,
        directions: D,
        rule: &SharedRule,
    ) -> Result<Box<dyn Iteration>> {
        rule.check()?;
        let at = Position::start(f, "the starting point", start)?;
        let (d, rounding) = (Vector::zeros(start.len()), Rounding::new(&at));
        Ok(Box::new(Self { at, d, directions, rule: rule.clone(), rounding }))
    }

    /// Finds tₖ and moves to xᵏ + tₖdᵏ.
    fn search_and_move(&mut self, log: &mut Log) -> Result<(), Stop> {
        let (value, gradient_norm) = (self.at.value, self.at.gradient_norm);
        let noise = self.rounding.noise(value);
        // Leaping by a huge gradient can land on a plateau, far beyond every minimum.
        let first_trial =
            if self.directions.is_unscaled() { gradient_norm.max(1.0).recip() } else { 1.0 };
        let mut phi =
            Ray::from_position(&mut self.at, &self.d, noise).with_first_trial(first_trial);
        let found = self.rule.step(&mut phi);
        log.direction(&self.d);
        log.trials(phi.trials());
        let t = verdict::step_or_stop(found, &phi)?;
        let (slope, was_drowned) = (phi.at_zero().1, phi.was_drowned());
        if log.keeps_numbers() {
            let rate_of_descent = -slope / norm(&self.d);
            log.number("slope", slope);
            log.number("cosine", rate_of_descent / gradient_norm);
            log.number("efficiency", -phi.change(t) / rate_of_descent.powi(2));
        }
        let value = phi.settle(t);
        self.rounding.check_progress(was_drowned)?;
        log.step_size(t);
        self.at.accept_other(value);
        self.at.last_step = Some(t);
        swap(&mut self.at.last_direction, &mut self.d);
        self.rounding.observe(&self.at);
        Ok(())
    }
}

impl<D: Directions + 'static> Iteration for LineSearchMethod<D> {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let stalled = |outcome: &Result<(), Stop>| {
            outcome.as_ref().is_err_and(|stop| stop.status == Status::Stalled)
        };
        self.at.require_gradient()?;
        self.directions.choose(&self.at, &mut self.d, log)?;
        let mut outcome = self.search_and_move(log);
        // Two remedies for a search that rounding has defeated, each tried once.
        if stalled(&outcome) && self.rounding.finds_more_noise(&self.at) {
            outcome = self.search_and_move(log);
        }
        if stalled(&outcome) && self.directions.restart() {
            self.directions.choose(&self.at, &mut self.d, log)?;
            log.kind("restart");
            outcome = self.search_and_move(log);
        }
        outcome?;
        self.directions.update(&self.at, log);
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.f.evaluations()
    }

    fn describe(&self, log: &mut Log) {
        self.directions.describe(log);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        verdict::conclude(&self.at, stop)
    }
}
