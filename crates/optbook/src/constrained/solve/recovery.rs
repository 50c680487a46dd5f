//! The moves that no subproblem proposes: what is tried before the run gives up.

use super::funnel::Funnel;
use super::infeasible::{Conflict, RESTART_DISTANCES};
use super::iteration::Sqp;
use super::kinks::{has_kinks, smooth_form};
use super::kkt::CLEAR_FALL;
use super::method::{DEFAULT_RADIUS, GlobalizedSqp};
use super::program::{Point, Slopes};
use super::progress::{Incumbent, fair_value};
use super::step::Impasse;
use crate::Vector;
use crate::model::Problem;
use crate::numerics::norm_inf;
use crate::run::{Iteration, Log, Status, Stop, watch};

/// How often the run may go back to a better point that it has passed.
const RETURNS: i32 = 3;

/// The most steps spent on the smooth form of a problem with kinks or roots.
pub const SMOOTH_STEPS: usize = 500;

/// How often the run may go on from where another form of the problem, or a plateau, has led.
const DETOURS: usize = 20;

/// A scout that runs away stops at this ‖x‖∞, while products of coordinates are still finite.
const HORIZON: f64 = 1e60;

pub struct Jump {
    pub reason: Reason,
    pub to: (Point, Slopes),
}

pub enum Reason {
    /// The current point is no minimum.
    Escape,
    /// The violation cannot be reduced from here.
    Restart,
    /// An earlier iterate was better.
    Return,
    /// This run on the smooth form has found a minimum on a kink.
    Kink(Box<Sqp>),
}

/// What has been tried so far.
#[derive(Default)]
pub struct Recovery {
    /// The conflict with the least violation.
    pub conflict: Option<Conflict>,
    /// Whether the residual and the multipliers are those of the smooth form.
    pub is_on_kink: bool,
    has_shrunk: bool,
    detours: usize,
    restarts: usize,
    returns: i32,
}

impl Sqp {
    /// Where to go when no step can be taken, or else how the run ends.
    pub fn way_on(&mut self, impasse: Impasse) -> Result<Jump, Stop> {
        match impasse {
            Impasse::Stop(stop) => return Err(stop),
            Impasse::Infeasible => self.keep_if_best(self.conflict()),
            Impasse::Stuck => {}
        }
        let has_been_feasible = self.progress.has_been_feasible();
        let jump = self.way_along_kinks().or_else(|| {
            self.lower_point_along_roots().map(|to| Jump { reason: Reason::Escape, to })
        });
        let jump =
            jump.or_else(|| if has_been_feasible { self.way_back() } else { self.restart() });
        jump.ok_or_else(|| match &self.recovery.conflict {
            Some(conflict) if !has_been_feasible => conflict.verdict(&self.program),
            _ => Status::Stalled.because("no step makes progress"),
        })
    }

    pub fn jump(&mut self, Jump { reason, to: (point, slopes) }: Jump, log: &mut Log) {
        let theta = self.merit(&point).theta;
        (self.funnel, self.radius) = (Funnel::around(theta), DEFAULT_RADIUS);
        self.y.fill(0.0);
        log.kind(match reason {
            Reason::Escape => "escape",
            Reason::Restart => "restart",
            Reason::Return => "return",
            Reason::Kink(_) => "kink",
        });
        if matches!(reason, Reason::Return) {
            // The way from there went wrong before, so this time it keeps close to the constraints.
            self.recovery.returns += 1;
            self.radius = 0.1_f64.powi(self.recovery.returns);
            self.funnel.width = (0.01 * self.radius.powi(2)).max(theta);
        }
        self.progress.note_step(true);
        self.move_to(point, slopes, log);
        if let Reason::Kink(smooth) = reason {
            self.lambda = smooth.lambda.iter().take(self.lambda.len()).copied().collect();
            (self.mu, self.residual) = (smooth.mu, smooth.residual);
            self.recovery.is_on_kink = true;
        }
    }

    /// The best iterate, if it is clearly better than the current one.
    pub fn better_point(&self) -> Option<&Incumbent> {
        self.progress.best.as_ref().filter(|best| match self.is_feasible() {
            true => fair_value(&best.point, &self.y) < self.point.f - 1e-6 * self.value_unit(),
            false => best.violation < self.violation,
        })
    }

    /// The way back to a feasible iterate that was better than the current one.
    pub fn way_back(&self) -> Option<Jump> {
        let may_return = self.recovery.returns < RETURNS;
        let best = self.better_point().filter(|best| best.violation == 0.0 && may_return)?;
        let to = (best.point.clone(), self.program.slopes(&best.point)?);
        Some(Jump { reason: Reason::Return, to })
    }

