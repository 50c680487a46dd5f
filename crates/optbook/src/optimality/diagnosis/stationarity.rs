//! The KKT equation ∇f + Σλ∇g + Σμ∇h = 0 with λ ≥ 0, and the set of its solutions.

use ndarray::{Axis, s};

use super::local::{Jet, Local, rank};
use crate::numerics::{Svd, norm, norm_inf, stack_rows};
use crate::optimality::Cone;
use crate::optimality::least_squares::signed_least_squares;
use crate::optimality::linear::{axis, beyond, unit};
use crate::{Matrix, Vector};

/// The most binding constraints for which the corners of the multiplier set are listed.
const MAX_LISTED: usize = 64;

/// The best solution of the KKT equation. A weight is a multiplier times its gradient's length.
pub struct Stationarity {
    pub weights: Vector,
    /// A bound on the error of each weight.
    pub weight_noise: Vector,
    /// ∇L, without the entries that are rounding noise. Its opposite is a descent direction in
    /// the linearized cone.
    pub residual: Vector,
    /// Whether ∇L vanishes.
    pub solved: bool,
    /// Whether ∇L is so large that no ill-conditioning could account for it.
    pub refuted: bool,
}

fn normal_columns(n: usize, binding: &[Jet]) -> Matrix {
    stack_rows(n, binding.iter().map(Jet::normal)).reversed_axes()
}

impl Stationarity {
    pub fn solve(f: &Jet, binding: &[Jet], active: usize) -> Option<Self> {
        let n = f.gradient.len();
        let a = normal_columns(n, binding);
        let size = Some(norm(&f.gradient)).filter(|size| *size > 0.0).unwrap_or(1.0);
        let mut weights = signed_least_squares(&a, &(-&f.gradient / size), active)? * size;
        let residual = &f.gradient + a.dot(&weights);

        let terms = f.gradient.abs() + a.abs().dot(&weights.abs());
        let mut noise = terms * (16.0 * f64::EPSILON);
        for (jet, weight) in binding.iter().zip(&weights).filter(|(_, weight)| **weight != 0.0) {
            noise.scaled_add(weight.abs() / norm(&jet.gradient).max(f64::MIN_POSITIVE), &jet.noise);
        }
        // Huge multipliers on almost dependent gradients would excuse any residual.
        let credible = norm(&noise) <= 1e-4 * size;
        noise += &f.noise;

        // The fit spreads the noise of one equation over the others, and over the weights.
        let used = Vec::from_iter((0..binding.len()).filter(|&k| k >= active || weights[k] > 0.0));
        let mut weight_noise = Vector::zeros(binding.len());
        if !used.is_empty() {
            let svd = Svd::new(&a.select(Axis(1), &used))?;
            let rank = svd.rank(1e-14);
            let (u, v) = (svd.u.slice(s![.., ..rank]), svd.v.slice(s![.., ..rank]));
            let inverse = (&v / &svd.values.slice(s![..rank])).dot(&u.t());
            used.iter().zip(inverse.abs().dot(&noise)).for_each(|(&k, e)| weight_noise[k] = e);
            let spread = u.dot(&u.t()).abs().dot(&noise) + 1e-28 * size;
            // An equation that has no multiplier in it takes no part in the fit.
            for i in (0..n).filter(|&i| used.iter().any(|&k| a[[i, k]] != 0.0)) {
                noise[i] += spread[i];
            }
        }
        let significant = |values: &Vector, noise: &Vector| {
            Vector::from_iter(
                values.iter().zip(noise).map(|(&v, &e)| if v.abs() > e { v } else { 0.0 }),
            )
        };
        let vanishes = norm_inf(significant(&residual, &noise)) == 0.0;
        // The way down must not leave the linearized cone by an angle that could explain its slope.
        let uphill = beyond(&a, &used, &unit(&residual).insert_axis(Axis(1)));
        let leaves = a.slice(s![.., ..active]).t().dot(&uphill).fold(0.0, |most, s| (-s).max(most));
        let clear = norm(&residual) > 1e3 * (norm(&noise) + leaves * size);
        let refuted = clear || (binding.is_empty() && !vanishes);
        if vanishes {
            weights = significant(&weights, &weight_noise);
        }
        let residual = significant(&residual, &noise);
        Some(Self { weights, weight_noise, residual, solved: vanishes && credible, refuted })
    }
}

/// The solutions of the KKT equation, as multipliers of the binding constraints.
pub struct Solutions {
    /// The corners. There are none if the point is no KKT point.
    pub vertices: Vec<Vector>,
    /// The edges of the cone of solutions for ∇f = 0, which are Fritz John's abnormal multipliers.
    pub rays: Vec<Vector>,
    /// False if there were too many to list, and `vertices` holds just one solution.
    pub complete: bool,
}

impl Solutions {
    /// Lists the generators of the cone of all (t, w) with t∇f + Σwₖnₖ = 0, for the unit normals nₖ.
    pub fn of(local: &Local, found: &Stationarity) -> Self {
        let (binding, m) = (&local.binding, local.binding.len());
        let lengths = Vector::from_iter(binding.iter().map(|jet| norm(&jet.gradient)));
        let lengths = lengths.mapv(|length| if length > 0.0 { length } else { 1.0 });
        let only = |complete| Self {
            vertices: Vec::from_iter(found.solved.then(|| &found.weights / &lengths)),
            rays: Vec::new(),
            complete,
        };
        if rank(binding) == m || m > MAX_LISTED || local.is_delicate() {
            return only(rank(binding) == m);
        }
        let a = normal_columns(local.x.len(), binding);
        // The fitted gradient differs from ∇f by noise, and makes the equation exactly solvable.
        let fitted = if found.solved { -a.dot(&found.weights) } else { Vector::zeros(a.nrows()) };
        let equations = a.rows().into_iter().zip(unit(&fitted));
        let equations = equations.map(|(row, t)| [t].into_iter().chain(row.to_owned()).collect());
        let signs = Vec::from_iter((0..=local.active).map(|k| -axis(m + 1, k)));
        let Ok(generators) = Cone::new(m + 1, &signs, &Vec::from_iter(equations)).generators()
        else {
            return only(false);
        };
        let mut solutions = Self { vertices: Vec::new(), rays: Vec::new(), complete: true };
        for generator in generators.directions() {
            let generator = generator.mapv(|entry| if entry.abs() > 1e-11 { entry } else { 0.0 });
            let multipliers = &generator.slice(s![1..]) / &lengths;
            if generator[0] == 0.0 {
                solutions.rays.push(multipliers);
            } else if found.solved {
                solutions.vertices.push(multipliers * (norm(&fitted) / generator[0]));
            }
        }
        if found.solved && solutions.vertices.is_empty() { only(false) } else { solutions }
    }

    /// The mean of the vertices, which does not depend on the order of the constraints.
    pub fn centre(&self) -> Option<Vector> {
        let sum = self.vertices.iter().cloned().reduce(|sum, vertex| sum + vertex)?;
        Some(sum / self.vertices.len() as f64)
    }
}
