//! The sign of a symmetric matrix, and the minimizers of a quadratic.

use std::fmt;

use ndarray::Axis;
use serde::{Deserialize, Serialize};

use super::linear::{
    balanced, balancing, check_finite, columns, largest_entry, shortest_solution, tidy_direction,
    unit,
};
use crate::numerics::{SymmetricEigen, exact, format, norm, stack_rows};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// The signs that dᵀAd takes for d ≠ 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Definiteness {
    /// Always positive.
    PositiveDefinite,
    /// Positive or zero, and both occur.
    PositiveSemidefinite,
    /// Always zero.
    Zero,
    /// Negative or zero, and both occur.
    NegativeSemidefinite,
    /// Always negative.
    NegativeDefinite,
    /// Both positive and negative.
    Indefinite,
}

impl Definiteness {
    /// Whether dᵀAd ≥ 0 for every d.
    pub fn is_nonnegative(self) -> bool {
        matches!(self, Self::PositiveDefinite | Self::PositiveSemidefinite | Self::Zero)
    }

    /// Whether dᵀAd ≤ 0 for every d.
    pub fn is_nonpositive(self) -> bool {
        matches!(self, Self::NegativeDefinite | Self::NegativeSemidefinite | Self::Zero)
    }
}

impl fmt::Display for Definiteness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PositiveDefinite => "positive definite",
            Self::PositiveSemidefinite => "positive semidefinite",
            Self::Zero => "zero",
            Self::NegativeSemidefinite => "negative semidefinite",
            Self::NegativeDefinite => "negative definite",
            Self::Indefinite => "indefinite",
        })
    }
}

/// (A + Aᵀ)/2, which has the same quadratic form.
pub(super) fn symmetric_part(a: &Matrix) -> Result<Matrix> {
    Error::check_size("a row of the square matrix", a.ncols(), a.nrows())?;
    check_finite("the matrix", a)?;
    Ok(a * 0.5 + &a.t() * 0.5)
}

fn decompose(a: &Matrix) -> Result<SymmetricEigen> {
    SymmetricEigen::new(a).ok_or_else(|| Error::Numerical("no eigenvalues were found".to_owned()))
}

/// The eigenvalues of the symmetric part of `a`, in ascending order.
pub fn eigenvalues(a: &Matrix) -> Result<Vector> {
    Ok(decompose(&symmetric_part(a)?)?.values)
}

/// The eigenvalues and vectors of SAS for a balancing diagonal S, with rounding noise set to zero.
/// They have the signs of A's eigenvalues, whatever the units of the variables.
fn balanced_eigen(a: &Matrix) -> Result<(SymmetricEigen, Vector)> {
    let a = symmetric_part(a)?;
    let s = balancing(&a);
    let a = balanced(&a, &s);
    let noise = 16.0 * a.nrows() as f64 * f64::EPSILON * largest_entry(&a);
    let mut eigen = decompose(&a)?;
    eigen.values.mapv_inplace(|value| if value.abs() <= noise { 0.0 } else { value });
    Ok((eigen, s))
}

/// The signs of the quadratic form dᵀAd, from the eigenvalues of A's symmetric part.
///
/// ```
/// use optbook::prelude::*;
///
/// let a = array![[1.0, 0.0], [0.0, -1e-30]];
/// assert_eq!(optimality::definiteness(&a)?, Definiteness::Indefinite);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn definiteness(a: &Matrix) -> Result<Definiteness> {
    let values = balanced_eigen(a)?.0.values;
    let any = |test: fn(&f64) -> bool| values.iter().any(test);
    Ok(match (any(|v| *v < 0.0), any(|v| *v == 0.0), any(|v| *v > 0.0)) {
        (true, _, true) => Definiteness::Indefinite,
        (false, false, _) => Definiteness::PositiveDefinite,
        (false, true, true) => Definiteness::PositiveSemidefinite,
        (false, true, false) => Definiteness::Zero,
        (true, true, false) => Definiteness::NegativeSemidefinite,
        (true, false, false) => Definiteness::NegativeDefinite,
    })
}

/// Sylvester's tests on a symmetric matrix.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sylvester {
    /// The determinants of the upper left 1 × 1, 2 × 2, … blocks.
    #[serde(with = "exact")]
    pub leading_minors: Vector,
    /// Whether all leading minors are positive.
    pub positive_definite: bool,
    /// Whether all principal minors, leading or not, are nonnegative.
    pub positive_semidefinite: bool,
    /// The rows, counted from 0, of a smallest negative principal minor.
    pub negative_minor: Option<Vec<usize>>,
}

