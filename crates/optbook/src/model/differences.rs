//! Derivatives by central differences, and the check of a gradient against them.

use std::fmt;

use super::Function;
use crate::numerics::{format, norm_inf, stack_rows};
use crate::{AsVector, Matrix, Vector};

/// The relative step ε^(1/3), which balances truncation against rounding in a first derivative.
pub const FIRST_ORDER_STEP: f64 = 6e-6;

/// The relative step ε^(1/4), for differences of what is itself a difference.
pub const SECOND_ORDER_STEP: f64 = 1.2e-4;

/// The derivative of `f` along each axis, from a step of `relative_step` · max(1, |xᵢ|) to either
/// side. At the edge of f's domain, where `defined` rejects one side, it uses the other alone.
fn along_axes<T>(
    x: &Vector,
    relative_step: f64,
    f: impl Fn(&Vector) -> T,
    defined: impl Fn(&T) -> bool,
) -> impl Iterator<Item = T>
where
    T: std::ops::Sub<Output = T> + std::ops::Div<f64, Output = T>,
{
    let mut probe = x.clone();
    (0..x.len()).map(move |i| {
        let step = relative_step * x[i].abs().max(1.0);
        let mut side = |coordinate: f64| {
            probe[i] = coordinate;
            let value = f(&probe);
            probe[i] = x[i];
            if defined(&value) { (coordinate, value) } else { (x[i], f(x)) }
        };
        let ((right, above), (left, below)) = (side(x[i] + step), side(x[i] - step));
        (above - below) / (right - left)
    })
}

pub fn gradient(f: impl Fn(&Vector) -> f64, x: &Vector, relative_step: f64) -> Vector {
    along_axes(x, relative_step, f, |value| value.is_finite()).collect()
}

/// The Jacobian of a map into ℝᵐ, with m = `outputs`.
pub fn jacobian(
    f: impl Fn(&Vector) -> Vector,
    outputs: usize,
    x: &Vector,
    relative_step: f64,
) -> Matrix {
    let columns = along_axes(x, relative_step, f, |value| norm_inf(value).is_finite());
    stack_rows(outputs, columns).t().as_standard_layout().into_owned()
}

/// The derivative of `f` at `x` along `v`.
pub fn directional(f: impl Fn(&Vector) -> Vector, x: &Vector, v: &Vector, step: f64) -> Vector {
    let length = norm_inf(v);
    if length == 0.0 {
        return Vector::zeros(x.len());
    }
    let t = step * norm_inf(x).max(1.0) / length;
    (f(&(x + t * v)) - f(&(x - t * v))) / (2.0 * t)
}

/// A gradient beside its finite-difference estimate, from [`Function::check_gradient`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GradientCheck {
    /// The gradient that the function reports.
    pub gradient: Vector,
    /// The estimate from the function's values.
    pub estimate: Vector,
    /// The indices of the entries that differ by more than the estimate's error can explain.
    pub mismatches: Vec<usize>,
}

impl GradientCheck {
    /// Whether every entry agrees with its estimate.
    pub fn passed(&self) -> bool {
        self.mismatches.is_empty()
    }
}

impl fmt::Display for GradientCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(&i) = self.mismatches.first() else {
            return f.write_str("the gradient agrees with finite differences");
        };
        write!(
            f,
            "the gradient disagrees with finite differences in {} of {} entries: \
             the entry with index {i} is {}, but the values of f give {}",
            self.mismatches.len(),
            self.gradient.len(),
            format::number(self.gradient[i]),
            format::number(self.estimate[i]),
        )
    }
}

impl Function {
    /// Compares the gradient at `x` with finite differences of the values.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let f = Function::from_fn(1, |x| x[0].powi(2)).with_gradient(|x| [x[0]]);
    /// assert!(!f.check_gradient([3.0]).passed());
    /// ```
    pub fn check_gradient(&self, x: impl AsVector) -> GradientCheck {
        let x = x.as_vector();
        let reported = self.gradient(&*x);
        let estimate_with = |step| gradient(|x| self.value(x), &x, step);
        let (estimate, coarse) =
            (estimate_with(FIRST_ORDER_STEP), estimate_with(2.0 * FIRST_ORDER_STEP));
        let value = self.value(&*x);
        let agrees = |i: usize| {
            // Where f's terms cancel, its rounding error shows in how much it varies nearby.
            let scale = x[i].abs().max(1.0);
            let mut nearby = x.to_vector();
            nearby[i] += 0.01 * scale;
            let variation = Some((self.value(nearby) - value).abs()).filter(|v| v.is_finite());
            let size = value.abs() + 1e4 * variation.unwrap_or(0.0);
            let rounding = 100.0 * f64::EPSILON * size / (FIRST_ORDER_STEP * scale);
            let truncation = 10.0 * (coarse[i] - estimate[i]).abs();
            (reported[i] - estimate[i]).abs() <= 1e-6 * estimate[i].abs() + truncation + rounding
        };
        let mismatches = (0..x.len()).filter(|&i| !agrees(i)).collect();
        GradientCheck { gradient: reported, estimate, mismatches }
    }
}
