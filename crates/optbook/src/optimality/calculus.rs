//! Directional derivatives and Taylor models.

use super::bounds::{Series, around};
use super::linear::check_finite;
use crate::model::{Function, sum};
use crate::numerics::{format, norm_inf};
use crate::{AsVector, Error, Result, Vector};

/// f′(x; d), the limit of (f(x + td) − f(x))/t as t ↓ 0. It exists at many points that have no
/// gradient, and may be infinite. For a closure it is estimated by one-sided differences.
///
/// ```
/// use optbook::prelude::*;
///
/// let norm = function("sqrt(x^2 + y^2)")?;
/// let slope = optimality::directional_derivative(&norm, [0.0, 0.0], [3.0, 4.0])?;
/// assert!((slope - 5.0).abs() < 1e-12);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn directional_derivative(f: &Function, x: impl AsVector, d: impl AsVector) -> Result<f64> {
    one_sided_slope(f, &x.as_vector(), &d.as_vector())
}

fn one_sided_slope(f: &Function, x: &Vector, d: &Vector) -> Result<f64> {
    f.check_point("the point", x)?;
    f.variables().check_coordinates("the direction", d)?;
    let slope = match f.formula() {
        _ if norm_inf(d) == 0.0 => Some(0.0),
        Some(_) if f.is_smooth_at(x) => Some(f.gradient(x).dot(d)),
        Some(formula) => [1, 2, 6].into_iter().find_map(|stretch| {
            let series = Series::along(formula, x, &around(d), stretch)?;
            match series.leading(1) {
                Some((order, c)) if order < stretch => Some(f64::INFINITY.copysign(c)),
                Some((order, c)) if order == stretch => Some(c),
                _ => (series.known() > stretch).then_some(0.0),
            }
        }),
        None => {
            let t = f64::EPSILON.cbrt() * norm_inf(x).max(1.0) / norm_inf(d);
            let rise = |t: f64| f.value(x + d * t) - f.value(x);
            Some((4.0 * rise(t) - rise(2.0 * t)) / (2.0 * t))
        }
    };
    slope.filter(|slope| !slope.is_nan()).ok_or_else(|| {
        let (x, d) = (format::point(x), format::point(d));
        Error::Undefined(format!(
            "no derivative was found at {x} along {d}: choose a direction that stays in f's domain"
        ))
    })
}

/// The Taylor polynomial of f at `x` of `order` 1 or 2, as a function of the same variables.
pub fn taylor(f: &Function, x: impl AsVector, order: usize) -> Result<Function> {
    let x = x.into_vector();
    Error::check_range("order", order as f64, matches!(order, 1 | 2), "1 or 2")?;
    f.check_point("the point", &x)?;
    if f.formula().is_some() && !f.is_smooth_at(&x) {
        let x = format::point(&x);
        return Err(Error::Undefined(format!("f is not smooth at {x}: choose another point")));
    }
    let (gradient, hessian) = (f.gradient(&x), (order == 2).then(|| f.hessian(&x)));
    check_finite("a derivative of f", gradient.iter().chain(hessian.iter().flatten()))?;
    let value = f.value(&x);
    let model = Function::trace(x.len(), |y| {
        let step = |i: usize| y[i] - x[i];
        let linear = gradient.indexed_iter().filter(|(_, g)| **g != 0.0).map(|(i, &g)| g * step(i));
        let entries = hessian.iter().flat_map(|h| h.indexed_iter());
        let quadratic = entries.filter(|((i, j), h)| i <= j && **h != 0.0).map(|((i, j), &h)| {
            if i == j { 0.5 * h * step(i).powi(2) } else { h * step(i) * step(j) }
        });
        sum([value.into()].into_iter().chain(linear).chain(quadratic))
    });
    Ok(model.renamed(f.variables()))
}
