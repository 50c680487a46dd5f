//! The best point so far, and whether the run still gets anywhere.

use super::program::Point;

/// The run has stalled after this many steps in a row that improve nothing beyond rounding.
const PATIENCE: usize = 8;

/// An iterate worth returning to.
#[derive(Clone)]
pub struct Incumbent {
    pub point: Point,
    pub y: Vec<f64>,
    /// The largest violation, or 0 if the point is feasible to within the tolerance.
    pub violation: f64,
}

/// f, plus a generous charge for what violations within the tolerance may have gained.
pub fn fair_value(point: &Point, y: &[f64]) -> f64 {
    point.f + 10.0 * y.iter().zip(&point.c).map(|(y, c)| (y * c).max(0.0)).sum::<f64>()
}

#[derive(Default)]
pub struct Progress {
    pub best: Option<Incumbent>,
    idle_steps: usize,
    /// The least error since the last step whose effect could be seen in f or θ.
    least_error: Option<f64>,
}

impl Progress {
    /// Keeps the iterate if it is the best: feasibility comes first, then f.
    pub fn note_point(&mut self, point: &Point, y: &[f64], violation: f64, error: f64) {
        let beats = |best: &Incumbent| {
            (violation, fair_value(point, y)) <= (best.violation, fair_value(&best.point, y))
        };
        if self.best.as_ref().is_none_or(beats) {
            self.best = Some(Incumbent { point: point.clone(), y: y.to_vec(), violation });
        }
        if self.least_error.is_none_or(|least| error < 0.9 * least) {
            (self.least_error, self.idle_steps) = (Some(error), 0);
        }
    }

    /// Counts a step, whose effect is visible if rounding cannot account for it.
    pub fn note_step(&mut self, is_visible: bool) {
        self.idle_steps += 1;
        if is_visible {
            self.least_error = None;
        }
    }

    pub fn has_been_feasible(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.violation == 0.0)
    }

    pub fn has_stalled(&self) -> bool {
        self.idle_steps >= PATIENCE
    }
}
