//! The solver's state, and what it decides at each iterate.

use super::funnel::{Funnel, Merit};
use super::program::{Point, Program, Slopes};
use super::progress::Progress;
use super::qp::{ActiveSet, Qp};
use super::recovery::{Jump, Reason, Recovery};
use super::scaling::Scaling;
use super::start;
use super::step::Impasse;
use super::subproblem::Plan;
use crate::model::Problem;
use crate::run::{Evaluations, Iterate, Iteration, Log, Stop, watch};
use crate::{Matrix, Result, Vector};

/// Globalized SQP in motion. The other files add the methods of their own concern.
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
    /// The iterate before this one, and its residual.
    pub previous: Option<(Vector, f64)>,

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
    pub recovery: Recovery,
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
            previous: None,
            scaling,
            radius,
            funnel: Funnel::around(0.0),
            progress: Progress::default(),
            qp: Qp::zeros(n, m),
            solver: ActiveSet::new(n, m),
            next_y: vec![0.0; m],
            planned: None,
            way_out: None,
            recovery: Recovery::default(),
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
        self.previous = Some((std::mem::replace(&mut self.point, point).x, self.residual));
        self.slopes = slopes;
        self.survey();
    }

    /// Finds all that belongs to a new iterate: Hessian, units, residual and the next step.
    pub fn survey(&mut self) {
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
}

impl Iteration for Sqp {
    fn current(&self) -> Iterate<'_> {
        Iterate::new(&self.point.x, self.point.f, self.residual)
            .with_violation(self.violation)
            .with_multipliers(&self.lambda, &self.mu)
    }

    fn test(&mut self, tolerance: f64) -> Option<Stop> {
        if self.recovery.is_on_kink {
            return Some(self.verdict_at_kkt_point());
        }
        if self.residual > tolerance || self.infeasibility() > tolerance {
            return None;
        }
        self.planned = None;
        let escape = self.find_lower_point().map(|to| Jump { reason: Reason::Escape, to });
        self.way_out = escape.or_else(|| self.way_back());
        // An interrupt cuts the search short, and what was not searched cannot be vouched for.
        (self.way_out.is_none() && !watch::is_interrupted()).then(|| self.verdict_at_kkt_point())
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let jump = match self.way_out.take().or_else(|| self.early_way_along_kinks()) {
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
        self.final_verdict(stop)
    }

    fn evaluations(&self) -> Evaluations {
        self.program.evaluations()
    }

    fn residual_name(&self) -> &'static str {
        "KKT residual"
    }
}
