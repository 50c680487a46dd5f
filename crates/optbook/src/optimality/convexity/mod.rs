//! Convexity: the three criteria, proofs from a formula, and chords that refute it.

mod floor;
mod rules;

use std::fmt;

use serde::{Deserialize, Serialize};

pub(super) use floor::is_at_floor;
pub(super) use rules::{Shape, form_shape, shape};

use super::bounds::{Enclosure, Interval, around};
use super::linear::{axis, check_box};
use super::{Answer, Finding, eigenvalues};
use crate::model::{Function, Problem};
use crate::numerics::{SymmetricEigen, exact, format};
use crate::{AsVector, Error, Result, Vector};

/// The most variables for which Hessians are formed and decomposed.
pub(super) const MAX_VARIABLES: usize = 200;

pub(super) fn check_dimension(n: usize) -> Result<()> {
    let range = format!("a problem with 1 to {MAX_VARIABLES} variables");
    Error::check_range(
        "the number of variables",
        n as f64,
        (1..=MAX_VARIABLES).contains(&n),
        &range,
    )
}

/// Whether a function is convex.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convexity {
    /// `Holds` only with a proof, and `Fails` only with a chord.
    pub answer: Answer,
    /// The argument, in a sentence.
    pub reason: String,
    /// The two ends of a chord whose middle lies below the graph.
    #[serde(with = "exact")]
    pub chord: Option<Vec<Vector>>,
    /// For a convex quadratic, the largest μ for which f − (μ/2)‖x‖² is convex.
    #[serde(with = "exact")]
    pub modulus: Option<f64>,
}

impl fmt::Display for Convexity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headline = match self.answer {
            Answer::Holds => "Convex",
            Answer::Fails => "Not convex",
            Answer::Unknown => "Undecided",
        };
        write!(f, "{headline}: {}.", self.reason)
    }
}

/// Whether f is convex on its whole domain.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("exp(x + y) - log(x) + x^2 - x*y + y^2")?;
/// assert_eq!(optimality::convexity(&f)?.answer, Answer::Holds);
/// assert!(optimality::convexity(&function("log(x)")?)?.chord.is_some());
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn convexity(f: &Function) -> Result<Convexity> {
    check_dimension(f.dimension())?;
    Ok(decide(f, &vec![Interval::ALL; f.dimension()]))
}

/// Whether f is convex on the box with these corners, which may be infinite.
pub fn convexity_on(f: &Function, lower: impl AsVector, upper: impl AsVector) -> Result<Convexity> {
    let (lower, upper) = (lower.into_vector(), upper.into_vector());
    check_dimension(f.dimension())?;
    check_box(f.dimension(), &lower, &upper)?;
    Ok(decide(f, &Vec::from_iter(lower.iter().zip(upper).map(|(&lo, hi)| Interval { lo, hi }))))
}

fn decide(f: &Function, region: &[Interval]) -> Convexity {
    let found = |answer, reason: &str| Convexity {
        answer,
        reason: reason.to_owned(),
        chord: None,
        modulus: None,
    };
    if shape(f, region).convex {
        if !f.is_quadratic() {
            let reason = "the rules for sums and compositions, or bounds on the Hessian, show it";
            return found(Answer::Holds, reason);
        }
        let values = eigenvalues(&f.hessian(Vector::zeros(region.len()))).unwrap_or_default();
        let noise = 1e-14 * values.last().unwrap_or(&0.0);
        let modulus = values.first().map(|&least| if least > noise { least } else { 0.0 });
        let least = format::number(modulus.unwrap_or(0.0));
        let reason = format!("the Hessian is constant, with least eigenvalue {least}");
        return Convexity { modulus, ..found(Answer::Holds, &reason) };
    }
    let Some([x, y]) = violated_chord(f, region) else {
        return found(Answer::Unknown, "no rule proves it, and no chord that was tried refutes it");
    };
    let (from, to) = (format::point(&x), format::point(&y));
    let reason = format!("the middle of the chord from {from} to {to} lies below the graph");
    Convexity { chord: Some(vec![x, y]), ..found(Answer::Fails, &reason) }
}

