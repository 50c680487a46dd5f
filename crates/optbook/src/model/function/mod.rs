//! A function from ℝⁿ to ℝ, with its derivatives.

mod evaluate;
mod symbolic;

use std::fmt;
use std::sync::Arc;

use super::closures::Closures;
use super::expr::Trace;
use super::print::{Style, print};
use super::tape::Tape;
use super::{Binary, Expr, Formula, Node, Variables};
use crate::{AsVector, Matrix, Vector};

/// A function f: ℝⁿ → ℝ with its derivatives. Cloning it is cheap.
///
/// Outside its domain a function is NaN. At a kink of `abs`, `min` or `max` the gradient is that
/// of one side, or 0 for `abs`; [`is_smooth_at`](Self::is_smooth_at) tells such points apart.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("x^2 - x*y + y^2 - 3y")?;
/// assert_eq!(f.value([1.0, 2.0]), -3.0);
/// assert_eq!(f.gradient([1.0, 2.0]), array![0.0, 0.0]);
/// assert_eq!(f.hessian([1.0, 2.0]), array![[2.0, -1.0], [-1.0, 2.0]]);
/// # Ok::<(), optbook::Error>(())
/// ```
///
/// # Panics
///
/// Evaluating at a point of the wrong length panics, as indexing out of range does. Methods check
/// their start with [`check_point`](Self::check_point), and return an error instead.
#[derive(Clone)]
pub struct Function {
    variables: Variables,
    definition: Definition,
}

#[derive(Clone)]
enum Definition {
    Formula(Arc<Compiled>),
    Closures(Closures),
}

struct Compiled {
    formula: Formula,
    tape: Tape,
    degree: Option<u32>,
}

/// Where a function's gradient comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Derivatives {
    /// From the formula, exact up to rounding.
    Exact,
    /// From a closure, which [`Function::check_gradient`] can test.
    HandWritten,
    /// From central differences, good to about ten digits.
    FiniteDifferences,
}

impl Function {
    pub(super) fn from_formula(formula: Formula, variables: Variables) -> Self {
        let (tape, degree) = (Tape::compile(&formula), formula.degrees()[formula.root()]);
        let definition = Definition::Formula(Arc::new(Compiled { formula, tape, degree }));
        Self { variables, definition }
    }

    /// The function of `dimension` variables whose formula `build` writes with Rust's operators.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let f = Function::trace(1000, |x| sum((0..999).map(|i| (x[i + 1] - x[i] * x[i]).powi(2))));
    /// assert_eq!(f.value(Vector::ones(1000)), 0.0);
    /// ```
    pub fn trace(dimension: usize, build: impl FnOnce(&[Expr]) -> Expr) -> Self {
        let trace = Trace::begin(dimension);
        Self::from_formula(trace.formula(build(&trace.variables)), Variables::numbered(dimension))
    }

    /// The function that a closure computes. Its derivatives are finite differences until
    /// [`with_gradient`](Self::with_gradient) and its like supply them.
    pub fn from_fn(
        dimension: usize,
        value: impl Fn(&Vector) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let value = Arc::new(value);
        let closures = Closures { value, gradient: None, hessian: None, hessian_product: None };
        Self {
            variables: Variables::numbered(dimension),
            definition: Definition::Closures(closures),
        }
    }

    /// The same function with a hand-written gradient.
    pub fn with_gradient<G: AsVector>(
        self,
        gradient: impl Fn(&Vector) -> G + Send + Sync + 'static,
    ) -> Self {
        self.edit_closures(|c| c.gradient = Some(Arc::new(move |x| gradient(x).into_vector())))
    }

    /// The same function with a hand-written Hessian.
    pub fn with_hessian(self, hessian: impl Fn(&Vector) -> Matrix + Send + Sync + 'static) -> Self {
        self.edit_closures(|closures| closures.hessian = Some(Arc::new(hessian)))
    }

    /// The same function with a hand-written product (x, v) ↦ ∇²f(x)v.
    pub fn with_hessian_product(
        self,
        product: impl Fn(&Vector, &Vector) -> Vector + Send + Sync + 'static,
    ) -> Self {
        self.edit_closures(|closures| closures.hessian_product = Some(Arc::new(product)))
    }

    fn edit_closures(self, edit: impl FnOnce(&mut Closures)) -> Self {
        let variables = self.variables.clone();
        let mut closures = match self.definition {
            Definition::Closures(closures) => closures,
            Definition::Formula(_) => {
                let [f, g, h] = [self.clone(), self.clone(), self];
                Closures {
                    value: Arc::new(move |x| f.value(x)),
                    gradient: Some(Arc::new(move |x| g.gradient(x))),
                    hessian: Some(Arc::new(move |x| h.hessian(x))),
                    hessian_product: None,
                }
            }
        };
        edit(&mut closures);
        Self { variables, definition: Definition::Closures(closures) }
    }

    /// The same function with the names of `variables`, of which there must be as many.
    pub(crate) fn renamed(self, variables: &Variables) -> Self {
        debug_assert_eq!(variables.count(), self.dimension());
        Self { variables: variables.clone(), ..self }
    }

    /// The number n of variables.
    pub fn dimension(&self) -> usize {
        self.variables.count()
    }

    /// The names of the variables.
    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    fn compiled(&self) -> Option<&Compiled> {
        match &self.definition {
            Definition::Formula(compiled) => Some(compiled),
            Definition::Closures(_) => None,
        }
    }

    /// The formula, unless the function is a closure.
    pub fn formula(&self) -> Option<&Formula> {
        self.compiled().map(|compiled| &compiled.formula)
    }

    /// The indices of the variables that the formula uses, unless the function is a closure.
    pub(crate) fn support(&self) -> Option<&[usize]> {
        self.compiled().map(|compiled| compiled.tape.inputs())
    }

    /// Where the gradient comes from.
    pub fn derivatives(&self) -> Derivatives {
        match &self.definition {
            Definition::Formula(_) => Derivatives::Exact,
            Definition::Closures(Closures { gradient: Some(_), .. }) => Derivatives::HandWritten,
            Definition::Closures(_) => Derivatives::FiniteDifferences,
        }
    }

    /// The formula in LaTeX, without dollar signs. A long one is cut short.
    pub fn latex(&self) -> String {
        self.printed(Style::Latex)
    }

    pub(super) fn printed(&self, style: Style) -> String {
        let Some(formula) = self.formula() else {
            return style.pick("closure(x)", "\\operatorname{closure}(x)").to_owned();
        };
        // A constraint `g <= 0` is stored as g − 0, which reads better as g.
        let root = match formula.nodes()[formula.root()] {
            Node::Binary(Binary::Sub, a, b) if formula.nodes()[b] == Node::Constant(0.0) => a,
            _ => formula.root(),
        };
        print(formula, root, &self.variables, style)
    }
}

/// The formula as text that [`function`](super::function()) reads back.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.printed(Style::Plain))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f({}) = {self}", self.variables)
    }
}
