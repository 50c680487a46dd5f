//! The solver's state, and what it decides at each iterate.

use super::funnel::{Funnel, Merit};
use super::infeasible::{Conflict, RESTART_DISTANCES};
use super::program::{Point, Program, Slopes};
use super::progress::{Incumbent, Progress, fair_value};
use super::qp::{ActiveSet, Qp};
use super::scaling::Scaling;
use super::start;
use super::step::Impasse;
use super::subproblem::Plan;
use crate::model::Problem;
use crate::numerics::format::{self, rough};
use crate::run::{Evaluations, Iterate, Iteration, Log, Status, Stop};
use crate::{Matrix, Result, Vector};

/// How often the run may go back to a better point that it has passed.
const RETURNS: usize = 3;

const NO_MULTIPLIERS: &str = "the iterates have settled, but the multipliers grow without bound. This may \
    be a minimum at which the constraint qualifications fail, and which is no KKT point";

pub struct Sqp {
    pub program: Program,
    pub tolerance: f64,
    /// Whether second-order corrections are made.
    pub corrects: bool,
    /// Whether this run only looks ahead for another.
    pub is_scout: bool,

    pub point: Point,
    pub slopes: Slopes,
    /// The multipliers of the rows.
    pub y: Vec<f64>,
    /// The Hessian of the Lagrangian.
    pub hessian: Matrix,
    pub residual: f64,
    pub violation: f64,
    pub lambda: Vector,
    pub mu: Vector,

    pub scaling: Scaling,
    pub radius: f64,
    pub funnel: Funnel,
    pub progress: Progress,

    pub qp: Qp,
    pub solver: ActiveSet,
    /// The multipliers of the latest subproblem.
    pub next_y: Vec<f64>,
    /// The subproblem's answer at the current point, if it is still in `solver`.
    pub planned: Option<Plan>,

    /// Where to go from a KKT point that is not the answer.
    way_out: Option<Jump>,
    /// The conflict with the least violation so far.
    conflict: Option<Conflict>,
    restarts: usize,
    returns: usize,
}

/// A move that no subproblem proposed.
struct Jump {
    kind: &'static str,
    to: (Point, Slopes),
}

impl Sqp {
    pub fn new(
        problem: &Problem,
        start: &Vector,
        tolerance: f64,
        radius: f64,
        corrects: bool,
    ) -> Result<Self> {
        let program = Program::new(problem);
        let (point, slopes) = start::first_point(&program, start)?;
        let (n, m) = (program.dimension(), program.rows.len());
        let scaling = Scaling::new(&point);
        let mut sqp = Self {
            program,
            tolerance,
            corrects,
            is_scout: false,
            point,
            slopes,
            y: vec![0.0; m],
            hessian: Matrix::zeros((n, n)),
            residual: f64::INFINITY,
            violation: f64::INFINITY,
            lambda: Vector::zeros(problem.inequalities().len()),
            mu: Vector::zeros(problem.equalities().len()),
            scaling,
            radius,
            funnel: Funnel::around(0.0),
            progress: Progress::default(),
            qp: Qp::zeros(n, m),
            solver: ActiveSet::new(n, m),
            next_y: vec![0.0; m],
            planned: None,
            way_out: None,
            conflict: None,
            restarts: 0,
            returns: 0,
        };
        sqp.survey();
        Ok(sqp)
    }

    pub fn merit(&self, at: &Point) -> Merit {
        Merit { f: at.f, theta: self.scaling.theta(&self.program, at) }
    }

    pub fn is_feasible(&self) -> bool {
        self.infeasibility() <= self.tolerance
    }

    /// Makes `point` the current iterate.
    pub fn move_to(&mut self, point: Point, slopes: Slopes, log: &mut Log) {
        if log.keeps_vectors() {
            log.direction(&(&point.x - &self.point.x));
        }
        (self.point, self.slopes) = (point, slopes);
        self.survey();
    }

