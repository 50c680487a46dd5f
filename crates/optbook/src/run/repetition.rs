//! Notices iterates that cycle or no longer move.

use std::collections::VecDeque;

use super::{Iterate, Status, Stop};
use crate::Vector;
use crate::numerics::{format, norm_inf};

/// The longest cycle that is looked for.
const MAX_PERIOD: usize = 8;

/// The fewest iterates over which a repetition must last.
const EVIDENCE: usize = 9;

/// Watches the recent iterates. Points are copied and compared only while the value and the
/// residual repeat, so a run that makes progress pays next to nothing.
#[derive(Default)]
pub struct Repetition {
    measures: VecDeque<[f64; 2]>,
    /// The latest points, newest first.
    points: VecDeque<Vector>,
}

impl Repetition {
    pub fn observe(&mut self, at: Iterate, residual_name: &str) -> Option<Stop> {
        let measure = [at.f, at.residual];
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-8 * a.abs();
        let repeats =
            self.measures.iter().any(|old| close(old[0], at.f) && close(old[1], at.residual));
        self.measures.truncate(MAX_PERIOD - 1);
        self.measures.push_front(measure);
        if !repeats {
            self.points.clear();
            return None;
        }
        self.points.truncate(3 * MAX_PERIOD - 1);
        self.points.push_front(at.x.clone());
        if self.points.len() < EVIDENCE {
            return None;
        }
        let residual = format!("{residual_name} = {}", format::rough(at.residual));
        if self.at_rest() {
            let reason = format!("the iterates no longer move beyond rounding, yet {residual}");
            return Some(Status::Stalled.because(reason));
        }
        let period = (2..=MAX_PERIOD).find(|&period| self.has_period(period))?;
        let reason = format!("the iterates repeat every {period} steps, with {residual}");
        Some(Status::Cycling.because(reason))
    }

    fn at_rest(&self) -> bool {
        let unmoved =
            |(new, old): (&f64, &f64)| (new - old).abs() <= 16.0 * f64::EPSILON * new.abs();
        self.points.range(1..EVIDENCE).all(|old| self.points[0].iter().zip(old).all(unmoved))
    }

    /// Whether each point returns after `period` steps, far more closely than one step moves.
    fn has_period(&self, period: usize) -> bool {
        let span = EVIDENCE.max(3 * period);
        let distance = |i: usize, j: usize| norm_inf(&self.points[i] - &self.points[j]);
        self.points.len() >= span && {
            let amplitude = (0..period).map(|i| distance(i, i + 1)).fold(0.0, f64::max);
            (0..span - period).all(|i| distance(i, i + period) <= 1e-9 * amplitude)
        }
    }
}
