//! What to do at a point where the violation is stationary but not zero.
//!
//! The multipliers y of the restoration subproblem give a combination φ = Σ yᵢcᵢ that is positive
//! here and stationary over the bounds, while φ ≤ 0 at every feasible point. If φ is convex, this
//! point minimizes it and there is no feasible point. Otherwise the verdict is only local, and is
//! given only after restarts from other points have failed too.

use super::dense::{entries, largest};
use super::iteration::Sqp;
use super::program::{Limit, Point, Program, Slopes};
use crate::model::Function;
use crate::numerics::SymmetricEigen;
use crate::numerics::format::rough;
use crate::optimality::{Answer, convexity_on};
use crate::run::{Status, Stop};
use crate::{Matrix, Vector};

/// How far each restart goes, in the variables' units.
pub const RESTART_DISTANCES: [f64; 6] = [0.1, 1.0, 1.0, 3.0, 3.0, 10.0];

/// The most constraints that a message names.
const NAMED: usize = 8;

/// A share of the largest multiplier below which a constraint takes no part in the conflict.
const INVOLVED: f64 = 1e-9;

/// Constraints that cannot be met together near a point.
pub struct Conflict {
    pub point: Point,
    pub is_proved: bool,
    pub inequalities: Vec<usize>,
    pub equalities: Vec<usize>,
}

impl Conflict {
    pub fn verdict(&self, program: &Program) -> Stop {
        let equalities = self.equalities.iter().map(|&j| program.problem.equality_text(j));
        let inequalities = self.inequalities.iter().map(|&i| program.problem.inequality_text(i));
        let mut names = equalities.chain(inequalities).take(NAMED).collect::<Vec<_>>().join(";  ");
        let count = self.equalities.len() + self.inequalities.len();
        if count > NAMED {
            names += &format!(";  and {} more", count - NAMED);
        }
        let violation = rough(program.violation(&self.point));
        Status::Infeasible.because(if self.is_proved {
            format!("proved by convexity: no point satisfies  {names}")
        } else {
            format!(
                "locally: the violation {violation} cannot be reduced near this point, and \
                 restarts found no feasible one, though one may exist. In conflict here:  {names}"
            )
        })
    }
}

impl Sqp {
    /// The conflict that the restoration subproblem has just shown.
    pub fn conflict(&self) -> Conflict {
        let program = &self.program;
        let shares: Vec<f64> =
            self.next_y.iter().zip(&self.scaling.weights).map(|(y, w)| y / w).collect();
        let threshold = INVOLVED * largest(&shares);
        let rows: Vec<usize> = (0..shares.len()).filter(|&i| shares[i].abs() > threshold).collect();

        let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
        for row in rows.iter().map(|&i| &program.rows[i]) {
            if row.is_equality { &mut equalities } else { &mut inequalities }.push(row.index);
        }
        let mut is_stationary = true;
        for (j, &x) in entries(&self.point.x).iter().enumerate() {
            let (slope, terms) = self.slopes.combination(&self.next_y, j);
            let limit = if slope > 0.0 { program.lower[j] } else { program.upper[j] };
            let unit = self.scaling.variables[j];
            match limit.source {
                _ if slope.abs() <= INVOLVED * terms => {}
                Some((i, _)) if (limit.value - x).abs() <= 1e-9 * unit => inequalities.push(i),
                _ => is_stationary &= self.is_curved(&rows, j) && (slope * unit).abs() <= 1e-5,
            }
        }
        let is_proved = is_stationary && self.is_convex_combination(&rows);
        inequalities.sort_unstable();
        Conflict { point: self.point.clone(), is_proved, inequalities, equalities }
    }

    /// Whether variable `j` enters one of `rows` that is not affine.
    fn is_curved(&self, rows: &[usize], j: usize) -> bool {
        let mut functions = rows.iter().map(|&i| &self.program.rows[i].function);
        functions.any(|c| !c.is_affine() && c.support().is_some_and(|support| support.contains(&j)))
    }

    /// Whether Σ yᵢcᵢ is convex over the bounds: the quadratic terms together, and each other alone.
    fn is_convex_combination(&self, rows: &[usize]) -> bool {
        let n = self.program.dimension();
        let mut hessian = Matrix::zeros((n, n));
        for &i in rows {
            let c = &self.program.rows[i].function;
            if c.is_quadratic() {
                c.add_hessian(&self.point.x, self.next_y[i], &mut hessian);
            } else if !self.is_convex(c, self.next_y[i].signum()) {
                return false;
            }
        }
        let size = largest(entries(&hessian));
        size == 0.0
            || SymmetricEigen::new(&hessian).is_some_and(|eigen| eigen.values[0] >= -1e-14 * size)
    }

    fn is_convex(&self, c: &Function, sign: f64) -> bool {
        let corner = |limits: &[Limit]| limits.iter().map(|limit| limit.value).collect::<Vector>();
        c.formula().is_some() && {
            let signed = Function::trace(c.dimension(), |x| sign * c.of(x));
            convexity_on(&signed, corner(&self.program.lower), corner(&self.program.upper))
                .is_ok_and(|convexity| convexity.answer == Answer::Holds)
        }
    }

    /// A point from which to look for feasibility again. The first goes a short way down f, which
    /// is enough to leave a saddle of the violation. The others are scattered, reproducibly.
    pub fn restart_point(&self, attempt: usize) -> Option<(Point, Slopes)> {
        let mut random = fastrand::Rng::with_seed(attempt as u64);
        let gradient: &Vector = &self.slopes.gradient;
        (0..10).find_map(|halvings| {
            let distance = RESTART_DISTANCES[attempt] * 0.5_f64.powi(halvings);
            let coordinate = |j: usize| {
                let downhill = attempt == 0 && gradient[j] != 0.0;
                let is_up = if downhill { gradient[j] < 0.0 } else { random.bool() };
                let change = distance * (0.5 + random.f64()) * self.scaling.variables[j];
                let (x, lower, upper) =
                    (self.point.x[j], self.program.lower[j].value, self.program.upper[j].value);
                // It keeps off the bounds, where products of variables have no slope.
                let share = 0.1 + 0.8 * random.f64();
                if x == lower || (is_up && x < upper) {
                    x + change.min(share * (upper - x))
                } else {
                    x - change.min(share * (x - lower))
                }
            };
            let point = self.program.point((0..gradient.len()).map(coordinate).collect());
            self.program.slopes(&point).map(|slopes| (point, slopes))
        })
    }
}
