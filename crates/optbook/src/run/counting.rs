//! The count of evaluations, which is the usual measure of a method's cost.

use std::cell::Cell;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::model::Function;
use crate::{Matrix, Vector};

/// How often a function and its derivatives were evaluated.
///
/// For a constrained problem, the objective and all constraints at one point count once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evaluations {
    /// Values.
    pub values: usize,
    /// Gradients or Jacobians.
    pub gradients: usize,
    /// Hessians.
    pub hessians: usize,
    /// Hessian-vector products.
    pub hessian_products: usize,
}

impl AddAssign for Evaluations {
    fn add_assign(&mut self, other: Self) {
        self.values += other.values;
        self.gradients += other.gradients;
        self.hessians += other.hessians;
        self.hessian_products += other.hessian_products;
    }
}

/// A function that counts its evaluations.
#[derive(Clone, Debug)]
pub struct Counted {
    function: Function,
    evaluations: Cell<Evaluations>,
}

impl Counted {
    /// Starts counting from zero.
    pub fn new(function: &Function) -> Self {
        Self { function: function.clone(), evaluations: Cell::default() }
    }

    /// The function itself, whose evaluations are not counted.
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// The count so far.
    pub fn evaluations(&self) -> Evaluations {
        self.evaluations.get()
    }

    fn count(&self, counter: fn(&mut Evaluations) -> &mut usize) {
        let mut evaluations = self.evaluations.get();
        *counter(&mut evaluations) += 1;
        self.evaluations.set(evaluations);
    }

    /// f(x).
    pub fn value(&self, x: &Vector) -> f64 {
        self.count(|evaluations| &mut evaluations.values);
        self.function.value(x)
    }

    /// ∇f(x).
    pub fn gradient(&self, x: &Vector) -> Vector {
        self.count(|evaluations| &mut evaluations.gradients);
        self.function.gradient(x)
    }

    /// Writes ∇f(x) over `gradient`.
    pub fn gradient_into(&self, x: &Vector, gradient: &mut Vector) {
        self.count(|evaluations| &mut evaluations.gradients);
        self.function.gradient_into(x, gradient);
    }

    /// ∇²f(x).
    pub fn hessian(&self, x: &Vector) -> Matrix {
        self.count(|evaluations| &mut evaluations.hessians);
        self.function.hessian(x)
    }

    /// ∇²f(x)v.
    pub fn hessian_product(&self, x: &Vector, v: &Vector) -> Vector {
        self.count(|evaluations| &mut evaluations.hessian_products);
        self.function.hessian_product(x, v)
    }
}
