//! A primal active-set method: follow a descending direction of the basis until the model stops
//! falling or a constraint blocks the way.
//!
//! The box is finite, so a direction of negative curvature simply ends on a constraint. With an
//! indefinite Hessian the answer is a KKT point of the subproblem that is reached downhill.

use super::super::dense::{add_scaled, dot, dot_magnitude, largest};
use super::Qp;
use super::basis::{Basis, Constraint, Role};
use crate::run::watch;

/// A slope this small beside its terms is rounding error.
const LEVEL: f64 = 1e-13;

/// A constraint whose rate of change is this small beside its terms depends on the working set.
const DEPENDENT: f64 = 1e-10;

/// What is minimized.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// The sum of the rows' violations.
    Violation,
    /// That sum plus ½dᵀHd.
    CurvedViolation,
    /// The subproblem's objective, with every row kept.
    Objective,
}

/// A way downhill: `sign` times direction `k` of the basis.
#[derive(Clone, Copy)]
struct Edge {
    k: usize,
    sign: f64,
    slope: f64,
}

/// The method's state, whose storage serves one subproblem after another.
pub struct ActiveSet {
    basis: Basis,
    d: Vec<f64>,
    /// cᵢ + aᵢᵀd.
    residuals: Vec<f64>,
    /// The sign of each violated row's residual, and 0 for the others.
    violated: Vec<f64>,
    is_held: Vec<bool>,
    /// The gradient of what is minimized, at d.
    gradient: Vec<f64>,
    /// The sum of the magnitudes of all that went into each entry of the gradient.
    gradient_terms: Vec<f64>,
    hessian_times_p: Vec<f64>,
    rates: Vec<f64>,
}

impl ActiveSet {
    pub fn new(n: usize, m: usize) -> Self {
        Self {
            basis: Basis::new(n),
            d: vec![0.0; n],
            residuals: vec![0.0; m],
            violated: vec![0.0; m],
            is_held: vec![false; m],
            gradient: vec![0.0; n],
            gradient_terms: vec![0.0; n],
            hessian_times_p: vec![0.0; n],
            rates: vec![0.0; m],
        }
    }

    /// The step d.
    pub fn step(&self) -> &[f64] {
        &self.d
    }

    /// Phase 1: minimizes the sum of the rows' violations over the box, and returns that sum.
    pub fn minimize_violation(&mut self, qp: &Qp) -> f64 {
        self.restart(qp);
        self.descend(qp, Goal::Violation);
        qp.violation(&self.residuals)
    }

    /// Minimizes that sum plus ½dᵀHd, and returns the value. The gradient g must be zero.
    pub fn minimize_curved_violation(&mut self, qp: &Qp) -> f64 {
        self.restart(qp);
        self.descend(qp, Goal::CurvedViolation);
        qp.violation(&self.residuals) + qp.value(&self.d)
    }

    /// Phase 2: goes on from phase 1 to minimize the objective, and returns its value. A row that
    /// is still violated gets no worse.
    pub fn minimize_objective(&mut self, qp: &Qp) -> f64 {
        self.violated.fill(0.0);
        self.gradient.fill(0.0);
        self.gradient_terms.fill(0.0);
        qp.hessian_times(&self.d, &mut self.hessian_times_p);
        accumulate(&mut self.gradient, &mut self.gradient_terms, 1.0, &qp.gradient);
        accumulate(&mut self.gradient, &mut self.gradient_terms, 1.0, &self.hessian_times_p);
        self.descend(qp, Goal::Objective);
        qp.value(&self.d)
    }

    /// Writes the multiplier of each row. That of a violated row is ±1.
    pub fn multipliers(&self, qp: &Qp, y: &mut [f64]) {
        self.balance(qp, &self.gradient, y);
    }

    /// Writes the multipliers with which the working set balances g, the gradient at d = 0.
    pub fn first_order_multipliers(&self, qp: &Qp, y: &mut [f64]) {
        self.balance(qp, &qp.gradient, y);
    }

    fn balance(&self, qp: &Qp, gradient: &[f64], y: &mut [f64]) {
        y.copy_from_slice(&self.violated);
        for (i, p) in self.held_rows() {
            let multiplier = -dot(gradient, p);
            y[i] = if qp.is_equality[i] { multiplier } else { multiplier.max(0.0) };
        }
    }

    /// Each row of the working set, with the direction that raises it by 1 and changes no other.
    pub fn held_rows(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.basis.roles().iter().enumerate().filter_map(|(k, role)| match role {
            Role::Held(Constraint::Row(i)) => Some((*i, self.basis.direction(k))),
            _ => None,
        })
    }

