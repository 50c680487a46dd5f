//! The sets whose projection has a closed form.

use super::ConvexSet;
use crate::Vector;
use crate::numerics::format::{number, point};
use crate::numerics::{all_finite, norm};

/// lower ≤ x ≤ upper.
pub struct Bounds {
    pub lower: Vector,
    pub upper: Vector,
}

impl ConvexSet for Bounds {
    fn dimension(&self) -> usize {
        self.lower.len()
    }

    fn project(&self, x: &Vector) -> Vector {
        Vector::from_shape_fn(x.len(), |i| x[i].clamp(self.lower[i], self.upper[i]))
    }

    fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
        let z = Vector::from_shape_fn(c.len(), |i| match c[i] {
            slope if slope > 0.0 => self.lower[i],
            slope if slope < 0.0 => self.upper[i],
            _ => f64::clamp(0.0, self.lower[i], self.upper[i]),
        });
        all_finite(&z).then_some(z)
    }

    fn name(&self) -> String {
        format!("the box from {} to {}", point(&self.lower), point(&self.upper))
    }
}

/// ‖x − center‖ ≤ radius.
pub struct Ball {
    pub center: Vector,
    pub radius: f64,
}

impl ConvexSet for Ball {
    fn dimension(&self) -> usize {
        self.center.len()
    }

    fn project(&self, x: &Vector) -> Vector {
        let offset = x - &self.center;
        let distance = norm(&offset);
        if distance <= self.radius {
            return x.clone();
        }
        offset / distance * self.radius + &self.center
    }

    fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
        let length = norm(c);
        if length == 0.0 {
            return Some(self.center.clone());
        }
        Some(&self.center - c / length * self.radius)
    }

    fn name(&self) -> String {
        format!("the ball of radius {} around {}", number(self.radius), point(&self.center))
    }
}

/// x ≥ 0, x₁ + … + xₙ = 1.
pub struct Simplex {
    pub dimension: usize,
}

impl ConvexSet for Simplex {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &Vector) -> Vector {
        project_on_simplex(x, 1.0)
    }

    fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
        let least = (0..c.len()).min_by(|&i, &j| c[i].total_cmp(&c[j]))?;
        Some(Vector::from_shape_fn(c.len(), |i| f64::from(i == least)))
    }

    fn name(&self) -> String {
        format!("the unit simplex of dimension {}", self.dimension)
    }
}

/// The nearest point with entries ≥ 0 that sum to `total` > 0. It is max(0, x − τ) for one τ.
pub fn project_on_simplex(x: &Vector, total: f64) -> Vector {
    // A common shift changes nothing, and keeps `total` from drowning in large entries.
    let x = x - x.fold(f64::NEG_INFINITY, |most, &entry| most.max(entry));
    let mut descending = x.to_vec();
    descending.sort_by(|a, b| b.total_cmp(a));
    let (mut sum, mut tau) = (0.0, f64::NAN);
    for (entry, count) in descending.into_iter().zip(1..) {
        sum += entry;
        let candidate = (sum - total) / f64::from(count);
        if entry <= candidate {
            break;
        }
        tau = candidate;
    }
    x.mapv(|entry| if entry <= tau { 0.0 } else { entry - tau })
}
