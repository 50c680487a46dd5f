//! From a problem's constraints to a set, and back.

use ndarray::ArrayView1;

use super::set::Shape;
use super::shapes::Ball;
use super::{Polyhedron, Set};
use crate::model::expr::Trace;
use crate::model::{Constraint, Expr, Function, Problem, sum};
use crate::{Error, Matrix, Result, Vector};

impl Set {
    /// The feasible set of a problem whose constraints are linear, or describe one ball.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let set = Set::of(&problem("min x + y  s.t.  (x - 1)^2 + y^2 <= 4")?)?;
    /// assert_eq!(set.to_string(), "the ball of radius 2 around (1, 0)");
    /// # Ok::<(), optbook::Error>(())
    /// ```
    pub fn of(problem: &Problem) -> Result<Self> {
        let name = |i| problem.constraint_text(i);
        if let Some((lower, upper)) = only_bounds(problem) {
            return Self::bounds(lower, upper);
        }
        let Some(curved) = problem.constraints().position(|c| !c.is_affine()) else {
            let rows = Polyhedron::linearizing(problem, &Vector::zeros(problem.dimension()));
            return if is_unit_simplex(problem, &rows) {
                Self::simplex(problem.dimension())
            } else {
                Self::nonempty(rows, &name)
            };
        };
        match only_ball(problem) {
            Some((center, square)) if square >= 0.0 => Self::ball(center, square.sqrt()),
            Some(_) => Err(Error::Unsuitable(format!("no point satisfies {}", name(0)))),
            None => Err(Error::Unsuitable(format!(
                "the feasible set must be a polytope or a single ball, but the constraint {} is \
                 not linear: use `solve`, or describe the set as a `ConvexSet`",
                name(curved)
            ))),
        }
    }

    /// The problem of minimizing `f` over the set, with the set written as constraints. A set of
    /// your own has none.
    pub fn problem(&self, f: &Function) -> Result<Problem> {
        Error::check_size("a point of the set", self.dimension(), f.dimension())?;
        if let Shape::Other(_) = *self.0 {
            return Err(Error::Unsuitable(format!("{self} is not given by constraints")));
        }
        Ok(Problem::subject_to(f, &|x| self.constraints(x)))
    }

    fn constraints(&self, x: &[Expr]) -> Vec<Constraint> {
        match &*self.0 {
            Shape::Bounds(bounds) => (x.iter().zip(&bounds.lower).zip(&bounds.upper))
                .flat_map(|((x, &low), &high)| [(low, x.at_least(low)), (high, x.at_most(high))])
                .filter_map(|(bound, constraint)| bound.is_finite().then_some(constraint))
                .collect(),
            Shape::Ball(Ball { center, radius }) => {
                let square = |(&x, &c): (&Expr, &f64)| match c {
                    0.0 => x.powi(2),
                    ..0.0 => (x + -c).powi(2),
                    _ => (x - c).powi(2),
                };
                vec![sum(x.iter().zip(center).map(square)).at_most(radius * radius)]
            }
            Shape::Simplex(_) => {
                x.iter().map(|x| x.at_least(0)).chain([sum(x).equals(1)]).collect()
            }
            Shape::Polyhedron(rows) => rows.constraints(x),
            Shape::Other(_) => Vec::new(),
        }
    }

    /// The set as linear constraints, if it is a box, a simplex or a polytope.
    pub(crate) fn polyhedron(&self) -> Option<Polyhedron> {
        match &*self.0 {
            Shape::Polyhedron(rows) => Some(rows.clone()),
            Shape::Bounds(_) | Shape::Simplex(_) => {
                let problem = Problem::trace(self.dimension(), |x| (0.into(), self.constraints(x)));
                Some(Polyhedron::linearizing(&problem, &Vector::zeros(self.dimension())))
            }
            Shape::Ball(_) | Shape::Other(_) => None,
        }
    }
}

impl Polyhedron {
    /// The rows as constraints on `x`, inside a trace.
    pub fn constraints(&self, x: &[Expr]) -> Vec<Constraint> {
        let constraint = |i: usize| {
            let left = linear(self.a.row(i), x);
            if self.is_equation(i) { left.equals(self.b[i]) } else { left.at_most(self.b[i]) }
        };
        self.rows().map(constraint).collect()
    }
}

impl Problem {
    /// The problem of minimizing `f` under the constraints that `build` writes in its variables.
    pub(crate) fn subject_to(f: &Function, build: &dyn Fn(&[Expr]) -> Vec<Constraint>) -> Self {
        let (mut problem, trace) = (Self::new(f), Trace::begin(f.dimension()));
        for constraint in build(&trace.variables) {
            let function =
                Function::from_formula(trace.standard_form(constraint), f.variables().clone());
            problem.push_written(function, constraint.1);
        }
        problem
    }

    /// The text of constraint i, counting the inequalities first and the equalities after them.
    pub(crate) fn constraint_text(&self, i: usize) -> String {
        match i.checked_sub(self.inequalities().len()) {
            None => self.inequality_text(i),
            Some(j) => self.equality_text(j),
        }
    }
}

/// aᵀx, written as a person would.
fn linear(a: ArrayView1<f64>, x: &[Expr]) -> Expr {
    let term = |a: f64, x: Expr| match a {
        1.0 => x,
        -1.0 => -x,
        _ => a * x,
    };
    let terms = a.iter().zip(x).filter(|(a, _)| **a != 0.0);
    let total = terms.fold(None, |total, (&a, &x)| match total {
        None => Some(term(a, x)),
        Some(total) if a < 0.0 => Some(total - term(-a, x)),
        Some(total) => Some(total + term(a, x)),
    });
    total.unwrap_or(0.into())
}

/// The tightest lower and upper bounds, if every constraint is a bound.
fn only_bounds(problem: &Problem) -> Option<(Vector, Vector)> {
    let mut upper = Vector::from_elem(problem.dimension(), f64::INFINITY);
    let mut lower = -&upper;
    for bound in problem.bounds() {
        let bound = bound?;
        let i = bound.variable;
        if bound.slope < 0.0 {
            lower[i] = lower[i].max(bound.value);
        } else {
            upper[i] = upper[i].min(bound.value);
        }
    }
    problem.equalities().is_empty().then_some((lower, upper))
}

fn is_unit_simplex(problem: &Problem, rows: &Polyhedron) -> bool {
    let n = problem.dimension();
    let mut signed: Vec<usize> = (problem.bounds().into_iter().flatten())
        .filter(|bound| bound.slope < 0.0 && bound.value == 0.0)
        .map(|bound| bound.variable)
        .collect();
    signed.sort_unstable();
    (rows.inequalities, rows.b.len()) == (n, n + 1)
        && signed.into_iter().eq(0..n)
        && rows.b[n] != 0.0
        && rows.a.row(n).iter().all(|&a| a == rows.b[n])
}

/// The center and the squared radius, if the one constraint is a multiple of ‖x − c‖² − r² ≤ 0.
fn only_ball(problem: &Problem) -> Option<(Vector, f64)> {
    let ([g], []) = (problem.inequalities(), problem.equalities()) else { return None };
    let (n, origin) = (problem.dimension(), Vector::zeros(problem.dimension()));
    let hessian = g.is_quadratic().then(|| g.hessian(&origin))?;
    let curvature = *hessian.first().filter(|&&curvature| curvature > 0.0)?;
    (hessian == Matrix::eye(n) * curvature).then(|| {
        let center = 0.0 - g.gradient(&origin) / curvature;
        let square = -2.0 * g.value(&center) / curvature;
        (center, square)
    })
}
