//! The figures of chapter I: optimality conditions.

mod certificates;
mod functions;
mod point;

pub use certificates::{dual_cone, farkas, multiplier_set};
pub use functions::{chord, fit, taylor_errors};
pub use point::{cones, critical_cone, difference_quotients, gradients, verdicts};

use optbook::numerics::norm;
use optbook::optimality::Cone;
use optbook::{Error, Result, Vector};

use super::Figure;

fn check_plane(what: &str, dimension: usize) -> Result<()> {
    if dimension == 2 {
        return Ok(());
    }
    Err(Error::Unsuitable(format!("{what} is drawn in 2 dimensions, but this has {dimension}")))
}

/// `v` scaled to this length, unless it is zero.
fn with_length(v: &Vector, length: f64) -> Vector {
    if norm(v) > 0.0 { v * (length / norm(v)) } else { v.clone() }
}

impl Figure {
    fn polyhedral_cone(self, name: &str, apex: &Vector, cone: &Cone) -> Result<Self> {
        Ok(self.cone(name, apex, cone.generators()?.directions()))
    }
}