    /// Whether H is positive definite on the directions that keep the equalities and leave the
    /// fixed variables alone.
    pub fn is_strictly_convex(&mut self, qp: &Qp) -> bool {
        let n = qp.dimension();
        self.restart(qp);
        for j in (0..n).filter(|&j| qp.lower[j] == qp.upper[j]) {
            self.basis.hold(Constraint::Upper(j), |p| p[j]);
        }
        for i in (0..qp.constants.len()).filter(|&i| qp.is_equality[i]) {
            self.basis.hold(Constraint::Row(i), |p| rate_along(qp.normal(i), p));
        }
        while let Some(k) = self.basis.roles().iter().position(|&role| role == Role::Idle) {
            let curvature = self.curvature(qp, k);
            if curvature <= 0.0 {
                return false;
            }
            self.basis.free(k, &self.hessian_times_p, curvature);
        }
        true
    }

    /// Goes to d = 0 with an empty working set.
    fn restart(&mut self, qp: &Qp) {
        self.basis.reset();
        self.d.fill(0.0);
        self.gradient.fill(0.0);
        self.gradient_terms.fill(0.0);
        self.violated.fill(0.0);
        self.is_held.fill(false);
        self.residuals.copy_from_slice(&qp.constants);
        for (i, &c) in qp.constants.iter().enumerate() {
            if c > 0.0 || (c < 0.0 && qp.is_equality[i]) {
                self.set_violated(qp, i, c.signum());
            }
        }
    }

    fn set_violated(&mut self, qp: &Qp, i: usize, sign: f64) {
        let change = sign - std::mem::replace(&mut self.violated[i], sign);
        accumulate(&mut self.gradient, &mut self.gradient_terms, change, qp.normal(i));
    }

    fn descend(&mut self, qp: &Qp, goal: Goal) {
        let size = self.d.len() + self.residuals.len();
        let mut moves_in_place = 0;
        for _ in 0..100 + 20 * size {
            let is_done = goal == Goal::Violation && self.violated.iter().all(|&sign| sign == 0.0);
            if is_done || watch::is_interrupted() {
                return;
            }
            // At a degenerate vertex, Bland's rule of the least index prevents cycling.
            let by_index = moves_in_place > size;
            let Some(edge) = self.choose_edge(qp, goal, by_index) else { return };
            let length = self.follow(qp, goal, edge, by_index);
            moves_in_place = if length > 0.0 { 0 } else { moves_in_place + 1 };
        }
    }

    /// The steepest idle direction. If all are level, d is the minimum on the working set, and the
    /// steepest way off one of its constraints is taken.
    fn choose_edge(&self, qp: &Qp, goal: Goal, by_index: bool) -> Option<Edge> {
        let roles = self.basis.roles();
        let best = |wanted: fn(Role) -> bool| {
            let (mut best, mut steepest) = (None::<Edge>, 0.0);
            for k in (0..roles.len()).filter(|&k| wanted(roles[k])) {
                let Some(edge) = self.edge(qp, goal, k) else { continue };
                let p = self.basis.direction(k);
                let steepness = -edge.slope / largest(p);
                let is_better = match best {
                    Some(best) if by_index => roles[k] < roles[best.k],
                    _ => steepness > steepest,
                };
                if is_better && -edge.slope > LEVEL * dot_magnitude(&self.gradient_terms, p) {
                    (best, steepest) = (Some(edge), steepness);
                }
            }
            best
        };
        best(|role| role == Role::Idle).or_else(|| best(|role| matches!(role, Role::Held(_))))
    }

    /// The way downhill along direction `k`, if there is one.
    fn edge(&self, qp: &Qp, goal: Goal, k: usize) -> Option<Edge> {
        let p = self.basis.direction(k);
        let slope = dot(&self.gradient, p);
        let sign = -slope.signum();
        // What the move costs by violating the constraint that it leaves.
        let price = match self.basis.roles()[k] {
            Role::Held(Constraint::Row(i)) if sign > 0.0 || qp.is_equality[i] => {
                (goal != Goal::Objective).then_some(1.0)?
            }
            Role::Held(Constraint::Lower(j) | Constraint::Upper(j)) => {
                (sign < 0.0 && qp.lower[j] < qp.upper[j]).then_some(0.0)?
            }
            _ => 0.0,
        };
        let slope = price - slope.abs();
        (slope < 0.0).then_some(Edge { k, sign, slope })
    }

