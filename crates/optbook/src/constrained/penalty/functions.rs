//! Penalty functions as [`Function`]s: formulas where the problem has formulas, else closures.

use super::{PenaltyNorm, check_alpha, constraint_values};
use crate::constrained::kkt::check_multipliers;
use crate::model::sets::Polyhedron;
use crate::model::{Expr, Function, Problem, sum};
use crate::numerics::mat_mul;
use crate::{AsVector, Result, Vector};

/// P(x; α) = f + (α/2)‖(g₊, h)‖², of Lecture notes Def 9.1 and Rem 9.7. Inequalities make its
/// Hessian jump.
///
/// ```
/// use optbook::prelude::*;
///
/// let penalty = constrained::quadratic_penalty(&problem("min x^2  s.t.  x = 1")?, 10.0)?;
/// assert_eq!(penalty.to_string(), "x^2 + 5*(x - 1)^2");
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn quadratic_penalty(problem: &Problem, alpha: f64) -> Result<Function> {
    check_alpha(alpha)?;
    Ok(penalized(problem, |g, h| times(alpha / 2.0, squares(g, h))))
}

/// L_α(x) = f + μᵀh + (α/2)‖h‖² + (‖(λ + αg)₊‖² − ‖λ‖²) / 2α. Its gradient is that of the
/// Lagrangian with the multipliers (λ + αg)₊ and μ + αh. Write `[0.0; 0]` for no multipliers.
pub fn augmented_lagrangian(
    problem: &Problem,
    lambda: impl AsVector,
    mu: impl AsVector,
    alpha: f64,
) -> Result<Function> {
    augmented(problem, &lambda.as_vector(), &mu.as_vector(), alpha)
}

fn augmented(problem: &Problem, lambda: &Vector, mu: &Vector, alpha: f64) -> Result<Function> {
    check_alpha(alpha)?;
    check_multipliers(problem, lambda, mu)?;
    // With max(g, −λ/α) in place of g, an inequality's term is an equality's, free of cancellation.
    Ok(penalized(problem, |g, h| {
        let g = g.iter().zip(lambda).map(|(&g, lambda)| Expr::from(0.0 - lambda / alpha).max(g));
        let terms = g.chain(h.iter().copied()).zip(lambda.iter().chain(mu));
        sum(terms.map(|(c, &y)| match times(alpha / 2.0, c.powi(2)) {
            square if y == 0.0 => square,
            square if y < 0.0 => square - times(-y, c),
            square => square + times(y, c),
        }))
    }))
}

/// P_q(x; α) = f + α‖(g₊, h)‖_q, of Lecture notes (9.7). It has kinks, so minimize it with
/// [`ExactPenalty`](super::ExactPenalty). On the kink of P₂ where h = 0, the gradient may be NaN.
pub fn exact_penalty(problem: &Problem, norm: PenaltyNorm, alpha: f64) -> Result<Function> {
    check_alpha(alpha)?;
    Ok(penalized(problem, |g, h| {
        let sizes = g.iter().map(positive_part).chain(h.iter().map(|h| h.abs()));
        let size = match norm {
            PenaltyNorm::L2 if g.len() + h.len() > 1 => squares(g, h).sqrt(),
            PenaltyNorm::LInf => sizes.reduce(Expr::max).unwrap_or(0.into()),
            PenaltyNorm::L1 | PenaltyNorm::L2 => sum(sizes),
        };
        times(alpha, size)
    }))
}

/// The merit function by which SQP methods judge a step: the exact ℓ₁ penalty function.
pub fn merit_function(problem: &Problem, alpha: f64) -> Result<Function> {
    exact_penalty(problem, PenaltyNorm::L1, alpha)
}

/// r(x) = ½‖(g₊, h)‖².
pub(super) fn squared_violation(problem: &Problem) -> Function {
    let zero = Function::trace(problem.dimension(), |_| 0.into());
    let constraints = problem.clone().with_objective(&zero).expect("the dimensions agree");
    penalized(&constraints, |g, h| 0.5 * squares(g, h))
}

fn positive_part(g: &Expr) -> Expr {
    Expr::from(0).max(g)
}

fn squares(g: &[Expr], h: &[Expr]) -> Expr {
    sum(g.iter().map(positive_part).chain(h.iter().copied()).map(|c| c.powi(2)))
}

/// A product without a factor 1, which would be printed.
fn times(weight: f64, term: Expr) -> Expr {
    if weight == 1.0 { term } else { weight * term }
}

/// f(x) + `term`(g(x), h(x)).
fn penalized(problem: &Problem, term: impl Fn(&[Expr], &[Expr]) -> Expr) -> Function {
    let (f, m) = (problem.objective(), problem.inequalities().len());
    if problem.is_unconstrained() {
        return f.clone();
    }
    if problem.constraints().chain([f]).any(|function| function.formula().is_none()) {
        let count = problem.constraints().count();
        return composed(problem, Function::trace(count, |c| term(&c[..m], &c[m..])));
    }
    let penalty = Function::trace(problem.dimension(), |x| {
        let c: Vec<Expr> = problem.constraints().map(|constraint| constraint.of(x)).collect();
        f.of(x) + term(&c[..m], &c[m..])
    });
    penalty.renamed(problem.variables())
}

/// f(x) + T(c(x)) for c = (g, h) and T = `outer`. By the chain rule its gradient is ∇L with the
/// multipliers ∇T, and its Hessian is ∇²L + ∇cᵀ ∇²T ∇c.
pub(super) fn composed(problem: &Problem, outer: Function) -> Function {
    let m = problem.inequalities().len();
    let parts = || (problem.clone(), outer.clone());
    let ((p0, t0), (p1, t1), (p2, t2)) = (parts(), parts(), parts());
    Function::from_fn(problem.dimension(), move |x| p0.f(x) + t0.value(constraint_values(&p0, x)))
        .with_gradient(move |x| {
            let y = t1.gradient(constraint_values(&p1, x)).to_vec();
            p1.lagrangian_gradient(x, &y[..m], &y[m..])
        })
        .with_hessian(move |x| {
            let Polyhedron { a, b, .. } = Polyhedron::linearizing(&p2, x);
            let (y, curvature) = (t2.gradient(-&b).to_vec(), t2.hessian(-&b));
            p2.lagrangian_hessian(x, &y[..m], &y[m..])
                + mat_mul(&a.t().to_owned(), &mat_mul(&curvature, &a))
        })
        .renamed(problem.variables())
}
