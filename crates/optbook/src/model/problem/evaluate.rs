//! A problem's constraints and Lagrangian at a point.

use super::Problem;
use crate::model::closures::or_panic;
use crate::model::{Function, system};
use crate::numerics::format;
use crate::{AsVector, Error, Matrix, Result, Vector};

impl Problem {
    /// Fails unless `x` has a finite entry for each variable, and the objective and every
    /// constraint are defined there. `what` names the point in the message.
    pub fn check_point(&self, what: &str, x: &Vector) -> Result<()> {
        self.variables().check_coordinates(what, x)?;
        let check = |function: &Function, name: &dyn Fn() -> String| {
            let value = function.value(x);
            if value.is_finite() {
                return function.check_sizes(x);
            }
            let (name, value, x) = (name(), format::number(value), format::point(x));
            Err(Error::Undefined(format!(
                "{name} is {value} at {what} {x}: choose a point where it is defined"
            )))
        };
        check(self.objective(), &|| "the objective".to_owned())?;
        for (i, g) in self.inequalities().iter().enumerate() {
            check(g, &|| format!("the constraint {}", self.inequality_text(i)))?;
        }
        for (j, h) in self.equalities().iter().enumerate() {
            check(h, &|| format!("the constraint {}", self.equality_text(j)))?;
        }
        Ok(())
    }

    /// f(x), the value of the function to be minimized.
    #[track_caller]
    pub fn f(&self, x: impl AsVector) -> f64 {
        self.objective().value(x)
    }

    /// The vector g(x).
    #[track_caller]
    pub fn g(&self, x: impl AsVector) -> Vector {
        system::values(self.inequalities(), &x.as_vector())
    }

    /// The vector h(x).
    #[track_caller]
    pub fn h(&self, x: impl AsVector) -> Vector {
        system::values(self.equalities(), &x.as_vector())
    }

    /// The matrix whose rows are the gradients ∇gᵢ(x).
    #[track_caller]
    pub fn g_jacobian(&self, x: impl AsVector) -> Matrix {
        system::jacobian(self.inequalities(), &x.as_vector())
    }

    /// The matrix whose rows are the gradients ∇hⱼ(x).
    #[track_caller]
    pub fn h_jacobian(&self, x: impl AsVector) -> Matrix {
        system::jacobian(self.equalities(), &x.as_vector())
    }

    /// The largest of 0, gᵢ(x) and |hⱼ(x)|. It is infinite where a constraint is undefined.
    #[track_caller]
    pub fn violation(&self, x: impl AsVector) -> f64 {
        let x = x.as_vector();
        let excess = self.inequalities().iter().map(|g| g.value(&*x));
        let distance = self.equalities().iter().map(|h| h.value(&*x).abs());
        let worse = |most: f64, v: f64| if v.is_nan() { f64::INFINITY } else { most.max(v) };
        excess.chain(distance).fold(0.0, worse)
    }

    /// The terms of the Lagrangian with their weights. A zero multiplier drops its constraint.
    #[track_caller]
    fn lagrangian_terms(&self, lambda: &Vector, mu: &Vector) -> Vec<(f64, &Function)> {
        or_panic(Error::check_size("λ", lambda.len(), self.inequalities().len()));
        or_panic(Error::check_size("μ", mu.len(), self.equalities().len()));
        let constraints = lambda.iter().chain(mu).copied().zip(self.constraints());
        let terms = std::iter::once((1.0, self.objective())).chain(constraints);
        terms.filter(|(weight, _)| *weight != 0.0).collect()
    }

    /// L(x, λ, μ) = f(x) + λᵀg(x) + μᵀh(x). Write `[0.0; 0]` for no multipliers.
    #[track_caller]
    pub fn lagrangian(&self, x: impl AsVector, lambda: impl AsVector, mu: impl AsVector) -> f64 {
        let (x, terms) =
            (x.as_vector(), self.lagrangian_terms(&lambda.as_vector(), &mu.as_vector()));
        terms.iter().map(|(weight, function)| weight * function.value(&*x)).sum()
    }

    /// ∇ₓL(x, λ, μ).
    #[track_caller]
    pub fn lagrangian_gradient(
        &self,
        x: impl AsVector,
        lambda: impl AsVector,
        mu: impl AsVector,
    ) -> Vector {
        let (x, mut gradient) = (x.as_vector(), Vector::zeros(self.dimension()));
        for (weight, function) in self.lagrangian_terms(&lambda.as_vector(), &mu.as_vector()) {
            function.add_gradient(&x, weight, gradient.view_mut());
        }
        gradient
    }

    /// ∇²ₓₓL(x, λ, μ).
    #[track_caller]
    pub fn lagrangian_hessian(
        &self,
        x: impl AsVector,
        lambda: impl AsVector,
        mu: impl AsVector,
    ) -> Matrix {
        let (x, mut hessian) = (x.as_vector(), Matrix::zeros((self.dimension(), self.dimension())));
        for (weight, function) in self.lagrangian_terms(&lambda.as_vector(), &mu.as_vector()) {
            function.add_hessian(&x, weight, &mut hessian);
        }
        hessian
    }
}
