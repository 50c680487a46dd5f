//! A system of equations F(x) = 0.

use std::fmt;
use std::sync::Arc;

use super::closures::{Map, fitting_matrix, fitting_vector, or_panic};
use super::differences::{self, FIRST_ORDER_STEP};
use super::expr::Trace;
use super::print::Style;
use super::{Expr, Function, Variables};
use crate::numerics::{all_finite, format};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// A map F: ℝⁿ → ℝᵐ with its Jacobian, read as the equations F(x) = 0. Cloning it is cheap.
///
/// ```
/// use optbook::prelude::*;
///
/// let system = equations("x^2 + y^2 = 2, x = y")?;
/// assert_eq!(system.value([1.0, 1.0]), array![0.0, 0.0]);
/// assert_eq!(system.jacobian([1.0, 1.0]), array![[2.0, 2.0], [1.0, -1.0]]);
/// # Ok::<(), optbook::Error>(())
/// ```
///
/// # Panics
///
/// As for a [`Function`], evaluating at a point of the wrong length panics.
#[derive(Clone)]
pub struct System {
    variables: Variables,
    definition: Definition,
}

#[derive(Clone)]
enum Definition {
    Components(Arc<[Function]>),
    Closures { outputs: usize, value: Map<Vector>, jacobian: Option<Map<Matrix>> },
}

const VALUE: &str = "the value of the system";
const JACOBIAN: &str = "the hand-written Jacobian";

impl System {
    pub(super) fn from_components(components: Vec<Function>, variables: Variables) -> Self {
        Self { variables, definition: Definition::Components(components.into()) }
    }

    /// The system in `dimension` variables whose components `build` writes with Rust's operators.
    pub fn trace(dimension: usize, build: impl FnOnce(&[Expr]) -> Vec<Expr>) -> Self {
        let (trace, variables) = (Trace::begin(dimension), Variables::numbered(dimension));
        let component = |expr| Function::from_formula(trace.formula(expr), variables.clone());
        let components = build(&trace.variables).into_iter().map(component).collect();
        Self::from_components(components, variables)
    }

    /// The map from ℝⁿ to ℝᵐ that a closure computes, with n = `dimension` and m = `outputs`.
    /// Its Jacobian is by finite differences until [`with_jacobian`](Self::with_jacobian).
    pub fn from_fn<V: AsVector>(
        dimension: usize,
        outputs: usize,
        value: impl Fn(&Vector) -> V + Send + Sync + 'static,
    ) -> Self {
        let value = Arc::new(move |x: &Vector| value(x).into_vector());
        let definition = Definition::Closures { outputs, value, jacobian: None };
        Self { variables: Variables::numbered(dimension), definition }
    }

    /// The same system with a hand-written Jacobian.
    pub fn with_jacobian(
        self,
        jacobian: impl Fn(&Vector) -> Matrix + Send + Sync + 'static,
    ) -> Self {
        let (outputs, variables) = (self.outputs(), self.variables.clone());
        let value = match self.definition {
            Definition::Closures { value, .. } => value,
            Definition::Components(_) => Arc::new(move |x: &Vector| self.value(x)),
        };
        let jacobian: Option<Map<Matrix>> = Some(Arc::new(jacobian));
        Self { variables, definition: Definition::Closures { outputs, value, jacobian } }
    }

    /// The number n of variables.
    pub fn dimension(&self) -> usize {
        self.variables.count()
    }

    /// The number m of equations.
    pub fn outputs(&self) -> usize {
        match &self.definition {
            Definition::Components(components) => components.len(),
            Definition::Closures { outputs, .. } => *outputs,
        }
    }

    /// The names of the variables.
    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    /// The functions F₁, …, Fₘ.
    pub fn components(&self) -> Vec<Function> {
        if let Definition::Components(components) = &self.definition {
            return components.to_vec();
        }
        let component = |i: usize| {
            let (system, same) = (self.clone(), self.clone());
            Function::from_fn(self.dimension(), move |x| system.value(x)[i])
                .with_gradient(move |x| same.jacobian(x).row(i).to_owned())
        };
        (0..self.outputs()).map(component).collect()
    }

    /// Fails unless `x` has a finite entry for each variable, F is defined there, and closures
    /// return the right sizes. `what` names the point in the message.
    pub fn check_point(&self, what: &str, x: &Vector) -> Result<()> {
        self.variables.check_coordinates(what, x)?;
        if let Definition::Closures { outputs, value, jacobian } = &self.definition {
            fitting_vector(VALUE, value(x), *outputs)?;
            if let Some(jacobian) = jacobian {
                fitting_matrix(JACOBIAN, jacobian(x), (*outputs, x.len()))?;
            }
        }
        let value = self.value(x);
        if all_finite(&value) {
            return Ok(());
        }
        let (value, x) = (format::point(value), format::point(x));
        Err(Error::Undefined(format!(
            "the system has the value {value} at {what} {x}: choose a point where it is defined"
        )))
    }

    /// F(x).
    #[track_caller]
    pub fn value(&self, x: impl AsVector) -> Vector {
        let x = x.as_vector();
        or_panic(self.variables.check_length("the point", &x));
        match &self.definition {
            Definition::Components(components) => values(components, &x),
            Definition::Closures { outputs, value, .. } => {
                or_panic(fitting_vector(VALUE, value(&x), *outputs))
            }
        }
    }

    /// The m × n Jacobian F′(x).
    #[track_caller]
    pub fn jacobian(&self, x: impl AsVector) -> Matrix {
        let x = x.as_vector();
        or_panic(self.variables.check_length("the point", &x));
        match &self.definition {
            Definition::Components(components) => jacobian(components, &x),
            Definition::Closures { outputs, jacobian: Some(jacobian), .. } => {
                or_panic(fitting_matrix(JACOBIAN, jacobian(&x), (*outputs, x.len())))
            }
            Definition::Closures { outputs, .. } => {
                differences::jacobian(|x| self.value(x), *outputs, &x, FIRST_ORDER_STEP)
            }
        }
    }

    /// The equations in LaTeX, without dollar signs. A long list is cut short.
    pub fn latex(&self) -> String {
        let line = |f: &Function| format!("{} &= 0", f.printed(Style::Latex));
        let components = self.components();
        let lines = super::print::first_lines(components.iter().map(line), "&\\;\\;\\vdots");
        format!("\\begin{{aligned}} {} \\end{{aligned}}", lines.join(" \\\\ "))
    }
}

/// The one equation f(x) = 0.
impl From<Function> for System {
    fn from(f: Function) -> Self {
        let variables = f.variables().clone();
        Self::from_components(vec![f], variables)
    }
}

#[track_caller]
pub(super) fn values(functions: &[Function], x: &Vector) -> Vector {
    functions.iter().map(|f| f.value(x)).collect()
}

#[track_caller]
pub(super) fn jacobian(functions: &[Function], x: &Vector) -> Matrix {
    let mut jacobian = Matrix::zeros((functions.len(), x.len()));
    for (f, row) in functions.iter().zip(jacobian.rows_mut()) {
        f.add_gradient(x, 1.0, row);
    }
    jacobian
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.components().iter().map(|f| format!("{f} = 0")).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
