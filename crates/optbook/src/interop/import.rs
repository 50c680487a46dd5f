//! argmin problems as functions and systems.
//!
//! The parameter may be any type that is made from a `Vec<f64>`. An error from the problem counts
//! as a point outside its domain, where every value is NaN, so a line search steps back from it.

use std::sync::Arc;

use argmin::core::{CostFunction, Error, Gradient, Hessian, Jacobian, Operator};

use crate::model::{Function, System};
use crate::numerics::stack_rows;
use crate::{AsVector, Matrix, Vector};

/// The matrix types that argmin problems return: [`Matrix`], or a `Vec` of rows.
pub trait IntoMatrix {
    /// The same entries as a [`Matrix`].
    fn into_matrix(self) -> Matrix;
}

impl IntoMatrix for Matrix {
    fn into_matrix(self) -> Matrix {
        self
    }
}

impl IntoMatrix for Vec<Vec<f64>> {
    fn into_matrix(self) -> Matrix {
        stack_rows(self.first().map_or(0, Vec::len), self)
    }
}

fn vector_or_nan(result: Result<impl AsVector, Error>, length: usize) -> Vector {
    result.map_or_else(|_| Vector::from_elem(length, f64::NAN), AsVector::into_vector)
}

fn matrix_or_nan(result: Result<impl IntoMatrix, Error>, shape: (usize, usize)) -> Matrix {
    result.map_or_else(|_| Matrix::from_elem(shape, f64::NAN), IntoMatrix::into_matrix)
}

fn with_cost<O, P>(dimension: usize, problem: Arc<O>) -> Function
where
    O: CostFunction<Param = P, Output = f64> + Send + Sync + 'static,
    P: From<Vec<f64>>,
{
    Function::from_fn(dimension, move |x| problem.cost(&x.to_vec().into()).unwrap_or(f64::NAN))
}

fn with_gradient<O, P>(f: Function, problem: Arc<O>) -> Function
where
    O: Gradient<Param = P, Gradient: AsVector> + Send + Sync + 'static,
    P: From<Vec<f64>>,
{
    f.with_gradient(move |x| vector_or_nan(problem.gradient(&x.to_vec().into()), x.len()))
}

fn with_operator<O, P>(dimension: usize, outputs: usize, problem: Arc<O>) -> System
where
    O: Operator<Param = P, Output: AsVector> + Send + Sync + 'static,
    P: From<Vec<f64>>,
{
    let value = move |x: &Vector| vector_or_nan(problem.apply(&x.to_vec().into()), outputs);
    System::from_fn(dimension, outputs, value)
}

impl Function {
    /// An argmin problem that has only a cost. Where it returns an error, the function is NaN.
    pub fn from_argmin_cost<O, P>(dimension: usize, problem: O) -> Self
    where
        O: CostFunction<Param = P, Output = f64> + Send + Sync + 'static,
        P: From<Vec<f64>>,
    {
        with_cost(dimension, Arc::new(problem))
    }

    /// An argmin problem with a cost and a gradient. Where it returns an error, both are NaN.
    pub fn from_argmin<O, P>(dimension: usize, problem: O) -> Self
    where
        O: CostFunction<Param = P, Output = f64> + Gradient<Param = P, Gradient: AsVector>,
        O: Send + Sync + 'static,
        P: From<Vec<f64>>,
    {
        let problem = Arc::new(problem);
        with_gradient(with_cost(dimension, problem.clone()), problem)
    }

    /// An argmin problem with a cost, a gradient and a Hessian.
    pub fn from_argmin_with_hessian<O, P>(dimension: usize, problem: O) -> Self
    where
        O: CostFunction<Param = P, Output = f64> + Gradient<Param = P, Gradient: AsVector>,
        O: Hessian<Param = P, Hessian: IntoMatrix> + Send + Sync + 'static,
        P: From<Vec<f64>>,
    {
        let problem = Arc::new(problem);
        let shape = (dimension, dimension);
        with_gradient(with_cost(dimension, problem.clone()), problem.clone())
            .with_hessian(move |x| matrix_or_nan(problem.hessian(&x.to_vec().into()), shape))
    }
}

impl System {
    /// An argmin operator from ℝⁿ to ℝᵐ that has no Jacobian, with n = `dimension`, m = `outputs`.
    pub fn from_argmin_operator<O, P>(dimension: usize, outputs: usize, problem: O) -> Self
    where
        O: Operator<Param = P, Output: AsVector> + Send + Sync + 'static,
        P: From<Vec<f64>>,
    {
        with_operator(dimension, outputs, Arc::new(problem))
    }

    /// An argmin operator with its Jacobian. Where it returns an error, both are NaN.
    pub fn from_argmin<O, P>(dimension: usize, outputs: usize, problem: O) -> Self
    where
        O: Operator<Param = P, Output: AsVector> + Jacobian<Param = P, Jacobian: IntoMatrix>,
        O: Send + Sync + 'static,
        P: From<Vec<f64>>,
    {
        let problem = Arc::new(problem);
        let shape = (outputs, dimension);
        with_operator(dimension, outputs, problem.clone())
            .with_jacobian(move |x| matrix_or_nan(problem.jacobian(&x.to_vec().into()), shape))
    }
}