    /// Runs ahead on `problem` from `start` without a record. Returns where that led, and whether
    /// it converged. A scout sends out no scouts of its own.
    pub fn scout(
        &mut self,
        problem: &Problem,
        start: &Vector,
        steps: usize,
    ) -> Option<(Sqp, bool)> {
        if self.is_scout || GlobalizedSqp::check_size(problem).is_err() {
            return None;
        }
        let mut scout = Sqp::new(problem, start, self.tolerance, 0.1, true).ok()?;
        scout.is_scout = true;
        scout.scaling.inherit_units(&self.scaling);
        scout.survey();
        if *start == self.point.x {
            scout.previous.clone_from(&self.previous);
        }
        let horizon = HORIZON * norm_inf(start).max(1.0);
        let stop = (0..steps).take_while(|_| !watch::is_interrupted()).find_map(|_| {
            if norm_inf(&scout.point.x) > horizon {
                return Some(Status::Diverged.because("the scout runs away"));
            }
            scout.test(self.tolerance).or_else(|| scout.advance(&mut Log::off()).err())
        });
        self.program.charge(scout.evaluations());
        Some((scout, stop.is_some_and(|stop| stop.status == Status::Converged)))
    }

    /// A small trust region is the first sign of a kink, so the smooth form is tried then, once.
    pub fn early_way_along_kinks(&mut self) -> Option<Jump> {
        let is_due = self.radius < 1e-3 && !std::mem::replace(&mut self.recovery.has_shrunk, true);
        if is_due && has_kinks(&self.program.problem) { self.way_along_kinks() } else { None }
    }

    /// Keeps the point that another form of the problem has led to, if it is feasible and better.
    pub fn accept_detour(&mut self, (point, slopes): (Point, Slopes)) -> Option<(Point, Slopes)> {
        let is_better = self.program.violation(&point) <= self.tolerance
            && (!self.is_feasible() || self.is_clearly_lower(&point));
        (is_better && self.recovery.detours < DETOURS).then(|| {
            self.recovery.detours += 1;
            (point, slopes)
        })
    }

    pub fn is_clearly_lower(&self, point: &Point) -> bool {
        fair_value(point, &self.y) < self.point.f - CLEAR_FALL * self.value_unit()
    }

    /// The way to a minimum of the smooth form, or else to a better point that it has reached. If it
    /// has no feasible point, its conflict is noted.
    pub fn way_along_kinks(&mut self) -> Option<Jump> {
        let (problem, start) = smooth_form(&self.program.problem, &self.point.x)?;
        let (mut smooth, converged) = self.scout(&problem, &start, SMOOTH_STEPS)?;
        let own_part =
            |x: &Vector| self.program.point(x.iter().take(self.point.x.len()).copied().collect());
        if let Some(mut conflict) = smooth.recovery.conflict.take().filter(|_| !converged) {
            conflict.point = own_part(&conflict.point.x);
            conflict.inequalities.retain(|&i| i < self.lambda.len());
            self.keep_if_best(conflict);
            return None;
        }
        let point = own_part(&smooth.point.x);
        let slopes = self.program.slopes(&point)?;
        let is_worse = self.is_feasible() && point.f > self.point.f + 1e-6 * self.value_unit();
        if converged && !is_worse {
            return Some(Jump { reason: Reason::Kink(Box::new(smooth)), to: (point, slopes) });
        }
        self.accept_detour((point, slopes)).map(|to| Jump { reason: Reason::Escape, to })
    }

    fn keep_if_best(&mut self, conflict: Conflict) {
        let violation = self.program.violation(&conflict.point);
        let is_less =
            |old: &Conflict| !old.is_proved && violation < self.program.violation(&old.point);
        // An iterate that came far closer to feasibility shows that this conflict is not the cause.
        let is_beaten =
            self.progress.best.as_ref().is_some_and(|best| best.violation < 1e-6 * violation);
        if conflict.is_proved || (!is_beaten && self.recovery.conflict.as_ref().is_none_or(is_less))
        {
            self.recovery.conflict = Some(conflict);
        }
    }

    fn restart(&mut self) -> Option<Jump> {
        if self.recovery.conflict.as_ref().is_some_and(|conflict| conflict.is_proved) {
            return None;
        }
        let attempt = self.recovery.restarts;
        if attempt == 0
            && self.recovery.detours < DETOURS
            && let Some(to) = self.point_beyond_plateau()
        {
            (self.recovery.conflict, self.recovery.detours) = (None, self.recovery.detours + 1);
            return Some(Jump { reason: Reason::Restart, to });
        }
        if attempt == RESTART_DISTANCES.len() {
            return None;
        }
        self.recovery.restarts += 1;
        Some(Jump { reason: Reason::Restart, to: self.restart_point(attempt)? })
    }
}
