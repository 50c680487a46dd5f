//! Least squares, with and without signs, and Farkas' alternative.

use std::fmt;

use ndarray::Axis;
use serde::{Deserialize, Serialize};

use super::linear::{beyond, check_finite, columns, shortest_solution, tidy_direction};
use crate::model::{Function, sum};
use crate::numerics::{exact, format, norm};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// The polynomial β₀ + β₁t + … that is nearest to some data.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The abscissas of the data.
    #[serde(with = "exact")]
    pub t: Vector,
    /// The ordinates of the data.
    #[serde(with = "exact")]
    pub y: Vector,
    /// β, from the constant term up.
    #[serde(with = "exact")]
    pub coefficients: Vector,
    /// rᵢ = p(tᵢ) − yᵢ.
    #[serde(with = "exact")]
    pub residuals: Vector,
    /// ½‖r‖².
    #[serde(with = "exact")]
    pub cost: f64,
}

impl Fit {
    /// The fitted polynomial, as a function of one variable.
    pub fn polynomial(&self) -> Function {
        let terms = self.coefficients.iter().zip(0..);
        Function::trace(1, |t| sum(terms.map(|(&beta, k)| beta * t[0].powi(k))))
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "β = {}, ½‖r‖² = {}",
            format::point(&self.coefficients),
            format::number(self.cost)
        )
    }
}

/// Fits a polynomial of this degree to the points (tᵢ, yᵢ) by least squares (MATH378, Example 1.1).
pub fn polynomial_fit(t: impl AsVector, y: impl AsVector, degree: usize) -> Result<Fit> {
    let (t, y) = (t.into_vector(), y.into_vector());
    Error::check_size("y", y.len(), t.len())?;
    check_finite("the data", t.iter().chain(&y))?;
    let distinct = (0..t.len()).filter(|&i| (0..i).all(|j| t[j] != t[i])).take(101).count();
    let range = format!("a degree of at most 100, below the number of distinct t ({distinct})");
    Error::check_range("degree", degree as f64, degree < distinct, &range)?;
    let powers = Matrix::from_shape_fn((t.len(), degree + 1), |(i, k)| t[i].powi(k as i32));
    check_finite("the table of powers of t", &powers)?;
    let lengths = column_lengths(&powers);
    let coefficients = shortest_solution(&(&powers / &lengths), &y) / lengths;
    let residuals = powers.dot(&coefficients) - &y;
    Ok(Fit { t, y, coefficients, cost: 0.5 * residuals.dot(&residuals), residuals })
}

/// The length of each column, with 1 for a zero column.
fn column_lengths(a: &Matrix) -> Vector {
    columns(a).iter().map(norm).map(|length| if length > 0.0 { length } else { 1.0 }).collect()
}

/// An x ≥ 0 that minimizes ‖Ax − b‖, by the active-set method of Lawson and Hanson.
pub fn nonnegative_least_squares(a: &Matrix, b: impl AsVector) -> Result<Vector> {
    let b = b.into_vector();
    Error::check_size("b", b.len(), a.nrows())?;
    check_finite("A or b", a.iter().chain(&b))?;
    signed_least_squares(a, &b, a.ncols())
        .ok_or_else(|| Error::Numerical("nonnegative least squares did not settle".to_owned()))
}

/// Minimizes ‖Ax − b‖ where the first `signed` entries of x are nonnegative and the rest are free.
pub(super) fn signed_least_squares(a: &Matrix, b: &Vector, signed: usize) -> Option<Vector> {
    let (m, lengths) = (a.ncols(), column_lengths(a));
    let a = a / &lengths;
    let solve_on = |used: &[usize]| {
        let mut x = Vector::zeros(m);
        let solution = shortest_solution(&a.select(Axis(1), used), b);
        used.iter().zip(solution).for_each(|(&j, value)| x[j] = value);
        x
    };
    let unrestricted = solve_on(&Vec::from_iter(0..m));
    if unrestricted.iter().take(signed).all(|&entry| entry >= 0.0) {
        return Some(unrestricted / lengths);
    }
    let magnitudes = a.abs();
    let mut used: Vec<usize> = (signed..m).collect();
    let mut x = solve_on(&used);
    let mut refused: Vec<usize> = Vec::new();
    for _ in 0..30 * (m + 1) {
        let (residual, terms) = (b - a.dot(&x), b.abs() + magnitudes.dot(&x.abs()));
        let most_helpful = |columns: &Matrix| {
            let gain = columns.t().dot(&residual);
            let noise = columns.abs().t().dot(&terms) * f64::EPSILON;
            let is_new = |j: &usize| !used.contains(j) && !refused.contains(j);
            let helpful = (0..signed).filter(is_new).filter(|&j| gain[j] > noise[j]);
            helpful.max_by(|&i, &j| gain[i].total_cmp(&gain[j]))
        };
        // A column almost parallel to those in use shows its gain only in its perpendicular part.
        let Some(entering) = most_helpful(&a).or_else(|| most_helpful(&beyond(&a, &used, &a)))
        else {
            return Some(x / lengths);
        };
        used.push(entering);
        let mut target = solve_on(&used);
        if target[entering] <= 0.0 {
            refused.extend(used.pop());
            continue;
        }
        refused.clear();
        // Walk towards the target, dropping each entry that reaches zero on the way.
        while let Some((leaving, step)) = (used.iter().filter(|&&j| j < signed && target[j] < 0.0))
            .map(|&j| (j, x[j] / (x[j] - target[j])))
            .min_by(|a, b| a.1.total_cmp(&b.1))
        {
            x = &x + (&target - &x) * step;
            used.retain(|&j| j != leaving);
            target = solve_on(&used);
        }
        x = target;
    }
    None
}

/// The one of Farkas' two alternatives that holds, with its certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Farkas {
    /// An x ≥ 0 with Ax = b: b lies in the cone of A's columns.
    Combination(#[serde(with = "exact")] Vector),
    /// A d with Aᵀd ≥ 0 and bᵀd < 0: the plane normal to d separates b from that cone.
    Separation(#[serde(with = "exact")] Vector),
}

impl fmt::Display for Farkas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Combination(x) => write!(f, "x = {} has x ≥ 0 and Ax = b", format::point(x)),
            Self::Separation(d) => write!(f, "d = {} has Aᵀd ≥ 0 and bᵀd < 0", format::point(d)),
        }
    }
}

/// Decides Farkas' alternative (Lecture notes, Lemma 1.13) by projecting b on the cone of A's
/// columns. A distance of up to 10⁻¹²‖b‖ counts as zero.
///
/// ```
/// use optbook::optimality::{Farkas, farkas};
/// use optbook::prelude::*;
///
/// let a = array![[1.0, 0.0], [0.0, 1.0]];
/// assert_eq!(farkas(&a, [2.0, -1.0])?, Farkas::Separation(array![0.0, 1.0]));
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn farkas(a: &Matrix, b: impl AsVector) -> Result<Farkas> {
    let b = b.into_vector();
    let x = nonnegative_least_squares(a, &b)?;
    let gap = a.dot(&x) - &b;
    let reached = norm(&gap) <= 1e-12 * norm(&b) + 8.0 * f64::EPSILON * norm(a.abs().dot(&x));
    if !reached {
        return Ok(Farkas::Separation(tidy_direction(&gap)));
    }
    // A weight whose column adds only rounding error to b is zero.
    let noise = 4.0 * f64::EPSILON * norm(&b) / column_lengths(a);
    Ok(Farkas::Combination(&x * Vector::from_shape_fn(x.len(), |j| f64::from(x[j] > noise[j]))))
}
