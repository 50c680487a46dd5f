//! Leaving a KKT point that is not a minimum.
//!
//! If the Hessian of the Lagrangian is safely positive definite along the strongly active
//! constraints, the point is a strict local minimum. If not, the solver looks in the critical cone
//! for directions of negative or vanishing curvature, and believes only what f itself then shows.

use super::dense::{dot, largest};
use super::funnel::THETA_ROUNDING;
use super::iteration::Sqp;
use super::kinks::has_kinks;
use super::kkt::CLEAR_FALL;
use super::method::DEFAULT_RADIUS;
use super::program::{Point, Slopes};
use super::progress::fair_value;
use super::subproblem::load_constraints;
use crate::run::watch;

/// Curvature below this, in the objective's unit, may hide descent of a higher order, as in x³.
const FLAT: f64 = 1e-3;

/// A multiplier below this, in the objective's unit, does not bind its constraint.
const WEAK: f64 = 1e-6;

/// Finding negative curvature in a cone is NP-hard, so the search starts from this many tilts.
const TILTS: usize = 8;

/// The lengths at which a direction is tried, in the variables' units.
const LENGTHS: [f64; 6] = [1.0, 0.25, 0.06, 0.015, 4e-3, 1e-3];

/// Further lengths for a direction that slopes or curves downhill, since the dip may be narrow.
const SHORT_LENGTHS: [f64; 6] = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];

/// A last step that leaves this share of the residual is too slow for a regular minimum.
const SLOW: f64 = 0.1;

/// How far along the tangent of a curved valley a scout starts, and how many steps it takes.
const VALLEY_LENGTH: f64 = 0.25;
const VALLEY_SCOUTING: usize = 4;

/// How many level directions are followed, and for how many steps beyond their end.
const FLATS: usize = 4;
const SCOUTING: usize = 15;

/// The most Newton steps back to the constraints.
const PROJECTIONS: usize = 12;

impl Sqp {
    /// A feasible point near the current KKT point at which f is lower.
    pub fn find_lower_point(&mut self) -> Option<(Point, Slopes)> {
        self.follow_slope().or_else(|| self.follow_curvature()).or_else(|| {
            // The derivatives on a kink are those of one side, or of neither.
            let jump = has_kinks(&self.program.problem).then(|| self.way_along_kinks())??;
            self.is_clearly_lower(&jump.to.0).then_some(jump.to)
        })
    }

    /// The residual can be small while f still falls: on the floor of a very narrow valley, on the
    /// edge of a root's domain, and on the slow way into a point of inflection.
    fn follow_slope(&mut self) -> Option<(Point, Slopes)> {
        let has_hidden_slope = self.has_hidden_slope();
        let mut steps: Vec<Vec<f64>> = Vec::new();
        if let Some((x, residual)) = &self.previous
            && (has_hidden_slope || self.residual > SLOW * residual)
        {
            let scaled = |j: usize| (self.point.x[j] - x[j]) / self.scaling.variables[j];
            steps.push((0..x.len()).map(scaled).collect());
        }
        if has_hidden_slope {
            self.radius = DEFAULT_RADIUS;
            self.plan();
            steps.push(self.solver.step().to_vec());
        }
        let along_steps = steps.iter().filter(|d| largest(d) > 0.0).find_map(|d| {
            LENGTHS.iter().chain(&SHORT_LENGTHS).find_map(|t| {
                self.try_move(d, t / largest(d)).filter(|(point, _)| self.is_clearly_lower(point))
            })
        });
        along_steps.or_else(|| has_hidden_slope.then(|| self.lower_point_along_roots())?)
    }

    fn follow_curvature(&mut self) -> Option<(Point, Slopes)> {
        self.load_critical_cone();
        let has_kinks = has_kinks(&self.program.problem);
        if !has_kinks && self.solver.is_strictly_convex(&self.qp) {
            return None;
        }
        let mut tried: Vec<Vec<f64>> = Vec::new();
        for tilt in 0..TILTS {
            let Some(d) = self.tilted_direction(tilt, has_kinks) else { continue };
            let is_known = |old: &Vec<f64>| old.iter().zip(&d).all(|(a, b)| (a - b).abs() < 1e-3);
            if watch::is_interrupted() || tried.iter().any(is_known) {
                continue;
            }
            let curves_down = self.qp.value(&d) < -FLAT * self.scaling.objective;
            let mut lengths = LENGTHS.iter().chain(SHORT_LENGTHS.iter().filter(|_| curves_down));
            if let Some(found) = lengths.find_map(|&t| self.try_move(&d, t)) {
                return Some(found);
            }
            tried.push(d);
        }
        tried.iter().take(FLATS).find_map(|d| self.look_across_flat(d))
    }