    /// Finds all that belongs to a new iterate: Hessian, units, residual and the next step.
    fn survey(&mut self) {
        self.program.hessian(&self.point.x, 1.0, &self.y, &mut self.hessian);
        if self.scaling.update(&self.point, &self.slopes, &self.hessian) {
            self.funnel = Funnel::around(self.merit(&self.point).theta);
        }
        self.violation = self.program.violation(&self.point);
        self.residual = self.kkt_residual(&self.y);
        let infeasibility = self.infeasibility();
        let is_feasible = infeasibility <= self.tolerance;
        self.planned = None;
        if is_feasible && self.residual > self.tolerance {
            // The subproblem here has fresher multipliers, which may show that this is the solution.
            let plan = self.plan();
            let y = self.first_order_multipliers();
            let residual = self.kkt_residual(&y);
            if !plan.is_restoration && residual <= self.tolerance {
                self.y = y;
                self.program.hessian(&self.point.x, 1.0, &self.y, &mut self.hessian);
                self.residual = residual;
            }
            self.planned = Some(plan);
        }
        self.publish_multipliers();
        let violation = if is_feasible { 0.0 } else { self.violation };
        self.progress.note_point(&self.point, &self.y, violation, self.residual.max(infeasibility));
    }

    fn jump(&mut self, Jump { kind, to: (point, slopes) }: Jump, log: &mut Log) {
        log.kind(kind);
        self.funnel = Funnel::around(self.merit(&point).theta);
        self.radius = 0.5;
        if kind == "return" {
            // The way from here went wrong before, so this time it keeps close to the constraints.
            self.returns += 1;
            self.radius = 0.1_f64.powi(self.returns as i32);
            self.funnel.width = (0.01 * self.radius.powi(2)).max(self.merit(&point).theta);
        }
        if kind != "escape" {
            self.y.fill(0.0);
        }
        self.progress.note_step(true);
        self.move_to(point, slopes, log);
    }

    /// The best iterate, if it is clearly better than the current one.
    fn better_point(&self) -> Option<&Incumbent> {
        self.progress.best.as_ref().filter(|best| match self.is_feasible() {
            true => fair_value(&best.point, &self.y) < self.point.f - 1e-6 * self.value_unit(),
            false => best.violation < self.violation,
        })
    }

    /// The way back to a feasible iterate that was better than the current one.
    fn way_back(&self) -> Option<Jump> {
        let best =
            self.better_point().filter(|best| best.violation == 0.0 && self.returns < RETURNS)?;
        Some(Jump { kind: "return", to: (best.point.clone(), self.program.slopes(&best.point)?) })
    }

    fn has_been_feasible(&self) -> bool {
        self.progress.best.as_ref().is_some_and(|best| best.violation == 0.0)
    }

    /// Where to go when no step can be taken, or else how the run ends.
    fn way_on(&mut self, impasse: Impasse) -> Result<Jump, Stop> {
        if let Impasse::Stop(stop) = impasse {
            return Err(stop);
        }
        if self.has_been_feasible() {
            return self.way_back().ok_or_else(|| self.stalled());
        }
        if matches!(impasse, Impasse::Infeasible) {
            let conflict = self.conflict();
            let is_less = |old: &Conflict| self.violation < self.program.violation(&old.point);
            if conflict.is_proved || self.conflict.as_ref().is_none_or(is_less) {
                self.conflict = Some(conflict);
            }
        }
        let is_proved = self.conflict.as_ref().is_some_and(|conflict| conflict.is_proved);
        if !is_proved && self.restarts < RESTART_DISTANCES.len() {
            self.restarts += 1;
            if let Some(to) = self.restart_point(self.restarts - 1) {
                return Ok(Jump { kind: "restart", to });
            }
        }
        Err(match &self.conflict {
            Some(conflict) => conflict.verdict(self.program.violation(&conflict.point)),
            None => self.stalled(),
        })
    }

    fn stalled(&self) -> Stop {
        Status::Stalled.because("no step makes progress")
    }

