//! The method of conjugate directions (MATH378, Definition 3.6 and Lemma 3.8).

use super::{check_quadratic, not_positive_definite};
use crate::model::Function;
use crate::numerics::{all_finite, mat_vec, norm};
use crate::run::{
    Evaluations, Iterate, Iteration, Log, Method, Options, Status, Stop, options_field,
};
use crate::unconstrained::checks::check_positive_definite;
use crate::unconstrained::{Position, verdict};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// n directions with dⁱᵀAdʲ = 0 for i ≠ j, by Gram-Schmidt on the unit vectors. A must be
/// symmetric and positive definite.
pub fn conjugate_basis(a: &Matrix) -> Result<Vec<Vector>> {
    check_positive_definite("A", a, a.nrows())?;
    let mut basis: Vec<(Vector, Vector)> = Vec::new();
    for unit in Matrix::eye(a.nrows()).rows() {
        let mut d = unit.to_owned();
        for (earlier, image) in &basis {
            d.scaled_add(-d.dot(image) / earlier.dot(image), earlier);
        }
        let image = mat_vec(a, &d);
        basis.push((d, image));
    }
    Ok(basis.into_iter().map(|(d, _)| d).collect())
}

/// Minimizes a quadratic exactly along each of the given directions in turn.
///
/// With n conjugate directions it ends at the minimizer. It accepts any others too, to show that
/// those do not. The step tₖ = −∇fᵀdᵏ / dᵏᵀAdᵏ may be negative or 0.
/// It logs the vector `gradient`.
///
/// ```
/// use optbook::prelude::*;
///
/// let a = array![[4.0, 1.0], [1.0, 3.0]];
/// let f = Function::quadratic(&a, [-1.0, -2.0])?;
/// let method = ConjugateDirections::new(unconstrained::conjugate_basis(&a)?);
/// let run = method.minimize(&f, [2.0, 1.0])?;
/// assert!(run.converged() && run.iterations() == 2);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConjugateDirections {
    directions: Vec<Vector>,
    options: Options,
}

impl ConjugateDirections {
    /// The method with the directions d⁰, d¹, ….
    pub fn new(directions: impl IntoIterator<Item = impl AsVector>) -> Self {
        let directions = directions.into_iter().map(AsVector::into_vector).collect();
        Self { directions, options: Options::default() }
    }
}

impl Method for ConjugateDirections {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        "Conjugate directions".to_owned()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        check_quadratic("the method of conjugate directions", f)?;
        for (k, d) in self.directions.iter().enumerate() {
            Error::check_size(&format!("direction {k}"), d.len(), f.dimension())?;
            if !all_finite(d) || norm(d) == 0.0 {
                return Err(Error::Unsuitable(format!("direction {k} must be finite and not 0")));
            }
        }
        let at = Position::start(f, "the starting point", start)?;
        Ok(Box::new(State { at, directions: self.directions.clone() }))
    }
}

struct State {
    at: Position,
    directions: Vec<Vector>,
}

impl Iteration for State {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let d = self.directions.get(self.at.k).ok_or_else(|| {
            Status::Stalled.because(
                "the directions are used up short of the minimizer: \
                 they are too few, or not conjugate to working precision",
            )
        })?;
        let (slope, curvature) = (self.at.gradient.dot(d), self.at.hessian_product(d).dot(d));
        if curvature <= 0.0 {
            return Err(not_positive_definite(curvature, slope));
        }
        let t = -slope / curvature;
        log.direction(d);
        log.step_size(t);
        self.at.move_to(&self.at.x + t * d);
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.f.evaluations()
    }

    fn describe(&self, log: &mut Log) {
        log.vector("gradient", &self.at.gradient);
    }

    /// The step is 0 along each direction in which f is already least.
    fn may_pause(&self) -> bool {
        true
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        verdict::conclude(&self.at, stop)
    }
}
