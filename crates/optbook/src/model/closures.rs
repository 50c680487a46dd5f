//! A function given by closures, with finite differences for the derivatives that it lacks.

use std::sync::Arc;

use super::differences::{self, FIRST_ORDER_STEP, SECOND_ORDER_STEP};
use crate::numerics::mat_vec;
use crate::{Error, Matrix, Result, Vector};

pub type Map<T> = Arc<dyn Fn(&Vector) -> T + Send + Sync>;
pub type ProductMap = Arc<dyn Fn(&Vector, &Vector) -> Vector + Send + Sync>;

#[derive(Clone)]
pub struct Closures {
    pub value: Map<f64>,
    pub gradient: Option<Map<Vector>>,
    pub hessian: Option<Map<Matrix>>,
    pub hessian_product: Option<ProductMap>,
}

impl Closures {
    pub fn gradient(&self, x: &Vector) -> Vector {
        self.gradient_with_step(x, FIRST_ORDER_STEP)
    }

    fn gradient_with_step(&self, x: &Vector, step: f64) -> Vector {
        match &self.gradient {
            Some(gradient) => or_panic(fitting_vector(GRADIENT, gradient(x), x.len())),
            None => differences::gradient(&*self.value, x, step),
        }
    }

    fn second_derivative_step(&self) -> f64 {
        if self.gradient.is_some() { FIRST_ORDER_STEP } else { SECOND_ORDER_STEP }
    }

    pub fn hessian(&self, x: &Vector) -> Matrix {
        let n = x.len();
        if let Some(hessian) = &self.hessian {
            return or_panic(fitting_matrix(HESSIAN, hessian(x), (n, n)));
        }
        let unsymmetric = if self.hessian_product.is_some() {
            let unit = |j| Vector::from_shape_fn(n, |i| f64::from(i == j));
            crate::numerics::stack_rows(n, (0..n).map(|j| self.hessian_product(x, &unit(j))))
        } else {
            let step = self.second_derivative_step();
            differences::jacobian(|x| self.gradient_with_step(x, step), n, x, step)
        };
        0.5 * (&unsymmetric + &unsymmetric.t())
    }

    pub fn hessian_product(&self, x: &Vector, v: &Vector) -> Vector {
        if let Some(product) = &self.hessian_product {
            or_panic(fitting_vector(PRODUCT, product(x, v), x.len()))
        } else if self.hessian.is_some() {
            mat_vec(&self.hessian(x), v)
        } else {
            let step = self.second_derivative_step();
            differences::directional(|x| self.gradient_with_step(x, step), x, v, step)
        }
    }

    /// Calls each hand-written derivative once, so that a wrong size is an error before a run.
    pub fn check_sizes(&self, x: &Vector) -> Result<()> {
        let n = x.len();
        if let Some(gradient) = &self.gradient {
            fitting_vector(GRADIENT, gradient(x), n)?;
        }
        if let Some(product) = &self.hessian_product {
            fitting_vector(PRODUCT, product(x, x), n)?;
        }
        // A dense Hessian of a larger problem is too dear to form for methods that never use it.
        if let Some(hessian) = self.hessian.as_ref().filter(|_| n <= 1000) {
            fitting_matrix(HESSIAN, hessian(x), (n, n))?;
        }
        Ok(())
    }
}

const GRADIENT: &str = "the hand-written gradient";
const HESSIAN: &str = "the hand-written Hessian";
const PRODUCT: &str = "the hand-written Hessian-vector product";

pub fn fitting_vector(what: &str, vector: Vector, length: usize) -> Result<Vector> {
    Error::check_size(what, vector.len(), length).map(|()| vector)
}

pub fn fitting_matrix(what: &str, matrix: Matrix, shape: (usize, usize)) -> Result<Matrix> {
    if matrix.dim() != shape {
        Error::check_size(&format!("a column of {what}"), matrix.nrows(), shape.0)?;
        Error::check_size(&format!("a row of {what}"), matrix.ncols(), shape.1)?;
    }
    Ok(matrix)
}

/// For evaluations, which return plain numbers and treat a wrong size as indexing does.
#[track_caller]
pub fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
