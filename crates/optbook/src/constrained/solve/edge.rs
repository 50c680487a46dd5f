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
    /// Whether f may fall without bound within rounding of this point. The KKT test means nothing
    /// there: the multiplier is huge, and the constraint's value is noise.
    pub fn may_be_at_a_pole(&self) -> bool {
        self.program.problem.objective().formula().is_some_and(|formula| {
            let blurred = self.point.x.iter().map(|&x| Interval::within(x, BLUR * x.abs()));
            let f = Enclosure::new(formula, &blurred.collect::<Vec<_>>());
            f.may_have_a_pole() && f.value().lo == f64::NEG_INFINITY
        })
    }

    /// The verdict if the feasible set ends in the direction in which f falls, and f overflows
    /// there without having a pole. Its huge values then do not show it to be unbounded.
    pub fn overflow_at_an_edge(&mut self) -> Option<Stop> {
        let f = self.program.problem.objective().clone();
        let formula = f.formula()?;
        let edge = self.edge_downhill()?;
        let way: Vec<Interval> = (0..edge.len()).map(|j| self.way_to(j, edge[j])).collect();
        if f.value(&edge).is_finite() || Enclosure::new(formula, &way).may_have_a_pole() {
            return None;
        }
        Some(Status::Stalled.because(format!(
            "the way downhill meets the constraints near {}, but f is too large to compute there. \
             It may or may not have a lower bound. Rescale the objective, or optimize its logarithm",
            format::point(&edge)
        )))
    }

    /// The values of variable `j` from here to `end`. A margin takes in a pole on an edge that is
    /// no simple bound, and so is found only up to the tolerance.
    fn way_to(&self, j: usize, end: f64) -> Interval {
        let (here, margin) = (self.point.x[j], 1e-6 * end.abs().max(1.0));
        let [lo, hi] = [here.min(end) - margin, here.max(end) + margin];
        Interval { lo: self.program.clamp(j, lo), hi: self.program.clamp(j, hi) }
    }

    /// The feasible point that lies farthest along −∇f, if there is one.
    fn edge_downhill(&mut self) -> Option<Vector> {
        let (problem, x) = (self.program.problem.clone(), self.point.x.clone());
        let gradient = &self.slopes.gradient / norm_inf(&self.slopes.gradient);
        // A variable that has no share in the fall would run off for nothing.
        let shares = &gradient * &x.mapv(|x| x.abs().max(1.0));
        let least_share = 1e-8 * norm_inf(&shares);
        let (falling, idle): (Vec<usize>, Vec<usize>) =
            (0..x.len()).partition(|&j| shares[j].abs() > least_share);
        if idle.into_iter().any(|j| self.falls_far_along(j)) {
            return None;
        }
        let slope = Function::trace(x.len(), |x| sum(falling.iter().map(|&j| gradient[j] * x[j])));
        let linear = problem.with_objective(&slope).ok()?;
        let (scout, converged) = self.scout(&linear, &x, EDGE_STEPS)?;
        converged.then_some(scout.point.x)
    }

    /// Whether variable `j` can run off alone, with f still falling at least like −log |xⱼ|.
    fn falls_far_along(&self, j: usize) -> bool {
        let problem = &self.program.problem;
        [-1e15, 1e15].into_iter().any(|factor| {
            let mut far = self.point.x.clone();
            far[j] = factor * far[j].abs().max(1.0);
            problem.violation(&far) <= self.tolerance
                && problem.objective().gradient(&far)[j] * far[j] < -1e-3
        })
    }
}
