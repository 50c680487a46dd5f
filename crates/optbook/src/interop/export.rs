//! Functions and systems as argmin problems.

use argmin::core::{CostFunction, Error, Gradient, Hessian, Jacobian, Operator};

use crate::model::{Function, System, Variables};
use crate::{Matrix, Vector};

/// argmin expects an error, not a panic, for a point of the wrong length.
fn checked<'a>(variables: &Variables, x: &'a Vector) -> Result<&'a Vector, Error> {
    variables.check_length("argmin's parameter", x)?;
    Ok(x)
}

impl CostFunction for Function {
    type Param = Vector;
    type Output = f64;

    fn cost(&self, x: &Vector) -> Result<f64, Error> {
        Ok(self.value(checked(self.variables(), x)?))
    }
}

impl Gradient for Function {
    type Param = Vector;
    type Gradient = Vector;

    fn gradient(&self, x: &Vector) -> Result<Vector, Error> {
        Ok(Function::gradient(self, checked(self.variables(), x)?))
    }
}

impl Hessian for Function {
    type Param = Vector;
    type Hessian = Matrix;

    fn hessian(&self, x: &Vector) -> Result<Matrix, Error> {
        Ok(Function::hessian(self, checked(self.variables(), x)?))
    }
}

impl Operator for System {
    type Param = Vector;
    type Output = Vector;

    fn apply(&self, x: &Vector) -> Result<Vector, Error> {
        Ok(self.value(checked(self.variables(), x)?))
    }
}

impl Jacobian for System {
    type Param = Vector;
    type Jacobian = Matrix;

    fn jacobian(&self, x: &Vector) -> Result<Matrix, Error> {
        Ok(System::jacobian(self, checked(self.variables(), x)?))
    }
}
