//! The diagnosis of a point.
//!
//! `rounding` finds the point that was meant, `local` evaluates the problem there, and `verdict`
//! applies the theorems, each of which has a file of its own.

mod blocked;
mod descent;
mod global;
mod local;
mod qualifications;
mod report;
mod rounding;
mod second_order;
mod stationarity;
mod text;
mod verdict;

pub use report::{Activity, MultiplierSet, Multipliers, NearMiss, Report, Tolerances, Verdict};
pub(super) use rounding::locate_kkt_point;

use super::convexity::{check_dimension, problem_convexity};
use super::{Cone, restore_feasibility};
use crate::model::{Function, Problem};
use crate::{AsVector, Error, Result, Vector};
use local::Local;

const MAX_CONSTRAINTS: usize = 500;

/// Diagnoses a point of a problem: feasibility, constraint qualifications, multipliers,
/// second-order conditions and convexity, and the verdict that they prove.
///
/// The problem may have 200 variables and 500 constraints. A point that is off by up to 10⁻⁶, or
/// rounded to six digits, is corrected first; see [`analyze_with`].
///
/// ```
/// use optbook::prelude::*;
///
/// let cusp = problem("min x1 + x2^2  s.t.  x2 >= 0, x2 <= x1^3")?;
/// let report = optimality::analyze(&cusp, [0.0, 0.0])?;
/// assert!(report.kkt.fails() && report.abadie.fails());
/// assert_eq!(report.verdict, Verdict::Undecided);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn analyze(problem: &Problem, point: impl AsVector) -> Result<Report> {
    run(problem, &point.as_vector(), Tolerances::default())
}

/// [`analyze`] with other tolerances.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x + y  s.t.  x^2 + y^2 = 1")?;
/// let report = optimality::analyze_with(&p, [-0.707, -0.707], Tolerances::default().point(1e-3))?;
/// assert!(report.verdict.is_minimum());
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn analyze_with(
    problem: &Problem,
    point: impl AsVector,
    tolerances: Tolerances,
) -> Result<Report> {
    run(problem, &point.as_vector(), tolerances)
}

/// Diagnoses a point of a function that is minimized without constraints. At a critical point the
/// report's `lagrangian_hessian` is ∇²f.
pub fn classify(f: &Function, point: impl AsVector) -> Result<Report> {
    analyze(&Problem::new(f), point)
}

/// The linearized cone at a feasible point (Lecture notes, Definition 1.9).
pub fn linearized_cone(problem: &Problem, point: impl AsVector) -> Result<Cone> {
    let report = analyze(problem, point)?;
    let why = if report.feasible.fails() { report.feasible.reason } else { report.kkt.reason };
    report
        .linearized_cone
        .ok_or_else(|| Error::Unsuitable(format!("there is no linearized cone. {why}")))
}

fn check(problem: &Problem, x: &Vector, tolerances: Tolerances) -> Result<()> {
    check_dimension(problem.dimension())?;
    let (count, range) = (problem.constraints().count(), format!("at most {MAX_CONSTRAINTS}"));
    Error::check_range(
        "the number of constraints",
        count as f64,
        count <= MAX_CONSTRAINTS,
        &range,
    )?;
    for (name, value) in
        [("the tolerance", tolerances.point), ("the near-miss distance", tolerances.near_miss)]
    {
        Error::check_range(name, value, (0.0..=0.1).contains(&value), "a distance from 0 to 0.1")?;
    }
    problem.variables().check_coordinates("the point", x)?;
    problem
        .constraints()
        .chain([problem.objective()])
        .try_for_each(|function| function.check_sizes(x))
}

fn run(problem: &Problem, given: &Vector, mut tolerances: Tolerances) -> Result<Report> {
    check(problem, given, tolerances)?;
    let mut local = Local::at(problem, given);
    // Round numbers are exact, unless the caller has asked for more room than the default.
    let exact = rounding::is_round(given) && tolerances.point <= Tolerances::default().point;
    if !(exact || local.is_kkt() || tolerances.point == 0.0) {
        (local, tolerances.point) =
            rounding::meant(&local, tolerances.point).unwrap_or((local, tolerances.point));
    }
    if local.violated.is_empty() {
        problem.check_point("the point", &local.x)?;
    }
    let convex = problem_convexity(problem);
    let mut report =
        Report { given: given.clone(), tolerances, ..verdict::diagnose(&local, &convex) };
    if !local.is_feasible()
        && let Ok(inside) = restore_feasibility(problem, given).map(|x| Local::at(problem, &x))
        && inside.is_feasible()
    {
        // Slater's condition is about the problem, and any feasible point decides it.
        report.slater = qualifications::slater(&inside);
    }
    if !local.is_candidate()
        && let Some(near) = rounding::nearby(&local, tolerances.near_miss)
    {
        let verdict = verdict::diagnose(&near, &convex).verdict;
        let approximates = rounding::is_rounding_of(given, &near.x)
            || (rounding::is_computed(given) && verdict != Verdict::NotAMinimum);
        if tolerances.point > 0.0 && verdict != report.verdict && approximates {
            report.verdict = Verdict::Undecided;
            report.direction = None;
            report.reason = format!(
                "It looks like an approximation of the near miss below: widen the tolerance if \
                 you meant that point, or set it to 0 if you meant this one. Taken exactly: {}",
                report.reason
            );
        }
        let distance = rounding::distance(given, &near.x);
        report.near_miss = Some(NearMiss { point: near.x, distance, verdict });
    }
    Ok(report)
}