impl fmt::Display for Sylvester {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "leading minors {}: ", format::point(&self.leading_minors))?;
        match &self.negative_minor {
            _ if self.positive_definite => f.write_str("all positive, so positive definite"),
            None => f.write_str("no principal minor is negative, so positive semidefinite"),
            Some(rows) => {
                let rows = format::point(Vector::from_iter(rows.iter().map(|&i| (i + 1) as f64)));
                write!(f, "the principal minor of rows {rows} is negative, so not semidefinite")
            }
        }
    }
}

/// Sylvester's tests (APM462, Theorem 3.5), for up to 12 rows. Leading minors decide definiteness;
/// semidefiniteness needs all 2ⁿ − 1 principal minors.
pub fn sylvester(a: &Matrix) -> Result<Sylvester> {
    let (a, n) = (symmetric_part(a)?, a.nrows());
    let range = "at most 12 rows, or use `definiteness`";
    Error::check_range("the number of rows", n as f64, n <= 12, range)?;
    // The determinant of the balanced block has the right sign even where the true one underflows.
    let minor = |rows: &[usize]| -> Result<(f64, f64)> {
        let (eigen, s) = balanced_eigen(&a.select(Axis(0), rows).select(Axis(1), rows))?;
        Ok((eigen.values.product(), (eigen.values / &s / &s).product() + 0.0))
    };
    let leading = (1..=n).map(|k| minor(&Vec::from_iter(0..k))).collect::<Result<Vec<_>>>()?;
    let mut subsets: Vec<Vec<usize>> =
        (1..1_u32 << n).map(|bits| (0..n).filter(|i| bits >> i & 1 == 1).collect()).collect();
    subsets.sort_by_key(Vec::len);
    let negative_minor = subsets.into_iter().find(|rows| minor(rows).is_ok_and(|m| m.0 < 0.0));
    Ok(Sylvester {
        positive_definite: leading.iter().all(|minor| minor.0 > 0.0),
        leading_minors: leading.iter().map(|minor| minor.1).collect(),
        positive_semidefinite: negative_minor.is_none(),
        negative_minor,
    })
}

/// The minimizers of ½xᵀQx + cᵀx.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum QuadraticCase {
    /// Q is positive definite, and −Q⁻¹c is the only minimizer.
    Unique(#[serde(with = "exact")] Vector),
    /// Q is semidefinite and singular, and c lies in its range.
    Flat {
        /// The minimizer nearest to the origin.
        #[serde(with = "exact")]
        point: Vector,
        /// A basis of Q's null space, along which the other minimizers lie.
        #[serde(with = "exact")]
        directions: Vec<Vector>,
    },
    /// There is no minimizer: the function falls without bound along this direction.
    Unbounded(#[serde(with = "exact")] Vector),
}

impl fmt::Display for QuadraticCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unique(x) => write!(f, "one minimizer, {}", format::point(x)),
            Self::Flat { point, directions } => {
                let along = Vec::from_iter(directions.iter().map(format::point)).join(", ");
                write!(f, "a flat of minimizers, through {} along {along}", format::point(point))
            }
            Self::Unbounded(d) => write!(f, "no minimizer: f → −∞ along {}", format::point(d)),
        }
    }
}

/// Finds all minimizers of ½xᵀQx + cᵀx (MATH378, Example 2.2).
pub fn classify_quadratic(q: &Matrix, c: impl AsVector) -> Result<QuadraticCase> {
    let c = c.into_vector();
    Error::check_size("c", c.len(), q.nrows())?;
    check_finite("c", &c)?;
    let (eigen, s) = balanced_eigen(q)?;
    let (mut point, mut directions) = (Vector::zeros(c.len()), Vec::new());
    for (&curvature, v) in eigen.values.iter().zip(columns(&eigen.vectors)) {
        let d = tidy_direction(&v) * &s;
        let slope = c.dot(&d);
        if curvature < 0.0 || (curvature == 0.0 && slope.abs() > 1e-12 * norm(&c * &d)) {
            return Ok(QuadraticCase::Unbounded(tidy_direction(&if slope > 0.0 { -d } else { d })));
        } else if curvature == 0.0 {
            directions.push(d);
        } else {
            let d = v * &s;
            point.scaled_add(-c.dot(&d) / curvature, &d);
        }
    }
    Ok(if directions.is_empty() {
        QuadraticCase::Unique(point)
    } else {
        let flat = stack_rows(c.len(), directions.iter().map(unit)).reversed_axes();
        point -= &flat.dot(&shortest_solution(&flat, &point));
        QuadraticCase::Flat { point, directions: directions.iter().map(tidy_direction).collect() }
    })
}
