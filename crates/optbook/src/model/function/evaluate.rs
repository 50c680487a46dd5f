//! A function's values and derivatives at a point.

use super::{Definition, Function};
use crate::model::closures::or_panic;
use crate::numerics::format;
use crate::{AsVector, Error, Matrix, Result, Vector};

impl Function {
    /// Fails unless `x` has a finite entry for each variable, f is defined there, and hand-written
    /// derivatives have the right sizes. `what` names the point in the message.
    pub fn check_point(&self, what: &str, x: &Vector) -> Result<()> {
        self.variables.check_coordinates(what, x)?;
        let value = self.value(x);
        if !value.is_finite() {
            let (value, x) = (format::number(value), format::point(x));
            return Err(Error::Undefined(format!(
                "the function is {value} at {what} {x}: choose a point where it is defined"
            )));
        }
        self.check_sizes(x)
    }

    /// Fails if a hand-written derivative has the wrong size at `x`.
    pub(crate) fn check_sizes(&self, x: &Vector) -> Result<()> {
        match &self.definition {
            Definition::Formula(_) => Ok(()),
            Definition::Closures(closures) => closures.check_sizes(x),
        }
    }

    #[track_caller]
    pub(super) fn expect_point(&self, x: &Vector) {
        or_panic(self.variables.check_length("the point", x));
    }

    /// f(x).
    #[track_caller]
    pub fn value(&self, x: impl AsVector) -> f64 {
        self.value_at(&x.as_vector())
    }

    #[track_caller]
    fn value_at(&self, x: &Vector) -> f64 {
        self.expect_point(x);
        match &self.definition {
            Definition::Formula(compiled) => compiled.tape.value(x),
            Definition::Closures(closures) => (closures.value)(x),
        }
    }

    /// ∇f(x).
    #[track_caller]
    pub fn gradient(&self, x: impl AsVector) -> Vector {
        let mut gradient = Vector::zeros(0);
        self.gradient_into(&x.as_vector(), &mut gradient);
        gradient
    }

    /// Writes ∇f(x) over `gradient`. For a formula this allocates nothing once that has length n.
    #[track_caller]
    pub fn gradient_into(&self, x: &Vector, gradient: &mut Vector) {
        match &self.definition {
            Definition::Formula(_) => _ = self.value_and_gradient_into(x, gradient),
            Definition::Closures(closures) => {
                self.expect_point(x);
                *gradient = closures.gradient(x);
            }
        }
    }

    /// Returns f(x), and writes ∇f(x) over `gradient`. A formula gives both in one pass.
    #[track_caller]
    pub fn value_and_gradient_into(&self, x: &Vector, gradient: &mut Vector) -> f64 {
        self.expect_point(x);
        match &self.definition {
            Definition::Formula(compiled) => {
                if gradient.len() == x.len() {
                    gradient.fill(0.0);
                } else {
                    *gradient = Vector::zeros(x.len());
                }
                compiled.tape.gradient(x, |i, partial| gradient[i] = partial)
            }
            Definition::Closures(closures) => {
                *gradient = closures.gradient(x);
                (closures.value)(x)
            }
        }
    }

    /// Adds `weight` · ∇f(x) to `sum`, such as a row of a Jacobian. A formula allocates nothing.
    #[track_caller]
    pub(crate) fn add_gradient(
        &self,
        x: &Vector,
        weight: f64,
        mut sum: ndarray::ArrayViewMut1<f64>,
    ) {
        self.expect_point(x);
        match &self.definition {
            Definition::Formula(compiled) => {
                compiled.tape.gradient(x, |i, partial| sum[i] += weight * partial);
            }
            Definition::Closures(closures) => sum.scaled_add(weight, &closures.gradient(x)),
        }
    }

    /// ∇²f(x), as a dense matrix.
    #[track_caller]
    pub fn hessian(&self, x: impl AsVector) -> Matrix {
        let mut hessian = Matrix::zeros((self.dimension(), self.dimension()));
        self.add_hessian(&x.as_vector(), 1.0, &mut hessian);
        hessian
    }

    /// Adds `weight` · ∇²f(x) to `sum`. A formula allocates nothing.
    #[track_caller]
    pub(crate) fn add_hessian(&self, x: &Vector, weight: f64, sum: &mut Matrix) {
        self.expect_point(x);
        match &self.definition {
            _ if weight == 0.0 || self.is_affine() => {}
            Definition::Formula(compiled) => compiled.tape.add_hessian(x, weight, sum),
            Definition::Closures(closures) => sum.scaled_add(weight, &closures.hessian(x)),
        }
    }

    /// ∇²f(x)v, without forming the Hessian.
    #[track_caller]
    pub fn hessian_product(&self, x: impl AsVector, v: impl AsVector) -> Vector {
        let (x, v) = (x.as_vector(), v.as_vector());
        self.expect_point(&x);
        or_panic(self.variables.check_length("the direction", &v));
        match &self.definition {
            Definition::Formula(compiled) => {
                let mut product = Vector::zeros(x.len());
                compiled.tape.add_hessian_product(&x, &v, &mut product);
                product
            }
            Definition::Closures(closures) => closures.hessian_product(&x, &v),
        }
    }
}
