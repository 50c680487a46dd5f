use argmin::core::{CostFunction, Error, Gradient, Hessian, Jacobian, Operator};
use optbook::prelude::*;

use crate::assert_ends_at_ones;

/// Σ xᵢ − log xᵢ on plain `Vec`s, with an error outside its domain. It is least at (1, …, 1).
struct Barrier;

fn positive(x: &[f64]) -> Result<impl Iterator<Item = f64>, Error> {
    let inside = x.iter().all(|&x| x > 0.0);
    inside.then(|| x.iter().copied()).ok_or_else(|| Error::msg("x must be positive"))
}

impl CostFunction for Barrier {
    type Param = Vec<f64>;
    type Output = f64;
    fn cost(&self, x: &Vec<f64>) -> Result<f64, Error> {
        Ok(positive(x)?.map(|x| x - x.ln()).sum())
    }
}

impl Gradient for Barrier {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;
    fn gradient(&self, x: &Vec<f64>) -> Result<Vec<f64>, Error> {
        Ok(positive(x)?.map(|x| 1.0 - 1.0 / x).collect())
    }
}

impl Hessian for Barrier {
    type Param = Vec<f64>;
    type Hessian = Vec<Vec<f64>>;
    fn hessian(&self, x: &Vec<f64>) -> Result<Vec<Vec<f64>>, Error> {
        Ok(vec![vec![x[0].powi(-2), 0.0], vec![0.0, x[1].powi(-2)]])
    }
}

/// The equations x₁x₂ = 1 and x₁ = x₂.
struct Crossing;

impl Operator for Crossing {
    type Param = Vector;
    type Output = Vector;
    fn apply(&self, x: &Vector) -> Result<Vector, Error> {
        Ok(array![x[0] * x[1] - 1.0, x[0] - x[1]])
    }
}

impl Jacobian for Crossing {
    type Param = Vector;
    type Jacobian = Matrix;
    fn jacobian(&self, x: &Vector) -> Result<Matrix, Error> {
        Ok(array![[x[1], x[0]], [1.0, -1.0]])
    }
}

#[test]
fn our_methods_step_back_from_an_argmin_error() {
    let functions = [
        Function::from_argmin_cost(2, Barrier),
        Function::from_argmin(2, Barrier),
        Function::from_argmin_with_hessian(2, Barrier),
    ];
    for f in functions {
        // Newton's full step from 5 lands at −15.
        let run = GlobalizedNewton::default().minimize(&f, [5.0, 0.5]).unwrap();
        assert!(run.steps()[0].trials[0].value.is_nan());
        assert_ends_at_ones(&run, 1e-7);
    }
}

#[test]
fn newton_solves_an_argmin_operator() {
    for system in
        [System::from_argmin(2, 2, Crossing), System::from_argmin_operator(2, 2, Crossing)]
    {
        assert_ends_at_ones(
            &NewtonForEquations::default().minimize(&system, [2, 3]).unwrap(),
            1e-8,
        );
    }
}
