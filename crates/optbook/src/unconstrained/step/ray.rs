//! The function of one variable that a step rule sees.

use ndarray::Zip;

use crate::Vector;
use crate::run::{Trial, watch};
use crate::unconstrained::Position;
use crate::unconstrained::verdict::least_noise;

/// The most step sizes that one search may try.
pub(super) const MAX_TRIALS: usize = 10_000;

/// The function φ(t) = f(x + td). It records every step size that is tried on it.
///
/// Outside the domain of f it is NaN. Every comparison with NaN is false, so a test written as
/// `phi.value(t) <= bound` rejects such a step, as it should.
pub struct Ray<'a> {
    line: Line<'a>,
    k: usize,
    value: f64,
    slope: f64,
    /// The size of the rounding errors in φ.
    noise: f64,
    was_drowned: bool,
    first_trial: f64,
    latest: Option<Trial>,
    trials: Vec<Trial>,
}

enum Line<'a> {
    /// The point of the latest trial, and its gradient once known, are in `at.other`.
    Through {
        at: &'a mut Position,
        d: &'a Vector,
    },
    Closures {
        value: &'a mut dyn FnMut(f64) -> f64,
        slope: &'a mut dyn FnMut(f64) -> f64,
    },
}

impl<'a> Ray<'a> {
    /// The ray of any function of t, such as a merit function, from (φ(0), φ′(0)), φ and φ′.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let (mut value, mut slope) = (|t: f64| (4.0 * t - 1.0).powi(2), |t: f64| 32.0 * t - 8.0);
    /// let mut phi = Ray::from_fn((1.0, -8.0), &mut value, &mut slope);
    /// assert_eq!(Armijo::default().step(&mut phi), Some(0.25));
    /// ```
    pub fn from_fn(
        at_zero: (f64, f64),
        value: &'a mut dyn FnMut(f64) -> f64,
        slope: &'a mut dyn FnMut(f64) -> f64,
    ) -> Self {
        Self::new(Line::Closures { value, slope }, 0, at_zero, least_noise(at_zero.0))
    }

    /// The same ray as that of iteration `k`, for rules that depend on it.
    pub fn at_iteration(self, k: usize) -> Self {
        Self { k, ..self }
    }

    pub(in crate::unconstrained) fn with_first_trial(self, first_trial: f64) -> Self {
        Self { first_trial, ..self }
    }

    pub(in crate::unconstrained) fn with_noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    pub(in crate::unconstrained) fn from_position(
        at: &'a mut Position,
        d: &'a Vector,
        noise: f64,
    ) -> Self {
        at.last_step = None;
        let (k, at_zero) = (at.k, (at.value, at.gradient.dot(d)));
        Self::new(Line::Through { at, d }, k, at_zero, noise)
    }

    fn new(line: Line<'a>, k: usize, (value, slope): (f64, f64), noise: f64) -> Self {
        Self {
            line,
            k,
            value,
            slope,
            noise,
            was_drowned: false,
            first_trial: 1.0,
            latest: None,
            trials: Vec::new(),
        }
    }

    /// The index k of the iteration, from 0.
    pub fn k(&self) -> usize {
        self.k
    }

    /// φ(0) = f(x) and φ′(0) = ∇f(x)ᵀd.
    pub fn at_zero(&self) -> (f64, f64) {
        (self.value, self.slope)
    }

    /// A sensible step size to try first. It is 1, unless the method knows d to be badly scaled.
    pub fn first_trial(&self) -> f64 {
        self.first_trial
    }

    /// φ(t).
    pub fn value(&mut self, t: f64) -> f64 {
        self.visit(t).value
    }

    /// φ′(t) = ∇f(x + td)ᵀd.
    pub fn slope(&mut self, t: f64) -> f64 {
        let trial = self.visit(t);
        if let Some(slope) = trial.slope {
            return slope;
        }
        let slope = match &mut self.line {
            Line::Through { at, d } => {
                at.f.gradient_into(&at.other.x, &mut at.other.gradient);
                at.other.gradient.dot(*d)
            }
            Line::Closures { slope, .. } => slope(t),
        };
        for trial in self.latest.iter_mut().chain(self.trials.last_mut()).filter(|at| at.t == t) {
            trial.slope = Some(slope);
        }
        slope
    }

    /// φ(t) − φ(0), still accurate where the two values agree in nearly all their digits.
    ///
    /// That happens near a minimum: at ‖∇f‖ = 10⁻⁸ a step lowers f by about 10⁻¹⁶. The slopes keep
    /// their digits there, so the change is then taken from the trapezoidal rule
    /// t(φ′(0) + φ′(t))/2, which is exact on a parabola.
    pub fn change(&mut self, t: f64) -> f64 {
        let difference = self.value(t) - self.value;
        if difference.abs() <= self.noise {
            let slope = self.slope(t);
            let estimate = 0.5 * t * (self.slope + slope);
            let is_plausible = estimate.abs() <= 4.0 * (self.noise + f64::EPSILON);
            // Over a step too short to bend, the estimate would only repeat what the gradient
            // claims, and a wrong gradient would lead uphill unnoticed.
            let bends = (slope - self.slope).abs() > 1e-6 * self.slope.abs();
            if is_plausible && bends {
                self.was_drowned = true;
                return estimate;
            }
        }
        difference
    }

    /// The constant φ″ = dᵀ∇²f d, if the formula shows f to be quadratic.
    pub fn curvature(&self) -> Option<f64> {
        let Line::Through { at, d } = &self.line else { return None };
        at.f.function().is_quadratic().then(|| at.hessian_product(d).dot(*d))
    }

    /// Whether a search should go on to `t`: the step still moves x, fewer than 10 000 sizes have
    /// been tried, and nobody has interrupted.
    pub fn can_try(&self, t: f64) -> bool {
        self.moves(t) && t.is_finite() && !self.is_used_up() && !watch::is_interrupted()
    }

    /// The step sizes tried so far, in order.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    /// Whether φ′(0) < 0, as every search assumes.
    pub fn descends(&self) -> bool {
        self.slope < 0.0
    }

    /// Whether x + td differs from x after rounding.
    pub(in crate::unconstrained) fn moves(&self, t: f64) -> bool {
        match &self.line {
            Line::Through { at, d } => at.x.iter().zip(*d).any(|(&x, &d)| x + t * d != x),
            Line::Closures { .. } => t > 1e-30,
        }
    }

    pub(in crate::unconstrained) fn is_used_up(&self) -> bool {
        self.trials.len() >= MAX_TRIALS
    }

    pub(in crate::unconstrained) fn noise(&self) -> f64 {
        self.noise
    }

    /// Whether some change had to be taken from the slopes.
    pub(in crate::unconstrained) fn was_drowned(&self) -> bool {
        self.was_drowned
    }

    /// Returns φ(t), and leaves x + td and its gradient in the position's spare room.
    pub(in crate::unconstrained) fn settle(mut self, t: f64) -> f64 {
        self.slope(t);
        self.value(t)
    }

    /// Makes `t` the latest trial.
    fn visit(&mut self, t: f64) -> Trial {
        if let Some(trial) = self.latest.filter(|trial| trial.t == t) {
            return trial;
        }
        let value = match &mut self.line {
            Line::Through { at, d } => {
                Zip::from(&mut at.other.x).and(&at.x).and(*d).for_each(|y, x, d| *y = x + t * d);
                at.f.value(&at.other.x)
            }
            Line::Closures { value, .. } => value(t),
        };
        let trial = *self.latest.insert(Trial::new(t, value));
        if !self.is_used_up() {
            self.trials.push(trial);
        }
        trial
    }
}
