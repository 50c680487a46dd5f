//! The problem as the solver sees it: min f(x) over a box, subject to rows cᵢ(x) ≤ 0 or = 0.

use std::cell::Cell;

use super::dense::{entries, row};
use crate::model::{Bound, Function, Problem};
use crate::numerics::all_finite;
use crate::run::Evaluations;
use crate::{Matrix, Vector};

/// A problem with its simple bounds set apart, since those are never violated.
pub struct Program {
    pub problem: Problem,
    pub lower: Vec<Limit>,
    pub upper: Vec<Limit>,
    pub rows: Vec<Row>,
    evaluations: Cell<Evaluations>,
}

/// One end of a variable's range.
#[derive(Clone, Copy)]
pub struct Limit {
    /// Infinite if there is no bound.
    pub value: f64,
    /// The index of the inequality that sets it, and that inequality's slope.
    pub source: Option<(usize, f64)>,
    /// Whether a function or its gradient was found to be undefined on the bound itself.
    pub is_open: bool,
}

/// A constraint that is not a simple bound.
pub struct Row {
    pub function: Function,
    pub is_equality: bool,
    /// Its index among the problem's inequalities, or among its equalities.
    pub index: usize,
}

/// A point with its values.
#[derive(Clone)]
pub struct Point {
    pub x: Vector,
    pub f: f64,
    pub c: Vec<f64>,
}

/// The first derivatives at a point.
pub struct Slopes {
    pub gradient: Vector,
    jacobian: Matrix,
}

impl Row {
    /// By how much the value `c` violates this constraint.
    pub fn excess(&self, c: f64) -> f64 {
        if self.is_equality { c.abs() } else { c.max(0.0) }
    }
}

impl Point {
    pub fn is_defined(&self) -> bool {
        self.f.is_finite() && all_finite(&self.c)
    }
}

impl Slopes {
    /// ∇cᵢ.
    pub fn normal(&self, i: usize) -> &[f64] {
        row(entries(&self.jacobian), self.gradient.len(), i)
    }

    /// Entry `j` of Σ yᵢ∇cᵢ, and the sum of the magnitudes of its terms.
    pub fn combination(&self, y: &[f64], j: usize) -> (f64, f64) {
        let column = entries(&self.jacobian).iter().skip(j).step_by(self.gradient.len());
        let terms = y.iter().zip(column).map(|(y, a)| y * a);
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    }
}

impl Program {
    pub fn new(problem: &Problem) -> Self {
        let n = problem.dimension();
        let no_limit = |value| vec![Limit { value, source: None, is_open: false }; n];
        let (mut lower, mut upper) = (no_limit(f64::NEG_INFINITY), no_limit(f64::INFINITY));
        let mut rows = Vec::new();
        for (index, (g, bound)) in problem.inequalities().iter().zip(problem.bounds()).enumerate() {
            // A bound that would leave the box empty stays a row, and is found to conflict later.
            let fits = |&Bound { variable: j, value, slope }: &Bound| {
                if slope < 0.0 { value <= upper[j].value } else { value >= lower[j].value }
            };
            let Some(Bound { variable: j, value, slope }) = bound.filter(fits) else {
                rows.push(Row { function: g.clone(), is_equality: false, index });
                continue;
            };
            let limit = if slope < 0.0 { &mut lower[j] } else { &mut upper[j] };
            if (value - limit.value) * slope.signum() < 0.0 {
                (limit.value, limit.source) = (value, Some((index, slope)));
            }
        }
        for (index, h) in problem.equalities().iter().enumerate() {
            rows.push(Row { function: h.clone(), is_equality: true, index });
        }
        Self { problem: problem.clone(), lower, upper, rows, evaluations: Cell::default() }
    }

    pub fn dimension(&self) -> usize {
        self.lower.len()
    }

    pub fn evaluations(&self) -> Evaluations {
        self.evaluations.get()
    }

    /// Counts evaluations that were made elsewhere.
    pub fn charge(&mut self, evaluations: Evaluations) {
        *self.evaluations.get_mut() += evaluations;
    }

    fn count(&self, counter: fn(&mut Evaluations) -> &mut usize) {
        let mut evaluations = self.evaluations.get();
        *counter(&mut evaluations) += 1;
        self.evaluations.set(evaluations);
    }

    /// The nearest value to `x` that variable `j` may take.
    pub fn clamp(&self, j: usize, x: f64) -> f64 {
        x.clamp(self.lower[j].value, self.upper[j].value)
    }

    pub fn point(&self, x: Vector) -> Point {
        self.count(|evaluations| &mut evaluations.values);
        let c = self.rows.iter().map(|row| row.function.value(&x)).collect();
        Point { f: self.problem.f(&x), c, x }
    }

    /// The first derivatives, if they and the values are all finite.
    pub fn slopes(&self, at: &Point) -> Option<Slopes> {
        if !at.is_defined() {
            return None;
        }
        self.count(|evaluations| &mut evaluations.gradients);
        let mut gradient = Vector::zeros(self.dimension());
        let mut jacobian = Matrix::zeros((self.rows.len(), self.dimension()));
        self.problem.objective().add_gradient(&at.x, 1.0, gradient.view_mut());
        for (i, row) in self.rows.iter().enumerate() {
            row.function.add_gradient(&at.x, 1.0, jacobian.row_mut(i));
        }
        let is_finite = all_finite(entries(&gradient)) && all_finite(entries(&jacobian));
        is_finite.then_some(Slopes { gradient, jacobian })
    }

    /// Writes `objective_weight` · ∇²f + Σ yᵢ∇²cᵢ over `hessian`. An entry that is not finite, as
    /// for x^1.5 at 0, becomes 0: the trust region then does the work of the curvature.
    pub fn hessian(&self, x: &Vector, objective_weight: f64, y: &[f64], hessian: &mut Matrix) {
        self.count(|evaluations| &mut evaluations.hessians);
        hessian.fill(0.0);
        self.problem.objective().add_hessian(x, objective_weight, hessian);
        for (row, &y) in self.rows.iter().zip(y) {
            row.function.add_hessian(x, y, hessian);
        }
        hessian.mapv_inplace(|entry| if entry.is_finite() { entry } else { 0.0 });
    }

    /// The largest violation of a row.
    pub fn violation(&self, at: &Point) -> f64 {
        self.rows.iter().zip(&at.c).map(|(row, &c)| row.excess(c)).fold(0.0, f64::max)
    }

    /// Marks as open each bound that `trial` has reached and that alone makes `from` undefined.
    /// Returns whether there was one.
    pub fn open_bounds_reached(&mut self, from: &Vector, trial: &Vector) -> bool {
        let mut found = false;
        for j in (0..self.dimension()).filter(|&j| trial[j] != from[j]) {
            let (on_lower, on_upper) =
                (trial[j] == self.lower[j].value, trial[j] == self.upper[j].value);
            if on_lower || on_upper {
                let mut x = from.clone();
                x[j] = trial[j];
                if self.slopes(&self.point(x)).is_none() {
                    let limit = if on_lower { &mut self.lower[j] } else { &mut self.upper[j] };
                    found |= !std::mem::replace(&mut limit.is_open, true);
                }
            }
        }
        found
    }
}

impl Limit {
    /// The longest move from `x` towards this limit. It stops short of an open one.
    pub fn room(&self, x: f64) -> f64 {
        let gap = self.value - x;
        match self.is_open {
            false => gap,
            true if gap.abs() > 1e-40 + 100.0 * f64::EPSILON * x.abs() => 0.99 * gap,
            true => 0.0,
        }
    }
}