    /// The verdict when f is −∞ at the feasible point `trial`.
    pub fn bottomless_at(&self, trial: &Point) -> Stop {
        Status::Unbounded
            .because(format!("f falls to −∞ at the feasible point {}", format::point(&trial.x)))
    }

    /// Ends the run at `point` rather than at the current iterate.
    fn settle_at(&mut self, point: Point) {
        if let Some(slopes) = self.program.slopes(&point) {
            self.move_to(point, slopes, &mut Log::off());
        }
    }

    /// Iterates that run away show the problem to be unbounded if they are feasible as far as
    /// rounding can tell, and f still falls at least like −log ‖x‖.
    fn judge_runaway(&mut self, stop: Stop) -> Stop {
        let before = self.point.f;
        let Some((point, slopes)) = self.project(self.point.clone()) else { return stop };
        let still_falls = self.scaling.reach(super::dense::entries(&slopes.gradient))
            > 1e-3 * self.scaling.objective;
        if !still_falls || point.f > before + 0.5 * before.abs() {
            return stop;
        }
        self.move_to(point, slopes, &mut Log::off());
        Status::Unbounded.because(format!(
            "f has fallen to {} and still falls, along feasible points that run off to ‖x‖∞ = {}",
            format::number(self.point.f),
            rough(crate::numerics::norm_inf(&self.point.x))
        ))
    }

    fn explain_stall(&self) -> Stop {
        let (residual, tolerance) = (rough(self.residual), rough(self.tolerance));
        Status::Stalled.because(if self.is_feasible() {
            format!(
                "no step lowers f any further, yet the KKT residual is {residual} > {tolerance}. The usual \
                 causes are a kink, a minimum without multipliers, and rounding error"
            )
        } else {
            format!("no step reduces the violation {} any further", rough(self.violation))
        })
    }
}

impl Iteration for Sqp {
    fn current(&self) -> Iterate<'_> {
        Iterate::new(&self.point.x, self.point.f, self.residual)
            .with_violation(self.violation)
            .with_multipliers(&self.lambda, &self.mu)
    }

    fn test(&mut self, tolerance: f64) -> Option<Stop> {
        if self.residual > tolerance || self.infeasibility() > tolerance {
            return None;
        }
        self.planned = None;
        let escape = self.find_lower_point().map(|to| Jump { kind: "escape", to });
        self.way_out = escape.or_else(|| self.way_back());
        self.way_out.is_none().then(|| {
            if self.has_runaway_multiplier() {
                return Status::Stalled.because(NO_MULTIPLIERS);
            }
            let (residual, tolerance) = (rough(self.residual), rough(tolerance));
            Status::Converged.because(format!(
                "the scaled KKT residual is {residual} ≤ {tolerance}, and no feasible direction was found to curve downhill"
            ))
        })
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let jump = match self.way_out.take() {
            Some(jump) => jump,
            None if self.progress.has_stalled() => self.way_on(Impasse::Stuck)?,
            None => match self.trust_region_step(log) {
                Ok(()) => return Ok(()),
                Err(impasse) => self.way_on(impasse)?,
            },
        };
        self.jump(jump, log);
        Ok(())
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        let stop = if stop.status == Status::Diverged { self.judge_runaway(stop) } else { stop };
        match stop.status {
            Status::Converged | Status::Unbounded => {}
            Status::Infeasible => {
                if let Some(conflict) = self.conflict.take() {
                    self.y.fill(0.0);
                    self.settle_at(conflict.point);
                }
            }
            _ => {
                if let Some(best) = self.better_point().cloned() {
                    self.y = best.y;
                    self.settle_at(best.point);
                }
            }
        }
        if stop.status == Status::Stalled && stop.reason != NO_MULTIPLIERS {
            self.explain_stall()
        } else {
            stop
        }
    }

    fn evaluations(&self) -> Evaluations {
        self.program.evaluations()
    }

    fn residual_name(&self) -> &'static str {
        "KKT residual"
    }
}
