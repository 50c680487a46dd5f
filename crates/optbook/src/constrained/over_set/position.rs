//! A point of a convex set, and the two ways to choose a step towards another.

use crate::constrained::KktPoint;
use crate::constrained::verdict::{MAX_ANALYZED, judge, judge_in_set};
use crate::model::sets::Set;
use crate::model::{Function, Problem};
use crate::numerics::format::point;
use crate::numerics::{all_finite, norm};
use crate::run::{Counted, Iterate, Log, Status, Stop, Trial};
use crate::{Error, Result, Vector};

/// The iterate xₖ ∈ Ω.
pub struct Position {
    pub function: Counted,
    pub set: Set,
    pub x: Vector,
    pub f: f64,
    pub gradient: Vector,
    pub residual: f64,
    violation: f64,
    /// The problem whose feasible set this is, and its multipliers once the run has ended.
    problem: Option<Problem>,
    multipliers: Option<KktPoint>,
}

impl Position {
    /// The point of the set that is nearest to `start`.
    pub fn new(f: &Function, set: &Set, start: &Vector) -> Result<Self> {
        f.variables().check_coordinates("the starting point", start)?;
        set.check_sizes(start)?;
        let x = if set.contains(start) { start.clone() } else { set.project(start) };
        f.check_point("the starting point", &x)?;
        let function = Counted::new(f);
        let gradient = function.gradient(&x);
        if !all_finite(&gradient) {
            return Err(Error::Undefined(format!(
                "the gradient is not finite at the starting point {}: choose one where it is",
                point(&x)
            )));
        }
        let (f, set, residual) = (function.value(&x), set.clone(), f64::NAN);
        let (problem, multipliers) = (None, None);
        Ok(Self { function, set, x, f, gradient, residual, violation: 0.0, problem, multipliers })
    }

    /// The same, for the feasible set of a problem.
    pub fn on_problem(problem: &Problem, start: &Vector) -> Result<Self> {
        let position = Self::new(problem.objective(), &Set::of(problem)?, start)?;
        let violation = problem.violation(&position.x);
        Ok(Self { problem: Some(problem.clone()), violation, ..position })
    }

    pub fn iterate(&self) -> Iterate<'_> {
        let at = Iterate::new(&self.x, self.f, self.residual).with_violation(self.violation);
        self.multipliers.as_ref().map_or(at, |last| at.with_multipliers(&last.lambda, &last.mu))
    }

    /// Goes to x + αp, where `exact` picks the rule and `promised` < 0 is for step halving.
    pub fn step(
        &mut self,
        p: &Vector,
        exact: bool,
        promised: f64,
        log: &mut Log,
    ) -> Result<(), Stop> {
        log.direction(p);
        let exact_step = exact.then(|| self.minimizing_step(p)).flatten();
        let (alpha, f) =
            exact_step.or_else(|| self.halved_step(p, promised, log)).ok_or_else(|| {
                Status::Stalled
                    .because("no step along the direction lowers f as its gradient promises")
            })?;
        log.step_size(alpha);
        self.x.scaled_add(alpha, p);
        (self.f, self.gradient) = (f, self.function.gradient(&self.x));
        self.violation = self.problem.as_ref().map_or(0.0, |problem| problem.violation(&self.x));
        Ok(())
    }

    fn along(&self, alpha: f64, p: &Vector) -> Vector {
        &self.x + &(alpha * p)
    }

    /// How much f may change when only the last digits of x do.
    fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * (self.f.abs() + norm(&self.gradient) * norm(&self.x))
    }

    /// The first α = 2⁻ⁱ with f(x + αp) − f(x) ≤ α · `promised`, and f there.
    fn halved_step(&self, p: &Vector, promised: f64, log: &mut Log) -> Option<(f64, f64)> {
        (0..60).map(|i| 0.5f64.powi(i)).find_map(|alpha| {
            let value = self.function.value(&self.along(alpha, p));
            log.trials(&[Trial::new(alpha, value)]);
            (value - self.f <= alpha * promised + self.rounding()).then_some((alpha, value))
        })
    }

    /// The α that minimizes f(x + αp) over [0, 1], by bisection on the slope, and f there. It is
    /// `None` if that is no improvement, as can happen where f is not convex.
    fn minimizing_step(&self, p: &Vector) -> Option<(f64, f64)> {
        let slope = |alpha: f64| self.function.gradient(&self.along(alpha, p)).dot(p);
        let level = 4.0 * f64::EPSILON * norm(&self.gradient) * norm(&self.x);
        let (mut low, mut high) = (0.0, 1.0);
        if slope(1.0) <= level {
            low = 1.0;
        }
        while high - low > f64::EPSILON * high && high > 1e-30 {
            let middle = 0.5 * (low + high);
            *(if slope(middle) < 0.0 { &mut low } else { &mut high }) = middle;
        }
        let value = self.function.value(&self.along(low, p));
        (low > 0.0 && value <= self.f + self.rounding()).then_some((low, value))
    }

    /// Finds the last point's multipliers, and has it judged.
    pub fn conclude(&mut self, stop: Stop) -> Stop {
        let f = self.function.function();
        if self.x.len() > MAX_ANALYZED {
            return stop;
        }
        let Some(problem) = self.problem.clone().or_else(|| self.set.problem(f).ok()) else {
            return judge_in_set(f, &self.set, &self.x, stop);
        };
        let at = KktPoint::estimated(&problem, self.x.clone());
        let stop = judge(&problem, &at, self.residual, stop);
        self.multipliers = self.problem.is_some().then_some(at);
        stop
    }
}
