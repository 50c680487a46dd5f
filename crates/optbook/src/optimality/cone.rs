//! Polyhedral cones, their generators and their duals.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::linear::{
    ANGLE, check_finite, columns, null_space, perpendicular_part, tidy_direction, unit,
};
use crate::numerics::{exact, format, norm};
use crate::{AsVector, Error, Result, Vector};

/// The most rays that a list of generators may have at any stage.
const MAX_RAYS: usize = 500;

/// The cone {d : aᵀd ≤ 0 for each inequality a, bᵀd = 0 for each equality b}.
///
/// ```
/// use optbook::prelude::*;
///
/// let k = Cone::spanned_by([[1.0, 0.0], [1.0, 1.0]])?;
/// assert!(k.contains([2.0, 1.0]));
/// assert!(k.dual()?.contains([1.0, -1.0]));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cone {
    /// The dimension of the space around the cone.
    pub dimension: usize,
    /// The outer normals a, of length 1.
    #[serde(with = "exact")]
    pub inequalities: Vec<Vector>,
    /// The normals b, of length 1.
    #[serde(with = "exact")]
    pub equalities: Vec<Vector>,
}

/// A cone as all sums of any multiples of `lines` and nonnegative multiples of `rays`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generators {
    /// A basis of the largest subspace in the cone.
    #[serde(with = "exact")]
    pub lines: Vec<Vector>,
    /// The edges of the part of the cone that is perpendicular to that subspace.
    #[serde(with = "exact")]
    pub rays: Vec<Vector>,
}

impl Generators {
    /// The rays, and both directions of each line.
    pub fn directions(&self) -> Vec<Vector> {
        let both_ways = self.lines.iter().flat_map(|line| [line.clone(), 0.0 - line]);
        self.rays.iter().cloned().chain(both_ways).collect()
    }
}

impl Cone {
    pub(super) fn new(dimension: usize, inequalities: &[Vector], equalities: &[Vector]) -> Self {
        let normals = |rows: &[Vector]| rows.iter().filter(|a| norm(*a) > 0.0).map(unit).collect();
        Self { dimension, inequalities: normals(inequalities), equalities: normals(equalities) }
    }

    /// The cone of all nonnegative combinations of `vectors`.
    pub fn spanned_by(vectors: impl IntoIterator<Item = impl AsVector>) -> Result<Self> {
        let opposite: Vec<Vector> = vectors.into_iter().map(|v| -v.into_vector()).collect();
        let Some(n) = opposite.first().map(Vector::len) else {
            return Err(Error::Unsuitable("a cone needs at least one vector".to_owned()));
        };
        opposite.iter().try_for_each(|v| Error::check_size("a vector of the cone", v.len(), n))?;
        check_finite("a vector of the cone", opposite.iter().flatten())?;
        Self::new(n, &opposite, &[]).dual()
    }

    /// Whether `d` lies in the cone, up to an angle of 10⁻⁹.
    pub fn contains(&self, d: impl AsVector) -> bool {
        let d = unit(&d.as_vector());
        d.len() == self.dimension
            && self.inequalities.iter().all(|a| a.dot(&d) <= 10.0 * ANGLE)
            && self.equalities.iter().all(|b| b.dot(&d).abs() <= 10.0 * ANGLE)
    }

    /// The dual cone K* = {s : sᵀd ≥ 0 for all d in K} (Lecture notes, Definition 1.5).
    pub fn dual(&self) -> Result<Self> {
        let Generators { lines, rays } = self.generators()?;
        Ok(Self::new(self.dimension, &Vec::from_iter(rays.iter().map(|ray| -ray)), &lines))
    }

    /// The polar cone −K*. The polar of a convex set's tangent cone is its normal cone.
    pub fn polar(&self) -> Result<Self> {
        let Generators { lines, rays } = self.generators()?;
        Ok(Self::new(self.dimension, &rays, &lines))
    }

