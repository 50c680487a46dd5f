//! Bounds on a formula and its derivatives. They tell a number that is small from one that is
//! rounding noise, whatever the scale of the problem.

mod enclosure;
mod interval;
mod series;

pub use enclosure::Enclosure;
pub use interval::Interval;
pub use series::Series;

use crate::Vector;

/// The box of all points that round to `x`, or nearly so.
pub fn around(x: &Vector) -> Vec<Interval> {
    x.iter().map(|&x| Interval::within(x, 4.0 * f64::EPSILON * x.abs())).collect()
}

/// The box of all y with |yᵢ − xᵢ| ≤ `radius` · max(1, |xᵢ|).
pub fn neighbourhood(x: &Vector, radius: f64) -> Vec<Interval> {
    x.iter().map(|&x| Interval::within(x, radius * x.abs().max(1.0))).collect()
}
