//! The sign of a quadratic form on a polyhedral cone.
//!
//! A unit vector that minimizes dᵀHd over the cone lies inside some face, and there it is an
//! eigenvector for the least eigenvalue of H on that face's span. So it is enough to visit the
//! faces, and a face on whose span H is definite needs no further look.

use super::definiteness::symmetric_part;
use super::linear::{
    ANGLE, balanced, balancing, largest_entry, null_space, perpendicular_part, tidy_direction,
};
use super::{Cone, Generators};
use crate::numerics::{Cholesky, SymmetricEigen, mat_mul, norm, stack_rows};
use crate::run::watch;
use crate::{Error, Matrix, Result, Vector};

/// What a search of a cone found.
pub(super) enum Search {
    /// The form passes the test in every direction.
    Passed,
    /// It fails in this direction.
    Failed(Vector),
    /// There are too many faces.
    GaveUp,
}

/// Which inequality is asked of dᵀHd, and so on which side doubt counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    /// Positive beyond doubt.
    Positive,
    /// Not negative beyond doubt.
    Nonnegative,
}

/// The work still allowed. A face of dimension k costs 1 + (k/16)³.
pub(super) struct Budget(f64);

impl Budget {
    /// Enough for all faces of 16 inequalities in 16 variables, or of 12 in 55 variables. A cone
    /// with more inequalities gets only a brief search.
    pub fn for_cone(cone: &Cone) -> Self {
        Self(if cone.inequalities.len() <= 16 { 140_000.0 } else { 5_000.0 })
    }

    fn spend(&mut self, dimension: usize) -> bool {
        self.0 -= 1.0 + (dimension as f64 / 16.0).powi(3);
        self.0 > 0.0 && !watch::is_interrupted()
    }
}

/// Tests dᵀHd on the cone, where each entry of H is known up to that of `noise`.
pub(super) fn search(
    h: &Matrix,
    noise: &Matrix,
    cone: &Cone,
    test: Test,
    budget: &mut Budget,
) -> Search {
    let n = cone.dimension;
    // A change of units leaves a cone as it is if that only bounds single variables.
    let mut normals = cone.inequalities.iter().chain(&cone.equalities);
    let only_bounds = normals.all(|a| a.iter().filter(|entry| **entry != 0.0).count() == 1);
    let units = if only_bounds { balancing(&(h.abs() + noise)) } else { Vector::ones(n) };
    let (h, noise) = (balanced(h, &units), balanced(noise, &units));
    let size = Some(largest_entry(&h).max(largest_entry(&noise))).filter(|size| *size > 0.0);
    let mut shifted = h / size.unwrap_or(1.0);
    for i in 0..n {
        // By Gershgorin's theorem, this diagonal outweighs every error within the noise.
        let margin = noise.row(i).sum() / size.unwrap_or(1.0) + 32.0 * n as f64 * f64::EPSILON;
        shifted[[i, i]] += if test == Test::Positive { -margin } else { margin };
    }
    if cone.inequalities.len() > 8 && passes_on_generators(&shifted, cone) {
        return Search::Passed;
    }
    match visit(&shifted, cone, &null_space(n, &cone.equalities), 0, budget) {
        Search::Failed(d) => Search::Failed(tidy_direction(&(tidy_direction(&d) * units))),
        other => other,
    }
}

/// Searches the face spanned by `basis`, and those that inequalities from `first` on cut from it.
fn visit(h: &Matrix, cone: &Cone, basis: &Matrix, first: usize, budget: &mut Budget) -> Search {
    if basis.ncols() == 0 {
        return Search::Passed;
    }
    let reduced = mat_mul(&basis.t().to_owned(), &mat_mul(h, basis));
    let Some(eigen) = SymmetricEigen::new(&reduced).filter(|_| budget.spend(basis.ncols())) else {
        return Search::GaveUp;
    };
    if eigen.values[0] > 0.0 {
        return Search::Passed;
    }
    let d = basis.dot(&eigen.vectors.column(0));
    if let Some(d) = [d.clone(), -d].into_iter().find(|d| cone.contains(d)) {
        return Search::Failed(d);
    }
    for (i, a) in cone.inequalities.iter().enumerate().skip(first) {
        let normal = basis.t().dot(a);
        if norm(&normal) > ANGLE {
            match visit(h, cone, &perpendicular_part(basis, &normal), i + 1, budget) {
                Search::Passed => {}
                other => return other,
            }
        }
    }
    Search::Passed
}

/// A quick proof for a cone with many faces. In the coordinates of the generators, the weights of
/// rays are nonnegative, so positive entries between two rays can only help, and may be dropped.
fn passes_on_generators(h: &Matrix, cone: &Cone) -> bool {
    let Ok(Generators { lines, rays }) = cone.generators() else { return false };
    let all = stack_rows(cone.dimension, rays.iter().chain(&lines));
    let mut form = all.dot(h).dot(&all.t());
    for ((i, j), entry) in form.indexed_iter_mut() {
        if i != j && i.max(j) < rays.len() {
            *entry = entry.min(0.0);
        }
    }
    Cholesky::new(&form).is_some()
}

impl Cone {
    /// A direction of the cone with dᵀHd < 0, or `None` if H is semidefinite on the cone.
    pub fn negative_direction(&self, h: &Matrix) -> Result<Option<Vector>> {
        self.counterexample(h, Test::Nonnegative)
    }

    /// Whether dᵀHd > 0 for every d ≠ 0 in the cone.
    pub fn is_positive(&self, h: &Matrix) -> Result<bool> {
        Ok(self.counterexample(h, Test::Positive)?.is_none())
    }

    fn counterexample(&self, h: &Matrix, test: Test) -> Result<Option<Vector>> {
        Error::check_size("a column of the matrix", h.nrows(), self.dimension)?;
        let h = symmetric_part(h)?;
        match search(&h, &Matrix::zeros(h.dim()), self, test, &mut Budget::for_cone(self)) {
            Search::Passed => Ok(None),
            Search::Failed(d) => Ok(Some(d)),
            Search::GaveUp => Err(Error::Unsuitable(
                "the cone has too many faces to search: use at most 16 inequalities".to_owned(),
            )),
        }
    }
}
