//! Huge values at the edge of the feasible set: a pole, or a finite fall that overflows.

use super::iteration::Sqp;
use crate::Vector;
use crate::model::{Function, sum};
use crate::numerics::{format, norm_inf};
use crate::optimality::bounds::{Enclosure, Interval};
use crate::run::{Status, Stop};

/// The most steps spent on looking for the edge of the feasible set.
const EDGE_STEPS: usize = 40;

/// The relative change of x that the rounding errors in a constraint can hide.
const BLUR: f64 = 100.0 * f64::EPSILON;

impl Sqp {
    /// Whether f has no lower bound that can be shown within rounding of this point. The KKT test
    /// means nothing there: the multiplier is huge, and the constraint's value is noise.
    pub fn may_be_at_a_pole(&self) -> bool {
        self.program.problem.objective().formula().is_some_and(|formula| {
            let blurred = self.point.x.iter().map(|&x| Interval::within(x, BLUR * x.abs()));
            Enclosure::new(formula, &blurred.collect::<Vec<_>>()).value().lo == f64::NEG_INFINITY
        })
    }

    /// The verdict if the feasible set ends in the direction in which f falls, and f overflows
    /// there without having a pole. Its huge values then do not show it to be unbounded.
    pub fn overflow_at_an_edge(&mut self) -> Option<Stop> {
        let (f, x) = (self.program.problem.objective().clone(), self.point.x.clone());
        let edge = self.edge_downhill()?;
        // The margin takes in a pole on the edge, which is found only up to the tolerance.
        let span = |(&a, &b): (&f64, &f64)| {
            Interval::within(0.5 * (a + b), 0.5 * (a - b).abs() + 1e-6 * b.abs().max(1.0))
        };
        let way: Vec<Interval> = x.iter().zip(&edge).map(span).collect();
        let overflows =
            !f.value(&edge).is_finite() && Enclosure::new(f.formula()?, &way).is_smooth();
        overflows.then(|| {
            Status::Stalled.because(format!(
                "the constraints end the fall of f near {}, but f is too large to compute there \
                 (beyond 1e308 in size). Rescale the objective, or optimize its logarithm",
                format::point(&edge)
            ))
        })
    }

    /// The feasible point that lies farthest along −∇f, if there is one.
    fn edge_downhill(&mut self) -> Option<Vector> {
        let (problem, x) = (self.program.problem.clone(), self.point.x.clone());
        let gradient = &self.slopes.gradient / norm_inf(&self.slopes.gradient);
        // A variable that has no share in the fall would run off for nothing.
        let shares = &gradient * &x.mapv(|x| x.abs().max(1.0));
        let least_share = 1e-8 * norm_inf(&shares);
        let falling = (0..x.len()).filter(|&j| shares[j].abs() > least_share);
        let slope = Function::trace(x.len(), |x| sum(falling.map(|j| gradient[j] * x[j])));
        let linear = problem.with_objective(&slope).ok()?;
        let (scout, converged) = self.scout(&linear, &x, EDGE_STEPS)?;
        converged.then_some(scout.point.x)
    }
}
