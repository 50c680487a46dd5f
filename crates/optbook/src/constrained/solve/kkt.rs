//! How far a point is from satisfying the KKT conditions, in measures that mean the same for a
//! problem in any units.
//!
//! Each residual is divided by the size of the terms that should cancel in it. A large term in one
//! coordinate therefore hides nothing in another.

use super::dense::{dot_magnitude, entries, largest, row};
use super::iteration::Sqp;
use super::program::Limit;
use crate::Vector;

/// Rounding x changes a function by about ε Σ |slopeⱼ xⱼ|. With this share of that sum in its unit,
/// a residual of a few such errors passes the default tolerance.
const ROUNDING_SHARE: f64 = 1e-7;

/// The largest units that rounding can justify. At the default tolerance they allow a violation of
/// 5·10⁻⁷, and a residual of 10⁻⁵ · max(1, ‖∇f‖∞).
const LARGEST_ROW_UNIT: f64 = 50.0;
const LARGEST_GRADIENT_UNIT: f64 = 1e3;

/// How many times larger than ∇f a term yᵢ∇cᵢ may be at a point that is called a KKT point.
const RUNAWAY: f64 = 1e10;

/// A fall in f by this share of its unit is more than the tolerances can account for.
pub const CLEAR_FALL: f64 = 1e-7;

impl Sqp {
    /// The largest scaled violation at the current point.
    pub fn infeasibility(&self) -> f64 {
        let rows = self.program.rows.iter().zip(&self.point.c).enumerate();
        rows.map(|(i, (row, &c))| row.excess(c) / self.row_unit(i)).fold(0.0, f64::max)
    }

    /// The largest scaled error in stationarity and complementarity, with the rows' multipliers `y`.
    pub fn kkt_residual(&self, y: &[f64]) -> f64 {
        let gradient_size = largest(entries(&self.slopes.gradient)).max(1.0);
        let stationarity =
            (0..self.program.dimension()).map(|j| self.stationarity(y, j, gradient_size).0);
        // |yᵢcᵢ| estimates the error in f. Where multipliers grow without bound, it is the strictest.
        let complementarity = (0..y.len()).filter(|&i| y[i] != 0.0).map(|i| {
            let (y, gap) = (y[i].abs(), self.point.c[i].abs());
            let unit = self.value_unit().max(y * self.row_rounding(i));
            (gap / self.row_unit(i)).max(y * gap / unit)
        });
        let worse =
            |most: f64, error: f64| if error.is_nan() { f64::INFINITY } else { most.max(error) };
        stationarity.chain(complementarity).fold(0.0, worse)
    }

    /// Whether ∇f is balanced only by the near cancellation of far larger terms, as at a cusp.
    pub fn has_runaway_multiplier(&self) -> bool {
        let limit = RUNAWAY
            * self.scaling.reach(entries(&self.slopes.gradient)).max(self.scaling.objective);
        let is_huge = |i: usize| self.y[i].abs() * self.scaling.row_sizes[i] > limit;
        (0..self.y.len()).any(|i| is_huge(i) && !self.program.rows[i].function.is_affine())
    }

    /// Whether ∇ₓL is small only beside huge terms or their rounding, and could still change f.
    pub fn has_hidden_slope(&self) -> bool {
        (0..self.program.dimension()).any(|j| {
            let force = self.slopes.gradient[j] + self.slopes.combination(&self.y, j).0;
            force.abs() * self.scaling.variables[j] > CLEAR_FALL * self.value_unit()
                && self.pressed_bound(j).is_none()
        })
    }

    /// The bound that variable `j` presses on, with the force on it.
    pub fn pressed_bound(&self, j: usize) -> Option<(Limit, f64)> {
        let gradient_size = largest(entries(&self.slopes.gradient)).max(1.0);
        self.stationarity(&self.y, j, gradient_size).1
    }

    /// Sets λ and μ, in the order in which the constraints were written.
    pub fn publish_multipliers(&mut self) {
        self.lambda.fill(0.0);
        for (row, &y) in self.program.rows.iter().zip(&self.y) {
            let multipliers: &mut Vector =
                if row.is_equality { &mut self.mu } else { &mut self.lambda };
            multipliers[row.index] = y + 0.0;
        }
        let gradient_size = largest(entries(&self.slopes.gradient)).max(1.0);
        for j in 0..self.program.dimension() {
            if let (_, Some((Limit { source: Some((i, slope)), .. }, force))) =
                self.stationarity(&self.y, j, gradient_size)
            {
                self.lambda[i] = force / slope.abs();
            }
        }
    }

    /// The error in coordinate `j`. Either ∂L/∂xⱼ is left as it is, or a bound's multiplier cancels
    /// it and the distance to that bound is the error; then the bound and the force come too.
    fn stationarity(&self, y: &[f64], j: usize, gradient_size: f64) -> (f64, Option<(Limit, f64)>) {
        let (x, g, unit) =
            (entries(&self.point.x), self.slopes.gradient[j], self.scaling.variables[j]);
        let (pull, terms) = self.slopes.combination(y, j);
        let force = (g + pull).abs();
        let limit = if g + pull > 0.0 { self.program.lower[j] } else { self.program.upper[j] };
        let gap = (limit.value - x[j]).abs();
        if gap == 0.0 {
            return (0.0, Some((limit, force)));
        }
        let rounding =
            ROUNDING_SHARE * (terms + dot_magnitude(row(entries(&self.hessian), x.len(), j), x));
        let size = (g.abs() + terms).max(self.scaling.objective / unit).min(gradient_size);
        let if_free = force / size.max(rounding.min(LARGEST_GRADIENT_UNIT * gradient_size));
        let if_bound = (gap / unit).max(force * gap / self.value_unit());
        if if_bound < if_free && gap <= 1e-6 * unit {
            (if_bound, Some((limit, force)))
        } else {
            (if_free, None)
        }
    }

    /// What a change in f is measured against.
    pub fn value_unit(&self) -> f64 {
        self.point.f.abs().max(self.scaling.objective)
    }

    /// What a violation of row `i` is measured against.
    pub fn row_unit(&self, i: usize) -> f64 {
        let size = self.scaling.row_sizes[i].clamp(f64::MIN_POSITIVE, 1.0);
        size.max(self.row_rounding(i).min(LARGEST_ROW_UNIT))
    }

    fn row_rounding(&self, i: usize) -> f64 {
        ROUNDING_SHARE * dot_magnitude(self.slopes.normal(i), entries(&self.point.x))
    }
}