/// Looks for a chord below the graph: at random, and along directions of negative curvature.
fn violated_chord(f: &Function, region: &[Interval]) -> Option<[Vector; 2]> {
    let value = |x: &Vector| match f.formula() {
        _ if !f.value(x).is_finite() => Interval::ALL,
        Some(formula) => Enclosure::new(formula, &around(x)).value(),
        None => Interval::within(f.value(x), 1e-9 * (1.0 + f.value(x).abs())),
    };
    let clamp =
        |x: Vector| Vector::from_iter(x.iter().zip(region).map(|(x, r)| x.clamp(r.lo, r.hi)));
    let (n, mut rng) = (region.len(), fastrand::Rng::with_seed(1));
    let centre = clamp(Vector::zeros(n));
    (0..if n <= 20 { 300 } else { 12 }).find_map(|trial: usize| {
        let reach = [4.0, 1.0, 32.0, 0.125, 1024.0][trial % 5];
        let mut offset = || Vector::from_shape_fn(n, |_| reach * f64::from(rng.i32(-8..=8)) / 8.0);
        let x = clamp(&centre + offset());
        let bend = SymmetricEigen::new(&f.hessian(&x)).map(|e| e.vectors.column(0).to_owned());
        let steps =
            [Some(axis(n, trial % n) * reach), Some(offset()), bend.map(|d| d * reach / 4.0)];
        steps.into_iter().flatten().find_map(|step| {
            let y = clamp(&x + step);
            let gap = (value(&x) + value(&y)) * 0.5 - value(&((&x + &y) * 0.5));
            (gap.hi < 0.0).then(|| [x.clone(), y])
        })
    })
}

/// The box that a problem's bounds on single variables describe.
pub(super) fn bounding_box(problem: &Problem) -> Vec<Interval> {
    let mut region = vec![Interval::ALL; problem.dimension()];
    for bound in problem.bounds().into_iter().flatten() {
        let side = &mut region[bound.variable];
        if bound.slope < 0.0 {
            side.lo = side.lo.max(bound.value);
        } else {
            side.hi = side.hi.min(bound.value);
        }
    }
    region.into_iter().map(|side| if side.lo <= side.hi { side } else { Interval::ALL }).collect()
}

/// Whether f and every gᵢ are convex, and every hⱼ affine, within the problem's bounds.
pub(super) fn problem_convexity(problem: &Problem) -> Finding {
    let region = bounding_box(problem);
    let inequalities = problem.inequalities().iter().zip(1..).map(|(g, i)| (format!("g{i}"), g));
    let mut doubt = None;
    for (name, function) in [("f".to_owned(), problem.objective())].into_iter().chain(inequalities)
    {
        match (!function.is_affine()).then(|| decide(function, &region)) {
            Some(Convexity { answer: Answer::Fails, reason, .. }) => {
                return Finding::no(format!("{name} is not convex: {reason}."));
            }
            Some(Convexity { answer: Answer::Unknown, .. }) => doubt = doubt.or(Some(name)),
            _ => {}
        }
    }
    for (h, j) in problem.equalities().iter().zip(1..) {
        if shape(h, &region) != Shape::AFFINE {
            let reason = format!("h{j} is not written as an affine function.");
            return if h.is_quadratic() { Finding::no(reason) } else { Finding::unknown(reason) };
        }
    }
    match doubt {
        Some(name) => Finding::unknown(format!("{name} was neither proved convex nor refuted.")),
        None => Finding::yes("f and every g are convex, and every h is affine."),
    }
}

/// The chord test: (1 − t)f(x) + t f(y) − f((1 − t)x + ty), for 0 ≤ t ≤ 1. It is never negative
/// for a convex f, and positive inside every chord of a strictly convex one.
pub fn chord_gap(f: &Function, x: impl AsVector, y: impl AsVector, t: f64) -> Result<f64> {
    let (x, y) = (x.into_vector(), y.into_vector());
    Error::check_range("t", t, (0.0..=1.0).contains(&t), "0 ≤ t ≤ 1")?;
    f.check_point("the point", &x).and(f.check_point("the point", &y))?;
    Ok((1.0 - t) * f.value(&x) + t * f.value(&y) - f.value(&x * (1.0 - t) + &y * t))
}

/// The tangent test: f(y) − f(x) − ∇f(x)ᵀ(y − x). It is never negative for a convex f, and at least
/// (μ/2)‖y − x‖² for one that is strongly convex with modulus μ (MATH378, Theorem 2.5).
pub fn tangent_gap(f: &Function, x: impl AsVector, y: impl AsVector) -> Result<f64> {
    let (x, y) = (x.into_vector(), y.into_vector());
    f.check_point("the point", &x).and(f.check_point("the point", &y))?;
    Ok(f.value(&y) - f.value(&x) - f.gradient(&x).dot(&(&y - &x)))
}

/// The Hessian test: the least eigenvalue of ∇²f(x). It is never negative for a convex f, and at
/// least μ for a strongly convex one (MATH378, Theorem 2.6).
pub fn least_curvature(f: &Function, x: impl AsVector) -> Result<f64> {
    let x = x.into_vector();
    check_dimension(f.dimension())?;
    f.check_point("the point", &x)?;
    Ok(eigenvalues(&f.hessian(&x))?[0])
}
