//! One trust-region step: try what the model proposes, correct it, or shrink the region.

use super::dense::{add_scaled, largest};
use super::funnel::{Aim, THETA_ROUNDING};
use super::iteration::Sqp;
use super::program::Point;
use super::subproblem::Plan;
use crate::run::{Log, Status, Stop, watch};

/// The most second-order corrections of one step.
const CORRECTIONS: usize = 4;

const SMALLEST_RADIUS: f64 = 1e-16;
const LARGEST_RADIUS: f64 = 100.0;

/// Why no step was taken.
pub enum Impasse {
    /// The constraints are violated, and the model of θ cannot fall.
    Infeasible,
    /// Even the shortest steps fail.
    Stuck,
    /// The run is over.
    Stop(Stop),
}

/// A trial point that the funnel accepts.
struct Accepted {
    point: Point,
    ratio: f64,
    corrections: usize,
}

impl Sqp {
    /// Moves to the next iterate.
    pub fn trust_region_step(&mut self, log: &mut Log) -> Result<(), Impasse> {
        let mut rejections = 0;
        while self.radius >= SMALLEST_RADIUS {
            let plan = self.planned.take().unwrap_or_else(|| self.plan());
            if watch::is_interrupted() {
                return Err(Impasse::Stop(Status::Interrupted.because("stopped on request")));
            }
            if self.is_stationary_for_violation(plan) {
                // A step that the region cuts short may gain little only because the way is long.
                if rejections == 0 && plan.length == self.radius && self.radius < 1e30 {
                    self.radius *= 1e3;
                    continue;
                }
                return Err(Impasse::Infeasible);
            }
            let trial = self.moved(&self.point.x, self.solver.step());
            if trial.f == f64::NEG_INFINITY
                && self.program.problem.violation(&trial.x) <= self.tolerance
            {
                return Err(Impasse::Stop(self.bottomless_at(&trial)));
            }
            let undefined = if !trial.is_defined() {
                Some(trial)
            } else if let Some(accepted) = self.accept_or_correct(plan, trial) {
                let Err(point) = self.take(plan, accepted, rejections, log) else { return Ok(()) };
                Some(point)
            } else {
                None
            };
            rejections += 1;
            // A step that failed only by landing on a bound is tried again just short of that bound.
            if !undefined.is_some_and(|at| self.program.open_bounds_reached(&self.point.x, &at.x)) {
                self.radius = 0.3 * plan.length.min(self.radius);
            }
        }
        Err(Impasse::Stuck)
    }

    fn is_stationary_for_violation(&self, plan: Plan) -> bool {
        let Aim::Violation { predicted } = plan.aim else { return false };
        let theta = self.merit(&self.point).theta;
        // Of a small violation, 10⁻¹² is less than the rounding error in the prediction.
        let negligible = (1e-12 * theta).max(THETA_ROUNDING.min(1e-7 * theta));
        plan.is_restoration && predicted <= negligible && self.radius > 1e-9
    }

    /// The trial point or a correction of it, if one of them is acceptable.
    ///
    /// A step along the tangents leaves curved constraints by O(‖d‖²), which can spoil both f and θ
    /// however good the step is: the Maratos effect. A correction goes back to the constraints of
    /// the working set, with the factorization that is already there.
    fn accept_or_correct(&self, plan: Plan, mut point: Point) -> Option<Accepted> {
        let from = self.merit(&self.point);
        let mut accepted = None;
        let mut d = Vec::new();
        for corrections in 0.. {
            let to = self.merit(&point);
            let ratio = self.funnel.judge(plan.aim, from, to);
            let is_good = ratio.is_some_and(|ratio| ratio > 0.25)
                && to.theta <= 0.1 * from.theta + THETA_ROUNDING;
            let mut corrected = None;
            if self.corrects && !is_good && corrections < CORRECTIONS {
                if d.is_empty() {
                    d.extend_from_slice(self.solver.step());
                }
                corrected = self.correct(&mut d, &point, plan.length);
            }
            if let Some(ratio) = ratio {
                accepted = Some(Accepted { point, ratio, corrections });
            }
            match corrected {
                Some(next) if next.is_defined() && self.merit(&next).theta < to.theta => {
                    point = next
                }
                _ => break,
            }
        }
        accepted
    }

    /// Adds to `d` what cancels the held rows' values at `trial`, unless that is nothing or much.
    fn correct(&self, d: &mut [f64], trial: &Point, length: f64) -> Option<Point> {
        let mut correction = vec![0.0; d.len()];
        for (i, p) in self.solver.held_rows() {
            let error = self.scaling.weights[i] * trial.c[i];
            if error.abs() > THETA_ROUNDING {
                add_scaled(&mut correction, -error, p);
            }
        }
        let size = largest(&correction);
        add_scaled(d, 1.0, &correction);
        (size > 0.0 && size <= length).then(|| self.moved(&self.point.x, d))
    }

    /// Goes to an accepted point, or hands it back if its gradients are not finite.
    fn take(
        &mut self,
        plan: Plan,
        accepted: Accepted,
        rejections: usize,
        log: &mut Log,
    ) -> Result<(), Point> {
        let Accepted { point, ratio, corrections } = accepted;
        let Some(slopes) = self.program.slopes(&point) else { return Err(point) };
        log.kind(match (plan.is_restoration, corrections) {
            (true, _) => "restoration",
            (false, 0) => "sqp",
            (false, _) => "corrected",
        });
        log.number("radius", self.radius);
        log.number("ratio", ratio);
        log.number("rejections", rejections as f64);
        log.number("funnel", self.funnel.width);

        let (from, to) = (self.merit(&self.point), self.merit(&point));
        let is_visible = match plan.aim {
            Aim::Objective { predicted, rounding } => predicted > rounding,
            Aim::Violation { predicted } => {
                self.funnel.narrow(from, to);
                predicted > 10.0 * THETA_ROUNDING
            }
        };
        self.progress.note_step(is_visible || plan.length > 1e-4);
        if ratio < 0.25 {
            self.radius = 0.5 * plan.length;
        } else if ratio > 0.75 && rejections == 0 {
            self.radius = self.radius.max(2.0 * plan.length).min(LARGEST_RADIUS);
        }
        if !plan.is_restoration {
            self.y.copy_from_slice(&self.next_y);
        }
        self.move_to(point, slopes, log);
        Ok(())
    }
}
