//! The working set, held as n directions along which the step can change.
//!
//! Each direction has a [`Role`], and every update keeps two facts true:
//!
//! 1. A held constraint changes at rate 1 along its own direction, and not along any other.
//! 2. A free direction p has pᵀHp = 1, and pᵀHq = 0 for every other direction q.
//!
//! So a move along one direction undoes neither a held constraint nor the minimization along a
//! free direction, and the slope along a held constraint's direction is minus its multiplier. The
//! directions are the simplex method's inverse basis and a Cholesky factor in one. Each update
//! costs O(n²), and only positive curvature is ever factored.

use super::super::dense::{add_scaled, dot, largest, row};

/// A difference this small beside its terms is rounding error, and becomes an exact zero.
const CANCELLED: f64 = 1e-14;

/// A constraint of the subproblem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constraint {
    Lower(usize),
    Upper(usize),
    Row(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Not yet explored.
    Idle,
    /// The model has been minimized along it.
    Free,
    /// It leads across this constraint of the working set.
    Held(Constraint),
}

pub struct Basis {
    directions: Vec<f64>,
    roles: Vec<Role>,
    /// How fast the entering constraint changes along each direction.
    rates: Vec<f64>,
    pivot: Vec<f64>,
}

impl Basis {
    pub fn new(n: usize) -> Self {
        let (rates, pivot) = (vec![0.0; n], vec![0.0; n]);
        Self { directions: vec![0.0; n * n], roles: vec![Role::Idle; n], rates, pivot }
    }

    /// Goes back to the coordinate directions, all idle.
    pub fn reset(&mut self) {
        self.directions.fill(0.0);
        self.directions.iter_mut().step_by(self.roles.len() + 1).for_each(|entry| *entry = 1.0);
        self.roles.fill(Role::Idle);
    }

    pub fn roles(&self) -> &[Role] {
        &self.roles
    }

    pub fn direction(&self, k: usize) -> &[f64] {
        row(&self.directions, self.roles.len(), k)
    }

    fn direction_mut(&mut self, k: usize) -> &mut [f64] {
        let n = self.roles.len();
        &mut self.directions[k * n..(k + 1) * n]
    }

    /// Takes the constraint of direction `k`, if it has one, out of the working set.
    pub fn release(&mut self, k: usize) {
        self.roles[k] = Role::Idle;
    }

    /// Makes the idle direction p = `k` free, given Hp and pᵀHp > 0.
    pub fn free(&mut self, k: usize, hessian_times_p: &[f64], curvature: f64) {
        let length = curvature.sqrt();
        for other in 0..self.roles.len() {
            self.rates[other] = match self.roles[other] {
                Role::Free => 0.0,
                _ => dot(self.direction(other), hessian_times_p) / length,
            };
        }
        self.roles[k] = Role::Free;
        self.eliminate(k, length);
    }

    /// Adds a constraint to the working set. `rate` gives its rate of change along a direction,
    /// which must not be zero along all that are idle or free.
    pub fn hold(&mut self, constraint: Constraint, rate: impl Fn(&[f64]) -> f64) {
        for k in 0..self.roles.len() {
            self.rates[k] = rate(self.direction(k));
        }
        self.gather_free_rates();
        let candidates = (0..self.roles.len()).filter(|&k| self.roles[k] == Role::Idle);
        let pivots = candidates.filter(|&k| self.rates[k] != 0.0);
        let sizes = pivots.map(|k| (k, self.rates[k].abs() / largest(self.direction(k))));
        if let Some((k, _)) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)) {
            self.roles[k] = Role::Held(constraint);
            self.eliminate(k, self.rates[k]);
        }
    }

    /// Reflects the free directions so that only one has a rate, and makes that one idle.
    /// A reflection is orthogonal, so the others stay conjugate.
    fn gather_free_rates(&mut self) {
        let n = self.roles.len();
        let Self { directions, roles, rates, pivot: mirror } = self;
        let free = || (0..n).filter(|&k| roles[k] == Role::Free && rates[k] != 0.0);
        let Some(chosen) = free().max_by(|&a, &b| rates[a].abs().total_cmp(&rates[b].abs())) else {
            return;
        };
        // Householder's vector is v = w + ‖w‖e, for the rates w in units of the largest.
        let unit = rates[chosen];
        let length = free().map(|k| (rates[k] / unit).powi(2)).sum::<f64>().sqrt();
        let v = |k: usize| rates[k] / unit + if k == chosen { length } else { 0.0 };
        mirror.fill(0.0);
        for k in free() {
            add_scaled(mirror, v(k) / (length * (length + 1.0)), row(directions, n, k));
        }
        for k in free() {
            subtract(&mut directions[k * n..(k + 1) * n], v(k), mirror);
        }
        (0..n).filter(|&k| roles[k] == Role::Free).for_each(|k| rates[k] = 0.0);
        rates[chosen] = -length * unit;
        roles[chosen] = Role::Idle;
    }

    /// Divides direction `k` by its `rate`, and uses it to cancel the rate of every other.
    fn eliminate(&mut self, k: usize, rate: f64) {
        let n = self.roles.len();
        self.direction_mut(k).iter_mut().for_each(|entry| *entry /= rate);
        self.pivot.copy_from_slice(row(&self.directions, n, k));
        for other in (0..n).filter(|&other| other != k && self.rates[other] != 0.0) {
            let direction = &mut self.directions[other * n..(other + 1) * n];
            subtract(direction, self.rates[other], &self.pivot);
        }
    }
}

/// y ← y − tx. Exact zeros are what lets a dependent constraint be told from a nearly dependent one.
fn subtract(y: &mut [f64], t: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        let difference = *y - t * x;
        *y = if difference.abs() <= CANCELLED * y.abs() { 0.0 } else { difference };
    }
}
