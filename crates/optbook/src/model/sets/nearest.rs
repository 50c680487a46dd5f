//! Projection onto a polyhedron, by the dual active-set method of Goldfarb and Idnani.
//!
//! It starts from the point itself and enforces one violated row after another. The distance
//! grows with each, so dependent rows and degenerate vertices cannot make it cycle.

use super::{Polyhedron, RowSpace};
use crate::Vector;
use crate::numerics::{all_finite, norm};

/// Violations below this share of a row's terms are rounding.
const ROUNDING: f64 = 1e-14;

/// Dependent rows conflict only if they disagree by more than this share of their terms.
const CONFLICT: f64 = 1e-10;

/// The projection x of a point y, with the multipliers u for which y = x + Aᵀu.
#[derive(Clone, Debug)]
pub struct Nearest {
    pub x: Vector,
    pub multipliers: Vector,
}

/// Why a polyhedron has no nearest point.
#[derive(Clone, Debug)]
pub enum NoNearest {
    /// These rows cannot hold together.
    Conflict(Vec<usize>),
    /// The data are not finite, or rounding kept the method from ending.
    Breakdown,
}

impl NoNearest {
    /// The reason in words, with each row called by its `name`.
    pub fn explain(&self, name: &dyn Fn(usize) -> String) -> String {
        match self {
            Self::Conflict(rows) => {
                let names: Vec<String> = rows.iter().map(|&i| name(i)).collect();
                format!("no point satisfies {}", names.join(" and "))
            }
            Self::Breakdown => {
                "the linear constraints are not finite, or too ill-conditioned to solve".to_owned()
            }
        }
    }
}

impl Polyhedron {
    /// The point of the polyhedron that is nearest to `y`.
    pub fn nearest(&self, y: &Vector) -> Result<Nearest, NoNearest> {
        if !(all_finite(y) && all_finite(&self.a) && all_finite(&self.b)) {
            return Err(NoNearest::Breakdown);
        }
        let mut search = Search {
            rows: self,
            lengths: self.a.rows().into_iter().map(norm).collect(),
            start_size: norm(y),
            x: y.clone(),
            u: Vector::zeros(self.b.len()),
            active: RowSpace::default(),
            settled: vec![false; self.b.len()],
        };
        for i in self.inequalities..self.b.len() {
            search.enforce(i)?;
        }
        for _ in 0..100 + 20 * self.b.len() {
            self.snap(&search.active, &mut search.x);
            match search.most_violated() {
                Some(i) => search.enforce(i)?,
                None => return Ok(Nearest { x: search.x, multipliers: search.u }),
            }
        }
        Err(NoNearest::Breakdown)
    }
}

struct Search<'a> {
    rows: &'a Polyhedron,
    lengths: Vec<f64>,
    start_size: f64,
    x: Vector,
    u: Vector,
    active: RowSpace,
    /// The rows that are active, or that the active ones imply.
    settled: Vec<bool>,
}

impl Search<'_> {
    /// The size of the terms of row i at a point of this size.
    fn terms(&self, i: usize, size: f64) -> f64 {
        self.lengths[i] * size + self.rows.b[i].abs()
    }

    fn most_violated(&self) -> Option<usize> {
        let size = norm(&self.x).max(0.1 * self.start_size);
        let distance = |i: usize| self.rows.excess(i, &self.x) / self.lengths[i];
        (0..self.rows.inequalities)
            .filter(|&i| !self.settled[i])
            .filter(|&i| self.rows.excess(i, &self.x) > ROUNDING * self.terms(i, size))
            .max_by(|&i, &j| distance(i).total_cmp(&distance(j)))
    }

    /// Raises the multiplier of row `new` until it holds, releasing rows whose multipliers vanish.
    fn enforce(&mut self, new: usize) -> Result<(), NoNearest> {
        let (row, sign) = (self.rows.a.row(new), self.rows.excess(new, &self.x).signum());
        loop {
            let (weights, z) = self.active.split(row);
            let is_dependent = RowSpace::is_negligible(&z, row);
            let excess = (sign * self.rows.excess(new, &self.x)).max(0.0);
            let involved: Vec<(usize, f64)> = (self.active.indices().iter().copied())
                .zip(weights.iter().map(|weight| sign * weight))
                .filter(|&(i, weight)| weight.abs() * self.lengths[i] > 1e-12 * self.lengths[new])
                .collect();
            let release = (involved.iter())
                .filter(|&&(i, weight)| weight > 0.0 && !self.rows.is_equation(i))
                .map(|&(i, weight)| (self.u[i].max(0.0) / weight, i))
                .min_by(|a, b| a.0.total_cmp(&b.0));

            if is_dependent {
                let size = norm(&self.x).max(1e-3 * self.start_size);
                let noise = if release.is_some() { 10.0 * ROUNDING } else { CONFLICT };
                let terms = involved.iter().map(|&(i, w)| w.abs() * self.terms(i, size));
                if excess <= noise * (self.terms(new, size) + terms.sum::<f64>()) {
                    self.settled[new] = true;
                    return Ok(());
                }
            }
            let full = if is_dependent { f64::INFINITY } else { excess / z.dot(&z) };
            let release = release.filter(|&(t, _)| t < full);
            let t = release.map_or(full, |(t, _)| t);
            if t == f64::INFINITY && is_dependent {
                let mut rows: Vec<usize> = involved.iter().map(|&(i, _)| i).chain([new]).collect();
                rows.sort_unstable();
                return Err(NoNearest::Conflict(rows));
            } else if !t.is_finite() {
                return Err(NoNearest::Breakdown);
            }

            if !is_dependent {
                self.x.scaled_add(-sign * t, &z);
            }
            involved.iter().for_each(|&(i, weight)| self.u[i] -= t * weight);
            self.u[new] += sign * t;
            let Some((_, old)) = release else {
                self.active.push(new, row);
                self.settled[new] = true;
                return Ok(());
            };
            self.release(old);
        }
    }

    fn release(&mut self, old: usize) {
        let position = self.active.indices().iter().take_while(|&&i| i != old).count();
        for i in self.active.split_off(position).into_iter().skip(1) {
            self.active.push(i, self.rows.a.row(i));
        }
        self.u[old] = 0.0;
        self.settled.fill(false);
        self.active.indices().iter().for_each(|&i| self.settled[i] = true);
    }
}