    /// pᵀHp for direction `k`. It leaves Hp in `hessian_times_p`.
    fn curvature(&mut self, qp: &Qp, k: usize) -> f64 {
        qp.hessian_times(self.basis.direction(k), &mut self.hessian_times_p);
        dot(self.basis.direction(k), &self.hessian_times_p)
    }

    /// Moves along an edge as far as pays and is allowed, and returns how far that was.
    fn follow(&mut self, qp: &Qp, goal: Goal, edge: Edge, by_index: bool) -> f64 {
        let Edge { k, sign, slope } = edge;
        if let Role::Held(Constraint::Row(i)) = self.basis.roles()[k] {
            self.is_held[i] = false;
            if sign > 0.0 || qp.is_equality[i] {
                self.set_violated(qp, i, sign);
            }
        }
        self.basis.release(k);

        let curvature = if goal == Goal::Violation { 0.0 } else { self.curvature(qp, k) };
        let to_minimum = if curvature > 0.0 { -slope / curvature } else { f64::INFINITY };
        let block = self.first_block(qp, edge, by_index).filter(|&(t, _)| t <= to_minimum);
        let t = block.map_or(to_minimum, |(t, _)| t);
        if !t.is_finite() {
            return 0.0;
        }

        add_scaled(&mut self.d, sign * t, self.basis.direction(k));
        add_scaled(&mut self.residuals, t, &self.rates);
        if goal != Goal::Violation {
            accumulate(
                &mut self.gradient,
                &mut self.gradient_terms,
                sign * t,
                &self.hessian_times_p,
            );
        }
        match block {
            Some((_, constraint)) => self.hold(qp, constraint),
            None => self.basis.free(k, &self.hessian_times_p, curvature),
        }
        t
    }

    /// The ratio test: the first constraint met along an edge, and how far away it is. Of several
    /// at once it takes the one met most squarely. It leaves the rows' rates in `rates`.
    fn first_block(&mut self, qp: &Qp, edge: Edge, by_index: bool) -> Option<(f64, Constraint)> {
        let p = self.basis.direction(edge.k);
        let negligible = f64::EPSILON * largest(p);
        let (mut first, mut first_rate) = (None::<(f64, Constraint)>, 0.0);
        let mut meet = |constraint, gap: f64, rate: f64| {
            let t = (gap / rate).max(0.0);
            let wins_tie = !by_index && rate.abs() > first_rate;
            if first.is_none_or(|(least, _)| t < least || (t == least && wins_tie)) {
                (first, first_rate) = (Some((t, constraint)), rate.abs());
            }
        };
        for (j, rate) in p.iter().map(|entry| edge.sign * entry).enumerate() {
            if rate > negligible {
                meet(Constraint::Upper(j), qp.upper[j] - self.d[j], rate);
            } else if rate < -negligible {
                meet(Constraint::Lower(j), qp.lower[j] - self.d[j], rate);
            }
        }
        for i in 0..self.rates.len() {
            let rate = if self.is_held[i] { 0.0 } else { edge.sign * rate_along(qp.normal(i), p) };
            self.rates[i] = rate;
            let approaches = match self.violated[i] {
                0.0 => rate > 0.0 || (rate < 0.0 && qp.is_equality[i]),
                side => side * rate < 0.0,
            };
            if approaches {
                meet(Constraint::Row(i), -self.residuals[i], rate);
            }
        }
        first
    }

    fn hold(&mut self, qp: &Qp, constraint: Constraint) {
        match constraint {
            Constraint::Lower(j) => {
                self.d[j] = qp.lower[j];
                self.basis.hold(constraint, |p| -p[j]);
            }
            Constraint::Upper(j) => {
                self.d[j] = qp.upper[j];
                self.basis.hold(constraint, |p| p[j]);
            }
            Constraint::Row(i) => {
                (self.residuals[i], self.is_held[i]) = (0.0, true);
                self.set_violated(qp, i, 0.0);
                self.basis.hold(constraint, |p| dot(qp.normal(i), p));
            }
        }
    }
}

/// aᵀp, or 0 if rounding could account for it.
fn rate_along(a: &[f64], p: &[f64]) -> f64 {
    let rate = dot(a, p);
    if rate != 0.0 && rate.abs() > DEPENDENT * dot_magnitude(a, p) { rate } else { 0.0 }
}

/// Adds tx to `sum`, and its magnitude to `terms`.
fn accumulate(sum: &mut [f64], terms: &mut [f64], t: f64, x: &[f64]) {
    for ((sum, terms), x) in sum.iter_mut().zip(terms).zip(x) {
        *sum += t * x;
        *terms += (t * x).abs();
    }
}
