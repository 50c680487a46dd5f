//! The rounding errors in f, and the end of progress that they bring.

use crate::numerics::format::counted;
use crate::run::{Status, Stop};
use crate::unconstrained::Position;

/// The rounding error to expect in a well-computed value of this size.
pub fn least_noise(value: f64) -> f64 {
    16.0 * f64::EPSILON * value.abs()
}

/// Follows a run into the region where the values of f are mostly noise.
pub struct Rounding {
    /// The noise seen in f. Cancellation can put it far above [`least_noise`].
    measured: f64,
    /// The index, the value and the gradient's norm at the last progress in either.
    mark: (usize, f64, f64),
    idle_steps: usize,
}

impl Rounding {
    pub fn new(at: &Position) -> Self {
        Self { measured: 0.0, mark: (at.k, at.value, at.gradient_norm), idle_steps: 0 }
    }

    /// The size of the rounding errors in f near a point where it is `value`.
    pub fn noise(&self, value: f64) -> f64 {
        least_noise(value).max(self.measured)
    }

    /// Measures how f scatters when x changes in its last digits. True if that is more than
    /// was assumed.
    pub fn finds_more_noise(&mut self, at: &Position) -> bool {
        let mut random = fastrand::Rng::with_seed(0);
        let scatter = (0..8).map(|_| {
            // Near 0 the last digits that count are those of the constants that x is added to.
            let jitter = |x: f64| x + 16.0 * f64::EPSILON * x.abs().max(1.0) * (random.f64() - 0.5);
            let nearby = at.x.mapv(jitter);
            (at.f.function().value(nearby) - at.value).abs()
        });
        let noise = 4.0 * scatter.filter(|change| change.is_finite()).fold(0.0, f64::max);
        let is_more = noise > self.noise(at.value);
        self.measured = self.measured.max(noise);
        is_more
    }

    /// Notes a new iterate.
    pub fn observe(&mut self, at: &Position) {
        let (_, value, gradient_norm) = self.mark;
        let (fall, noise) = (value - at.value, self.noise(at.value));
        if fall > noise || at.gradient_norm < gradient_norm {
            self.mark = (at.k, at.value.min(value), at.gradient_norm);
        }
        if fall > 1e3 * noise {
            self.measured = 0.0;
        }
        self.idle_steps = at.k - self.mark.0;
    }

    /// Stops a run whose steps are judged by slopes that have become noise themselves.
    pub fn check_progress(&self, was_drowned: bool) -> Result<(), Stop> {
        // A method that needed many steps to get here also needs many to show progress.
        if !was_drowned || self.idle_steps <= 20 + self.mark.0 / 2 {
            return Ok(());
        }
        Err(Status::Stalled.because(format!(
            "rounding errors hide any further decrease: neither f nor its gradient has fallen \
             in {}; a looser tolerance may be met",
            counted(self.idle_steps, "step")
        )))
    }
}
