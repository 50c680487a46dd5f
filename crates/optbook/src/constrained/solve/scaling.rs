//! The units in which steps, violations and residuals are measured, so that the problem's own
//! units matter little.

use super::dense::{entries, row};
use super::program::{Point, Program, Slopes};
use crate::Matrix;

/// A row's weight is renewed once its size has changed by this factor. Between renewals θ is one
/// fixed function, as the funnel needs.
const DRIFT: f64 = 100.0;

/// The most renewals in a run.
const RENEWALS: usize = 100;

pub struct Scaling {
    /// The unit of each variable at the current point.
    pub variables: Vec<f64>,
    /// How large each row is or can become within one unit of the current point.
    pub row_sizes: Vec<f64>,
    /// The weight of each row in θ.
    pub weights: Vec<f64>,
    /// The largest change of f over one unit that has been seen, but at most 1. A residual is
    /// small only if it is small beside this, so a flat objective is not taken for a solved one.
    pub objective: f64,
    /// The size of each row when its weight was set.
    weighed_at: Vec<f64>,
    renewals: usize,
    /// The unit of each variable when it is near 0: this is 1, unless its start was small.
    least_units: Vec<f64>,
}

impl Scaling {
    pub fn new(start: &Point) -> Self {
        let (n, m) = (start.x.len(), start.c.len());
        let least_unit = |&x: &f64| if x == 0.0 { 1.0 } else { (10.0 * x.abs()).clamp(1e-4, 1.0) };
        Self {
            least_units: start.x.iter().map(least_unit).collect(),
            variables: vec![1.0; n],
            row_sizes: vec![1.0; m],
            weights: vec![1.0; m],
            objective: f64::MIN_POSITIVE,
            weighed_at: vec![0.0; m],
            renewals: 0,
        }
    }

    /// Takes over the units of the variables that `other` has too. Any further ones get the unit 1.
    pub fn inherit_units(&mut self, other: &Self) {
        self.least_units.fill(1.0);
        self.least_units[..other.least_units.len()].copy_from_slice(&other.least_units);
    }

    /// Measures the problem at a new point. Returns whether a weight has changed.
    pub fn update(&mut self, at: &Point, slopes: &Slopes, hessian: &Matrix) -> bool {
        for (j, x) in entries(&at.x).iter().enumerate() {
            self.variables[j] = x.abs().max(self.least_units[j]);
        }
        if self.objective < 1.0 {
            let n = at.x.len();
            let curvatures =
                (0..n).map(|j| self.variables[j] * self.reach(row(entries(hessian), n, j)));
            let curvature = 1e-4 * curvatures.fold(0.0, f64::max);
            let slope = self.reach(entries(&slopes.gradient));
            self.objective = self.objective.max(slope).max(curvature).min(1.0);
        }
        let mut changed = false;
        for (i, c) in at.c.iter().enumerate() {
            let size = self.reach(slopes.normal(i)).max(c.abs());
            self.row_sizes[i] = size;
            let has_drifted =
                size > DRIFT * self.weighed_at[i] || DRIFT * size < self.weighed_at[i];
            if has_drifted && size > 1e-150 && self.renewals < RENEWALS {
                (self.weights[i], self.weighed_at[i], changed) = (1.0 / size, size, true);
            }
        }
        self.renewals += usize::from(changed);
        changed
    }

    /// The largest change that a linear function shows when one variable moves by its unit.
    pub fn reach(&self, gradient: &[f64]) -> f64 {
        gradient.iter().zip(&self.variables).map(|(g, unit)| (g * unit).abs()).fold(0.0, f64::max)
    }

    /// θ, the weighted sum of the violations.
    pub fn theta(&self, program: &Program, at: &Point) -> f64 {
        let excesses = program.rows.iter().zip(&at.c).map(|(row, &c)| row.excess(c));
        excesses.zip(&self.weights).map(|(excess, weight)| weight * excess).sum()
    }
}
