//! A search for the KKT points of a small problem.

use super::diagnosis::locate_kkt_point;
use super::linear::{check_box, check_finite};
use super::{Report, analyze, newton};
use crate::model::{Function, Problem};
use crate::numerics::norm_inf;
use crate::run::watch;
use crate::{AsVector, Error, Result, Vector};

/// The most points that are returned. A curve of KKT points has infinitely many.
const MAX_POINTS: usize = 50;

/// The KKT points in a box, each with its diagnosis, from the lowest f up.
///
/// For every choice of active constraints, Newton's method solves the KKT equations from many
/// starts. A point can be missed. The problem may have 6 variables and 10 inequalities, and at
/// most 50 points are returned.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2")?;
/// let found = optimality::kkt_points(&p, [-2.0, -2.0], [2.0, 2.0])?;
/// assert_eq!(found[0].point, array![-1.0, -1.0]);
/// assert_eq!(found[1].verdict, Verdict::NotAMinimum);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn kkt_points(
    problem: &Problem,
    lower: impl AsVector,
    upper: impl AsVector,
) -> Result<Vec<Report>> {
    search(problem, &lower.as_vector(), &upper.as_vector())
}

fn search(problem: &Problem, lower: &Vector, upper: &Vector) -> Result<Vec<Report>> {
    let (n, m) = (problem.dimension(), problem.inequalities().len());
    Error::check_range("the number of variables", n as f64, (1..=6).contains(&n), "1 to 6")?;
    Error::check_range("the number of inequalities", m as f64, m <= 10, "at most 10")?;
    check_box(n, lower, upper)?;
    check_finite("the box", lower.iter().chain(upper))?;
    let width = upper - lower;
    let within = |x: &Vector, margin: f64| {
        (0..n).all(|i| (lower[i] - x[i]).max(x[i] - upper[i]) <= margin * width[i])
    };
    let choices = Vec::from_iter((0..1_u32 << m).filter(|bits| bits.count_ones() as usize <= n));
    let (mut rng, mut points) = (fastrand::Rng::with_seed(1), Vec::<Vector>::new());
    for _ in 0..(1200 / choices.len()).clamp(4, 300) {
        for bits in &choices {
            let chosen = problem.inequalities().iter().zip(0..).filter(|(_, i)| bits >> i & 1 == 1);
            let held: Vec<&Function> = chosen.map(|(g, _)| g).chain(problem.equalities()).collect();
            let start = lower + width.mapv(|width| width * rng.f64());
            let is_new = |x: &Vector| {
                points.len() < MAX_POINTS
                    && points.iter().all(|known| norm_inf(known - x) > 1e-5 * norm_inf(&width))
            };
            let allowed = |x: &Vector| within(x, 10.0) && is_new(x);
            let found = newton::stationary_point(problem.objective(), &held, &start, &allowed)
                .filter(|x| within(x, 1e-9))
                .and_then(|x| locate_kkt_point(problem, &x))
                .filter(is_new);
            points.extend(found);
        }
        if watch::is_interrupted() {
            return Err(Error::Numerical("the search was interrupted".to_owned()));
        }
    }
    let mut reports = points.iter().map(|x| analyze(problem, x)).collect::<Result<Vec<_>>>()?;
    reports.sort_by(|a, b| a.f.total_cmp(&b.f));
    Ok(reports)
}
