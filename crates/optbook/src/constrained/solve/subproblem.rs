//! The quadratic model at the current point, and the step that it proposes.
//!
//! The subproblem is written in scaled units: a step d moves xⱼ by dⱼ times its unit, each row is
//! multiplied by its weight, and the trust region is the box ‖d‖∞ ≤ Δ.

use super::dense::{entries, largest, row};
use super::funnel::{Aim, THETA_ROUNDING};
use super::iteration::Sqp;
use super::program::{Limit, Point, Program, Slopes};
use super::qp::Qp;
use super::scaling::Scaling;
use crate::{Matrix, Vector};

/// Linearized constraints that can be met to within this θ count as consistent.
const CONSISTENT: f64 = 1e-12;

/// What the subproblem proposes. The step itself stays in the active-set solver.
#[derive(Clone, Copy)]
pub struct Plan {
    pub aim: Aim,
    /// Whether the linearized constraints were inconsistent, so that the step ignores f.
    pub is_restoration: bool,
    /// ‖d‖∞.
    pub length: f64,
}

impl Sqp {
    /// Solves the subproblem for the current radius, and leaves its multipliers in `next_y`.
    pub fn plan(&mut self) -> Plan {
        let theta = self.merit(&self.point).theta;
        self.load_model(self.radius);
        let left_over = self.solver.minimize_violation(&self.qp);
        let is_stuck = left_over > (0.5 * theta).max(THETA_ROUNDING) && !self.is_feasible();
        if left_over > CONSISTENT || is_stuck {
            return self.plan_restoration(theta);
        }
        let predicted = -self.solver.minimize_objective(&self.qp);
        self.read_multipliers();
        let length = largest(self.solver.step());

        // The switching condition: f is the aim only if it promises much, for so large a violation.
        let promises_much = predicted > 0.1 * theta * theta * largest(&self.qp.gradient);
        let aim = if promises_much || theta == 0.0 {
            // Cancellation can make f far less exact than ε|f|. That must not hold up Newton's last
            // steps, which lie well inside the trust region and are judged by the residual.
            let rounding = match length < 0.5 * self.radius && length < 1e-4 {
                true => 1e-10 * self.point.f.abs() + 1e-13 * self.scaling.objective,
                false => 10.0 * f64::EPSILON * self.point.f.abs() + f64::MIN_POSITIVE,
            };
            Aim::Objective { predicted: predicted.max(0.0), rounding }
        } else {
            Aim::Violation { predicted: theta }
        };
        Plan { aim, is_restoration: false, length }
    }

    /// The multipliers that the latest subproblem's working set gives at the current point itself.
    pub fn first_order_multipliers(&self) -> Vec<f64> {
        let mut y = vec![0.0; self.y.len()];
        self.solver.first_order_multipliers(&self.qp, &mut y);
        y.iter_mut().zip(&self.scaling.weights).for_each(|(y, weight)| *y *= weight);
        y
    }

    /// Minimizes a second-order model of θ, whose curvature comes from phase 1's multipliers.
    fn plan_restoration(&mut self, theta: f64) -> Plan {
        self.read_multipliers();
        let n = self.program.dimension();
        let mut hessian = Matrix::zeros((n, n));
        self.program.hessian(&self.point.x, 0.0, &self.next_y, &mut hessian);
        scale_hessian(&hessian, &self.scaling.variables, &mut self.qp.hessian);
        self.qp.gradient.fill(0.0);
        let predicted = theta - self.solver.minimize_curved_violation(&self.qp);
        self.read_multipliers();
        let length = largest(self.solver.step());
        Plan { aim: Aim::Violation { predicted }, is_restoration: true, length }
    }

    fn read_multipliers(&mut self) {
        self.solver.multipliers(&self.qp, &mut self.next_y);
        self.next_y.iter_mut().zip(&self.scaling.weights).for_each(|(y, weight)| *y *= weight);
    }

    /// Writes the model at the current point into `qp`.
    pub fn load_model(&mut self, radius: f64) {
        let units = &self.scaling.variables;
        scale(entries(&self.slopes.gradient), 1.0, units, &mut self.qp.gradient);
        scale_hessian(&self.hessian, units, &mut self.qp.hessian);
        let Self { qp, program, scaling, point, slopes, .. } = self;
        load_constraints(qp, program, scaling, (point, slopes), radius);
    }

    /// The point that the scaled step `d` leads to from `from`. A bound that it reaches is met exactly.
    pub fn moved(&self, from: &Vector, d: &[f64]) -> Point {
        let coordinate = |j: usize| {
            let (x, unit) = (from[j], self.scaling.variables[j]);
            let (lower, upper) = (self.program.lower[j], self.program.upper[j]);
            let end = |limit: Limit| if limit.is_open { x + limit.room(x) } else { limit.value };
            if d[j] <= lower.room(x) / unit {
                end(lower)
            } else if d[j] >= upper.room(x) / unit {
                end(upper)
            } else {
                self.program.clamp(j, x + unit * d[j])
            }
        };
        self.program.point((0..d.len()).map(coordinate).collect())
    }
}

/// Writes the linearization at a point, and the box around it, into `qp`.
pub fn load_constraints(
    qp: &mut Qp,
    program: &Program,
    scaling: &Scaling,
    (at, slopes): (&Point, &Slopes),
    radius: f64,
) {
    let (n, units) = (program.dimension(), &scaling.variables);
    for (i, &weight) in scaling.weights.iter().enumerate() {
        qp.constants[i] = weight * at.c[i];
        qp.is_equality[i] = program.rows[i].is_equality;
        scale(slopes.normal(i), weight, units, &mut qp.normals[i * n..(i + 1) * n]);
    }
    for (j, &x) in entries(&at.x).iter().enumerate() {
        qp.lower[j] = (program.lower[j].room(x) / units[j]).max(-radius);
        qp.upper[j] = (program.upper[j].room(x) / units[j]).min(radius);
    }
}

fn scale(gradient: &[f64], weight: f64, units: &[f64], scaled: &mut [f64]) {
    for ((scaled, entry), unit) in scaled.iter_mut().zip(gradient).zip(units) {
        *scaled = entry * (weight * unit);
    }
}

fn scale_hessian(hessian: &Matrix, units: &[f64], scaled: &mut [f64]) {
    let n = units.len();
    for (j, &unit) in units.iter().enumerate() {
        scale(row(entries(hessian), n, j), unit, units, &mut scaled[j * n..(j + 1) * n]);
    }
}