    /// The largest subspace in the cone: the directions that keep every constraint tight.
    pub fn subspace(&self) -> Self {
        Self::new(self.dimension, &[], &[&self.equalities[..], &self.inequalities].concat())
    }

    /// The lines and rays that span the cone, by the double description method. It fails if there
    /// are more than 500 rays.
    pub fn generators(&self) -> Result<Generators> {
        let mut basis = null_space(self.dimension, &self.equalities);
        let mut rays: Vec<Vector> = Vec::new();
        for (done, a) in self.inequalities.iter().enumerate() {
            let normal = basis.t().dot(a);
            if norm(&normal) > ANGLE {
                // The half-space halves one line, and the rest slide along it into the boundary.
                let across = -unit(&basis.dot(&normal));
                rays.iter_mut()
                    .for_each(|r| *r = unit(&(&*r - &across * (a.dot(r) / a.dot(&across)))));
                rays.push(across);
                basis = perpendicular_part(&basis, &normal);
            } else {
                rays = cut(&rays, &self.inequalities[..done], a).ok_or_else(|| {
                    Error::Unsuitable(format!("the cone has more than {MAX_RAYS} edges to list"))
                })?;
            }
        }
        let lines = columns(&basis);
        for ray in &mut rays {
            lines.iter().for_each(|line| ray.scaled_add(-line.dot(ray), line));
        }
        let forwards = |line: &Vector| {
            let line = tidy_direction(line);
            if line.iter().find(|entry| **entry != 0.0) < Some(&0.0) { 0.0 - line } else { line }
        };
        Ok(Generators {
            lines: lines.iter().map(forwards).collect(),
            rays: rays.iter().map(tidy_direction).collect(),
        })
    }
}

/// The edges of a cone with these `rays` and `faces` once it is cut by aᵀd ≤ 0.
fn cut(rays: &[Vector], faces: &[Vector], a: &Vector) -> Option<Vec<Vector>> {
    let lies_on: Vec<Vec<bool>> = rays
        .iter()
        .map(|r| faces.iter().map(|face| face.dot(r).abs() <= ANGLE).collect())
        .collect();
    let adjacent = |i: usize, j: usize| {
        let shared = Vec::from_iter((0..faces.len()).filter(|&f| lies_on[i][f] && lies_on[j][f]));
        !(0..rays.len()).any(|k| k != i && k != j && shared.iter().all(|&f| lies_on[k][f]))
    };
    let height: Vec<f64> = rays.iter().map(|ray| a.dot(ray)).collect();
    let mut kept: Vec<Vector> = rays.iter().filter(|ray| a.dot(*ray) <= ANGLE).cloned().collect();
    for i in (0..rays.len()).filter(|&i| height[i] > ANGLE) {
        for j in (0..rays.len()).filter(|&j| height[j] < -ANGLE && adjacent(i, j)) {
            kept.push(unit(&(&rays[j] * height[i] - &rays[i] * height[j])));
        }
        if kept.len() > MAX_RAYS {
            return None;
        }
    }
    Some(kept)
}

/// The cone by its generators, such as `ℝ(1, 0) + ℝ₊(0, 1)`.
impl fmt::Display for Cone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(Generators { lines, rays }) = self.generators() else {
            return write!(f, "a cone with more than {MAX_RAYS} edges");
        };
        if lines.len() == self.dimension {
            return f.write_str("the whole space");
        }
        let terms = lines.iter().map(|d| ("ℝ", d)).chain(rays.iter().map(|d| ("ℝ₊", d)));
        let terms = Vec::from_iter(terms.map(|(set, d)| format!("{set}{}", format::point(d))));
        match terms.len() {
            0 => f.write_str("{0}"),
            1..=6 => f.write_str(&terms.join(" + ")),
            more => write!(f, "{} + … ({more} generators)", terms[..3].join(" + ")),
        }
    }
}
