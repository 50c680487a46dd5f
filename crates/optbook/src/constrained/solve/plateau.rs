//! Crossing a plateau of the violation.
//!
//! At x = 0 the constraint eˣ = 10¹⁵ has a slope of 10⁻¹⁵ times its violation. No model shows a way
//! on from there, but the slope still points the right way.

use super::dense::largest;
use super::iteration::Sqp;
use super::program::{Point, Slopes};

/// How far the search goes, in the variables' units.
const FARTHEST: f64 = 1e6;

/// Enough doublings to get there, and then enough halvings to exhaust the digits.
const TRIALS: usize = 75;

impl Sqp {
    /// A point with clearly less violation along θ's steepest descent, however slight that is.
    pub fn point_beyond_plateau(&self) -> Option<(Point, Slopes)> {
        let (direction, theta) = (self.descent_of_violation()?, self.merit(&self.point).theta);
        let (mut short, mut long) = (0.0_f64, f64::INFINITY);
        for _ in 0..TRIALS {
            let t = if long.is_finite() { short.midpoint(long) } else { (2.0 * short).max(1.0) };
            if t > FARTHEST {
                break;
            }
            let d: Vec<f64> = direction.iter().map(|entry| t * entry).collect();
            let trial = self.moved(&self.point.x, &d);
            match trial.is_defined().then(|| self.merit(&trial).theta / theta) {
                Some(..0.99) => return self.program.slopes(&trial).map(|slopes| (trial, slopes)),
                Some(..1.01) => short = t,
                _ => long = t,
            }
        }
        None
    }

    /// −∇θ in the variables' units, with 1 as its largest entry.
    fn descent_of_violation(&self) -> Option<Vec<f64>> {
        let rows = self.program.rows.iter().zip(&self.point.c).zip(&self.scaling.weights);
        let signed_weights: Vec<f64> = rows
            .map(|((row, &c), w)| if row.excess(c) > 0.0 { w.copysign(c) } else { 0.0 })
            .collect();
        let units = self.scaling.variables.iter().enumerate();
        let descent: Vec<f64> =
            units.map(|(j, unit)| -self.slopes.combination(&signed_weights, j).0 * unit).collect();
        let size = largest(&descent);
        size.is_normal().then(|| descent.iter().map(|entry| entry / size).collect())
    }
}
