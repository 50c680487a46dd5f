//! The KKT points of a quadratic program that need not be convex.
//!
//! But for complementarity, the KKT conditions are linear in z = (x, λ, μ). Deciding for each
//! inequality whether it is active or has λᵢ = 0 leaves a polyhedron of KKT points.

use ndarray::s;

use super::Program;
use crate::constrained::KktPoint;
use crate::model::Problem;
use crate::model::sets::{NoNearest, Polyhedron};
use crate::numerics::{Cholesky, norm};
use crate::run::watch;
use crate::{Error, Matrix, Result, Vector};

/// The most polyhedra that one search looks at.
const MAX_CASES: usize = 5000;

/// The most inequalities for which every active set is tried.
const MAX_LISTED: usize = 12;

/// Why a search found no KKT point.
pub enum NoKktPoint {
    /// There is none.
    None,
    /// There were too many cases to look at.
    TooManyCases,
    /// Rounding left a case undecided.
    Breakdown,
}

/// Every KKT point of a small quadratic program: minima, maxima and saddle points, by rising f.
/// Where they form a continuum, it gives at least one point of it.
///
/// ```
/// use optbook::prelude::*;
///
/// let points = constrained::kkt_points(&problem("min -x^2  s.t.  -1 <= x <= 2")?)?;
/// let x: Vec<f64> = points.iter().map(|point| point.x[0].round()).collect();
/// assert_eq!(x, [2.0, -1.0, 0.0]);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn kkt_points(problem: &Problem) -> Result<Vec<KktPoint>> {
    let program = Program::of(problem, "the list of KKT points")?;
    let (cases, m) = (Cases::new(&program), program.rows.inequalities);
    if m > MAX_LISTED {
        return Err(Error::Unsuitable(format!(
            "{m} inequalities give too many active sets to list the KKT points: \
             the limit is {MAX_LISTED}"
        )));
    }
    let origin = Vector::zeros(cases.linear.dimension());
    let (mut open, mut points) = (vec![Vec::new()], Vec::<KktPoint>::new());
    while let Some(decided) = open.pop() {
        let i = decided.len();
        match cases.nearest(&decided, &origin) {
            Err(NoNearest::Conflict(_)) => {}
            Err(failure) => return Err(Error::Numerical(failure.explain(&|i| i.to_string()))),
            Ok(_) if i < m => open.extend([i, m + i].map(|row| [&decided[..], &[row]].concat())),
            Ok(z) => {
                let new = KktPoint::unstacked(&z, problem.dimension(), m);
                if points.iter().all(|old| norm(&old.x - &new.x) > 1e-9 * (1.0 + norm(&new.x))) {
                    points.push(new);
                }
            }
        }
    }
    points.sort_by(|a, b| problem.f(&a.x).total_cmp(&problem.f(&b.x)));
    Ok(points)
}

impl Program {
    /// The KKT point z = (x, λ, μ) that is nearest to `to`, by branch and bound. `feasible` is any
    /// feasible point.
    pub fn nearest_kkt_point(&self, to: &Vector, feasible: Vector) -> Result<Vector, NoKktPoint> {
        let (cases, m) = (Cases::new(self), self.rows.inequalities);
        // A strictly convex program has one x, which decides every case.
        if Cholesky::new(&self.c).is_some()
            && let Ok(x) = self.descend(feasible)
        {
            let active = self.active(&x);
            let decided: Vec<_> =
                (0..m).map(|i| if active.contains(&i) { i } else { m + i }).collect();
            if let Ok(z) = cases.nearest(&decided, to) {
                return Ok(z);
            }
        }

        let (mut open, mut best) = (vec![Vec::new()], Err(NoKktPoint::None));
        for _ in 0..MAX_CASES {
            let Some(decided) = open.pop().filter(|_| !watch::is_interrupted()) else {
                return best;
            };
            let z = match cases.nearest(&decided, to) {
                Ok(z) => z,
                Err(NoNearest::Conflict(_)) => continue,
                Err(NoNearest::Breakdown) => return Err(NoKktPoint::Breakdown),
            };
            // Deciding more can only lead farther away.
            if best.as_ref().is_ok_and(|best| norm(best - to) <= norm(&z - to)) {
                continue;
            }
            match cases.least_complementary(&z, &decided) {
                None => best = Ok(z),
                Some(rows) => open.extend(rows.map(|row| [&decided[..], &[row]].concat())),
            }
        }
        Err(NoKktPoint::TooManyCases)
    }
}

/// The linear part of the KKT conditions. Row i < m is inequality i, and row m + i is −λᵢ ≤ 0.
struct Cases {
    linear: Polyhedron,
    n: usize,
    m: usize,
}

impl Cases {
    fn new(Program { c, d, rows, .. }: &Program) -> Self {
        let (n, m, count) = (d.len(), rows.inequalities, rows.b.len());
        let stationarity = m + count;
        let mut a = Matrix::zeros((stationarity + n, n + count));
        let mut b = Vector::zeros(stationarity + n);
        for i in rows.rows() {
            let row = if rows.is_equation(i) { m + i } else { i };
            a.slice_mut(s![row, ..n]).assign(&rows.a.row(i));
            b[row] = rows.b[i];
        }
        (0..m).for_each(|i| a[[m + i, n + i]] = -1.0);
        a.slice_mut(s![stationarity.., ..n]).assign(c);
        a.slice_mut(s![stationarity.., n..]).assign(&rows.a.t());
        b.slice_mut(s![stationarity..]).assign(&-d);
        Self { linear: Polyhedron { a, b, inequalities: 2 * m }, n, m }
    }

    /// The point nearest to `to` at which the `decided` rows hold with equality.
    fn nearest(&self, decided: &[usize], to: &Vector) -> Result<Vector, NoNearest> {
        let open: Vec<usize> = (0..2 * self.m).filter(|row| !decided.contains(row)).collect();
        let equations: Vec<usize> =
            decided.iter().copied().chain(2 * self.m..self.linear.b.len()).collect();
        let mut z = self.linear.select(&open, &equations).nearest(to)?.x;
        // Rounding must not leave a multiplier just off 0.
        for i in 0..self.m {
            let lambda = &mut z[self.n + i];
            *lambda = if decided.contains(&(self.m + i)) { 0.0 } else { lambda.max(0.0) };
        }
        Ok(z)
    }

    /// The two rows of the inequality whose slack and multiplier are both farthest from 0, the
    /// likelier case last.
    fn least_complementary(&self, z: &Vector, decided: &[usize]) -> Option<[usize; 2]> {
        let slack = |row: usize| -self.linear.excess(row, z);
        (0..self.m)
            .map(|i| [i, self.m + i])
            .filter(|rows| !rows.iter().any(|row| decided.contains(row)))
            .map(|[a, b]| if slack(a) > slack(b) { [a, b] } else { [b, a] })
            .filter(|rows| slack(rows[1]) > 0.0)
            .max_by(|a, b| slack(a[1]).total_cmp(&slack(b[1])))
    }
}
