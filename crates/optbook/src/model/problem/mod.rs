//! A constrained problem in the standard form min f(x), g(x) ≤ 0, h(x) = 0.

mod evaluate;
mod print;

use std::path::Path;
use std::sync::Arc;

use super::expr::Trace;
use super::graph::Relation;
use super::{Constraint, Expr, Function, Variables};
use crate::{AsVector, Error, Result, Vector};

/// The problem min f(x) subject to g(x) ≤ 0 and h(x) = 0. Cloning it is cheap.
///
/// `a <= b` gives g = a − b, `a >= b` gives g = b − a, and `a = b` gives h = a − b. A maximization
/// is held as the minimization of the negated objective. Multipliers come in the order written.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
/// assert_eq!(p.g([1.0, 0.0]), array![1.0, -1.0]);
/// assert_eq!(p.violation([1.0, 0.0]), 1.0);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone)]
pub struct Problem {
    objective: Function,
    maximizes: bool,
    constraints: Arc<Constraints>,
    start: Option<Arc<Vector>>,
}

#[derive(Clone, Default)]
struct Constraints {
    inequalities: Vec<Function>,
    equalities: Vec<Function>,
    /// How each inequality was written; `None` if it was given as a function g.
    inequality_forms: Vec<Option<Relation>>,
    equality_forms: Vec<Option<Relation>>,
}

/// An inequality that bounds a single variable: g(x) = `slope` · (x\[`variable`\] − `value`).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The index of the variable.
    pub variable: usize,
    /// Where the bound lies.
    pub value: f64,
    /// Negative for a lower bound, positive for an upper one.
    pub slope: f64,
}

impl Problem {
    /// The problem of minimizing `objective`, with no constraints yet.
    pub fn new(objective: &Function) -> Self {
        let objective = objective.clone();
        Self { objective, maximizes: false, constraints: Arc::default(), start: None }
    }

    /// The problem whose objective and constraints `build` writes with Rust's operators.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let p = Problem::trace(2, |x| (x[0] + x[1], vec![(x[0] * x[1]).at_least(1.0)]));
    /// assert_eq!(p.g([1.0, 3.0]), array![-2.0]);
    /// ```
    pub fn trace(dimension: usize, build: impl FnOnce(&[Expr]) -> (Expr, Vec<Constraint>)) -> Self {
        let trace = Trace::begin(dimension);
        let function = |formula| Function::from_formula(formula, Variables::numbered(dimension));
        let (objective, constraints) = build(&trace.variables);
        let mut problem = Self::new(&function(trace.formula(objective)));
        for constraint in constraints {
            problem.push_written(function(trace.standard_form(constraint)), constraint.1);
        }
        problem
    }

    /// Reads a problem file in UTF-8, UTF-16 or Windows-1252. See [`problem`](super::problem()).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        super::problem(&super::parse::read_text(path)?).map_err(|error| match error {
            Error::Parse(error) => Error::Parse(error.in_file(path)),
            other => other,
        })
    }

    /// Marks the objective, whose formula must be a negation, as written with `maximize`.
    pub(super) fn mark_as_maximization(&mut self) {
        self.maximizes = true;
    }

    /// Adds a constraint whose formula is `relation`'s standard form.
    pub(super) fn push_written(&mut self, function: Function, relation: Relation) {
        self.push(function, relation == Relation::Equal, Some(relation));
    }

    fn push(&mut self, function: Function, is_equality: bool, form: Option<Relation>) {
        let constraints = Arc::make_mut(&mut self.constraints);
        let (functions, forms) = if is_equality {
            (&mut constraints.equalities, &mut constraints.equality_forms)
        } else {
            (&mut constraints.inequalities, &mut constraints.inequality_forms)
        };
        functions.push(function);
        forms.push(form);
    }

    /// The same problem with the further constraint g(x) ≤ 0.
    pub fn with_inequality(mut self, g: &Function) -> Result<Self> {
        self.push(self.in_own_variables(g)?, false, None);
        Ok(self)
    }

    /// The same problem with the further constraint h(x) = 0.
    pub fn with_equality(mut self, h: &Function) -> Result<Self> {
        self.push(self.in_own_variables(h)?, true, None);
        Ok(self)
    }

    /// The same constraints with another objective, to be minimized.
    pub fn with_objective(self, objective: &Function) -> Result<Self> {
        Ok(Self { objective: self.in_own_variables(objective)?, maximizes: false, ..self })
    }

    /// The same problem with a suggested starting point.
    pub fn with_start(self, start: impl AsVector) -> Result<Self> {
        let start = start.into_vector();
        self.variables().check_coordinates("the starting point", &start)?;
        Ok(Self { start: Some(Arc::new(start)), ..self })
    }

    fn in_own_variables(&self, function: &Function) -> Result<Function> {
        let (own, given) = (self.variables(), function.variables());
        let unnamed = own.are_numbered() || given.are_numbered();
        if own == given || (unnamed && own.count() == given.count()) {
            return Ok(function.clone().renamed(own));
        }
        Err(Error::Unsuitable(format!(
            "the problem has the variables {own}, but this function has {given}; \
             name them all, as in function(\"g({own}) = …\")"
        )))
    }

    /// The number n of variables.
    pub fn dimension(&self) -> usize {
        self.objective.dimension()
    }

    /// The names of the variables.
    pub fn variables(&self) -> &Variables {
        self.objective.variables()
    }

    /// The function f to be minimized: for a maximization, minus the objective as written.
    pub fn objective(&self) -> &Function {
        &self.objective
    }

    /// Whether the problem was written with `maximize`.
    pub fn is_maximization(&self) -> bool {
        self.maximizes
    }

    /// The value of the objective as it was written, where the minimized function has value `f`.
    pub fn written_value(&self, f: f64) -> f64 {
        if self.maximizes { 0.0 - f } else { f }
    }

    /// The functions gᵢ of the constraints gᵢ(x) ≤ 0.
    pub fn inequalities(&self) -> &[Function] {
        &self.constraints.inequalities
    }

    /// The functions hⱼ of the constraints hⱼ(x) = 0.
    pub fn equalities(&self) -> &[Function] {
        &self.constraints.equalities
    }

    /// Every gᵢ, then every hⱼ.
    pub fn constraints(&self) -> impl Iterator<Item = &Function> {
        self.inequalities().iter().chain(self.equalities())
    }

    /// Whether there are no constraints.
    pub fn is_unconstrained(&self) -> bool {
        self.constraints().next().is_none()
    }

    /// The starting point, if the problem has one.
    pub fn start(&self) -> Option<Vector> {
        self.start.as_deref().cloned()
    }

    /// For each inequality, the bound that it puts on a single variable, if that is all it does.
    pub fn bounds(&self) -> Vec<Option<Bound>> {
        let origin = Vector::zeros(self.dimension());
        let mut gradient = origin.clone();
        let bound = |g: &Function| {
            let &[variable] = g.support().filter(|_| g.is_affine())? else { return None };
            g.add_gradient(&origin, 1.0, gradient.view_mut());
            let slope = std::mem::take(&mut gradient[variable]);
            let value = 0.0 - g.value(&origin) / slope;
            value.is_finite().then_some(Bound { variable, value, slope })
        };
        self.inequalities().iter().map(bound).collect()
    }
}
