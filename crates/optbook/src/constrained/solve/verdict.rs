//! How a run ends: at which point, with which status, and in which words.

use super::dense::entries;
use super::iteration::Sqp;
use super::method::DEFAULT_RADIUS;
use super::program::Point;
use crate::numerics::format::{self, rough};
use crate::numerics::norm_inf;
use crate::run::{Log, Status, Stop};

/// How many more steps must fail to find a minimum before huge values count as a runaway.
const RUNAWAY_STEPS: usize = 20;

/// Below this value of f, the derivatives and the models overflow.
const NEAR_OVERFLOW: f64 = -1e300;

impl Sqp {
    /// The verdict on a KKT point from which no way down was found.
    pub fn verdict_at_kkt_point(&self) -> Stop {
        if self.has_runaway_multiplier() || self.may_be_at_a_pole() {
            return self.stalled();
        }
        let (residual, tolerance) = (rough(self.residual), rough(self.tolerance));
        Status::Converged.because(if self.recovery.is_on_kink {
            format!(
                "with a variable of its own for each abs, max and min, the scaled KKT residual is \
                 {residual} ≤ {tolerance}"
            )
        } else {
            format!(
                "the scaled KKT residual is {residual} ≤ {tolerance}, and no feasible direction \
                 was found to curve downhill"
            )
        })
    }

    /// The verdict when f is −∞ at the feasible point `trial`.
    pub fn bottomless_at(&self, trial: &Point) -> Stop {
        let x = format::point(&trial.x);
        Status::Unbounded
            .because(format!("f is −∞, or too far below 0 to compute, at the feasible point {x}"))
    }

    /// Goes to the point that the run returns, and has the last word on its status.
    pub fn final_verdict(&mut self, stop: Stop) -> Stop {
        let conflict =
            self.recovery.conflict.as_ref().filter(|_| !self.progress.has_been_feasible());
        let stop = match (stop.status, conflict) {
            (Status::Stalled | Status::Cycling, Some(conflict)) => conflict.verdict(&self.program),
            (Status::Diverged | Status::Unbounded, _) => self.judge_runaway(stop),
            _ => stop,
        };
        match stop.status {
            Status::Converged => {}
            Status::Unbounded => {
                if let Some(overflow) = self.overflow_at_an_edge() {
                    self.return_to_best();
                    return overflow;
                }
            }
            Status::Infeasible => {
                if let Some(conflict) = self.recovery.conflict.take() {
                    self.y.fill(0.0);
                    self.settle_at(conflict.point);
                }
            }
            _ => self.return_to_best(),
        }
        if matches!(stop.status, Status::Stalled | Status::Cycling) { self.stalled() } else { stop }
    }

    fn return_to_best(&mut self) {
        if let Some(best) = self.better_point().cloned() {
            self.y = best.y;
            self.settle_at(best.point);
        }
    }

    fn settle_at(&mut self, point: Point) {
        if let Some(slopes) = self.program.slopes(&point) {
            self.move_to(point, slopes, &mut Log::off());
        }
    }

    /// Huge values may only mean a minimum far away. If none turns up, the problem is unbounded
    /// provided that the iterates are feasible as far as rounding can tell, and that f still falls
    /// at least like −log ‖x‖.
    fn judge_runaway(&mut self, stop: Stop) -> Stop {
        let (problem, here) = (self.program.problem.clone(), self.point.clone());
        if let Some((mut scout, converged)) = self.scout(&problem, &here.x, RUNAWAY_STEPS)
            && (converged || scout.is_in_a_well())
        {
            (self.y, self.scaling) = (scout.y, scout.scaling);
            self.move_to(scout.point, scout.slopes, &mut Log::off());
            return if converged { self.verdict_at_kkt_point() } else { self.stalled() };
        }
        if stop.status == Status::Unbounded {
            return stop;
        }
        let Some((point, slopes)) = self.project(here) else { return stop };
        let slope = self.scaling.reach(entries(&slopes.gradient));
        let best = self.progress.best.as_ref().filter(|best| best.violation == 0.0);
        let record = best.map_or(self.point.f, |best| best.point.f.min(self.point.f));
        if slope <= 1e-3 * self.scaling.objective
            || point.f > record + 0.5 * record.abs()
            || point.f >= 0.0
        {
            return stop;
        }
        self.move_to(point, slopes, &mut Log::off());
        let (f, size) = (format::number(self.point.f), rough(norm_inf(&self.point.x)));
        Status::Unbounded.because(format!(
            "f has fallen to {f} and still falls, along feasible points that run off to ‖x‖∞ = {size}"
        ))
    }

    /// Whether the model has its minimum here, though f may be too huge for the KKT test to hold.
    /// That shows nothing far out, where rounding hides a valley's slope, or beside an open bound.
    fn is_in_a_well(&mut self) -> bool {
        let is_open = self.program.lower.iter().chain(&self.program.upper).any(|end| end.is_open);
        self.radius = DEFAULT_RADIUS;
        !is_open && self.is_feasible() && norm_inf(&self.point.x) < 1e8 && self.plan().length < 1e-4
    }

    fn stalled(&self) -> Stop {
        let (residual, tolerance) = (rough(self.residual), rough(self.tolerance));
        Status::Stalled.because(if !self.is_feasible() {
            format!("no step reduces the violation {} any further", rough(self.violation))
        } else if self.may_be_at_a_pole() {
            format!(
                "f has fallen to {}, at a point that rounding cannot tell from one where f is \
                 undefined. If that is a pole, f has no lower bound",
                rough(self.point.f)
            )
        } else if self.point.f < NEAR_OVERFLOW {
            format!(
                "f has fallen to {}, and lower values are too large to compute. It may or may not \
                 have a lower bound. Rescale the objective, or optimize its logarithm",
                rough(self.point.f)
            )
        } else if self.has_runaway_multiplier() {
            "the iterates have settled, but the multipliers grow without bound. This may be a \
             minimum at which the constraint qualifications fail, and which is no KKT point"
                .to_owned()
        } else if self.residual <= self.tolerance {
            format!(
                "no step lowers f any further, and the KKT residual is {residual} ≤ {tolerance}, but \
                 the point could not be confirmed as a minimum"
            )
        } else {
            format!(
                "no step lowers f any further, yet the KKT residual is {residual} > {tolerance}. The \
                 usual causes are rounding error, a kink, and a minimum without multipliers"
            )
        })
    }
}