    /// If f stays level along `d`, the minimum is not strict, and the flat may have an edge from
    /// which f falls. A scout starts from its far side, and takes a few ordinary steps. If f rises,
    /// `d` may still be the tangent of a curved valley that falls, as on Peano's surface.
    fn look_across_flat(&mut self, d: &[f64]) -> Option<(Point, Slopes)> {
        let (mut trial, mut steps) = (self.moved(&self.point.x, d), SCOUTING);
        let rise = self.lagrangian(&trial) - self.lagrangian(&self.point);
        if !trial.is_defined() || rise > self.margin() {
            let step: Vec<f64> = d.iter().map(|entry| VALLEY_LENGTH * entry).collect();
            (trial, steps) = (self.moved(&self.point.x, &step), VALLEY_SCOUTING);
        }
        let (scout, _) = self.scout(&self.program.problem.clone(), &trial.x, steps)?;
        let is_lower =
            fair_value(&scout.point, &scout.y) < self.point.f - CLEAR_FALL * self.value_unit();
        (is_lower && scout.is_feasible()).then_some((scout.point, scout.slopes))
    }

    fn lagrangian(&self, at: &Point) -> f64 {
        at.f + dot(&self.y, &at.c)
    }

    /// The least change in f that is not put down to rounding.
    fn margin(&self) -> f64 {
        1e-12 * self.point.f.abs() + 1e-10 * self.scaling.objective
    }

    /// Writes into `qp` the curvature, less what counts as flat, over the critical cone.
    fn load_critical_cone(&mut self) {
        self.load_model(1.0);
        self.qp.shift_hessian(-FLAT * self.scaling.objective);
        self.bind_strongly_active();
        for (constant, &is_equality) in self.qp.constants.iter_mut().zip(&self.qp.is_equality) {
            *constant = if is_equality { 0.0 } else { constant.min(0.0) };
        }
    }

    /// Makes `qp` keep as equalities the constraints whose multipliers are not weak.
    fn bind_strongly_active(&mut self) {
        let weak = WEAK * self.scaling.objective;
        for i in 0..self.y.len() {
            self.qp.is_equality[i] |= self.y[i] * self.scaling.row_sizes[i] > weak;
        }
        for j in 0..self.program.dimension() {
            if self
                .pressed_bound(j)
                .is_some_and(|(_, force)| force * self.scaling.variables[j] > weak)
            {
                (self.qp.lower[j], self.qp.upper[j]) = (0.0, 0.0);
            }
        }
    }

    /// Tilts the curvature by a slight slope, so that d = 0 is no longer stationary, and sees where
    /// it rolls. Tilts come in opposite pairs. The direction has length 1.
    fn tilted_direction(&mut self, tilt: usize, has_kinks: bool) -> Option<Vec<f64>> {
        self.load_critical_cone();
        let mut random = fastrand::Rng::with_seed((tilt / 2) as u64);
        let size =
            1e-3 * FLAT * self.scaling.objective * if tilt.is_multiple_of(2) { -1.0 } else { 1.0 };
        for slope in &mut self.qp.gradient {
            let sign = if tilt < 2 || random.bool() { 1.0 } else { -1.0 };
            *slope = size * sign * (0.5 + random.f64());
        }
        self.solver.minimize_violation(&self.qp);
        self.solver.minimize_objective(&self.qp);
        self.qp.gradient.fill(0.0);
        let d = self.solver.step();
        let length = largest(d);
        let is_promising = length > 0.0 && (has_kinks || self.qp.value(d) <= 0.0);
        is_promising.then(|| d.iter().map(|entry| entry / length).collect())
    }

    /// The feasible point near x + td, if f is clearly lower there.
    fn try_move(&mut self, d: &[f64], t: f64) -> Option<(Point, Slopes)> {
        let step: Vec<f64> = d.iter().map(|entry| t * entry).collect();
        let trial = self.moved(&self.point.x, &step);
        // To second order, the Lagrangian foretells f after the return to the constraints.
        let target = self.point.f.min(self.lagrangian(&self.point)) - self.margin();
        if !trial.is_defined() || self.lagrangian(&trial) >= target {
            return None;
        }
        self.project(trial).filter(|(point, _)| point.f < target)
    }

    /// Returns from `point` to the constraints by Newton steps of least length.
    pub fn project(&mut self, mut point: Point) -> Option<(Point, Slopes)> {
        for _ in 0..PROJECTIONS {
            let slopes = self.program.slopes(&point)?;
            load_constraints(&mut self.qp, &self.program, &self.scaling, (&point, &slopes), 1.0);
            self.bind_strongly_active();
            if self.qp.violation(&self.qp.constants) <= 10.0 * THETA_ROUNDING {
                return Some((point, slopes));
            }
            self.qp.gradient.fill(0.0);
            self.qp.set_hessian_to_identity(1.0);
            self.solver.minimize_violation(&self.qp);
            self.solver.minimize_objective(&self.qp);
            point = self.moved(&point.x, self.solver.step());
        }
        None
    }
}
